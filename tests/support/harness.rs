//! Runs the tests as Rust's own harness does, and lets one end as ignored when it finds that
//! something is missing.

use libtest_mimic::{Arguments, Completion, Trial};
use std::panic::{catch_unwind, resume_unwind};
use std::process::ExitCode;

pub struct Test {
    pub module: &'static str,
    pub name: &'static str,
    pub run: fn(),
}

inventory::collect!(Test);

struct Skipped(String);

/// Ends the running test, which is reported as ignored and not as passed.
pub fn skip(reason: String) -> ! {
    resume_unwind(Box::new(Skipped(reason)))
}

fn trial(test: &'static Test) -> Trial {
    let (_, module) = test.module.split_once("::").expect("a test is in a folder");
    Trial::ignorable_test(format!("{module}::{}", test.name), || match catch_unwind(test.run) {
        Ok(()) => Ok(Completion::Completed),
        Err(payload) => match payload.downcast::<Skipped>() {
            Ok(skipped) => Ok(Completion::ignored_with(skipped.0)),
            Err(panic) => resume_unwind(panic),
        },
    })
}

pub fn run() -> ExitCode {
    let mut trials: Vec<Trial> = inventory::iter::<Test>().map(trial).collect();
    assert!(!trials.is_empty(), "no test was listed");
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
