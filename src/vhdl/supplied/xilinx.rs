//! The primitives of Xilinx's UNISIM library that course designs use, without their delays and
//! their global reset. Ports are in the library's order: outputs first, then inputs by name.

const PAD_GENERICS: &str = "capacitance, ibuf_delay_value, ifd_delay_value, iostandard, slew : \
                            string := \"\"; ibuf_low_pwr : boolean := true; drive : integer := 12";
const WIRES: [&str; 9] =
    ["buf", "bufg", "bufgp", "bufh", "bufio", "ibuf", "ibufg", "obuf", "ibufds"];

#[derive(Default)]
struct Primitive {
    generics: String,
    outputs: String,
    inputs: String,
    signals: String,
    statements: String,
}

/// Whether this entity of ours only passes a signal on.
pub fn is_wire(entity: &str) -> bool {
    WIRES.contains(&&*entity.to_ascii_lowercase())
}

pub fn is_hard_block(name: &str) -> bool {
    ["mmcm", "pll", "dcm", "ramb", "dsp48", "fifo18", "fifo36", "oddr", "iddr", "xadc", "startup"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// The entity and the architecture of `name`, which is in lower case. Without `names_unisim`, a name
/// such as `and2` is more likely a file that was left out.
pub fn primitive(name: &str, names_unisim: bool) -> Option<String> {
    let found = gate(name).filter(|_| names_unisim);
    let found = found.or_else(|| buffer(name).filter(|_| names_unisim || name != "buf"));
    let families = [storage, table, carry, memory];
    let Primitive { generics, outputs, inputs, signals, statements } =
        found.or_else(|| families.iter().find_map(|family| family(name)))?;
    let generics = if generics.is_empty() { generics } else { format!("generic ({generics});") };
    let ports = [outputs, inputs].join("; ");
    let (name, ports) = (name.to_ascii_uppercase(), ports.trim_end_matches([';', ' ']));
    Some(format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity {name} is {generics} port ({ports}); end;
architecture supplied of {name} is {signals} begin {statements} end;\n"
    ))
}

fn logic(outputs: &str, inputs: &str, statements: &str) -> Primitive {
    let inputs =
        if inputs.is_empty() { String::new() } else { format!("{inputs} : in std_ulogic") };
    let outputs = format!("{outputs} : out std_ulogic");
    Primitive { outputs, inputs, statements: statements.into(), ..Primitive::default() }
}

fn numbered(pin: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{pin}{index}")).collect()
}

fn buffer(name: &str) -> Option<Primitive> {
    let pad = match name {
        "ibufds" => logic("O", "I, IB", "O <= I;"),
        _ if is_wire(name) => logic("O", "I", "O <= I;"),
        "obufds" => logic("O, OB", "I", "O <= I; OB <= not I;"),
        "obuft" => logic("O", "I, T", "O <= I when T = '0' else 'Z';"),
        "iobuf" => Primitive {
            outputs: "O : out std_ulogic; IO : inout std_logic".into(),
            ..logic("O", "I, T", "IO <= I when T = '0' else 'Z'; O <= to_x01(IO);")
        },
        "bufgce" => Primitive {
            signals: "signal enabled : std_ulogic := '0';".into(),
            ..logic("O", "CE, I", "enabled <= CE when I = '0'; O <= I and enabled;")
        },
        _ => return None,
    };
    let generics =
        format!("{PAD_GENERICS}; diff_term : boolean := false; sim_device : string := \"\"");
    Some(Primitive { generics, ..pad })
}

/// The gates of schematics: `AND3B1` has three inputs, of which the first is inverted.
fn gate(name: &str) -> Option<Primitive> {
    match name {
        "inv" => return Some(logic("O", "I", "O <= not I;")),
        "gnd" => return Some(logic("G", "", "G <= '0';")),
        "vcc" => return Some(logic("P", "", "P <= '1';")),
        _ => {}
    }
    let (kind, size) = name.split_at(name.find(|digit: char| digit.is_ascii_digit())?);
    let (inversion, operator) = match kind {
        "and" | "or" | "xor" => ("", kind),
        "nand" | "nor" => ("not", &kind[1..]),
        "xnor" => ("not", "xor"),
        _ => return None,
    };
    let (width, inverted) = size.split_once('b').unwrap_or((size, "0"));
    let width = width.parse().ok().filter(|width| (2..=5).contains(width))?;
    let inverted: usize = inverted.parse().ok().filter(|&inverted| inverted <= width)?;
    let pins = numbered("I", width);
    let operand = |(index, pin)| format!("{} {pin}", if index < inverted { "not" } else { "" });
    let function: Vec<String> = pins.iter().enumerate().map(operand).collect();
    let function = function.join(&format!(" {operator} "));
    Some(logic("O", &pins.join(", "), &format!("O <= {inversion} ({function});")))
}

/// `FD` or `LD`, then a letter for each control and `E` for an enable. `_1` inverts the clock.
fn storage(name: &str) -> Option<Primitive> {
    let (base, falls) = name.strip_suffix("_1").map_or((name, false), |base| (base, true));
    let (is_latch, letters) = match base.split_at_checked(2)? {
        ("fd", letters) => (false, letters),
        ("ld", letters) => (true, letters),
        _ => return None,
    };
    let (letters, has_enable) = letters.strip_suffix('e').map_or((letters, false), |it| (it, true));
    // The stronger control comes first.
    let (controls, is_synchronous): (&[(&str, char)], bool) = match letters {
        "" => (&[], false),
        "c" => (&[("CLR", '0')], false),
        "p" => (&[("PRE", '1')], false),
        "cp" => (&[("CLR", '0'), ("PRE", '1')], false),
        "r" if !is_latch => (&[("R", '0')], true),
        "s" if !is_latch => (&[("S", '1')], true),
        "rs" if !is_latch => (&[("R", '0'), ("S", '1')], true),
        _ => return None,
    };
    let (clock, enable) = if is_latch { ("G", "GE") } else { ("C", "CE") };
    let mut pins: Vec<&str> = controls.iter().map(|control| control.0).collect();
    pins.extend([clock, "D"].into_iter().chain(has_enable.then_some(enable)));
    pins.sort_unstable();
    let is_active = |pin: &str| format!("{pin} = not to_stdulogic(IS_{pin}_INVERTED)");
    let forced: String = controls
        .iter()
        .map(|(pin, value)| format!("{} then Q <= '{value}'; elsif ", is_active(pin)))
        .collect();
    let falls = format!("(IS_{clock}_INVERTED = '1') /= {falls}");
    let enabled = if has_enable { format!("{enable} = '1'") } else { "true".to_owned() };
    let load = format!("{enabled} then Q <= D xor to_stdulogic(IS_D_INVERTED); end if;");
    let process = |event: &str| {
        let body = match is_synchronous {
            true => format!("if {event} then if {forced}{load} end if;"),
            false => format!("if {forced}{event} then if {load} end if;"),
        };
        format!("process (all) begin {body} end process;")
    };
    let events =
        if is_latch { ["G = '1'", "G = '0'"] } else { ["rising_edge(C)", "falling_edge(C)"] };
    let [plain, inverted] = events.map(process);
    let initial = if matches!(letters, "p" | "s") { '1' } else { '0' };
    let inversions: Vec<String> = pins.iter().map(|pin| format!("IS_{pin}_INVERTED")).collect();
    let statements =
        format!("edge : if {falls} generate {inverted} else generate {plain} end generate;");
    Some(Primitive {
        generics: format!("INIT : bit := '{initial}'; {} : bit := '0'", inversions.join(", ")),
        outputs: "Q : out std_ulogic := to_stdulogic(INIT)".into(),
        ..logic("Q", &pins.join(", "), &statements)
    })
}

/// A tree of multiplexers over `bits`, by which an unknown input that does not matter does no harm.
const LOOK_UP: &str = "
function look_up(bits, address : std_ulogic_vector) return std_ulogic is
  alias b : std_ulogic_vector(bits'length - 1 downto 0) is bits;
  alias a : std_ulogic_vector(address'length - 1 downto 0) is address;
  constant half : natural := b'length / 2;
  variable low, high : std_ulogic;
begin
  if half = 0 then return b(0); end if;
  low := look_up(b(half - 1 downto 0), a(a'high - 1 downto 0));
  high := look_up(b(b'high downto half), a(a'high - 1 downto 0));
  if a(a'high) = '1' then return high; else return low; end if;
end;";

/// `INIT` as exactly `size` bits.
fn contents(size: usize) -> String {
    format!("std_ulogic_vector(resize(unsigned(to_stdlogicvector(INIT)), {size}))")
}

/// `pins` as a vector whose lowest bit is the first.
fn address(pins: &[String]) -> String {
    let elements = pins.iter().rev().enumerate().map(|(index, pin)| format!("{index} => {pin}"));
    format!("std_ulogic_vector'({})", elements.collect::<Vec<_>>().join(", "))
}

fn with_contents(size: usize, class: &str, primitive: Primitive) -> Primitive {
    Primitive {
        generics: "INIT : bit_vector := X\"0\"".into(),
        signals: format!(
            "{LOOK_UP} {class} bits : std_ulogic_vector({size} - 1 downto 0) := {};",
            contents(size)
        ),
        ..primitive
    }
}

fn table(name: &str) -> Option<Primitive> {
    let size = name.strip_prefix("lut")?;
    let (width, variant) = size.split_once('_').unwrap_or((size, ""));
    let width: usize = width.parse().ok().filter(|width| (1..=6).contains(width))?;
    let pins = numbered("I", width);
    let value = format!("look_up(bits, {})", address(&pins));
    let (outputs, statements) = match (variant, width) {
        ("", _) => ("O", format!("O <= {value};")),
        ("l", _) => ("LO", format!("LO <= {value};")),
        ("d", _) => ("LO, O", format!("LO <= {value}; O <= {value};")),
        ("2", 6) => {
            let lower = address(&pins[..5]);
            ("O5, O6", format!("O5 <= look_up(bits(31 downto 0), {lower}); O6 <= {value};"))
        }
        _ => return None,
    };
    Some(with_contents(1 << width, "constant", logic(outputs, &pins.join(", "), &statements)))
}

/// The multiplexers and the carry chain of a slice.
fn carry(name: &str) -> Option<Primitive> {
    Some(match name {
        "muxf5" | "muxf6" | "muxf7" | "muxf8" | "muxf9" => {
            logic("O", "I0, I1, S", "O <= I1 when S = '1' else I0;")
        }
        "muxcy" => logic("O", "CI, DI, S", "O <= CI when S = '1' else DI;"),
        "xorcy" => logic("O", "CI, LI", "O <= CI xor LI;"),
        "mult_and" => logic("LO", "I0, I1", "LO <= I0 and I1;"),
        "carry4" => Primitive {
            outputs: "CO, O : out std_logic_vector(3 downto 0)".into(),
            inputs: "CI, CYINIT : in std_ulogic := '0'; DI, S : in std_logic_vector(3 downto 0)"
                .into(),
            statements: "process (all) variable carry : std_ulogic; begin
                carry := CI or CYINIT;
                for i in 0 to 3 loop
                  O(i) <= S(i) xor carry;
                  if S(i) = '0' then carry := DI(i); end if;
                  CO(i) <= carry;
                end loop;
              end process;"
                .into(),
            ..Primitive::default()
        },
        _ => return None,
    })
}

/// Shift registers and memories that are made of a LUT.
fn memory(name: &str) -> Option<Primitive> {
    let clocked = |clock: &str, enable: &str, action: &str| {
        format!(
            "process ({clock}) begin if rising_edge({clock}) then if {enable} then {action} end if; end if; end process;"
        )
    };
    let shift = |enable| clocked("CLK", enable, "bits <= bits(bits'high - 1 downto 0) & D;");
    if let Some(enable) = [("srl16", "true"), ("srl16e", "CE = '1'")].iter().find(|it| it.0 == name)
    {
        let pins = numbered("A", 4);
        let inputs =
            format!("{}, {}CLK, D", pins.join(", "), if name == "srl16" { "" } else { "CE, " });
        let statements = format!("Q <= look_up(bits, {}); {}", address(&pins), shift(enable.1));
        return Some(with_contents(16, "signal", logic("Q", &inputs, &statements)));
    } else if name == "srlc32e" {
        let statements = format!("Q <= look_up(bits, A); Q31 <= bits(31); {}", shift("CE = '1'"));
        let inputs = "A : in std_logic_vector(4 downto 0); CE, CLK, D : in std_ulogic".into();
        return Some(with_contents(
            32,
            "signal",
            Primitive { inputs, ..logic("Q, Q31", "", &statements) },
        ));
    }
    let (size, kind) =
        name.strip_prefix("ram").or_else(|| name.strip_prefix("rom"))?.split_once("x1")?;
    let size: usize = size.parse().ok().filter(|size| [16, 32, 64].contains(size))?;
    let [pins, second] = ["A", "DPRA"].map(|pin| numbered(pin, size.ilog2() as usize));
    let ([at, other], [pins, second]) =
        ([address(&pins), address(&second)], [pins.join(", "), second.join(", ")]);
    let write = clocked("WCLK", "WE = '1'", &format!("bits(to_integer(unsigned({at}))) <= D;"));
    let (class, primitive) = match (&name[..3], kind) {
        ("rom", "") => ("constant", logic("O", &pins, &format!("O <= look_up(bits, {at});"))),
        ("ram", "s") => {
            let statements = format!("O <= look_up(bits, {at}); {write}");
            ("signal", logic("O", &format!("{pins}, D, WCLK, WE"), &statements))
        }
        ("ram", "d") => {
            let statements =
                format!("SPO <= look_up(bits, {at}); DPO <= look_up(bits, {other}); {write}");
            ("signal", logic("DPO, SPO", &format!("{pins}, D, {second}, WCLK, WE"), &statements))
        }
        _ => return None,
    };
    Some(with_contents(size, class, primitive))
}
