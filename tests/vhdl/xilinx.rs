//! Our Xilinx primitives against the Verilog models that Yosys has of them, run in Icarus.

use super::{entity, problems, support};

const USES: &str = "library unisim; use unisim.vcomponents.all; entity e";

/// A primitive, its `INIT` in binary, its outputs and its inputs. Those that have a clock have it
/// first.
const PRIMITIVES: [(&str, &str, &str, &str); 22] = [
    ("FDRE", "1", "Q", "C CE D R"),
    ("FDSE", "0", "Q", "C CE D S"),
    ("FDCE", "1", "Q", "C CE CLR D"),
    ("FDPE", "", "Q", "C CE D PRE"),
    ("FDRE_1", "", "Q", "C CE D R"),
    ("SRL16E", "1100101000111001", "Q", "CLK A0 A1 A2 A3 CE D"),
    ("RAM32X1S", "11001010001110011111000010100110", "O", "WCLK A0 A1 A2 A3 A4 D WE"),
    ("RAM16X1D", "1100101000111001", "DPO SPO", "WCLK A0 A1 A2 A3 D DPRA0 DPRA1 DPRA2 DPRA3 WE"),
    ("ROM16X1", "1100101000111001", "O", "A0 A1 A2 A3"),
    ("LUT1", "01", "O", "I0"),
    ("LUT2", "0010", "O", "I0 I1"),
    ("LUT4", "1100101000111001", "O", "I0 I1 I2 I3"),
    (
        "LUT6_2",
        "1100101000111001111100001010011001001011101000101101110010001110",
        "O5 O6",
        "I0 I1 I2 I3 I4 I5",
    ),
    ("MUXF7", "", "O", "I0 I1 S"),
    ("MUXCY", "", "O", "CI DI S"),
    ("XORCY", "", "O", "CI LI"),
    ("MULT_AND", "", "LO", "I0 I1"),
    ("INV", "", "O", "I"),
    ("IBUF", "", "O", "I"),
    ("OBUF", "", "O", "I"),
    ("GND", "", "G", ""),
    ("VCC", "", "P", ""),
];

