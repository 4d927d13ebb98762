//! Rows in which nothing changes. They show only as time stamps that keep step with the other rows.

use super::sampler::Samples;
use super::times::Times;
use crate::netlist::Vectors;

const MOST_RESTS: usize = 1 << 16;

/// With several clocks: the step of their edges, and the samples in which none has one.
#[derive(Default)]
pub struct Beat {
    last_edge: Option<u64>,
    /// The greatest step that all edges keep, and the least time between two.
    period: u64,
    closest: Option<u64>,
    rests: Vec<Rest>,
}

struct Rest {
    row: usize,
    time: Option<u64>,
    /// When its inputs were applied, if they end here without having met an edge.
    since: Option<u64>,
}

impl Beat {
    pub fn edge(&mut self, time: u64) {
        if let Some(step) = self.last_edge.replace(time).map(|last| time - last) {
            self.period = gcd(self.period, step);
            self.closest = Some(self.closest.map_or(step, |closest| closest.min(step)));
        }
    }

    pub fn has_room(&self) -> bool {
        self.rests.len() < MOST_RESTS
    }

    pub fn rest(&mut self, row: usize, time: Option<u64>, since: Option<u64>) {
        if self.has_room() {
            self.rests.push(Rest { row, time, since });
        }
    }

    /// The rests that are not on the beat, nor the only sample of their inputs.
    pub fn needless(self) -> impl Iterator<Item = usize> {
        let edge = self.last_edge.filter(|_| self.period > 0 && self.closest == Some(self.period));
        let (period, mut last_on_beat) = (self.period, None);
        self.rests.into_iter().filter_map(move |Rest { row, time, since }| {
            let on_beat =
                time.zip(edge).is_some_and(|(time, edge)| time.abs_diff(edge) % period == 0);
            let is_needed = on_beat || since.is_some() && last_on_beat <= since;
            if on_beat {
                last_on_beat = time;
            }
            (!is_needed).then_some(row)
        })
    }
}

/// A testbench that applies the same inputs twice changes nothing, but the simulator still records
/// the moment. Such a pause is a row if it falls in step with the changes.
pub fn repeat_rows(samples: &mut Samples, pauses: &[(u32, u64)]) {
    let start = |row: usize| samples.times.get(row);
    let steps = (1..samples.inputs.len()).filter(|_| !pauses.is_empty());
    let period = steps.filter_map(|row| start(row)?.checked_sub(start(row - 1)?)).fold(0, gcd);
    let in_step = |&&(row, time): &&(u32, u64)| {
        period > 0 && start(row as usize).is_some_and(|since| (time - since) % period == 0)
    };
    let mut repeats = pauses.iter().filter(in_step).peekable();
    if repeats.peek().is_none() {
        return;
    }
    let (mut rows, mut times) = (Vec::new(), Times::default());
    for row in 0..samples.inputs.len() {
        rows.push(row as u32);
        start(row).into_iter().for_each(|time| times.push(time));
        while let Some(&(row, time)) = repeats.next_if(|pause| pause.0 as usize == row) {
            rows.push(row);
            times.push(time);
        }
    }
    samples.times = times;
    for table in [&mut samples.inputs, &mut samples.outputs] {
        *table = Vectors::from_rows(table.width(), rows.iter().map(|&row| table.row(row as usize)));
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
