//! Functional faults by name: `G=17 when B=15,C=1` of an assignment, `line 19: + gives 17 when
//! left=15,right=1` of an operator. The first kind needs its line only where several assignments
//! would fit.

use super::{Catalog, Kind, RtlFault, Site, contains};
use crate::netlist::{Logic, values};
use crate::rtl::{Bit, Expr, ExprKind, Type, parse_value, value_text};
use crate::source::{Diagnostic, Span, compact, is_same_name, unknown_name};

pub const SIDES: [&str; 2] = ["left", "right"];

fn refusal(message: String, help: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-fault", message).help(help)
}

/// Splits at the first `word` that stands between blanks.
fn split_at_word<'t>(text: &'t str, word: &str) -> Option<(&'t str, &'t str)> {
    let at = text.to_ascii_lowercase().find(&format!(" {word} "))?;
    Some((&text[..at], &text[at + word.len() + 2..]))
}

/// `B=15,C=1` as pairs. A comma within brackets belongs to a name.
fn pairs(text: &str) -> Result<Vec<(&str, &str)>, Diagnostic> {
    let mut depth = 0;
    let parts = text.split(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ',' && depth == 0
    });
    let malformed = |part: &str| {
        refusal(
            format!("`{}` is not NAME=VALUE", part.trim()),
            "write the fault as in `G=17 when B=15,C=1`",
        )
    };
    let parts = parts.filter(|_| !text.is_empty());
    parts
        .map(|part| {
            part.split_once('=')
                .map(|(name, value)| (name.trim(), value.trim()))
                .ok_or_else(|| malformed(part))
        })
        .collect()
}

/// A typed value as bits, the rightmost first, and as we write it.
fn typed(
    text: &str,
    name: &str,
    of_type: Option<&Type>,
    like: (u32, bool),
) -> Result<(Vec<bool>, String), Diagnostic> {
    let bits = match of_type {
        Some(of_type) => parse_value(text, name, of_type)?,
        None => values::parse(text, name, like.0 as usize, like.1)?,
    };
    let known = bits.iter().rev().copied().map(Logic::known).collect::<Option<_>>();
    let known = known.ok_or_else(|| {
        refusal(
            format!("`{}` for `{name}` has an X", text.trim()),
            "give every bit of a fault's values",
        )
    })?;
    Ok((known, value_text(of_type, &bits, of_type.map_or(like.1, Type::is_signed))))
}

fn when(conditions: Vec<String>) -> String {
    if conditions.is_empty() { String::new() } else { format!(" when {}", conditions.join(",")) }
}

impl Catalog {
    /// Nothing if `name` does not have the form of a functional fault.
    pub fn functional(&self, name: &str) -> Option<Result<RtlFault, Diagnostic>> {
        let name = compact(name);
        let (effect, conditions) = split_at_word(&name, "when").unwrap_or((&name, ""));
        if let Some((operator, wrong)) = split_at_word(effect, "gives") {
            return Some(
                pairs(conditions).and_then(|operands| self.of_operator(operator, wrong, &operands)),
            );
        }
        let (target, wrong) =
            effect.split_once('=').filter(|_| split_at_word(effect, "becomes").is_none())?;
        Some(pairs(conditions).and_then(|operands| self.of_assignment(target, wrong, &operands)))
    }

    fn text(&self, span: Span) -> String {
        compact(span.text(&self.files))
    }

    /// The signals and variables, or fixed parts of them, that an assignment's text reads.
    pub fn operands_of(&self, site: &Site) -> Vec<(String, &Expr)> {
        let within: Vec<&Expr> =
            self.expressions().filter(|expr| contains(site.span, expr.span)).collect();
        let is_fixed = |read: &Expr| {
            let mut alike = within.iter().filter(|other| other.span == read.span);
            alike.all(|other| {
                other.width == read.width && !matches!(other.kind, ExprKind::Index { .. })
            })
        };
        let mut operands: Vec<(String, &Expr)> = Vec::new();
        for &read in within.iter().filter(|expr| matches!(expr.kind, ExprKind::Read { .. })) {
            let text = self.text(read.span);
            let text = text
                .strip_prefix('(')
                .and_then(|it| it.strip_suffix(')'))
                .unwrap_or(&text)
                .to_owned();
            let is_declared = |object| self.design.object(object).span != read.span;
            if read.reads().all(is_declared)
                && !operands.iter().any(|known| is_same_name(&known.0, &text))
                && is_fixed(read)
            {
                operands.push((text, read));
            }
        }
        operands
    }

    /// The type of a read of a whole object or of one scalar.
    pub fn type_of(&self, read: &Expr) -> Option<&Type> {
        let ExprKind::Read { object, offset } = read.kind else { return None };
        let whole = &self.design.object(object).of_type;
        [whole, whole.scalar_at(offset).kind]
            .into_iter()
            .find(|of_type| of_type.width() == read.width)
    }

