//! Settles what a waveform leaves open, by which reading explains the recorded outputs best.
//!
//! An input that changes in the very moment of a clock edge is taken by that edge if the testbench
//! waited for the time, and not if it waited for the edge. A waveform looks the same in both cases.

use crate::formats::matching::listed;
use crate::formats::vcd::{Doubt, Samples};
use crate::netlist::{Collector, Init, Logic, Netlist, Scan, Vectors};
use crate::sim::plain::{self, Machine};
use crate::sim::sequential::Circuit;
use crate::source::Diagnostic;

/// Readings are tried on as many rows as make this many gate evaluations.
const TRIAL_WORK: usize = 4_000_000;
const MOST_TRIALS: usize = 40;

pub struct Reading {
    pub stimuli: Vectors,
    /// X where the design's own output is X.
    pub recorded: Vectors,
    pub ours: Vectors,
    /// The time of a row.
    pub times: Box<dyn Fn(usize) -> Option<String>>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Default)]
struct Choice {
    /// The input ports that an edge takes after they have changed.
    late: Vec<usize>,
    /// The doubtful rows that count.
    kept: Vec<Doubt>,
}

impl Choice {
    fn keeps(&self, doubt: Doubt) -> bool {
        match doubt {
            Doubt::AfterLastEdge => self.late.is_empty(),
            _ => self.kept.contains(&doubt),
        }
    }
}

/// The recorded bits that the design contradicts, and those that it leaves X.
type Errors = (usize, usize);

struct Readings<'a> {
    netlist: &'a Netlist,
    initial: Vec<Logic>,
    samples: &'a Samples,
}

pub fn reconcile(netlist: &Netlist, init: Init, mut samples: Samples) -> Reading {
    let readings = Readings { netlist, initial: netlist.initial_state(init), samples: &samples };
    let choice = readings.best();
    let dropped: Vec<u32> =
        samples.doubts.iter().filter(|it| !choice.keeps(it.1)).map(|it| it.0).collect();
    let [stimuli, mut recorded] = if dropped.is_empty() && choice.late.is_empty() {
        [&mut samples.inputs, &mut samples.outputs].map(std::mem::take)
    } else {
        readings.tables(&choice, usize::MAX)
    };
    let ours = Circuit::new(netlist, |_| true).responses(&netlist.initial_state(init), &stimuli);
    let (mut compared, mut lost) = (0u64, 0u64);
    for block in 0..ours.len().div_ceil(64) {
        for output in 0..ours.width() {
            let (theirs, [zeros, ones]) = (recorded.word(block, output), ours.word(block, output));
            recorded.set_word(block, output, theirs.map(|rail| rail & (zeros | ones)));
            compared += u64::from(((theirs[0] | theirs[1]) & (zeros | ones)).count_ones());
            lost += u64::from(((theirs[0] | theirs[1]) & !(zeros | ones)).count_ones());
        }
    }
    let mut warnings = Vec::new();
    if lost > compared || compared == 0 {
        let message = format!(
            "{} of the recorded outputs could be checked, since either they or the design's are X",
            if compared == 0 { "none" } else { "few" }
        );
        let help = "reset the design at the start of the testbench, or start from the declared first values";
        warnings.push(Diagnostic::warning("vcd-unknown", message).help(help));
    }
    if !choice.late.is_empty() {
        let names: Vec<String> =
            choice.late.iter().map(|&port| netlist.input_ports()[port].name.clone()).collect();
        let message = format!(
            "the testbench changes {} at the clock's edge, and the recorded outputs show that the edge takes the new value",
            listed(&names)
        );
        let help = "it is graded that way; to avoid the race, change the inputs between edges";
        warnings.push(Diagnostic::warning("vcd-race", message).help(help));
    }
    let times = samples.times;
    let sample_of = move |row: usize| {
        dropped.iter().fold(row, |at, &gone| at + usize::from(gone as usize <= at))
    };
    Reading {
        stimuli,
        recorded,
        ours,
        times: Box::new(move |row| times.text(sample_of(row))),
        warnings,
    }
}

