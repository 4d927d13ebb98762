//! Reset, tied inputs, memories and layout.

use super::item::{Item, Read, problem, unknown};
use crate::cpu::{Board, Condition, Layout, Memory, Type, Writes};
use crate::formats::names::output_bit_names;
use crate::netlist::{Logic, Netlist, Port};
use crate::rtl::{Columns, Lowered};
use std::ops::RangeInclusive;

const MOST_ADDRESS_BITS: usize = 20;
const MEMORY_KEYS: [&str; 10] = [
    "address",
    "read_data",
    "read",
    "latency",
    "words",
    "addresses_per_word",
    "fill",
    "write_data",
    "write",
    "byte_enables",
];

/// The inputs or the outputs.
struct Side<'a> {
    kind: &'static str,
    ports: &'a [Port],
    bit_names: Vec<String>,
}

impl Side<'_> {
    /// The pins of a port or of one bit of it, lowest first.
    fn find(&self, name: &str, item: Item) -> Read<Vec<usize>> {
        let port = self.ports.iter().find(|port| port.name.eq_ignore_ascii_case(name));
        let bracketed = name.replace('(', "[").replace(')', "]");
        let bit = || {
            self.bit_names
                .iter()
                .position(|bit| bit.eq_ignore_ascii_case(&bracketed))
                .map(|pin| vec![pin])
        };
        let names = self.ports.iter().map(|port| &port.name);
        let pins = port.map(|port| port.bits.clone().rev().collect()).or_else(bit);
        pins.filter(|pins: &Vec<usize>| !pins.is_empty())
            .ok_or_else(|| unknown("unknown-port", item.span(), self.kind, name, names))
    }

    fn port(&self, item: Option<Item>) -> Read<Vec<usize>> {
        let Some(item) = item else { return Ok(Vec::new()) };
        let pins = self.find(item.text()?.trim(), item)?;
        if pins.len() > 64 { Err(item.wrong("a port of at most 64 bits")) } else { Ok(pins) }
    }

    /// As in `cs and not rw`.
    fn condition(&self, item: Option<Item>) -> Read<Condition> {
        let Some(item) = item else { return Ok(Vec::new()) };
        let words: Vec<&str> = item.text()?.split_whitespace().collect();
        let wrong = || {
            item.wrong(
                "one-bit ports joined by `and`, each with or without `not`, as in \"cs and not \
                 rw\"",
            )
        };
        let term = |term: &[&str]| {
            let (["not", name] | [name]) = term else { return Err(wrong()) };
            let [pin] = self.find(name, item)?[..] else { return Err(wrong()) };
            Ok((pin, term.len() == 1))
        };
        words.split(|&word| word == "and").map(term).collect()
    }
}

fn power_of_two(table: Item, key: &str, most: usize, default: usize) -> Read<usize> {
    let Some(item) = table.get(key) else { return Ok(default) };
    let number = item.number(1..=1 << most)? as usize;
    if number.is_power_of_two() {
        Ok(number.ilog2() as usize)
    } else {
        Err(item.wrong("a power of two"))
    }
}

fn memory(table: Item, inputs: &Side, outputs: &Side) -> Read<Memory> {
    let address = outputs.port(Some(table.need("address", "`address = \"PORT\"`")?))?;
    let shift = power_of_two(table, "addresses_per_word", 6.min(address.len() - 1), 0)?;
    let most = MOST_ADDRESS_BITS.min(address.len() - shift);
    let address = address[shift..][..power_of_two(table, "words", most, most)?.max(1)].to_vec();
    let (data, written) =
        (inputs.port(table.get("read_data"))?, outputs.port(table.get("write_data"))?);
    if let Some(item) =
        table.get("write_data").filter(|_| !data.is_empty() && written.len() != data.len())
    {
        return Err(
            item.wrong(&format!("a port as wide as `read_data`, which has {} bits", data.len()))
        );
    }
    let width = data.len().max(written.len());
    Ok(Memory {
        address,
        shift: shift as u32,
        width,
        data,
        read: outputs.condition(table.get("read"))?,
        latency: table.number_or("latency", 0..=8, 0)? as usize,
        fill: table.number_or("fill", 0..=i64::MAX >> 63usize.saturating_sub(width), 0)? as u64,
    })
}

fn writes(table: Item, outputs: &Side) -> Read<Writes> {
    let data = outputs.port(table.get("write_data"))?;
    let parts = outputs.port(table.get("byte_enables"))?;
    if let Some(item) = table.get("byte_enables").filter(|_| data.len() % parts.len() != 0) {
        return Err(item.wrong("a port with one bit for each equal part of the word"));
    }
    Ok(Writes {
        data,
        parts,
        enable: outputs.condition(Some(table.need("write", "`write = \"PORT\"`")?))?,
    })
}

