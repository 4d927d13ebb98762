//! The gates are the fault sites that users see, so they must be the ones that a user would draw.

use super::{entity, support};
use faultlab::api::{Design, Source, SourceFile, Summary};

fn summary(ports: &str, declarations: &str, statements: &str) -> Summary {
    support::load_text("e.vhd", &entity(ports, declarations, statements)).summary()
}

#[test]
fn written_gates_stay_as_written() {
    let gates =
        |statement| summary("a, b, c : in std_logic; y : out std_logic", "", statement).gates;
    assert_eq!(gates("y <= a nand b;"), 1);
    assert_eq!(gates("y <= a or b or c;"), 1);
    assert_eq!(gates("y <= a or (a and b);"), 2);
    assert_eq!(gates("y <= a when c = '1' else b;"), 4);
}

#[test]
fn an_adder_has_five_gates_a_bit() {
    let adder = summary(
        "a, b : in unsigned(7 downto 0); y : out unsigned(8 downto 0)",
        "",
        "y <= resize(a, 9) + b;",
    );
    assert_eq!(adder.gates, 2 + 7 * 5);
}

#[test]
fn a_lone_clock_has_no_column_and_several_do() {
    let inputs = |statement| {
        let summary = summary("clk, other, d : in std_logic; q, r : out std_logic", "", statement);
        summary.inputs.into_iter().map(|port| port.name).collect::<Vec<_>>()
    };
    assert_eq!(
        inputs("q <= d when rising_edge(clk); r <= other when falling_edge(clk);"),
        ["other", "d"]
    );
    assert_eq!(
        inputs("q <= d when rising_edge(clk); r <= d when rising_edge(other);"),
        ["clk", "other", "d"]
    );
}

#[test]
fn cases_that_cover_everything_make_no_latch() {
    let ports = "s : in std_logic_vector(1 downto 0); a, b : in std_logic; y : out std_logic";
    for statement in [
        "y <= a when s = \"00\" else b when s = \"01\" else '1' when s(1) = '1';",
        "process (all) begin if s(0) = '1' then y <= a; end if; if s(0) = '0' then y <= b; end \
         if; end process;",
        "process (all) begin case s(0) is when '0' => y <= a; when '1' => y <= b; when others => \
         null; end case; end process;",
    ] {
        assert_eq!(summary(ports, "", statement).flip_flops, [""; 0], "{statement}");
    }
}

#[test]
fn flip_flops_are_named_after_their_signals_and_no_wider_than_their_range() {
    let counter = summary(
        "clk : in std_logic; full : out boolean",
        "signal count : integer range 0 to 5;",
        "count <= (count + 1) mod 6 when rising_edge(clk); full <= count = 5;",
    );
    assert_eq!(counter.flip_flops, ["count[0]", "count[1]", "count[2]"]);
}

#[test]
fn files_come_in_any_order_and_a_testbench_is_not_the_top() {
    let texts = [
        "entity bench is end; architecture a of bench is signal x, y : bit; begin u : entity \
         work.outer port map (x, y); end;",
        "library lab; architecture a of outer is begin u : entity lab.inner port map (x, y); end;",
        "entity outer is port (x : in bit; y : out bit); end;",
        "entity inner is port (x : in bit; y : out bit); end; architecture a of inner is begin y \
         <= not x; end;",
    ];
    let files = texts
        .iter()
        .enumerate()
        .map(|(index, text)| SourceFile::new(format!("{index}.vhd"), *text));
    assert_eq!(Design::load(Source::new(files)).unwrap().summary().name, "outer");
}
