//! Parameters. They are put in while a module is parsed, so an instance that overrides one has the
//! module parsed again.

use super::parser::{Parsed, Parser, unsupported};
use super::syntax::{Expr, Item, Module, Overrides, Range};
use crate::formats::text::quoted;
use crate::netlist::Logic;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Parameters<'a> {
    /// A parameter has no value if it is a delay, or anything else that is no whole number.
    values: FxHashMap<&'a str, (Option<Expr<'a>>, Option<Range>)>,
    pub overrides: Overrides<'a>,
    /// Those that an instance may override, in order.
    pub names: Vec<&'a str>,
    /// For each instance, what `defparam` gives it.
    deferred: FxHashMap<&'a str, Overrides<'a>>,
}

impl<'a> Parser<'a> {
    pub fn at_parameter(&self) -> bool {
        ["parameter", "localparam", "specparam"].iter().any(|keyword| self.at(keyword))
    }

    /// A constant, and whatever follows it up to the next comma or closing symbol.
    fn parameter_value(&mut self) -> Option<Expr<'a>> {
        let level = self.brackets;
        let value = self.expression().ok();
        let is_whole = self.brackets == level && [",", ")", ";"].iter().any(|end| self.at(end));
        self.skip_argument(level);
        value.filter(|_| is_whole)
    }

    /// A list of assignments, in which each keyword starts a new type.
    pub fn parameter_list(&mut self) -> Parsed<()> {
        let (mut is_open, mut range, mut signed) = (true, None, false);
        let assignment = |parser: &mut Self| {
            if parser.at_parameter() {
                is_open = parser.advance().text.eq_ignore_ascii_case("parameter");
                let is_integer = parser.eat("integer") || parser.eat("int");
                ["real", "realtime", "time", "logic", "bit"].iter().any(|kind| parser.eat(kind));
                signed = parser.eat("signed") || is_integer;
                range = parser.range()?.or(is_integer.then_some(Range { left: 31, right: 0 }));
            }
            let name = parser.name()?;
            parser.expect("=")?;
            let mut value = parser.parameter_value();
            let Parameters { values, overrides, names, .. } = &mut parser.parameters;
            if is_open {
                let by_place = overrides.get(names.len()).filter(|given| given.0.is_none());
                let given = overrides.iter().rfind(|given| given.0 == Some(name)).or(by_place);
                value = given.map_or(value, |given| given.1.clone());
                names.push(name);
            }
            let mut value =
                value.and_then(|it| it.folded(range.map(|range| (range.width() as u32, signed))));
            if let Some(Expr::Number { signed: own, .. }) = &mut value {
                *own |= signed;
            }
            values.insert(name, (value, range));
            Ok(())
        };
        self.list(assignment).map(drop)
    }

    /// The value of `name[part]`, if that is a parameter.
    pub fn parameter(&self, name: &'a str, part: Option<Range>) -> Option<Parsed<Expr<'a>>> {
        let (value, range) = self.parameters.values.get(name)?;
        let span = self.sources().span(name);
        let Some(whole @ Expr::Number { bits, width, .. }) = value else {
            return Some(Err(unsupported("a parameter that is not a whole number", span)));
        };
        let Some(part) = part else { return Some(Ok(whole.clone())) };
        let range = range.unwrap_or(Range { left: *width as i32 - 1, right: 0 });
        let bit = |index| range.offset(index).map_or(Logic::X, |at| bits[at.min(bits.len() - 1)]);
        let (bits, width) = (part.indices().map(bit).collect(), part.width() as u32);
        Some(Ok(Expr::Number { bits, width, signed: false, fills: false }))
    }

    /// `#(8, 1)` or `#(.WIDTH(8))`. The delay of a primitive looks the same.
    pub fn overrides(&mut self) -> Parsed<Overrides<'a>> {
        if !self.eat("#") {
            return Ok(Vec::new());
        } else if !self.eat("(") {
            return Ok(vec![(None, self.primary().ok())]);
        } else if self.eat(")") {
            return Ok(Vec::new());
        }
        let given = self.list(|parser| {
            let Some(name) = parser.eat(".").then(|| parser.name()).transpose()? else {
                return Ok(Some((None, parser.parameter_value())));
            };
            parser.expect("(")?;
            let given = (!parser.at(")")).then(|| (Some(name), parser.parameter_value()));
            parser.expect(")").map(|()| given)
        })?;
        self.expect(")").map(|()| given.into_iter().flatten().collect())
    }

    pub fn defparam(&mut self) -> Parsed<()> {
        let label = self.name()?;
        self.expect(".")?;
        let name = self.name()?;
        if self.at(".") {
            let what = "a `defparam` that reaches through several levels";
            return Err(unsupported(what, self.sources().span(label)));
        }
        self.expect("=")?;
        let value = self.parameter_value();
        self.parameters.deferred.entry(label).or_default().push((Some(name), value));
        Ok(())
    }

    pub fn apply_defparams(&mut self, module: &mut Module<'a>) -> Parsed<()> {
        let deferred = &mut self.parameters.deferred;
        for (item, _) in &mut module.items {
            if let Item::Instance(instance) = item {
                instance.overrides.extend(deferred.remove(instance.label).unwrap_or_default());
            }
        }
        let Some(&label) = deferred.keys().next() else { return Ok(()) };
        let error = Diagnostic::error("syntax", format!("there is no instance {}", quoted(label)));
        Err(error.at(self.sources().span(label)).help("correct its name"))
    }
}
