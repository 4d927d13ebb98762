use crate::netlist::{Netlist, Scan, Vectors};

pub fn write(_: &Netlist, _: Scan, _stimuli: &Vectors, _expected: &Vectors) -> String {
    String::new()
}
