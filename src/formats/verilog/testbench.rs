//! A self-checking Verilog testbench, which stops with `$fatal` at the first wrong output.

use super::write::{VERILOG, identifier, write as write_netlist};
use crate::formats::hdl::{HdlPort, Interface, printable};
use crate::formats::scan::{Program, Step};
use crate::netlist::Logic;
use std::fmt::Write;

/// Icarus limits the length of a token.
const LONGEST_LITERAL: usize = 1024;

fn literal(bits: &[Logic]) -> String {
    let part = |bits: &[Logic]| {
        format!("{}'b{}", bits.len(), Logic::text(bits.iter().copied()).to_ascii_lowercase())
    };
    match bits.len() {
        0 => part(&[Logic::X]),
        1..=LONGEST_LITERAL => part(bits),
        _ => format!(
            "{{{}}}",
            bits.chunks(LONGEST_LITERAL).map(part).collect::<Vec<_>>().join(",\n      ")
        ),
    }
}

fn slice(port: &HdlPort) -> String {
    let (first, last) = (port.port.bits.start, port.port.bits.end - 1);
    if first == last { format!("[{first}]") } else { format!("[{first}:{last}]") }
}

fn comparison(port: &HdlPort) -> String {
    let name =
        printable(&port.port.name).replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%");
    let bits = slice(port);
    format!(
        "      if (|wrong{bits}) $fatal(1, \"row %0d: {name} is %b, expected %b\", row, \
         response{bits}, expected{bits});\n"
    )
}

pub fn write(program: &Program) -> String {
    let circuit = program.circuit();
    let Interface { module, clock, inputs, outputs, .. } =
        Interface::new(circuit, program.clock, VERILOG);
    let connect = |signal: &str, port: &HdlPort| {
        format!("    .{}({signal}{})", identifier(&port.name), slice(port))
    };
    let mut connections: Vec<String> =
        clock.iter().map(|clock| format!("    .{}(clock)", identifier(clock))).collect();
    connections.extend(inputs.iter().map(|port| connect("stimulus", port)));
    connections.extend(outputs.iter().map(|port| connect("response", port)));
    let (last_input, last_output) =
        (circuit.inputs().len().max(1) - 1, circuit.outputs().len().max(1) - 1);
    let mut text = match program.chain_length {
        0 => format!(
            "// Drives the module {module}: your own, or the one that `faultlab convert` writes.\n"
        ),
        _ => {
            format!(
                "// The design with a scan chain, and its testbench.\n{}\n",
                write_netlist(circuit, program.clock)
            )
        }
    };
    let _ = write!(
        text,
        "module {name};
  reg clock = 1'b0;
  reg [0:{last_input}] stimulus;
  wire [0:{last_output}] response;

  {module} dut (
{connections}
  );

  // Apply the inputs, compare the outputs that are not x, and clock.
  task cycle(input integer row, input [0:{last_input}] inputs, input [0:{last_output}] expected);
    reg [0:{last_output}] wrong;
    integer i;
    begin
      stimulus = inputs;
      #400;
      for (i = 0; i <= {last_output}; i = i + 1) wrong[i] = expected[i] !== 1'bx && response[i] \
         !== expected[i];
{comparisons}      #100 clock = 1'b1;
      #400 clock = 1'b0;
      #100;
    end
  endtask
",
        name = identifier(&(VERILOG.legalise)(&format!("{}_tb", program.name))),
        module = identifier(&module),
        connections = connections.join(",\n"),
        comparisons = outputs.iter().map(comparison).collect::<String>(),
    );
    if let Some(last_cell) = program.chain_length.checked_sub(1) {
        let enable = last_input - 1;
        let _ = write!(
            text,
            "
  // Shift a state in, and compare the captured one as it comes out.
  task shift(input integer row, input [0:{last_cell}] load, input [0:{last_cell}] expected);
    integer i;
    for (i = 0; i <= {last_cell}; i = i + 1) begin
      stimulus[{enable}:{last_input}] = {{1'b1, load[i]}};
      #400;
      if (expected[i] !== 1'bx && response[{last_output}] !== expected[i])
        $fatal(1, \"row %0d: flip-flop %0d of the chain captured %b\", row, {last_cell} + 1 - i, \
             response[{last_output}]);
      #100 clock = 1'b1;
      #400 clock = 1'b0;
      #100;
    end
  endtask
"
        );
    }
    text += "\n  initial begin\n";
    for step in program.steps() {
        let _ = match step {
            Step::Shift { row, load, expected } => {
                writeln!(text, "    shift({row}, {}, {});", literal(&load), literal(&expected))
            }
            Step::Cycle { row, inputs, expected } => {
                writeln!(text, "    cycle({row}, {}, {});", literal(&inputs), literal(&expected))
            }
        };
    }
    text + &format!(
        "    $display(\"all {} rows passed\");\n    $finish;\n  end\nendmodule\n",
        program.rows()
    )
}
