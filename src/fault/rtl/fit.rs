//! The netlist with switches, fitted to the design's: the same inputs, flip-flops and outputs in
//! the same order.
//!
//! A fault can give storage a role that the design has no flip-flop for: a dropped assignment makes
//! a latch, and a replaced operator may read a register that nothing else does. Such storage is
//! either kept, behind the design's own flip-flops, or read as X. A new latch is kept only where no
//! glitch can reach it, and starts as X.
//!
//! Switches may also make lowering follow delta cycles where the design does not. The flip-flops
//! that this takes are never X, or the fault-free values would be lost too: a sequence keeps them,
//! and a lone row has steady inputs.

use super::switches::{Races, Switches, Watch};
use super::{Catalog, RtlFault};
use crate::fault::{Fault, Line};
use crate::netlist::{Builder, Gate, Init, Logic, Netlist, NodeId, Renumbering};
use crate::rtl::{self, Design, Lowered, Net, ObjectId, Timing, Trace};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// What becomes of storage that the fault-free design does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// For rows that are independent of one another.
    Unknown,
    /// For one sequence from the initial state.
    Kept,
}

pub struct Switched {
    pub netlist: Arc<Netlist>,
    /// Each fault as its switch stuck at 1.
    pub faults: Vec<Fault>,
    /// Whether `Memory::Kept` gives, or would give, flip-flops beyond the design's.
    pub has_own_memory: bool,
    /// With `Memory::Kept`, the flip-flops that only serve the delta cycles.
    pub timing_flops: Vec<NodeId>,
    /// The `Lowered::ungated_reset` of the design and of this netlist, ascending.
    pub ungated_resets: Vec<NodeId>,
    /// For each fault, whether it may act on a pulse that an output shows while the clocks are
    /// high.
    pub is_behind_pulses: Vec<bool>,
    /// With `Watch::Activation`, for each fault: the net that is 1 in a step in which it changes a
    /// value.
    pub activations: Vec<NodeId>,
    /// With `Watch::Everything`, as in `Lowered`.
    pub statements: Vec<Option<Trace>>,
    pub objects: Vec<Vec<Option<Net>>>,
    /// For a lone fault: what the netlist was fitted from, which has the same names for its gates.
    pub lowered: Option<Arc<Lowered>>,
    /// With `Watch::Parts`, as in `Lowered`.
    pub parts: rtl::Parts,
}

/// What a flip-flop holds, in terms that two elaborations of one text agree on.
fn flop_keys(design: &Design, lowered: &Lowered) -> Vec<(String, Span, u32)> {
    let key = |(flop, held): (NodeId, &Option<_>)| match *held {
        Some((object, bit)) => {
            (design.object(object).name.clone(), design.object(object).span, bit)
        }
        None => (lowered.netlist.node_name(flop).to_owned(), Span::default(), 0),
    };
    lowered.netlist.flops().zip(&lowered.flops).map(key).collect()
}

impl Races {
    fn of((design, lowered): (&Design, &Lowered), memory: Memory) -> Self {
        let key = |&(object, bit): &(ObjectId, u32)| (design.object(object).name.clone(), bit);
        Self {
            in_design: lowered.racing.iter().map(key).collect(),
            may_add: memory == Memory::Kept,
        }
    }
}

/// Copies a lowered netlist into a builder.
struct Fitter<'a> {
    from: &'a Netlist,
    builder: Builder,
    /// What stands for each node of `from`.
    nodes: Vec<NodeId>,
    /// The flip-flops that are kept, each with the one that it copies.
    flops: Vec<(NodeId, NodeId)>,
    timing_flops: Vec<NodeId>,
    /// 0 in the design, and X with a fault.
    doubt: Option<NodeId>,
    helpers: usize,
}

