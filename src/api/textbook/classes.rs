//! The classes of equal faults, with the reason for each merge and for each class that is dropped.

use crate::api::problem::Failure;
use crate::api::{Collapse, Design, Setup};
use crate::control::Control;
use crate::fault::collapse::{Dominance, dominating};
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::netlist::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Explains the list of stuck-at faults that the setup's `collapse` gives.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ListClasses {
    pub setup: Setup,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct FaultClasses {
    /// The length of each kind of list.
    pub sizes: Vec<(Collapse, usize)>,
    pub classes: Vec<FaultClass>,
}

/// Faults that have the same tests.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct FaultClass {
    /// The fault that stands for the class comes first.
    pub members: Vec<ClassMember>,
    /// Why the list has no fault of this class, if it has none.
    pub dropped: Option<String>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct ClassMember {
    pub fault: String,
    pub net: String,
    pub is_listed: bool,
    /// Why it equals a fault nearer the outputs. None for the first member.
    pub reason: Option<String>,
}

pub async fn list(
    design: &Design,
    ListClasses { setup }: ListClasses,
    _: &Control,
) -> Result<FaultClasses, Failure> {
    super::require_stuck_at(&setup, "collapsing")?;
    let (netlist, lines) = (design.netlist(), Lines::new(design.netlist()));
    let listed: FxHashSet<Fault> = setup.collapse.list(&lines).into_iter().collect();
    let dominating = dominating(&lines);

    let mut classes: Vec<Vec<(Fault, Option<Fault>)>> =
        lines.collapsed().into_iter().map(|fault| vec![(fault, None)]).collect();
    let mut class_of: FxHashMap<Fault, usize> =
        classes.iter().zip(0..).map(|(class, position)| (class[0].0, position)).collect();
    // Backwards, so that the way to a fault whose class is known stays short.
    for fault in lines.uncollapsed().collect::<Vec<_>>().into_iter().rev() {
        let equal = lines.equal_downstream(fault);
        let mut equals = std::iter::successors(equal, |&fault| lines.equal_downstream(fault));
        if let Some(class) = equals.find_map(|equal| class_of.get(&equal).copied()) {
            classes[class].push((fault, equal));
            class_of.insert(fault, class);
        }
    }
    let member = |&(fault, equal): &(Fault, Option<Fault>)| ClassMember {
        fault: lines.name(fault),
        net: netlist.node_name(fault.line.net(netlist)).to_owned(),
        is_listed: listed.contains(&fault),
        reason: equal.map(|equal| merge_reason(&lines, fault, equal)),
    };
    let class = |faults: &Vec<(Fault, Option<Fault>)>| {
        let members: Vec<ClassMember> = faults.iter().map(member).collect();
        let is_dropped = !members.iter().any(|member| member.is_listed);
        let dropped =
            is_dropped.then(|| drop_reason(&lines, setup.collapse, dominating.get(&faults[0].0)));
        FaultClass { members, dropped }
    };
    let kinds = [Collapse::None, Collapse::Equivalence, Collapse::Dominance, Collapse::Checkpoint];
    Ok(FaultClasses {
        sizes: kinds.map(|kind| (kind, kind.list(&lines).len())).into(),
        classes: classes.iter().map(class).collect(),
    })
}

fn gate_name(lines: &Lines, gate: NodeId) -> String {
    let netlist = lines.netlist();
    format!("the {} {}", netlist.gate(gate).keyword().to_uppercase(), netlist.node_name(gate))
}

fn merge_reason(lines: &Lines, fault: Fault, equal: Fault) -> String {
    let (name, netlist) = (lines.name(equal), lines.netlist());
    let gate = equal.line.net(netlist);
    let is_next = match fault.line {
        Line::Branch { reader, .. } => reader == gate,
        line => netlist.fanouts(line.net(netlist)) == [gate],
    };
    let (input, output) = (u8::from(fault.stuck), u8::from(equal.stuck));
    let reason = match equal.line {
        Line::Output(_) => "the net drives nothing but that output".to_owned(),
        _ if is_next && !netlist.scaffolding.cells.owners.contains_key(&gate) => {
            format!("an input at {input} makes {} {output}", gate_name(lines, gate))
        }
        _ if is_next && netlist.scaffolding.cells.hides(gate) => {
            "the net feeds only that pin".into()
        }
        _ => "the cell's logic gives the same output with either".to_owned(),
    };
    format!("Equals {name}: {reason}.")
}

fn drop_reason(lines: &Lines, collapse: Collapse, dominance: Option<&Dominance>) -> String {
    let Some(Dominance { gate, output, inputs }) = dominance else {
        return format!(
            "It is not in {}. The checkpoint theorem is for AND, OR and NOT gates, so behind an \
             XOR the list promises nothing.",
            collapse.list_name()
        );
    };
    let inputs: Vec<String> = inputs.iter().take(4).map(|&input| lines.name(input)).collect();
    format!(
        "{} dominates the inputs of {}: every test of {} detects it too. That helps only if one \
         of those has a test.",
        lines.name(*output),
        gate_name(lines, *gate),
        inputs.join(" or ")
    )
}
