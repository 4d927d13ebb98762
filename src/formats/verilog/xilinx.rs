//! The Xilinx primitives in a netlist from Vivado, whose own models are behavioural.

use super::syntax::{Expr, Overrides};
use crate::formats::nets::{Model, ModelPort, Net, Nets, PinKind};
use crate::formats::tables::Truth;
use crate::formats::term::{Override, Placer, Term};
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};

/// Each primitive with its outputs and its inputs.
const PRIMITIVES: [(&str, &str, &str); 12] = [
    ("BUF BUFG BUFH IBUF IBUFG OBUF INV", "O", "I"),
    ("GND", "G", ""),
    ("VCC", "P", ""),
    ("LUT1 LUT2 LUT3 LUT4 LUT5 LUT6", "O", "I0 I1 I2 I3 I4 I5"),
    ("MUXF7 MUXF8", "O", "I0 I1 S"),
    ("CARRY4", "CO O", "CI CYINIT DI S"),
    ("FDRE", "Q", "C CE D R"),
    ("FDSE", "Q", "C CE D S"),
    ("FDCE", "Q", "C CE CLR D"),
    ("FDPE", "Q", "C CE D PRE"),
    ("LDCE", "Q", "CLR D G GE"),
    ("LDPE", "Q", "D G GE PRE"),
];

/// The outputs and the inputs of a primitive.
pub fn pins(kind: &str) -> Option<[Vec<&'static str>; 2]> {
    let found = PRIMITIVES.iter().find(|it| it.0.split(' ').any(|known| known == kind))?;
    let count = kind.strip_prefix("LUT").and_then(|size| size.parse().ok()).unwrap_or(usize::MAX);
    Some([found.1, found.2].map(|list| list.split_whitespace().take(count).collect()))
}

pub fn model<'a>(kind: &str, overrides: &Overrides, origin: Span) -> Result<Model<'a>, Diagnostic> {
    let (mut nets, mut ports) = (Nets::default(), Vec::new());
    let lists = pins(kind).expect("it is a primitive");
    for (names, flow) in lists.into_iter().zip([PinKind::Output, PinKind::Input]) {
        for name in names {
            let bits: Vec<String> = match kind == "CARRY4" && !["CI", "CYINIT"].contains(&name) {
                true => (0..4).map(|bit| format!("{name}[{bit}]")).collect(),
                false => vec![name.to_owned()],
            };
            let bits = bits.into_iter().map(|bit| (bit, nets.fresh(name, origin))).collect();
            ports.push(ModelPort { name: name.to_owned(), kind: flow, bits });
        }
    }
    let parameter = |name: &str, bit: usize| {
        Some(
            match overrides
                .iter()
                .rfind(|it| it.0 == Some(name))?
                .1
                .as_ref()?
                .folded(Some((64, false)))?
            {
                Expr::Number { bits, .. } => bits[bit.min(bits.len() - 1)],
                _ => Logic::X,
            },
        )
    };
    let net = |name: &str, bit: usize| -> Net {
        ports.iter().find(|port| port.name == name).expect("it has the pin").bits[bit].1
    };
    let pin = |name: &str| {
        let is_inverted = parameter(&format!("IS_{name}_INVERTED"), 0) == Some(Logic::One);
        Term::Net(net(name, 0)).inverted_if(is_inverted)
    };
    let mut placer = Placer { nets: &mut nets, owner: ports[0].bits[0].1, origin };
    let value = match kind {
        "GND" | "VCC" => Some(Term::constant((kind == "VCC").into())),
        "MUXF7" | "MUXF8" => Some(placer.choose(net("S", 0), pin("I1"), pin("I0"))),
        "CARRY4" => {
            let mut carry = placer.net(Term::Gate(Gate::Or, vec![net("CI", 0), net("CYINIT", 0)]));
            for bit in 0..4 {
                placer.drive(net("O", bit), Term::Gate(Gate::Xor, vec![net("S", bit), carry]));
                let next =
                    placer.choose(net("S", bit), Term::Net(carry), Term::Net(net("DI", bit)));
                carry = net("CO", bit);
                placer.drive(carry, next);
            }
            None
        }
        _ if kind.starts_with("LUT") => {
            let inputs: Vec<Net> = ports[1..].iter().map(|port| port.bits[0].1).collect();
            let entry = |row| Some(parameter("INIT", row).unwrap_or(Logic::Zero));
            Some(Truth::new(inputs.len(), entry).place(&mut placer, &inputs))
        }
        _ if ports[0].name == "Q" => {
            let (control, value) = match &kind[2..3] {
                "R" => ("R", Logic::Zero),
                "S" => ("S", Logic::One),
                "C" => ("CLR", Logic::Zero),
                _ => ("PRE", Logic::One),
            };
            let initial = parameter("INIT", 0).unwrap_or(value);
            let by = Override { condition: placer.net(pin(control)), value: Term::constant(value) };
            if kind.starts_with('L') {
                let enable = placer.gate(Gate::And, [pin("G"), pin("GE")]);
                placer.latch(pin("D"), enable, &[by], initial);
            } else {
                let next = placer.choose(net("CE", 0), pin("D"), Term::Net(placer.owner));
                let clock = Some(placer.net(pin("C")));
                if control.len() == 1 {
                    let next = placer.choose(by.condition, by.value, next);
                    placer.flop(next, clock, &[], initial);
                } else {
                    placer.nets.add_control(by.condition, placer.owner);
                    placer.flop(next, clock, &[by], initial);
                }
            }
            None
        }
        _ => Some(pin("I").inverted_if(kind == "INV")),
    };
    value.into_iter().for_each(|value| placer.drive(placer.owner, value));
    Model::new(kind, ports, nets, origin)
}
