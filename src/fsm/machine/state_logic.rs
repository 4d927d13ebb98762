//! A design lowered for study: every register is kept, and wide comparisons have nets with names.

use super::find::Register;
use super::flow::Field;
use crate::netlist::{Logic, Netlist, NodeId};
use crate::rtl::{
    self, Bit, Branch, Design, Expr, ExprKind, Form, Instrument, Lit, Lowered, Net, Object,
    ObjectId, ObjectKind, Site, Statement, StatementId, StatementKind, Target, Type, Word,
};
use crate::source::{Diagnostic, Span};

/// A comparison of more bits is one condition of the machine, and its gates belong to the datapath.
const MOST_PLAIN_BITS: usize = 3;

pub struct StateLogic {
    pub lowered: Lowered,
    /// The net of each wide comparison, with the text of its operand or of itself, and of the
    /// choices of an arm.
    pub comparisons: Vec<(Net, Span, Option<Span>)>,
}

#[derive(Default)]
struct Comparisons(Vec<(usize, Span, Option<Span>)>);

impl Instrument for Comparisons {
    fn keeps_nets(&self) -> bool {
        true
    }

    fn condition(&mut self, site: &mut Site, branch: usize, holds: &mut Lit) {
        if let StatementKind::Case { selector, arms } = &site.statement.kind
            && selector.width as usize > MOST_PLAIN_BITS
            && !arms[branch].choices.is_empty()
        {
            self.0.push((site.probe(&[*holds]), selector.span, Some(arms[branch].span)));
        }
    }

    fn operator(&mut self, site: &mut Site, expr: &Expr, operands: &[Word], result: &mut [Lit]) {
        let bits =
            operands.iter().flat_map(|word| &word.bits).filter(|bit| bit.constant().is_none());
        if matches!(expr.kind, ExprKind::Binary { operator, .. } if operator.is_comparison())
            && bits.count() > MOST_PLAIN_BITS
        {
            self.0.push((site.probe(&result[..1]), expr.span, None));
        }
    }
}

impl StateLogic {
    pub fn new(design: &Design) -> Result<Self, Diagnostic> {
        let (mut comparisons, mut diagnostics) = (Comparisons::default(), Vec::new());
        let Some(lowered) = rtl::lower_with(design, &mut comparisons, &mut diagnostics) else {
            let error = diagnostics.into_iter().find(Diagnostic::is_error);
            return Err(error.expect("lowering says why it fails"));
        };
        let named =
            |(probe, span, choices): (usize, _, _)| (lowered.probes[probe].bits[0], span, choices);
        Ok(Self { comparisons: comparisons.0.into_iter().map(named).collect(), lowered })
    }

    /// With one more flip-flop. From 0, it goes to 1 in the steps in which `register` has its edge
    /// and is not reset.
    pub fn with_witness(
        design: &Design,
        register: &Register,
    ) -> Result<(Self, Option<NodeId>), Diagnostic> {
        let (mut design, span) = (design.clone(), register.span);
        let object = ObjectId(design.objects.len() as u32);
        let (name, kind, initial) =
            (format!("{}.steps", register.name), ObjectKind::Signal, vec![Bit::Zero]);
        let own = design.object(register.field.object).clone();
        design.objects.push(Object {
            name,
            kind,
            of_type: Type::Bit,
            initial,
            is_inner_port: false,
            ..own
        });
        let mut statement = |kind| {
            design.statement_count += 1;
            Statement {
                id: StatementId(design.statement_count - 1),
                span,
                form: Form::Implied,
                kind,
            }
        };
        let load = |bit: Bit| StatementKind::Assign {
            target: Target {
                object,
                offset: 0,
                width: 1,
                subscripts: Vec::new(),
                of_type: Type::Bit,
                span,
            },
            value: Expr {
                kind: ExprKind::Constant { bits: [bit].into(), name: None },
                width: 1,
                signed: false,
                span,
            },
        };
        let branches = vec![Branch {
            condition: register.edge.clone(),
            span,
            body: vec![statement(load(Bit::One))],
        }];
        let at_edge = statement(StatementKind::If { branches, otherwise: Vec::new() });
        let body = &mut design.processes[register.process].body;
        for &(reset, _) in &register.resets {
            insert_beside(body, reset, &statement(load(Bit::Zero)));
        }
        body.insert(0, at_edge);
        let model = Self::new(&design)?;
        let witness = model.flops(Field { object, offset: 0, width: 1 }).map(|flops| flops[0]);
        Ok((model, witness))
    }

    pub fn netlist(&self) -> &Netlist {
        &self.lowered.netlist
    }

    /// The flip-flop of each bit of `field`, from the least significant, if all have one.
    pub fn flops(&self, field: Field) -> Option<Vec<NodeId>> {
        let flop = |bit: u32| {
            self.netlist()
                .flops()
                .zip(&self.lowered.flops)
                .find(|flop| *flop.1 == Some((field.object, bit)))
        };
        (field.offset..field.offset + field.width).map(|bit| flop(bit).map(|flop| flop.0)).collect()
    }
}

/// The value of `net` among those of the nodes.
pub fn level(net: Net, values: &[Logic]) -> Logic {
    match net {
        Net::Constant(value) => value,
        Net::Node { node, inverted } => values[node.index()] ^ inverted.into(),
    }
}

fn insert_beside(body: &mut Vec<Statement>, beside: StatementId, new: &Statement) {
    if let Some(position) = body.iter().position(|statement| statement.id == beside) {
        return body.insert(position + 1, new.clone());
    }
    for statement in body {
        let inner: Vec<&mut Vec<Statement>> = match &mut statement.kind {
            StatementKind::If { branches, otherwise } => {
                branches.iter_mut().map(|branch| &mut branch.body).chain([otherwise]).collect()
            }
            StatementKind::Case { arms, .. } => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            StatementKind::Block(body) => vec![body],
            StatementKind::Assign { .. } | StatementKind::Leave(_) => Vec::new(),
        };
        inner.into_iter().for_each(|body| insert_beside(body, beside, new));
    }
}
