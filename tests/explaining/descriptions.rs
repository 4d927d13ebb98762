use super::{fault_names, setup};
use crate::support::{load, load_text, project};
use faultlab::api::*;
use std::collections::HashSet;

fn describe(design: &Design, model: Model, faults: Option<&[&str]>) -> FaultDescriptions {
    let mut request = DescribeFaults::default();
    request.setup = setup(model, Scan::Full);
    request.faults = faults.map(|names| names.iter().map(|name| name.to_string()).collect());
    design.run(request).unwrap()
}

#[test]
fn the_counter_s_faults_are_told_by_its_signals_and_lines() {
    let design = load(&project("tests/cases/counter.vhd"));
    for (model, name, expected) in [
        (Model::StuckAt, "cnt.g24 /0", "bit 2 of the reset of cnt, line 14, stuck at 0"),
        (Model::StuckAt, "cnt.g18 /1", "bit 2 of `cnt + 1`, line 17, stuck at 1"),
        (Model::StuckAt, "cnt.g17 /1", "carry gate 1 of bit 2 of `cnt + 1`, line 17, stuck at 1"),
        (Model::StuckAt, "d[3] /0", "bit 3 of the input d, line 7, stuck at 0"),
        (
            Model::StuckAt,
            "cnt.g23 /0",
            "the inverse of bit 2 of the choice of cnt by `load = '1'`, line 16, stuck at 0",
        ),
        (
            Model::StuckAt,
            "load->cnt.g1 /1",
            "the input load where it enters the gate for bit 0 of cnt when `load = '1'`, line 16, \
             stuck at 1",
        ),
        (Model::Transition, "cnt.g24 /rise", "bit 2 of the reset of cnt, line 14, slow to rise"),
        (
            Model::RtlBit,
            "line 17: cnt[1] /1",
            "bit 1 of the value assigned to cnt, line 17, stuck at 1",
        ),
        (Model::Mutation, "line 17: + becomes -", "the `+` in `cnt + 1`, line 17, replaced by `-`"),
    ] {
        assert_eq!(describe(&design, model, Some(&[name])).descriptions, [expected]);
    }
}

#[test]
fn every_listed_fault_is_described_and_in_one_group() {
    for file in ["tests/cases/counter.vhd", "examples/traffic_light.vhd", "examples/adder.bench"] {
        let design = load(&project(file));
        let is_rtl = |model: &&Model| matches!(model, Model::RtlBit | Model::Mutation);
        for &model in Model::ALL.iter().filter(|model| file.ends_with("vhd") || !is_rtl(model)) {
            let all = describe(&design, model, None);
            assert_eq!(all.names, fault_names(&design, &setup(model, Scan::Full)));
            let mut grouped: Vec<u32> =
                all.groups.iter().flat_map(|it| it.faults.clone()).collect();
            grouped.sort_unstable();
            assert_eq!(grouped, Vec::from_iter(0..all.names.len() as u32), "{file}, {model:?}");
            let some: Vec<&str> = all.names.iter().step_by(37).map(String::as_str).collect();
            let expected: Vec<String> = all.descriptions.iter().step_by(37).cloned().collect();
            assert_eq!(describe(&design, model, Some(&some)).descriptions, expected);
            for description in &all.descriptions {
                assert!(
                    description.contains(", line ") && !description.contains(".g"),
                    "{description}"
                );
            }
        }
    }
}

const TWO_ADDERS: &str = "library ieee; use ieee.numeric_std.all;
entity add is port (a, b : in unsigned(1 downto 0); s : out unsigned(1 downto 0)); end;
architecture rtl of add is begin
  s <= a + b;
end;
library ieee; use ieee.numeric_std.all;
entity top is port (x, y, z : in unsigned(1 downto 0); o : out unsigned(1 downto 0)); end;
architecture rtl of top is signal t : unsigned(1 downto 0); begin
  u1 : entity work.add port map (x, y, t);
  u2 : entity work.add port map (t, z, o);
end;";

#[test]
fn instances_of_one_entity_are_told_apart() {
    let design = load_text("top.vhd", TWO_ADDERS);
    let places = |all: &FaultDescriptions| -> Vec<String> {
        let stated = all.groups.iter().filter(|group| group.line == 4);
        stated.map(|it| format!("{} ({}) {}", it.instance, it.entity, it.title)).collect()
    };
    let gates = describe(&design, Model::StuckAt, None);
    assert_eq!(places(&gates), ["u1 (add) s <= a + b;", "u2 (add) s <= a + b;"]);
    assert_eq!(gates.descriptions.iter().collect::<HashSet<_>>().len(), gates.names.len());
    assert_eq!(places(&describe(&design, Model::RtlBit, None)), ["u1 and u2 (add) s <= a + b;"]);
}

#[test]
fn a_collapsed_list_accounts_for_every_fault() {
    let design = load(&project("examples/carry_skip.bench"));
    let listed = describe(&design, Model::StuckAt, None);
    let names: Vec<&str> = listed.names.iter().map(String::as_str).collect();
    let classes = describe(&design, Model::StuckAt, Some(&names));
    assert_eq!(classes.equivalent_counts, listed.equivalent_counts);
    // Transition faults are not collapsed, and there are two on each line as well.
    let uncollapsed = fault_names(&design, &setup(Model::Transition, Scan::Full));
    let expected = uncollapsed.iter().map(|it| it.replace("/rise", "/0").replace("/fall", "/1"));
    let mut expected: Vec<String> = expected.collect();
    let mut found = [classes.equivalents.concat(), listed.names].concat();
    expected.sort();
    found.sort();
    assert_eq!(found, expected);

    let design =
        load_text("c.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(a)\ny = NAND(n, b)\n");
    let class = describe(&design, Model::StuckAt, Some(&["a /1"]));
    assert_eq!(class.equivalents, [["y /1", "b /0", "n /0"]]);
}
