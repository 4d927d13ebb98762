//! The command line. It reads and writes files and prints; all else is `faultlab::api`.
//!
//! Results go to standard output, diagnostics and progress to standard error. The exit status is 0
//! when the work is done, 1 when the answer is no, and 2 for bad input or usage.

mod columns;
mod commands;
mod common;
mod failure;
mod folders;
mod options;
mod outputs;
mod project;
mod report;
mod session;
mod waveform;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use common::Common;
use failure::{Answer, Outcome};
use std::process::ExitCode;

/// The VHDL parser and the elaborator recurse, up to limits of their own. Untouched stack costs no
/// memory.
const STACK_BYTES: usize = 512 << 20;

const EXAMPLES: &str = "Examples:
  faultlab check counter.vhd
  faultlab atpg counter.vhd -o counter.pat --testbench counter_tb.vhd
  faultlab atpg c432.bench --fault '259 /1'
  faultlab grade s298.bench --scan none --patterns s298.test

Exit status: 0 done, 1 the answer is no, 2 bad input or usage.";

/// Test generation and fault simulation for VHDL and gate-level netlists
#[derive(Parser)]
#[command(name = "faultlab", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Work(Box<commands::Command>),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  faultlab completions bash > \
                            ~/.local/share/bash-completion/completions/faultlab")]
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Work(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "faultlab", &mut script);
            outputs::print(&script).map(|()| Answer::Yes)
        }
    }
}

/// A link or a project file brings its own options, which yield to those that are given.
fn parse() -> Cli {
    let mut program = Cli::command();
    let matches = program.get_matches_mut();
    let Some(stored) = project::stored_flags(&program, &matches) else {
        return Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    };
    let mut arguments: Vec<_> = std::env::args_os().collect();
    arguments.splice(2..2, stored);
    Cli::parse_from(arguments)
}

fn work() -> ExitCode {
    match run(parse().command) {
        Ok(Answer::Yes) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Err(failure) => {
            failure.show(Common::wants_json());
            ExitCode::from(2)
        }
    }
}

fn main() -> ExitCode {
    // A cap on address space may refuse the large stack.
    let worker = [STACK_BYTES, STACK_BYTES / 8]
        .into_iter()
        .find_map(|bytes| std::thread::Builder::new().stack_size(bytes).spawn(work).ok());
    worker.map_or_else(work, |worker| {
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
