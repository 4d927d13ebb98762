//! Each fault as a switch: with all switches at 0 the logic is the design's, and with one at 1 it
//! has that fault.

use super::{Bounds, Catalog, Kind, RtlFault};
use crate::rtl::fault::token_of;
use crate::rtl::{
    Binary, Bit, Design, Expr, ExprKind, Form, Graph, Instrument, Lit, Object, ObjectId,
    ObjectKind, Site, Statement, StatementId, StatementKind, Target, Type, Word,
};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// What is kept in sight besides the outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Nothing,
    /// Whether each fault changes a value where it stands.
    Activation,
    /// Every statement, signal and variable.
    Everything,
    /// The operators and multiplexers of the text, as far as the gates have them anyway.
    Parts,
}

/// Which storage is followed delta cycle by delta cycle.
pub struct Races {
    /// The bits for which the design itself needs that, by their objects' names.
    pub in_design: FxHashSet<(String, u32)>,
    /// A scan test may load a state that does not fit the last inputs, so there the switches must
    /// add none.
    pub may_add: bool,
}

pub struct Switches<'a> {
    races: Races,
    catalog: &'a Catalog,
    faults: &'a [RtlFault],
    watch: Watch,
    at: FxHashMap<Span, Vec<usize>>,
    /// For each fault whose text was reached: its literal, and its position in `Lowered::switches`.
    pub made: Vec<Option<(Lit, usize)>>,
    /// For each fault, the probes of its activation.
    pub probes: Vec<Vec<usize>>,
    /// The latest value of each read that a functional fault names.
    operands: FxHashMap<Span, Vec<Lit>>,
}

fn constants(bits: &[bool]) -> Vec<Lit> {
    bits.iter().map(|&bit| bit.into()).collect()
}

fn has_value(gates: &mut Graph, bits: &[Lit], value: &[bool]) -> Lit {
    gates.all(bits.iter().zip(value).map(|(bit, &wanted)| bit.invert_if(!wanted)))
}

/// While `on` holds, a code outside the bounds becomes the nearest one within.
fn clamp(gates: &mut Graph, on: Lit, value: &mut [Lit], Bounds { bits, low, high }: &Bounds) {
    let bits = &mut value[bits.start as usize..bits.end as usize];
    let given = Word { bits: bits.to_vec(), signed: *low < 0 };
    for (beyond, limit) in
        [(Binary::Less, Word::constant(*low)), (Binary::Greater, Word::constant(*high))]
    {
        let outside = gates.binary(beyond, &given, &limit, 1)[0];
        let replaced = gates.and(on, outside);
        for (bit, limit) in bits.iter_mut().zip(limit.resized(given.bits.len())) {
            *bit = gates.mux(replaced, limit, *bit);
        }
    }
}

impl<'a> Switches<'a> {
    pub fn new(
        catalog: &'a Catalog,
        faults: &'a [RtlFault],
        is_built: &[bool],
        watch: Watch,
        races: Races,
    ) -> Self {
        let (mut at, mut operands) =
            (FxHashMap::<Span, Vec<usize>>::default(), FxHashMap::default());
        for (index, fault) in faults.iter().enumerate().filter(|(index, _)| is_built[*index]) {
            at.entry(fault.span).or_default().push(index);
            if let Kind::Result { reads, .. } = &fault.kind {
                operands.extend(reads.iter().map(|read| (read.0, Vec::new())));
            }
        }
        let (made, probes) = (vec![None; faults.len()], vec![Vec::new(); faults.len()]);
        Self { races, catalog, faults, watch, at, made, probes, operands }
    }

