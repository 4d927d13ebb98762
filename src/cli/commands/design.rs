//! Commands that look at a design: `check`, `convert` and `faults`.

use crate::arguments::{Common, SetupArgs, one_of};
use crate::failure::{Answer, Failure, Outcome};
use crate::outputs::{extension, is_standard_stream};
use crate::session::Session;
use clap::Args;
use faultlab::api::{self, ListFaults, NetlistFormat, PortSummary};
use serde_json::json;
use std::path::{Path, PathBuf};

/// Read a design, and show its problems, ports and size
#[derive(Args)]
#[command(after_help = "Example:\n  faultlab check alu.vhd cpu.vhd --top cpu --generic WIDTH=8")]
pub struct Check {
    #[command(flatten)]
    common: Common,
}

impl Check {
    pub fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let summary = session.design.summary();
        let text = format!(
            "Design:     {}\nInputs:     {}\nOutputs:    {}\nFlip-flops: {}\nGates:      {}\nDepth:      {}\n",
            summary.name,
            ports(&summary.inputs),
            ports(&summary.outputs),
            summary.flip_flops.len(),
            summary.gates,
            summary.depth,
        );
        session.finish(Answer::Yes, json!(summary), &text)
    }
}

fn ports(ports: &[PortSummary]) -> String {
    const MOST_SHOWN: usize = 40;
    let name = |port: &PortSummary| match port.width {
        1 => port.name.clone(),
        width => format!("{}[{width}]", port.name),
    };
    let mut names: Vec<String> = ports.iter().take(MOST_SHOWN).map(name).collect();
    names.extend((ports.len() > MOST_SHOWN).then(|| "…".to_owned()));
    let bits: usize = ports.iter().map(|port| port.width).sum();
    if bits == 0 { "0".to_owned() } else { format!("{bits} ({})", names.join(", ")) }
}

/// Write the design's gates as .bench, Verilog, BLIF or structural VHDL
#[derive(Args)]
#[command(after_help = "Examples:\n  faultlab convert counter.vhd -o counter.bench\n  \
    faultlab convert s27.bench --insert-scan -o s27_scan.v")]
pub struct Convert {
    /// The file to write; .bench, .v, .blif or .vhd chooses the format [default: standard output]
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    /// The format, whatever the extension
    #[arg(long, value_parser = one_of::<NetlistFormat>(&["bench", "verilog", "blif", "vhdl"]))]
    format: Option<NetlistFormat>,
    /// Join the flip-flops into a scan chain
    #[arg(long)]
    insert_scan: bool,
    #[command(flatten)]
    common: Common,
}

impl Convert {
    pub fn run(&self) -> Outcome {
        let mut request = api::Convert::default();
        request.format = self.format.map_or_else(|| format_of(self.output.as_deref()), Ok)?;
        request.insert_scan = self.insert_scan;
        let mut session = Session::open(&self.common)?;
        let exported = session.run(request)?;
        session.warn(&exported.warnings);
        session.finish_with_file(self.output.as_deref(), json!({}), exported.text)
    }
}

fn format_of(output: Option<&Path>) -> Result<NetlistFormat, Failure> {
    let Some(path) = output.filter(|path| !is_standard_stream(path)) else { return Ok(NetlistFormat::Bench) };
    match &*extension(path) {
        "bench" | "ben" => Ok(NetlistFormat::Bench),
        "v" | "sv" => Ok(NetlistFormat::Verilog),
        "blif" => Ok(NetlistFormat::Blif),
        "vhd" | "vhdl" => Ok(NetlistFormat::Vhdl),
        _ => Err(Failure::usage(
            format!("the name `{}` does not say which format to write", path.display()),
            "end it in .bench, .v, .blif or .vhd, or give --format",
        )),
    }
}

/// List the faults, one name a line
#[derive(Args)]
#[command(
    after_help = "Examples:\n  faultlab faults c432.bench -o c432.flt\n  faultlab faults alu.vhd --model rtl-bit"
)]
pub struct Faults {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Faults {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = ListFaults::default();
        request.setup = self.setup.setup(&mut session)?;
        let names = session.run(request)?.names;
        let mut text: String = names.iter().flat_map(|name| [name, "\n"]).collect();
        if let Some(path) = &self.output {
            session.write(path, std::mem::take(&mut text));
        }
        session.finish(Answer::Yes, json!({"faults": {"total": names.len()}, "names": names}), &text)
    }
}
