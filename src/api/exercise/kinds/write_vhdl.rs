//! Write or repair this VHDL. It is compared with the lecturer's design, which travels as gates
//! without names.

use super::{Kind, Notes};
use crate::api::exercise::reference::{Reference, Sealed};
use crate::api::exercise::sheet::{Mark, Sheet, Trace, counted};
use crate::api::exercise::{Subject, Work, damaged};
use crate::api::problem::Failure;
use crate::api::{Design, Source, SourceFile, equivalence};
use crate::control::Control;
use crate::equivalence::{Counterexample, DifferenceKind, Options, Outcome, compare};
use crate::netlist::{Logic, Port, Vectors};
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Choices {
    /// The files that students start from.
    start: Vec<SourceFile>,
}

#[derive(Serialize, Deserialize)]
pub struct Goal {
    top: String,
    reference: Sealed,
}

pub struct WriteVhdl {
    /// How a student's files are read.
    source: Source,
    reference: Reference,
    /// Many hand-ins are the same text, above all those that are not begun.
    known: FxHashMap<Vec<String>, Mark>,
}

fn values(rows: &Vectors, port: &Port) -> Vec<String> {
    rows.rows().map(|row| Logic::text(row[port.bits.clone()].iter().copied())).collect()
}

impl WriteVhdl {
    fn wrong(&self, found: &Counterexample) -> Mark {
        let (netlist, [wanted, given]) = (self.reference.netlist(), &found.outputs);
        let trace = |port: &Port, rows, wanted: Option<&Vectors>| Trace {
            name: port.name.clone(),
            signed: port.signed,
            values: values(rows, port),
            wanted: wanted.map(|wanted| values(wanted, port)),
        };
        let has_bits = |port: &&Port| !port.bits.is_empty();
        let inputs = netlist.input_ports().iter().filter(has_bits);
        let outputs = netlist.output_ports().iter().filter(has_bits);
        let port = outputs.clone().find(|port| port.bits.contains(&found.bit));
        let port = port.expect("every output is in a port");
        let [should, is] = [wanted, given].map(|rows| values(rows, port).pop().unwrap_or_default());
        let (name, rows) = (&port.name, found.stimuli.len());
        let place =
            if rows == 1 { "for these inputs".to_owned() } else { format!("in row {rows}") };
        let mut mark = match found.kind {
            DifferenceKind::Opposite => {
                Mark::wrong(format!("{name} is {is} {place}, and should be {should}."))
            }
            DifferenceKind::Undefined => {
                Mark::wrong(format!("{name} is {is} {place}, and should be {should}.")).advise(
                    "X is a value that is not known. Drive the output in every case, and reset \
                     what it depends on.",
                )
            }
            DifferenceKind::Driven => {
                Mark::wrong(format!("{name} is {is} {place}, and should not be driven."))
            }
            DifferenceKind::PowerUp => Mark::wrong(format!(
                "{name} should be {should} {place}, but depends on the state at power-up."
            )),
        };
        if rows > 1 && found.is_shortest {
            mark = mark.advise(
                "No shorter run shows this. A row's outputs are read before its clock edge.",
            );
        }
        let inputs = inputs.map(|port| trace(port, &found.stimuli, None));
        let outputs = outputs.map(|port| trace(port, given, Some(wanted)));
        Mark { counterexample: inputs.chain(outputs).collect(), ..mark }
    }

    async fn mark_files(&self, files: &[SourceFile], control: &Control) -> Result<Mark, Failure> {
        let design = Design::load(Source { files: files.to_vec(), ..self.source.clone() })?;
        if design.vhdl().is_none() {
            return Ok(Mark::wrong("The answer is a netlist, and must be VHDL."));
        }
        let (wanted, given) = (self.reference.subject(), equivalence::subject(&design));
        let comparison = compare(&wanted, &given, &Options::default(), control).await;
        let comparison = comparison.map_err(|refusal| {
            design.error(refusal.help("keep the ports as they were given").into())
        })?;
        Ok(match &comparison.outcome {
            Outcome::Equal if comparison.reset_rows > 0 => {
                Mark::right("It is proved right for all inputs after a reset.")
            }
            Outcome::Equal => Mark::right("It is proved right for all inputs."),
            Outcome::Different(found) => self.wrong(found),
            Outcome::Undecided { depth, reason } => Mark::undecided(format!(
                "No error shows in {}, but there is no proof: {}.",
                counted(*depth, "row"),
                reason.trim_end_matches('.')
            )),
        })
    }
}

impl Kind for WriteVhdl {
    type Choices = Choices;
    type Goal = Goal;
    const ANSWER_IS_SOURCE: bool = true;

    async fn set(
        Choices { start }: Choices,
        subject: &Subject,
        notes: &mut Notes,
        control: &Control,
    ) -> Result<Goal, Failure> {
        let design = subject.design()?;
        design.vhdl_for("this kind of exercise")?;
        let goal = || Goal {
            top: design.netlist().name.clone(),
            reference: Sealed::of(&equivalence::reference(&design)),
        };
        let this = Self::prepare(goal(), subject, control).await?;
        let own = this.mark_files(&subject.source.files, control).await?;
        if !own.is_right() {
            let message = format!("your own design would not be marked right. {}", own.summary);
            let help = "give it a reset or first values, or make it smaller";
            return Err(Diagnostic::error("undecided", message).help(help).into());
        }
        let first = this.mark_files(&start, control).await.unwrap_or_else(Mark::refused);
        if first.is_right() {
            let refusal = Diagnostic::error("solved", "what students get is right already");
            return Err(refusal.help("take something out of it, or put an error in").into());
        }
        notes.remarks.push(format!(
            "The reference travels as {} without names. A student's first check says: {}",
            counted(design.netlist().logic().len(), "gate"),
            first.summary
        ));
        Ok(goal())
    }

    async fn prepare(goal: Goal, subject: &Subject, _: &Control) -> Result<Self, Failure> {
        Ok(Self {
            source: Source { files: Vec::new(), top: Some(goal.top), ..subject.source.clone() },
            reference: goal.reference.open().ok_or_else(|| damaged("its reference is cut"))?,
            known: FxHashMap::default(),
        })
    }

    fn sheet(&mut self, _: &str) -> Result<Sheet, Failure> {
        let top = self.source.top.as_deref().unwrap_or_default();
        let goal = format!("Make {top} behave as the task says, and keep its ports.");
        Ok(Sheet { goal, ..Sheet::default() })
    }

    async fn mark(&mut self, work: &Work<'_>, control: &Control) -> Result<Mark, Failure> {
        let key: Vec<String> =
            work.files().iter().flat_map(|file| [file.name.clone(), file.text.clone()]).collect();
        if let Some(mark) = self.known.get(&key) {
            return Ok(mark.clone());
        }
        let mark = self.mark_files(work.files(), control).await?;
        self.known.insert(key, mark.clone());
        Ok(mark)
    }
}
