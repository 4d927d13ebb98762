//! STIL must pass a good device in GHDL, and VCD must show the same pins with the same values.

use super::replay::{Socket, Stil};
use super::*;
use std::collections::HashMap;

fn case(name: &str) -> String {
    support::read(&support::project(&format!("tests/cases/verdicts/{name}.vhd"))).text
}

fn entity(ports: &str, declarations: &str, statements: &str) -> String {
    format!(
        "library ieee; use ieee.std_logic_1164.all;
        entity e is port ({ports}); end; architecture r of e is {declarations} begin {statements} \
         end;"
    )
}

struct Trial {
    stil: Stil,
    socket: Socket,
    testbench: String,
}

impl Trial {
    fn new(design: &Design, table: &str) -> Self {
        let [stil, testbench, vcd] =
            [PatternFormat::Stil, PatternFormat::VhdlTestbench, PatternFormat::Vcd]
                .map(|format| export(design, &setup(Scan::None), table, format));
        let stil = Stil::parse(&stil);
        assert_shows(&vcd, &stil);
        Self { stil, socket: Socket::new(&testbench), testbench }
    }
}

/// A row of the dump has the values of the vector's compare, and ends with the vector's pulses.
fn assert_shows(vcd: &str, stil: &Stil) {
    let (head, changes) = vcd.split_once("$enddefinitions $end\n").unwrap();
    let mut pins: Vec<(&str, usize, usize)> = Vec::new();
    for words in head
        .lines()
        .filter(|line| line.starts_with("$var wire"))
        .map(|it| it.split(' ').collect::<Vec<_>>())
    {
        let own = (0..stil.signals.len())
            .filter(|&it| stil.signals[it].0.split(['[', '.']).next() == Some(words[4]));
        assert_eq!(own.clone().count().to_string(), words[2], "{}", words[4]);
        pins.extend(own.enumerate().map(|(bit, signal)| (words[3], bit, signal)));
    }
    assert_eq!(pins.len(), stil.signals.len(), "{head}");
    let (mut values, mut times) = (HashMap::new(), changes[1..].split("\n#").peekable());
    for time in (0..stil.cycles.len() * 100).step_by(50) {
        let now = times.next_if(|block| block.lines().next() == Some(&time.to_string()));
        for line in now.iter().flat_map(|block| block.lines().skip(1)) {
            let (value, code) =
                line.strip_prefix('b').map_or(line.split_at(1), |it| it.split_once(' ').unwrap());
            values.insert(code, value.to_uppercase());
        }
        let row = time / 100;
        let (levels, ended) =
            (stil.levels(row, 40), row.checked_sub(1).filter(|_| time % 100 == 0));
        let edge = ended.map(|row| [49, 50].map(|time| stil.levels(row, time)));
        for &(code, bit, signal) in &pins {
            let pulses =
                edge.as_ref().is_some_and(|[before, after]| before[signal] != after[signal]);
            let shown = values[code].as_bytes()[bit] as char;
            assert_eq!(
                shown,
                if pulses { '1' } else { levels[signal] },
                "{} at {time}",
                stil.signals[signal].0
            );
        }
    }
}

#[track_caller]
fn check(text: &str, pins: &str) -> Trial {
    let design = support::load_text("e.vhd", text);
    let trial = Trial::new(&design, &sequence(&design, 120));
    assert_eq!((trial.stil.pins().as_str(), trial.stil.cycles.len()), (pins, 120));
    assert_passes(trial.stil.replay(&[text], &trial.socket, "93c", false));
    assert_passes(support::ghdl(
        &[text, &trial.testbench],
        &format!("{}_tb", design.summary().name),
        "93c",
    ));
    trial
}

#[test]
fn real_clocks_pulse_and_no_other_is_named() {
    let text = case("two_clocks");
    let trial = check(&text, "ca:In cb:In d:In q:Out");
    let swapped = text.replace("rising_edge(cb)", "rising_edge(ca)");
    assert_fails_in_a_row(trial.stil.replay(&[&swapped], &trial.socket, "93c", false));
    let ports = "k : in std_logic_vector(1 downto 0); q : out std_logic := '0'";
    check(&entity(ports, "", "q <= k(1) when falling_edge(k(0));"), "k[1]:In k[0]:In q:Out");
}

