//! Liberty's groups and attributes. What does not bear on logic is passed over without being read.

use crate::formats::text::{Text, quoted};
use crate::source::Diagnostic;
use std::fmt;

const DEEPEST: usize = 8;
const GROUPS: [&str; 10] = [
    "pin",
    "pg_pin",
    "bus",
    "bundle",
    "ff",
    "ff_bank",
    "latch",
    "latch_bank",
    "statetable",
    "type",
];
const ATTRIBUTES: &str = "direction function state_function three_state internal_node input_map \
    next_state clocked_on clocked_on_also data_in enable enable_also clear preset \
    clear_preset_var1 clear_preset_var2 table pg_type members bus_type bit_from bit_to bit_width";

pub struct Group<'a> {
    pub kind: &'a str,
    pub names: Vec<&'a str>,
    /// A value is as it was written, without its quotes.
    attributes: Vec<(&'a str, &'a str)>,
    pub groups: Vec<Group<'a>>,
}

/// A group of which only the extent is known.
pub struct Unread<'a> {
    pub text: Text<'a>,
    pub kind: &'a str,
    pub name: &'a str,
    /// From after its opening brace, up to and with the closing one.
    pub body: &'a str,
}

enum Statement<'a> {
    Attribute(&'a str, &'a str),
    /// Its kind and what stands in its brackets. The opening brace has been read.
    Group(&'a str, &'a str),
    Close,
}

struct Scanner<'a> {
    text: Text<'a>,
    rest: &'a str,
}

/// The cells and the bus types of all libraries in `text`.
pub fn outline(text: Text<'_>) -> Result<Vec<Unread<'_>>, Diagnostic> {
    let mut scanner = Scanner { text, rest: text.whole.trim_start_matches('\u{feff}') };
    let (mut found, mut open) = (Vec::new(), 0usize);
    while open > 0 || !scanner.is_at_end() {
        match scanner.statement()? {
            Statement::Group("library", _) => open += 1,
            Statement::Group(kind, names) => {
                let (name, body) = (unquoted(names), scanner.skip_group(kind)?);
                if ["cell", "type"].contains(&kind) {
                    found.push(Unread { text, kind, name, body });
                }
            }
            Statement::Close => open = open.saturating_sub(1),
            Statement::Attribute(..) => {}
        }
    }
    Ok(found)
}

fn unquoted(value: &str) -> &str {
    let value = value.trim_matches(|it: char| it.is_whitespace() || it == '\\');
    value.strip_prefix('"').and_then(|value| value.strip_suffix('"')).unwrap_or(value)
}

/// The names in a list such as `"IQ", "IQN"`.
pub fn names(list: &str) -> Vec<&str> {
    list.split(|it: char| it.is_whitespace() || ",\"\\".contains(it))
        .filter(|it| !it.is_empty())
        .collect()
}

impl<'a> Unread<'a> {
    pub fn read(&self) -> Result<Group<'a>, Diagnostic> {
        Scanner { text: self.text, rest: self.body }.group(self.kind, vec![self.name], 0)
    }
}

impl<'a> Group<'a> {
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().rfind(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    pub fn inner(&self, kind: &str) -> impl Iterator<Item = &Self> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

impl fmt::Display for Group<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} (\"{}\") {{", self.kind, self.names.join("\", \""))?;
        for &(name, value) in &self.attributes {
            let words = value.split_whitespace().map(|word| word.trim_end_matches('\\'));
            match name {
                "members" => write!(out, " members ({});", names(value).join(", "))?,
                _ => write!(out, " {name} : \"{}\";", words.collect::<Vec<_>>().join(" "))?,
            }
        }
        self.groups.iter().try_for_each(|group| write!(out, " {group}"))?;
        write!(out, " }}")
    }
}

impl<'a> Scanner<'a> {
    fn error(&self, message: String, at: &'a str) -> Diagnostic {
        let error = Diagnostic::error("syntax", message).at(self.text.span(at));
        error.help("correct the library here, or check that the file is complete")
    }

    /// The length of the string or the comment that `bytes` starts with, or else 1.
    fn unit(bytes: &[u8]) -> usize {
        let until = |from: usize, ends: &dyn Fn(usize) -> bool| {
            (from..bytes.len()).find(|&at| ends(at)).map_or(bytes.len(), |at| at + 1)
        };
        match bytes {
            [b'"', rest @ ..] => {
                let mut quotes = rest.iter().enumerate().filter(|it| *it.1 == b'"');
                quotes.find(|it| bytes[it.0] != b'\\').map_or(bytes.len(), |it| it.0 + 2)
            }
            [b'/', b'*', ..] => until(3, &|at| bytes[at] == b'/' && bytes[at - 1] == b'*'),
            [b'/', b'/', ..] => until(2, &|at| matches!(bytes[at], b'\n' | b'\r')),
            _ => 1,
        }
    }

