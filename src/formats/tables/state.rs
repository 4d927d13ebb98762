//! Finds the latch or the flip-flop that a table of transitions describes, from what the table does
//! and whatever its rows look like.

use super::Truth;
use crate::formats::nets::Net;
use crate::formats::term::{Override, Placer, Term};
use crate::netlist::Logic;

pub const MOST_STATE_INPUTS: usize = 10;

#[derive(Clone)]
pub struct Storage {
    /// Where the inputs alone decide the state, if anywhere, and the value that they give it.
    forced: Option<[Truth; 2]>,
    /// The clock, whether it acts when it rises, and the next state. The state is the last input of
    /// that.
    edge: Option<(usize, bool, Truth)>,
}

impl Storage {
    /// `step` gives the new state from the inputs, the one of them that has just changed, and the
    /// old state. There is no answer if the table has several clocks, or uses both edges of one.
    pub fn new(inputs: usize, step: impl Fn(usize, usize, bool) -> Logic) -> Option<Self> {
        let steps =
            |row: usize| (0..inputs).flat_map(move |it| [(row, it, false), (row, it, true)]);
        let force = |row: usize| {
            let results = steps(row).map(|(row, changed, old)| (old, step(row, changed, old)));
            let known: Vec<_> =
                results.filter_map(|(old, new)| Some((old, new.known()?))).collect();
            let Some(&(_, value)) = known.first() else { return Some(Logic::X) };
            let is_forced =
                known.iter().all(|it| it.1 == value) && known.contains(&(!value, value));
            is_forced.then_some(value.into())
        };
        let forces: Vec<Option<Logic>> = (0..1 << inputs).map(force).collect();
        let free = (0..forces.len()).filter(|&row| forces[row].is_none());
        let mut edges = free
            .flat_map(steps)
            .filter(|&(row, changed, old)| step(row, changed, old) == Logic::from(!old))
            .map(|(row, changed, _)| (changed, row >> changed & 1 == 1));
        let edge = edges.next();
        let is_clocked = |row: usize| edge.is_some_and(|it| forces[row] != forces[row ^ 1 << it.0]);
        if edges.any(|other| Some(other) != edge) || (0..forces.len()).any(is_clocked) {
            return None;
        }
        let forced = (edge.is_none() || forces.iter().any(Option::is_some)).then(|| {
            let condition = Truth::new(inputs, |row| Some(forces[row].is_some().into()));
            [condition, Truth::new(inputs, |row| forces[row])]
        });
        let edge = edge.map(|(clock, rises)| {
            let next = Truth::new(inputs + 1, |row| {
                let after = ((row % forces.len()) & !(1 << clock)) | usize::from(rises) << clock;
                forces[after].is_none().then(|| step(after, clock, row >= forces.len()))
            });
            (clock, rises, next)
        });
        Some(Self { forced, edge })
    }

    /// Makes the placer's net this storage.
    pub fn place(&self, placer: &mut Placer, inputs: &[Net], initial: Logic) {
        let forced = self.forced.as_ref().map(|[condition, value]| {
            let (condition, value) = (condition.place(placer, inputs), value.place(placer, inputs));
            let value = if value.value().is_some() { value } else { Term::Net(placer.net(value)) };
            Override { condition: placer.net(condition), value }
        });
        let Some((clock, rises, next)) = &self.edge else {
            let Override { condition, value } = forced.expect("a latch has an enable");
            return placer.latch(value, Term::Net(condition), &[], initial);
        };
        forced.iter().for_each(|by| placer.nets.add_control(by.condition, placer.owner));
        let next = next.place(placer, &[inputs, &[placer.owner]].concat());
        let clock = placer.net(Term::Net(inputs[*clock]).inverted_if(!rises));
        placer.flop(next, Some(clock), forced.as_slice(), initial);
    }
}
