//! Machines as people write them. Each must give the right arcs, and GHDL must confirm its
//! rewritten source.

use super::{arcs, only_inserts, request, shifted};
use crate::support::{self, load_text, printed, project};
use faultlab::api::{
    AddShift, Design, ExportPatterns, ListMachines, PatternFormat, Scan, ShiftedDesign, Simulate,
    SourceFile,
};

fn source(name: &str) -> String {
    support::read(&project(&format!("tests/fsm/designs/{name}.vhd"))).text
}

fn passes_in_ghdl(text: &str, testbench: &str, top: &str, standard: &str) -> String {
    let output = support::ghdl(&[text, testbench], &format!("{top}_tb"), standard);
    assert!(output.status.success(), "{}\n{text}", printed(&output));
    printed(&output)
}

/// The original's testbench must pass on the new text, and in the experiment GHDL must report
/// `state` going round. `anchor` starts a statement that runs at least once in every state.
pub fn confirm(design: &Design, result: &ShiftedDesign, state: &str, anchor: &str) {
    let (text, input, top) = (&result.files[0].text, &result.input, design.summary().name);
    let (mut random, mut export) = (Simulate::default(), ExportPatterns::default());
    random.random = 300;
    export.patterns = Some(SourceFile::new("random.pat", design.run(random).unwrap().table));
    (export.setup.scan, export.format) = (Scan::None, PatternFormat::VhdlTestbench);
    passes_in_ghdl(text, &design.run(export).unwrap().text, &top, "93c");

    assert!(text.contains(anchor), "{text}");
    let reporting = text.replace(
        anchor,
        &format!("if {input} = '1' then report \"in \" & to_string({state}); end if; {anchor}"),
    );
    let testbench = result.experiment.as_ref().unwrap().testbench.as_ref().unwrap();
    let log = passes_in_ghdl(&reporting, testbench, &top, "08");
    let position = |value: &str| {
        let is_code = |code: &str| {
            code == value
                || u32::from_str_radix(code, 2).is_ok_and(|number| number.to_string() == value)
        };
        result
            .plan
            .states
            .iter()
            .position(|state| state.name.eq_ignore_ascii_case(value) || is_code(&state.code))
    };
    let mut walk: Vec<usize> =
        log.lines().filter_map(|line| position(line.split_once("): in ")?.1)).collect();
    walk.dedup();
    let shifts =
        |round: &[usize]| round.windows(2).all(|pair| result.plan.states[pair[0]].shift == pair[1]);
    assert!(
        walk.windows(result.plan.states.len()).any(shifts),
        "{walk:?} is not {:?}",
        result.plan.order
    );
}

/// Both the cheapest cycle and its reverse, which follows few arcs.
fn check(
    text: &str,
    machine: Option<&str>,
    expected: &str,
    [state, anchor]: [&str; 2],
) -> ShiftedDesign {
    let design = load_text("machine.vhd", text);
    let cheapest = shifted(&design, request(machine, "", "source"));
    assert_eq!(arcs(&cheapest.plan), expected);
    let backwards: Vec<&str> = cheapest.plan.order.iter().rev().map(String::as_str).collect();
    for result in [&cheapest, &shifted(&design, request(machine, &backwards.join(" "), "source"))] {
        assert!(only_inserts(text, &result.files[0].text));
        confirm(&design, result, state, anchor);
    }
    cheapest
}

const LOCK: &str = "idle>idle idle>one opened>idle alarm>alarm one>idle one>one one>two two>idle \
                    two>two two>three three>opened three>alarm three>three";

fn lock() -> String {
    support::read(&project("examples/lock.vhd")).text
}

#[test]
fn two_processes_get_a_line_in_each_arm_that_needs_one() {
    let result = check(&lock(), None, LOCK, ["state", "case state is"]);
    let (plan, text) = (&result.plan, &result.files[0].text);
    let needed = plan.states.iter().filter(|state| state.cases[state.shift] > 2).count();
    assert_eq!(text.matches("if Sh = '1' then following <= ").count(), needed);
    assert_eq!(text.lines().count(), lock().lines().count() + needed + 1);
    assert!(
        text.contains("process (state, pressed, key, Sh)")
            && text.contains("    Sh      : in  std_logic := '0'\n")
    );
    assert_eq!(
        plan.states.iter().filter(|state| state.trap).map(|state| &*state.name).collect::<Vec<_>>(),
        ["alarm"]
    );
    assert_eq!(plan.states[0].arcs[1].condition, "pressed·key[1]·¬key[0]");
    assert_eq!((&plan.outputs[1][..], &plan.states[2].arcs[0].outputs[1][..]), ("siren", "1"));
    assert!(plan.distance_before.is_none() && plan.distance_after <= Some(5));
}

#[test]
fn the_edit_takes_the_line_ends_tabs_and_capitals_of_its_file() {
    let text = lock().replace("  ", "\t").replace('\n', "\r\n").to_uppercase();
    let result = check(&text, None, &LOCK.to_uppercase(), ["state", "CASE STATE IS"]);
    let new = &result.files[0].text;
    assert!(!new.replace("\r\n", "").contains(['\r', '\n']));
    assert!(
        new.contains("\r\n\t\t\t\tIF Sh = '1' THEN FOLLOWING <= ")
            && new.contains(": IN  STD_LOGIC := '0'"),
        "{new}"
    );
}

#[test]
fn a_source_on_one_line_is_edited_in_place() {
    let text: String =
        lock().lines().flat_map(|line| [line.split("--").next().unwrap(), " "]).collect();
    assert!(!check(&text, None, LOCK, ["state", "case state is"]).files[0].text.contains('\n'));
}

