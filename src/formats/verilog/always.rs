//! `always` blocks as flip-flops and latches, and `initial` blocks as their first values.

use super::expression::Lowering;
use super::parser::unsupported;
use super::syntax::{Edge, Expr, Statement};
use crate::formats::nets::Net;
use crate::formats::term::{Override, Placer, Term};
use crate::netlist::{Gate, Logic};
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What each register is given. One that is absent keeps its value.
type Updates = BTreeMap<Net, Term>;

impl<'a> Lowering<'_, 'a> {
    pub fn initial(
        &mut self,
        body: &Statement<'a>,
        values: &mut FxHashMap<Net, Logic>,
    ) -> Result<(), Diagnostic> {
        let mut updates = Updates::new();
        self.execute(body, &mut updates)?;
        for (net, term) in updates {
            let value = term
                .value()
                .ok_or_else(|| unsupported("an initial value that is not a number", self.origin))?;
            values.insert(net, value);
        }
        Ok(())
    }

    /// The edges that the leading `if`s test are asynchronous controls, and the one that remains is
    /// the clock.
    pub fn always(
        &mut self,
        edges: &[Edge<'a>],
        mut body: &Statement<'a>,
        initial: &FxHashMap<Net, Logic>,
    ) -> Result<(), Diagnostic> {
        if reads_after_blocking(body, &mut false) {
            return Err(unsupported("a statement after an assignment with `=`", self.origin));
        }
        let (mut edges, mut controls): (Vec<&Edge>, _) = (edges.iter().collect(), Vec::new());
        while let (2.., Statement::If(condition, taken, otherwise)) = (edges.len(), body) {
            let Some(tested) = edges.iter().position(|edge| tests(condition, edge)) else { break };
            let owner = self.target(&edges.remove(tested).signal)?[0];
            let mut updates = Updates::new();
            self.execute(taken, &mut updates)?;
            let outer = self.nets.enter(Some(self.nets.new_spelling()));
            let active = self.condition(condition, owner);
            self.nets.enter(outer);
            controls.push((active?, updates));
            body = otherwise;
        }
        let [Edge { rises, signal }] = edges[..] else {
            let error =
                Diagnostic::error("unsupported-clock", "this block is not clocked by one edge");
            return Err(error
                .at(self.origin)
                .help("test each reset first, in an `if`; VHDL allows any clocking"));
        };
        let (clock, mut updates) = (self.target(signal)?[0], Updates::new());
        let clock = self.placer(clock).net(Term::Net(clock).inverted_if(!rises));
        self.execute(body, &mut updates)?;
        for &net in controls.iter().flat_map(|(_, forced)| forced.keys()) {
            updates.entry(net).or_insert(Term::Net(net));
        }
        for (net, next) in updates.into_iter().rev() {
            let (mut placer, initial) =
                (self.placer(net), initial.get(&net).copied().unwrap_or(Logic::X));
            if controls.is_empty() && !holds(&placer, &next) {
                placer.flop(next, Some(clock), &[], initial);
            } else {
                placer.around_register(|placer| register(placer, next, clock, &controls, initial));
            }
        }
        Ok(())
    }

    /// A chain of `if`s that each assign the same nets, and that has no last `else`.
    pub fn latch(
        &mut self,
        mut body: &Statement<'a>,
        initial: &FxHashMap<Net, Logic>,
    ) -> Result<(), Diagnostic> {
        let refusal = unsupported("an `always` block that is no flip-flop or latch", self.origin);
        let mut branches = Vec::new();
        while let Statement::If(condition, taken, otherwise) = body {
            let Statement::Assign { target, value, .. } = &**taken else { return Err(refusal) };
            branches.push((condition, target, value));
            body = otherwise;
        }
        let holds = matches!(body, Statement::Block(rest) if rest.is_empty());
        let Some(&(_, target, _)) = branches.first().filter(|_| holds) else { return Err(refusal) };
        if branches.iter().any(|branch| branch.1 != target) {
            return Err(refusal);
        }
        let (nets, mut cases) = (self.target(target)?, Vec::new());
        for (condition, _, value) in branches {
            cases.push((
                self.condition(condition, nets[0])?,
                self.value(value, nets.len(), nets[0])?,
            ));
        }
        let (enable, data) = cases.pop().expect("there is a branch");
        for (bit, (&net, data)) in nets.iter().zip(data).enumerate().rev() {
            let force = |(condition, values): &(Net, Vec<Term>)| Override {
                condition: *condition,
                value: values[bit].clone(),
            };
            let overrides: Vec<Override> = cases.iter().map(force).collect();
            let initial = initial.get(&net).copied().unwrap_or(Logic::X);
            self.placer(net)
                .around_register(|it| it.latch(data, Term::Net(enable), &overrides, initial));
        }
        Ok(())
    }

    fn execute(
        &mut self,
        statement: &Statement<'a>,
        updates: &mut Updates,
    ) -> Result<(), Diagnostic> {
        match statement {
            Statement::Block(statements) => {
                statements.iter().try_for_each(|inner| self.execute(inner, updates))?
            }
            Statement::Assign { target, value, .. } => {
                let nets = self.target(target)?;
                for (net, term) in nets.iter().zip(self.value(value, nets.len(), nets[0])?) {
                    // A value that is carried into both arms of a later `if` must not get its gate
                    // twice.
                    let term = if term.value().is_some() {
                        term
                    } else {
                        Term::Net(self.placer(*net).net(term))
                    };
                    updates.insert(*net, term);
                }
            }
            Statement::If(condition, taken, otherwise) => {
                let mut targets = Vec::new();
                self.targets(statement, &mut targets)?;
                let Some(&owner) = targets.first() else { return Ok(()) };
                let select = self.condition(condition, owner)?;
                let before =
                    |net: &Net| (*net, updates.get(net).cloned().unwrap_or(Term::Net(*net)));
                let mut if_one: Updates = targets.iter().map(before).collect();
                let mut if_zero = if_one.clone();
                self.execute(taken, &mut if_one)?;
                self.execute(otherwise, &mut if_zero)?;
                for ((net, if_one), if_zero) in if_one.into_iter().zip(if_zero.into_values()) {
                    let mut placer = self.placer(net);
                    let is_enable = holds(&placer, &if_one) || holds(&placer, &if_zero);
                    let choose = |placer: &mut Placer| {
                        let term = placer.choose(select, if_one, if_zero);
                        Term::Net(placer.net(term))
                    };
                    updates.insert(
                        net,
                        if is_enable {
                            placer.around_register(choose)
                        } else {
                            choose(&mut placer)
                        },
                    );
                }
            }
        }
        Ok(())
    }

    fn targets(
        &mut self,
        statement: &Statement<'a>,
        found: &mut Vec<Net>,
    ) -> Result<(), Diagnostic> {
        match statement {
            Statement::Block(statements) => {
                statements.iter().try_for_each(|inner| self.targets(inner, found))
            }
            Statement::Assign { target, .. } => self.target(target).map(|nets| found.extend(nets)),
            Statement::If(_, taken, otherwise) => {
                self.targets(taken, found).and_then(|()| self.targets(otherwise, found))
            }
        }
    }
}

