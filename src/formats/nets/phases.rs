//! Brings falling edges, clock gates and latches to plain flip-flops.
//!
//! A row has three phases: the clock is low, then high, then low again. The netlist as it was read
//! is the first. A gate that must be evaluated again in a later one, because a flip-flop before it
//! has changed, is copied. One fault must then act on all copies of a line, so such a line passes
//! through a switch that they share.

use super::clock::clock_error;
use super::{Net, Nets};
use crate::formats::term::{Placer, Term};
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic, NodeId, Switch};
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const LOW: u8 = 0;
const HIGH: u8 = 1;
const FALLEN: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Value {
    /// Only the gates that carry the clock have a fixed level.
    Level(bool),
    Net(Net),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    cell: usize,
    phase: u8,
    /// What a flip-flop or latch holds, and not what its readers see past a fault on its output.
    is_stored: bool,
}

enum Stop {
    Needs(Vec<Question>),
    Refused(Diagnostic),
}

/// A cell's output, or one of its pins.
type Site = (usize, Option<u32>);

struct Phases<'n, 'a> {
    nets: &'n mut Nets<'a>,
    clock: Option<usize>,
    network: &'n [bool],
    /// How many pins and outputs read each cell of the netlist as it was read.
    readers: Vec<u32>,
    /// Nothing while the answer is being worked out.
    answers: FxHashMap<Question, Option<Value>>,
    /// The constants of each switch: a 1 that keeps the value, and a 0 that would force a 1.
    switches: BTreeMap<Site, [Net; 2]>,
    switched: FxHashMap<(Site, Net), Net>,
    clock_arrives: Option<Net>,
}

impl Nets<'_> {
    /// Afterwards nothing reads the cells of the clock's `network` but one another.
    pub(super) fn unroll_phases(
        &mut self,
        clock: Option<usize>,
        network: &[bool],
    ) -> Result<(), Diagnostic> {
        let (count, mut readers) = (self.cells.len(), vec![0; self.cells.len()]);
        let read = self.pins.iter().chain(self.outputs.iter().flat_map(|port| &port.bits));
        read.filter_map(|&net| self.cell(net)).for_each(|cell| readers[cell] += 1);
        let (answers, switches, switched) = Default::default();
        let mut phases = Phases {
            nets: self,
            clock,
            network,
            readers,
            answers,
            switches,
            switched,
            clock_arrives: None,
        };
        // No cell is changed until every question about it has been answered.
        let mut changes = Vec::new();
        for cell in 0..count {
            if phases.nets.cells[cell].gate == Gate::Flop {
                changes.push((cell, phases.plain_storage(cell)?));
            }
        }
        let old_pins: Vec<(usize, u32)> = phases.single_arms(count);
        for (cell, (gate, fanins)) in changes {
            phases.nets.redefine(cell, gate, &fanins);
        }
        phases.insert_switches();
        let new_pins = (count..self.cells.len())
            .flat_map(|cell| (0..self.cells[cell].pins.len() as u32).map(move |pin| (cell, pin)));
        let arms: Vec<_> = new_pins.chain(old_pins).map(|(cell, pin)| (node(cell), pin)).collect();
        self.scaffolding.arms.extend(arms);
        self.scaffolding.nets.extend((count..self.cells.len()).map(node));
        Ok(())
    }

    fn redefine(&mut self, cell: usize, gate: Gate, fanins: &[Net]) {
        if self.cells[cell].gate != gate || self.fanins(&self.cells[cell]) != fanins {
            let start = self.pins.len() as u32;
            self.pins.extend_from_slice(fanins);
            (self.cells[cell].gate, self.cells[cell].pins) = (gate, start..self.pins.len() as u32);
            self.scaffolding.arms.extend((0..fanins.len() as u32).map(|pin| (node(cell), pin)));
        }
    }
}

fn node(cell: usize) -> NodeId {
    NodeId(cell as u32)
}

