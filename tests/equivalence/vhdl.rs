//! What VHDL adds: encodings, resets, first values, clocks, undefined values and illegal rows.

use super::{compare, compare_with, failing_rows};
use crate::support;
use faultlab::api::EquivalenceVerdict::{Different, Equal, Undecided};
use faultlab::api::*;

fn design(ports: &str, declarations: &str, body: &str) -> SourceFile {
    let text = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\nentity e is port \
         ({ports}); end;\narchitecture a of e is {declarations} begin {body} end;"
    );
    SourceFile::new("e.vhd", text)
}

/// `reset` and `step` are what a synchronous reset does, and what `go` does.
fn machine(declarations: &str, reset: &str, step: &str, output: &str) -> SourceFile {
    let body = format!(
        "process (clk) begin if rising_edge(clk) then if rst = '1' then {reset} elsif go = '1' \
         then {step} end if; end if; end process; y <= '1' when {output} else '0';"
    );
    design("clk, rst, go : in std_logic; y : out std_logic", declarations, &body)
}

fn counter(first: &str, last: usize) -> SourceFile {
    let declaration = format!("signal n : unsigned(7 downto 0){first};");
    let step = format!("if n = {last} then n <= x\"00\"; else n <= n + 1; end if;");
    machine(&declaration, "n <= x\"00\";", &step, &format!("n = {last}"))
}

fn ring(length: usize) -> SourceFile {
    let declaration = format!("signal r : std_logic_vector(1 to {length});");
    let step = format!("r <= r({length}) & r(1 to {length} - 1);");
    machine(&declaration, "r <= (1 => '1', others => '0');", &step, &format!("r({length}) = '1'"))
}

#[test]
fn encodings_do_not_matter_and_a_deep_difference_is_found_at_its_depth() {
    let result = compare(&counter("", 11), &ring(12));
    assert_eq!((result.verdict, result.reset_rows), (Equal, 1));
    let found = compare(&counter("", 200), &counter("", 201)).difference.unwrap();
    assert_eq!((found.row, found.is_shortest), (202, true));
}

#[test]
fn ghdl_passes_the_first_design_and_fails_the_second_at_the_difference() {
    let (first, second) = (counter("", 5), ring(7));
    let found =
        compare_with(&first, &second, |it| it.testbench = true).unwrap().difference.unwrap();
    assert_eq!((found.row, &*found.output, &*found.first, &*found.second), (7, "y", "1", "0"));
    let testbench = found.testbench.unwrap();
    assert!(support::ghdl(&[&first.text, &testbench], "e_tb", "08").status.success());
    let failed = support::ghdl(&[&second.text, &testbench], "e_tb", "08");
    assert!(support::printed(&failed).contains("row 7: y is 0"), "{}", support::printed(&failed));
}

#[test]
fn first_values_count_unless_the_comparison_starts_with_a_reset() {
    let (first, second) = (counter(" := x\"00\"", 9), counter(" := x\"03\"", 9));
    assert_eq!(compare(&first, &second).difference.unwrap().row, 7);
    assert_eq!(
        compare_with(&first, &second, |it| it.from = CompareFrom::Reset).unwrap().verdict,
        Equal
    );
    let unset = counter("", 9);
    assert_eq!(compare(&first, &unset).verdict, Equal);
    let early = compare_with(&first, &unset, |it| it.from = CompareFrom::Initial).unwrap();
    assert_eq!(early.difference.unwrap().kind, DifferenceKind::PowerUp);
}

#[test]
fn a_forgotten_reset_is_never_equal() {
    let toggle = |reset| machine("signal t : std_logic;", reset, "t <= not t;", "t = '1'");
    let (good, bad) = (toggle("t <= '0';"), toggle("null;"));
    let found = compare(&good, &bad).difference.unwrap();
    assert_eq!(failing_rows(&bad, &found.table), [found.row]);
    assert_eq!(compare(&bad, &good).verdict, Undecided);
}

#[test]
fn pipelines_without_a_reset_are_compared_once_they_are_full() {
    let ports = "clk, a, b : in std_logic; y : out std_logic";
    let pipeline = |body: &str, output: &str| {
        let body = format!(
            "process (clk) begin if rising_edge(clk) then {body} end if; end process; y <= {output};"
        );
        design(ports, "signal p, q, r : std_logic;", &body)
    };
    let late = pipeline("p <= a; q <= b; r <= p xor q;", "r");
    assert_eq!(compare(&late, &pipeline("p <= a xnor b; q <= p;", "not q")).verdict, Equal);
    assert_eq!(compare(&late, &pipeline("p <= a xor b;", "p")).verdict, Different);
}

