//! 'H', 'L' and 'W'.

use super::against_ghdl::assert_agrees;
use super::{entity, problems, support};

#[test]
fn every_three_drivers_resolve_as_in_std_logic() {
    let declarations =
        "constant levels : std_logic_vector(0 to 7) := \"01ZLHZWZ\"; signal w : std_logic;";
    let statements = "w <= levels(a); w <= levels(b); w <= levels(c); y <= to_x01(w);";
    let text =
        entity("a, b, c : in natural range 0 to 7; y : out std_logic", declarations, statements);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("e.vhd"), text).unwrap();
    let output =
        support::faultlab(folder.path(), ["sim", "e.vhd", "--random", "3000", "-o", "rows.pat"]);
    assert!(output.status.success(), "{}", support::printed(&output));
    let rows = std::fs::read_to_string(folder.path().join("rows.pat")).unwrap();
    let rows: Vec<_> = rows
        .lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
        .filter_map(|it| it.split_once('|'))
        .collect();
    assert_eq!(rows.len(), 3000);
    for (inputs, output) in rows {
        let level = |code| b"01ZLHZWZ"[usize::from_str_radix(code, 2).unwrap()];
        let drivers: Vec<u8> = inputs.split_whitespace().map(level).collect();
        let has = |letters: &[u8]| {
            letters.iter().map(|letter| drivers.contains(letter)).collect::<Vec<_>>()
        };
        let wanted = match has(b"01LHW")[..] {
            [true, false, ..] | [false, false, true, false, false] => "0",
            [false, true, ..] | [false, false, false, true, false] => "1",
            _ => "X",
        };
        assert_eq!(output.trim(), wanted, "{inputs}");
    }
}

#[test]
fn a_pulled_up_bus_works_through_ports_registers_and_pins() {
    let parts = "library ieee; use ieee.std_logic_1164.all;
        entity node is port (clk, low : in std_logic; sda : inout std_logic; seen : out std_logic \
                 := '0'); end;
        architecture rtl of node is begin
          sda <= '0' when low = '1' else 'Z'; seen <= to_x01(sda) when rising_edge(clk); end;
        library ieee; use ieee.std_logic_1164.all;
        entity resistor is generic (level : std_logic); port (o : out std_logic); end;
        architecture rtl of resistor is begin o <= level; end;";
    let ports = "clk, a, b, c : in std_logic; pin, open_drain : inout std_logic; y : out \
                 std_logic_vector(0 to 7)";
    let statements = "r : entity work.resistor generic map ('H') port map (sda);
        m : entity work.node port map (clk, a, sda, y(0)); s : entity work.node port map (clk, b, \
                      sda, y(1));
        y(2) <= sda; y(3) <= '1' when sda = '0' else '0';
        held <= 'L' when rising_edge(clk) and a = '1' else '0' when rising_edge(clk) and c = '1' \
                      else 'H' when rising_edge(clk);
        held <= '0' when b = '1' else 'Z'; y(4) <= not held;
        down <= 'L'; down <= to_x01(sda) when c = '1' else 'Z'; y(5) <= down or '0';
        pin <= 'H'; pin <= '0' when a = '1' else 'Z'; y(6) <= to_x01(pin);
        open_drain <= '0' when b = '1' else 'H'; y(7) <= to_x01(open_drain);";
    let text = format!(
        "{parts}\n{}",
        entity(ports, "signal sda, down : std_logic; signal held : std_logic := 'H';", statements)
    );
    assert_agrees(&text, "e", "08", &[]);
    assert!(problems(&text).is_empty(), "{:?}", problems(&text));
}

#[test]
fn every_fault_of_a_pulled_up_line_is_testable() {
    let output =
        support::faultlab(&support::project("tests/cases/verdicts"), ["atpg", "pullup.vhd"]);
    let printed = support::printed(&output);
    assert!(printed.contains("Coverage: 100.00%"), "{printed}");
}

#[test]
fn a_literal_test_of_a_weak_value_is_warned_of() {
    for (test, is_warned) in [
        ("y <= '1' when w = '1' else '0';", true),
        ("y <= '1' when w /= a else '0';", true),
        ("y <= '1' when copy = \"10\" else '0';", true),
        ("with w select y <= a when '1', '0' when others;", true),
        ("y <= a when rising_edge(w);", false),
        ("y <= a when w'event and w = '1';", true),
        ("y <= '1' when is_x(t) else '0';", true),
        ("y <= '1' when w = '0' else '0';", false),
        ("y <= '1' when to_x01(w) = '1' else '0';", false),
        ("y <= '1' when (w and a) = '1' else '0';", false),
        ("y <= '1' when w else '0';", false),
        ("y <= w ?= '1';", false),
        ("y <= '1' when unsigned(copy) = 2 else '0';", false),
    ] {
        let statements = format!(
            "w <= '0' when a = '1' else 'H'; copy <= w & a; t <= a when w = '0' else 'Z';\n{test}"
        );
        let declarations = "signal w, t : std_logic; signal copy : std_logic_vector(1 downto 0);";
        let found =
            problems(&entity("a : in std_logic; y : out std_logic", declarations, &statements));
        assert_eq!(
            found.iter().any(|problem| problem.code == "weak-value"),
            is_warned,
            "{test}: {found:?}"
        );
    }
}