    fn choose_assignment(&self, target: &str, given: &[(&str, &str)]) -> Result<&Site, Diagnostic> {
        let sites = &self.assignments;
        let named: Vec<&Site> = sites
            .iter()
            .filter(|it| is_same_name(&it.text, target) || is_same_name(&it.name(), target))
            .collect();
        let Some(first) = named.first() else {
            let mut names: Vec<String> = sites
                .iter()
                .map(|it| if target.contains(':') { it.name() } else { it.text.clone() })
                .collect();
            names.sort();
            names.dedup();
            return Err(unknown_name("unknown-fault", "assignment to", target.trim(), names));
        };
        let unread = |site: &Site| {
            let operands = self.operands_of(site);
            given
                .iter()
                .map(|it| it.0)
                .find(|name| !operands.iter().any(|operand| is_same_name(&operand.0, name)))
        };
        match named.iter().copied().filter(|site| unread(site).is_none()).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] => {
                let read: Vec<String> = self
                    .operands_of(first)
                    .iter()
                    .map(|operand| format!("`{}`", operand.0))
                    .collect();
                let message = format!(
                    "the assignment to `{}` does not read `{}`",
                    first.text,
                    unread(first).unwrap_or_default()
                );
                let help = if read.is_empty() {
                    "it reads nothing, so leave out `when`".into()
                } else {
                    format!("it reads {}", read.join(", "))
                };
                Err(refusal(message, help).at(first.span))
            }
            ref several => {
                let starts: Vec<String> =
                    several.iter().take(6).map(|site| format!("`{}=`", site.name())).collect();
                Err(refusal(
                    format!("{} assignments to `{}` fit", several.len(), first.text),
                    format!("start the fault with {}", starts.join(" or ")),
                ))
            }
        }
    }

    fn of_assignment(
        &self,
        target: &str,
        wrong: &str,
        given: &[(&str, &str)],
    ) -> Result<RtlFault, Diagnostic> {
        let site = self.choose_assignment(target, given)?;
        let types: Vec<&Type> =
            self.copies(site.span).map(|(_, target, _)| &target.of_type).collect();
        if types.iter().any(|of_type| of_type.width() != types[0].width()) {
            return Err(differing_copies(site));
        }
        let (wrong, shown) = typed(wrong, &site.text, Some(types[0]), (0, false))?;
        let (mut reads, mut conditions) = (Vec::new(), Vec::new());
        for (name, read) in self.operands_of(site) {
            for (_, value) in given.iter().filter(|it| is_same_name(it.0, &name)) {
                let (bits, shown) =
                    typed(value, &name, self.type_of(read), (read.width, read.signed))?;
                reads.push((read.span, bits));
                conditions.push(format!("{name}={shown}"));
            }
        }
        let is_alone =
            self.assignments.iter().filter(|other| is_same_name(&other.text, &site.text)).count()
                == 1;
        let name = format!(
            "{}={shown}{}",
            if is_alone { site.text.clone() } else { site.name() },
            when(conditions)
        );
        Ok(RtlFault { name, span: site.span, kind: Kind::Result { reads, wrong } })
    }

    /// An operator, and one of its copies, all of which have the same widths and constants.
    pub fn operator(&self, name: &str) -> Result<(&Site, &Expr), Diagnostic> {
        let sites = &self.operators;
        let site = sites.iter().find(|site| is_same_name(&site.name(), name));
        let site = site.ok_or_else(|| {
            unknown_name("unknown-operator", "operator", name.trim(), sites.iter().map(Site::name))
        })?;
        let copies: Vec<&Expr> = self.operations(site.span).collect();
        let shape = |expr: &'_ Expr| -> Vec<_> {
            let parts = expr.operands().into_iter().chain([expr]);
            parts
                .map(|part| (part.width, part.signed, part.constant_bits().map(<[_]>::to_vec)))
                .collect()
        };
        if copies.iter().all(|copy| shape(copy) == shape(copies[0])) {
            Ok((site, copies[0]))
        } else {
            Err(differing_copies(site))
        }
    }

    fn of_operator(
        &self,
        operator: &str,
        wrong: &str,
        given: &[(&str, &str)],
    ) -> Result<RtlFault, Diagnostic> {
        let (site, operation) = self.operator(operator)?;
        let (wrong, shown) = typed(wrong, &site.text, None, (operation.width, operation.signed))?;
        let (mut operands, mut conditions) = ([Vec::new(), Vec::new()], Vec::new());
        let sides = SIDES.into_iter().zip(operation.operands());
        let needed: Vec<&str> = sides
            .clone()
            .filter(|side| side.1.constant_bits().is_none())
            .map(|side| side.0)
            .collect();
        let incomplete = || {
            let message = format!(
                "a fault of `{}` names each operand that is not constant, and nothing else",
                site.name()
            );
            refusal(message, format!("end it with `when {}=...`", needed.join("=...,")))
                .at(site.span)
        };
        for (bits, (side, operand)) in operands.iter_mut().zip(sides) {
            if let Some(constant) = operand.constant_bits() {
                *bits = constant.iter().map(|&bit| bit.strong() == Bit::One).collect();
                continue;
            }
            let value = given
                .iter()
                .find(|it| is_same_name(it.0, side) && given.len() == needed.len())
                .ok_or_else(incomplete)?;
            let (typed, shown) = typed(value.1, side, None, (operand.width, operand.signed))?;
            *bits = typed;
            conditions.push(format!("{side}={shown}"));
        }
        let name = format!("{} gives {shown}{}", site.name(), when(conditions));
        Ok(RtlFault { name, span: site.span, kind: Kind::OperatorResult { operands, wrong } })
    }
}

fn differing_copies(site: &Site) -> Diagnostic {
    let message = format!(
        "the copies that loops or instances make of `{}` differ in their widths or constants",
        site.name()
    );
    refusal(message, "a functional fault needs one shape: make the entity that holds it the top")
        .at(site.span)
}
