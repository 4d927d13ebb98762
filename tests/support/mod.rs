//! Shared by the integration tests. Whatever needs a benchmark or an outside program skips its test
//! without it.

pub mod harness;

pub use harness::skip;

use faultlab::api::{Design, Source, SourceFile};
use serde_json::Value;
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub fn project(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// A public benchmark, from where docs/benchmarks.md says.
pub fn benchmark(relative: &str) -> PathBuf {
    let folder = std::env::var_os("FAULTLAB_BENCHMARKS")
        .map_or_else(|| project("../shared/benchmarks"), PathBuf::from);
    let path = folder.join(relative);
    if !path.exists() {
        skip(format!("needs {relative}; see docs/benchmarks.md"));
    }
    path
}

/// An outside program.
pub fn tool(name: &str) -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path)
        .map(|folder| folder.join(name))
        .find(|program| program.is_file());
    Command::new(found.unwrap_or_else(|| skip(format!("{name} is not installed"))))
}

pub fn read(path: &Path) -> SourceFile {
    let bytes = std::fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    SourceFile::new(path.file_name().unwrap().to_string_lossy(), String::from_utf8_lossy(&bytes))
}

pub fn load(path: &Path) -> Design {
    let file = read(path);
    load_text(&file.name, &file.text)
}

pub fn load_text(name: &str, text: &str) -> Design {
    Design::load(Source::new([SourceFile::new(name, text)]))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// Runs our command line in `folder`.
pub fn faultlab<S: AsRef<OsStr>>(folder: &Path, arguments: impl IntoIterator<Item = S>) -> Output {
    Command::new(env!("CARGO_BIN_EXE_faultlab"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap()
}

/// Both streams of a finished program.
pub fn printed(output: &Output) -> String {
    format!(
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    )
}

/// What the independent fault simulator says of `table`. It must find every expected output right.
pub fn refsim(bench: &Path, table: &str, options: &[&str]) -> Value {
    let script = project("tests/reference/refsim.py");
    let mut patterns = tempfile::NamedTempFile::new().unwrap();
    patterns.write_all(table.as_bytes()).unwrap();
    let output =
        tool("python3").arg(script).arg(bench).arg(patterns.path()).args(options).output().unwrap();
    assert!(output.status.success(), "{}", printed(&output));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Analyses `files` in order and runs `top` in GHDL. The result is the run's, since analysis must
/// succeed.
pub fn ghdl(files: &[&str], top: &str, standard: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let names: Vec<String> = (0..files.len()).map(|index| format!("{index}.vhd")).collect();
    names
        .iter()
        .zip(files)
        .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let step = |command: &str, rest: &[String]| {
        let flags = [command, &format!("--std={standard}"), "-fsynopsys", "-fexplicit", "-C"]
            .map(String::from);
        tool("ghdl").current_dir(folder.path()).args(flags).args(rest).output().unwrap()
    };
    let analysis = step("-a", &names);
    assert!(analysis.status.success(), "{}", printed(&analysis));
    step("--elab-run", &[top.to_owned(), "--ieee-asserts=disable".to_owned()])
}

/// Whether CaDiCaL finds `dimacs` satisfiable.
pub fn cadical(dimacs: &str) -> bool {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(dimacs.as_bytes()).unwrap();
    let output = tool("cadical").arg("-q").arg(file.path()).output().unwrap();
    match output.status.code() {
        Some(10) => true,
        Some(20) => false,
        _ => panic!("{}", printed(&output)),
    }
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
