//! The command line. It reads and writes files and prints; all else is `faultlab::api`.
//!
//! Results go to standard output, diagnostics and progress to standard error. The exit status is 0 when the work is
//! done, 1 when the answer is no, and 2 for bad input or usage.

mod arguments;
mod commands;
mod failure;
mod methods;
mod outputs;
mod report;
mod session;

use arguments::Common;
use clap::{CommandFactory, Parser, Subcommand};
use commands::{atpg, design, simulate};
use failure::{Answer, Outcome};
use std::process::ExitCode;

/// The VHDL parser and the elaborator recurse, up to limits of their own. Untouched stack costs no memory.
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
    Check(design::Check),
    Convert(design::Convert),
    Faults(design::Faults),
    Sim(simulate::Sim),
    Grade(simulate::Grade),
    Atpg(atpg::Atpg),
    Cnf(atpg::Cnf),
    #[command(flatten)]
    Rtl(methods::rtl::Command),
    #[command(flatten)]
    Sequential(methods::sequential::Command),
    #[command(flatten)]
    Delay(methods::delay::Command),
    #[command(flatten)]
    Fsm(methods::fsm::Command),
    #[command(flatten)]
    Selftest(methods::selftest::Command),
    #[command(flatten)]
    Teach(methods::teach::Command),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  faultlab completions bash > ~/.local/share/bash-completion/completions/faultlab"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Check(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Faults(command) => command.run(),
        Command::Sim(command) => command.run(),
        Command::Grade(command) => command.run(),
        Command::Atpg(command) => command.run(),
        Command::Cnf(command) => command.run(),
        Command::Rtl(command) => methods::rtl::run(command),
        Command::Sequential(command) => methods::sequential::run(command),
        Command::Delay(command) => methods::delay::run(command),
        Command::Fsm(command) => methods::fsm::run(command),
        Command::Selftest(command) => methods::selftest::run(command),
        Command::Teach(command) => methods::teach::run(command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "faultlab", &mut script);
            outputs::print(&script).map(|()| Answer::Yes)
        }
    }
}

fn work() -> ExitCode {
    match run(Cli::parse().command) {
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
    worker.map_or_else(work, |worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}
