//! Implications, forwards and backwards, through both circuits and along the path.

use super::wiring::Pin;
use super::{Conflict, FAULTY, GOOD, Lit, PATH, Reason, Search, UNSET};

type Implied = Result<(), Conflict>;

impl Search<'_> {
    pub(super) fn propagate(&mut self) -> Implied {
        let (graph, wiring) = (self.graph, self.wiring);
        while let Some(&lit) = self.trail.get(self.marks.implied) {
            self.marks.implied += 1;
            let id = lit.node();
            self.work += 1 + wiring.pins(id).len() as u64;
            let is_in_cone = self.is_in_cone(id);
            match lit.kind() {
                GOOD => {
                    if id >= graph.gates().start {
                        self.check_gate(id, GOOD)?;
                    }
                    for pin in wiring.pins(id) {
                        self.check_pin(lit, pin, is_in_cone)?;
                    }
                }
                FAULTY => {
                    self.check_faulty_gate(id)?;
                    for &reader in graph.readers(id) {
                        self.check_faulty_gate(reader)?;
                    }
                }
                _ => self.check_path(lit)?,
            }
            if is_in_cone {
                self.check_difference(id)?;
            }
            if !self.learnt.is_empty() {
                self.check_learnt(!lit)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn imply(&mut self, lit: Lit, reason: Reason) -> Implied {
        match self.value(lit) {
            0 => return Err(Conflict { lit, reason }),
            1 => {}
            _ => self.assign(lit, reason),
        }
        Ok(())
    }

    /// What the good value `lit` means to one of its readers.
    #[inline(always)]
    fn check_pin(&mut self, lit: Lit, pin: &Pin, is_in_cone: bool) -> Implied {
        let (reader, output) = (pin.output.node(), self.value(pin.output));
        let is_reader_in_cone = self.is_in_cone(reader);
        // A value that no output of the fault depends on can wait until somebody asks for it.
        if (pin.reach & self.focus == 0) & (output == UNSET) & !is_reader_in_cone {
            return Ok(());
        }
        let (is_passive, sibling) = (lit.is_negated() == pin.is_inverted, self.value(pin.sibling));
        if pin.is_xor {
            self.check_gate(reader, GOOD)?;
        } else if !is_passive | (sibling == 1) {
            let other = if is_passive { pin.sibling } else { Lit::TRUE };
            self.imply(pin.output.is(is_passive), Reason::Pair(lit, other))?;
        } else if (output == 0) & (sibling >= UNSET) {
            self.assign(!pin.sibling, Reason::Pair(pin.output, lit));
        }
        if is_reader_in_cone & !is_in_cone { self.check_faulty_gate(reader) } else { Ok(()) }
    }

    /// The root has no faulty gate: its faulty value is just the opposite of the good one.
    #[inline(always)]
    fn check_faulty_gate(&mut self, id: u32) -> Implied {
        if self.is_in_cone(id) && id != self.root { self.check_gate(id, FAULTY) } else { Ok(()) }
    }

    #[inline(always)]
    fn check_gate(&mut self, id: u32, kind: u32) -> Implied {
        let out = Lit::of(id, kind);
        let [a, b] = self.fanins(out);
        let (value_a, value_b, value_out) = (self.value(a), self.value(b), self.value(out));
        if self.graph.node(id).is_xor {
            return self.check_parity([(out, value_out), (a, value_a), (b, value_b)]);
        }
        if (value_a == 0) | (value_b == 0) {
            self.imply(!out, Reason::Pair(if value_a == 0 { a } else { b }, Lit::TRUE))
        } else if (value_a == 1) & (value_b == 1) {
            self.imply(out, Reason::Pair(a, b))
        } else if value_out == 1 {
            self.imply(a, Reason::Pair(out, Lit::TRUE))?;
            self.imply(b, Reason::Pair(out, Lit::TRUE))
        } else if (value_out == 0) & ((value_a == 1) | (value_b == 1)) {
            let (known, other) = if value_a == 1 { (a, b) } else { (b, a) };
            self.imply(!other, Reason::Pair(out, known))
        } else {
            Ok(())
        }
    }

    /// Any two of an XOR's three values give the third.
    fn check_parity(&mut self, pins: [(Lit, u8); 3]) -> Implied {
        for third in 0..3 {
            let ((a, value_a), (b, value_b)) = (pins[(third + 1) % 3], pins[(third + 2) % 3]);
            if value_a | value_b < UNSET {
                return self.imply(pins[third].0.is(value_a != value_b), Reason::Pair(a, b));
            }
        }
        Ok(())
    }

    /// On the path, the good and the faulty value differ.
    #[inline]
    fn check_difference(&mut self, id: u32) -> Implied {
        let [good, faulty, path] = [GOOD, FAULTY, PATH].map(|kind| Lit::of(id, kind));
        match [good, faulty, path].map(|lit| self.value(lit)) {
            [0, 0, _] | [1, 1, _] => self.imply(!path, Reason::Pair(good, faulty)),
            [value @ (0 | 1), UNSET, 1] => {
                self.imply(faulty.is(value == 0), Reason::Pair(good, path))
            }
            [UNSET, value @ (0 | 1), 1] => {
                self.imply(good.is(value == 0), Reason::Pair(faulty, path))
            }
            _ => Ok(()),
        }
    }

    fn check_path(&mut self, lit: Lit) -> Implied {
        let id = lit.node();
        let node = self.graph.node(id);
        if !lit.is_negated() {
            self.check_chain(id)?;
        }
        if id == self.root {
            return Ok(());
        }
        for fanin in node.fanins {
            match (self.is_in_cone(fanin.node()), lit.is_negated()) {
                (true, true) => self.check_chain(fanin.node())?,
                (false, false) if !node.is_xor => {
                    self.imply(Lit::good(fanin), Reason::Pair(lit, Lit::TRUE))?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The path ends only at an observed node.
    fn check_chain(&mut self, id: u32) -> Implied {
        let here = Lit::of(id, PATH);
        if self.value(here) == 0 || self.graph.node(id).is_observed {
            return Ok(());
        }
        let mut ways =
            self.graph.readers(id).iter().filter(|&&reader| {
                self.is_in_cone(reader) && self.value(Lit::of(reader, PATH)) != 0
            });
        let forced = match ways.next() {
            None => !here,
            Some(&only) if self.value(here) == 1 && ways.next().is_none() => Lit::of(only, PATH),
            Some(_) => return Ok(()),
        };
        self.imply(forced, Reason::Chain(id))
    }
}
