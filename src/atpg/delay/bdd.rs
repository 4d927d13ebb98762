//! Reduced ordered binary decision diagrams with complemented edges, under a node limit.
//!
//! `biodivine-lib-bdd` would serve, but it depends on `rand` with `getrandom`, which does not build
//! for plain wasm unless the whole program opts into a JavaScript source of entropy, and it brings
//! a second `num-bigint`.
//!
//! A high edge is never complemented, so equal functions are equal edges. Operations recurse once
//! for each variable.
//!
//! K. S. Brace, R. L. Rudell and R. E. Bryant, "Efficient implementation of a BDD package", DAC
//! 1990.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// Keeps the recursion within the stack of a wasm module.
pub const MOST_VARIABLES: usize = 1500;
/// An operation can work long without making a node, so the results that it remembers are limited
/// too.
const RESULTS_PER_NODE: usize = 4;

/// A node, possibly complemented.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bdd(u32);

impl Bdd {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self::TRUE.is(value)
    }

    /// The function that is true when this one has `value`.
    pub fn is(self, value: bool) -> Self {
        Self(self.0 ^ u32::from(!value))
    }

    fn is_plain(self) -> bool {
        self.0 & 1 == 0
    }
}

impl std::ops::Not for Bdd {
    type Output = Self;
    fn not(self) -> Self {
        self.is(false)
    }
}

/// The node limit was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    children: [Bdd; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    And(Bdd, Bdd),
    Xor(Bdd, Bdd),
    Restrict(Bdd, u32, bool),
}

pub struct Manager {
    /// Node 0 is the constant, below the last variable.
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Bdd>,
    results: FxHashMap<Operation, Bdd>,
    node_limit: usize,
}

