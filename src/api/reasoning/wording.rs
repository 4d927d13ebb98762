//! A chain of implications as sentences.

use super::Implication;
use super::vocabulary::Vocabulary;
use crate::netlist::Gate;
use crate::sat::reasoning::{Inference, Link};
use crate::sat::{Group, Lit, Meaning, Role};
use rustc_hash::FxHashMap;

/// Of a longer list, only the start and the count are told.
const MOST_LISTED: usize = 20;

pub fn tell(vocabulary: &Vocabulary, links: &[Link], is_test: bool) -> Vec<Implication> {
    let mut teller = Teller::new(vocabulary, is_test);
    let mut steps = Vec::new();
    for alike in links
        .chunk_by(|a, b| teller.reason(a).is_some_and(|it| Some(it) == teller.reason(b)))
        .collect::<Vec<_>>()
    {
        let step = teller.step(alike);
        for lit in alike.iter().filter_map(|link| link.inference.conclusion()) {
            teller.told.insert(lit.variable(), steps.len() + 1);
        }
        steps.push(step);
    }
    steps
}

struct Teller<'a> {
    vocabulary: &'a Vocabulary<'a>,
    is_test: bool,
    /// Each group after its last clause.
    groups: Vec<(usize, Group)>,
    /// The variables that say whether an observed output differs in a cycle of a sequence.
    detections: FxHashMap<Group, u32>,
    /// The step that last gave each variable its value.
    told: FxHashMap<u32, usize>,
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > MOST_LISTED {
        let more = items.len() - MOST_LISTED + 1;
        items.splice(MOST_LISTED - 1.., [format!("{more} more like these")]);
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// A net's name keeps its letter case, so only our own words get a capital.
fn sentence(text: String) -> String {
    let mut text = text + ".";
    if ["the ", "an ", "no ", "to ", "it "]
        .iter()
        .any(|word| text.starts_with(word) && !text[word.len()..].starts_with(['=', '≠']))
    {
        text[..1].make_ascii_uppercase();
    }
    text
}

impl<'a> Teller<'a> {
    fn new(vocabulary: &'a Vocabulary<'a>, is_test: bool) -> Self {
        let formula = vocabulary.formula;
        let mut detections = FxHashMap::default();
        for (label, variable) in formula.labels().iter().zip(1..) {
            if label.meaning == Meaning::Helper
                && label.frame.is_some()
                && !vocabulary.model.is_delay()
            {
                detections.insert(Group { role: Role::Propagation, ..label.group() }, variable);
            }
        }
        let groups: Vec<_> =
            formula.groups().map(|(group, clauses)| (clauses.end, group)).collect();
        let defined = formula.groups().filter(|(group, _)| group.role == Role::Propagation);
        let defined = defined.filter_map(|(group, clauses)| {
            let variable = *detections.get(&group)?;
            let mut lits = clauses.flat_map(|clause| formula.clause(clause));
            lits.any(|lit| lit.variable() == variable).then_some((group, variable))
        });
        Self {
            vocabulary,
            is_test,
            groups,
            detections: defined.collect(),
            told: FxHashMap::default(),
        }
    }

    fn group(&self, clause: usize) -> Group {
        self.groups[self.groups.partition_point(|&(end, _)| end <= clause)].1
    }

    fn premises(&self, lit: Option<Lit>, clause: usize) -> Vec<Lit> {
        let others = self.vocabulary.formula.clause(clause).iter().filter(|&&it| Some(it) != lit);
        let mut premises: Vec<Lit> = others.map(|&other| !other).collect();
        premises.dedup();
        premises
    }

    /// Links with the same reason are told in one sentence.
    fn reason(&self, link: &Link) -> Option<(u32, Group, Vec<Lit>)> {
        let Inference::Implied(lit, clause) = link.inference else { return None };
        let group = self.group(clause);
        let premises = self.premises(Some(lit), clause);
        if matches!(group.role, Role::Good | Role::Faulty) {
            return Some((link.depth, group, premises));
        }
        let is_value = self.vocabulary.formula.label(lit).meaning == Meaning::Good;
        (is_value && premises.is_empty())
            .then(|| (link.depth, Group::new(group.role, None), premises))
    }

    /// A literal as a clause of English.
    fn claim(&self, lit: Lit) -> String {
        let (vocabulary, holds) = (self.vocabulary, !lit.is_negated());
        let label = vocabulary.formula.label(lit);
        let net = label.node.map_or("", |node| vocabulary.term(node));
        let cycle = label.frame.map(|frame| format!("@{frame}")).unwrap_or_default();
        let detection = self.detections.get(&Group { role: Role::Propagation, ..label.group() });
        let not = if holds { "" } else { "not " };
        match (label.meaning, label.rail) {
            (Meaning::Differs, _) if holds => format!("the effect passes {net}{cycle}"),
            (Meaning::Differs, _) => format!("the effect does not pass {net}{cycle}"),
            (Meaning::Steady, None) => format!("{net} is {not}steady"),
            (Meaning::Steady, Some(rail)) => format!("{net} is {not}steady at {}", u8::from(rail)),
            (Meaning::Helper, _) if detection == Some(&lit.variable()) => match label.node {
                Some(_) if holds => format!("the output {net}{cycle} differs"),
                Some(_) => format!("the output {net}{cycle} does not differ"),
                None => {
                    let any = if holds { "an" } else { "no" };
                    format!("{any} output differs in cycle {}", label.frame.unwrap_or(1))
                }
            },
            _ => vocabulary.value(lit),
        }
    }

    fn claims(&self, lits: &[Lit]) -> Vec<String> {
        lits.iter().map(|&lit| self.claim(lit)).collect()
    }

    /// What a clause of several literals stands for, unless its literals say so themselves.
    fn rule(&self, clause: usize) -> Option<String> {
        let (group, formula) = (self.group(clause), self.vocabulary.formula);
        let has = |meaning| {
            formula
                .clause(clause)
                .iter()
                .filter(|&&it| formula.label(it).meaning == meaning)
                .count()
        };
        let text = match group.role {
            Role::Good | Role::Faulty => return self.vocabulary.gate(group),
            Role::Constraint if has(Meaning::Steady) > 1 => return self.vocabulary.gate(group),
            Role::Activation => "the fault must be activated in some cycle",
            Role::Propagation if group.node.is_none() && group.frame.is_none() => {
                "an output must differ in some cycle"
            }
            Role::Propagation if has(Meaning::Differs) < formula.clause(clause).len() => {
                return None;
            }
            Role::Propagation if group.frame.is_none() || self.vocabulary.model.is_delay() => {
                "it must go on to an observed output"
            }
            Role::Propagation => "it must come from the fault",
            Role::Constraint => return None,
        };
        Some(text.to_owned())
    }

    /// Why literals hold that are each a clause, of which `clause` is the first.
    fn demand(&self, lits: &[Lit], clause: usize) -> String {
        let (vocabulary, group) = (self.vocabulary, self.group(clause));
        let (lit, claim) = (lits[0], listed(self.claims(lits)));
        let (label, is_delay) = (vocabulary.formula.label(lit), vocabulary.model.is_delay());
        let is_switch = label.node.is_some_and(|it| vocabulary.netlist.gate(it) == Gate::Zero);
        match (group.role, label.meaning) {
            (Role::Activation, Meaning::Faulty) if is_delay => {
                format!("the edge is late, so {claim}")
            }
            (Role::Activation, Meaning::Faulty) if is_switch && vocabulary.fault.is_none() => {
                format!("the fault is switched on, so {claim}")
            }
            (Role::Activation, Meaning::Faulty) => format!("the line is stuck, so {claim}"),
            (Role::Activation, _) if is_delay => format!("to launch the edge, {claim}"),
            (Role::Activation, _) => format!("to activate the fault, {claim}"),
            (Role::Propagation, Meaning::Differs) if !lit.is_negated() => {
                format!("{claim}, where its path starts")
            }
            (Role::Propagation, _) if is_delay => format!("to carry the edge through, {claim}"),
            (Role::Propagation, _) => format!("to show the fault at an output, {claim}"),
            (Role::Constraint, _) => format!("it is demanded that {claim}"),
            (Role::Good | Role::Faulty, _) => format!("{claim}, since its inputs are constant"),
        }
    }

    fn implication(&self, lits: &[Lit], premises: &[Lit], clause: usize) -> String {
        if premises.is_empty() {
            return self.demand(lits, clause);
        }
        let mut grounds = listed(self.claims(premises));
        if let Some(rule) = self.rule(clause) {
            grounds += if premises.len() > 1 { ", and " } else { " and " };
            grounds += &rule;
        }
        format!("{}, since {grounds}", listed(self.claims(lits)))
    }

    /// Why a clause is empty: what it demands was a constant before the solver saw it.
    fn impossibility(&self, clause: usize) -> String {
        let Group { role, node, .. } = self.group(clause);
        let net = node.map_or("the fault's line", |node| self.vocabulary.term(node));
        match role {
            Role::Activation => format!(
                "the fault needs a value of {net} that constants rule out, whatever the inputs are"
            ),
            Role::Constraint if node.is_some() => {
                format!("the value demanded of {net} is impossible")
            }
            _ => "the effect has no way to an observed output: no wire leads there, or constants \
                  block it"
                .to_owned(),
        }
    }

    fn conflict(&self, clause: usize) -> String {
        let lits = self.vocabulary.formula.clause(clause).iter().copied();
        let Some((step, lit)) = lits.map(|lit| (self.told[&lit.variable()], lit)).max() else {
            return self.impossibility(clause);
        };
        let argument = self.implication(&[lit], &self.premises(Some(lit), clause), clause);
        format!("But {argument}. That contradicts step {step}")
    }

    fn choice(&self, lit: Lit, clause: usize) -> String {
        let formula = self.vocabulary.formula;
        let is_known = |other: &Lit| self.told.contains_key(&other.variable());
        let known: Vec<Lit> =
            self.premises(Some(lit), clause).into_iter().filter(is_known).collect();
        let (claim, group) = (self.claim(lit), self.group(clause));
        let mut grounds = self.claims(&known);
        grounds.extend(self.rule(clause));
        let lead = match formula.label(lit).meaning {
            Meaning::Good | Meaning::Faulty if group.role != Role::Activation => "Choose",
            _ => "Choose that",
        };
        match grounds.is_empty() {
            true => format!("{lead} {claim}"),
            false => format!("{lead} {claim}, as one way to meet this: {}", listed(grounds)),
        }
    }

    fn step(&self, alike: &[Link]) -> Implication {
        let Link { depth, inference } = alike[0];
        let lits: Vec<Lit> = alike.iter().filter_map(|it| it.inference.conclusion()).collect();
        let clause_of = |link: &Link| match link.inference {
            Inference::Implied(_, it) | Inference::Chosen(_, it) | Inference::Conflict(it) => {
                Some(it)
            }
            _ => None,
        };
        let clauses: Vec<usize> = alike.iter().filter_map(clause_of).collect();
        let mut premises =
            clauses.first().map_or_else(Vec::new, |&it| self.premises(lits.first().copied(), it));
        premises.retain(|premise| self.told.contains_key(&premise.variable()));
        let text = match inference {
            Inference::Implied(_, clause) => self.implication(&lits, &premises, clause),
            Inference::Chosen(lit, clause) => self.choice(lit, clause),
            Inference::Supposed(lit) => format!("Suppose that {}", self.claim(lit)),
            Inference::Refuted(lit) => format!("So {}", self.claim(lit)),
            Inference::Conflict(clause) => self.conflict(clause),
            Inference::Cut if self.is_test => "the remaining steps are too many to list".into(),
            Inference::Cut => "Every case that is left ends in a contradiction, as the \
                               solver has proved. The cases are too many to list"
                .into(),
        };
        let dimacs = |lits: &[Lit]| lits.iter().map(|lit| lit.dimacs()).collect();
        Implication {
            text: sentence(text),
            depth,
            literals: dimacs(&lits),
            premises: dimacs(&premises),
            clauses,
            is_conflict: matches!(inference, Inference::Conflict(_)),
        }
    }
}