impl Fitter<'_> {
    fn helper(&mut self, gate: Gate, fanins: &[NodeId], origin: Option<Span>) -> NodeId {
        self.helpers += 1;
        self.builder.add(gate, fanins, format!("fault.h{}", self.helpers), origin)
    }

    fn keep_flop(&mut self, flop: NodeId, name: &str, initial: Logic) -> NodeId {
        let copy = self.builder.add(Gate::Flop, &[], name, self.from.origin(flop));
        self.builder.set_initial(copy, initial);
        self.flops.push((copy, flop));
        copy
    }

    fn net(&mut self, net: Net, origin: Span) -> NodeId {
        match net {
            Net::Node { node, inverted: false } => self.nodes[node.index()],
            Net::Node { node, inverted: true } => {
                self.helper(Gate::Not, &[self.nodes[node.index()]], Some(origin))
            }
            Net::Constant(Logic::Zero) => self.helper(Gate::Zero, &[], Some(origin)),
            Net::Constant(_) => self.helper(Gate::One, &[], Some(origin)),
        }
    }

    /// An asynchronous reset reaches the registers a delta cycle after the other inputs, which is a
    /// glitch.
    fn unknown_in_reset(&mut self, mut latch: NodeId, resets: &[(usize, bool)]) -> NodeId {
        for &(input, level) in resets {
            let active =
                self.helper(if level { Gate::Buf } else { Gate::Not }, &[self.nodes[input]], None);
            let unknown = self.helper(Gate::Unknown, &[], None);
            let doubt = self.helper(Gate::And, &[active, unknown], None);
            latch = self.helper(Gate::Xor, &[latch, doubt], None);
        }
        latch
    }

    /// A register that the design drops, because it is constant or is read in vain. Without a fault
    /// it does no harm.
    fn unknown_under_fault(&mut self, initial: Logic) -> NodeId {
        let doubt = self.doubt.unwrap_or_else(|| self.helper(Gate::Zero, &[], None));
        self.doubt = Some(doubt);
        self.helper(if initial == Logic::One { Gate::Not } else { Gate::Buf }, &[doubt], None)
    }

    /// Makes `doubt` X while any of the switches is on.
    fn wire_doubt(&mut self, mut switches: Vec<NodeId>) {
        const FANIN: usize = 8;
        let Some(doubt) = self.doubt.filter(|_| !switches.is_empty()) else { return };
        while switches.len() > 1 {
            switches =
                switches.chunks(FANIN).map(|some| self.helper(Gate::Or, some, None)).collect();
        }
        let unknown = self.helper(Gate::Unknown, &[], None);
        self.builder.define(doubt, Gate::And, &[switches[0], unknown], None);
    }

    fn copy_logic_and_ports(&mut self) {
        let from = self.from;
        for node in from.logic() {
            let fanins: Vec<NodeId> =
                from.fanins(node).iter().map(|fanin| self.nodes[fanin.index()]).collect();
            self.nodes.push(self.builder.add(
                from.gate(node),
                &fanins,
                from.node_name(node),
                from.origin(node),
            ));
        }
        for &(copy, flop) in &self.flops {
            self.builder.define(
                copy,
                Gate::Flop,
                &[self.nodes[from.next_state(flop).index()]],
                from.origin(flop),
            );
        }
        for port in from.input_ports() {
            self.builder.input_port(&port.name, &self.nodes[port.bits.clone()], port.signed);
        }
        for port in from.output_ports() {
            let bits: Vec<NodeId> =
                from.outputs()[port.bits.clone()].iter().map(|it| self.nodes[it.index()]).collect();
            self.builder.output_port(&port.name, &bits, port.signed);
        }
    }

    fn renumbered(&self, renumbering: &Renumbering, net: Net) -> Net {
        match net {
            Net::Node { node, inverted } => {
                Net::Node { node: renumbering.get(self.nodes[node.index()]), inverted }
            }
            constant => constant,
        }
    }
}

