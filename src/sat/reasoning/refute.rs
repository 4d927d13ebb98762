//! The contradiction in a core as a chain of implications, with a supposition wherever nothing more
//! is implied. Looking one value ahead finds those that fail soonest.

use super::trail::Trail;
use super::{Inference, Link};
use crate::sat::{Formula, Lit};
use std::collections::{BTreeMap, BTreeSet};

const MOST_LINKS: usize = 600;
/// A chain that is cut takes no further case once it has this many links.
const OPENING_LINKS: usize = 40;
const DEEPEST: u32 = 10;
const MOST_WORK: u64 = 30_000_000;

/// Ends in a conflict at depth 0, and every link is needed by a later one; or else is cut after its
/// first cases.
pub fn refute(formula: &Formula, core: &[usize]) -> Vec<Link> {
    let variables = core.iter().flat_map(|&clause| formula.clause(clause));
    let variables: BTreeSet<Lit> = variables.map(|lit| Lit::positive(lit.variable())).collect();
    let mut search =
        Search { trail: Trail::new(formula, core), variables: Vec::from_iter(variables) };
    if let Some(proof) = search.refute(0, 0) {
        return proof.links;
    }
    search.trail = Trail::new(formula, core);
    let opening = search.opening().links;
    if opening.iter().any(|link| link.depth > 0) {
        return opening;
    }
    search.trail = Trail::new(formula, core);
    search.one_case().unwrap_or(opening)
}

struct Proof {
    /// Their depths count from the proof's own.
    links: Vec<Link>,
    /// The places in the trail of the earlier values that it rests on.
    premises: BTreeSet<usize>,
}

struct Search<'a> {
    trail: Trail<'a>,
    variables: Vec<Lit>,
}

impl Search<'_> {
    /// A conflict that follows from the trail. The entries from `start` on are part of the proof.
    fn refute(&mut self, start: usize, depth: u32) -> Option<Proof> {
        let mut lemmas = BTreeMap::new();
        let ending = loop {
            if let Err(clause) = self.trail.propagate() {
                break self.conflict(clause);
            }
            if depth == DEEPEST {
                return None;
            }
            let (lit, place) = (self.most_telling()?, self.trail.entries.len());
            self.trail.assign(lit, None);
            let proof = self.refute(place, depth + 1)?;
            self.trail.undo(place);
            if proof.links[0].inference != Inference::Supposed(lit) {
                break proof;
            }
            self.trail.assign(!lit, None);
            lemmas.insert(place, proof);
        };
        Some(self.traced(ending, start, &lemmas)).filter(|proof| proof.links.len() <= MOST_LINKS)
    }

    /// The first cases of a proof that is too long, or without any its first implications.
    fn opening(&mut self) -> Proof {
        let (mut lemmas, mut told) = (BTreeMap::new(), 0);
        while self.trail.propagate().is_ok() && told < OPENING_LINKS {
            let Some(lit) = self.most_telling() else { break };
            let place = self.trail.entries.len();
            self.trail.assign(lit, None);
            let proof = self.refute(place, 1);
            self.trail.undo(place);
            let is_case = |proof: &Proof| proof.links[0].inference == Inference::Supposed(lit);
            let Some(proof) = proof.filter(is_case) else { break };
            self.trail.assign(!lit, None);
            told += proof.links.len();
            lemmas.insert(place, proof);
        }
        let premises = match lemmas.is_empty() {
            true => (0..self.trail.entries.len().min(OPENING_LINKS)).collect(),
            false => lemmas.keys().copied().collect(),
        };
        let links = vec![Link { depth: 0, inference: Inference::Cut }];
        self.traced(Proof { links, premises }, 0, &lemmas)
    }

    /// Suppositions within one another as far as a first conflict, for where no case is short
    /// enough to finish.
    fn one_case(&mut self) -> Option<Vec<Link>> {
        let clause = loop {
            if let Err(clause) = self.trail.propagate() {
                break clause;
            }
            let lit = self.most_telling()?;
            self.trail.assign(lit, None);
        };
        let mut links = self.traced(self.conflict(clause), 0, &BTreeMap::new()).links;
        let mut depth = 0;
        for link in &mut links {
            depth += u32::from(matches!(link.inference, Inference::Supposed(_)));
            link.depth = depth;
        }
        links.push(Link { depth: 0, inference: Inference::Cut });
        (links.len() <= MOST_LINKS).then_some(links)
    }

    fn conflict(&self, clause: usize) -> Proof {
        let links = vec![Link { depth: 0, inference: Inference::Conflict(clause) }];
        Proof { links, premises: self.trail.places_in(clause).collect() }
    }

    /// Puts before `ending` those entries from `start` on that it rests on. `lemmas` prove the
    /// entries that no clause implied, other than the supposition.
    fn traced(&self, ending: Proof, start: usize, lemmas: &BTreeMap<usize, Proof>) -> Proof {
        let Proof { mut links, mut premises } = ending;
        links.reverse();
        while let Some(place) = premises.last().copied().filter(|&place| place >= start) {
            let (lit, reason) = self.trail.entries[place];
            let link = |inference| Link { depth: 0, inference };
            match (reason, lemmas.get(&place)) {
                (Some(clause), _) => {
                    links.push(link(Inference::Implied(lit, clause)));
                    premises.extend(self.trail.places_in(clause));
                }
                (None, Some(lemma)) => {
                    links.push(link(Inference::Refuted(lit)));
                    let inner = lemma.links.iter().rev();
                    links.extend(inner.map(|&link| Link { depth: link.depth + 1, ..link }));
                    premises.extend(&lemma.premises);
                }
                (None, None) => links.push(link(Inference::Supposed(lit))),
            }
            premises.remove(&place);
        }
        links.reverse();
        Proof { links, premises }
    }

    /// The value with the shortest way to a conflict or, if none has one, a value of the variable
    /// that implies most either way.
    fn most_telling(&mut self) -> Option<Lit> {
        let start = self.trail.entries.len();
        let (mut failing, mut richest) = (None::<(usize, Lit)>, None::<(usize, Lit)>);
        for index in 0..self.variables.len() {
            let variable = self.variables[index];
            if self.trail.work > MOST_WORK {
                return None;
            }
            self.trail.work += 1;
            if self.trail.value(variable).is_some() {
                continue;
            }
            let [low, high] = [!variable, variable].map(|lit| {
                self.trail.assign(lit, None);
                if let Err(clause) = self.trail.propagate() {
                    let length = self.traced(self.conflict(clause), start, &BTreeMap::new());
                    let found = (length.links.len(), lit);
                    failing = Some(failing.map_or(found, |best| best.min(found)));
                }
                let implied = self.trail.entries.len() - start;
                self.trail.undo(start);
                implied
            });
            richest = richest.max(Some((low.saturating_mul(high), variable.is(high >= low))));
        }
        failing.or(richest).map(|best| best.1)
    }
}
