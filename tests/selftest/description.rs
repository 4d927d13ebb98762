use super::Processor;
use super::memories::tiny;
use faultlab::api::{CheckProcessor, Problem, SourceFile};

fn problems(design: &faultlab::api::Design, isa: &str) -> Vec<Problem> {
    let mut check = CheckProcessor::default();
    check.isa = Some(SourceFile::new("cpu.toml", isa));
    design.run(check).map_or_else(|error| error.problems, |summary| summary.warnings)
}

/// A change to risc16.toml, the code of the first problem, and a text in the line that it must
/// name.
const MISTAKES: [[&str; 4]; 22] = [
    ["version = 1", "version = 2", "unknown-version", "version"],
    ["[layout]", "[layout", "bad-toml", "[layout"],
    ["write = \"write\"", "write = \"wirte\"", "unknown-port", "wirte"],
    ["write = \"write\"", "write = \"data_out\"", "bad-description", "write = "],
    ["write = \"write\"", "wirte = \"write\"", "unknown-key", "wirte"],
    ["write = \"write\"", "", "missing-key", "[data_memory]"],
    ["read_data = \"data_in\"", "read_data = \"instruction\" # again", "bad-description", "again"],
    ["results = [0x100", "results = [0x0F0", "overlapping-regions", "results"],
    ["0x400, 0xFFF", "0x400, 0x1000", "bad-description", "far_data"],
    ["bbb 001", "bbb 00-", "overlapping-encodings", "SUB"],
    ["0010 ddd - kkkkkkkk", "0010 ddd -- kkkkkkk", "operand-range", "0010 ddd"],
    ["0010 ddd - kkkkkkkk", "0010 ddd kkkkkkkk", "bad-encoding", "0010 ddd"],
    ["{t:u12}\"   ", "{t:word}\"   ", "unknown-type", "t:word"],
    ["load a + k", "lode a + k", "bad-template", "lode"],
    ["load a + k", "load a + j", "bad-template", "a + j"],
    ["  set a, back", "  LI a, 256", "operand-range", "LI a, 256"],
    ["  set a, back", "  LI a, at", "operand-range", "LI a, at"],
    ["  set a, back", "  BEQ a, a, back", "operand-range", "BEQ a, a, back"],
    ["  set a, back", "  set a, bcak", "bad-operands", "bcak"],
    ["  set a, back", "  sett a, back", "unknown-instruction", "sett"],
    ["not reset_n", "reset_n", "program-fails", "end = "],
    ["  set a, back", "  set a, there", "macro-fails", "faraway"],
];

#[test]
fn each_mistake_is_named_with_its_line() {
    let processor = Processor::example("risc16");
    let design = processor.design();
    assert_eq!(problems(&design, &processor.isa), []);
    for [right, wrong, code, in_line] in MISTAKES {
        let isa = processor.isa.replacen(right, wrong, 1);
        let found = problems(&design, &isa);
        let first = found.first().unwrap_or_else(|| panic!("{wrong} passes"));
        let line = isa.lines().nth(first.location.as_ref().unwrap().line as usize - 1).unwrap();
        assert!(
            first.code == code && line.contains(in_line) && first.help.is_some(),
            "{wrong}: {first}"
        );
    }
}

#[test]
fn a_program_that_is_no_test_is_refused_in_its_own_file() {
    let processor = tiny(0, false);
    let design = processor.design();
    for (program, wanted) in [
        ("set 1\nagain: ADD cell(1)\nshow\nJMP again", "has not stored to `done`"),
        ("show", "stores an unknown value"),
        ("set 1\nSTA both, 0", "among its own code"),
        ("set 1\nSTA both, done\nshow", "stores again"),
        ("set 1\nJMP 3", "3 does not fit"),
        (".skip 200\nset 1", "no room left in `code`"),
    ] {
        let request =
            processor.request(|request| request.program = Some(SourceFile::new("a.asm", program)));
        let error = design.run(request).unwrap_err().to_string();
        assert!(error.starts_with("a.asm:") && error.contains(wanted), "{error}");
    }
}

#[test]
fn a_damaged_description_never_panics() {
    let processor = tiny(0, false);
    let (design, isa) = (processor.design(), &processor.isa);
    for (position, insert) in
        (0..isa.len()).step_by(2).zip(["", "9", "-", "(", " ", "é", "999999999999"].iter().cycle())
    {
        let damaged = [&isa[..position], insert, &isa[position + 1..]].concat();
        assert!(
            problems(&design, &damaged).iter().all(|problem| problem.location.is_some()),
            "{damaged}"
        );
    }
}
