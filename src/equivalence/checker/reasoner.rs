//! Questions to varisat about the edges of a growing graph. It is given only the cones that it is
//! asked about.

use crate::atpg::sequential::Work;
use crate::sat::aig::{Aig, Edge, Node};
use crate::sat::{Answer, Budget, Clauses, Label, Lit, Proofs, Solver, encode};

pub const PER_PROOF_BYTE: u64 = 60;
const PER_LOADED_NODE: u64 = 600;
const PER_NODE_AND_QUERY: u64 = 50;
const PER_QUERY: u64 = 3000;

pub enum Reply {
    Equal,
    /// They differ when these sources, by node, have these values.
    Differ(Vec<(usize, bool)>),
    Unknown,
}

pub struct Reasoner {
    solver: Solver,
    lits: Vec<Option<Lit>>,
    loaded: Vec<usize>,
    /// Pairs that every answer takes as equal.
    premises: Vec<[Edge; 2]>,
    loaded_premises: usize,
    queries: usize,
    /// After this many queries the solver is replaced, since each costs as much as all it holds.
    lifetime: usize,
}

impl Reasoner {
    pub fn new(lifetime: usize) -> Self {
        Self {
            solver: Solver::new(Proofs::Trusted),
            lits: vec![Some(Lit::FALSE)],
            loaded: Vec::new(),
            premises: Vec::new(),
            loaded_premises: 0,
            queries: 0,
            lifetime,
        }
    }

    pub fn assume_equal(&mut self, pair: [Edge; 2]) {
        self.premises.push(pair);
    }

    pub fn has_premises(&self) -> bool {
        !self.premises.is_empty()
    }

    pub async fn compare(
        &mut self,
        aig: &Aig,
        pair: [Edge; 2],
        budget: Budget,
        work: &mut Work<'_>,
    ) -> Reply {
        let held = self.loaded.len();
        while let Some(&premise) = self.premises.get(self.loaded_premises) {
            let [a, b] = premise.map(|edge| self.load(aig, edge));
            self.solver.add(&[a, !b]);
            self.solver.add(&[!a, b]);
            self.loaded_premises += 1;
        }
        let [a, b] = pair.map(|edge| self.load(aig, edge));
        let asked = self.solver.fresh(Label::HELPER);
        self.solver.add(&[!asked, a, b]);
        self.solver.add(&[!asked, !a, !b]);
        // The proof also lists a solution, which is no measure of the search.
        let (before, listing) = (self.solver.work(), 4 * self.loaded.len() as u64);
        let reply = match self.solver.solve(&[asked], Budget(budget.0 + listing)) {
            Answer::Unsatisfiable => Reply::Equal,
            Answer::Unknown => Reply::Unknown,
            Answer::Satisfiable(model) => {
                let sources = self.loaded.iter().filter(|&&node| aig.nodes[node] == Node::Source);
                let value = |&node: &usize| Some((node, model.value(self.lits[node]?)));
                Reply::Differ(sources.filter_map(value).collect())
            }
        };
        let cost = (self.solver.work() - before) * PER_PROOF_BYTE
            + (self.loaded.len() - held) as u64 * PER_LOADED_NODE
            + self.loaded.len() as u64 * PER_NODE_AND_QUERY;
        self.queries += 1;
        if self.queries == self.lifetime || matches!(reply, Reply::Unknown) {
            self.loaded.drain(..).for_each(|node| self.lits[node] = None);
            (self.solver, self.loaded_premises, self.queries) =
                (Solver::new(Proofs::Trusted), 0, 0);
        }
        work.spend(cost + PER_QUERY).await;
        reply
    }

    fn lit(&self, edge: Edge) -> Option<Lit> {
        Some(self.lits[edge.node()]?.is(!edge.is_inverted()))
    }

    fn load(&mut self, aig: &Aig, root: Edge) -> Lit {
        self.lits.resize(aig.nodes.len(), None);
        let mut pending = vec![root.node()];
        while let Some(node) = pending.pop() {
            if self.lits[node].is_some() {
                continue;
            }
            let kind = aig.nodes[node];
            let lit = match kind.operands().map(|edges| (edges, edges.map(|it| self.lit(it)))) {
                None => self.solver.fresh(Label::HELPER),
                Some((_, [Some(a), Some(b)])) if matches!(kind, Node::And(..)) => {
                    encode::and(&mut self.solver, [a, b], Label::HELPER)
                }
                Some((_, [Some(a), Some(b)])) => encode::xor(&mut self.solver, a, b, Label::HELPER),
                Some(([a, b], _)) => {
                    pending.extend([node, a.node(), b.node()]);
                    continue;
                }
            };
            self.lits[node] = Some(lit);
            self.loaded.push(node);
        }
        self.lit(root).expect("it has been loaded")
    }
}
