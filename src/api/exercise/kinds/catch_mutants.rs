//! Write a testbench, or stimulus, that catches these mutants. A testbench arrives as the rows of
//! the waveform that it wrote.

use super::{Kind, Notes};
use crate::api::exercise::sheet::{Mark, Quarry, Sheet, counted, some_of};
use crate::api::exercise::table::{Bench, check_limit, excess};
use crate::api::exercise::{Subject, Work, damaged};
use crate::api::problem::Failure;
use crate::api::report::Findings;
use crate::api::stuck_lines::FaultUniverse;
use crate::api::{Explain, Generate, Location, Verdict, models, rows};
use crate::control::{Control, Progress};
use crate::netlist::Vectors;
use crate::sim::plain;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

const MOST_MUTANTS: usize = 100;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Choices {
    /// Without any, `count` are drawn.
    mutants: Vec<String>,
    count: usize,
    rows: usize,
    expects: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Goal {
    mutants: Vec<String>,
    rows: usize,
    /// Whether a mutant is caught only by an output that the student's table expects.
    expects: bool,
}

pub struct CatchMutants {
    bench: Bench,
    goal: Goal,
    /// The design with each mutant.
    mutants: Vec<FaultUniverse>,
}

/// Faults that the generator's first `rows` detect: one from each line before a second from any,
/// and those first that it detected last.
fn draw(found: &Findings, count: usize, rows: usize) -> Vec<String> {
    let is_in_time = |&at: &usize| found.first_rows[at].is_some_and(|row| (row as usize) < rows);
    let mut faults: Vec<usize> = (0..found.first_rows.len()).filter(is_in_time).collect();
    faults.sort_by_key(|&at| std::cmp::Reverse(found.first_rows[at]));
    let mut taken = FxHashMap::<_, usize>::default();
    let turn = |&at: &usize| {
        let turn = taken.entry((found.list.files[at], found.list.lines[at])).or_default();
        *turn += 1;
        (*turn, at)
    };
    let mut turns: Vec<(usize, usize)> = faults.iter().map(turn).collect();
    turns.sort_by_key(|&(turn, _)| turn);
    turns.truncate(count);
    turns.sort_by_key(|&(_, at)| at);
    turns.into_iter().map(|(_, at)| found.list.names[at].clone()).collect()
}

impl CatchMutants {
    fn is_caught(
        &self,
        mutant: &FaultUniverse,
        stimuli: &Vectors,
        expected: &Vectors,
    ) -> Result<bool, Failure> {
        let responses = self.bench.faulty_responses(mutant, 0, stimuli)?;
        Ok(responses.zip(expected.rows()).any(|(seen, expected)| plain::differ(&expected, &seen)))
    }
}

impl Kind for CatchMutants {
    type Choices = Choices;
    type Goal = Goal;

    async fn set(
        Choices { mutants: named, count, rows, expects }: Choices,
        subject: &Subject,
        notes: &mut Notes,
        control: &Control,
    ) -> Result<Goal, Failure> {
        check_limit(rows)?;
        let bench = Bench::new(subject)?;
        bench.needs_stuck_lines()?;
        let Bench { design, setup } = &bench;
        let refusal = |message: String, help| Diagnostic::error("unreachable", message).help(help);
        let (mut mutants, mut enough) = (Vec::new(), 0);
        if named.is_empty() {
            let request = Generate { setup: setup.clone(), ..Generate::default() };
            mutants = draw(&models::generate(design, &request, control).await?, count, rows);
        }
        for fault in named {
            let request = Explain { setup: setup.clone(), fault, ..Explain::default() };
            let found = models::explain(design, &request, control).await?;
            if found.verdict != Verdict::Detected {
                let message = format!("no rows were found that catch `{}`", found.fault);
                return Err(refusal(message, "leave this mutant out").into());
            }
            if !mutants.contains(&found.fault) {
                mutants.push(found.fault);
                enough += found.patterns;
            }
        }
        if mutants.is_empty() {
            let message = format!("the generator catches no mutant in {}", counted(rows, "row"));
            return Err(refusal(message, "allow more rows, or give the design a reset").into());
        }
        if mutants.len() > MOST_MUTANTS {
            let message = format!("an exercise may have at most {MOST_MUTANTS} mutants");
            return Err(refusal(message, "leave some out").into());
        }
        if enough > rows {
            let doubt = format!("one after another, the mutants' tests take {enough} rows");
            let help = "solve the exercise yourself in the preview, or allow more rows";
            notes.warnings.push(Diagnostic::warning("unreachable", doubt).help(help));
        }
        notes
            .remarks
            .push(format!("{}, and each can be caught.", counted(mutants.len(), "mutant")));
        Ok(Goal { mutants, rows, expects })
    }

    async fn prepare(goal: Goal, subject: &Subject, control: &Control) -> Result<Self, Failure> {
        check_limit(goal.rows)?;
        if !(1..=MOST_MUTANTS).contains(&goal.mutants.len()) {
            return Err(damaged("it has no mutants, or too many"));
        }
        let (bench, mut mutants) = (Bench::new(subject)?, Vec::new());
        for name in &goal.mutants {
            mutants.push(models::universe(&bench.design, &bench.setup, Some(name))?);
            let progress = Progress::new("Building mutants", mutants.len(), goal.mutants.len());
            if control.checkpoint(progress).await.stops() {
                break;
            }
        }
        Ok(Self { bench, goal, mutants })
    }

    fn sheet(&mut self, _: &str) -> Result<Sheet, Failure> {
        let Goal { rows, expects, .. } = self.goal;
        // A mutant's switch may come from the statement around it, so the list says where it is.
        let quarry = |FaultUniverse { list, design, .. }: &FaultUniverse| {
            let line = list.lines[0];
            let file = design.files().list.get(list.files[0] as usize).filter(|_| line > 0);
            let location = file.map(|file| {
                let file = file.name.clone();
                Location { file, line, column: 1, end_line: line, end_column: 1 }
            });
            Quarry { name: list.names[0].clone(), location }
        };
        let how = match expects {
            true => "A mutant is caught when an output differs from what your rows expect.",
            false => "A mutant is caught when an output differs from the design's.",
        };
        let (count, most) = (counted(self.mutants.len(), "mutant"), counted(rows, "row"));
        let mut table = self.bench.form(rows, expects);
        // A waveform holds what the design answered, not what the testbench expected.
        table.takes_waveform = !expects;
        Ok(Sheet {
            goal: format!("Catch {count} in at most {most}. {how}"),
            table: Some(table),
            quarry: self.mutants.iter().map(quarry).collect(),
            ..Sheet::default()
        })
    }

    async fn mark(&mut self, work: &Work<'_>, control: &Control) -> Result<Mark, Failure> {
        let Bench { design, setup } = &self.bench;
        let (table, count) = match self.bench.answer(work.rows(), self.goal.rows) {
            Ok(answer) => answer,
            Err(mark) => return Ok(*mark),
        };
        let (stimuli, good) = (&table.stimuli, rows::responses(design, setup, &table.stimuli));
        let expected = match (&table.expected, self.goal.expects) {
            (_, false) => &good,
            (Some(expected), true) => expected,
            (None, true) => return Ok(Mark::wrong("The rows do not say which outputs to expect.")),
        };
        if let Some(wrong) = rows::mismatches(design, setup.scan, expected, &good).first() {
            let (row, output) = (wrong.row, &wrong.output);
            let summary = format!("The good design fails this test, at {output} in row {row}.");
            return Ok(Mark::wrong(summary).advise(
                "Outputs are read before the row's clock edge. Write X for one that is not known \
                 yet, or that you do not check.",
            ));
        }
        let (mut caught, mut alive, mut unchecked) = (Vec::new(), Vec::new(), Vec::new());
        for mutant in &self.mutants {
            let (is_caught, name) =
                (self.is_caught(mutant, stimuli, expected)?, &mutant.list.names[0]);
            caught.push(is_caught);
            if !is_caught {
                let shows = self.goal.expects && self.is_caught(mutant, stimuli, &good)?;
                if shows { &mut unchecked } else { &mut alive }.push(name.clone());
            }
            let progress = Progress::new("Simulating mutants", caught.len(), self.mutants.len());
            if control.checkpoint(progress).await.stops() {
                break;
            }
        }
        let (total, killed) = (self.mutants.len(), caught.iter().filter(|&&it| it).count());
        let summary = format!(
            "{}Caught: {killed} of {}.",
            excess(count, stimuli.len()),
            counted(total, "mutant")
        );
        let mut mark = Mark { caught, ..Mark::share(killed, total, summary) };
        if !unchecked.is_empty() {
            let names = some_of(unchecked);
            mark = mark.advise(format!("These change an output that you do not check: {names}."));
        }
        if !alive.is_empty() {
            mark = mark.advise(format!(
                "No output changes with {}. Reach a mutant's statement with values for which the \
                 change matters, and go on until that shows at a port.",
                counted(alive.len(), "mutant")
            ));
        }
        Ok(mark)
    }
}
