//! VHDL in, gates out: against GHDL where it is installed, and against known answers.

mod against_ghdl;
mod expressions;
mod fixed_point;
mod gates;
mod language;
mod limits;
mod messages;
mod weak;
mod xilinx;

use crate::support::{self, Random};
use faultlab::api::{Design, Problem, Source, SourceFile};

/// The smallest stack that the product runs on.
const WASM_STACK: usize = 8 << 20;
const IEEE: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;";

/// An entity `e` whose ports are on line 1, its declarations on line 2 and its statements from line
/// 3.
fn entity(ports: &str, declarations: &str, statements: &str) -> String {
    format!(
        "{IEEE} entity e is port ({ports}); end;\narchitecture rtl of e is {declarations} \
         begin\n{statements}\nend;"
    )
}

/// The errors, or else the warnings.
fn problems(text: &str) -> Vec<Problem> {
    let source = Source::new([SourceFile::new("e.vhd", text)]);
    let load = || {
        Design::load(source)
            .map_or_else(|error| error.problems, |design| design.warnings().to_vec())
    };
    std::thread::Builder::new()
        .stack_size(WASM_STACK)
        .spawn(load)
        .unwrap()
        .join()
        .expect("loading panicked")
}

/// The designs of this folder, one for each kind of construct, by name.
fn designs() -> Vec<(String, String)> {
    let mut paths: Vec<_> = std::fs::read_dir(support::project("tests/vhdl/designs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
        .iter()
        .map(|path| (path.file_stem().unwrap().to_string_lossy().into(), support::read(path).text))
        .collect()
}
