//! Less usual ways to write a machine, each as a few lines in one frame.

use super::{arcs, request, shifted, styles};
use crate::support::load_text;
use faultlab::api::{Design, ListMachines};

const TYPE: &str = "type t is (s0, s1, s2); signal st, nx : t;";
const NEXT: &str = "case st is when s0 => if a = '1' then nx <= s1; else nx <= s0; end if; when \
                    s1 => nx <= s2; when s2 => nx <= s0; end case;";
const RING: &str = "s0>s0 s0>s1 s1>s2 s2>s0";

/// A process shows `st` at the output, and gives GHDL a place to report it.
fn design(declarations: &str, statements: &str) -> Design {
    let text = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity e is port (clk, rst, a : in std_logic; d : in unsigned(7 downto 0); y : out \
         boolean); end;
        architecture r of e is {declarations} begin
        {statements}
        process (clk) begin if rising_edge(clk) then y <= st = st_of_y; end if; end process; end;"
    );
    load_text(
        "e.vhd",
        &text.replace("st_of_y", if declarations.contains(TYPE) { "s2" } else { "last" }),
    )
}

fn clocked(body: &str) -> String {
    format!("process (clk) begin if rising_edge(clk) then {body} end if; end process;")
}

fn check(declarations: &str, statements: &str, expected: &str) {
    let design = design(declarations, statements);
    let natural = design
        .run(request(None, "", "source"))
        .unwrap_or_else(|error| panic!("{error}\n{statements}"));
    assert_eq!(arcs(&natural), expected, "{statements}");
    let backwards: Vec<&str> = natural.states.iter().rev().map(|state| &*state.name).collect();
    styles::confirm(
        &design,
        &shifted(&design, request(None, &backwards.join(" "), "source")),
        "st",
        "y <= st =",
    );
}

#[test]
fn the_next_state_may_come_by_any_route() {
    let (register, direct) = (clocked("st <= nx;"), NEXT.replace("nx", "st"));
    check(TYPE, &format!("{register} process begin {NEXT} wait on st, a; end process;"), RING);
    check(
        TYPE,
        &format!("{register} with st select nx <= s2 when s1, s0 when others;"),
        "s0>s0 s1>s2 s2>s0",
    );
    check(
        TYPE,
        &clocked(
            "if st = t'high then st <= t'low; elsif st = s1 or a = '1' then st <= t'succ(st); end \
             if;",
        ),
        RING,
    );
    let through_variable =
        format!("v := st; {} st <= v;", NEXT.replace("nx <=", "v :=").replace("case st", "case v"));
    check(TYPE, &clocked(&through_variable).replace(") begin", ") variable v : t; begin"), RING);
    let table = format!(
        "{TYPE} type m is array (t, boolean) of t; constant k : m := ((s0, s1), (s2, s2), (s0, \
         s0));"
    );
    check(&table, &clocked("st <= k(st, a = '1');"), RING);
    let enabled = format!(
        "process (clk, d) begin if d = 5 then if rising_edge(clk) then {direct} end if; end if; \
         end process;"
    );
    check(TYPE, &enabled, "s0>s0 s0>s1 s1>s1 s1>s2 s2>s0 s2>s2");
}

