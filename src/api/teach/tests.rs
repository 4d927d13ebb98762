use super::trial::{Change, Stimuli};
use super::*;
use crate::api::{Design, Explain, Generate, ListFaults, Source, SourceFile, Verdict};
use crate::netlist::Scan;
use crate::testing::{Shape, random_netlist};

/// An untidy circuit that has come through the reader, as a user's would.
fn random_design(seed: u64, gates: usize) -> Design {
    let netlist = random_netlist(seed, Shape { gates, ..Shape::default() });
    let name = |node: &crate::netlist::NodeId| netlist.node_name(*node);
    let inputs = netlist.inputs().map(|node| format!("INPUT({})\n", name(&node)));
    let mut outputs = netlist.outputs().to_vec();
    outputs.sort_unstable();
    outputs.dedup();
    let outputs = outputs.iter().map(|node| format!("OUTPUT({})\n", name(node)));
    let gates = netlist.flops().chain(netlist.logic()).map(|node| {
        let operands: Vec<_> = netlist.fanins(node).iter().map(name).collect();
        format!("{} = {}({})\n", name(&node), netlist.gate(node).keyword(), operands.join(", "))
    });
    let text: String = inputs.chain(outputs).chain(gates).collect();
    Design::load(Source::new([SourceFile::new("random.bench", text)])).unwrap()
}

fn table(text: &str) -> Stimuli {
    Stimuli { patterns: Some(SourceFile::new("test.pat", text)), ..Stimuli::default() }
}

fn fault_names(design: &Design) -> Vec<String> {
    design.run(ListFaults::default()).unwrap().names
}

#[test]
fn the_drawn_path_runs_unbroken_from_the_fault_to_an_end() {
    for seed in 0..12 {
        let design = random_design(seed, if seed % 2 == 0 { 18 } else { 120 });
        for fault in fault_names(&design).into_iter().step_by(3) {
            let explained =
                design.run(Explain { fault: fault.clone(), ..Explain::default() }).unwrap();
            if explained.verdict != Verdict::Detected {
                continue;
            }
            let request = DrawSchematic {
                fault: Some(fault.clone()),
                stimuli: table(&explained.table),
                ..Default::default()
            };
            let mut reached = Vec::new();
            let parts = design.run(request).unwrap().parts;
            for part in &parts {
                let through = |pin: &schematic::Pin| {
                    pin.on_path && (pin.stuck.is_some() || reached[pin.from])
                };
                reached
                    .push(part.on_path && (part.stuck.is_some() || part.pins.iter().any(through)));
                assert!(!part.on_path || part.good != part.faulty);
            }
            let is_end = |part: &schematic::Part| ["output", "capture"].contains(&part.kind);
            assert!(
                parts.iter().zip(reached).any(|(part, reached)| reached && is_end(part)),
                "seed {seed}, {fault}"
            );
        }
    }
}

#[test]
fn following_one_hint_after_another_ends_in_a_test() {
    for seed in 0..8 {
        let design = random_design(seed, 18);
        for fault in fault_names(&design) {
            let verdict =
                design.run(Explain { fault: fault.clone(), ..Explain::default() }).unwrap().verdict;
            let mut changes =
                vec![Change { row: 1, name: "i0".into(), value: (seed % 2).to_string() }];
            let found = (0..=6).any(|_| {
                let stimuli = Stimuli { rows: 1, changes: changes.clone(), ..Stimuli::default() };
                let feedback = design.run(Practise {
                    fault: fault.clone(),
                    stimuli,
                    solve: true,
                    ..Default::default()
                });
                let Feedback { detected, hint, solution, .. } = feedback.unwrap();
                assert_eq!(hint.is_none(), detected);
                changes.extend(solution.and_then(|remedy| remedy.changes.into_iter().next()));
                detected
            });
            assert_eq!(found, verdict == Verdict::Detected, "seed {seed}, {fault}");
        }
    }
}

#[test]
fn the_waveform_first_differs_where_the_fault_simulator_says() {
    let design = random_design(3, 40);
    let report = design.run(Generate::default()).unwrap();
    for (fault, &first) in report.list.names.iter().zip(&report.first_rows) {
        let request = DrawWaveform {
            fault: Some(fault.clone()),
            stimuli: table(&report.table),
            ..Default::default()
        };
        let detects = design.run(request).unwrap().detects;
        assert_eq!(
            detects.iter().position(|&detects| detects).map_or(0, |row| row as u32 + 1),
            first,
            "{fault}"
        );
    }
}

