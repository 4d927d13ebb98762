//! Which scope of a waveform is the design, and which variable each of its pins.

use super::header::{Scope, Variable};
use crate::formats::device::{Bus, Role};
use crate::formats::matching::{by_name, essence, listed};
use crate::source::Diagnostic;
use rustc_hash::FxHashSet;

const WIDEST_SPLIT: usize = 1 << 16;

/// What is looked for in a waveform.
pub struct Sought {
    pub buses: Vec<Bus>,
    /// The signals and instances just inside the design. They tell it from a testbench or a part
    /// that has the same ports.
    pub inner: Vec<String>,
    /// Whether its registers all take the falling edge.
    pub samples_on_fall: bool,
    /// Inputs by position, each with its active level.
    pub resets: Vec<(usize, bool)>,
    /// The user's choices.
    pub scope: Option<String>,
    pub clock: Option<String>,
}

/// A bit of a variable.
#[derive(Clone)]
pub struct Tap {
    pub code: Box<[u8]>,
    pub from_right: usize,
}

pub struct Binding {
    pub scope: String,
    /// The variable that is the lone clock.
    pub clock: Option<String>,
    /// For each pin of the buses.
    pub taps: Vec<Option<Tap>>,
    pub warnings: Vec<Diagnostic>,
}

/// The letters that a name starts with, which all its spellings share.
fn stem(name: &str) -> String {
    let name = essence(name);
    let digits = name.starts_with(|it: char| it.is_ascii_digit());
    name.chars().take_while(|&it| it != '.' && it.is_ascii_digit() == digits).collect()
}

fn is_clock_name(name: &str) -> bool {
    let name = name.to_lowercase();
    (name.contains("clk") || name.contains("clock") || name == "ck")
        && !["en", "sel", "gate", "period", "count", "div"].iter().any(|it| name.contains(it))
}

/// Says which names are worth keeping from a header.
pub struct Filter(FxHashSet<String>);

impl Filter {
    pub fn new(sought: &Sought) -> Self {
        let clock = sought.clock.iter().filter_map(|path| path.rsplit(['.', '/']).next());
        let buses = sought.buses.iter().map(|bus| bus.name.as_str());
        Self(buses.chain(sought.inner.iter().map(String::as_str)).chain(clock).map(stem).collect())
    }

    pub fn admits(&self, name: &str) -> bool {
        self.0.contains(&stem(name)) || is_clock_name(name)
    }
}

fn tap(variable: &Variable, from_right: usize) -> Option<Tap> {
    Some(Tap { code: variable.code.clone(), from_right })
}

/// Whole ports first, and then single pins, which may be bits of vectors.
fn taps_in(scope: &Scope, buses: &[Bus]) -> Vec<Option<Tap>> {
    let mut taps: Vec<Vec<Option<Tap>>> =
        buses.iter().map(|bus| vec![None; bus.pins.len()]).collect();
    let mut is_used = vec![false; scope.variables.len()];
    let names = [
        buses.iter().map(|bus| bus.name.as_str()).enumerate().collect(),
        scope.variables.iter().map(|variable| variable.name.as_str()).enumerate().collect(),
    ];
    for [bus, index] in by_name(names) {
        let (variable, width) = (&scope.variables[index], buses[bus].pins.len());
        if variable.width == width || variable.is_integer && variable.width > width {
            taps[bus] = (0..width).rev().map(|bit| tap(variable, bit)).collect();
        }
        // A vector of another width is another port.
        is_used[index] = width > 1 || variable.width == 1 || variable.is_integer;
    }
    let mut taps: Vec<Option<Tap>> = taps.into_iter().flatten().collect();
    let pins = buses.iter().flat_map(|bus| &bus.pins).map(|pin| pin.name.as_str()).enumerate();
    let loose: Vec<(usize, &str)> = pins.filter(|&(pin, _)| taps[pin].is_none()).collect();
    let mut bits: Vec<(String, &Variable, usize)> = Vec::new();
    for (variable, _) in scope.variables.iter().zip(is_used).filter(|it| !it.1 && !loose.is_empty())
    {
        match (variable.width, variable.range) {
            (1, None) => bits.push((variable.name.clone(), variable, 0)),
            (width, range) if width <= WIDEST_SPLIT && bits.len() < 4 * WIDEST_SPLIT => {
                let (left, right) = range.unwrap_or((width as i64, 0));
                let index = |bit: usize| right + if left < right { -1 } else { 1 } * bit as i64;
                bits.extend(
                    (0..width)
                        .map(|bit| (format!("{}[{}]", variable.name, index(bit)), variable, bit)),
                );
            }
            _ => {}
        }
    }
    for [pin, bit] in by_name([loose, bits.iter().map(|bit| bit.0.as_str()).enumerate().collect()])
    {
        taps[pin] = tap(bits[bit].1, bits[bit].2);
    }
    taps
}

