//! What the name of an instance stands for: a module to flatten, or a cell that keeps its pins.

use super::connect::Interface;
use super::parser::{self, Units};
use super::syntax::{Instance, Item, Module, Overrides};
use super::udp::{Behaviour, Udp};
use super::{flatten, size, xilinx};
use crate::formats::hierarchy::{Hierarchy, Outline};
use crate::formats::liberty::Library;
use crate::formats::nets::{Model, ModelPort, Nets, PinKind};
use crate::formats::term::Placer;
use crate::formats::text::{quoted, suggestion};
use crate::netlist::Logic;
use crate::source::{Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A module of more statements is a cell only if it says so.
const LARGEST_UNMARKED_CELL: usize = 40;

pub enum Body<'a> {
    Module(Rc<Module<'a>>),
    Cell(Box<Model<'a>>),
}

pub struct Definition<'a> {
    pub body: Body<'a>,
    pub interface: Interface,
}

/// The value of each input of a primitive that never changes.
pub type Ties = Vec<Option<Logic>>;

pub struct Definitions<'a> {
    modules: Vec<Rc<Module<'a>>>,
    hierarchy: Hierarchy<'a>,
    /// For each module, whether it is the model of a cell.
    is_cell: Vec<bool>,
    udps: FxHashMap<&'a str, Udp<'a>>,
    library: Library<'a>,
    /// By the name, the parameters, and whether the instance is within a cell.
    known: FxHashMap<(&'a str, Overrides<'a>, bool), Rc<Definition<'a>>>,
    behaviours: FxHashMap<(&'a str, Ties), Rc<Behaviour>>,
    udp_cells: FxHashMap<(&'a str, Ties), Rc<Definition<'a>>>,
    /// The bits of all expressions and declarations so far.
    pub work: usize,
}

fn instances<'m, 'a>(module: &'m Module<'a>) -> impl Iterator<Item = &'m Instance<'a>> {
    module.items.iter().filter_map(|(item, _)| match item {
        Item::Instance(instance) => Some(&**instance),
        _ => None,
    })
}

impl<'a> Definitions<'a> {
    pub fn new(
        units: Units<'a>,
        library: Library<'a>,
        top: Option<&str>,
    ) -> Result<Self, Diagnostic> {
        let Units { mut modules, udps, has_directives } = units;
        // Some ISCAS files build their flip-flop from transistors. The library has it as a cell.
        modules.retain(|module| !module.is_switch_level_dff());
        if modules.is_empty() {
            return Err(Diagnostic::error("no-module", "there is no module to test")
                .help("check that the file is complete"));
        }
        let udp_files: FxHashSet<FileId> = udps.iter().map(|udp| udp.span.file).collect();
        let udps: FxHashMap<_, _> = udps.into_iter().rev().map(|udp| (udp.name, udp)).collect();
        let is_leaf = |module: &Module| instances(module).all(|it| udps.contains_key(it.kind));
        let is_marked = |module: &Module| {
            module.in_celldefine
                || library.has(module.name)
                || module.has_specify && is_leaf(module)
        };
        let hierarchy = hierarchy(&modules, top, &is_marked, &is_leaf)?;

        let top_file = modules[hierarchy.top].file();
        let is_model = |module: &Module| {
            let is_among_udps = instances(module).next().is_some()
                || module.file() != top_file && udp_files.contains(&module.file());
            is_marked(module)
                || is_among_udps && is_leaf(module) && module.items.len() <= LARGEST_UNMARKED_CELL
        };
        let mut is_cell: Vec<bool> = modules.iter().map(is_model).collect();
        is_cell[hierarchy.top] = false;
        // Models of nothing but gates are a hierarchy like any other, with faults named by its nets.
        let is_library = has_directives
            || !udps.is_empty()
            || library.names().next().is_some()
            || used(&modules, &hierarchy).any(|at| is_cell[at] && modules[at].is_more_than_gates);
        is_cell.iter_mut().for_each(|is_cell| *is_cell &= is_library);

        let modules: Vec<_> = modules.into_iter().map(Rc::new).collect();
        size::check_design(&modules, &hierarchy, &|name| {
            library.has(name) || hierarchy.by_name.get(name).is_some_and(|&at| is_cell[at])
        })?;
        let (known, behaviours, udp_cells) = Default::default();
        Ok(Self {
            modules,
            hierarchy,
            is_cell,
            udps,
            library,
            known,
            behaviours,
            udp_cells,
            work: 0,
        })
    }

    pub fn top(&self) -> Rc<Module<'a>> {
        self.modules[self.hierarchy.top].clone()
    }

    /// `error`, about a name that is not defined, with the nearest one that a library has.
    pub fn with_suggestion(&self, error: Diagnostic, name: &str) -> Diagnostic {
        let mut names: Vec<&str> = self.library.names().collect();
        names.sort_unstable();
        match suggestion(name, names) {
            near if near.is_empty() || error.code != "unknown-cell" || name.starts_with('$') => {
                error
            }
            near => error.help(format!("add the library that the design was mapped to{near}")),
        }
    }

    /// Nothing if no module, library cell or primitive of Xilinx has the instance's name.
    pub fn find(
        &mut self,
        instance: &Instance<'a>,
        in_cell: bool,
        origin: Span,
    ) -> Result<Option<Rc<Definition<'a>>>, Diagnostic> {
        let key = (instance.kind, instance.overrides.clone(), in_cell);
        if let Some(known) = self.known.get(&key) {
            return Ok(Some(known.clone()));
        }
        let index = self.hierarchy.by_name.get(instance.kind).copied();
        let module = index.map(|index| self.modules[index].clone());
        let is_xilinx = xilinx::pins(instance.kind).is_some_and(|pins| {
            let is_pin = |name| pins.iter().flatten().any(|&pin| Some(pin) == name);
            instance.connections.iter().all(|connection| is_pin(connection.port))
        });
        let definition = match (self.library.model(instance.kind).filter(|_| !in_cell), module) {
            (Some(model), module) => {
                let mut definition = of_model(model?);
                let names =
                    |it: Rc<Module>| it.ports.iter().map(|it| it.name.map(String::from)).collect();
                definition.interface.order = module.and_then(names);
                definition
            }
            (None, module) if is_xilinx && module.as_ref().is_none_or(|it| it.error.is_some()) => {
                of_model(xilinx::model(instance.kind, &instance.overrides, origin)?)
            }
            (None, Some(module)) => {
                let module = self.specialised(module, &instance.overrides, origin)?;
                if !in_cell && index.is_some_and(|index| self.is_cell[index]) {
                    of_model(flatten::model(self, &module)?)
                } else {
                    Definition {
                        interface: Interface::of_module(&module)?,
                        body: Body::Module(module),
                    }
                }
            }
            (None, None) => return Ok(None),
        };
        Ok(Some(self.known.entry(key).or_insert(Rc::new(definition)).clone()))
    }

    fn specialised(
        &mut self,
        mut module: Rc<Module<'a>>,
        overrides: &Overrides<'a>,
        origin: Span,
    ) -> Result<Rc<Module<'a>>, Diagnostic> {
        if let Some(start) = module.start.as_ref().filter(|_| !overrides.is_empty()) {
            self.work += module.tokens;
            module = Rc::new(parser::module_again(start, overrides)?);
        }
        module.error.clone().map_or(Ok(()), Err)?;
        for (position, (name, _)) in overrides.iter().enumerate() {
            let known = &module.parameters;
            // `#1` on a cell is meant as a delay.
            let is_delay = known.is_empty() && overrides.len() == 1;
            if !name.map_or(position < known.len() || is_delay, |name| known.contains(&name)) {
                let name = name.map_or_else(|| format!("number {}", position + 1), quoted);
                let message = format!("{} has no parameter {name}", quoted(module.name));
                let error = Diagnostic::error("bad-connection", message).at(origin);
                return Err(error.help("compare them with the module's parameters"));
            }
        }
        Ok(module)
    }

    /// How many ports the primitive `name` has, if that is what an instance of it means.
    pub fn udp_ports(&self, name: &str) -> Result<Option<usize>, Diagnostic> {
        let udp = self.udps.get(name).filter(|_| !self.hierarchy.by_name.contains_key(name));
        udp.map(|udp| udp.error.clone().map_or(Ok(udp.ports.len()), Err)).transpose()
    }

    pub fn behaviour(&mut self, name: &'a str, ties: Ties) -> Result<Rc<Behaviour>, Diagnostic> {
        let key = (name, ties);
        if !self.behaviours.contains_key(&key) {
            self.work += 3usize.pow(key.1.iter().filter(|it| it.is_none()).count().min(12) as u32);
            self.behaviours.insert(key.clone(), Rc::new(self.udps[name].behaviour(&key.1)?));
        }
        Ok(self.behaviours[&key].clone())
    }

    /// A primitive that stands in the netlist itself is a cell. Its tied inputs are no pins.
    pub fn udp_cell(
        &mut self,
        name: &'a str,
        ties: Ties,
    ) -> Result<Rc<Definition<'a>>, Diagnostic> {
        let key = (name, ties);
        if let Some(known) = self.udp_cells.get(&key) {
            return Ok(known.clone());
        }
        let (behaviour, mut nets) = (self.behaviour(name, key.1.clone())?, Nets::default());
        let Udp { ports, span, .. } = &self.udps[name];
        let inputs =
            key.1.iter().map(|tie| if tie.is_some() { PinKind::Supply } else { PinKind::Input });
        let port = |(&name, kind): (&&'a str, PinKind)| ModelPort {
            name: name.into(),
            kind,
            bits: vec![(name.into(), nets.fresh(name, *span))],
        };
        let kinds = [PinKind::Output].into_iter().chain(inputs);
        let ports: Vec<ModelPort> = ports.iter().zip(kinds).map(port).collect();
        let free = ports.iter().filter(|port| port.kind == PinKind::Input);
        let inputs: Vec<_> = free.map(|port| port.bits[0].1).collect();
        let mut placer = Placer { nets: &mut nets, owner: ports[0].bits[0].1, origin: *span };
        behaviour.place(&mut placer, &inputs);
        let definition = Rc::new(of_model(Model::new(name, ports, nets, *span)?));
        Ok(self.udp_cells.entry(key).or_insert(definition).clone())
    }
}