#[test]
fn the_exact_candidates_are_the_faults_with_the_same_responses() {
    for (seed, scan) in [(0, Scan::Full), (1, Scan::Full), (2, Scan::None), (5, Scan::None)] {
        let design = random_design(seed, 24);
        let setup = crate::api::Setup { scan, ..Default::default() };
        let applied = match scan {
            Scan::Full => design.run(Generate::default()).unwrap().table,
            _ => {
                design.run(crate::api::Simulate { random: 30, ..Default::default() }).unwrap().table
            }
        };
        let respond = |fault| {
            design
                .run(Respond { setup: setup.clone(), fault, stimuli: table(&applied) })
                .unwrap()
                .table
        };
        let (good, names) = (respond(None), fault_names(&design));
        let responses: Vec<String> = names.iter().map(|name| respond(Some(name.clone()))).collect();
        let failing = |table: &str| -> Vec<bool> {
            table
                .chars()
                .zip(good.chars())
                .map(|pair| matches!(pair, ('0', '1') | ('1', '0')))
                .collect()
        };
        for (name, observed) in names.iter().zip(&responses) {
            let request =
                Diagnose { setup: setup.clone(), observed: table(observed).patterns, most: 1 };
            let diagnosis = design.run(request).unwrap();
            let mut exact: Vec<_> = diagnosis
                .candidates
                .iter()
                .filter(|it| it.is_exact())
                .map(|it| &it.fault)
                .collect();
            let is_alike = |other: &str| {
                let bits = failing(other).into_iter().zip(failing(observed)).zip(observed.chars());
                failing(observed).contains(&true)
                    && bits.into_iter().all(|((a, b), seen)| a == b || seen == 'X')
            };
            let mut alike: Vec<_> = names
                .iter()
                .zip(&responses)
                .filter(|(_, it)| is_alike(it))
                .map(|it| it.0)
                .collect();
            exact.sort();
            alike.sort();
            assert_eq!(exact, alike, "seed {seed}, {name}");
        }
    }
}

#[test]
fn a_net_leads_to_the_faults_that_stand_for_its_own() {
    let text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n";
    let design = Design::load(Source::new([SourceFile::new("nand.bench", text)])).unwrap();
    let names = fault_names(&design);
    let found = design.run(LookUp { name: Some("A".into()), ..LookUp::default() }).unwrap();
    let faults: Vec<_> =
        found.faults.unwrap().iter().map(|&index| names[index as usize].as_str()).collect();
    assert_eq!(faults, ["a /1", "y /1"]);
    let found =
        design.run(LookUp { name: Some("NAND".into()), line: 4, ..LookUp::default() }).unwrap();
    assert_eq!((found.named, found.nets), (false, vec!["y".to_owned()]));
}

#[test]
fn a_register_shows_the_number_that_was_loaded_into_it() {
    let vhdl = "library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
        entity e is port (clk : in std_logic; d : in signed(3 downto 0); a, b : out signed(3 \
                downto 0)); end;
        architecture r of e is signal down : signed(3 downto 0); signal up : signed(1 to 4); begin
        process (clk) begin if rising_edge(clk) then down <= d; up <= not d; end if; end process;
        a <= down; b <= up; end;";
    let design = Design::load(Source::new([SourceFile::new("e.vhd", vhdl)])).unwrap();
    let change =
        |name: &str, value: &str| Change { row: 1, name: name.into(), value: value.into() };
    let changes = vec![change("d", "1"), change("down", "-8"), change("up", "3")];
    let stimuli = Stimuli { rows: 1, changes, ..Stimuli::default() };
    let signals = design.run(DrawWaveform { stimuli, ..Default::default() }).unwrap().signals;
    let shown: Vec<_> = signals.iter().map(|wave| format!("{}={}", wave.name, wave.good)).collect();
    assert_eq!(
        shown,
        ["d=0001", "down=1000", "up=0011", "a=1000", "b=0011", "down=0001", "up=1110"]
    );
}
