//! From the pins' values over time to rows.
//!
//! With a clock, a row is what the pins show just before its edge. Without one, it is what they show
//! just before an input changes.

use super::beat::{Beat, repeat_rows};
use super::pins::Sought;
use super::times::Times;
use crate::formats::device::Role;
use crate::netlist::{Collector, Logic, Vectors};

const MOST_ROWS: usize = 1 << 23;
const MOST_BITS: usize = 1 << 27;
const MOST_PAUSES: usize = 1 << 19;

/// Why a row may not belong to the test. A waveform does not say; the recorded outputs do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// A reset came and went between two edges, which only an asynchronous one feels.
    ResetPulse,
    /// The clock is high from time zero, and may have risen then.
    FirstEdge,
    /// It has only the inputs that changed with the last edge, which may have taken them already.
    AfterLastEdge,
    /// No clock pulses in it, and it has turned out to be no row.
    OffBeat,
}

pub struct Samples {
    pub inputs: Vectors,
    /// The inputs at the end of each edge's own moment, if that ever makes a difference. The order
    /// of events within one moment is not recorded, so the design may have seen these.
    pub late_inputs: Option<Vectors>,
    pub outputs: Vectors,
    /// Ascending.
    pub doubts: Vec<(u32, Doubt)>,
    pub times: Times,
    pub edges: usize,
    /// Whether there were more rows than can be kept.
    pub is_cut: bool,
}

pub struct Sampler {
    /// The pin of each input, and of each output.
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    /// The pins whose change may start a row.
    stimuli: Vec<usize>,
    /// Each clock's pin, and its input if it has one.
    clocks: Vec<(usize, Option<usize>)>,
    /// Pins, with their active levels.
    resets: Vec<(usize, Logic)>,
    /// The clocks' level after the edge that counts.
    active: Logic,
    before: Vec<Logic>,
    /// For a falling edge, the pins just before the rise, when the clock is low as in a row.
    before_rise: Vec<Logic>,
    /// When the inputs took values that are in no row yet, and whether that was at an edge.
    fresh: Option<(u64, bool)>,
    was_reset: bool,
    is_started: bool,
    /// Without a clock: the moments at which no input changed, each with the row that it fell in.
    pauses: Vec<(u32, u64)>,
    beat: Beat,
    rows: Rows,
}

struct Rows {
    /// Inputs, late inputs and outputs.
    tables: [Collector; 3],
    row: Vec<Logic>,
    len: usize,
    most: usize,
    has_late: bool,
    doubts: Vec<(u32, Doubt)>,
    times: Times,
    edges: usize,
    is_cut: bool,
}

impl Sampler {
    pub fn new(sought: &Sought) -> Self {
        let roles: Vec<Role> =
            sought.buses.iter().flat_map(|bus| &bus.pins).map(|it| it.role).collect();
        let (mut inputs, mut outputs, mut clocks) = (Vec::new(), Vec::new(), Vec::new());
        for (pin, &role) in roles.iter().enumerate() {
            let (input, output) = match role {
                Role::Clock(input) => (input, None),
                Role::Input(input) => (Some(input), None),
                Role::Output(output) => (None, Some(output)),
                Role::InOut { input, output, .. } => (input, Some(output)),
            };
            inputs.extend(input.map(|input| (input, pin)));
            outputs.extend(output.map(|output| (output, pin)));
            clocks.extend(matches!(role, Role::Clock(_)).then_some((pin, input)));
        }
        let [inputs, outputs] = [inputs, outputs].map(|mut list| {
            list.sort_unstable();
            list.into_iter().map(|(_, pin)| pin).collect::<Vec<_>>()
        });
        // After an edge, the design itself may change an `inout` pin.
        let is_stimulus = |&pin: &usize| clocks.is_empty() || matches!(roles[pin], Role::Input(_));
        let rows = Rows {
            tables: [&inputs, &inputs, &outputs].map(|pins| Collector::new(pins.len())),
            row: Vec::new(),
            len: 0,
            most: MOST_ROWS.min(MOST_BITS / (2 * inputs.len() + outputs.len()).max(1)),
            has_late: false,
            doubts: Vec::new(),
            times: Times::default(),
            edges: 0,
            is_cut: false,
        };
        Self {
            stimuli: inputs.iter().copied().filter(is_stimulus).collect(),
            resets: sought
                .resets
                .iter()
                .map(|&(input, level)| (inputs[input], level.into()))
                .collect(),
            active: Logic::from(!sought.samples_on_fall),
            before: vec![Logic::X; roles.len()],
            before_rise: Vec::new(),
            fresh: None,
            was_reset: false,
            is_started: false,
            pauses: Vec::new(),
            beat: Beat::default(),
            inputs,
            outputs,
            clocks,
            rows,
        }
    }

    fn differ(&self, a: &[Logic], b: &[Logic]) -> bool {
        self.stimuli.iter().any(|&pin| a[pin] != b[pin])
    }

    fn is_reset(&self, pins: &[Logic]) -> bool {
        self.resets.iter().any(|&(pin, level)| pins[pin] == level)
    }

