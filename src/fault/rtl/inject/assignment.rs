//! An assignment of any form, rewritten as sequential statements that a fault can be added to.

use crate::vhdl::text::Text;
use std::cell::Cell;
use std::ops::Range;

/// Positions of tokens.
pub struct Assignment<'a> {
    tokens: &'a Text<'a>,
    /// With its semicolon.
    pub whole: Range<usize>,
    target: Range<usize>,
    /// The expression after `with`, and whether it is `select?`.
    selector: Option<(Range<usize>, bool)>,
    /// Each value with its condition or choices.
    alternatives: Vec<(Range<usize>, Option<Range<usize>>)>,
}

/// One value of an assignment.
pub struct Alternative<'a> {
    pub tokens: Range<usize>,
    pub target: &'a str,
    /// `<=` or `:=`.
    pub symbol: &'a str,
    pub value: &'a str,
    pub value_start: usize,
    /// ` after 1 ns`, or nothing.
    delay: String,
    /// A delay between pragmas. Only the first assignment that is written takes it, so that no line
    /// is added.
    hidden_delay: Cell<&'a str>,
}

impl Alternative<'_> {
    /// An assignment like this one, of `value` to the part of the target that `path` selects.
    pub fn assigning(&self, path: &str, value: &str) -> String {
        format!(
            "{}{path} {} {value}{}{};",
            self.target,
            self.symbol,
            self.delay,
            self.hidden_delay.take()
        )
    }

    pub fn unchanged(&self) -> String {
        if self.value.eq_ignore_ascii_case("unaffected") {
            "null;".to_owned()
        } else {
            self.assigning("", self.value)
        }
    }
}

impl<'a> Assignment<'a> {
    /// A guarded assignment has no sequential form.
    pub fn with_target(tokens: &'a Text<'a>, target: Range<usize>) -> Option<Self> {
        let is_matching = tokens.is(target.start.wrapping_sub(1), "?");
        let select = target.start.wrapping_sub(1 + usize::from(is_matching));
        let with = tokens.is(select, "select").then(|| tokens.last(select, "with")).flatten();
        let (mut alternatives, mut at) = (Vec::new(), target.end);
        while !tokens.is(at, ";") {
            let value = at + 1..tokens.find(at + 1, &["when", ";"]);
            let guard = tokens
                .is(value.end, "when")
                .then(|| value.end + 1..tokens.find(value.end + 1, &["else", ",", ";"]));
            at = guard.as_ref().map_or(value.end, |guard| guard.end);
            if value.is_empty() || tokens.is(value.start, "guarded") {
                return None;
            }
            alternatives.push((value, guard));
        }
        let (whole, selector) = (
            with.unwrap_or(target.start)..at + 1,
            with.map(|with| (with + 1..select, is_matching)),
        );
        Some(Self { tokens, whole, target, selector, alternatives })
    }

    fn alternative(&self, range: Range<usize>) -> Alternative<'a> {
        let tokens = self.tokens;
        let start = match tokens.word(range.start).to_ascii_lowercase().as_str() {
            "transport" | "inertial" => range.start + 1,
            "reject" => tokens.find(range.start, &["inertial"]) + 1,
            _ => range.start,
        };
        let end = tokens.find(start, &["after", "when", ";"]);
        let hidden = tokens.hidden_before(range.end);
        let is_among =
            |word: &str, words: &[&str]| words.iter().any(|known| word.eq_ignore_ascii_case(known));
        let is_delay = hidden.first().is_some_and(|first| is_among(first, &["after"]))
            && !hidden.iter().any(|word| is_among(word, &["when", "else", ";"]));
        Alternative {
            hidden_delay: Cell::new(if is_delay {
                &tokens.source[tokens.gap(range.end)]
            } else {
                ""
            }),
            target: tokens.text(self.target.clone()),
            symbol: tokens.word(self.target.end),
            value: tokens.text(start..end),
            value_start: start,
            delay: if end < range.end {
                format!(" {}", tokens.text(end..range.end))
            } else {
                String::new()
            },
            tokens: range,
        }
    }

    /// `write` gives the statements that take the place of each value.
    pub fn sequential(&self, mut write: impl FnMut(&Alternative) -> String) -> String {
        let text = |range: &Range<usize>| self.tokens.text(range.clone());
        let mut parts = Vec::new();
        for (value, guard) in &self.alternatives {
            let body = write(&self.alternative(value.clone()));
            parts.push(match (guard, &self.selector) {
                (Some(choices), Some(_)) => format!("when {} => {body}", text(choices)),
                (Some(condition), None) => {
                    format!(
                        "{} {} then {body}",
                        if parts.is_empty() { "if" } else { "elsif" },
                        text(condition)
                    )
                }
                (None, _) if parts.is_empty() => return body,
                (None, _) => format!("else {body}"),
            });
        }
        match &self.selector {
            Some((selector, is_matching)) => {
                let case = if *is_matching { "case?" } else { "case" };
                format!("{case} {} is {} end {case};", text(selector), parts.join(" "))
            }
            None => format!("{} end if;", parts.join(" ")),
        }
    }
}