/// Whether `term` may be the value that the placer's register has already.
fn holds(placer: &Placer, term: &Term) -> bool {
    matches!(*term, Term::Net(net) if placer.nets.is_within(net, placer.owner))
}

/// `controls` are asynchronous, the strongest first, each with what it assigns.
fn register(
    placer: &mut Placer,
    mut next: Term,
    clock: Net,
    controls: &[(Net, Updates)],
    initial: Logic,
) {
    let (net, mut overrides, mut idle) = (placer.owner, Vec::new(), Vec::new());
    for (active, forced) in controls {
        placer.nets.add_control(*active, net);
        let Some(value) = forced.get(&net).cloned() else {
            // A control that leaves this register alone still keeps the clock and weaker controls
            // from it.
            next = placer.choose(*active, Term::Net(net), next);
            idle.push(Term::Net(*active).inverted());
            continue;
        };
        let condition = placer.gate(Gate::And, idle.iter().cloned().chain([Term::Net(*active)]));
        overrides.push(Override { condition: placer.net(condition), value });
    }
    placer.flop(next, Some(clock), &overrides, initial);
}

/// Whether `condition` is true just when the signal is at the level that `edge` goes to.
fn tests(condition: &Expr, edge: &Edge) -> bool {
    fn level(condition: &Expr, signal: &Expr) -> Option<bool> {
        match condition {
            _ if condition == signal => Some(true),
            Expr::Not(inner) | Expr::Reduce(Gate::Nor, inner) => {
                level(inner, signal).map(|level| !level)
            }
            Expr::Reduce(Gate::Or, inner) => level(inner, signal),
            Expr::Bitwise(Gate::Xor, operands) => match &operands[..] {
                [inner, Expr::Number { bits, .. }] => {
                    Some(level(inner, signal)? != bits[0].known()?)
                }
                _ => None,
            },
            _ => None,
        }
    }
    level(condition, &edge.signal) == Some(edge.rises)
}

/// Whether anything runs after a blocking assignment, and so could see its value early.
fn reads_after_blocking(statement: &Statement, has_blocked: &mut bool) -> bool {
    match statement {
        Statement::Block(statements) => {
            statements.iter().any(|inner| reads_after_blocking(inner, has_blocked))
        }
        _ if *has_blocked => true,
        Statement::Assign { blocks, .. } => std::mem::replace(has_blocked, *blocks),
        Statement::If(_, taken, otherwise) => {
            let mut in_other_arm = false;
            let reads = reads_after_blocking(taken, has_blocked)
                || reads_after_blocking(otherwise, &mut in_other_arm);
            *has_blocked |= in_other_arm;
            reads
        }
    }
}
