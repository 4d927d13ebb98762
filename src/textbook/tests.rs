use super::simulation::{Simulation, SimulationMethod};
use super::*;
use crate::atpg::scan::single::detects;
use crate::control::Control;
use crate::fault::stuck_at::Lines;
use crate::netlist::Logic;
use crate::random::Random;
use crate::sat::miter::Access;
use crate::sim::plain;
use crate::testing::{Shape, all_vectors, random_netlist};

/// Some circuits hold an input, and some hide an output.
fn case(seed: u64) -> (crate::netlist::Netlist, Access) {
    let netlist =
        random_netlist(seed, Shape { constants: seed.is_multiple_of(3), ..Shape::default() });
    let mut access = Access::full(&netlist);
    access.observed[seed as usize % 5] = seed.is_multiple_of(2);
    if seed.is_multiple_of(4) {
        access.fixed[1] = Logic::One;
    }
    (netlist, access)
}

#[test]
fn both_searches_agree_with_exhaustive_search_whoever_decides() {
    for seed in 0..60 {
        let (netlist, access) = case(seed);
        let (lines, mut random) = (Lines::new(&netlist), Random::new(seed));
        let fits = |row: &[Logic], cube: &[Logic]| !plain::differ(row, cube);
        let rows: Vec<_> = all_vectors(netlist.source_count())
            .rows()
            .filter(|it| fits(it, &access.fixed))
            .collect();
        for fault in lines.uncollapsed() {
            let is_test = |row: &&Vec<Logic>| detects(&netlist, fault.into(), &access, row);
            let is_testable = rows.iter().any(|row| is_test(&row));
            for algorithm in [Algorithm::Podem, Algorithm::D] {
                let guidance = if random.flip() { Guidance::First } else { Guidance::Scoap };
                let mut choices = (random.below(8) == 0).then(Vec::new);
                let ending = loop {
                    let plan = Plan {
                        algorithm,
                        guidance,
                        most_backtracks: 99_999,
                        choices: choices.as_deref(),
                    };
                    let run = async |control: &Control| {
                        search(&lines, fault, &access, &plan, control).await.0
                    };
                    match Control::run(run) {
                        Ending::Asking(offers) => choices
                            .as_mut()
                            .unwrap()
                            .push(offers[random.below(offers.len())].clone()),
                        ending => break ending,
                    }
                };
                let context = format!("seed {seed}, {algorithm:?}, {}", lines.name(fault));
                match ending {
                    Ending::Test(cube) => {
                        let mut fillings = rows.iter().filter(|row| fits(row, &cube));
                        assert!(is_testable && fillings.all(|row| is_test(&row)), "{context}");
                    }
                    ending => assert!(ending == Ending::Exhausted && !is_testable, "{context}"),
                }
            }
        }
    }
}

#[test]
fn the_three_simulators_agree_with_simulating_each_fault_alone() {
    use SimulationMethod::*;
    for seed in 0..150 {
        let (netlist, access) = case(seed);
        let (lines, mut random) = (Lines::new(&netlist), Random::new(seed));
        let faults = if seed % 2 == 0 { lines.collapsed() } else { lines.uncollapsed().collect() };
        let row: Vec<Logic> = access.fixed.iter().map(|_| random.flip().into()).collect();
        let values: Vec<bool> =
            plain::settle(&netlist, &row, None).iter().map(|&it| it == Logic::One).collect();
        let expected: Vec<bool> =
            faults.iter().map(|&fault| detects(&netlist, fault.into(), &access, &row)).collect();
        for method in [Parallel, Deductive, CriticalPath] {
            let mut simulation = Simulation::new(&lines, &faults, &values, &access.observed);
            let found = Control::run(async |control| simulation.run(method, control).await);
            assert_eq!(found.unwrap(), expected, "seed {seed}, {method:?}");
        }
    }
}