impl<'a> Phases<'_, 'a> {
    fn placer(&mut self, cell: usize) -> Placer<'_, 'a> {
        let (owner, origin) = (self.nets.cells[cell].net, self.nets.cells[cell].origin);
        Placer { nets: self.nets, owner, origin }
    }

    fn fanin(&self, cell: usize, pin: usize) -> Net {
        self.nets.fanins(&self.nets.cells[cell])[pin]
    }

    fn question(&self, net: Net, phase: u8) -> Question {
        Question {
            cell: self.nets.cell(net).expect("every net is driven"),
            phase,
            is_stored: false,
        }
    }

    /// Works on a stack of its own, because the logic may be a million gates deep.
    fn answer(&mut self, wanted: Question) -> Result<Value, Diagnostic> {
        let mut stack = vec![wanted];
        while let Some(&question) = stack.last() {
            if self.answers.entry(question).or_insert(None).is_some() {
                stack.pop();
                continue;
            }
            match self.work_out(question) {
                _ if self.nets.is_hopeless() => return Err(super::too_large()),
                Ok(value) => _ = self.answers.insert(question, Some(value)),
                Err(Stop::Refused(error)) => return Err(error),
                Err(Stop::Needs(needs)) if needs.iter().any(|it| self.answers.contains_key(it)) => {
                    let cell = &self.nets.cells[question.cell];
                    let name = quoted(self.nets.name(cell.net));
                    let message = format!("{name} lies on a loop that no flip-flop breaks");
                    return Err(Diagnostic::error("combinational-loop", message)
                        .at(cell.origin)
                        .help("correct the connection that closes it, or describe it in VHDL"));
                }
                Err(Stop::Needs(needs)) => stack.extend(needs),
            }
        }
        Ok(self.answers[&wanted].expect("the stack is empty"))
    }

    fn known(&self, question: Question) -> Result<Value, Stop> {
        if question.phase == LOW && !self.network[question.cell] {
            return Ok(Value::Net(self.nets.cells[question.cell].net));
        }
        self.answers.get(&question).copied().flatten().ok_or_else(|| Stop::Needs(vec![question]))
    }

    fn values(&self, nets: &[Net], phase: u8) -> Result<Vec<Value>, Stop> {
        let questions = nets.iter().map(|&net| self.question(net, phase));
        let needs: Vec<Question> =
            questions.clone().filter(|&it| self.known(it).is_err()).collect();
        if needs.is_empty() {
            questions.map(|question| self.known(question)).collect()
        } else {
            Err(Stop::Needs(needs))
        }
    }

    fn value(&self, net: Net, phase: u8) -> Result<Value, Stop> {
        self.known(self.question(net, phase))
    }

    fn work_out(&mut self, question: Question) -> Result<Value, Stop> {
        let Question { cell, phase, is_stored } = question;
        let before = Question { phase: phase.saturating_sub(1), ..question };
        if self.network[cell] {
            return self.clock_gate(cell, phase);
        } else if is_stored {
            let (held, first) = (self.known(before)?, self.nets.cells.len());
            let value = match self.nets.latches.contains(&cell) {
                true => self.latch(cell, phase, held)?,
                false => self.flop(cell, phase, held)?,
            };
            self.join_instance(cell, first);
            return Ok(value);
        }
        let gate = self.nets.cells[cell].gate;
        let copy = if gate == Gate::Flop {
            let stored = self.known(Question { is_stored: true, ..question })?;
            if stored == self.known(Question { is_stored: true, ..before })? {
                return self.known(before);
            }
            let is_plain = stored == self.value(self.fanin(cell, 0), LOW)?;
            if is_plain { self.through((cell, Some(0)), data(stored)) } else { data(stored) }
        } else {
            let fanins = self.nets.fanins(&self.nets.cells[cell]);
            let values = self.values(fanins, phase)?;
            if values == self.values(fanins, before.phase)? {
                return self.known(before);
            }
            let pins = values.into_iter().zip(0..);
            let pins = pins.map(|(value, pin)| self.through((cell, Some(pin)), data(value)));
            let term = Term::Gate(gate, pins.collect());
            self.placer(cell).net(term)
        };
        Ok(Value::Net(self.through((cell, None), copy)))
    }

    fn glitches(&self, cell: usize, reader: usize) -> Stop {
        let name = self.nets.name(self.nets.cells[cell].net);
        let cause = "is a clock that may glitch, since what gates it can change while it passes";
        Stop::Refused(clock_error(name, cause, self.nets.cells[reader].origin))
    }

    fn clock_gate(&mut self, cell: usize, phase: u8) -> Result<Value, Stop> {
        if Some(cell) == self.clock {
            return Ok(Value::Level(phase == HIGH));
        }
        let gate = self.nets.cells[cell].gate;
        let (clocks, mut sides): (Vec<Net>, Vec<Net>) = (self.nets.fanins(&self.nets.cells[cell]))
            .iter()
            .partition(|&&net| self.network[self.question(net, phase).cell]);
        let mut values = self.values(&clocks, phase)?;
        sides.retain(|&net| {
            let level = self.nets.constant(net).and_then(Logic::known);
            values.extend(level.map(Value::Level));
            level.is_none()
        });
        if let Some(level) = gate.controlling().filter(|&it| values.contains(&Value::Level(it))) {
            return Ok(Value::Level(level != gate.inverts()));
        }
        let enables = self.values(&sides, phase)?;
        if enables != self.values(&sides, phase.saturating_sub(1))? {
            return Err(self.glitches(cell, cell));
        }
        let ones = values.iter().filter(|&&value| value == Value::Level(true)).count();
        let inverts = gate.inverts() != (matches!(gate, Gate::Xor | Gate::Xnor) && ones % 2 == 1);
        let open = values.into_iter().chain(enables).filter_map(|value| match value {
            Value::Net(net) => Some(Term::Net(net)),
            Value::Level(_) => None,
        });
        let open: Vec<Term> = open.collect();
        let plain =
            gate.controlling().map_or(Gate::Xor, |or| if or { Gate::Or } else { Gate::And });
        Ok(match gate {
            Gate::Buf | Gate::Not if open.is_empty() => Value::Level((ones == 1) != inverts),
            _ if open.is_empty() => Value::Level((plain == Gate::And) != inverts),
            _ => {
                let mut placer = self.placer(cell);
                let term = placer.gate(plain, open).inverted_if(inverts);
                Value::Net(placer.net(term))
            }
        })
    }

    fn flop(&mut self, cell: usize, phase: u8, held: Value) -> Result<Value, Stop> {
        let input = self.fanin(cell, 0);
        let Some(clocked) = self.nets.clocks.get(&cell).cloned() else {
            return self.value(input, LOW);
        };
        let Value::Level(falls) = self.value(clocked.clock, LOW)? else {
            return Err(self.glitches(self.question(clocked.clock, LOW).cell, cell));
        };
        if falls != (phase == FALLEN) {
            return Ok(held);
        }
        let (pulse, sampled) = (self.value(clocked.clock, HIGH)?, self.value(input, phase - 1)?);
        let mut enables = match pulse {
            Value::Level(level) if level == falls => return Ok(held),
            Value::Level(_) => Vec::new(),
            Value::Net(net) => vec![Term::Net(net).inverted_if(falls)],
        };
        if enables.is_empty() && clocked.pin.is_none() && sampled == self.value(input, LOW)? {
            return Ok(sampled);
        }
        if let Some(pin) = clocked.pin {
            enables.extend(self.clock_arrives().map(Term::Net));
            enables.extend(self.pulses(cell, pin));
        }
        let mut next = Term::Net(self.through((cell, Some(0)), data(sampled)));
        let mut placer = self.placer(cell);
        if !enables.is_empty() {
            let enable = placer.gate(Gate::And, enables);
            let enable = placer.net(enable);
            next = placer.choose(enable, next, Term::Net(clocked.shown));
        }
        Ok(Value::Net(placer.net(next)))
    }

    fn latch(&mut self, cell: usize, phase: u8, held: Value) -> Result<Value, Stop> {
        let pins = [self.fanin(cell, 0), self.fanin(cell, 1)];
        let enable = self.value(pins[1], phase)?;
        if enable == Value::Level(false) {
            return Ok(held);
        }
        let input = self.value(pins[0], phase)?;
        if enable == self.value(pins[1], phase - 1)? && input == self.value(pins[0], phase - 1)? {
            return Ok(held);
        }
        let term = self.passed(cell, data(input), enable, data(held));
        Ok(Value::Net(self.placer(cell).net(term)))
    }

    /// The output of a latch that is not closed for certain.
    fn passed(&mut self, cell: usize, input: Net, enable: Value, held: Net) -> Term {
        let input = self.through((cell, Some(0)), input);
        let Value::Net(enable) = enable else { return Term::Net(input) };
        let enable = self.through((cell, Some(1)), enable);
        self.placer(cell).choose(enable, Term::Net(input), Term::Net(held))
    }

    /// The gate and the fanins that take the place of a flip-flop or a latch.
    fn plain_storage(&mut self, cell: usize) -> Result<(Gate, Vec<Net>), Diagnostic> {
        let (input, last) =
            (self.fanin(cell, 0), Question { cell, phase: FALLEN, is_stored: true });
        let mut enable = Value::Level(false);
        if self.nets.latches.contains(&cell) {
            let question = self.question(self.fanin(cell, 1), LOW);
            enable = self.known(question).or_else(|_| self.answer(question))?;
        }
        // A latch that is open while the clock is low remembers nothing of the row before.
        let next = if enable == Value::Level(true) { input } else { data(self.answer(last)?) };
        if enable == Value::Level(false) {
            let is_same = self.nets.cell(next) == self.nets.cell(input);
            return Ok((Gate::Flop, vec![if is_same { input } else { next }]));
        }
        let (first, mut state) = (self.nets.cells.len(), next);
        if let Value::Net(_) = enable {
            let super::Cell { net, initial, origin, .. } = self.nets.cells[cell];
            state = self.nets.fresh(format!("{}_reg", self.nets.name(net)), origin);
            self.nets.flop(state, next, None, initial, origin);
        }
        let term = self.passed(cell, input, enable, state);
        self.join_instance(cell, first);
        Ok(match term {
            Term::Net(net) => (Gate::Buf, vec![net]),
            Term::Gate(gate, fanins) => (gate, fanins),
        })
    }

    /// The gates from `first` on model the storage `cell`, and no path runs through what it holds.
    fn join_instance(&mut self, cell: usize, first: usize) {
        if let Some(&instance) = self.nets.scaffolding.cells.owners.get(&node(cell)) {
            self.nets.adopt(instance as usize, first);
        }
        let own = self.nets.cells[cell].net;
        let shown = self.nets.clocks.get(&cell).map_or(own, |clocked| clocked.shown);
        for gate in first..self.nets.cells.len() {
            let pin = self.nets.fanins(&self.nets.cells[gate]).iter().position(|&net| net == shown);
            self.nets.scaffolding.untimed.extend(pin.map(|pin| (node(gate), pin as u32)));
        }
    }

    fn new_switch(&mut self, cell: usize, name: String, is_listed: bool) -> [Net; 2] {
        let nodes = [0, 1].map(|offset| node(self.nets.cells.len() + offset));
        self.nets.scaffolding.switches.push(Switch { name: name.into(), nodes, is_listed });
        [Logic::One, Logic::Zero].map(|level| self.placer(cell).net(Term::constant(level)))
    }

    /// Two terms that are 1 unless the clock line `name` is stuck, at either value.
    fn pulses(&mut self, cell: usize, name: String) -> [Term; 2] {
        let [keep, force] = self.new_switch(cell, name, false);
        [Term::Net(keep), Term::Net(force).inverted()]
    }

    fn clock_arrives(&mut self) -> Option<Net> {
        if let (None, Some(clock)) = (self.clock_arrives, self.clock) {
            let terms = self.pulses(clock, self.nets.name(self.nets.cells[clock].net).to_owned());
            let mut placer = self.placer(clock);
            let both = placer.gate(Gate::And, terms);
            self.clock_arrives = Some(placer.net(both));
        }
        self.clock_arrives
    }

    /// The name of a line that has faults of its own.
    fn site_name(&self, (cell, pin): Site) -> Option<String> {
        let (nets, scaffolding) = (&*self.nets, &self.nets.scaffolding);
        let name = |cell: usize| match scaffolding.names.get(&node(cell)) {
            Some(name) => name.to_string(),
            None => nets.name(nets.cells[cell].net).to_owned(),
        };
        let Some(pin) = pin else {
            return (!scaffolding.nets.contains(&node(cell))).then(|| name(cell));
        };
        let driver = nets.drivers(cell).nth(pin as usize)?;
        let is_branch = self.readers[driver] > 1 && !scaffolding.arms.contains(&(node(cell), pin));
        let ticks = nets.drivers(cell).take(pin as usize).filter(|&it| it == driver).count();
        (is_branch && !self.network[driver])
            .then(|| format!("{}->{}{}", name(driver), name(cell), "'".repeat(ticks)))
    }

    /// `net`, a copy of the line at `site`, past that line's switch.
    fn through(&mut self, site: Site, net: Net) -> Net {
        if let Some(&known) = self.switched.get(&(site, net)) {
            return known;
        } else if !self.switches.contains_key(&site) {
            let Some(name) = self.site_name(site) else { return net };
            let switch = self.new_switch(site.0, name, true);
            self.switches.insert(site, switch);
        }
        let [keep, force] = self.switches[&site];
        let mut placer = self.placer(site.0);
        let kept = placer.net(Term::Gate(Gate::And, vec![net, keep]));
        let result = placer.net(Term::Gate(Gate::Or, vec![kept, force]));
        self.switched.insert((site, net), result);
        result
    }

    /// The pins that were the only readers of their nets, if gates have been added since.
    fn single_arms(&self, count: usize) -> Vec<(usize, u32)> {
        let cells = (0..count).filter(|_| self.nets.cells.len() > count);
        let pins = cells.flat_map(|cell| {
            let drivers = self.nets.drivers(cell).zip(0..);
            drivers.filter(|&(driver, _)| self.readers[driver] == 1).map(move |it| (cell, it.1))
        });
        pins.collect()
    }

    /// Leads the lines of the first phase through their switches too.
    fn insert_switches(&mut self) {
        let mut stems = FxHashMap::default();
        for site in self.switches.keys().copied().collect::<Vec<_>>() {
            let (cell, pin) = site;
            if let Some(pin) = pin {
                // The pin of a flip-flop or latch that was given other fanins has its switch.
                if self.nets.scaffolding.arms.insert((node(cell), pin))
                    && (pin as usize) < self.nets.cells[cell].pins.len()
                {
                    let net = self.through(site, self.fanin(cell, pin as usize));
                    self.nets.pins[(self.nets.cells[cell].pins.start + pin) as usize] = net;
                }
                continue;
            }
            let name = self.site_name(site).expect("it has a switch");
            let net = self.through(site, self.nets.cells[cell].net);
            let last = self.nets.cell(net).expect("a switch is a gate");
            self.nets.scaffolding.nets.insert(node(cell));
            self.nets.scaffolding.names.remove(&node(cell));
            self.nets.scaffolding.names.insert(node(last), name.into());
            stems.insert(cell, (net, self.nets.cells[last - 1].pins.start as usize));
        }
        if stems.is_empty() {
            return;
        }
        let nets = &mut *self.nets;
        let switched =
            |nets: &Nets, net: Net| nets.cell(net).and_then(|it| stems.get(&it).copied());
        for pin in 0..nets.pins.len() {
            if let Some((net, _)) = switched(nets, nets.pins[pin]).filter(|it| it.1 != pin) {
                nets.pins[pin] = net;
            }
        }
        for port in 0..nets.outputs.len() {
            let bits = nets.outputs[port].bits.iter();
            let bits = bits.map(|&net| switched(nets, net).map_or(net, |it| it.0)).collect();
            nets.outputs[port].bits = bits;
        }
    }
}

fn data(value: Value) -> Net {
    match value {
        Value::Net(net) => net,
        Value::Level(_) => unreachable!("the clock is read by no data pin"),
    }
}
