//! Which questions are put to the checker, and what its answers amount to.
//!
//! If every flip-flop has a first value, there is one question. Otherwise the designs are reset, and
//! what is still unknown is dealt with in one of two ways: counterparts power up alike, or the second
//! must agree wherever the first is known. Opposite values are the clearest difference, so they are
//! looked for before any other is reported.

use super::checker::{Finding, Wanted, check};
use super::confirm::confirm;
use super::miter::{Miter, is_known};
use super::ports::{self, Wiring};
use super::start::{self, Firsts, Reset};
use super::{CompareFrom, Comparison, Counterexample, DifferenceKind, Options, Outcome, Subject};
use crate::atpg::Effort;
use crate::atpg::sequential::Work;
use crate::control::{Control, Progress};
use crate::formats::matching::listed;
use crate::formats::names::output_bit_names;
use crate::netlist::{Init, Logic, Netlist, Vectors};
use crate::sat::aig::{Aig, Edge, Rails};
use crate::sim::plain::Machine;
use crate::source::Diagnostic;

const OUT_OF_WORK: &str = "The work ran out before a proof or a difference was found.";
const STOPPED: &str = "The comparison was stopped.";
const BY_POWER_UP: &str = "What the designs do depends on how their flip-flops power up. Give \
                           them a reset or first values, or let them start at 0.";
const ALIKE: &str = "Flip-flops that have no first value and are not reset are taken to power up \
                     alike in both designs.";
const BORROWED: &str = "The second design gives no first values, so its flip-flops are taken to \
                        start as their counterparts in the first do.";
const ONCE_KNOWN: &str = "An output is not compared while it depends on how the first design \
                          powered up.";
const DONT_CARE: &str = "Where the first design leaves an output undefined, the second may give \
                         any value.";
const LEGAL_ONLY: &str = "Only rows that do not stop a simulator on the first design are compared. \
                          In other rows the gates may differ.";
const EDGES: &str = "One design uses a falling clock edge and the other does not. Rows hold the \
                     inputs through both edges, and so cannot show what that changes.";
const ROWS_ONLY: &str = "The outputs are compared once in each clock cycle, so it does not show on \
                         which edge they change.";

pub async fn decide(
    subjects: [&Subject<'_>; 2],
    options: &Options,
    control: &Control,
) -> Result<Comparison, Diagnostic> {
    let wiring = ports::wire(subjects, options)?;
    let initial = subjects.map(|subject| start::initial_state(subject, options.power_up));
    let has_state = initial.iter().any(|state| !state.is_empty());
    let demands_reset = has_state
        && (options.start == CompareFrom::Reset
            || options.start == CompareFrom::Auto && !options.reset.is_empty());
    let needs_reset =
        options.start == CompareFrom::Auto && initial.iter().any(|it| it.contains(&Logic::X));
    let reset = start::find_reset(subjects, &wiring, options)?;
    if demands_reset && reset.is_none() {
        return Err(Diagnostic::error("no-reset", "no input of these designs looks like a reset")
            .help("name the reset and its active level, or compare from the first row"));
    }
    let mut judge = Judge {
        subjects,
        wiring,
        initial,
        reset: reset.filter(|_| demands_reset || needs_reset).unwrap_or_default(),
        demands_reset,
        monitor: None,
        rounds: match options.effort {
            Effort::Fast => 2,
            Effort::Normal => 3,
            Effort::High => 4,
        },
        work: Work::new(control, Progress::new("Comparing", 0, 1)),
    };
    let mut comparison = judge.weigh().await;
    // The monitor makes a proof harder and says less, so it comes in only where it may matter.
    if let Some(monitor) = &subjects[0].monitor
        && match &comparison.outcome {
            Outcome::Equal => false,
            Outcome::Different(found) => !is_legal(monitor, &found.stimuli),
            Outcome::Undecided { .. } => true,
        }
    {
        judge.monitor = Some(monitor);
        comparison = judge.weigh().await;
        if !matches!(comparison.outcome, Outcome::Different(_)) {
            comparison.notes.push(LEGAL_ONLY.into());
        }
    }
    judge.qualify(&mut comparison);
    Ok(comparison)
}

fn is_legal(monitor: &Netlist, stimuli: &Vectors) -> bool {
    let mut machine = Machine::new(monitor, monitor.initial_state(Init::Declared), None);
    stimuli.rows().all(|row| machine.step(&row).outputs.last() != Some(&Logic::Zero))
}

struct Judge<'a> {
    subjects: [&'a Subject<'a>; 2],
    wiring: Wiring,
    initial: [Vec<Logic>; 2],
    reset: Reset,
    /// Whether the user has said that what comes before the reset does not count.
    demands_reset: bool,
    monitor: Option<&'a Netlist>,
    rounds: u32,
    work: Work<'a>,
}