pub fn board(root: Item, lowered: &Lowered) -> Read<Board> {
    let netlist: &Netlist = &lowered.netlist;
    let bit_names = netlist.inputs().map(|input| netlist.node_name(input).to_owned()).collect();
    // The input side of an `inout` port goes by the port's own name.
    let alias = |Columns { inputs, outputs }: &Columns| {
        let port = netlist
            .output_ports()
            .iter()
            .find(|port| port.bits == *outputs && !inputs.is_empty())?;
        Some(Port { bits: inputs.clone(), ..port.clone() })
    };
    let mut ports = netlist.input_ports().to_vec();
    ports.extend(lowered.columns.iter().filter_map(alias));
    let inputs = &Side { kind: "input", ports: &ports, bit_names };
    let outputs = &Side {
        kind: "output",
        ports: netlist.output_ports(),
        bit_names: output_bit_names(netlist),
    };
    let tables = match (root.get("memory"), root.get("program_memory").or(root.get("data_memory")))
    {
        (Some(_), Some(other)) => {
            let help = "keep [memory] for a shared one, or [program_memory] and [data_memory] for \
                        separate ones";
            return Err(problem(
                "bad-description",
                other.key_span,
                "the memory is described twice",
                help,
            ));
        }
        (_, None) => vec![root.need("memory", "a table [memory]")?.only(&MEMORY_KEYS)?],
        (None, _) => vec![
            root.need("program_memory", "a table [program_memory]")?.only(&MEMORY_KEYS[..7])?,
            root.need("data_memory", "a table [data_memory]")?.only(&MEMORY_KEYS)?,
        ],
    };
    tables[0].need("read_data", "`read_data = \"PORT\"`")?;
    tables[tables.len() - 1].need("write_data", "`write_data = \"PORT\"`")?;
    let memories: Vec<Memory> =
        tables.iter().map(|&table| memory(table, inputs, outputs)).collect::<Read<_>>()?;

    let reset = root.get("reset").map(|table| table.only(&["when", "cycles"])).transpose()?;
    let when = reset.and_then(|table| table.get("when"));
    let resets = if when.is_some() { inputs.condition(when)? } else { lowered.resets.clone() };
    let mut tied = vec![None; netlist.inputs().len()];
    let mut drive = |pin: usize, level: Logic, item: Item| match tied[pin].replace(level) {
        None => Ok(()),
        Some(_) => {
            let message = format!("the input `{}` is driven twice", inputs.bit_names[pin]);
            Err(problem(
                "bad-description",
                item.span(),
                message,
                "give each input to reset, one memory or [inputs]",
            ))
        }
    };
    resets.iter().try_for_each(|&(pin, _)| drive(pin, Logic::X, when.unwrap_or(root)))?;
    for (memory, table) in memories.iter().zip(&tables) {
        memory
            .data
            .iter()
            .try_for_each(|&pin| drive(pin, Logic::X, table.get("read_data").unwrap_or(root)))?;
    }
    for item in root.section("inputs")? {
        let pins = inputs.find(item.key, item)?;
        let value = item.number(0..=i64::MAX >> 63usize.saturating_sub(pins.len()))?;
        pins.into_iter()
            .zip(0..)
            .try_for_each(|(pin, bit)| drive(pin, (value >> bit.min(63) & 1 == 1).into(), item))?;
    }
    let program = root.need("program", "a table [program]")?.only(&["start", "end", "patience"])?;
    Ok(Board {
        writes: writes(tables[tables.len() - 1], outputs)?,
        memories,
        resets,
        reset_cycles: reset.map_or(Ok(2), |table| table.number_or("cycles", 0..=1000, 2))? as u32,
        tied: tied.into_iter().map(|level| level.unwrap_or(Logic::Zero)).collect(),
        patience: program.number_or("patience", 1..=100_000, 400)? as u32,
        observes_pins: false,
    })
}

/// The layout, and the types `far_code` and `far_data` if it has those regions.
pub fn layout(root: Item, board: &Board) -> Read<(Layout, Vec<Type>)> {
    let table = root.need("layout", "a table [layout]")?;
    table.only(&["code", "far_code", "constants", "results", "far_data", "done"])?;
    let addresses = |memory: &Memory| 0..=(i64::from(memory.words()) << memory.shift) - 1;
    let mut taken: Vec<(&str, usize, RangeInclusive<u32>)> = Vec::new();
    let mut types = Vec::new();
    let mut region = |key: &'static str, index: usize| {
        let (Some(item), memory) = (table.get(key), &board.memories[index]) else {
            return Ok(None);
        };
        let range = item.range(addresses(memory))?;
        let (first, last) = (range.start() >> memory.shift, range.end() >> memory.shift);
        let words = first as u32..=last as u32;
        let overlaps = |other: &RangeInclusive<u32>| {
            other.start() <= words.end() && words.start() <= other.end()
        };
        if let Some((other, ..)) =
            taken.iter().find(|(_, memory, other)| *memory == index && overlaps(other))
        {
            let message = format!("`{key}` overlaps `{other}`");
            return Err(problem(
                "overlapping-regions",
                item.span(),
                message,
                "give them different words",
            ));
        }
        taken.push((key, index, words.clone()));
        types.extend(
            key.starts_with("far")
                .then(|| Type { scale: 1 << memory.shift, ..Type::number(key, first..=last) }),
        );
        Ok(Some(words))
    };
    table.need("code", "`code = [first, last]`")?;
    let named = table.need("results", "`results = [first, last]`")?;
    let (code, far_code) = (region("code", 0)?.unwrap_or(0..=0), region("far_code", 0)?);
    let constants = region("constants", board.constant_memory())?;
    let results = region("results", board.data_memory())?.unwrap_or(0..=0);
    region("far_data", board.data_memory())?;
    let data = &board.memories[board.data_memory()];
    let done =
        (table.number_or("done", addresses(data), i64::from(*results.end()) << data.shift)?
            >> data.shift) as u32;
    if results == (done..=done) {
        return Err(named.wrong("two words at least: the last marks the end of the program"));
    }
    Ok((Layout { code, far_code, constants, results, done }, types))
}
