//! One sequence for a whole fault list.
//!
//! Evolved rows detect what is easy. Faults that are redundant even under full scan are set aside.
//! Each remaining fault is then searched for from the end of the sequence, or proved untestable, in
//! rounds that allow it more and more work. Last, the sequence is compacted and simulated afresh.

use super::compact::compact;
use super::cone::marked;
use super::explore::{Exploration, explore};
use super::proof::{Goal, Proof, Prover};
use super::search::Search;
use super::{Cone, Cubes, Limit, Sequence, UnitUnderTest, Work};
use crate::atpg::Effort;
use crate::atpg::scan::single::filled;
use crate::atpg::scan::{self, Settings};
use crate::control::{Control, Progress};
use crate::fault::{Fault, Target};
use crate::netlist::Vectors;
use crate::random::Random;
use crate::sat::miter::Access;
use std::ops::Range;

pub struct Test<'a> {
    pub sequence: Sequence<'a>,
    pub untestable: Vec<bool>,
    /// For each flip-flop, whether any sequence that was tried in earnest made it known.
    pub was_known: Vec<bool>,
}

/// The work that each stage may take.
struct Shares {
    evolving: u64,
    solving: u64,
    compacting: u64,
    /// How often the solver returns to a fault.
    rounds: u32,
}

impl Shares {
    fn of(effort: Effort) -> Self {
        let (unit, rounds) = match effort {
            Effort::Fast => (100_000_000, 2),
            Effort::Normal => (600_000_000, 3),
            Effort::High => (5_000_000_000, 4),
        };
        Self { evolving: 4 * unit, solving: 12 * unit, compacting: 4 * unit, rounds }
    }
}

/// `evolve` adds rows to a sequence until it finds no more or meets the limit. The solver looks at
/// most `depth` cycles ahead for one fault. The test is to follow the rows of `opening`.
pub async fn generate<'a>(
    uut: &'a UnitUnderTest<'a>,
    faults: &'a [Fault],
    opening: &Vectors,
    settings: Settings,
    depth: Option<usize>,
    mut evolve: impl AsyncFnMut(&mut Sequence<'a>, &mut Work, Limit),
    control: &Control,
) -> Test<'a> {
    let (shares, work) =
        (Shares::of(settings.effort), &mut Work::new(control, Progress::default()));
    let mut start = Sequence::new(uut, faults);
    if !opening.is_empty() {
        work.progress = Progress::new("Applying the given rows", 0, 0);
        work.simulate(&mut start.simulator, opening, 0..opening.len()).await;
        start.simulator.count_from_here();
    }
    let mut generator = Generator {
        uut,
        sequence: start.clone(),
        start,
        untestable: vec![false; faults.len()],
        prospects: vec![Prospects { test: true, proof: true }; faults.len()],
        prover: Prover::new(uut, settings.proofs),
        random: Random::stream(settings.seed, 2),
        depth: depth.unwrap_or(usize::MAX),
    };
    let limit = work.limit(shares.evolving / 3);
    evolve(&mut generator.sequence, work, limit).await;
    generator.set_aside_redundant(settings, control).await;
    generator.prover.find_invariants(work, work.limit(shares.solving / 3)).await;
    // With the untestable faults gone, evolution samples only faults that it can hope to detect.
    generator.solve(work, shares.solving / 2, 0..1).await;
    let limit = work.limit(shares.evolving - shares.evolving / 3);
    evolve(&mut generator.sequence, work, limit).await;
    generator.solve(work, shares.solving / 2, 1..1 + shares.rounds).await;

    let Generator { start, mut sequence, untestable, .. } = generator;
    let was_known = sequence.simulator.was_known().to_vec();
    work.progress = Progress::new("Shortening the sequence", 0, 0);
    let mut empty = start.clone();
    empty.simulator.retain(|fault| sequence.simulator.statuses()[fault].cycle().is_some());
    let stimuli = compact(&empty, &sequence, work, work.limit(shares.compacting)).await;
    let mut compacted = start;
    compacted.append(&stimuli, work).await;
    if compacted.simulator.detected() >= sequence.simulator.detected() {
        sequence = compacted;
    }
    Test { sequence, untestable, was_known }
}

/// What is still worth trying for a fault.
#[derive(Clone, Copy)]
struct Prospects {
    test: bool,
    proof: bool,
}

struct Generator<'a> {
    uut: &'a UnitUnderTest<'a>,
    /// Without rows.
    start: Sequence<'a>,
    sequence: Sequence<'a>,
    untestable: Vec<bool>,
    prospects: Vec<Prospects>,
    prover: Prover<'a>,
    random: Random,
    depth: usize,
}