/// The answer to one question.
enum Answer {
    Holds,
    Fails(Box<Counterexample>),
    /// It holds in this many rows, and fails after some power-up, which no simulation can show.
    FailsUnseen(usize),
    /// It holds in this many rows.
    Open(usize),
}

impl Answer {
    /// The rows in which it is sure to hold.
    fn depth(&self) -> usize {
        match self {
            Self::Holds => usize::MAX,
            Self::Fails(found) if found.is_shortest => found.stimuli.len() - 1,
            Self::Fails(_) => 0,
            Self::FailsUnseen(rows) | Self::Open(rows) => *rows,
        }
    }
}

fn opposite(aig: &mut Aig, [a, b]: [Rails; 2]) -> Edge {
    if a.is_binary() && b.is_binary() {
        return aig.xor(a.one, b.one);
    }
    let (low, high) = (aig.and(a.zero, b.one), aig.and(a.one, b.zero));
    aig.or(low, high)
}

/// Whether `a` is known and `b` is not.
fn only_known(aig: &mut Aig, [a, b]: [Rails; 2]) -> Edge {
    let (a, b) = (is_known(aig, a), is_known(aig, b));
    aig.and(a, !b)
}

impl Judge<'_> {
    fn miter(&self, firsts: &Firsts, reset: &Reset) -> Miter {
        Miter::new(self.subjects, &self.wiring, firsts, reset, self.monitor)
    }

    /// Whether the first design may let go of the compared output `index`.
    fn may_float(&self, index: usize) -> bool {
        self.subjects[0].may_float.get(self.wiring.outputs[index][0]) == Some(&true)
    }

    async fn weigh(&mut self) -> Comparison {
        let has_unknown_start = self.initial.iter().any(|state| state.contains(&Logic::X));
        let has_unknowns = self.subjects.iter().any(|subject| subject.netlist.has_unknowns());
        // An unasked-for reset must not hide a plain difference before it.
        let adds_reset = self.reset.rows > 0 && !self.demands_reset;
        if adds_reset
            && let Answer::Fails(found) = self.never_opposite(Wanted::Easy, self.rounds - 1).await
            && found.is_shortest
        {
            return self.different(*found);
        }
        let answer = match self.prove().await {
            Ok(comparison) => return comparison,
            Err(answer) => answer,
        };
        let is_plain = matches!(&answer, Answer::Fails(it) if it.kind == DifferenceKind::Opposite);
        let plain = if adds_reset || !is_plain && (has_unknown_start || has_unknowns) {
            Some(self.never_opposite(Wanted::Shortest, self.rounds).await)
        } else {
            None
        };
        let is_excused = |it: &Counterexample| {
            it.kind == DifferenceKind::PowerUp && self.subjects[1].may_have_lost_first_values
        };
        match (answer, plain) {
            (Answer::Fails(ours), Some(Answer::Fails(plain)))
                if is_plain && ours.stimuli.len() < plain.stimuli.len() =>
            {
                self.different(Counterexample { is_shortest: false, ..*ours })
            }
            (_, Some(Answer::Fails(found))) => self.different(*found),
            (Answer::Fails(found), _) if !is_excused(&found) => self.different(Counterexample {
                is_shortest: found.is_shortest && !adds_reset,
                ..*found
            }),
            (answer, plain) => {
                let reason =
                    if matches!(answer, Answer::Open(_)) { OUT_OF_WORK } else { BY_POWER_UP };
                let depth = match plain {
                    Some(Answer::Open(rows)) => rows.max(answer.depth()),
                    _ => answer.depth(),
                };
                self.undecided(depth, reason.into())
            }
        }
    }

    /// The end of the matter, or the answer that stands in the way of a proof.
    async fn prove(&mut self) -> Result<Comparison, Answer> {
        let mut miter = self.miter(&start::independent(&self.initial), &self.reset);
        let first_is_unknown = self.initial[0].contains(&Logic::X) && !miter.starts_settled;
        let mut doubt = None;
        if first_is_unknown {
            let mut alike =
                self.miter(&start::alike(self.subjects, &self.initial, false), &self.reset);
            match self.always_matched(&mut alike, true).await {
                Answer::Holds => return Ok(self.equal(&mut alike, Some(ALIKE)).await),
                answer => doubt = Some(answer),
            }
        }
        let answer = match doubt {
            Some(Answer::Fails(found)) if found.kind != DifferenceKind::PowerUp => {
                Answer::Fails(found)
            }
            None => match self.always_matched(&mut miter, true).await {
                Answer::Holds => return Ok(self.equal(&mut miter, None).await),
                answer => answer,
            },
            // An X of the first design could be its power-up or a floating pin.
            Some(doubt) => match self.always_matched(&mut miter, false).await {
                Answer::Holds => {
                    let floats = (0..miter.outputs.len()).any(|index| self.may_float(index));
                    if !floats && self.reaches(&miter, miter.settled).await == Some(true) {
                        return Ok(self.equal(&mut miter, Some(ONCE_KNOWN)).await);
                    }
                    doubt
                }
                answer => answer,
            },
        };
        let may_borrow = self.subjects[1].may_have_lost_first_values
            && self.initial[1].contains(&Logic::X)
            && self.initial[0].iter().any(|&value| value != Logic::X);
        if may_borrow && !matches!(&answer, Answer::Fails(it) if it.kind != DifferenceKind::PowerUp)
        {
            let mut alike =
                self.miter(&start::alike(self.subjects, &self.initial, true), &self.reset);
            if let Answer::Holds = self.always_matched(&mut alike, true).await {
                return Ok(self.equal(&mut alike, Some(BORROWED)).await);
            }
        }
        Err(answer)
    }

    /// Whether the second design gives every value that the first gives and, with `floats`, lets go
    /// of an output when the first does.
    async fn always_matched(&mut self, miter: &mut Miter, floats: bool) -> Answer {
        let goal = miter.any_output(|aig, index, [a, b]| {
            let (opposite, undefined) = (opposite(aig, [a, b]), only_known(aig, [a, b]));
            let unmatched = aig.or(opposite, undefined);
            let floats = floats && self.may_float(index);
            let driven = if floats { only_known(aig, [b, a]) } else { Edge::FALSE };
            aig.or(unmatched, driven)
        });
        let finding =
            check(&miter.system, goal, Wanted::Shortest, self.rounds, &mut self.work).await;
        self.answer(miter, finding, self.reset.rows)
    }

    /// Whether three-valued simulation never gives the designs opposite values.
    async fn never_opposite(&mut self, wanted: Wanted, rounds: u32) -> Answer {
        let reset = if self.demands_reset { self.reset.clone() } else { Reset::default() };
        let mut miter = self.miter(&start::as_simulated(&self.initial), &reset);
        let goal = miter.any_output(|aig, _, pair| opposite(aig, pair));
        let finding = check(&miter.system, goal, wanted, rounds, &mut self.work).await;
        self.answer(&miter, finding, reset.rows)
    }

    fn answer(&self, miter: &Miter, finding: Finding, reset_rows: usize) -> Answer {
        match finding {
            Finding::Never => Answer::Holds,
            Finding::Open { clear } => Answer::Open(reset_rows + clear),
            Finding::Reached { trace, is_shortest } => {
                let clear = if is_shortest { trace.len() - 1 } else { 0 };
                confirm(
                    self.subjects,
                    &self.wiring,
                    &self.initial,
                    miter.replay(&trace),
                    is_shortest,
                )
                .map_or(Answer::FailsUnseen(reset_rows + clear), |it| Answer::Fails(Box::new(it)))
            }
        }
    }

    async fn reaches(&mut self, miter: &Miter, goal: Edge) -> Option<bool> {
        match check(&miter.system, goal, Wanted::Any, 2, &mut self.work).await {
            Finding::Never => Some(false),
            Finding::Reached { .. } => Some(true),
            Finding::Open { .. } => None,
        }
    }

    /// The outcome of a proof on `miter`, unless that proof compared nothing.
    async fn equal(&mut self, miter: &mut Miter, assumption: Option<&str>) -> Comparison {
        if self.monitor.is_some() && self.reaches(miter, miter.legal).await != Some(true) {
            return self.undecided(0, "No row was found that a simulator would run.".into());
        }
        let mut notes: Vec<String> = assumption.into_iter().map(String::from).collect();
        let unasked = miter.any_output(|aig, _, [a, b]| only_known(aig, [b, a]));
        if self.subjects[0].netlist.has_unknowns()
            && self.reaches(miter, unasked).await != Some(false)
        {
            for (index, pair) in miter.outputs.clone().into_iter().enumerate() {
                let [ours, theirs] = pair.map(|rails| is_known(&mut miter.system.aig, rails));
                if ours != Edge::TRUE
                    && self.reaches(miter, ours).await == Some(false)
                    && self.reaches(miter, theirs).await != Some(false)
                {
                    let name =
                        &output_bit_names(self.subjects[0].netlist)[self.wiring.outputs[index][0]];
                    let reason = format!(
                        "The first design never gives `{name}` a value, so there is nothing to compare the second's with."
                    );
                    return self.undecided(0, reason);
                }
            }
            notes.push(DONT_CARE.into());
        }
        if self.work.control.is_stopped() {
            return self.undecided(0, STOPPED.into());
        }
        Comparison { outcome: Outcome::Equal, notes, reset_rows: self.reset.rows }
    }

    fn different(&self, found: Counterexample) -> Comparison {
        let reset_rows = if self.demands_reset { self.reset.rows } else { 0 };
        Comparison { outcome: Outcome::Different(found), notes: Vec::new(), reset_rows }
    }

    fn undecided(&self, depth: usize, reason: String) -> Comparison {
        let reason = if self.work.control.is_stopped() { STOPPED.into() } else { reason };
        let outcome = Outcome::Undecided { depth, reason };
        Comparison { outcome, notes: Vec::new(), reset_rows: self.reset.rows }
    }

    /// Adds what the user should know of the ports, the reset and the clock.
    fn qualify(&self, comparison: &mut Comparison) {
        let (netlist, notes) = (self.subjects[0].netlist, &mut comparison.notes);
        if comparison.reset_rows > 0 {
            let level = |&(input, level): &(usize, bool)| {
                let name = netlist.inputs().nth(input).map_or("", |node| netlist.node_name(node));
                format!("`{name}` is {}", u8::from(level))
            };
            let levels: Vec<String> = self.reset.inputs.iter().map(level).collect();
            let rows = match comparison.reset_rows {
                1 => "one row".to_owned(),
                rows => format!("{rows} rows"),
            };
            let note = format!(
                "The outputs are compared after a reset: {rows} in which {}.",
                levels.join(" and ")
            );
            notes.insert(0, note);
        }
        if !self.wiring.ignored.is_empty() {
            let names = listed(&self.wiring.ignored);
            notes.push(format!("Only one design has {names}, and no output depends on that."));
        }
        match (&comparison.outcome, self.subjects.map(|subject| subject.uses_falling_edge)) {
            (Outcome::Equal, [Some(ours), Some(theirs)]) if ours != theirs => {
                comparison.outcome = Outcome::Undecided { depth: 0, reason: EDGES.into() };
            }
            (Outcome::Equal, edges) if edges.contains(&Some(true)) => notes.push(ROWS_ONLY.into()),
            _ => {}
        }
    }
}