fn is_needed(role: Role) -> bool {
    matches!(role, Role::Input(_) | Role::Clock(Some(_)) | Role::InOut { input: Some(_), .. })
}

/// Whether `path` is `wanted`, or ends in it.
fn is_called(path: &str, wanted: &str) -> bool {
    let (path, wanted) = (path.to_lowercase(), wanted.to_lowercase().replace('/', "."));
    let wanted = wanted.trim_start_matches('.');
    path.strip_suffix(wanted).is_some_and(|before| before.is_empty() || before.ends_with('.'))
}

fn is_within(inner: &str, outer: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The ports, or the pins of them, that have no tap and whose role `matters`.
fn missing(buses: &[Bus], taps: &[Option<Tap>], matters: impl Fn(Role) -> bool) -> Vec<String> {
    let mut taps = taps.iter();
    let of_bus = |bus: &Bus| {
        let pins = bus.pins.iter().zip(taps.by_ref());
        let lost = pins.filter(|(pin, tap)| tap.is_none() && matters(pin.role));
        let names: Vec<String> = lost.map(|(pin, _)| pin.name.clone()).collect();
        if names.len() == bus.pins.len() { vec![bus.name.clone()] } else { names }
    };
    buses.iter().flat_map(of_bus).collect()
}

pub fn bind(scopes: &[Scope], sought: &Sought) -> Result<Binding, Diagnostic> {
    let roles: Vec<Role> =
        sought.buses.iter().flat_map(|bus| &bus.pins).map(|pin| pin.role).collect();
    let inner: FxHashSet<String> = sought.inner.iter().map(|name| essence(name)).collect();
    let fit = |scope: &Scope| {
        let taps = taps_in(scope, &sought.buses);
        let found = || roles.iter().zip(&taps).filter(|(_, tap)| tap.is_some());
        let names = scope.variables.iter().map(|variable| &variable.name).chain(&scope.children);
        let within = names.filter(|name| inner.contains(&essence(name))).count();
        (found().filter(|(role, _)| is_needed(**role)).count(), found().count(), within)
    };
    let allowed = scopes
        .iter()
        .filter(|it| sought.scope.as_ref().is_none_or(|name| is_called(&it.path, name)));
    let fits: Vec<_> =
        allowed.map(|scope| (fit(scope), scope)).filter(|(fit, _)| fit.1 > 0).collect();
    let Some(best) = fits.iter().map(|(fit, _)| *fit).max() else {
        return Err(no_scope(scopes, sought));
    };
    let equals: Vec<&Scope> = fits.iter().filter(|it| it.0 == best).map(|it| it.1).collect();
    // A testbench may name its signals as the ports within it.
    let holds_another = |outer: &&Scope| {
        equals.iter().any(|it| it.path != outer.path && is_within(&it.path, &outer.path))
    };
    let mut innermost = equals.iter().copied().take(100).filter(|scope| !holds_another(scope));
    let scope = innermost.next().unwrap_or(equals[0]);
    let mut taps = taps_in(scope, &sought.buses);
    let lost = missing(&sought.buses, &taps, is_needed);
    if !lost.is_empty() {
        let message = format!(
            "`{}` is most like the design in this waveform, but lacks the input{} {}, or has another width for that",
            scope.path,
            if lost.len() == 1 { "" } else { "s" },
            listed(&lost)
        );
        return Err(Diagnostic::error("vcd-ports", message).help(
            "check the design's top and generics; GHDL records no enumerations, records or arrays \
             of vectors, so such a port needs a wrapper with plain vectors",
        ));
    }
    let mut warnings = Vec::new();
    let others: Vec<String> = innermost.map(|it| it.path.clone()).collect();
    if !others.is_empty() {
        let message = format!(
            "`{}` is taken as the design, but {} would fit too",
            scope.path,
            listed(&others)
        );
        warnings.push(
            Diagnostic::warning("vcd-scope", message).help("name the scope if it is another"),
        );
    }
    let unchecked =
        missing(&sought.buses, &taps, |role| matches!(role, Role::Output(_) | Role::InOut { .. }));
    if !unchecked.is_empty() {
        let message = format!("the waveform lacks {}, so that is not checked", listed(&unchecked));
        warnings.push(
            Diagnostic::warning("vcd-ports", message).help("record all of the design's ports"),
        );
    }
    let mut clock = None;
    if let Some(pin) = roles.iter().position(|&role| role == Role::Clock(None)) {
        let variable = lone_clock(scopes, scope, &taps, pin, sought)?;
        (taps[pin], clock) = (tap(variable, 0), Some(variable.name.clone()));
    }
    Ok(Binding { scope: scope.path.clone(), clock, taps, warnings })
}

fn no_scope(scopes: &[Scope], sought: &Sought) -> Diagnostic {
    let ports: Vec<String> = sought.buses.iter().map(|bus| bus.name.clone()).collect();
    let place = sought.scope.as_ref().map_or(String::new(), |name| format!(" called `{name}`"));
    let message =
        format!("no scope{place} in this waveform has the design's ports {}", listed(&ports));
    let paths: Vec<String> = scopes.iter().map(|scope| scope.path.clone()).collect();
    let help = if sought.scope.is_some() && !paths.is_empty() {
        format!("it has {}", listed(&paths))
    } else {
        "check that it is a simulation of this design, and that the design's own signals were recorded".into()
    };
    Diagnostic::error("vcd-scope", message).help(help)
}

/// The one that the user names, the port itself, or for a netlist that names none, the only signal
/// that sounds like one.
fn lone_clock<'a>(
    scopes: &'a [Scope],
    own: &'a Scope,
    taps: &[Option<Tap>],
    pin: usize,
    sought: &Sought,
) -> Result<&'a Variable, Diagnostic> {
    let bits = |scope: &'a Scope| scope.variables.iter().filter(|variable| variable.width == 1);
    let refusal = |message: String| {
        Diagnostic::error("vcd-clock", message).help("name the signal that is the clock")
    };
    if let Some(name) = &sought.clock {
        let named = |scope: &'a Scope| {
            bits(scope).find(|it| is_called(&format!("{}.{}", scope.path, it.name), name))
        };
        return (named(own).or_else(|| scopes.iter().find_map(named))).ok_or_else(|| {
            refusal(format!("this waveform has no signal of one bit called `{name}`"))
        });
    }
    let is = |tap: &Option<Tap>, variable: &Variable| {
        tap.as_ref().is_some_and(|it| it.code == variable.code)
    };
    if let Some(port) = own.variables.iter().find(|variable| is(&taps[pin], variable)) {
        return Ok(port);
    }
    let likely: Vec<&Variable> = bits(own)
        .filter(|it| is_clock_name(&it.name) && !taps.iter().any(|tap| is(tap, it)))
        .collect();
    match likely[..] {
        [only] => Ok(only),
        _ => Err(refusal(format!("it is not clear which signal of `{}` is the clock", own.path))),
    }
}