#[test]
fn clocks_and_the_kind_of_reset_matter() {
    let flop = |ports: &str, body: &str| {
        let ports = format!("{ports}, rst, d : in std_logic; q : out std_logic");
        design(&ports, "", &format!("process (all) begin {body} end if; end process;"))
    };
    let on = |edge: &str| flop("clk, other", &format!("if {edge} then q <= d and not rst;"));
    let rising = on("rising_edge(clk)");
    assert_eq!(compare(&rising, &on("clk'event and clk = '1'")).verdict, Equal);
    for falling in ["falling_edge(clk)", "clk'event and clk = '0'"] {
        assert_eq!(compare(&rising, &on(falling)).verdict, Undecided);
    }
    for other in ["rising_edge(other)", "clk = '1'"] {
        let refusal = compare_with(&rising, &on(other), |_| ()).unwrap_err();
        assert_eq!(refusal.problems[0].code, "port-mismatch");
    }
    let at_once =
        flop("clk, other", "if rst = '1' then q <= '0'; elsif rising_edge(clk) then q <= d;");
    assert_eq!(compare(&rising, &at_once).verdict, Different);
    assert_eq!(compare(&at_once, &rising).verdict, Different);
}

#[test]
fn only_a_dont_care_of_the_first_design_is_free() {
    let gate = |body: &str| design("a, b : in std_logic; y : out std_logic", "", body);
    let otherwise = |value: &str| gate(&format!("y <= a when b = '1' else '{value}';"));
    let kind =
        |first, second| compare(&otherwise(first), &otherwise(second)).difference.map(|it| it.kind);
    assert_eq!(compare(&otherwise("-"), &otherwise("0")).verdict, Equal);
    assert_eq!(compare(&otherwise("Z"), &otherwise("Z")).verdict, Equal);
    assert_eq!(kind("0", "X"), Some(DifferenceKind::Undefined));
    assert_eq!(kind("0", "Z"), Some(DifferenceKind::Undefined));
    assert_eq!(kind("Z", "0"), Some(DifferenceKind::Driven));
    assert_eq!(compare(&gate("y <= a;"), &gate("")).verdict, Different);
    assert_eq!(compare(&gate(""), &gate("y <= a;")).verdict, Undecided);
    assert_eq!(compare(&otherwise("0"), &gate("y <= a when b = '1';")).verdict, Different);
}

#[test]
fn illegal_rows_and_codes_are_not_compared() {
    let ports = "v : in std_logic_vector(0 to 2); i : in unsigned(1 downto 0); y : out std_logic";
    let indexed = design(ports, "", "y <= v(to_integer(i));");
    let chosen = design(
        ports,
        "",
        "y <= v(0) when i = 0 else v(1) when i = 1 else v(2) when i = 2 else v(0) xor v(2);",
    );
    assert_eq!(compare(&indexed, &chosen).verdict, Equal);
    assert_eq!(
        compare_with(&indexed, &chosen, |it| it.allow_illegal = true).unwrap().verdict,
        Different
    );
    let ranged =
        design("n : in integer range -3 to 5; y : out boolean", "", "y <= n = 5 or n = -3;");
    let of_bits = |test: &str| {
        design("n : in signed(3 downto 0); y : out boolean", "", &format!("y <= {test};"))
    };
    assert_eq!(compare(&ranged, &of_bits("n = 5 or n = -3")).verdict, Equal);
    for wrong in ["n = 5", "n = -3", "n = 5 or n < -1", "n > 3 or n = -3"] {
        assert_eq!(compare(&ranged, &of_bits(wrong)).verdict, Different, "{wrong}");
    }
}

#[test]
fn vectors_are_joined_from_the_left_and_need_one_width() {
    let pick = |range: &str, index: usize| {
        design(
            &format!("v : in bit_vector({range}); y : out bit"),
            "",
            &format!("y <= v({index});"),
        )
    };
    assert_eq!(compare(&pick("0 to 2", 0), &pick("2 downto 0", 2)).verdict, Equal);
    assert_eq!(compare(&pick("0 to 2", 0), &pick("2 downto 0", 0)).verdict, Different);
    let refusal = compare_with(&pick("0 to 2", 0), &pick("0 to 3", 0), |_| ()).unwrap_err();
    assert!(refusal.to_string().contains("width of `v`"), "{refusal}");
}
