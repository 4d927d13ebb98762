//! What a design's source says about it beyond its gates.

use crate::api::read::Vhdl;
use crate::api::{Design, Scan, Setup, legality, load};
use crate::equivalence::{InputRange, Subject};
use crate::rtl::{self, Bit, Direction, ExprKind};

/// The design as the reference of a comparison, with its monitor of illegal rows.
pub(in crate::api) fn reference(design: &Design) -> Subject<'_> {
    let monitor = legality::monitor(design, &Setup { scan: Scan::None, ..Setup::default() });
    let monitor = monitor.filter(|it| it.fails_at_start.is_none()).map(|it| it.netlist().clone());
    Subject { monitor, ..subject(design) }
}

pub(in crate::api) fn subject(design: &Design) -> Subject<'_> {
    let mut subject = Subject::new(design.netlist());
    let Some(Vhdl { design: rtl, lowered }) = design.vhdl() else {
        let has_flops = design.netlist().flops().len() > 0;
        let clock = has_flops.then(|| load::clock_name(design));
        // A file that names no clock gets a default name, which is no pin of it.
        let is_written =
            |name: &String| design.files().list.iter().any(|it| it.text.contains(name));
        subject.clock = clock.filter(|it| is_written(it) && design.netlist().find(it).is_none());
        subject.may_have_lost_first_values = true;
        return subject;
    };
    subject.resets.clone_from(&lowered.resets);
    subject.may_float = vec![false; lowered.netlist.outputs().len()];
    let floats = rtl.reached_by(|bit| bit == Bit::Floating);
    for (port, columns) in rtl.ports.iter().zip(&lowered.columns) {
        let object = rtl.object(port.object);
        subject.may_float[columns.outputs.clone()]
            .fill(floats[port.object.index()] && port.direction != Direction::InOut);
        for &(_, bit) in lowered.clocks.iter().filter(|clock| clock.0 == port.object) {
            match columns.inputs.clone().nth_back(bit as usize) {
                Some(column) => subject.clock_columns.push(column),
                None => subject.clock = Some(object.name.clone()),
            }
        }
        if columns.inputs.len() == object.width() as usize {
            subject.ranges.extend(object.of_type.scalars().filter_map(|scalar| {
                let (low, high) = scalar.kind.bounds()?;
                let end = columns.inputs.end - scalar.offset as usize;
                Some(InputRange { bits: end - scalar.kind.width() as usize..end, low, high })
            }));
        }
    }
    let edges = edges(rtl);
    subject.uses_falling_edge = (!edges.is_empty()).then(|| edges.contains(&Some(false)));
    subject
}

/// For each test of an edge, whether it is the rising one, unless either will do.
pub(in crate::api) fn edges(design: &rtl::Design) -> Vec<Option<bool>> {
    let expressions = design.statements().flat_map(|statement| statement.expressions());
    let rising = |part: &rtl::Expr| match part.kind {
        ExprKind::Edge { rising, .. } => Some(rising),
        _ => None,
    };
    expressions.flat_map(|expression| expression.walk()).filter_map(rising).collect()
}
