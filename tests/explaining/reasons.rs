//! Cores are checked by CaDiCaL, and chains by replaying each step on the clauses.

use super::{fault_names, setup};
use crate::support::{Random, cadical, load, load_text, project};
use faultlab::api::*;

fn reason(design: &Design, setup: &Setup, fault: &str) -> Reasoning {
    let mut request = Reason::default();
    (request.setup, request.fault) = (setup.clone(), fault.to_owned());
    (request.steps, request.cnf, request.dimacs) = (true, true, true);
    design.run(request).unwrap()
}

fn clause(cnf: &Cnf, index: usize) -> &[i32] {
    &cnf.literals[cnf.clause_starts[index] as usize..cnf.clause_starts[index + 1] as usize]
}

fn is_satisfiable(cnf: &Cnf, clauses: &[usize]) -> bool {
    let line = |&index: &usize| {
        clause(cnf, index).iter().map(|lit| format!("{lit} ")).collect::<String>() + "0\n"
    };
    let body: String = clauses.iter().map(line).collect();
    cadical(&format!("p cnf {} {}\n{body}", cnf.variables.len(), clauses.len()))
}

/// Checks that each step follows, and gives the literals that stand at the end.
fn replay(cnf: &Cnf, steps: &[Implication], is_test: bool) -> Vec<i32> {
    let mut scopes: Vec<Vec<i32>> = vec![Vec::new()];
    for (index, step) in steps.iter().enumerate() {
        let (depth, known) = (step.depth as usize, scopes.concat());
        let others_fail = |at: usize, own: i32| {
            clause(cnf, at).iter().all(|&lit| lit == own || known.contains(&-lit))
        };
        if step.literals.is_empty() && !step.is_conflict {
            assert!(index + 1 == steps.len() && step.text.contains("too many"), "{}", step.text);
            scopes.truncate(1);
        } else if depth == scopes.len() {
            scopes.push(Vec::new());
        } else if depth + 2 == scopes.len() {
            assert!(steps[index - 1].is_conflict, "{}", step.text);
            assert_eq!(step.literals, [-scopes.pop().unwrap()[0]]);
        } else if step.is_conflict {
            assert!(others_fail(step.clauses[0], 0), "{}", step.text);
        } else if !(is_test && step.text.starts_with("Choose")) {
            assert_eq!(step.literals.len(), step.clauses.len());
            for (&lit, &at) in step.literals.iter().zip(&step.clauses) {
                assert!(clause(cnf, at).contains(&lit) && others_fail(at, lit), "{}", step.text);
            }
        }
        assert_eq!(depth + 1, scopes.len());
        scopes[depth].extend(&step.literals);
    }
    assert_eq!(scopes.len(), 1);
    scopes.concat()
}

/// Tells whether the fault has a core. `tries` of its clauses are left out in turn.
fn check(reasoning: &Reasoning, tries: usize) -> bool {
    let Reasoning { explanation, core, steps, .. } = reasoning;
    let (cnf, fault) = (explanation.cnf.as_ref().unwrap(), &explanation.fault);
    let standing = replay(cnf, steps, core.is_none());
    let Some(Core { clauses, is_minimal, dimacs, .. }) = core else {
        assert_eq!(explanation.verdict, Verdict::Detected, "{fault}");
        let solution = cnf.solution.as_ref().unwrap();
        assert!(standing.iter().all(|lit| solution[lit.unsigned_abs() as usize - 1] == (*lit > 0)));
        return false;
    };
    assert!(*is_minimal && !cadical(dimacs.as_ref().unwrap()), "{fault}");
    // Only the proof for many cycles at once is too long to tell whole.
    let is_cut = reasoning.summary.contains("too many cases");
    assert!(steps.last().unwrap().is_conflict != is_cut && (!is_cut || steps.len() > 2), "{fault}");
    assert!(!is_cut || reasoning.summary.contains("cycles"), "{fault}");
    assert!(steps.iter().flat_map(|step| &step.clauses).all(|used| clauses.contains(used)));
    for spare in (0..clauses.len()).step_by(clauses.len().div_ceil(tries)) {
        let rest = [&clauses[..spare], &clauses[spare + 1..]].concat();
        assert!(is_satisfiable(cnf, &rest), "{fault} can do without clause {}", clauses[spare]);
    }
    true
}