impl Catalog {
    /// `plain` is the design as it was loaded, whose columns the result shares. A fault that is
    /// not built gets a switch that leads nowhere.
    pub fn switched(
        &self,
        plain: (&Design, &Lowered),
        faults: &[RtlFault],
        is_built: &[bool],
        memory: Memory,
        watch: Watch,
    ) -> Result<Switched, Diagnostic> {
        let mut switches = Switches::new(self, faults, is_built, watch, Races::of(plain, memory));
        let (design, mut diagnostics) = (switches.design(), Vec::new());
        let lowered = rtl::lower_with(&design, &mut switches, &mut diagnostics);
        let lowered = lowered
            .filter(|it| it.netlist.input_ports() == plain.1.netlist.input_ports())
            .ok_or_else(|| {
                let cause = diagnostics.into_iter().find(Diagnostic::is_error);
                let reason = cause
                    .as_ref()
                    .map_or("they would change which inputs are clocks", |cause| &cause.message);
                Diagnostic::error(
                    "rtl-faults",
                    format!("these RTL faults cannot be built into the design: {reason}"),
                )
                .at(cause.and_then(|cause| cause.span))
                .help("decide one fault at a time, or choose a part of the design as the top")
            })?;
        let from = &lowered.netlist;
        let mut fitter = Fitter {
            from,
            builder: Builder::new(&from.name),
            nodes: Vec::new(),
            flops: Vec::new(),
            timing_flops: Vec::new(),
            doubt: None,
            helpers: 0,
        };
        for input in from.inputs() {
            fitter.nodes.push(fitter.builder.add(
                Gate::Input,
                &[],
                from.node_name(input),
                from.origin(input),
            ));
        }
        let has_own_memory = self.add_flops(&mut fitter, plain, &lowered, memory);
        fitter.copy_logic_and_ports();
        fitter.wire_doubt(
            lowered.switches.iter().map(|switch| fitter.nodes[switch.index()]).collect(),
        );

        let (mut switch_nodes, mut activations) = (Vec::new(), Vec::new());
        for ((fault, made), probes) in faults.iter().zip(&switches.made).zip(&switches.probes) {
            let made = made.map(|(_, position)| Net::Node {
                node: lowered.switches[position],
                inverted: false,
            });
            switch_nodes.push(fitter.net(made.unwrap_or(Net::Constant(Logic::Zero)), fault.span));
            if watch == Watch::Activation {
                let ways: Vec<NodeId> = probes
                    .iter()
                    .map(|&it| fitter.net(lowered.probes[it].active, fault.span))
                    .collect();
                let gate = [Gate::Zero, Gate::Buf, Gate::Or][ways.len().min(2)];
                let name = if faults.len() == 1 {
                    "activated".to_owned()
                } else {
                    format!("fault.a{}", activations.len())
                };
                activations.push(fitter.builder.add(gate, &ways, name, Some(fault.span)));
            }
        }
        let (netlist, renumbering) = std::mem::take(&mut fitter.builder).finish()?;
        let net = |net: &Net| fitter.renumbered(&renumbering, *net);
        let trace = |trace: &Trace| Trace {
            active: net(&trace.active),
            bits: trace.bits.iter().map(net).collect(),
        };
        let stuck = |node| Fault { line: Line::Stem(renumbering.get(node)), stuck: true };
        let is_behind_pulses = |(_, position): (_, usize)| {
            lowered.behind_pulses.binary_search(&lowered.switches[position]).is_ok()
        };
        let ungated_resets: BTreeSet<NodeId> =
            plain.1.ungated_reset.into_iter().chain(lowered.ungated_reset).collect();
        Ok(Switched {
            netlist: Arc::new(netlist),
            faults: switch_nodes.into_iter().map(stuck).collect(),
            has_own_memory,
            parts: lowered.parts.moved(&|node| Some(renumbering.get(fitter.nodes[node.index()]))),
            ungated_resets: ungated_resets.into_iter().collect(),
            timing_flops: fitter.timing_flops.iter().map(|&flop| renumbering.get(flop)).collect(),
            is_behind_pulses: switches
                .made
                .iter()
                .map(|made| made.is_some_and(is_behind_pulses))
                .collect(),
            activations: activations.into_iter().map(|node| renumbering.get(node)).collect(),
            statements: lowered.statements.iter().map(|it| it.as_ref().map(trace)).collect(),
            objects: lowered
                .objects
                .iter()
                .map(|bits| bits.iter().map(|it| it.as_ref().map(net)).collect())
                .collect(),
            lowered: (faults.len() == 1).then(|| Arc::new(lowered.clone())),
        })
    }

