//! Verdicts on small random designs, against a search that uses neither switches nor a solver: the
//! injected source is read as a design of its own, and simulated on every input after every other.

use super::{MODELS, explain, generate, inject, rows, setup, support};
use faultlab::api::{Design, Scan, Simulate, SourceFile, Strategy, Verdict};

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].to_owned()
    }

    fn word(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 1 } else { 4 }) {
            0 => self.pick(&["a", "b", "u", "v"]),
            1 => format!(
                "({} {} \"{}\")",
                self.word(depth - 1),
                self.pick(&["and", "or"]),
                self.pick(&["01", "10"])
            ),
            _ => format!(
                "({} {} {})",
                self.word(depth - 1),
                self.pick(&["+", "-", "and", "or", "xor"]),
                self.word(0)
            ),
        }
    }

    fn condition(&mut self) -> String {
        let relation = self.pick(&["=", "/=", "<", "<=", ">", ">="]);
        match self.below(4) {
            0 => format!("to_integer({}) + to_integer(b) {relation} 3", self.word(0)),
            1 => format!("not ({} {relation} 2) or a(0) = '1'", self.word(0)),
            _ => format!("{} {relation} {}", self.word(1), self.word(0)),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 1 } else { 4 }) {
            0 => format!("{} {};\n", self.pick(&["u :=", "v :=", "y <="]), self.word(2)),
            1 => format!(
                "for i in 0 to 1 loop\nu(i) := u(i) xor {}(1 - i);\nend loop;\n",
                self.word(0)
            ),
            _ => format!(
                "if {} then\n{}else\n{}end if;\n",
                self.condition(),
                self.statement(depth - 1),
                self.statement(0)
            ),
        }
    }
}

fn random_design(seed: u64, is_clocked: bool) -> String {
    let mut dice = Dice(seed);
    let body: String = (0..3).map(|_| dice.statement(2)).collect();
    let last = format!("if {} then\nz <= '1';\nelse\nz <= '0';\nend if;\n", dice.condition());
    let (clock, process) = match is_clocked {
        true => (
            "clk : in std_logic;",
            format!(
                "(clk)\nvariable u, v : unsigned(1 downto 0) := \"00\";\nbegin\nif \
                 rising_edge(clk) then\n{body}{last}end if;"
            ),
        ),
        false => (
            "",
            format!(
                "(a, b)\nvariable u, v : unsigned(1 downto 0);\nbegin\nu := a;\nv := b;\ny <= \
                 a;\n{body}{last}"
            ),
        ),
    };
    format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
         entity random is port ({clock} a, b : in unsigned(1 downto 0);
         y : out unsigned(1 downto 0) := \"00\"; z : out std_logic := '0'); end;
         architecture rtl of random is begin process {process} end process; end;"
    )
}

/// Every pair of inputs in turn and then, for the states of a clocked design, random ones.
fn every_input(is_clocked: bool) -> String {
    let mut dice = Dice(1);
    let pairs = (0..256).flat_map(|pair| [pair / 16, pair % 16]);
    let codes = pairs.chain((0..if is_clocked { 500 } else { 0 }).map(|_| dice.below(16)));
    codes.fold("a b\n".to_owned(), |table, code| {
        table + &format!("{:02b} {:02b}\n", code / 4, code % 4)
    })
}

fn respond(design: &Design, table: &str) -> String {
    let mut request = Simulate::default();
    request.patterns = Some(SourceFile::new("inputs.pat", table));
    rows(&design.run(request).unwrap().table).concat()
}

fn differ(good: &str, faulty: &str) -> bool {
    good.chars().zip(faulty.chars()).any(|pair| matches!(pair, ('0', '1') | ('1', '0')))
}

fn check(seed: u64, is_clocked: bool, counts: &mut [usize; 3]) {
    let (source, inputs) = (random_design(seed, is_clocked), every_input(is_clocked));
    let design = support::load_text("random.vhd", &source);
    let good = respond(&design, &inputs);
    for model in MODELS {
        let mut setup = setup(model, if is_clocked { Scan::None } else { Scan::Full });
        let report = generate(&design, &setup);
        let expected = respond(&design, &report.table);
        for (index, (fault, &verdict)) in report.list.names.iter().zip(&report.verdicts).enumerate()
        {
            let context = format!("seed {seed}, {fault} is {verdict:?} in\n{source}");
            counts[verdict as usize] += 1;
            let faulty =
                faultlab::api::Source::new([SourceFile::new("faulty.vhd", inject(&design, fault))]);
            let Ok(faulty) = Design::load(faulty) else {
                // Without its first assignment, a variable may feed itself for ever.
                assert!(fault.contains("drop") && !is_clocked, "{context}");
                continue;
            };
            match verdict {
                Verdict::Detected => {
                    assert!(differ(&expected, &respond(&faulty, &report.table)), "{context}")
                }
                Verdict::Untestable => assert!(respond(&faulty, &inputs) == good, "{context}"),
                Verdict::Undecided => assert!(fault.contains("drop") && !is_clocked, "{context}"),
            }
            setup.rtl.strategy = if index % 2 == 0 { Strategy::AtOnce } else { Strategy::BitByBit };
            if verdict != Verdict::Undecided && (!is_clocked || index % 8 == 0) {
                assert_eq!(explain(&design, &setup, fault).verdict, verdict, "{context}");
            }
        }
    }
}

#[test]
fn verdicts_on_random_logic_equal_exhaustive_search() {
    let mut counts = [0; 3];
    (0..5).for_each(|seed| check(seed, false, &mut counts));
    assert!(counts[0] > 200 && counts[1] > 50 && counts[2] < 20, "{counts:?}");
}

#[test]
fn verdicts_on_random_machines_hold_in_simulation() {
    let mut counts = [0; 3];
    (20..21).for_each(|seed| check(seed, true, &mut counts));
    assert!(counts[0] > 20 && counts[1] > 5, "{counts:?}");
}