fn of_model(model: Model<'_>) -> Definition<'_> {
    Definition { interface: Interface::of_model(&model), body: Body::Cell(Box::new(model)) }
}

/// The modules that the top needs.
fn used(modules: &[Module], hierarchy: &Hierarchy) -> impl Iterator<Item = usize> + use<> {
    let (mut found, mut pending) = (FxHashSet::default(), vec![hierarchy.top]);
    while let Some(index) = pending.pop() {
        if found.insert(index) {
            let children = instances(&modules[index]).map(|instance| instance.kind);
            pending.extend(children.filter_map(|kind| hierarchy.by_name.get(kind)));
        }
    }
    found.into_iter()
}

/// The unused cells of a library are not taken for the top.
fn hierarchy<'a>(
    modules: &[Module<'a>],
    top: Option<&str>,
    is_marked: &dyn Fn(&Module) -> bool,
    is_leaf: &dyn Fn(&Module) -> bool,
) -> Result<Hierarchy<'a>, Diagnostic> {
    let mut outlines: Vec<Outline> = modules.iter().map(Module::outline).collect();
    let mut result = Hierarchy::new(&outlines, top);
    if result.as_ref().is_err_and(|error| error.code == "ambiguous-top") {
        let files: FxHashMap<&str, FileId> =
            modules.iter().map(|it| (it.name, it.file())).collect();
        let mut libraries: FxHashSet<FileId> = FxHashSet::default();
        for module in modules.iter().filter(|module| !module.ports.is_empty()) {
            let used = instances(module).filter_map(|instance| files.get(instance.kind));
            libraries.extend(used.filter(|&&file| file != module.file()));
        }
        let is_spare = |module: &Module| {
            let uses_udp = instances(module).next().is_some();
            is_marked(module) || is_leaf(module) && (uses_udp || libraries.contains(&module.file()))
        };
        outlines.iter_mut().zip(modules).for_each(|(it, module)| it.has_ports &= !is_spare(module));
        if outlines.iter().any(|outline| outline.has_ports) {
            result = Hierarchy::new(&outlines, top);
        }
    }
    result.map_err(|error| {
        // What a broken module instantiates is not known, so its own error is the better clue.
        let mut designs = modules.iter().zip(&outlines).filter(|(_, outline)| outline.has_ports);
        let broken = designs.find_map(|(module, _)| module.error.clone());
        broken.filter(|_| error.code == "ambiguous-top").unwrap_or(error)
    })
}
