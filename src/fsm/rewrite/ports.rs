//! Brings the new input from the top down to the machine.
//!
//! It is the last port and is 0 by default, so other instances and existing testbenches need no
//! change.

use crate::rtl::{Design, Instance, Type};
use crate::source::{FileId, Span};
use crate::vhdl::text::{Edit, Text};
use std::ops::Range;

#[derive(Clone, Copy)]
struct Port<'a> {
    name: &'a str,
    of_type: &'a str,
    /// Whether hidden ports must stay where a port map by position expects them.
    keeps_positions: bool,
}

/// `instance` and those that hold it, up to the top.
fn lineage(design: &Design, instance: usize) -> impl Iterator<Item = (usize, &Instance)> + Clone {
    let parent = |&instance: &usize| design.instances[instance].parent.map(|parent| parent.1);
    std::iter::successors(Some(instance), parent).map(|index| (index, &design.instances[index]))
}

/// The text in which the new input will be visible: the entities above `instance`, with all their
/// architectures.
pub fn scopes(design: &Design, texts: &[Text], instance: usize) -> Vec<Span> {
    let mut scopes = Vec::new();
    for (_, instance) in lineage(design, instance) {
        scopes.extend([instance.entity_span, instance.architecture_span]);
        for (file, text) in (0..).map(FileId).zip(texts) {
            let opens = |token: usize, unit: &str, word: &str| {
                text.is(token, unit) && text.is(token + 2, word)
            };
            let opens_unit = |token: &usize| {
                opens(*token, "architecture", "of") || opens(*token, "entity", "is")
            };
            for first in text.all().filter(|&token| {
                opens(token, "architecture", "of") && text.is(token + 3, &instance.entity)
            }) {
                let end = (first + 1..text.all().end).find(opens_unit).unwrap_or(text.all().end);
                scopes.push(Span::new(file, text.bytes(first..end)));
            }
        }
    }
    scopes
}

/// Nothing if an entity on the way has no ports, or an instance no port map.
pub fn thread(
    design: &Design,
    texts: &[Text],
    instance: usize,
    input: &str,
    keeps_positions: bool,
) -> Option<Vec<Edit>> {
    let has_logic_port = |(index, _): (usize, &Instance)| {
        let is_port = |at: usize| {
            design.objects[at].is_inner_port
                || design.ports.iter().any(|port| port.object.index() == at)
        };
        let ports = design
            .objects
            .iter()
            .enumerate()
            .filter(|&(at, object)| object.instance == index && is_port(at));
        ports.flat_map(|(_, port)| port.of_type.scalars()).any(|scalar| *scalar.kind == Type::Logic)
    };
    let of_type = if lineage(design, instance).all(has_logic_port) { "std_logic" } else { "bit" };
    let port = Port { name: input, of_type, keeps_positions };
    let mut insertions = Vec::new();
    for (_, instance) in lineage(design, instance) {
        let text = &texts[instance.entity_span.file.index()];
        insertions.extend(add_port(text, text.within(instance.entity_span), port)?);
        let Some((span, _)) = instance.parent else { continue };
        let (text, statement) = (&texts[span.file.index()], texts[span.file.index()].within(span));
        let last =
            last_item(text, text.find_outside_brackets(statement.clone(), "port")? + 2, ",")?;
        let arrow = text.find_outside_brackets(last.clone(), "=>");
        let item = format!("{}=> {input}", aligned(text, last.start, arrow, input));
        insertions.extend(append(text, last, ",", &item, keeps_positions));
        let maps = statement.clone().find(|&token| text.is(token, "map"))?;
        if !(statement.start..maps)
            .any(|token| text.is(token, "entity") || text.is(token, "configuration"))
        {
            insertions.extend(add_to_components(texts, text.word(maps - 2), port));
        }
    }
    Some(insertions)
}

fn add_to_components(texts: &[Text], name: &str, port: Port) -> Vec<Edit> {
    let mut insertions = Vec::new();
    for text in texts {
        let opens = |&token: &usize| text.is(token, "component") && text.is(token + 1, name);
        let is_declaration =
            |&token: &usize| !["end", ":"].iter().any(|word| text.is(token.wrapping_sub(1), word));
        for first in text.all().filter(opens).filter(is_declaration) {
            let end = text.find_outside_brackets(first..text.all().end, "end").unwrap_or(first);
            insertions.extend(add_port(text, first..end, port).into_iter().flatten());
        }
    }
    insertions
}

fn add_port(text: &Text, unit: Range<usize>, port: Port) -> Option<Vec<Edit>> {
    let Port { name: input, of_type, keeps_positions } = port;
    let last = last_item(text, text.find_outside_brackets(unit, "port")? + 1, ";")?;
    let colon = text.find_outside_brackets(last.clone(), ":")?;
    let gap = if text.is(colon + 1, "out") && text.starts_line(last.start) { "  " } else { " " };
    let of_type = if last.clone().any(|token| text.word(token).starts_with("STD_")) {
        of_type.to_uppercase()
    } else {
        of_type.into()
    };
    let mode = if text.word(colon + 1).contains(char::is_uppercase) { "IN" } else { "in" };
    let item =
        format!("{}: {mode}{gap}{of_type} := '0'", aligned(text, last.start, Some(colon), input));
    Some(append(text, last, ";", &item, keeps_positions))
}

/// Goes before the hidden items at the end of a list, unless they must keep their positions, and
/// never between an item and its own hidden end.
fn append(
    text: &Text,
    last: Range<usize>,
    separator: &str,
    item: &str,
    keeps_positions: bool,
) -> Vec<Edit> {
    match text.hidden_before(last.end).first() {
        Some(&word) if text.is(last.end, ")") && (keeps_positions || word != separator) => {
            vec![text.before(last.end, format!("{separator} {item}"))]
        }
        _ => text.append(last, separator, item),
    }
}

/// Whether some port map names no formal for its first actual.
pub fn maps_by_position(text: &Text) -> bool {
    let mut maps = text.all().filter(|&token| text.is(token, "port") && text.is(token + 1, "map"));
    maps.any(|port| !text.is(text.find(port + 3, &[",", "=>"]), "=>"))
}

/// `name` and blanks up to the column of `mark`, in an item that starts with `first`.
fn aligned(text: &Text, first: usize, mark: Option<usize>, name: &str) -> String {
    let width = |mark| text.line_before(mark).len().saturating_sub(text.line_before(first).len());
    let is_column =
        |&mark: &usize| text.starts_line(first) && text.line_before(mark).ends_with(' ');
    format!("{:1$}", format!("{name} "), mark.filter(is_column).map_or(0, width))
}

/// The last item of the list whose bracket is `opening`.
fn last_item(text: &Text, opening: usize, separator: &str) -> Option<Range<usize>> {
    let mut item = opening + 1..text.find_outside_brackets(opening + 1..text.all().end, ")")?;
    while let Some(mark) = text.find_outside_brackets(item.clone(), separator) {
        item = if mark + 1 == item.end { item.start..mark } else { mark + 1..item.end };
    }
    Some(item).filter(|item| text.is(opening, "(") && !item.is_empty())
}