#[test]
fn a_variable_shifts_past_its_enable_but_not_past_its_reset() {
    let expected = "rest>rest rest>fill fill>fill fill>drain drain>rest drain>drain";
    let plan = check(&source("variable"), None, expected, ["phase", "if rst = '1' then"]).plan;
    assert_eq!(plan.states[1].arcs[1].condition, "enable·(count >= 17)");
    assert_eq!(plan.resets, ["rst"]);
}

#[test]
fn one_hot_bits_with_a_trailing_reset() {
    let expected = "red>red red>amber amber>red amber>amber amber>green green>red green>green";
    check(&source("one_hot"), None, expected, ["colour", "if colour(0) = '1' then"]);
}

#[test]
fn an_element_of_a_record() {
    let expected = "idle>idle idle>lead lead>data data>data data>tail tail>idle tail>lead";
    check(&source("record"), None, expected, ["r.state", "v := r;"]);
}

#[test]
fn concurrent_assignments() {
    let expected = "nothing>nothing nothing>a a>a a>ab ab>nothing ab>aba aba>a aba>ab";
    check(&source("concurrent"), None, expected, ["present", "case present is"]);
}

#[test]
fn a_function_in_a_package_and_a_name_that_is_taken() {
    let expected = "north>east north>west east>north east>south south>north west>west";
    let result = check(&source("function"), None, expected, ["heading", "heading <= turn"]);
    assert_eq!((&*result.input, result.warnings[0].code), ("Sh_1", "name-taken"));
}

#[test]
fn a_divided_clock_and_a_synchronised_reset() {
    let result = check(
        &source("divided"),
        None,
        "dark>dim dark>bright dim>bright bright>dark",
        ["state", "case state is"],
    );
    assert_eq!(result.warnings[0].code, "inner-clock");
}

#[test]
fn flip_flops_in_an_entity_of_their_own() {
    check(&source("register_apart"), None, "00>00 00>01 01>01 01>11 11>00", ["q", "case q is"]);
}

#[test]
fn counted_steps() {
    let expected = "0>0 0>1 1>0 1>1 1>2 2>0 2>3 3>0 3>4 4>0";
    check(&source("counting"), None, expected, ["step", "if rst = '1' or"]);
}

#[test]
fn one_of_two_instances_is_reached_from_the_top() {
    let text = source("hierarchy");
    let design = load_text("board.vhd", &text);
    let names: Vec<String> = design
        .run(ListMachines::default())
        .unwrap()
        .machines
        .into_iter()
        .map(|it| it.name)
        .collect();
    assert_eq!(names, ["both.first.state", "both.second.state"]);
    assert_eq!(design.run(AddShift::default()).unwrap_err().problems[0].code, "several-machines");
    let expected = "free>free free>asked asked>given given>free given>given spare>free";
    let result = check(&text, Some("second.state"), expected, ["state", "case state is"]);
    assert!(!result.plan.states[3].reachable && result.plan.states[2].reachable);
    let cases = |state: usize| &result.plan.states[state].cases[..];
    assert_eq!([cases(0), cases(1), cases(3)], [[3, 3, 4, 4], [4, 4, 2, 4], [1, 4, 4, 4]]);
    let grants = &result.experiment.unwrap().outputs[0].values;
    assert!(grants.iter().all(|both| both.starts_with('0')) && grants.contains(&"01".to_owned()));
}

#[test]
fn what_has_no_machine_or_no_safe_place_is_refused() {
    let refusal = |name: &str, text: &str| {
        load_text(name, text).run(AddShift::default()).unwrap_err().problems[0].code
    };
    assert_eq!(refusal("a.bench", "INPUT(a)\nOUTPUT(y)\ny = DFF(a)\n"), "needs-vhdl");
    assert_eq!(
        refusal("voter.vhd", &support::read(&project("examples/voter.vhd")).text),
        "no-machine"
    );
    let selected = "with present select coming <= a when nothing, ab when a, nothing when others;";
    let text = source("concurrent");
    let text = format!(
        "{}{selected}{}",
        &text[..text.find("coming  <=").unwrap()],
        &text[text.find("  process (").unwrap()..]
    );
    check(&text, None, "nothing>a a>ab ab>nothing aba>nothing", ["present", "case present is"]);
    let procedure = "procedure load(signal c : std_logic; d : seen; signal q : out seen) is begin \
                     if rising_edge(c) then q <= d; end if; end;";
    let text = text.replace("coming : seen;", &format!("coming : seen; {procedure}"));
    let text = text.replace(
        "present <= nothing when reset = '1' else coming when rising_edge(clk);",
        "load(clk, coming, present);",
    );
    assert_eq!(refusal("selected.vhd", &text), "unsafe-rewrite");
}

#[test]
fn a_counter_is_a_machine_only_if_named() {
    let text = "entity e is port (clk : in bit; top : out bit); end; architecture a of e is \
                signal n : integer range 0 to 4; begin
        process (clk) begin if clk'event and clk = '1' then if n = 4 then n <= 0; else n <= n + 1; \
                end if; end if; end process;
        top <= '1' when n = 4 else '0'; end;";
    let problem = &load_text("e.vhd", text).run(AddShift::default()).unwrap_err().problems[0];
    assert!(problem.code == "no-machine" && problem.help.as_ref().unwrap().contains("`n`"));
    check(text, Some("N"), "0>1 1>2 2>3 3>4 4>0", ["n", "if n = 4 then n <= 0; else"]);
}
