//! Seeded random expressions over mixed widths and signedness, against GHDL's own IEEE packages.

use super::Random;
use super::against_ghdl::assert_agrees;

const WIDTHS: [usize; 4] = [2, 3, 5, 8];

/// Writes expressions that are legal, and never overflow an integer or divide by zero.
struct Writer {
    random: Random,
    is_synopsys: bool,
}

fn mark(signed: bool) -> &'static str {
    if signed { "signed" } else { "unsigned" }
}

impl Writer {
    /// An expression and its length.
    fn vector(&mut self, signed: bool, depth: usize) -> (String, usize) {
        if depth == 0 {
            let width = self.random.pick(&WIDTHS);
            let digits: String = (0..width).map(|_| self.random.pick(&['0', '1'])).collect();
            let is_constant = self.random.below(4) == 0;
            return (
                if is_constant {
                    format!("{}'(\"{digits}\")", mark(signed))
                } else {
                    format!("{}{width}", &mark(signed)[..1])
                },
                width,
            );
        }
        let (a, n) = self.vector(signed, depth - 1);
        let is_mixed = self.is_synopsys && signed && self.random.below(2) == 0;
        let right_depth = self.random.below(depth);
        let (b, m) = self.vector(signed && !is_mixed, right_depth);
        let m = m + usize::from(is_mixed);
        let (sum, size) = (self.random.pick(&["+", "-"]), 2 + self.random.below(9));
        let integer = if signed {
            self.integer(depth - 1)
        } else {
            format!("(abs {})", self.integer(depth - 1))
        };
        let division = self.random.pick(&["/", "mod", "rem"]);
        let (text, width) = match (self.random.below(12), self.is_synopsys) {
            (0 | 1, _) => (format!("{a} {sum} {b}"), n.max(m)),
            (2, _) if n + m <= 24 => (format!("{a} * {b}"), n + m),
            (3, _) => (format!("{a} {sum} {integer}"), n),
            (4, _) if signed => (format!("{} {a}", self.random.pick(&["-", "abs"])), n),
            (5, _) => {
                let (other, width) = self.vector(!signed, depth - 1);
                (format!("{}({other})", mark(signed)), width)
            }
            (6 | 7, true) => (format!("{}({a}, u3)", self.random.pick(&["shl", "shr"])), n),
            (_, true) => (
                format!("conv_{}({}, {size})", mark(signed), self.random.pick(&[&a, &integer])),
                size,
            ),
            (6, _) if m < 20 => (
                format!("{a} {division} ({b} or to_{}(1, {m}))", mark(signed)),
                if division == "/" { n } else { m },
            ),
            (7, _) => (format!("{a} {division} {}", self.random.pick(&[1, 2, 3, 4, 7, 300])), n),
            (8, _) => (
                format!(
                    "{}({a}, to_integer(u3))",
                    self.random.pick(&["shift_left", "shift_right", "rotate_left", "rotate_right"])
                ),
                n,
            ),
            (9, _) => (format!("{a} {} i", self.random.pick(&["sll", "srl", "rol", "ror"])), n),
            (10, _) if n <= 12 => (format!("{a} * {integer}"), 2 * n),
            _ => (format!("resize({a}, {size})"), size),
        };
        (format!("{}'({text})", mark(signed)), width)
    }

    fn integer(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.random.pick(&["i", "j", "k", "5", "(-3)", "16"]).into();
        }
        let (a, b) = (self.integer(depth - 1), self.integer(0));
        match self.random.below(6) {
            0 | 1 => format!("({a} {} {b})", self.random.pick(&["+", "-", "*"])),
            2 | 3 => format!(
                "({a} {} {})",
                self.random.pick(&["/", "mod", "rem"]),
                self.random.pick(&["k", "(-k)", "4", "(-8)", "7", "(2 * i + 1)"])
            ),
            4 => format!("({} {a})", self.random.pick(&["-", "abs"])),
            _ => format!(
                "{}_integer({})",
                if self.is_synopsys { "conv" } else { "to" },
                self.random.pick(&["u5", "s3", "s8"])
            ),
        }
    }

    /// The subtype and the value of one output.
    fn output(&mut self) -> (String, String) {
        let signed = self.random.below(2) == 0;
        let (vector, width) = self.vector(signed, 3);
        let relation = self.random.pick(&["=", "/=", "<", "<=", ">", ">="]);
        match self.random.below(6) {
            0 => ("integer".into(), self.integer(3)),
            1 => ("boolean".into(), format!("{vector} {relation} {}", self.vector(signed, 1).0)),
            2 => (
                "boolean".into(),
                format!(
                    "{vector} {relation} {}{}",
                    if signed { "" } else { "abs " },
                    self.integer(1)
                ),
            ),
            _ => (format!("{}({} downto 0)", mark(signed), width - 1), vector),
        }
    }

    fn design(&mut self) -> String {
        let package = if self.is_synopsys { "std_logic_arith" } else { "numeric_std" };
        let mut ports = String::from(
            "i : in integer range -8 to 7; j : in integer range 0 to 20; k : in integer range 1 \
             to 6",
        );
        for width in WIDTHS {
            ports += &format!(
                "; u{width} : in unsigned({0} downto 0); s{width} : in signed({0} downto 0)",
                width - 1
            );
        }
        let mut statements = String::new();
        for index in 0..40 {
            let (subtype, value) = self.output();
            ports += &format!(";\n y{index} : out {subtype}");
            statements += &format!("y{index} <= {value};\n");
        }
        format!(
            "library ieee; use ieee.std_logic_1164.all; use ieee.{package}.all;\nentity e is port \
             ({ports}); end;\narchitecture rtl of e is begin\n{statements}end;"
        )
    }
}

#[test]
fn numeric_std_expressions_agree() {
    (0..6).for_each(|seed| {
        assert_agrees(
            &Writer { random: Random(seed), is_synopsys: false }.design(),
            "e",
            "93c",
            &[],
        )
    });
}

#[test]
fn synopsys_expressions_agree() {
    (0..4).for_each(|seed| {
        assert_agrees(&Writer { random: Random(seed), is_synopsys: true }.design(), "e", "93c", &[])
    });
}