impl Generator<'_> {
    /// A fault that changes neither an observed output nor a flip-flop that leads to one, in any
    /// state, leaves the two circuits alike for ever.
    async fn set_aside_redundant(&mut self, settings: Settings, control: &Control) {
        let (netlist, simulator) = (self.uut.netlist(), &mut self.sequence.simulator);
        if control.is_stopped() {
            return;
        }
        let seen = self.uut.circuit.observed.iter().map(|&output| netlist.outputs()[output]);
        let matters = marked(netlist, &netlist.reach(seen, |node| netlist.fanins(node)));
        let outputs = self.uut.access.observed[..netlist.outputs().len()].iter().copied();
        let observed = outputs.chain(netlist.flops().map(|flop| matters[flop.index()])).collect();
        let access = Access { observed, ..self.uut.access.clone() };
        let targets: Vec<Target> =
            simulator.live().map(|fault| simulator.faults()[fault].into()).collect();
        let tests = scan::generate(
            netlist,
            &targets,
            &access,
            Settings { effort: Effort::Fast, ..settings },
            control,
        )
        .await;
        simulator
            .live()
            .zip(tests.untestable)
            .for_each(|(fault, untestable)| self.untestable[fault] = untestable);
        simulator.retain(|fault| !self.untestable[fault]);
    }

    /// Round 0 only looks for proofs. Ends early when a third of `share` has gone by without a
    /// verdict.
    async fn solve(&mut self, work: &mut Work<'_>, share: u64, rounds: Range<u32>) {
        let (limit, mut patience) = (work.limit(share), work.limit(share / 3));
        for round in rounds {
            let allowance = (self.uut.netlist().len() as u64 * 2_000 + 2_000_000)
                * 6u64.pow(round.saturating_sub(1));
            let depth = if round == 0 { 0 } else { 3 << (2 * round) };
            let mut open: Vec<usize> = self.sequence.simulator.live().collect();
            self.random.shuffle(&mut open);
            for (done, &fault) in open.iter().enumerate() {
                let allowance = allowance.min(work.left(limit.min(patience)));
                if allowance == 0 {
                    return;
                }
                work.progress = Progress::new("Searching time frames", done, open.len());
                if !self.is_settled(fault) {
                    self.attack(fault, depth, allowance, work).await;
                    patience =
                        if self.is_settled(fault) { work.limit(share / 3) } else { patience };
                }
            }
        }
    }

    fn is_settled(&self, fault: usize) -> bool {
        self.untestable[fault] || self.sequence.simulator.statuses()[fault].cycle().is_some()
    }

    /// Each engine may do `allowance` work.
    async fn attack(&mut self, fault: usize, depth: usize, allowance: u64, work: &mut Work<'_>) {
        if !self.prospects[fault].test && !self.prospects[fault].proof {
            return;
        }
        let cone = &Cone::new(self.uut, self.sequence.simulator.faults()[fault]);
        work.spend(Cone::cost(self.uut.netlist())).await;
        if self.prospects[fault].test && depth > 0 {
            let (good, faulty) =
                (self.sequence.simulator.good_state(), self.sequence.simulator.faulty_state(fault));
            let found =
                match explore(self.uut, cone, [good, &faulty], work, work.limit(allowance)).await {
                    Exploration::Test(cubes) => Some(cubes),
                    Exploration::Exhausted => None,
                    Exploration::Abandoned => {
                        let mut search = Search::new(self.uut, cone, [good, &faulty]);
                        let found =
                            search.deepen(depth.min(self.depth), work, work.limit(allowance)).await;
                        self.prospects[fault].test = search.excluded < self.depth;
                        if found.is_none() {
                            return self.prove(fault, cone, allowance, work).await;
                        }
                        found
                    }
                };
            self.prospects[fault].test = false;
            if let Some(cubes) = found.filter(|cubes| cubes.len() <= self.depth) {
                let rows = self.filled(&cubes);
                return self.sequence.append(&rows, work).await;
            }
        }
        self.prove(fault, cone, allowance, work).await;
    }

    async fn prove(&mut self, fault: usize, cone: &Cone, allowance: u64, work: &mut Work<'_>) {
        if !self.prospects[fault].proof {
            return;
        }
        let mut proof = self.prover.by_exhaustion(cone, work, work.limit(allowance)).await;
        if matches!(proof, Proof::Open) {
            proof =
                self.prover.by_induction(cone, Goal::Detection, work, work.limit(allowance)).await;
        }
        self.prospects[fault].proof = matches!(proof, Proof::Open);
        match proof {
            Proof::Never => {
                self.untestable[fault] = true;
                self.sequence.simulator.retain(|other| other != fault);
            }
            Proof::Refuted(cubes) if cubes.len() <= self.depth => {
                self.try_at_either_end(fault, &cubes, work).await
            }
            Proof::Refuted(_) | Proof::Open => {}
        }
    }

    /// Rows that are a test from some state may be one at the end of the sequence. In a circuit
    /// that cannot return to its declared initial state, they may be one only at the front.
    async fn try_at_either_end(&mut self, fault: usize, cubes: &Cubes, work: &mut Work<'_>) {
        let (rows, faults) = (self.filled(cubes), self.sequence.simulator.faults());
        let detects = async |sequence: &Sequence<'_>, work: &mut Work<'_>| {
            let mut simulator = sequence.simulator.clone();
            simulator.retain(|other| other == fault);
            work.spend(faults.len() as u64 * 20).await;
            work.simulate(&mut simulator, &rows, 0..rows.len()).await;
            simulator.statuses()[fault].cycle().is_some()
        };
        if detects(&self.sequence, work).await {
            return self.sequence.append(&rows, work).await;
        }
        let mut other = self.start.clone();
        if detects(&other, work).await {
            other.simulator.retain(|fault| !self.untestable[fault]);
            other.append(&rows, work).await;
            other.append(&self.sequence.stimuli, work).await;
            if other.simulator.detected() > self.sequence.simulator.detected() {
                self.sequence = other;
            }
        }
    }

    fn filled(&mut self, cubes: &Cubes) -> Vectors {
        Vectors::from_rows(
            self.uut.circuit.inputs(),
            cubes.iter().map(|cube| filled(cube, &mut self.random)),
        )
    }
}
