//! Choosing the top among a netlist's modules, and sizing it before anything is flattened.

use super::nets::MOST_NETS;
use super::text::{quoted, some_of, suggestion};
use crate::source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

const DEEPEST: usize = 100;

/// What the choice needs to know of a module.
pub struct Outline<'a> {
    pub name: &'a str,
    pub span: Span,
    pub has_ports: bool,
    /// Its nets and statements, without those of its instances.
    pub size: usize,
    /// The name of each instance's module or cell.
    pub children: Vec<&'a str>,
}

pub struct Hierarchy<'a> {
    pub by_name: FxHashMap<&'a str, usize>,
    pub top: usize,
}

impl<'a> Hierarchy<'a> {
    /// `modules` is not empty.
    pub fn new(modules: &[Outline<'a>], top: Option<&str>) -> Result<Self, Diagnostic> {
        let mut by_name = FxHashMap::default();
        for (index, module) in modules.iter().enumerate() {
            if by_name.insert(module.name, index).is_some() {
                let error = Diagnostic::error(
                    "defined-twice",
                    format!("{} is defined twice", quoted(module.name)),
                );
                return Err(error.at(module.span).help("remove or rename one definition"));
            }
        }
        let hierarchy = Self {
            by_name,
            top: top.map_or_else(|| only_root(modules), |name| named(modules, name))?,
        };
        if hierarchy.size(modules, hierarchy.top, &mut vec![None; modules.len()], 0)?.0
            > 2 * MOST_NETS
        {
            let message = format!("flattened, this design would have more than {MOST_NETS} nets");
            let error = Diagnostic::error("too-large", message).at(modules[hierarchy.top].span);
            return Err(error.help("choose one of its blocks with --top"));
        }
        Ok(hierarchy)
    }

    /// The flattened size of a module, and the levels of instances in it.
    fn size(
        &self,
        modules: &[Outline],
        index: usize,
        known: &mut [Option<(usize, usize)>],
        depth: usize,
    ) -> Result<(usize, usize), Diagnostic> {
        let module = &modules[index];
        if depth + known[index].map_or(0, |(_, levels)| levels) > DEEPEST {
            let message = format!(
                "{} contains itself, or is nested more than {DEEPEST} deep",
                quoted(module.name)
            );
            return Err(Diagnostic::error("too-deep", message)
                .at(module.span)
                .help("correct its instances"));
        }
        if let Some(result) = known[index] {
            return Ok(result);
        }
        let (mut size, mut levels) = (module.size, 0);
        for &child in module.children.iter().filter_map(|name| self.by_name.get(name)) {
            let (child_size, child_levels) = self.size(modules, child, known, depth + 1)?;
            (size, levels) = (size.saturating_add(child_size), levels.max(child_levels + 1));
        }
        Ok(*known[index].insert((size, levels)))
    }
}

fn named(modules: &[Outline], name: &str) -> Result<usize, Diagnostic> {
    let exact = modules.iter().position(|module| module.name == name);
    exact
        .or_else(|| modules.iter().position(|module| module.name.eq_ignore_ascii_case(name)))
        .ok_or_else(|| {
            let help = format!(
                "name one of the netlist's modules{}",
                suggestion(name, modules.iter().map(|m| m.name))
            );
            Diagnostic::error("unknown-top", format!("there is no module {}", quoted(name)))
                .help(help)
        })
}

/// The one module that nothing instantiates. Testbenches, which have no ports, and a spare `dff` do
/// not count.
fn only_root(modules: &[Outline]) -> Result<usize, Diagnostic> {
    let designs = || (0..modules.len()).filter(|&index| modules[index].has_ports);
    let used: FxHashSet<&str> =
        designs().flat_map(|index| modules[index].children.iter().copied()).collect();
    let is_root = |name: &str| !used.contains(name) && !name.eq_ignore_ascii_case("dff");
    match designs().filter(|&index| is_root(modules[index].name)).collect::<Vec<_>>()[..] {
        [] => Ok(0),
        [only] => Ok(only),
        ref roots => {
            let names: Vec<&str> = roots.iter().map(|&index| modules[index].name).collect();
            let message = format!("several modules could be the top: {}", some_of(&names));
            Err(Diagnostic::error("ambiguous-top", message)
                .at(modules[roots[1]].span)
                .help("choose one with --top"))
        }
    }
}