    /// Tells whether there is storage beyond the design's that can be kept.
    fn add_flops(
        &self,
        fitter: &mut Fitter,
        plain: (&Design, &Lowered),
        lowered: &Lowered,
        memory: Memory,
    ) -> bool {
        let (from, wanted) = (fitter.from, &plain.1.netlist);
        let mut unmatched: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
        for (key, flop) in flop_keys(&self.design, lowered).into_iter().zip(from.flops()).rev() {
            unmatched.entry(key).or_default().push(flop);
        }
        let mut copies = vec![None; from.source_count()];
        let keys = flop_keys(plain.0, plain.1).into_iter().zip(wanted.flops());
        for (((key, original), initial), timing) in
            keys.zip(wanted.initial_state(Init::Declared)).zip(&plain.1.timing)
        {
            let (name, origin) = (wanted.node_name(original), wanted.origin(original));
            let copy = if let Some(flop) = unmatched.get_mut(&key).and_then(Vec::pop) {
                *copies[flop.index()].insert(fitter.keep_flop(flop, name, initial))
            } else {
                let unread = fitter.builder.add(Gate::Flop, &[], name, origin);
                let next = match timing {
                    Some(Timing::Previous) => fitter.nodes[wanted.next_state(original).index()],
                    Some(Timing::Started) => fitter.helper(Gate::One, &[], None),
                    None => unread,
                };
                fitter.builder.define(unread, Gate::Flop, &[next], origin);
                fitter.builder.set_initial(unread, initial);
                unread
            };
            fitter
                .timing_flops
                .extend((timing.is_some() && memory == Memory::Kept).then_some(copy));
        }
        let mut has_own_memory = false;
        for ((flop, held), initial) in
            from.flops().zip(&lowered.flops).zip(from.initial_state(Init::Declared))
        {
            let driver = held.and_then(|(object, bit)| self.dataflow.driver(object, bit));
            let is_register = driver.is_some_and(|process| self.dataflow.is_clocked[process]);
            let is_reliable =
                is_register || driver.is_some_and(|process| self.dataflow.is_calm[process]);
            has_own_memory |= is_reliable && copies[flop.index()].is_none();
            let name = format!("{}.held", from.node_name(flop));
            let timing = lowered.timing[flop.index() - from.inputs().len()];
            let node = match copies[flop.index()] {
                Some(copy) => copy,
                None if timing.is_some() && memory == Memory::Kept => {
                    let kept = fitter.keep_flop(flop, &name, initial);
                    fitter.timing_flops.push(kept);
                    kept
                }
                None if timing == Some(Timing::Started) => fitter.helper(Gate::Zero, &[], None),
                None if timing == Some(Timing::Previous) => {
                    fitter.nodes[from.next_state(flop).index()]
                }
                None if memory == Memory::Unknown && is_register => {
                    fitter.unknown_under_fault(initial)
                }
                None if memory == Memory::Unknown || !is_reliable => {
                    fitter.builder.add(Gate::Unknown, &[], name, from.origin(flop))
                }
                None if is_register => fitter.keep_flop(flop, &name, initial),
                None => {
                    let latch = fitter.keep_flop(flop, &name, Logic::X);
                    fitter.unknown_in_reset(latch, &plain.1.resets)
                }
            };
            fitter.nodes.push(node);
        }
        has_own_memory
    }
}
