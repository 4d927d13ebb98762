//! Finds a register's reset and enable among the multiplexers in front of it, and tells memories and
//! state machines from other registers.

use super::build::Builder;
use super::circuit::{Circuit, Input, Kind, PinRole, Tap, part_name};
use crate::rtl::{Bit, Design, Type};

const MOST_CONTROLS: usize = 5;

impl Builder<'_> {
    /// Makes `store` the register that takes `next` at this clock or, without one, the latch.
    pub fn make_storage(&mut self, store: usize, mut next: Vec<Tap>, clock: Option<Input>) {
        let (circuit, mut controls, mut notes) =
            (&mut self.circuit, Vec::<Input>::new(), Vec::new());
        let mut span = circuit
            .whole(&next)
            .map(|block| &circuit.blocks[block])
            .filter(|it| it.kind == Kind::Mux)
            .map(|it| it.span);
        let mut reset_value = None;
        while let Some(index) = circuit.whole(&next).filter(|_| controls.len() < MOST_CONTROLS) {
            let mux = &circuit.blocks[index];
            let (Kind::Mux, [low, high, select]) = (mux.kind, &mux.inputs[..]) else { break };
            if select.taps.len() != 1 || low.label != "0" {
                break;
            }
            let is_async = clock.is_some() && !mux.is_clocked;
            // Any constant could be read as a reset. One that a signal selects first of all is meant
            // as one.
            let may_reset = is_async
                || clock.is_some()
                    && controls.is_empty()
                    && circuit.kind(select.taps[0]) == Kind::Wire;
            let legs = [&low.taps, &high.taps];
            let held = legs.iter().position(|leg| circuit.whole(leg) == Some(store));
            let constant = legs.iter().rposition(|leg| circuit.is_constant(leg));
            let pin = |label, role, active: usize| Input {
                inverted: active == 0,
                ..Input::new(label, role, select.taps.clone())
            };
            let other = match (held, constant) {
                (Some(held), _) => {
                    controls.push(pin("en", PinRole::Enable, 1 - held));
                    1 - held
                }
                (_, Some(leg)) if may_reset => {
                    let sets =
                        matches!(legs[leg][..], [only] if circuit.constant(only) == Some(Bit::One));
                    controls.push(pin(if sets { "set" } else { "rst" }, PinRole::Reset, leg));
                    let value = circuit.constant_text(legs[leg]).unwrap_or_default();
                    notes.push(format!(
                        "{} reset to {value}",
                        if is_async { "async" } else { "sync" }
                    ));
                    reset_value = Some(legs[leg].clone());
                    1 - leg
                }
                _ if is_async => {
                    // A leg that was built behind the edge is not the one that is loaded at once.
                    let leg = usize::from(
                        !circuit.whole(legs[1]).is_some_and(|it| circuit.blocks[it].is_clocked),
                    );
                    controls.push(pin("load", PinRole::Enable, leg));
                    controls.push(Input::data("value", legs[leg].clone()));
                    notes.push("async load".into());
                    1 - leg
                }
                _ => break,
            };
            next = legs[other].clone();
            span = span.or(Some(mux.span));
            circuit.blocks[index].absorbed_by = Some(store);
        }
        let block = &mut circuit.blocks[store];
        block.kind = if clock.is_some() { Kind::Register } else { Kind::Latch };
        (block.note, block.span) = (notes.join(", "), span.unwrap_or(block.span));
        block.title =
            block.object.map_or_else(String::new, |id| part_name(self.design, id, &block.bits));
        block.reset_value = reset_value;
        block.inputs = vec![Input::data("D", next)];
        block.inputs.extend(controls.into_iter().rev().chain(clock));
    }
}

impl Circuit {
    /// Whether the latest process uses what `store` holds: in `next`, or in any of its blocks.
    pub fn holds(&self, store: usize, next: &[Tap]) -> bool {
        let is_held = |tap: Tap| tap.block == store;
        next.iter().copied().any(is_held)
            || self.blocks[store..].iter().any(|it| it.taps().any(is_held))
    }

