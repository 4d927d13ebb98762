//! Nets without one plain driver: three-state buses, and nets that take a value if nothing else
//! gives them one.

use super::{Driver, Net, Nets, Part};
use crate::formats::term::{Placer, Term};
use crate::netlist::{Gate, Logic};
use crate::source::Span;
use std::collections::BTreeMap;

pub(super) struct BusDriver {
    pub data: Net,
    pub enable: Net,
    pub origin: Span,
    /// The instance of a cell that it lies in, and the pin.
    pub pin: Option<(usize, String)>,
}

#[derive(Default)]
pub(super) struct Buses {
    pub drivers: BTreeMap<Net, Vec<BusDriver>>,
    pub fallbacks: BTreeMap<Net, (Term, Span)>,
}

impl Nets<'_> {
    /// Puts `data` on `net` while `enable` is 1.
    pub fn drive_when(&mut self, net: Net, data: Net, enable: Net, origin: Span) {
        let driver = BusDriver { data, enable, origin, pin: None };
        self.buses.drivers.entry(net).or_default().push(driver);
    }

    /// What `net` is while nothing drives it.
    pub fn fall_back(&mut self, net: Net, value: Term, origin: Span) {
        self.buses.fallbacks.insert(net, (value, origin));
    }

    pub fn is_driven(&self, net: Net) -> bool {
        self.entries[net.0 as usize].driver != Driver::Nothing || self.may_float(net)
    }

    pub fn may_float(&self, net: Net) -> bool {
        self.buses.drivers.contains_key(&self.resolve(net))
    }

    /// The value of a net that is tied, as far as the netlist has been read.
    pub fn constant(&self, net: Net) -> Option<Logic> {
        match self.cell(net).map(|cell| self.cells[cell].gate) {
            Some(gate) => gate.is_constant().then(|| gate.evaluate([])),
            None if self.may_float(net) => None,
            None => self.buses.fallbacks.get(&self.resolve(net))?.0.value(),
        }
    }

    /// Gives each of these nets its gates.
    pub(super) fn resolve_buses(&mut self) {
        let Buses { drivers, mut fallbacks } = std::mem::take(&mut self.buses);
        for (net, drivers) in drivers {
            let floating = fallbacks.remove(&net).map_or(Term::constant(Logic::X), |pull| pull.0);
            let (first, origin) = (self.cells.len(), drivers[drivers.len() - 1].origin);
            let only_cell = drivers[0].pin.as_ref().filter(|_| drivers.len() == 1).map(|pin| pin.0);
            let outer = self.enter(only_cell.is_none().then_some(Part::Register(net)));
            let mut placer = Placer { nets: self, owner: net, origin };
            let value = resolved(&mut placer, &drivers, floating);
            placer.drive(net, value);
            self.enter(outer);
            only_cell.into_iter().for_each(|instance| self.adopt(instance, first));
            for (instance, pin) in drivers.into_iter().filter_map(|driver| driver.pin) {
                self.add_pin(instance, &pin, self.cells.len() - 1, true);
            }
        }
        for (net, (value, origin)) in fallbacks {
            match value {
                _ if self.is_driven(net) => {}
                Term::Net(driver) => self.alias(net, driver, origin),
                value => {
                    let outer = self.enter(Some(self.new_spelling()));
                    Placer { nets: self, owner: net, origin }.drive(net, value);
                    self.enter(outer);
                }
            }
        }
    }
}

/// Drivers that disagree give X.
fn resolved(placer: &mut Placer, drivers: &[BusDriver], floating: Term) -> Term {
    if let [only] = drivers {
        return placer.choose(only.enable, Term::Net(only.data), floating);
    }
    let [high, low] = [false, true].map(|is_low| {
        let pulls = drivers.iter().map(|driver| {
            let data = Term::Net(driver.data).inverted_if(is_low);
            placer.gate(Gate::And, [Term::Net(driver.enable), data])
        });
        let pulls: Vec<Term> = pulls.collect();
        let any = placer.gate(Gate::Or, pulls);
        placer.net(any.inverted_if(is_low))
    });
    let not_low = Term::Net(low);
    let if_high = placer.gate(Gate::Or, [not_low.clone(), Term::constant(Logic::X)]);
    let otherwise = placer.gate(Gate::And, [not_low, floating]);
    placer.choose(high, if_high, otherwise)
}
