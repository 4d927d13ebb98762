//! The source with one fault written in.

use crate::api::models::rtl::Lab;
use crate::api::problem::Failure;
use crate::api::{Design, Location, SourceFile};
use crate::control::Control;
use crate::fault::rtl::inject;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Writes a fault of `rtl-bit` or `mutation`, or a functional one, into the VHDL.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Inject {
    pub fault: String,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Injection {
    /// The fault's name as we write it.
    pub fault: String,
    /// The one file that changes, under its own name.
    pub file: SourceFile,
    /// The text that has the fault, in the original.
    pub location: Option<Location>,
}

pub async fn inject(design: &Design, request: Inject, _: &Control) -> Result<Injection, Failure> {
    let (lab, files) = (Lab::new(design)?, &design.files().list);
    let fault = lab.find(&request.fault)?;
    let vhdl = design.vhdl_for("RTL faults")?;
    let racing = vhdl.lowered.racing_inputs(&vhdl.design);
    let (file, text) = inject::inject(&lab.catalog, &racing, files, &fault)?;
    Ok(Injection {
        file: SourceFile::new(&files[file.index()].name, text),
        location: design.locate(fault.span),
        fault: fault.name,
    })
}