    /// The design, with a last assignment to each bit that may be stuck in the process that drives
    /// it. A variable needs none, since its reads are forced.
    pub fn design(&self) -> Cow<'a, Design> {
        let Catalog { design: plain, dataflow, .. } = self.catalog;
        let (mut design, mut done) = (Cow::Borrowed(plain), FxHashSet::default());
        for (object, id) in
            plain.objects.iter().zip(0..).filter(|(object, _)| object.kind == ObjectKind::Signal)
        {
            let stuck = self.faults_at(object.span).into_iter().flat_map(|(_, kind)| match kind {
                Kind::Stuck { offset, value } => *offset..offset + value.len() as u32,
                _ => 0..0,
            });
            for bit in stuck.filter(|&bit| done.insert((id, bit))) {
                if let Some(process) = dataflow.driver(ObjectId(id), bit) {
                    append_assignment(design.to_mut(), process, ObjectId(id), bit);
                }
            }
        }
        design
    }

    fn faults_at(&self, span: Span) -> Vec<(usize, &'a Kind)> {
        self.at
            .get(&span)
            .into_iter()
            .flatten()
            .map(|&index| (index, &self.faults[index].kind))
            .collect()
    }

    /// The fault's switch. `acts` tells whether the fault makes a difference here.
    fn switch(
        &mut self,
        site: &mut Site,
        fault: usize,
        acts: impl FnOnce(&mut Graph) -> Lit,
    ) -> Lit {
        if self.watch == Watch::Activation {
            let (runs, acts) = (site.active, acts(site.gates));
            site.active = site.gates.and(runs, acts);
            self.probes[fault].push(site.probe(&[]));
            site.active = runs;
        }
        let name =
            || if self.faults.len() == 1 { "fault".to_owned() } else { format!("fault.s{fault}") };
        self.made[fault].get_or_insert_with(|| site.switch(name())).0
    }

    /// Puts `wrong` in place of `value` while the fault is on and `when` holds, and tells when that
    /// is. `value` starts at the site's bit `at`. What a fault puts there is a strong '0' or '1',
    /// as in `inject`.
    fn replace(
        &mut self,
        site: &mut Site,
        fault: usize,
        when: Lit,
        at: usize,
        value: &mut [Lit],
        wrong: &[Lit],
    ) -> Lit {
        let bits = at..at + value.len();
        let yielding: Vec<Lit> = bits.clone().map(|bit| site.yields(bit)).collect();
        let switch = self.switch(site, fault, |gates| {
            let differences: Vec<Lit> =
                value.iter().zip(wrong).map(|(&right, &wrong)| gates.xor(right, wrong)).collect();
            let differs = gates.any(differences.into_iter().chain(yielding));
            gates.and(when, differs)
        });
        let on = site.gates.and(switch, when);
        value
            .iter_mut()
            .zip(wrong)
            .for_each(|(bit, &wrong)| *bit = site.gates.mux(on, wrong, *bit));
        bits.for_each(|bit| site.set_strength(bit, on, Bit::Zero));
        on
    }

    /// Forces those bits of `value` that are stuck. It starts at the object's bit `start`.
    fn force(&mut self, site: &mut Site, object: ObjectId, start: u32, value: &mut [Lit]) -> Lit {
        let mut any = Lit::FALSE;
        for (fault, kind) in self.faults_at(self.catalog.design.object(object).span) {
            let Kind::Stuck { offset, value: stuck } = kind else { continue };
            let (low, high) =
                (start.max(*offset), (start + value.len() as u32).min(offset + stuck.len() as u32));
            if low < high {
                let part = &mut value[(low - start) as usize..(high - start) as usize];
                let on = self.replace(
                    site,
                    fault,
                    Lit::TRUE,
                    (low - start) as usize,
                    part,
                    &constants(&stuck[(low - offset) as usize..]),
                );
                any = site.gates.or(any, on);
            }
        }
        any
    }

    fn spoil(&mut self, site: &mut Site, value: &mut [Lit]) {
        let mut bounded: Vec<(&Bounds, Lit)> = Vec::new();
        for (fault, kind) in self.faults_at(site.statement.span) {
            match kind {
                &Kind::Bit { bit, value: stuck, ref bounds } if (bit as usize) < value.len() => {
                    let on = self.replace(
                        site,
                        fault,
                        Lit::TRUE,
                        bit as usize,
                        &mut value[bit as usize..][..1],
                        &[stuck.into()],
                    );
                    match (bounds, bounded.last_mut()) {
                        (Some(bounds), Some(last)) if last.0 == bounds => {
                            last.1 = site.gates.or(last.1, on)
                        }
                        (Some(bounds), _) => bounded.push((bounds, on)),
                        (None, _) => {}
                    }
                }
                Kind::Result { reads, wrong } => {
                    let tests: Vec<Lit> = reads
                        .iter()
                        .map(|it| has_value(site.gates, &self.operands[&it.0], &it.1))
                        .collect();
                    let when = site.gates.all(tests);
                    self.replace(site, fault, when, 0, value, &constants(wrong));
                }
                _ => {}
            }
        }
        bounded.into_iter().for_each(|(bounds, on)| clamp(site.gates, on, value, bounds));
    }
}