impl Manager {
    pub fn new(variables: usize, node_limit: usize) -> Result<Self, TooLarge> {
        let nodes = vec![Node { level: variables as u32, children: [Bdd::TRUE; 2] }];
        let manager =
            Self { nodes, unique: FxHashMap::default(), results: FxHashMap::default(), node_limit };
        if variables <= MOST_VARIABLES { Ok(manager) } else { Err(TooLarge) }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Forgets the functions that were made since there were `node_count` nodes.
    pub fn truncate(&mut self, node_count: usize) {
        for node in self.nodes.drain(node_count..) {
            self.unique.remove(&node);
        }
        self.results.clear();
    }

    pub fn variable(&mut self, level: usize) -> Result<Bdd, TooLarge> {
        self.node(level as u32, [Bdd::FALSE, Bdd::TRUE])
    }

    /// The first variable of `function`. For a constant it is the number of variables.
    pub fn level(&self, function: Bdd) -> usize {
        self.nodes[function.0 as usize >> 1].level as usize
    }

    /// `function` with its first variable at 0 and at 1.
    pub fn children(&self, function: Bdd) -> [Bdd; 2] {
        self.nodes[function.0 as usize >> 1].children.map(|child| child.is(function.is_plain()))
    }

    pub fn and(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, TooLarge> {
        match (a.min(b), a.max(b)) {
            (Bdd::TRUE, other) => Ok(other),
            (a, b) if a == Bdd::FALSE || a == !b => Ok(Bdd::FALSE),
            (a, b) if a == b => Ok(a),
            (a, b) => self.expand(Operation::And(a, b), a, b, Self::and),
        }
    }

    pub fn or(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, TooLarge> {
        Ok(!self.and(!a, !b)?)
    }

    pub fn xor(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, TooLarge> {
        let [plain_a, plain_b] = [a, b].map(|function| function.is(function.is_plain()));
        let of_plain = match (plain_a.min(plain_b), plain_a.max(plain_b)) {
            (Bdd::TRUE, other) => !other,
            (a, b) if a == b => Bdd::FALSE,
            (a, b) => self.expand(Operation::Xor(a, b), a, b, Self::xor)?,
        };
        Ok(of_plain.is(a.is_plain() == b.is_plain()))
    }

    /// The cofactor of `function` in which the variable at `level` has `value`.
    pub fn restrict(&mut self, function: Bdd, level: usize, value: bool) -> Result<Bdd, TooLarge> {
        if self.level(function) >= level {
            return Ok(self.cofactors(function, level)[usize::from(value)]);
        }
        let operation = Operation::Restrict(function, level as u32, value);
        self.expand(operation, function, Bdd::TRUE, |manager, child, _| {
            manager.restrict(child, level, value)
        })
    }

    /// The number of assignments to all variables that satisfy `function`.
    pub fn count(&self, function: Bdd) -> BigUint {
        self.count_below(function, &mut FxHashMap::default()) << self.level(function)
    }

    /// One way to the constant 1, as levels with their values. `choose` decides where both branches
    /// lead there.
    pub fn cube(
        &self,
        mut function: Bdd,
        mut choose: impl FnMut() -> bool,
    ) -> Option<Vec<(usize, bool)>> {
        let mut cube = Vec::new();
        while function != Bdd::TRUE {
            let value = match self.children(function) {
                [Bdd::FALSE, Bdd::FALSE] => return None,
                [Bdd::FALSE, _] | [_, Bdd::TRUE] => true,
                [_, Bdd::FALSE] | [Bdd::TRUE, _] => false,
                _ => choose(),
            };
            cube.push((self.level(function), value));
            function = self.children(function)[usize::from(value)];
        }
        Some(cube)
    }

    /// The first `most` ways to the constant 1. No two have an assignment in common.
    pub fn cubes(&self, function: Bdd, most: usize) -> Vec<Vec<(usize, bool)>> {
        let (mut cubes, mut pending) = (Vec::new(), vec![(function, Vec::new())]);
        while let Some((function, cube)) = pending.pop().filter(|_| cubes.len() < most) {
            match function {
                Bdd::TRUE => cubes.push(cube),
                Bdd::FALSE => {}
                _ => pending.extend([true, false].map(|value| {
                    (
                        self.children(function)[usize::from(value)],
                        [&cube[..], &[(self.level(function), value)]].concat(),
                    )
                })),
            }
        }
        cubes
    }

    fn count_below(&self, function: Bdd, known: &mut FxHashMap<Bdd, BigUint>) -> BigUint {
        if function == Bdd::TRUE || function == Bdd::FALSE {
            return u32::from(function == Bdd::TRUE).into();
        }
        if let Some(count) = known.get(&function) {
            return count.clone();
        }
        let through = |child| {
            self.count_below(child, known) << (self.level(child) - self.level(function) - 1)
        };
        let count: BigUint = self.children(function).map(through).into_iter().sum();
        known.insert(function, count.clone());
        count
    }

    fn cofactors(&self, function: Bdd, level: usize) -> [Bdd; 2] {
        if self.level(function) == level { self.children(function) } else { [function; 2] }
    }

    /// Shannon's expansion by the first variable of `a` and `b`.
    fn expand(
        &mut self,
        operation: Operation,
        a: Bdd,
        b: Bdd,
        apply: impl Fn(&mut Self, Bdd, Bdd) -> Result<Bdd, TooLarge>,
    ) -> Result<Bdd, TooLarge> {
        if let Some(&result) = self.results.get(&operation) {
            return Ok(result);
        }
        if self.results.len() / RESULTS_PER_NODE > self.node_limit {
            return Err(TooLarge);
        }
        let level = self.level(a).min(self.level(b));
        let (a, b) = (self.cofactors(a, level), self.cofactors(b, level));
        let children = [apply(self, a[0], b[0])?, apply(self, a[1], b[1])?];
        let result = self.node(level as u32, children)?;
        self.results.insert(operation, result);
        Ok(result)
    }

    fn node(&mut self, level: u32, children: [Bdd; 2]) -> Result<Bdd, TooLarge> {
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        let is_plain = children[1].is_plain();
        let node = Node { level, children: children.map(|child| child.is(is_plain)) };
        if let Some(known) = self.unique.get(&node) {
            return Ok(known.is(is_plain));
        }
        if self.nodes.len() >= self.node_limit {
            return Err(TooLarge);
        }
        let edge = Bdd((self.nodes.len() as u32) << 1);
        self.nodes.push(node);
        self.unique.insert(node, edge);
        Ok(edge.is(is_plain))
    }
}
