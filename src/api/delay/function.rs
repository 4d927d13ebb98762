//! A typed Boolean function as a circuit, so that every operation works on it.

use crate::api::problem::{Error, Failure};
use crate::api::{Design, Source};
use crate::control::Control;
use crate::formats::function;
use crate::source::Files;
use crate::source::SourceFile;
use serde::Deserialize;
use tsify::Tsify;

/// Turns a function, written as for [`Source::from_function`], into a netlist file. The design is
/// not looked at.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct FunctionCircuit {
    pub function: String,
}

impl Source {
    /// The circuit of a Boolean function such as `a & b | !c`, or of several such as
    /// `s = a ^ b; c = a b`.
    pub fn from_function(text: &str) -> Result<Self, Error> {
        Ok(Self::new([netlist_file(text)?]))
    }
}

pub async fn circuit(
    _: &Design,
    request: FunctionCircuit,
    _: &Control,
) -> Result<SourceFile, Failure> {
    Ok(netlist_file(&request.function)?)
}

fn netlist_file(text: &str) -> Result<SourceFile, Error> {
    let located = |error| Error {
        problems: Files::new(vec![SourceFile::new("function", text)]).problems([error]),
    };
    Ok(SourceFile::new("function.bench", function::bench_text(text).map_err(located)?))
}
