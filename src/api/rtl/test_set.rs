//! Generating and grading tests for many RTL faults.
//!
//! The gate-level generators do the work. What they cannot know is that X may stand for a fault's own doing, such as a
//! latch or a floating bus. A fault that can turn a value into X is never untestable: it gets a sequence if the design
//! has no flip-flops to scan, and otherwise stays undecided.

use super::{Lab, Strategy, as_sequence, memory_under};
use crate::api::faults::Subject;
use crate::api::obstacles::Obstacle;
use crate::api::problem::Failure;
use crate::api::report::Findings;
use crate::api::test_set::{generate_for, grade_for};
use crate::api::{Design, Generate, Setup};
use crate::atpg::rtl::single::Question;
use crate::atpg::scan::single::{self, Outcome};
use crate::control::{Control, Progress};
use crate::fault::rtl::{Memory, RtlFault, Watch};
use crate::netlist::Vectors;

pub(in crate::api) async fn generate(
    design: &Design,
    request: &Generate,
    control: &Control,
) -> Result<Findings, Failure> {
    let lab = Lab::new(design)?;
    lab.generate(lab.faults(request.setup.model), request, control).await
}

pub(in crate::api) async fn grade(
    design: &Design,
    setup: &Setup,
    stimuli: Vectors,
    control: &Control,
) -> Result<Findings, Failure> {
    let lab = Lab::new(design)?;
    lab.grade(lab.faults(setup.model), setup, stimuli, control).await
}

impl Lab<'_> {
    pub(super) async fn grade(
        &self,
        faults: &[RtlFault],
        setup: &Setup,
        stimuli: Vectors,
        control: &Control,
    ) -> Result<Findings, Failure> {
        let setup = &as_sequence(self.design, setup);
        let switched = self.switched(faults, memory_under(setup), Watch::Nothing)?;
        grade_for(&self.subject(faults, &switched), setup, stimuli, control).await
    }

    pub(super) async fn generate(
        &self,
        faults: &[RtlFault],
        request: &Generate,
        control: &Control,
    ) -> Result<Findings, Failure> {
        let (setup, is_sequential) = (&request.setup, request.setup.is_sequential(self.design.netlist()));
        let by_slices = setup.rtl.strategy == Strategy::BitByBit && !is_sequential;
        let memory = if is_sequential { Memory::Kept } else { Memory::Unknown };
        let switched = self.switched(faults, memory, if by_slices { Watch::Activation } else { Watch::Nothing })?;
        let mut findings = generate_for(&self.subject(faults, &switched), request, control).await?;
        let blurs = |&fault: &usize| findings.obstacles[fault] == Some(Obstacle::Undefined);
        let blurring: Vec<usize> = (0..faults.len()).filter(blurs).collect();
        if self.has_flops() || !switched.has_own_memory || blurring.is_empty() || control.is_stopped() {
            return Ok(findings);
        }

        // A new latch starts as X, so its sequence holds after any rows.
        let request = &Generate { setup: as_sequence(self.design, setup), ..request.clone() };
        let latching: Vec<RtlFault> = blurring.iter().map(|&fault| faults[fault].clone()).collect();
        let switched = self.switched(&latching, Memory::Kept, Watch::Nothing)?;
        let sequence = generate_for(&self.subject(&latching, &switched), request, control).await?;
        for (position, &fault) in blurring.iter().enumerate().filter(|(at, _)| sequence.untestable[*at]) {
            (findings.untestable[fault], findings.obstacles[fault]) = (true, sequence.obstacles[position]);
        }
        let mut stimuli = findings.stimuli.clone();
        sequence.stimuli.rows().for_each(|row| stimuli.push(&row));
        let mut graded = Control::run(async |unstopped| self.grade(faults, setup, stimuli, unstopped).await)?;
        let used = graded.first_rows.iter().flatten().max().map_or(0, |last| *last as usize + 1);
        graded.stimuli = Vectors::from_rows(graded.stimuli.width(), graded.stimuli.rows().take(used));
        Ok(Findings {
            untestable: findings.untestable,
            obstacles: findings.obstacles,
            warnings: findings.warnings,
            ..graded
        })
    }
}

/// The method as published: a formula for each fault that the rows so far miss.
pub(in crate::api) async fn one_by_one(
    subject: &Subject,
    request: &Generate,
    control: &Control,
) -> Result<Findings, Failure> {
    let (netlist, setup, count) = (subject.netlist(), &request.setup, subject.faults.len());
    let (access, mut rows) = (&setup.access(netlist)?, Vec::new());
    let (mut first_rows, mut untestable) = (vec![None; count], vec![false; count]);
    for (index, (&fault, &activated)) in subject.faults.iter().zip(&subject.activations).enumerate() {
        if control.checkpoint(Progress::new("Solving bit by bit", index, count)).await.stops() {
            break;
        }
        let mut first = rows.iter().position(|row: &Vec<_>| single::detects(netlist, fault.into(), access, row));
        if first.is_none() {
            let question = Question { netlist, access, fault, activated };
            let outcome = question.decide(setup.rtl.strategy, setup.seed, request.settings().proofs).outcome;
            untestable[index] = outcome == Outcome::NotObserved;
            first = outcome.test().map(|_| rows.len());
            rows.extend(outcome.test().map(<[_]>::to_vec));
        }
        first_rows[index] = first.map(|row| row as u32);
    }
    let stimuli = Vectors::from_rows(netlist.source_count(), rows);
    Ok(Findings { list: subject.list.clone(), stimuli, first_rows, untestable, ..Findings::default() })
}
