//! Shortening a sequence so that it still detects every fault that it did.
//!
//! *Restoration* builds a new sequence from stretches of the old one, hardest fault first, and is
//! repeated while it gains. *Omission* then drops the rows that simulation shows to be needless.
//!
//! I. Pomeranz and S. M. Reddy, "On static compaction of test sequences for synchronous sequential
//! circuits", DAC 1996, and "Vector restoration based static compaction of test sequences for
//! synchronous sequential circuits", ICCD 1997.

use super::{Limit, Sequence, Work};
use crate::netlist::Vectors;
use crate::sim::lanes::set_bits;
use crate::sim::sequential::{Pairs, Simulator, window};
use std::ops::Range;

/// Restoration ends after this many passes in a row without a shorter sequence.
const PATIENCE: usize = 6;
/// An omission is given up when a detection comes this many cycles late.
const LATENESS: usize = 16;

/// `empty` has no rows, and simulates just the faults that `sequence` detects.
pub async fn compact<'a>(
    empty: &Sequence<'a>,
    sequence: &Sequence<'a>,
    work: &mut Work<'_>,
    limit: Limit,
) -> Vectors {
    let (mut best, mut latest, mut failures) = (sequence.clone(), sequence.clone(), 0);
    let restoring = work.limit(work.left(limit) / 2);
    while failures < PATIENCE && work.allows(restoring) {
        let Some(restored) = restore(empty, &latest, work, limit).await else { break };
        failures += 1;
        if restored.len() < best.len() {
            (best, failures) = (restored.clone(), 0);
        }
        latest = restored;
    }
    let mut stimuli = best.stimuli;
    let mut due: Vec<u32> =
        best.simulator.statuses().iter().map(|status| status.cycle().unwrap_or(0)).collect();
    loop {
        let before = stimuli.len();
        omit(empty.simulator.clone(), &mut stimuli, &mut due, work, limit).await;
        if stimuli.len() == before || !work.allows(limit) {
            return stimuli;
        }
    }
}

async fn restore<'a>(
    empty: &Sequence<'a>,
    old: &Sequence<'a>,
    work: &mut Work<'_>,
    limit: Limit,
) -> Option<Sequence<'a>> {
    let due = |fault: usize| old.simulator.statuses()[fault].cycle().unwrap_or(0) as usize;
    let mut new = empty.clone();
    while let Some(fault) = new.simulator.live().max_by_key(|&fault| due(fault)) {
        if !work.allows(limit) {
            return None;
        }
        match stretch(&new.simulator, fault, &old.stimuli, due(fault), work).await {
            Some(rows) => new.extend(&old.stimuli, rows, work).await,
            // The test leans on a declared initial state, so it has to stay at the front.
            None => {
                new = empty.clone();
                new.extend(&old.stimuli, 0..due(fault) + 1, work).await;
            }
        }
    }
    Some(new)
}

/// A short run of the rows up to `due` that detects `fault` from where `simulator` stands. Each
/// pair of circuits tries another first row.
async fn stretch(
    simulator: &Simulator<'_>,
    fault: usize,
    rows: &Vectors,
    due: usize,
    work: &mut Work<'_>,
) -> Option<Range<usize>> {
    let mut pairs = Pairs::new(simulator.circuit(), simulator.faults()[fault]);
    let faulty = simulator.faulty_state(fault);
    let mut reach = Pairs::COUNT;
    loop {
        let first = (due + 1).saturating_sub(reach);
        pairs.set_states([simulator.good_state(), &faulty]);
        for cycle in 0..=due - first {
            (0..rows.width()).for_each(|input| {
                pairs.set_input(input, |word| window(rows, first + word * 64 + cycle, input))
            });
            let detected = pairs.step();
            work.spend(pairs.cost() + rows.width() as u64 * 16).await;
            if let Some(pair) =
                set_bits(&detected).take_while(|pair| first + pair + cycle <= due).last()
            {
                return Some(first + pair..first + pair + cycle + 1);
            }
        }
        if first == 0 {
            return None;
        }
        reach *= 2;
    }
}

/// One pass from the front. `due` holds the row that detects each fault.
async fn omit(
    mut simulator: Simulator<'_>,
    stimuli: &mut Vectors,
    due: &mut [u32],
    work: &mut Work<'_>,
    limit: Limit,
) {
    let mut count = 1;
    while simulator.cycle() < stimuli.len() && work.allows(limit) {
        let here = simulator.cycle();
        let skipped = here..stimuli.len().min(here + count);
        if let Some(rest) = without(simulator.clone(), stimuli, skipped.clone(), due, work).await {
            simulator
                .live()
                .for_each(|fault| due[fault] = rest.statuses()[fault].cycle().unwrap_or(0));
            let length = due.iter().max().map_or(0, |&last| last as usize + 1);
            let kept = (0..here).chain(skipped.end..stimuli.len()).take(length);
            *stimuli = Vectors::from_rows(stimuli.width(), kept.map(|row| stimuli.row(row)));
            count *= 2;
        } else if count > 1 {
            count = 1;
        } else {
            work.simulate(&mut simulator, stimuli, here..here + 1).await;
        }
    }
}

/// The simulator after the rows behind `skipped`, if they detect all its live faults.
async fn without<'a>(
    mut simulator: Simulator<'a>,
    stimuli: &Vectors,
    skipped: Range<usize>,
    due: &[u32],
    work: &mut Work<'_>,
) -> Option<Simulator<'a>> {
    let mut next = skipped.end;
    work.spend(due.len() as u64 * 4).await;
    while let Some(earliest) = simulator.live().map(|fault| due[fault] as usize).min() {
        if next == stimuli.len() || earliest.max(skipped.end) + LATENESS < next {
            return None;
        }
        let step = if next == skipped.end { 2 * LATENESS } else { 64 };
        next += work.simulate(&mut simulator, stimuli, next..stimuli.len().min(next + step)).await;
    }
    Some(simulator)
}
