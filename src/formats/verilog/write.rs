//! A netlist as Verilog-2001: gate primitives, and one `always` block for the flip-flops.

use super::lexer::is_word_character;
use crate::formats::hdl::{HdlPort, Interface, printable};
use crate::formats::names::Dialect;
use crate::netlist::{Gate, Init, Logic, Netlist, NodeId};
use rustc_hash::FxHashSet;
use std::fmt::Write;
use std::sync::LazyLock;

const KEYWORDS: &str = "\
    always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default \
    defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive \
    endspecify endtable endtask event for force forever fork function generate genvar highz0 \
    highz1 if ifnone initial inout input integer join large localparam macromodule medium module \
    nand negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 \
    pull1 pulldown pullup rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 \
    rtranif1 scalared signed small specify specparam strong0 strong1 supply0 supply1 table task \
    time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned vectored wait wand \
    weak0 weak1 while wire wor xnor xor";

/// Words that SystemVerilog, configurations or Icarus reserve. They are read as names, and written
/// escaped.
const RISKY_WORDS: &str = "\
    alias assert assume before bind bins bit bool break byte cell chandle checker class clocking \
    config const constraint context continue cover cross design dist do enum expect export \
    extends extern final foreach global iff implies import incdir include inside instance int \
    interface intersect let liblist library local logic longint matches modport new null package \
    packed priority program property protected pure rand randc ref restrict return sequence \
    shortint soft solve static string strong struct super tagged this throughout type typedef \
    union unique until use uwire var virtual void weak wildcard with within wone wreal";

pub fn is_keyword(word: &str) -> bool {
    static SET: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    SET.contains(word)
}

/// An escaped identifier may hold anything printable, but the preprocessor sees comments, strings
/// and macros in it.
pub const VERILOG: Dialect = Dialect {
    legalise: |name| {
        printable(name)
            .replace(['`', '"', '\\'], "_")
            .replace("//", "__")
            .replace("/*", "__")
            .replace("(*", "__")
    },
    ignores_case: false,
};

/// `name` as it is written: escaped, with a blank after it, unless it is a plain identifier.
pub fn identifier(name: &str) -> String {
    static RISKY: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RISKY_WORDS.split(' ').collect());
    let starts_well = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
    let is_plain = starts_well
        && name.chars().all(is_word_character)
        && !is_keyword(name)
        && !RISKY.contains(name);
    if is_plain { name.to_owned() } else { format!("\\{name} ") }
}

pub fn bit(value: Logic) -> String {
    format!("1'b{}", value.symbol().to_ascii_lowercase())
}

fn bits_of(port: &HdlPort) -> Vec<String> {
    let name = identifier(&port.name);
    port.bits(name.clone(), |index| format!("{name}[{index}]"))
}

fn declaration(keyword: &str, port: &HdlPort) -> String {
    // Gates know no sign, and ABC does not read `signed`.
    let range = port.ends().map_or_else(String::new, |(left, right)| format!("[{left}:{right}] "));
    format!("  {keyword} {range}{};\n", identifier(&port.name))
}

pub fn write(netlist: &Netlist, clock: &str) -> String {
    let Interface { module, clock, inputs, outputs, mut namer } =
        Interface::new(netlist, clock, VERILOG);
    let names = clock.iter().chain(inputs.iter().chain(&outputs).map(|port| &port.name));
    let names: Vec<String> = names.map(|name| identifier(name)).collect();
    let header: Vec<String> = names.chunks(8).map(|names| names.join(", ")).collect();
    let mut text = format!("module {} (\n  {}\n);\n", identifier(&module), header.join(",\n  "));
    clock.iter().for_each(|clock| _ = writeln!(text, "  input {};", identifier(clock)));
    text.extend(inputs.iter().map(|port| declaration("input", port)));
    text.extend(outputs.iter().map(|port| declaration("output", port)));
    for port in inputs.iter().chain(&outputs) {
        // Some tools take the bit `a[0]` and the escaped name `\a[0]` for one net.
        port.indices
            .iter()
            .flatten()
            .for_each(|index| _ = namer.claim(&format!("{}[{index}]", port.name)));
    }

    let mut nets: Vec<String> = inputs.iter().flat_map(bits_of).collect();
    nets.resize(netlist.len(), String::new());
    let mut assignments = Vec::new();
    for port in &outputs {
        let drivers = &netlist.outputs()[port.port.bits.clone()];
        let own_names =
            port.bits(port.port.name.clone(), |index| format!("{}[{index}]", port.port.name));
        let is_own = |bit: usize| {
            netlist.node_name(drivers[bit]) == own_names[bit]
                && nets[drivers[bit].index()].is_empty()
        };
        let is_flop = |bit: usize| netlist.gate(drivers[bit]) == Gate::Flop;
        let is_register = (0..drivers.len()).all(|bit| is_own(bit) && is_flop(bit));
        let is_direct: Vec<bool> =
            (0..drivers.len()).map(|bit| is_register || is_own(bit) && !is_flop(bit)).collect();
        text.extend(is_register.then(|| declaration("reg", port)));
        for ((bit, &driver), is_direct) in bits_of(port).into_iter().zip(drivers).zip(is_direct) {
            if is_direct { nets[driver.index()] = bit } else { assignments.push((bit, driver)) }
        }
    }
    for (node, net) in netlist.nodes().zip(&mut nets).filter(|(_, net)| net.is_empty()) {
        *net = identifier(&namer.claim(netlist.node_name(node)));
        let _ = writeln!(
            text,
            "  {} {net};",
            if netlist.gate(node) == Gate::Flop { "reg" } else { "wire" }
        );
    }

    text.push('\n');
    let net = |node: NodeId| nets[node.index()].as_str();
    for node in netlist.logic() {
        let (gate, fanins) =
            (netlist.gate(node), netlist.fanins(node).iter().map(|&fanin| net(fanin)));
        let _ = if gate.is_constant() {
            writeln!(text, "  assign {} = {};", net(node), bit(gate.evaluate([])))
        } else {
            // ABC reads no gate that has an instance name.
            writeln!(
                text,
                "  {} ({}, {});",
                gate.keyword(),
                net(node),
                fanins.collect::<Vec<_>>().join(", ")
            )
        };
    }
    assignments
        .iter()
        .for_each(|(bit, driver)| _ = writeln!(text, "  assign {bit} = {};", net(*driver)));
    if let Some(clock) = clock {
        let _ = writeln!(text, "\n  always @(posedge {}) begin", identifier(&clock));
        netlist.flops().for_each(|flop| {
            _ = writeln!(text, "    {} <= {};", net(flop), net(netlist.next_state(flop)))
        });
        let initial = netlist
            .flops()
            .zip(netlist.initial_state(Init::Declared))
            .filter(|(_, value)| *value != Logic::X);
        let initial: String = initial
            .map(|(flop, value)| format!("    {} <= {};\n", net(flop), bit(value)))
            .collect();
        text += &if initial.is_empty() {
            "  end\n".to_owned()
        } else {
            format!("  end\n  initial begin\n{initial}  end\n")
        };
    }
    text + "endmodule\n"
}
