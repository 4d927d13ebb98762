//! Writes logic as a straight list of two-valued steps.
//!
//! A three-valued net is two rails, and one while its rails are each other's inverse. Where nothing
//! is unknown, a gate so costs one machine instruction for each vector register.

use crate::sim::graph::Edge;

#[derive(Clone, Copy)]
pub enum Operation {
    And,
    /// The first operand without the second.
    AndNot,
    Or,
    Xor,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub operation: Operation,
    pub result: u32,
    pub operands: [u32; 2],
}

/// The lanes in which a net is 1, and those in which it is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rails {
    pub ones: Edge,
    pub zeros: Edge,
}

impl Rails {
    pub const UNKNOWN: Self = Self { ones: Edge::FALSE, zeros: Edge::FALSE };

    pub fn known(ones: Edge) -> Self {
        Self { ones, zeros: !ones }
    }

    pub fn constant(value: bool) -> Self {
        Self::known(Edge::FALSE.invert_if(value))
    }

    pub fn invert_if(self, invert: bool) -> Self {
        if invert { Self { ones: self.zeros, zeros: self.ones } } else { self }
    }

    fn is_known(self) -> bool {
        self.zeros == !self.ones
    }
}

/// Slot 0 is all zeros and slot 1 all ones. Until `finish`, each result has a slot of its own.
pub struct Writer {
    steps: Vec<Step>,
    first_result: u32,
}

impl Writer {
    pub fn new(first_result: u32) -> Self {
        Self { steps: Vec::new(), first_result }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    fn emit(&mut self, operation: Operation, a: Edge, b: Edge) -> Edge {
        let result = self.first_result + self.steps.len() as u32;
        self.steps.push(Step { operation, result, operands: [a.node(), b.node()] });
        Edge::to(result)
    }

    fn both(&mut self, a: Edge, b: Edge) -> Edge {
        match (a, b) {
            (Edge::FALSE, _) | (_, Edge::FALSE) => Edge::FALSE,
            (Edge::TRUE, other) | (other, Edge::TRUE) => other,
            _ => match (a.is_inverted(), b.is_inverted()) {
                (false, false) => self.emit(Operation::And, a, b),
                (false, true) => self.emit(Operation::AndNot, a, b),
                (true, false) => self.emit(Operation::AndNot, b, a),
                (true, true) => !self.emit(Operation::Or, a, b),
            },
        }
    }

    pub fn and(&mut self, a: Rails, b: Rails) -> Rails {
        let ones = self.both(a.ones, b.ones);
        Rails {
            ones,
            zeros: if a.is_known() && b.is_known() {
                !ones
            } else {
                !self.both(!a.zeros, !b.zeros)
            },
        }
    }

    pub fn or(&mut self, a: Rails, b: Rails) -> Rails {
        self.and(a.invert_if(true), b.invert_if(true)).invert_if(true)
    }

    pub fn xor(&mut self, a: Rails, b: Rails) -> Rails {
        if [a, b].iter().all(|value| value.is_known() && value.ones.node() != 0) {
            let invert = a.ones.is_inverted() != b.ones.is_inverted();
            return Rails::known(self.emit(Operation::Xor, a.ones, b.ones).invert_if(invert));
        }
        self.choose(a, b.invert_if(true), b)
    }

    pub fn choose(&mut self, condition: Rails, then: Rails, otherwise: Rails) -> Rails {
        let (first, second) =
            (self.and(condition, then), self.and(condition.invert_if(true), otherwise));
        self.or(first, second)
    }

    /// The same value, in a slot that the clock does not overwrite.
    pub fn detached(&mut self, value: Edge) -> Edge {
        if !(1..self.first_result).contains(&value.node()) {
            return value;
        }
        self.emit(Operation::Or, value, Edge::FALSE).invert_if(value.is_inverted())
    }

    /// The steps that `kept` depends on, and how many slots they need if each is used again once
    /// its value is dead. `kept` is moved to its slots, and `marks`, which count steps, to the new
    /// list.
    pub fn finish<'e>(
        self,
        kept: impl Iterator<Item = &'e mut Edge>,
        marks: &mut [usize],
    ) -> (Vec<Step>, usize) {
        let mut slots = Slots {
            of_result: vec![None; self.steps.len()],
            free: Vec::new(),
            fixed: self.first_result,
            count: self.first_result,
        };
        kept.for_each(|edge| *edge = Edge::to(slots.of(edge.node())).invert_if(edge.is_inverted()));
        let mut steps = Vec::with_capacity(self.steps.len());
        for (position, step) in self.steps.iter().enumerate().rev() {
            if let Some(result) = slots.of_result[position] {
                slots.free.push(result);
                steps.push(Step {
                    result,
                    operands: step.operands.map(|operand| slots.of(operand)),
                    ..*step
                });
            }
        }
        steps.reverse();
        marks.iter_mut().for_each(|mark| *mark = slots.of_result[..*mark].iter().flatten().count());
        (steps, slots.count as usize)
    }
}

struct Slots {
    of_result: Vec<Option<u32>>,
    free: Vec<u32>,
    fixed: u32,
    count: u32,
}

impl Slots {
    fn of(&mut self, value: u32) -> u32 {
        let Some(position) = value.checked_sub(self.fixed) else { return value };
        *self.of_result[position as usize].get_or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                self.count += 1;
                self.count - 1
            })
        })
    }
}