impl Readings<'_> {
    /// The plainest reading, unless others explain more.
    fn best(&self) -> Choice {
        let racing = self.racing_ports();
        let mut doubts = vec![Doubt::ResetPulse, Doubt::FirstEdge];
        doubts.retain(|&doubt| self.samples.doubts.iter().any(|it| it.1 == doubt));
        if racing.is_empty() && doubts.is_empty() {
            return Choice::default();
        }
        let mut best = (self.errors(&Choice::default()), Choice::default());
        let offer = |best: &mut (Errors, Choice), choice: Choice| {
            let errors = if best.0 == (0, 0) { best.0 } else { self.errors(&choice) };
            if errors < best.0 {
                *best = (errors, choice);
            }
        };
        for late in [Vec::new(), racing.clone()] {
            for set in 0..1 << doubts.len() {
                let kept = (0..doubts.len()).filter(|it| set >> it & 1 == 1).map(|it| doubts[it]);
                offer(&mut best, Choice { late: late.clone(), kept: kept.collect() });
            }
        }
        for &port in racing.iter().chain(&racing).take(MOST_TRIALS) {
            let mut choice = best.1.clone();
            match choice.late.iter().position(|&it| it == port) {
                Some(place) => drop(choice.late.remove(place)),
                None => choice.late.push(port),
            }
            offer(&mut best, choice);
        }
        // A race is blamed only if that explains all. Otherwise the design is simply another.
        let ((opposite, _), choice) = best;
        if opposite == 0 { choice } else { Choice { late: Vec::new(), ..choice } }
    }

    fn racing_ports(&self) -> Vec<usize> {
        let (early, Some(late)) = (&self.samples.inputs, &self.samples.late_inputs) else {
            return Vec::new();
        };
        let differs = |bit: usize| {
            (0..early.len().div_ceil(64)).any(|it| early.word(it, bit) != late.word(it, bit))
        };
        let ports = self.netlist.input_ports();
        (0..ports.len()).filter(|&port| ports[port].bits.clone().any(differs)).collect()
    }

    fn errors(&self, choice: &Choice) -> Errors {
        let [stimuli, recorded] =
            self.tables(choice, (TRIAL_WORK / self.netlist.len().max(1)).clamp(64, 1 << 15));
        let ours = Circuit::new(self.netlist, |_| true).responses(&self.initial, &stimuli);
        let (mut opposite, mut unknown) = (0, 0);
        for block in 0..ours.len().div_ceil(64) {
            for output in 0..ours.width() {
                let ([a0, a1], [b0, b1]) = (recorded.word(block, output), ours.word(block, output));
                opposite += (a0 & b1 | a1 & b0).count_ones() as usize;
                unknown += ((a0 | a1) & !(b0 | b1)).count_ones() as usize;
            }
        }
        (opposite, unknown)
    }

    /// The inputs and the recorded outputs of the first `most` samples.
    fn tables(&self, choice: &Choice, most: usize) -> [Vectors; 2] {
        let Samples { inputs, late_inputs, outputs, doubts, .. } = self.samples;
        let mut tables = [inputs, outputs].map(|table| Collector::new(table.width()));
        let mut machine = Machine::new(self.netlist, self.initial.clone(), None);
        let mut doubts = doubts.iter().peekable();
        for sample in 0..inputs.len().min(most) {
            if doubts.next_if(|it| it.0 as usize == sample).is_some_and(|it| !choice.keeps(it.1)) {
                continue;
            }
            let (mut row, mut recorded) = (inputs.row(sample), outputs.row(sample));
            if let Some(late) = late_inputs.as_ref().filter(|_| !choice.late.is_empty()) {
                // The outputs were recorded before the inputs changed, and are checked against those.
                let values =
                    plain::settle(self.netlist, &[&row[..], &machine.state].concat(), None);
                let before = plain::observe(self.netlist, &values, Scan::None, None);
                for bit in
                    choice.late.iter().flat_map(|&it| self.netlist.input_ports()[it].bits.clone())
                {
                    row[bit] = late.get(sample, bit);
                }
                let after = machine.step(&row).outputs;
                for (recorded, (before, after)) in
                    recorded.iter_mut().zip(before.into_iter().zip(after))
                {
                    if before != after {
                        *recorded = after ^ before ^ *recorded;
                    }
                }
            }
            tables[0].push(&row);
            tables[1].push(&recorded);
        }
        tables.map(Collector::finish)
    }
}