    fn is_at_end(&mut self) -> bool {
        loop {
            self.rest =
                self.rest.trim_start_matches(|it: char| it.is_whitespace() || "\\;".contains(it));
            if !self.rest.starts_with("/*") && !self.rest.starts_with("//") {
                return self.rest.is_empty();
            }
            self.rest = &self.rest[Self::unit(self.rest.as_bytes())..];
        }
    }

    /// Takes all up to the `close` that matches an `open` just read, and that too.
    fn enclosed(&mut self, open: u8, close: u8) -> Option<&'a str> {
        let (bytes, mut at, mut depth) = (self.rest.as_bytes(), 0, 1usize);
        while depth > 0 {
            at += bytes[at..]
                .iter()
                .position(|&it| it == open || it == close || it == b'"' || it == b'/')?;
            depth = depth + usize::from(bytes[at] == open) - usize::from(bytes[at] == close);
            at += Self::unit(&bytes[at..]);
        }
        let (inside, rest) = self.rest.split_at(at);
        self.rest = rest;
        Some(inside)
    }

    fn skip_group(&mut self, kind: &'a str) -> Result<&'a str, Diagnostic> {
        let body = self.enclosed(b'{', b'}');
        body.ok_or_else(|| self.error(format!("this {} group is never closed", quoted(kind)), kind))
    }

    /// A value may lack its quotes, and its semicolon at the end of a line.
    fn value(&mut self) -> &'a str {
        self.is_at_end();
        let (bytes, mut at) = (self.rest.as_bytes(), 0);
        loop {
            at += match bytes[at..] {
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', b'\n' | b'\r', ..] => 2,
                [] | [b';' | b'\n' | b'\r' | b'}', ..] | [b'/', b'*' | b'/', ..] => break,
                _ => Self::unit(&bytes[at..]),
            };
            if bytes[0] == b'"' {
                break;
            }
        }
        let (value, rest) = self.rest.split_at(at);
        self.rest = rest;
        unquoted(value)
    }

    fn statement(&mut self) -> Result<Statement<'a>, Diagnostic> {
        if self.is_at_end() {
            let end = self.text.whole.trim_end();
            return Err(self.error("the library ends too early".into(), &end[end.len()..]));
        }
        let end = self.rest.find(|it: char| it.is_whitespace() || ":(){};".contains(it));
        let (name, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        self.is_at_end();
        let mut characters = self.rest.chars();
        let symbol = characters.next();
        self.rest = characters.as_str();
        match symbol {
            Some('}') if name.is_empty() => Ok(Statement::Close),
            Some(':') => Ok(Statement::Attribute(name, self.value())),
            Some('(') => {
                let list = self.enclosed(b'(', b')');
                let list =
                    list.ok_or_else(|| self.error("this bracket is never closed".into(), name))?;
                let list = &list[..list.len() - 1];
                self.is_at_end();
                let Some(rest) = self.rest.strip_prefix('{') else {
                    return Ok(Statement::Attribute(name, list));
                };
                self.rest = rest;
                Ok(Statement::Group(name, list))
            }
            _ => Err(self.error("expected an attribute or a group".into(), name)),
        }
    }

    fn group(
        &mut self,
        kind: &'a str,
        own_names: Vec<&'a str>,
        depth: usize,
    ) -> Result<Group<'a>, Diagnostic> {
        let mut group =
            Group { kind, names: own_names, attributes: Vec::new(), groups: Vec::new() };
        loop {
            match self.statement()? {
                Statement::Close => return Ok(group),
                Statement::Attribute(name, value) if ATTRIBUTES.split(' ').any(|it| it == name) => {
                    group.attributes.push((name, value))
                }
                Statement::Attribute(..) => {}
                Statement::Group(kind, list) if GROUPS.contains(&kind) && depth < DEEPEST => {
                    // A state table has two lists, with blanks within each.
                    let list = match kind {
                        "statetable" => list.split(',').map(unquoted).collect(),
                        _ => names(list),
                    };
                    group.groups.push(self.group(kind, list, depth + 1)?);
                }
                Statement::Group(kind, _) => _ = self.skip_group(kind)?,
            }
        }
    }
}
