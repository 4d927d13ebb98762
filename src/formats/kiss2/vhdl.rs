//! A state table as a Mealy machine of two processes. Where the table says nothing, the machine
//! stays in its state and its outputs are 0.

use super::{Row, Table};
use crate::formats::gate_vhdl::VHDL;
use crate::formats::names::Namer;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// The names that the text relies on.
const OWN: [&str; 7] = ["clk", "reset", "state", "next_state", "state_type", "behaviour", "true"];

/// The inputs or the outputs: one vector, unless each has a name.
struct Side {
    ports: Vec<String>,
    /// How each bit is written, the leftmost first.
    bits: Vec<String>,
}

impl Side {
    fn new(namer: &mut Namer, width: usize, labels: &[&str], vector: &str) -> Self {
        let ports: Vec<String> = match labels.len() == width {
            true => labels.iter().map(|label| namer.claim(label)).collect(),
            false => (width > 0).then(|| namer.claim(vector)).into_iter().collect(),
        };
        let bits = match ports.len() == width {
            true => ports.clone(),
            false => (0..width).rev().map(|index| format!("{}({index})", ports[0])).collect(),
        };
        Self { ports, bits }
    }

    fn is_vector(&self) -> bool {
        self.ports.len() < self.bits.len()
    }

    fn declarations(&self, mode: &str) -> impl Iterator<Item = String> {
        let of_type = match self.is_vector() {
            true => format!("std_logic_vector({} downto 0)", self.bits.len() - 1),
            false => "std_logic".to_owned(),
        };
        self.ports.iter().map(move |port| format!("{port} : {mode} {of_type}"))
    }

    /// Each name that `cube` gives a value, with `operator` and that value.
    fn pairs(&self, cube: &str, operator: &str) -> Vec<String> {
        if self.is_vector() && !cube.contains('-') {
            return vec![format!("{} {operator} \"{cube}\"", self.ports[0])];
        }
        let given = self.bits.iter().zip(cube.chars()).filter(|(_, value)| *value != '-');
        given.map(|(bit, value)| format!("{bit} {operator} '{value}'")).collect()
    }
}

struct Names<'a> {
    inputs: Side,
    outputs: Side,
    states: FxHashMap<&'a str, String>,
}

impl Names<'_> {
    /// Rows that overlap agree, so each is an `if` of its own.
    fn statement(&self, row: &Row, indent: &str) -> String {
        let next = row.next.map(|next| format!("next_state <= {}", self.states[next]));
        let actions: Vec<String> =
            next.into_iter().chain(self.outputs.pairs(row.outputs, "<=")).collect();
        let actions = if actions.is_empty() { "null".to_owned() } else { actions.join("; ") };
        match self.inputs.pairs(row.inputs, "=").join(" and ") {
            condition if condition.is_empty() => format!("{indent}{actions};\n"),
            condition => format!("{indent}if {condition} then {actions}; end if;\n"),
        }
    }
}

pub fn write(table: &Table, name: &str) -> String {
    let mut namer = Namer::new(VHDL);
    OWN.iter().for_each(|name| _ = namer.claim(name));
    let inputs = Side::new(&mut namer, table.widths[0], &table.labels[0], "x");
    let outputs = Side::new(&mut namer, table.widths[1], &table.labels[1], "y");
    let order = table.states();
    let mut literal = |state: &str| match state.starts_with(|first: char| first.is_ascii_digit()) {
        true => namer.claim(&format!("s{state}")),
        false => namer.claim(state),
    };
    let states = order.iter().map(|&state| (state, literal(state))).collect();
    let (entity, names) = (namer.claim(name), Names { inputs, outputs, states });

    let ports = ["clk, reset : in std_logic".to_owned()].into_iter();
    let ports = ports.chain(names.inputs.declarations("in"));
    let ports = ports.chain(names.outputs.declarations("out")).collect::<Vec<_>>().join(";\n    ");
    let literals: Vec<&str> = order.iter().map(|state| &*names.states[state]).collect();
    let literals: Vec<String> = literals.chunks(8).map(|line| line.join(", ")).collect();
    let literals = literals.join(",\n    ");
    let reset = &names.states[table.reset.unwrap_or(order[0])];
    let read: String = names.inputs.ports.iter().map(|port| format!(", {port}")).collect();

    let mut rows: FxHashMap<Option<&str>, String> = FxHashMap::default();
    for row in &table.rows {
        let indent = if row.state.is_some() { "        " } else { "    " };
        *rows.entry(row.state).or_default() += &names.statement(row, indent);
    }
    let mut body = String::new();
    for default in names.outputs.pairs(&"0".repeat(table.widths[1]), "<=") {
        let _ = writeln!(body, "    {default};");
    }
    body += &rows.remove(&None).unwrap_or_default();
    body += "    case state is\n";
    for state in order {
        let rows = rows.get(&Some(state)).map_or("        null;\n", String::as_str);
        let _ = write!(body, "      when {} =>\n{rows}", names.states[state]);
    }
    format!(
        "-- Made from a KISS2 state table.
library ieee;
use ieee.std_logic_1164.all;

entity {entity} is
  port (
    {ports}
  );
end entity;

architecture behaviour of {entity} is
  type state_type is ({literals});
  signal state, next_state : state_type := {reset};
begin
  process (clk, reset)
  begin
    if reset = '1' then
      state <= {reset};
    elsif rising_edge(clk) then
      state <= next_state;
    end if;
  end process;

  process (state{read})
  begin
    next_state <= state;
{body}    end case;
  end process;
end architecture;
"
    )
}