#[test]
fn a_latch_has_no_clock_and_stays_closed_before_the_first_row() {
    let text =
        entity("g_n, d : in std_logic; q : out std_logic := '1'", "", "q <= d when g_n = '0';");
    check(&text, "g_n:In d:In q:Out");
    let design = support::load_text("e.vhd", &text);
    let trial = Trial::new(&design, "g_n d\n1 0\n0 0\n");
    assert_passes(trial.stil.replay(&[&text], &trial.socket, "93c", false));
    assert!(
        !export(&design, &setup(Scan::Full), &generate(&design).table, PatternFormat::Vcd)
            .contains("clk")
    );
}

#[test]
fn a_clock_that_nothing_observed_needs_is_still_a_pin() {
    let ports = "tick, a : in std_logic; y : out std_logic";
    check(
        &entity(ports, "signal s : std_logic;", "s <= a when rising_edge(tick); y <= a;"),
        "tick:In a:In y:Out",
    );
    check(&case("clock_out"), "clk:In en:In d:In sclk:Out q:Out");
}

#[test]
fn no_reset_fires_before_the_first_row() {
    let text = case("low_reset");
    let trial = Trial::new(&support::load_text("e.vhd", &text), "rst_n d\n1 1\n1 0\n0 1\n");
    assert_eq!(trial.stil.levels(0, 40), ['0', '1', '1', '1']);
    assert_passes(trial.stil.replay(&[&text], &trial.socket, "93c", false));
}

#[test]
fn an_inout_pin_is_driven_only_while_it_floats() {
    let text = case("both_ways");
    let trial = check(&text, "oe:In d:In p:InOut y:Out");
    assert_fails_in_a_row(trial.stil.replay(
        &[&text.replace("oe = '1'", "true")],
        &trial.socket,
        "93c",
        false,
    ));
    let ports = "clk, oe, d : in std_logic; p : inout std_logic; y : out std_logic := '0'";
    for [turns, samples] in
        [["rising"; 2], ["rising", "falling"], ["falling", "rising"], ["falling"; 2]]
    {
        let statements = format!(
            "e <= oe when {turns}_edge(clk); p <= d when e = '1' else 'Z'; y <= p when \
             {samples}_edge(clk);"
        );
        let text = entity(ports, "signal e : std_logic := '0';", &statements)
            .replace("entity e", "entity f");
        check(&text.replace("of e", "of f"), "clk:In oe:In d:In p:InOut y:Out");
    }
}

#[test]
fn every_kind_of_construct_passes() {
    for file in std::fs::read_dir(support::project("tests/vhdl/designs")).unwrap() {
        let file = support::read(&file.unwrap().path());
        let design = support::load_text(&file.name, &file.text);
        let trial = Trial::new(&design, &sequence(&design, 100));
        let standard = if file.name.contains("2008") { "08" } else { "93c" };
        println!("{}", file.name);
        assert_passes(trial.stil.replay(&[&file.text], &trial.socket, standard, false));
    }
}

#[test]
fn with_scan_the_device_is_the_scan_inserted_netlist_and_no_reset_fires_while_it_shifts() {
    let ports = "clk, rst_n, up_n, d : in std_logic; q : out std_logic";
    let both = entity(
        ports,
        "",
        "q <= '0' when rst_n = '0' else '1' when up_n = '0' else d when rising_edge(clk);",
    );
    let verilog = support::read(&support::project("tests/cases/files/async-reset/sync2.v")).text;
    for text in [both, verilog, case("two_clocks"), case("low_reset")] {
        let design = support::load_text("design", &text);
        let file =
            export(&design, &setup(Scan::Full), &generate(&design).table, PatternFormat::Stil);
        assert!(file.contains("convert --insert-scan"));
        let (stil, gates) = (Stil::parse(&file), convert(&design, NetlistFormat::Vhdl, true));
        let scanned = support::load_text("gates.vhd", &gates);
        assert_passes(stil.replay(
            &[&gates],
            &Trial::new(&scanned, &sequence(&scanned, 1)).socket,
            "93c",
            false,
        ));
        let enable = stil.signals.iter().position(|signal| signal.0 == "scan_enable").unwrap();
        for levels in
            (0..stil.cycles.len()).map(|cycle| stil.levels(cycle, 0)).filter(|it| it[enable] == '1')
        {
            assert!(
                stil.signals
                    .iter()
                    .zip(levels)
                    .all(|(signal, level)| !signal.0.ends_with("_n") || level == '1')
            );
        }
    }
}
