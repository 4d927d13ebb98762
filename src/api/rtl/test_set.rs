//! Generating and grading tests for many RTL faults.
//!
//! The gate-level generators do the work. What they cannot know is that X may stand for a fault's own doing, such as a
//! latch or a floating bus. A fault that can turn a value into X is never untestable: it gets a sequence if the design
//! has no flip-flops to scan, and otherwise stays undecided.

use super::{Lab, Strategy, as_sequence, memory_under};
use crate::api::problem::Failure;
use crate::api::report::Findings;
use crate::api::test_set::{generate_for, grade_for};
use crate::api::{Design, Generate, Setup};
use crate::atpg::rtl::circuit::may_disturb;
use crate::atpg::rtl::single::Question;
use crate::atpg::scan::single::{self, Outcome};
use crate::control::{Control, Progress};
use crate::fault::Fault;
use crate::fault::rtl::{Memory, RtlFault, Switched, Watch};
use crate::netlist::{Netlist, Vectors};
use crate::source::Diagnostic;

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
        let mut findings = grade_for(self.design, self.subject(faults, &switched), setup, stimuli, control).await?;
        findings.warnings.retain(|_| self.has_flops());
        Ok(findings)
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
        let mut findings = match by_slices {
            true => self.one_by_one(faults, &switched, request, control).await?,
            false => generate_for(self.design, self.subject(faults, &switched), request, control).await?,
        };
        let blurring = self.withdraw_doubtful(&mut findings, &switched, setup, control).await?;
        if self.has_flops() || !switched.has_own_memory || blurring.is_empty() || control.is_stopped() {
            return Ok(findings);
        }

        // A new latch starts as X, so its sequence holds after any rows.
        let request = &Generate { setup: as_sequence(self.design, setup), ..request.clone() };
        let latching: Vec<RtlFault> = blurring.iter().map(|&fault| faults[fault].clone()).collect();
        let switched = self.switched(&latching, Memory::Kept, Watch::Nothing)?;
        let mut sequence = generate_for(self.design, self.subject(&latching, &switched), request, control).await?;
        self.withdraw_doubtful(&mut sequence, &switched, &request.setup, control).await?;
        blurring.iter().zip(&sequence.untestable).for_each(|(&fault, &proved)| findings.untestable[fault] = proved);
        let mut stimuli = findings.stimuli.clone();
        sequence.stimuli.rows().for_each(|row| stimuli.push(&row));
        let mut graded = Control::run(async |unstopped| self.grade(faults, setup, stimuli, unstopped).await)?;
        let used = graded.first_rows.iter().flatten().max().map_or(0, |last| *last as usize + 1);
        graded.stimuli = Vectors::from_rows(graded.stimuli.width(), graded.stimuli.rows().take(used));
        Ok(Findings { untestable: findings.untestable, ..graded })
    }

    /// Gives the faults that are no longer called untestable.
    async fn withdraw_doubtful(
        &self,
        findings: &mut Findings,
        switched: &Switched,
        setup: &Setup,
        control: &Control,
    ) -> Result<Vec<usize>, Diagnostic> {
        let mut withdrawn = Vec::new();
        for (index, &fault) in switched.faults.iter().enumerate() {
            if findings.untestable.get(index) == Some(&true) && switched.netlist.has_unknowns() {
                let flow = control
                    .checkpoint(Progress::new("Confirming untestable faults", index, switched.faults.len()))
                    .await;
                if flow.stops() || self.may_blur(&switched.netlist, fault, setup)? {
                    findings.untestable[index] = false;
                    withdrawn.push(index);
                }
            }
        }
        Ok(withdrawn)
    }

    /// Whether a fault that never shows a known difference may show X where the design shows a value.
    pub(super) fn may_blur(&self, netlist: &Netlist, fault: Fault, setup: &Setup) -> Result<bool, Diagnostic> {
        let (mut access, is_sequential) = (setup.access(netlist)?, setup.is_sequential(netlist));
        if is_sequential {
            access.observed[netlist.outputs().len()..].fill(true);
        }
        // In a sequence, a wrong state may lead to one of the design's own unknowns later.
        let any_difference = is_sequential && self.design.netlist().has_unknowns();
        Ok(netlist.has_unknowns() && may_disturb(netlist, fault, &access, !any_difference))
    }

    /// The method as published: a formula for each fault that the rows so far miss.
    async fn one_by_one(
        &self,
        faults: &[RtlFault],
        switched: &Switched,
        request: &Generate,
        control: &Control,
    ) -> Result<Findings, Failure> {
        let (netlist, setup) = (&*switched.netlist, &request.setup);
        let (access, mut rows) = (&setup.access(netlist)?, Vec::new());
        let (mut first_rows, mut untestable) = (vec![None; faults.len()], vec![false; faults.len()]);
        for (index, (&fault, &activated)) in switched.faults.iter().zip(&switched.activations).enumerate() {
            if control.checkpoint(Progress::new("Solving bit by bit", index, faults.len())).await.stops() {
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
        Ok(Findings { list: self.list(faults), stimuli, first_rows, untestable, ..Findings::default() })
    }
}
