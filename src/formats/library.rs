//! Cells that a netlist may use without defining them: the gates and flip-flops of Yosys, and the
//! `dff` of ISCAS.

use super::nets::{Net, Nets};
use super::term::{Override, Placer, Term};
use super::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};

pub const YOSYS_HELP: &str = "turn the design into gates first: yosys -p 'synth -flatten \
                              -auto-top; write_verilog gates.v' with your files";

/// An instance of a cell, with a net on each connected pin.
pub struct Instance<'c> {
    pub kind: &'c str,
    pub pins: Vec<(&'c str, Net)>,
    pub origin: Span,
}

impl Instance<'_> {
    fn pin(&self, name: &str) -> Result<Net, Diagnostic> {
        let found = self.pins.iter().find(|(pin, _)| pin.eq_ignore_ascii_case(name));
        found.map(|&(_, net)| net).ok_or_else(|| {
            Diagnostic::error(
                "open-pin",
                format!("the pin {name} of this {} is not connected", quoted(self.kind)),
            )
            .at(self.origin)
            .help("connect it")
        })
    }

    fn term(&self, name: &str) -> Result<Term, Diagnostic> {
        self.pin(name).map(Term::Net)
    }

    fn unknown(&self) -> Diagnostic {
        let help = if self.kind.starts_with("$_") {
            "of Yosys's cells the gates, flip-flops and latches are read; let it write expressions, \
             by leaving out -noexpr"
        } else if self.kind.starts_with('$') {
            YOSYS_HELP
        } else {
            "add its library to the design's files: a Liberty file, or the Verilog models of its cells"
        };
        Diagnostic::error("unknown-cell", format!("{} is not defined", quoted(self.kind)))
            .at(self.origin)
            .help(help)
    }

    pub fn place(&self, nets: &mut Nets) -> Result<(), Diagnostic> {
        if self.kind.eq_ignore_ascii_case("dff") {
            if let Some((pin, _)) = self.pins.get(3) {
                let message = format!(
                    "a `dff` with more than three pins, such as {}, is not defined",
                    quoted(pin)
                );
                return Err(Diagnostic { message, ..self.unknown() });
            }
            let clock = self.pin("CLK").or_else(|_| self.pin("C")).or_else(|_| self.pin("CK"))?;
            nets.flop(self.pin("Q")?, self.pin("D")?, Some(clock), Logic::X, self.origin);
            return Ok(());
        }
        let name = self
            .kind
            .strip_prefix("$_")
            .and_then(|name| name.strip_suffix('_'))
            .ok_or_else(|| self.unknown())?;
        let owner = self.pin("Q").or_else(|_| self.pin("Y")).map_err(|_| self.unknown())?;
        let mut placer = Placer { nets, owner, origin: self.origin };
        if let Some(("DLATCH" | "DLATCHSR" | "SR", _)) = name.split_once('_') {
            return placer.around_register(|placer| self.latch(placer, name));
        } else if name == "TBUF" {
            placer.nets.drive_when(owner, self.pin("A")?, self.pin("E")?, self.origin);
            return Ok(());
        } else if let Some((family, polarities)) = name.split_once('_') {
            return placer
                .around_register(|placer| self.flop(placer, family, polarities.as_bytes()));
        }
        let term = self.gate(&mut placer, name)?;
        placer.drive(owner, term);
        Ok(())
    }

    fn gate(&self, placer: &mut Placer, name: &str) -> Result<Term, Diagnostic> {
        let mut pair =
            |gate, a, b| Ok::<_, Diagnostic>(placer.gate(gate, [self.term(a)?, self.term(b)?]));
        Ok(match name {
            "BUF" | "NOT" => self.term("A")?.inverted_if(name == "NOT"),
            "AND" | "NAND" => pair(Gate::And, "A", "B")?.inverted_if(name == "NAND"),
            "OR" | "NOR" => pair(Gate::Or, "A", "B")?.inverted_if(name == "NOR"),
            "XOR" | "XNOR" => pair(Gate::Xor, "A", "B")?.inverted_if(name == "XNOR"),
            "ANDNOT" => placer.gate(Gate::And, [self.term("A")?, self.term("B")?.inverted()]),
            "ORNOT" => placer.gate(Gate::Or, [self.term("A")?, self.term("B")?.inverted()]),
            "MUX" | "NMUX" => placer
                .choose(self.pin("S")?, self.term("B")?, self.term("A")?)
                .inverted_if(name != "MUX"),
            "AOI3" | "AOI4" | "OAI3" | "OAI4" => {
                let (inner, outer) = if name.starts_with('A') {
                    (Gate::And, Gate::Or)
                } else {
                    (Gate::Or, Gate::And)
                };
                let first = pair(inner, "A", "B")?;
                let second =
                    if name.ends_with('3') { self.term("C")? } else { pair(inner, "C", "D")? };
                placer.gate(outer, [first, second]).inverted()
            }
            _ => return Err(self.unknown()),
        })
    }

    /// A name such as `$_SDFFE_PN0P_` gives the level of the clock, of the reset and its value, and
    /// of the enable.
    fn flop(&self, placer: &mut Placer, family: &str, polarities: &[u8]) -> Result<(), Diagnostic> {
        let mut active = |pin: &str, polarity: u8| {
            if pin != "E" && !family.starts_with('S') {
                placer.nets.add_control(self.pin(pin)?, placer.owner);
            }
            Ok(placer.net(self.term(pin)?.inverted_if(polarity == b'N')))
        };
        let mut force = |pin, polarity, value: u8| -> Result<_, Diagnostic> {
            Ok(Override {
                condition: active(pin, polarity)?,
                value: Term::constant((value == b'1').into()),
            })
        };
        let (resets, enable) = match (family, polarities) {
            ("DFF" | "DFFE", [b'P' | b'N', enable @ ..]) if enable.len() < 2 => {
                (Vec::new(), enable)
            }
            (
                "DFF" | "DFFE" | "SDFF" | "SDFFE" | "SDFFCE",
                [b'P' | b'N', reset, value, enable @ ..],
            ) => (vec![force("R", *reset, *value)?], enable),
            ("DFFSR" | "DFFSRE", [b'P' | b'N', set, reset, enable @ ..]) => {
                (vec![force("R", *reset, b'0')?, force("S", *set, b'1')?], enable)
            }
            ("ALDFF" | "ALDFFE", [b'P' | b'N', load, enable @ ..]) => {
                (vec![Override { value: self.term("AD")?, ..force("L", *load, b'0')? }], enable)
            }
            _ => return Err(self.unknown()),
        };
        let enable = enable.first().map(|&polarity| active("E", polarity)).transpose()?;
        let (synchronous, asynchronous) = resets.split_at(usize::from(family.starts_with('S')));
        let reset = |placer: &mut Placer, next| {
            synchronous
                .iter()
                .fold(next, |next, by| placer.choose(by.condition, by.value.clone(), next))
        };
        let hold = |placer: &mut Placer, next| {
            enable
                .iter()
                .fold(next, |next, &enable| placer.choose(enable, next, Term::Net(placer.owner)))
        };
        let next = if family == "SDFFCE" {
            let next = reset(placer, self.term("D")?);
            hold(placer, next)
        } else {
            let next = hold(placer, self.term("D")?);
            reset(placer, next)
        };
        let clock = placer.net(self.term("C")?.inverted_if(polarities[0] == b'N'));
        placer.flop(next, Some(clock), asynchronous, Logic::X);
        Ok(())
    }

    /// A name such as `DLATCH_PN0` gives the level of the enable, and of the reset and its value.
    fn latch(&self, placer: &mut Placer, name: &str) -> Result<(), Diagnostic> {
        let (family, polarities) = name.split_once('_').unwrap_or_default();
        let (enable, forces) = match (family, polarities.as_bytes()) {
            ("DLATCH", &[enable]) => (Some(enable), Vec::new()),
            ("DLATCH", &[enable, reset, value]) => (Some(enable), vec![("R", reset, value)]),
            ("DLATCHSR", &[enable, set, reset]) => {
                (Some(enable), vec![("R", reset, b'0'), ("S", set, b'1')])
            }
            ("SR", &[set, reset]) => (None, vec![("R", reset, b'0'), ("S", set, b'1')]),
            _ => return Err(self.unknown()),
        };
        let mut overrides = Vec::new();
        for (pin, polarity, value) in forces {
            let condition = placer.net(self.term(pin)?.inverted_if(polarity == b'N'));
            overrides.push(Override { condition, value: Term::constant((value == b'1').into()) });
        }
        let (data, enable) = match enable {
            Some(polarity) => (self.term("D")?, self.term("E")?.inverted_if(polarity == b'N')),
            None => (Term::constant(Logic::Zero), Term::constant(Logic::Zero)),
        };
        placer.latch(data, enable, &overrides, Logic::X);
        Ok(())
    }
}
