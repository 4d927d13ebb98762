//! The third phase: rows take over the faults that only one other row detects, until that row is not needed.
//!
//! A row is cut back to what its own essential faults need, and packed again, first with the essential faults of the
//! rows that have fewest. No step loses a fault, so it can stop anywhere.

use super::Bench;
use super::cover::round_width;
use super::ledger::Ledger;
use super::row::Row;
use crate::control::Progress;
use crate::netlist::Rows;
use crate::random::Random;
use crate::sim::lanes::{Lanes, Wide, set_bits};

/// A fault with more rows than this is far from essential, and is not simulated again until it has fewer.
const MOST_ROWS_GRADED: u32 = 2;

/// A row taken out of the ledger, with the faults that now depend on it.
struct Host {
    place: usize,
    row: Row,
    own: Vec<u32>,
}

impl Bench<'_> {
    pub async fn shrink(&mut self, mut rows: Vec<Row>) -> Vec<Row> {
        let ranked = self.ranked();
        let mut testable = ranked.clone();
        testable.sort_unstable();
        let (mut work_left, mut idle_passes) = (self.plan.shrinking_work, 0);
        let mut random = Random::stream(self.settings.seed, u64::MAX);
        while !self.control.is_stopped() {
            let mut ledger = self.ledger(rows, &testable).await;
            ledger.drop_redundant();
            let before = ledger.filled_places().count();
            let is_last = work_left == 0 || idle_passes >= self.plan.patience || before <= 1;
            if !is_last {
                self.repack_all(&mut ledger, &ranked, &testable, &mut random, &mut work_left).await;
            }
            rows = ledger.into_rows();
            idle_passes = if rows.len() < before { 0 } else { idle_passes + 1 };
            if is_last {
                break;
            }
        }
        rows
    }

    async fn ledger(&mut self, rows: Vec<Row>, testable: &[u32]) -> Ledger {
        let probes = self.probes.list.len();
        let mut detected = vec![vec![0; probes.div_ceil(64)]; rows.len()];
        for (rows, detected) in rows.chunks(Wide::COUNT).zip(detected.chunks_mut(Wide::COUNT)) {
            let (block, lanes) = self.block_of(rows);
            let halves =
                |lanes: &Wide| std::array::from_fn::<_, 16, _>(|half| (lanes.0[half / 2] >> (half % 2 * 32)) as u32);
            let record = |id: usize, halves: &[u32]| {
                let lanes =
                    Wide::from_words(|word| u64::from(halves[2 * word]) | u64::from(halves[2 * word + 1]) << 32);
                set_bits(&lanes.0).for_each(|lane| detected[lane][id / 64] |= 1 << (id % 64));
            };
            self.detect_in_block((&block, lanes), testable, halves, record).await;
        }
        let mut ledger = Ledger::new(rows.len(), probes);
        rows.into_iter()
            .zip(detected)
            .enumerate()
            .for_each(|(place, (row, detected))| ledger.put(place, row, detected));
        ledger
    }

    async fn repack_all(
        &mut self,
        ledger: &mut Ledger,
        ranked: &[u32],
        testable: &[u32],
        random: &mut Random,
        work_left: &mut u64,
    ) {
        let control = self.control;
        let mut order: Vec<usize> = ledger.filled_places().collect();
        random.shuffle(&mut order);
        for places in order.chunks(round_width(order.len() / 2)) {
            let [done, total] =
                [self.plan.shrinking_work - *work_left, self.plan.shrinking_work].map(|work| (work >> 10) as usize);
            if *work_left == 0 || control.checkpoint(Progress::new("Shortening the test", done, total)).await.stops() {
                return;
            }
            let take = |&place: &usize| {
                let mut own = Vec::new();
                ledger.take(place, &mut own).map(|row| Host { place, row, own })
            };
            let hosts: Vec<Host> = places.iter().filter_map(take).collect();
            let candidates = candidates(ledger, ranked, random);
            let graded: Vec<u32> =
                testable.iter().copied().filter(|&id| ledger.counts[id as usize] <= MOST_ROWS_GRADED).collect();
            let seed = random.bits();
            let repack = |slice: usize| {
                let candidates = candidates.iter().copied().skip(slice).step_by(hosts.len());
                self.repack(&hosts[slice], candidates, &graded, ledger, &mut Random::stream(seed, slice as u64))
            };
            for (mut message, host) in control.share(hosts.len(), repack).await.into_iter().zip(&hosts) {
                *work_left = work_left.saturating_sub(message.pop().unwrap_or(0).into());
                let (row, ids) = Row::unpack(self.access.fixed.len(), &message);
                let mut detected = vec![0; self.probes.list.len().div_ceil(64)];
                ids.iter().for_each(|&id| detected[id as usize / 64] |= 1 << (id % 64));
                ledger.put(host.place, row, detected);
                assert!(host.own.iter().all(|&id| ledger.counts[id as usize] > 0), "a row keeps its faults");
            }
            ledger.drop_redundant();
        }
    }

    /// The host's new row and its detections, and last the work that it took.
    fn repack(
        &mut self,
        host: &Host,
        candidates: impl Iterator<Item = u32> + Clone,
        graded: &[u32],
        ledger: &Ledger,
        random: &mut Random,
    ) -> Vec<u32> {
        let before = self.search.work;
        let row = self.reshape(&host.row, &host.own, candidates.clone(), random);
        self.extend_cube(candidates);
        // Taking a fault is worth more, the closer that brings its row to having none.
        let worth = |id| ledger.sole_place(id).map_or(0, |place| 10 - ledger.essentials(place).ilog2().min(8) as u8);
        let mut message = self.fill_cube(Some(&row), graded, worth, random);
        let simulation = (self.graph.len() + graded.len()) as u64 * 3 * u64::from(self.plan.fills);
        message.push(u32::try_from(self.search.work - before + simulation).unwrap_or(u32::MAX));
        message
    }
}

/// The essential faults, row by row from those with fewest. Some noise in that order keeps passes from repeating.
fn candidates(ledger: &Ledger, ranked: &[u32], random: &mut Random) -> Vec<u32> {
    let mut places: Vec<usize> = ledger.filled_places().collect();
    places.sort_by_cached_key(|&place| ledger.essentials(place) as usize * (8 + random.below(8)));
    let essentials: Vec<_> = ranked.iter().filter_map(|&id| Some((ledger.sole_place(id)?, id))).collect();
    let essentials = Rows::grouped(ledger.entries.len(), essentials.iter().copied());
    places.iter().flat_map(|&place| essentials.row(place)).copied().collect()
}
