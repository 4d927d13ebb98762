//! Solving bit by bit, as Zolotorevich does, but completely.
//!
//! A gate belongs to the slice of the most significant input bit that it depends on, so a sum's
//! carry and an inequality's running flag pass from each slice to the next. Each round adds a slice
//! to one solver and assumes the input bits that the earlier rounds chose. Where that fails, the
//! bits to blame are released. Only a failure without any assumption is an answer, and it may come
//! early, since the slices so far are a part of the formula.
//!
//! The source is that of [`super::single`].

use super::{Strategy, circuit};
use crate::atpg::scan::single::BUDGET;
use crate::netlist::Netlist;
use crate::sat::{Answer, Clauses, Formula, Lit, Meaning, Proofs, Solver};

pub struct Solution {
    pub answer: Answer,
    /// The same variables and clauses, in the order in which the solver got them.
    pub formula: Formula,
    /// Each round's title, and the number of clauses after it.
    pub stages: Vec<(String, usize)>,
}

pub fn solve(formula: Formula, netlist: &Netlist, strategy: Strategy, proofs: Proofs) -> Solution {
    match strategy {
        Strategy::AtOnce => {
            Solution { answer: circuit::solve(&formula, proofs), formula, stages: Vec::new() }
        }
        Strategy::BitByBit => bit_by_bit(&formula, netlist, proofs),
    }
}

fn slice_of_each_node(netlist: &Netlist) -> Vec<usize> {
    let mut slices: Vec<usize> =
        netlist.input_ports().iter().flat_map(|port| (0..port.bits.len()).rev()).collect();
    let index_in = |name: &str| name.strip_suffix(']')?.rsplit('[').next()?.parse().ok();
    slices.extend(netlist.flops().map(|flop| index_in(netlist.node_name(flop)).unwrap_or(0)));
    for node in netlist.logic() {
        slices.push(
            netlist.fanins(node).iter().map(|fanin| slices[fanin.index()]).max().unwrap_or(0),
        );
    }
    slices
}

fn bit_by_bit(formula: &Formula, netlist: &Netlist, proofs: Proofs) -> Solution {
    let slices = slice_of_each_node(netlist);
    let (mut solver, mut sorted, mut inputs) =
        (Solver::new(proofs), Formula::default(), Vec::new());
    for &label in formula.labels() {
        let (lit, _) = (solver.fresh(label), sorted.fresh(label));
        let source = label
            .node
            .filter(|node| label.meaning == Meaning::Good && node.index() < netlist.source_count());
        inputs.extend(source.map(|node| (slices[node.index()], lit)));
    }
    let last = formula
        .groups()
        .filter_map(|(group, _)| Some(slices[group.node?.index()]))
        .max()
        .unwrap_or(0);
    let in_slice = |(group, clauses): (crate::sat::Group, _)| {
        (group.node.map_or(last, |it| slices[it.index()]), group, clauses)
    };
    let mut groups: Vec<_> = formula.groups().map(in_slice).collect();
    groups.sort_by_key(|group| group.0);

    let (mut chosen, mut stages, mut answer) = (Vec::new(), Vec::new(), None);
    for round in groups.chunk_by(|a, b| a.0 == b.0) {
        for (_, group, clauses) in round {
            sorted.begin(*group);
            clauses.clone().for_each(|index| sorted.add(formula.clause(index)));
            clauses.clone().for_each(|index| solver.add(formula.clause(index)));
        }
        let (bit, mut title) = (round[0].0, format!("Bit {}", round[0].0));
        if matches!(answer, None | Some(Answer::Satisfiable(_))) {
            match answer.insert(solve_revising(&mut solver, chosen.clone())) {
                Answer::Satisfiable(model) => {
                    match chosen.iter().filter(|&&lit| !model.value(lit)).count() {
                        0 => {}
                        1 => title += ", revising 1 earlier bit",
                        revised => title += &format!(", revising {revised} earlier bits"),
                    }
                    chosen = inputs
                        .iter()
                        .filter(|it| it.0 <= bit)
                        .map(|&(_, lit)| lit.is(model.value(lit)))
                        .collect();
                }
                Answer::Unsatisfiable => title += ", which has no solution",
                Answer::Unknown => title += ", where the work limit is reached",
            }
        }
        stages.push((title, sorted.clause_count()));
    }
    Solution {
        answer: answer.unwrap_or_else(|| solver.solve(&[], BUDGET)),
        formula: sorted,
        stages,
    }
}

fn solve_revising(solver: &mut Solver, mut kept: Vec<Lit>) -> Answer {
    loop {
        let answer = solver.solve(&kept, BUDGET);
        if answer != Answer::Unsatisfiable || kept.is_empty() {
            return answer;
        }
        let (core, count) = (solver.core(), kept.len());
        kept.retain(|lit| !core.contains(lit));
        if kept.len() == count {
            kept.clear();
        }
    }
}
