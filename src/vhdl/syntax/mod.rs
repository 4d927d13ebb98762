//! Text to syntax tree. `vhdl_lang` parses, and its tree is reduced to ours, whose spans are byte
//! offsets.

mod expressions;
mod screen;
mod statements;
mod tree;
mod units;

pub use tree::*;

use crate::source::{Diagnostic, FileId, LineIndex, Span};
use std::fmt::Display;
use std::path::Path;
use vhdl_lang::ast::token_range::WithToken;
use vhdl_lang::{Source, SrcPos, Token, TokenAccess, TokenId, TokenSpan, VHDLParser, VHDLStandard};

/// More than this many syntax errors in a file are the first one's echo.
const MOST_ERRORS: usize = 10;

pub fn parse(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Unit> {
    parse_at(file, text, None, diagnostics)
}

/// An expression that stands in no file, such as a generic's value. All of it is said to be at
/// `span`.
pub fn parse_expression(text: &str, span: Span) -> Option<Expr> {
    let mut diagnostics = Vec::new();
    let mut units = parse_at(
        span.file,
        &format!("package p is constant c : t := {text}; end;"),
        Some(span),
        &mut diagnostics,
    );
    let mut declarations =
        units.pop().filter(|_| diagnostics.is_empty() && units.is_empty())?.region.declarations;
    match declarations.pop() {
        Some(Declaration::Object(object)) if declarations.is_empty() => object.value,
        _ => None,
    }
}

/// Text of our own, all of which is said to be at `span`.
pub fn parse_unplaced(text: &str, span: Span) -> Vec<Unit> {
    let mut diagnostics = Vec::new();
    let units = parse_at(span.file, text, Some(span), &mut diagnostics);
    debug_assert!(diagnostics.is_empty(), "{diagnostics:?}");
    units
}

fn parse_at(
    file: FileId,
    text: &str,
    fixed: Option<Span>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Unit> {
    let screened = screen::screen(file, text);
    let attempt = |screened: &str, standard| {
        let mut errors = Vec::new();
        // The parser complains on standard error of a path that it cannot make absolute.
        let tree = VHDLParser::new(standard)
            .parse_design_source(&Source::inline(Path::new("/design.vhd"), screened), &mut errors);
        (tree, errors)
    };
    let parsed = screened.map(|screened| {
        let modern = attempt(&screened, VHDLStandard::VHDL2008);
        // Older code may use words such as `default` or `force` as names.
        let older = (!modern.1.is_empty()).then(|| attempt(&screened, VHDLStandard::VHDL1993));
        older.filter(|older| older.1.is_empty()).unwrap_or(modern)
    });
    if let Some(language) =
        screen::other_language(text).filter(|_| !parsed.as_ref().is_ok_and(|it| it.1.is_empty()))
    {
        let error = Diagnostic::error("not-vhdl", format!("this is {language}, not VHDL"))
            .at(Span::new(file, 0..0));
        diagnostics.push(error.help(
            "gate-level Verilog is read from a .v file; behavioural Verilog must be synthesised \
             first",
        ));
        return Vec::new();
    }
    let Ok((tree, errors)) = parsed.map_err(|error| diagnostics.push(error)) else {
        return Vec::new();
    };
    let lines = LineIndex::new(text);
    let reader = Reader { file, text, lines: &lines, tokens: &[], fixed };
    for error in errors.iter().take(MOST_ERRORS) {
        let mut letters = error.message.chars();
        let message = letters
            .next()
            .into_iter()
            .flat_map(char::to_lowercase)
            .chain(letters)
            .collect::<String>();
        diagnostics.push(Diagnostic::error("syntax", message).at(reader.position(&error.pos)));
    }
    if !errors.is_empty() {
        return Vec::new();
    }
    tree.design_units.iter().map(|(tokens, unit)| Reader { tokens, ..reader }.unit(unit)).collect()
}

/// Reduces the parser's tree of one design unit.
#[derive(Clone, Copy)]
struct Reader<'a> {
    file: FileId,
    text: &'a str,
    lines: &'a LineIndex,
    tokens: &'a [Token],
    fixed: Option<Span>,
}

impl Reader<'_> {
    fn position(&self, position: &SrcPos) -> Span {
        let offset = |at: vhdl_lang::Position| {
            let mut offset = self
                .lines
                .start(at.line + 1)
                .map_or(usize::MAX, |start| (start + at.character) as usize);
            offset = offset.min(self.text.len());
            (0..=offset).rev().find(|&offset| self.text.is_char_boundary(offset)).unwrap_or(0)
        };
        let start = offset(position.start());
        self.fixed.unwrap_or(Span::new(self.file, start..offset(position.end()).max(start)))
    }

    fn token(&self, token: TokenId) -> Span {
        let nowhere = Span::new(self.file, 0..0);
        self.tokens.get_token(token).map_or(nowhere, |token| self.position(&token.pos))
    }

    fn span(&self, tokens: TokenSpan) -> Span {
        joined(self.token(tokens.start_token), self.token(tokens.end_token))
    }

    fn ident(&self, name: &WithToken<impl Display>) -> Ident {
        ident(&name.item.to_string(), self.token(name.token))
    }
}

fn ident(text: &str, span: Span) -> Ident {
    let text = text.trim_matches('"');
    let key =
        if text.starts_with(['\\', '\'']) { text.into() } else { text.to_ascii_lowercase().into() };
    Ident { key, text: text.into(), span }
}

pub fn joined(first: Span, last: Span) -> Span {
    Span { end: last.end.max(first.end), ..first }
}
