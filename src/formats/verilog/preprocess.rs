//! The tokens of all files in one stream, with macros, conditions and includes carried out.

use super::lexer::{self, Kind, Token};
use crate::formats::text::{Text, quoted};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const DEEPEST_INCLUDE: usize = 50;
/// Each token from a macro counts twice, and a file that is included again once for 16 bytes.
const MOST_EXPANDED: usize = 16_000_000;
/// The most tokens that one use of a macro may give.
const MOST_PENDING: usize = 200_000;
/// Directives that change nothing for a netlist, and those of them that take the rest of the line.
const IGNORED: &str = "resetall suppress_faults nosuppress_faults enable_portfaults \
    disable_portfaults delay_mode_path delay_mode_unit delay_mode_zero delay_mode_distributed \
    nounconnected_drive end_keywords accelerate noaccelerate protect endprotect";
const IGNORED_LINES: &str = "timescale default_nettype line pragma begin_keywords \
    default_decay_time default_trireg_strength";

/// The files of a design with their names, sorted by where their texts lie in memory.
#[derive(Clone, Copy)]
pub struct Sources<'a>(pub &'a [(&'a str, Text<'a>)]);

impl<'a> Sources<'a> {
    /// `part` must be a slice of one of the texts.
    pub fn span(self, part: &str) -> Span {
        let after = self.0.partition_point(|(_, text)| text.whole.as_ptr() <= part.as_ptr());
        self.0[after - 1].1.span(part)
    }

    /// A file that is included is known by its name alone, wherever it was saved.
    pub fn named(self, path: &str) -> Option<&'a str> {
        fn last(path: &str) -> Option<&str> {
            path.rsplit(['/', '\\']).next()
        }
        let alike = self.0.iter().filter(|(name, _)| last(name) == last(path));
        let best =
            alike.max_by_key(|(name, _)| name.ends_with(path.trim_start_matches(['.', '/'])));
        best.map(|(_, text)| text.whole)
    }
}

struct Macro<'a> {
    formals: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

#[derive(Clone)]
pub struct Tokens<'a> {
    pub sources: Sources<'a>,
    rest: &'a str,
    /// What is left of the files that include the present one.
    outer: Vec<&'a str>,
    /// The tokens of macros, the next one last.
    pending: Vec<Token<'a>>,
    macros: Rc<FxHashMap<&'a str, Rc<Macro<'a>>>>,
    /// The `ifdef`s whose chosen branch is being read.
    conditions: Vec<&'a str>,
    expanded: usize,
    /// What `expanded` was at the last token that came from a file.
    expanded_before: usize,
    pub included: Vec<&'a str>,
    pub in_celldefine: bool,
    /// How many macros and conditions have been met.
    pub directives: usize,
    /// A missing file is a warning. After an error there are no more tokens.
    pub problems: Vec<Diagnostic>,
}

impl<'a> Tokens<'a> {
    pub fn new(sources: Sources<'a>) -> Self {
        let (outer, pending, macros, conditions, included, problems) = Default::default();
        Self {
            sources,
            rest: "",
            outer,
            pending,
            macros,
            conditions,
            expanded: 0,
            expanded_before: 0,
            included,
            in_celldefine: false,
            directives: 0,
            problems,
        }
    }

    /// Macros carry over from the files before.
    pub fn open(&mut self, text: &'a str) {
        (self.rest, self.in_celldefine) = (text, false);
    }

