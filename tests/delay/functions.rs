use super::*;
use faultlab::api::{Differences, FindDifferences, Simulate, Source, Verdict};

fn design(function: &str) -> Design {
    Design::load(Source::from_function(function).unwrap()).unwrap()
}

/// The last output for each input vector, counting up.
fn truth_table(function: &str) -> String {
    let design = design(function);
    let inputs: Vec<String> = design.summary().inputs.into_iter().map(|port| port.name).collect();
    let row = |number: usize| {
        (0..inputs.len()).rev().map(|bit| format!("{} ", number >> bit & 1)).collect::<String>()
            + "\n"
    };
    let mut request = Simulate::default();
    let rows: String = (0..1 << inputs.len()).map(row).collect();
    request.patterns = Some(SourceFile::new("all.pat", format!("{}\n{rows}", inputs.join(" "))));
    let table = design.run(request).unwrap().table;
    table
        .lines()
        .filter(|row| row.starts_with(['0', '1']))
        .filter_map(|row| row.trim_end().chars().last())
        .collect()
}

fn differences(function: &str, node_limit: Option<usize>) -> Differences {
    let mut request = FindDifferences::default();
    request.setup.delay.node_limit = node_limit;
    design(function).run(request).unwrap()
}

#[test]
fn each_notation_is_read() {
    let selectors = [
        "a & b | !a & c",
        "y <= (a AND b) or (not a and c); # VHDL",
        "c a' + b·a",
        "f(a, b, c) = ab + !ac",
        "f(a, b, c) = ba + ca'",
        "¬a ∧ c ⊕ a ∧ b ∨ 0",
        "t = a nand b\ny = t nand (~~a nor !c)' xnor 1",
        "x1 && x2 || !x1 && x10",
    ];
    selectors
        .iter()
        .for_each(|function| assert_eq!(truth_table(function), "01010011", "{function}"));
    assert_eq!(truth_table("f(b, a) = a"), "0101");
    assert_eq!(truth_table("f + ab"), "0111");
}

#[test]
fn a_mistake_is_pointed_at() {
    let mistakes = [
        ("a & ", 5),
        ("(a | b", 7),
        ("a b)", 4),
        ("a $ b", 3),
        ("y = y | a", 5),
        ("f(a) = a + b", 12),
        ("a + b = c", 3),
        ("y = a; y = b", 8),
        ("a; b", 4),
    ];
    for (function, column) in mistakes {
        let problem = &Source::from_function(function).unwrap_err().problems[0];
        assert_eq!(
            (problem.code, problem.location.as_ref().unwrap().column),
            ("bad-function", column),
            "{function}"
        );
    }
    for function in ["", "y = 1", &"(".repeat(50_000), &"!".repeat(50_000)] {
        assert_eq!(refusal(Source::from_function(function)), "bad-function");
    }
}

#[test]
fn a_function_gets_its_tests_their_number_and_its_diagram() {
    let found = differences("x1 x2 x4 + x3", None);
    let rise = found.faults.iter().find(|found| found.fault == "x4 /rise -> f /rise").unwrap();
    assert_eq!(
        (rise.count.as_deref(), &*rise.tests),
        (Some("1"), &[["1100", "1101"].map(String::from)][..])
    );
    assert_eq!(found.count.as_deref(), Some("20"));

    let nodes = found.diagram.unwrap().nodes;
    let value = |vector: usize| {
        let next = |&node: &usize| {
            nodes[node].children.map(|children| children[vector >> (3 - nodes[node].level) & 1])
        };
        nodes[std::iter::successors(Some(0), next).last().unwrap()].label.clone()
    };
    assert_eq!((0..16).map(value).collect::<String>(), truth_table("x1 x2 x4 + x3"));
    assert_eq!(nodes.len(), 7);
}

#[test]
fn counts_are_exact_beyond_64_bits() {
    let parity = (0..100).map(|bit| format!("x{bit}")).collect::<Vec<_>>().join(" ^ ");
    assert_eq!(differences(&parity, None).count, Some((400u128 << 98).to_string()));
}

#[test]
fn beyond_the_node_limit_sat_gives_the_same_verdicts() {
    let [by_bdd, by_sat] =
        [None, Some(3)].map(|limit| differences("a b + a' c + (d ^ b) e", limit));
    assert!(by_sat.count.is_none() && by_sat.diagram.is_none());
    for (by_bdd, by_sat) in by_bdd.faults.iter().zip(&by_sat.faults) {
        assert_eq!(
            (by_sat.verdict, by_sat.tests.len()),
            (by_bdd.verdict, usize::from(by_bdd.verdict == Verdict::Detected))
        );
    }
}