/// The added statement reads the bit too, so that the activation can be watched. That value is
/// never written.
fn append_assignment(design: &mut Design, process: usize, object: ObjectId, bit: u32) {
    let (span, id) = (design.object(object).span, StatementId(design.statement_count));
    design.statement_count += 1;
    let expr = |kind| Expr { kind, width: 1, signed: false, span };
    let value = expr(ExprKind::Resize(Box::new(expr(ExprKind::Read { object, offset: bit }))));
    let target =
        Target { object, offset: bit, width: 1, subscripts: Vec::new(), span, of_type: Type::Bit };
    let statement =
        Statement { id, span, form: Form::Implied, kind: StatementKind::Assign { target, value } };
    match &mut design.processes[process].body[..] {
        // The end of a process that starts with `wait until` is reached only after the edge.
        [Statement { form: Form::Implied, kind: StatementKind::If { branches, .. }, .. }]
            if branches[0].condition.has_edge() =>
        {
            branches[0].body.push(statement);
        }
        _ => design.processes[process].body.push(statement),
    }
}

impl Instrument for Switches<'_> {
    fn keeps_nets(&self) -> bool {
        self.watch == Watch::Everything
    }

    fn keeps_parts(&self) -> bool {
        self.watch == Watch::Parts
    }

    fn races(&self, object: &Object, bit: u32) -> Option<bool> {
        let races = self.races.in_design.contains(&(object.name.clone(), bit));
        (races || !self.races.may_add).then_some(races)
    }

    fn assignment(
        &mut self,
        site: &mut Site,
        target: &Target,
        value: &mut [Lit],
        enable: &mut Lit,
    ) {
        let Catalog { design, dataflow, .. } = self.catalog;
        if site.statement.id.0 >= design.statement_count {
            *enable = self.force(site, target.object, target.offset, &mut value.to_vec());
            value[0] = Lit::FALSE;
            let watch = std::mem::replace(&mut self.watch, Watch::Nothing);
            self.force(site, target.object, target.offset, value);
            self.watch = watch;
            return;
        }
        if site.statement.form == Form::Implied {
            return;
        }
        self.spoil(site, value);
        let dropped =
            self.faults_at(target.span).into_iter().filter(|(_, kind)| **kind == Kind::Drop);
        for (fault, _) in dropped {
            let is_logic = dataflow
                .driver(target.object, target.offset)
                .is_some_and(|it| !dataflow.is_clocked[it]);
            if is_logic && target.subscripts.is_empty() && dataflow.is_sole(target) {
                // Nothing else writes it, so it keeps its first value, and that takes no latch.
                let initial = design.object(target.object).initial[target.offset as usize..]
                    .iter()
                    .take(value.len());
                let switch = self.switch(site, fault, |_| Lit::TRUE);
                for (at, (bit, &first)) in value.iter_mut().zip(initial).enumerate() {
                    *bit = site.gates.mux(switch, first.into(), *bit);
                    site.set_strength(at, switch, first);
                }
            } else {
                let switch = self.switch(site, fault, |_| Lit::TRUE);
                *enable = site.gates.and(*enable, !switch);
            }
        }
    }

    fn condition(&mut self, site: &mut Site, branch: usize, holds: &mut Lit) {
        let StatementKind::If { branches, .. } = &site.statement.kind else { return };
        for (fault, kind) in self.faults_at(branches[branch].span) {
            if let &Kind::Condition(always) = kind {
                self.replace(
                    site,
                    fault,
                    Lit::TRUE,
                    0,
                    std::slice::from_mut(holds),
                    &[always.into()],
                );
            }
        }
    }

    fn operator(&mut self, site: &mut Site, expr: &Expr, operands: &[Word], result: &mut [Lit]) {
        for (fault, kind) in token_of(expr).map(|token| self.faults_at(token)).unwrap_or_default() {
            let (when, wrong) = match kind {
                &Kind::Operator(other) => {
                    (Lit::TRUE, site.gates.binary(other, &operands[0], &operands[1], result.len()))
                }
                Kind::DropNot => (Lit::TRUE, operands[0].resized(result.len())),
                Kind::OperatorResult { operands: wanted, wrong } => {
                    let [left, right] = [0, 1]
                        .map(|side| has_value(site.gates, &operands[side].bits, &wanted[side]));
                    (site.gates.and(left, right), constants(wrong))
                }
                _ => continue,
            };
            self.replace(site, fault, when, 0, result, &wrong);
        }
    }

    fn read(&mut self, site: &mut Site, expr: &Expr, value: &mut [Lit]) {
        let ExprKind::Read { object, offset } = expr.kind else { return };
        let Catalog { design, dataflow, .. } = self.catalog;
        if design.object(object).kind == ObjectKind::Variable || !dataflow.is_written(object) {
            self.force(site, object, offset, value);
        }
        if let Some(latest) = self.operands.get_mut(&expr.span) {
            *latest = value.to_vec();
        }
    }
}