fn random_circuit(seed: u64) -> String {
    let mut random = Random(seed);
    let mut text: String = (0..5).map(|net| format!("INPUT(n{net})\n")).collect();
    for net in 5..19 {
        let gate = random.pick(&["AND", "OR", "NAND", "NOR", "XOR", "AND", "OR"]);
        let (a, b) = (net - 1 - random.below(3), random.below(net));
        text += &format!("n{net} = {gate}(n{a}, n{b})\n");
    }
    text + "OUTPUT(n17)\nOUTPUT(n18)\n"
}

#[test]
fn cores_are_minimal_and_the_steps_of_a_test_suffice() {
    let (setup, mut cores, mut suppositions) = (Setup::default(), 0, 0);
    for seed in 0..4 {
        let design = load_text("random.bench", &random_circuit(seed));
        for fault in fault_names(&design, &setup).iter().step_by(2) {
            let reasoning = reason(&design, &setup, fault);
            suppositions += reasoning.steps.iter().filter(|step| step.depth > 0).count();
            if check(&reasoning, usize::MAX) {
                cores += 1;
                continue;
            }
            // Whatever the inputs are that no step names, the row is a test.
            let cnf = reasoning.explanation.cnf.as_ref().unwrap();
            let told = replay(cnf, &reasoning.steps, true);
            for filler in [false, true] {
                let value = |input: usize| {
                    let is_own = |lit: &&i32| {
                        cnf.variables[lit.unsigned_abs() as usize - 1] == format!("n{input}")
                    };
                    told.iter().find(is_own).map_or(filler, |&lit| lit > 0)
                };
                let row: String = (0..5).map(|it| format!("{} ", u8::from(value(it)))).collect();
                let mut grade = Grade::default();
                grade.setup.fault_list = Some(SourceFile::new("one.flt", fault.as_str()));
                grade.patterns =
                    Some(SourceFile::new("row.pat", format!("n0 n1 n2 n3 n4\n{row}\n")));
                assert_eq!(design.run(grade).unwrap().faults.detected, 1, "seed {seed}, {fault}");
            }
        }
    }
    assert!(cores >= 10 && suppositions > 0, "{cores} cores, {suppositions} suppositions");
}

const LAMP: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity lamp is port (clk, rst, up : in std_logic; lit : out std_logic); end;
architecture rtl of lamp is signal level : unsigned(1 downto 0) := \"00\"; begin
  process (clk) begin
    if rising_edge(clk) then
      if rst = '1' then level <= \"00\";
      elsif up = '1' and level < 2 then level <= level + 1;
      end if;
    end if;
  end process;
  lit <= (level(1) and up) or (level(0) and not up) or (level(1) and level(0));
end;";

#[test]
fn every_model_has_its_reasons_with_and_without_scan() {
    let design = load_text("lamp.vhd", LAMP);
    for &model in Model::ALL {
        for scan in [Scan::Full, Scan::None].into_iter().take(if model.is_delay() { 1 } else { 2 })
        {
            let mut request = Generate::default();
            request.setup = setup(model, scan);
            let report = design.run(request.clone()).unwrap();
            for wanted in [Verdict::Detected, Verdict::Untestable] {
                let faults = report.list.names.iter().zip(&report.verdicts);
                for (fault, _) in faults.filter(|it| *it.1 == wanted).step_by(3).take(2) {
                    let reasoning = reason(&design, &request.setup, fault);
                    assert_eq!(check(&reasoning, 4), wanted == Verdict::Untestable, "{fault}");
                    let names = &reasoning.explanation.cnf.unwrap().variables;
                    assert!(names.iter().all(|name| !name.contains(".g")), "{fault}: {names:?}");
                }
            }
        }
    }
}

#[test]
fn the_consensus_term_is_explained_in_a_few_steps() {
    let design = load(&project("examples/multiplexer.bench"));
    let reasoning = reason(&design, &Setup::default(), "hold /0");
    assert!(check(&reasoning, usize::MAX));
    let told: Vec<&str> = reasoning.steps.iter().map(|step| &*step.text).collect();
    assert_eq!(told[0], "To activate the fault, hold = 1.");
    assert!(told.contains(&"a = 1 and b = 1, since hold = 1 and hold = and(a, b)."), "{told:#?}");
    assert!(told.len() <= 14, "{told:#?}");
}