#[test]
fn each_primitive_agrees_with_the_model_of_yosys() {
    let (mut vhdl, mut verilog, mut count) =
        ("b : BUFG port map (clock, clk);\n".to_owned(), String::new(), 0);
    for (index, (name, init, outputs, inputs)) in PRIMITIVES.into_iter().enumerate() {
        let outputs = outputs.split(' ').map(|pin| {
            count += 1;
            (pin, format!("y({})", count - 1))
        });
        let inputs = inputs.split_whitespace().enumerate().map(|(at, pin)| match pin {
            "C" | "CLK" | "WCLK" => (pin, "clock".to_owned()),
            _ => (pin, format!("x({at})")),
        });
        let pins: Vec<(&str, String)> = outputs.chain(inputs).collect();
        let list = |pin: fn(&(&str, String)) -> String| {
            pins.iter().map(pin).collect::<Vec<_>>().join(", ")
        };
        let (generic, parameter) = match init.len() {
            0 => Default::default(),
            1 => (format!("generic map (INIT => '{init}')"), format!("#(.INIT(1'b{init}))")),
            bits => {
                (format!("generic map (INIT => \"{init}\")"), format!("#(.INIT({bits}'b{init}))"))
            }
        };
        vhdl += &format!(
            "u{index} : {name} {generic} port map ({});\n",
            list(|it| format!("{} => {}", it.0, it.1))
        );
        let connections =
            list(|it| format!(".{}({})", it.0, it.1.replace('(', "[").replace(')', "]")));
        verilog += &format!("{name} {parameter} u{index} ({connections});\n");
    }
    vhdl += "c : unisim.vcomponents.CARRY4 port map (CO => co, O => o, CI => x(8), CYINIT => '0', \
             DI => x(3 downto 0), S => x(7 downto 4));";
    let ports = format!(
        "clk : in std_logic; x : in std_logic_vector(10 downto 0); y : out std_logic_vector({} \
         downto 0); co, o : out std_logic_vector(3 downto 0)",
        count - 1
    );
    let vhdl = entity(&ports, "signal clock : std_logic;", &vhdl).replace("entity e", USES);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("e.vhd"), vhdl).unwrap();
    let output =
        support::faultlab(folder.path(), ["sim", "e.vhd", "--random", "500", "-o", "rows.pat"]);
    assert!(output.status.success(), "{}", support::printed(&output));
    let table = std::fs::read_to_string(folder.path().join("rows.pat")).unwrap().replace(' ', "");
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.split_once('|').unwrap()).collect();
    let steps: String = rows
        .iter()
        .map(|(x, _)| {
            format!(
                "x = 11'b{x}; #1 $display(\"%b\", {{y, co, o}}); pulse = 1; #1 pulse = 0; #1;\n"
            )
        })
        .collect();
    // A clock that starts at 0 would fall from X.
    let bench = format!(
        "module t; reg pulse; wire clock = pulse; reg [10:0] x; wire [{}:0] y; wire [3:0] co, o;
        {verilog} CARRY4 c (.CO(co), .O(o), .CI(x[8]), .CYINIT(1'b0), .DI(x[3:0]), .S(x[7:4]));
        initial begin {steps} end endmodule",
        count - 1
    );
    std::fs::write(folder.path().join("t.v"), bench).unwrap();
    let run = |tool: &str, arguments: &[&str]| {
        let output =
            support::tool(tool).current_dir(folder.path()).args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", support::printed(&output));
        String::from_utf8(output.stdout).unwrap()
    };
    run("yosys", &["-p", "write_file cells.v +/xilinx/cells_sim.v"]);
    run("iverilog", &["-g2012", "-s", "t", "-o", "run", "t.v", "cells.v"]);
    let printed = run("vvp", &["-n", "run"]);
    assert_eq!(printed.lines().count(), 500);
    for (row, (theirs, (_, ours))) in printed.lines().zip(rows).enumerate() {
        assert_eq!(ours, theirs, "row {row}");
    }
}

#[test]
fn latches_gates_and_pads_have_their_functions() {
    let statements = "l : LDCE port map (y(0), x(0), x(1), x(2), '1');
        g : AND3B1 port map (y(1), x(0), x(1), x(2));
        t : OBUFT generic map (DRIVE => 8, SLEW => \"SLOW\") port map (y(2), x(1), x(0));";
    let ports = "x : in std_logic_vector(0 to 2); y : out std_logic_vector(0 to 2)";
    let folder = tempfile::tempdir().unwrap();
    let rows = "x | y\n010 | 001\n011 | 111\n010 | 101\n000 | 100\n110 | 00X\n010 | 001\n";
    std::fs::write(
        folder.path().join("e.vhd"),
        entity(ports, "", statements).replace("entity e", USES),
    )
    .unwrap();
    std::fs::write(folder.path().join("in.pat"), rows).unwrap();
    let output =
        support::faultlab(folder.path(), ["sim", "e.vhd", "--patterns", "in.pat", "-o", "out.pat"]);
    assert!(output.status.success(), "{}", support::printed(&output));
    let written = std::fs::read_to_string(folder.path().join("out.pat")).unwrap();
    assert_eq!(written.replace(' ', ""), rows.replace(' ', ""));
}

#[test]
fn a_missing_gate_of_the_user_s_is_not_taken_for_a_primitive() {
    let design = |name: &str| {
        entity("a : in std_logic; y : out std_logic", "", &format!("u : {name} port map (y, a);"))
    };
    assert_eq!(problems(&design("inv"))[0].code, "missing-unit");
    assert_eq!(problems(&design("inv").replace("entity e", USES)), []);
    let refusal = problems(&design("MMCME2_BASE")).remove(0);
    assert!(refusal.help.unwrap().contains("Xilinx"));
}