    /// Tells each input port that leads straight to a register's clock or reset.
    pub fn mark_controls(&mut self) {
        let mut pending = Vec::new();
        for input in self.blocks.iter().flat_map(|block| &block.inputs) {
            if matches!(input.role, PinRole::Clock | PinRole::Reset) {
                pending.push((input.taps[0], input.role));
            }
        }
        while let Some((tap, role)) = pending.pop() {
            let source = self.source(tap).block;
            let Some(port) = self.blocks.get_mut(source) else { continue };
            if port.kind == Kind::Input && port.bits.len() == 1 && port.role == PinRole::Data {
                port.role = role;
                pending.extend(port.taps().map(|tap| (tap, role)));
            }
        }
    }

    /// If `store` is an array of words that is used at an index: their number and width, and the
    /// blocks that read and write it.
    pub fn memory(&self, design: &Design, store: usize) -> Option<(u32, u32, Vec<usize>)> {
        let object = self.blocks[store].object?;
        let Type::Array(array) = &design.object(object).of_type else { return None };
        let width = Some(array.element.width()).filter(|&width| width > 1)?;
        let is_port = |&index: &usize| {
            let block = &self.blocks[index];
            let is_ours = |tap: Tap| self.blocks[tap.block].object == Some(object);
            matches!(block.kind, Kind::Read | Kind::Write)
                && (block.object == Some(object) || block.taps().next().is_some_and(is_ours))
        };
        let ports: Vec<usize> = (0..self.blocks.len()).filter(is_port).collect();
        (!ports.is_empty()).then_some((array.length, width, ports))
    }

    /// If `store` only ever takes constants, and its own value decides which: their names by code, and the
    /// multiplexers that choose.
    pub fn machine(&self, store: usize) -> Option<(Vec<String>, Vec<usize>)> {
        let register = &self.blocks[store];
        let (mut states, mut muxes, mut decides) = (Vec::new(), Vec::new(), false);
        let sources = |taps: &[Tap]| taps.iter().map(|&tap| self.source(tap)).collect::<Vec<_>>();
        // A variable may have been assigned before it is tested.
        let is_state = |taps: &[Tap]| {
            self.whole(&sources(taps)).is_some_and(|it| self.blocks[it].object == register.object)
        };
        let (mut codes, mut pending) = (Vec::new(), vec![&register.inputs[0].taps]);
        pending.extend(&register.reset_value);
        while let Some(taps) = pending.pop() {
            let taps = sources(taps);
            if let Some(name) = self.constant_text(&taps) {
                let bits = taps.iter().rev().map(|&tap| self.constant(tap) == Some(Bit::One));
                let code = bits.fold(0, |code, bit| code << 1 | u64::from(bit));
                if let Err(at) = codes.binary_search(&code) {
                    codes.insert(at, code);
                    states.insert(at, name);
                }
                continue;
            }
            if self.kind(taps[0]) == Kind::Gone {
                continue;
            }
            let index = self.whole(&taps)?;
            let block = &self.blocks[index];
            if index == store || muxes.contains(&index) {
                continue;
            } else if block.kind != Kind::Mux || muxes.len() > MOST_CHOICES {
                return None;
            }
            muxes.push(index);
            let (select, legs) = block.inputs.split_last()?;
            let compares = |it: usize| {
                self.blocks[it].kind == Kind::Comparison
                    && is_state(&self.blocks[it].inputs[0].taps)
            };
            decides |= is_state(&select.taps) && (select.taps.len() > 1 || legs[0].label != "0")
                || self.whole(&select.taps).is_some_and(compares);
            pending.extend(legs.iter().rev().map(|leg| &leg.taps));
        }
        (decides && states.len() > 1).then_some((states, muxes))
    }
}

/// Keeps the search for a state machine quick.
const MOST_CHOICES: usize = 2000;