#[test]
fn a_register_may_spell_out_that_it_holds() {
    let next = format!("process (st, a) begin {NEXT} end process;");
    for register in [
        "st <= s0 when rst = '1' else nx when rising_edge(clk) else st;",
        "st <= nx when clk'event and clk = '1' else unaffected;",
        "process (clk, rst, st) begin if rst = '1' then st <= s0; elsif rising_edge(clk) then st \
         <= nx; else st <= st; end if; end process;",
        "process (clk, st) begin st <= st; if rising_edge(clk) then st <= nx; end if; end process;",
    ] {
        check(TYPE, &format!("{register} {next}"), RING);
    }
    let enabled = "s0>s0 s0>s1 s1>s1 s1>s2 s2>s0 s2>s2";
    for register in [
        "st <= s0 when rst = '1' else nx when rising_edge(clk) and d(0) = '1' else st;",
        "st <= s0 when rst = '1' else st when d(0) = '0' else nx when rising_edge(clk) else st;",
        "process (clk, d) begin if d(0) = '0' then st <= st; elsif rising_edge(clk) then st <= \
         nx; end if; end process;",
    ] {
        check(TYPE, &format!("{register} {next}"), enabled);
    }
    let whole =
        "st <= s0 when rst = '1' else t'val((t'pos(st) + 1) mod 3) when rising_edge(clk) else st;";
    check(TYPE, whole, "s0>s1 s1>s2 s2>s0");
    let design =
        crate::support::load(&crate::support::project("tests/cases/verdicts/else_hold.vhd"));
    assert_eq!(
        arcs(&shifted(&design, request(None, "", "source")).plan),
        "idle>idle idle>run run>done done>idle"
    );
}

#[test]
fn states_may_be_any_numbers_or_bits() {
    let wide = "signal st : integer := 0; constant last : integer := 2;";
    let counted = "case st is when 0 => if a = '1' then st <= st + 1; end if; when 1 => st <= st \
                   + 1; when others => st <= 0; end case;";
    check(wide, &clocked(counted), "0>0 0>1 1>2 2>0");
    let one_bit = "signal st : std_logic := '0'; constant last : std_logic := '1';";
    check(
        one_bit,
        &clocked("case st is when '0' => st <= a; when others => st <= '0'; end case;"),
        "0>0 0>1 1>0",
    );
    let hot =
        "signal st : bit_vector(2 downto 0) := \"001\"; constant last : bit_vector := \"100\";";
    let bit_by_bit = "st <= \"000\"; if st(0) = '1' then st(1) <= '1'; elsif st(1) = '1' then \
                      st(2) <= '1'; else st(0) <= '1'; end if;";
    check(hot, &clocked(bit_by_bit), "001>010 010>100 100>001");
}

#[test]
fn an_arc_that_no_values_take_is_left_out() {
    let body = "case st is when s0 => if d > 5 and d < 3 then st <= s1; else st <= s2; end if; \
                when others => st <= s0; end case;";
    let plan = design(TYPE, &clocked(body)).run(request(None, "", "source")).unwrap();
    assert_eq!(arcs(&plan), "s0>s2 s1>s0 s2>s0");
    assert_eq!(
        plan.states.iter().map(|state| state.reachable).collect::<Vec<_>>(),
        [true, false, true]
    );
}

#[test]
fn registers_that_only_follow_a_machine_are_not_machines() {
    let declarations = format!("{TYPE} signal back : t; signal led_state : bit;");
    let body = "if nx /= st then nx <= st; led_state <= not led_state; end if;
        case st is when s0 => st <= s2; back <= s1; when s1 => st <= s2; back <= s0; when s2 => st \
                <= back; end case;";
    let list = design(&declarations, &clocked(body)).run(ListMachines::default()).unwrap();
    assert_eq!(list.machines.iter().map(|machine| &*machine.name).collect::<Vec<_>>(), ["st"]);
}

#[test]
fn a_next_state_that_is_clocked_too_is_explained() {
    let refusal = design(TYPE, &clocked(&format!("st <= nx; {NEXT}")))
        .run(request(None, "", "source"))
        .unwrap_err();
    assert!(refusal.to_string().contains("`nx` is a register as well as `st`"), "{refusal}");
}

#[test]
fn a_state_that_is_assigned_before_its_case_leaves_plain_conditions() {
    let body = "if a = '1' then v := 9; end if; case v is when 0 => v := 9; when 9 => v := 20; \
                when others => v := 0; end case; st <= v;";
    let process = clocked(body).replace(") begin", ") variable v : integer range 0 to 20; begin");
    let plan = design("signal st : integer; constant last : integer := 9;", &process)
        .run(request(None, "", "source"))
        .unwrap();
    assert_eq!(
        plan.states[0].arcs.iter().map(|arc| &*arc.condition).collect::<Vec<_>>(),
        ["¬a", "a"]
    );
}