    #[inline]
    pub fn next(&mut self) -> Token<'a> {
        loop {
            let token = self.raw();
            let result = match token.kind {
                Kind::Symbol if token.text.starts_with('`') => self.directive(token),
                Kind::End if !self.outer.is_empty() => {
                    self.rest = self.outer.pop().expect("it is not empty");
                    continue;
                }
                Kind::End if !self.conditions.is_empty() => Err(self.unclosed(self.conditions[0])),
                _ => return token,
            };
            match result {
                Ok(true) => {}
                Ok(false) => return token,
                Err(error) => {
                    self.problems.push(error);
                    self.rest = &self.rest[self.rest.len()..];
                    (self.outer, self.pending, self.conditions) = Default::default();
                }
            }
        }
    }

    #[inline]
    fn raw(&mut self) -> Token<'a> {
        self.pending.pop().unwrap_or_else(|| {
            self.expanded_before = self.expanded;
            lexer::next(&mut self.rest)
        })
    }

    fn error(&self, message: String, at: &'a str, help: &str) -> Diagnostic {
        Diagnostic::error("syntax", message).at(self.sources.span(at)).help(help)
    }

    fn unclosed(&self, at: &'a str) -> Diagnostic {
        self.error("this condition is never closed".into(), at, "add its endif")
    }

    fn name(&mut self, directive: Token<'a>) -> Result<&'a str, Diagnostic> {
        let token = self.raw();
        let missing = || self.error("a macro's name must follow".into(), directive.at, "add it");
        matches!(token.kind, Kind::Word | Kind::Escaped).then_some(token.text).ok_or_else(missing)
    }

    /// The rest of the line, and the lines that a backslash joins to it.
    fn line(&mut self) -> &'a str {
        let mut ends = self.rest.match_indices(['\n', '\r']).map(|(end, _)| end);
        let is_joined = |end: usize| {
            let before = &self.rest[..end];
            before.ends_with('\\') || before.ends_with("\\\r") && self.rest[end..].starts_with('\n')
        };
        let end = ends.find(|&end| !is_joined(end)).unwrap_or(self.rest.len());
        // A comment that opens on this line may close on another.
        let code = self.rest[..end].split("//").next().unwrap_or("");
        let open = code.rfind("/*").filter(|&open| !self.rest[open..end].contains("*/"));
        let (line, rest) = self.rest.split_at(open.unwrap_or(end));
        self.rest = rest;
        line
    }

    /// Whether the directive is known.
    fn directive(&mut self, token: Token<'a>) -> Result<bool, Diagnostic> {
        let word = &token.text[1..];
        let is_in = |list: &str| list.split(' ').any(|known| known == word);
        match word {
            "celldefine" | "endcelldefine" => self.in_celldefine = word == "celldefine",
            _ if is_in(IGNORED_LINES) => _ = self.line(),
            _ if is_in(IGNORED) => {}
            _ => {
                self.directives += 1;
                return self.carry_out(word, token);
            }
        }
        Ok(true)
    }

    fn carry_out(&mut self, word: &'a str, token: Token<'a>) -> Result<bool, Diagnostic> {
        match word {
            "define" => self.define(token)?,
            "undef" => {
                let name = self.name(token)?;
                Rc::make_mut(&mut self.macros).remove(name);
            }
            "ifdef" | "ifndef" => {
                let name = self.name(token)?;
                let is_taken = self.macros.contains_key(name) == (word == "ifdef");
                if is_taken || self.skip_branches(token, true)? {
                    self.conditions.push(token.at);
                }
            }
            "else" | "elsif" | "endif" => {
                if self.conditions.pop().is_none() {
                    return Err(self.error(
                        "no condition is open here".into(),
                        token.at,
                        "remove it",
                    ));
                } else if word != "endif" {
                    self.skip_branches(token, false)?;
                }
            }
            "include" => self.include(token)?,
            _ => match self.macros.get(word).cloned() {
                Some(definition) => self.expand(&definition, token)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// Passes over text up to a branch that is taken, if one may be, and says whether it found one.
    fn skip_branches(&mut self, start: Token<'a>, may_take: bool) -> Result<bool, Diagnostic> {
        let mut depth = 0;
        loop {
            let token = self.raw();
            match (token.kind, token.text) {
                (Kind::End, _) => return Err(self.unclosed(start.at)),
                (Kind::Symbol, "`ifdef" | "`ifndef") => depth += 1,
                (Kind::Symbol, "`endif") if depth == 0 => return Ok(false),
                (Kind::Symbol, "`endif") => depth -= 1,
                (Kind::Symbol, "`else") if depth == 0 && may_take => return Ok(true),
                (Kind::Symbol, "`elsif") if depth == 0 && may_take => {
                    let name = self.name(token)?;
                    if self.macros.contains_key(name) {
                        return Ok(true);
                    }
                }
                _ => {}
            }
        }
    }

    fn define(&mut self, directive: Token<'a>) -> Result<(), Diagnostic> {
        let (name, mut line) = (self.name(directive)?, self.line());
        let mut formals = None;
        if let Some((list, body)) = line.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            (formals, line) = (Some(list.split(',').map(str::trim).collect()), body);
        }
        let tokens = line.split_inclusive(['\n', '\r']).flat_map(|part| {
            let mut part = part.trim_end().trim_end_matches('\\');
            std::iter::from_fn(move || {
                Some(lexer::next(&mut part)).filter(|it| it.kind != Kind::End)
            })
        });
        let body = tokens.take(MOST_PENDING + 1).collect();
        Rc::make_mut(&mut self.macros).insert(name, Rc::new(Macro { formals, body }));
        Ok(())
    }

    fn spend(&mut self, work: usize, at: &'a str) -> Result<(), Diagnostic> {
        self.expanded += work + 1;
        let is_deep = self.expanded - self.expanded_before > 2 * MOST_PENDING
            && !self.pending.is_empty()
            || self.outer.len() > DEEPEST_INCLUDE;
        if self.expanded <= MOST_EXPANDED && !is_deep {
            return Ok(());
        }
        let error = Diagnostic::error("too-deep", "this macro or include expands without end");
        Err(error.at(self.sources.span(at)).help("check that it does not use itself"))
    }

    fn expand(&mut self, definition: &Macro<'a>, call: Token<'a>) -> Result<(), Diagnostic> {
        let formals = definition.formals.as_deref().unwrap_or_default();
        let actuals = if formals.is_empty() { Some(Vec::new()) } else { self.actuals() };
        let actuals =
            actuals.filter(|actuals| actuals.len() == formals.len()).ok_or_else(|| {
                let message =
                    format!("{} takes {} arguments", quoted(&call.text[1..]), formals.len());
                self.error(message, call.at, "give them in brackets")
            })?;
        for token in definition.body.iter().rev() {
            let formal =
                formals.iter().position(|&it| token.kind == Kind::Word && it == token.text);
            let tokens = formal.map_or(std::slice::from_ref(token), |formal| &actuals[formal]);
            self.pending.extend(tokens.iter().rev().map(|&token| Token { at: call.at, ..token }));
            self.spend(tokens.len() + formals.len(), call.at)?;
        }
        Ok(())
    }

    fn actuals(&mut self) -> Option<Vec<Vec<Token<'a>>>> {
        let (mut actuals, mut depth) = (vec![Vec::new()], 0);
        (self.raw().text == "(").then_some(())?;
        for _ in 0..MOST_PENDING {
            let token = Some(self.raw()).filter(|token| token.kind != Kind::End)?;
            match if token.kind == Kind::Symbol { token.text } else { "" } {
                ")" if depth == 0 => return Some(actuals),
                "," if depth == 0 => {
                    actuals.push(Vec::new());
                    continue;
                }
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" => depth -= 1,
                _ => {}
            }
            actuals.last_mut()?.push(token);
        }
        None
    }

    fn include(&mut self, directive: Token<'a>) -> Result<(), Diagnostic> {
        let path = self.raw().text.trim_matches('"');
        let Some(text) = self.sources.named(path) else {
            let message = format!("the file {} is included, but was not given", quoted(path));
            let warning = Diagnostic::warning("missing-unit", message);
            let warning = warning.at(self.sources.span(directive.at));
            if self.problems.len() < 10 {
                self.problems.push(warning.help("add it to the design's files, if it is needed"));
            }
            return Ok(());
        };
        self.outer.push(std::mem::replace(&mut self.rest, text));
        if !self.included.iter().any(|known| std::ptr::eq(*known, text)) {
            self.included.push(text);
            return Ok(());
        }
        self.spend(text.len() / 16, directive.at)
    }
}