    /// The pins are `now` at the end of the moment `time`.
    pub fn sample(&mut self, time: u64, now: &[Logic]) {
        let mut before = std::mem::take(&mut self.before);
        if self.clocks.is_empty() {
            self.follow_inputs(time, &before, now);
        } else {
            self.follow_clocks(time, &before, now);
        }
        self.is_started |= before != now;
        before.copy_from_slice(now);
        self.before = before;
    }

    fn follow_inputs(&mut self, time: u64, before: &[Logic], now: &[Logic]) {
        if self.differ(before, now) || self.inputs.is_empty() && !self.is_started {
            if let Some((since, _)) = self.fresh.replace((time, false)) {
                self.emit(since, [before; 3], |_| false, None);
            }
        } else if self.fresh.is_some() && self.pauses.len() < MOST_PAUSES {
            self.pauses.push((self.rows.len as u32, time));
        }
    }

    fn follow_clocks(&mut self, time: u64, before: &[Logic], now: &[Logic]) {
        let (active, has_changed) = (self.active, self.differ(before, now));
        let pulses = |pin: usize| before[pin] == !active && now[pin] == active;
        let any_clock =
            |holds: &dyn Fn(usize) -> bool| self.clocks.iter().any(|clock| holds(clock.0));
        let (has_edge, has_columns) =
            (any_clock(&pulses), self.clocks.iter().any(|it| it.1.is_some()));
        let starts_high = !self.is_started && any_clock(&|pin| now[pin] == active);
        let is_at_rest = !any_clock(&|pin| before[pin] == Logic::One);
        let rises = any_clock(&|pin| before[pin] == Logic::Zero && now[pin] == Logic::One);
        if has_edge {
            let earlier = std::mem::take(&mut self.before_rise);
            let is_same_row = !earlier.is_empty() && !self.differ(&earlier, before);
            let shown = if is_same_row { &earlier[..] } else { before };
            self.emit(time, [shown, now, shown], pulses, None);
            self.rows.edges += 1;
            self.beat.edge(time);
            (self.fresh, self.was_reset) = (None, self.is_reset(before));
        } else if starts_high {
            let unknown = vec![Logic::X; now.len()];
            self.emit(time, [now, now, &unknown], |pin| now[pin] == active, Some(Doubt::FirstEdge));
        } else if has_columns {
            let since = self.fresh.filter(|_| has_changed).map(|fresh| fresh.0);
            let may_be_row = (has_changed || before == now) && self.is_started;
            if is_at_rest && (since.is_some() || may_be_row && self.beat.has_room()) {
                self.beat.rest(self.rows.len, Some(time), since);
                self.emit(time, [before; 3], |_| false, None);
            }
        } else if self.is_reset(before) && !self.is_reset(now) && !self.was_reset {
            self.emit(time, [before; 3], |_| false, Some(Doubt::ResetPulse));
        }
        if rises && !has_edge {
            self.before_rise = before.to_vec();
        }
        self.was_reset &= self.is_reset(now);
        if has_changed {
            self.fresh = Some((time, has_edge));
        }
    }

    /// `pins` give the inputs, the late inputs and the outputs.
    fn emit(
        &mut self,
        time: u64,
        pins: [&[Logic]; 3],
        pulses: impl Fn(usize) -> bool,
        doubt: Option<Doubt>,
    ) {
        let rows = &mut self.rows;
        if rows.len == rows.most {
            rows.is_cut = true;
            return;
        }
        rows.has_late |= self.stimuli.iter().any(|&pin| pins[0][pin] != pins[1][pin]);
        for (index, list) in [&self.inputs, &self.inputs, &self.outputs].into_iter().enumerate() {
            rows.row.clear();
            rows.row.extend(list.iter().map(|&pin| pins[index][pin]));
            for &(pin, input) in self.clocks.iter().filter(|_| index < 2) {
                input.into_iter().for_each(|input| rows.row[input] = pulses(pin).into());
            }
            rows.tables[index].push(&rows.row);
        }
        rows.doubts.extend(doubt.map(|doubt| (rows.len as u32, doubt)));
        rows.times.push(time);
        rows.len += 1;
    }

    /// `end` is the last moment, which has been sampled.
    pub fn finish(mut self, end: u64) -> Samples {
        if let Some((since, was_at_edge)) = self.fresh {
            let last = std::mem::take(&mut self.before);
            if self.clocks.iter().any(|clock| clock.1.is_some()) {
                self.beat.rest(self.rows.len, None, Some(since));
            }
            self.emit(
                since,
                [&last[..]; 3],
                |_| false,
                was_at_edge.then_some(Doubt::AfterLastEdge),
            );
        }
        let Rows { tables, has_late, mut doubts, times, edges, is_cut, most, len, .. } = self.rows;
        doubts.extend(
            self.beat.needless().filter(|&row| row < len).map(|row| (row as u32, Doubt::OffBeat)),
        );
        doubts.sort_by_key(|&(row, doubt)| (row, doubt != Doubt::OffBeat));
        doubts.dedup_by_key(|doubt| doubt.0);
        let [inputs, late, outputs] = tables.map(Collector::finish);
        let late_inputs = has_late.then_some(late);
        let mut samples = Samples { inputs, late_inputs, outputs, doubts, times, edges, is_cut };
        self.pauses.retain(|&(_, time)| time < end);
        if samples.inputs.len() + self.pauses.len() <= most {
            repeat_rows(&mut samples, &self.pauses);
        }
        samples
    }
}
