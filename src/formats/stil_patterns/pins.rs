//! A file's signals and scan cells, matched by name to the design's pins and flip-flops.

use super::Source;
use super::declarations::Declarations;
use crate::formats::device::{Device, Pin, Role};
use crate::formats::names::Namer;
use crate::formats::stil::STIL;
use crate::formats::text::{quoted, some_of};
use crate::netlist::Netlist;
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Pins {
    /// For each signal, unless the design has no such pin.
    pub roles: Vec<Option<Role>>,
    /// For each chain, its cells' positions among the flip-flops.
    pub cells: Vec<Vec<usize>>,
    /// The chains' inputs and outputs.
    pub scan: FxHashSet<usize>,
    /// Whether the design has a clock that is no column.
    pub has_clock: bool,
    /// The inputs that say whether a clock pulses.
    pub clock_columns: FxHashSet<usize>,
}

/// Names as our own files spell them, and failing that in any letter case and kind of bracket.
struct Names<T> {
    exact: FxHashMap<String, T>,
    loose: FxHashMap<String, T>,
}

fn loosely(name: &str) -> String {
    name.trim()
        .trim_start_matches('\\')
        .to_lowercase()
        .replace('(', "[")
        .replace(')', "]")
        .replace('/', ".")
}

impl<T: Copy> Names<T> {
    fn new<'n>(mut namer: Namer, named: impl Iterator<Item = (&'n str, T)>) -> Self {
        let named: Vec<(String, T)> = named.map(|(name, item)| (namer.claim(name), item)).collect();
        let loose = named.iter().rev().map(|(name, item)| (loosely(name), *item)).collect();
        Self { exact: named.into_iter().collect(), loose }
    }

    fn get(&self, name: &str) -> Option<T> {
        self.exact.get(name).or_else(|| self.loose.get(&loosely(name))).copied()
    }
}

impl Pins {
    /// `own` tells which of the inputs of `device` are clocks.
    pub(super) fn new(
        source: &Source,
        declared: &Declarations,
        device: &Device,
        own: &Device,
    ) -> Result<Self, Diagnostic> {
        let netlist = device.netlist;
        let mut namer = Namer::new(STIL);
        ["_pi", "_po"].iter().for_each(|group| _ = namer.claim(group));
        let (clocks, data): (Vec<_>, Vec<_>) =
            device.pins().partition(|pin| matches!(pin.role, Role::Clock(_)));
        let has_clock = clocks.iter().any(|pin| pin.role == Role::Clock(None));
        let pins = Names::new(namer, data.iter().chain(&clocks).map(|pin| (&*pin.name, pin.role)));
        let scan: FxHashSet<usize> = declared
            .chains
            .iter()
            .flat_map(|chain| [chain.input, chain.output])
            .flatten()
            .collect();
        let mut is_given = vec![false; netlist.inputs().len()];
        let mut roles = Vec::new();
        for (index, signal) in declared.signals.iter().enumerate() {
            let role = pins.get(&signal.name);
            match role {
                Some(Role::Input(input) | Role::Clock(Some(input)))
                | Some(Role::InOut { input: Some(input), .. }) => is_given[input] = true,
                None if signal.direction == "Out" && !scan.contains(&index) => {
                    return Err(no_pin(source, signal.at, &signal.name, netlist));
                }
                _ => {}
            }
            roles.push(role);
        }
        let missing = netlist.inputs().filter(|input| !is_given[input.index()]);
        let missing: Vec<&str> = missing.map(|input| netlist.node_name(input)).collect();
        if !missing.is_empty() {
            let at = declared.signals.first().map_or(&source.text.whole[..0], |signal| signal.at);
            let message = format!("these inputs are no signals of the file: {}", some_of(&missing));
            return Err(source.error("missing-column", at, message, MADE_FOR));
        }
        let column = |pin: &Pin| if let Role::Clock(column) = pin.role { column } else { None };
        let clock_columns = own.pins().filter_map(column).collect();
        Ok(Self { roles, cells: cells(source, declared, netlist)?, scan, has_clock, clock_columns })
    }

    pub fn scan_outputs(&self) -> Vec<usize> {
        let output = |&signal: &usize| match self.roles[signal] {
            Some(Role::Output(output)) => Some(output),
            _ => None,
        };
        self.scan.iter().filter_map(output).collect()
    }
}

const MADE_FOR: &str = "check that the file was made for this design";

pub(super) fn no_pin(source: &Source, at: &str, name: &str, netlist: &Netlist) -> Diagnostic {
    let message = format!("the signal {} is not a port of {}", quoted(name), quoted(&netlist.name));
    source.error("unknown-port", at, message, MADE_FOR)
}

fn cells(
    source: &Source,
    declared: &Declarations,
    netlist: &Netlist,
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let flops = netlist.flops().enumerate().map(|(index, flop)| (netlist.node_name(flop), index));
    let flops = Names::new(Namer::new(STIL), flops);
    let instances = netlist.scaffolding.cells.instances.iter();
    let instances = instances.filter_map(|instance| match instance.flops[..] {
        [flop] => Some((&*instance.name, flop.index() - netlist.inputs().len())),
        _ => None,
    });
    let instances = Names::new(Namer::new(STIL), instances);
    // Our own files give the name of the flip-flop's net, and other tools' that of its instance.
    let named = |name: &str| instances.get(name).or_else(|| flops.get(name));
    let mut taken = FxHashSet::default();
    let mut find = |cell: &str| {
        // Tools write the top's name before an instance, and a pin after it: `TOP.U1.SI`.
        let without_pin = cell.rsplit_once(['.', '/']).map_or(cell, |(path, _)| path);
        let without_top = |path| str::split_once(path, ['.', '/']).map_or(path, |(_, rest)| rest);
        let names = [cell, without_top(without_pin), without_pin, without_top(cell)];
        let (cause, found) =
            match flops.exact.get(cell).copied().or_else(|| names.into_iter().find_map(named)) {
                Some(flop) => {
                    ("is in a chain twice", Some(flop).filter(|&flop| taken.insert(flop)))
                }
                None => ("is no flip-flop of the design", None),
            };
        found.ok_or_else(|| {
            source.error("scan-chain", cell, format!("the cell {} {cause}", quoted(cell)), MADE_FOR)
        })
    };
    let chains = declared.chains.iter();
    chains.map(|chain| chain.cells.iter().map(|(cell, _)| find(cell)).collect()).collect()
}
