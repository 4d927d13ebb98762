//! Nets in their author's terms: a phrase for sentences, and a short term for formulas.

use crate::api::Design;
use crate::fault::Line;
use crate::netlist::{Gate, Netlist, NodeId};
use crate::rtl::{self, Lowered, ObjectBit, Purpose, Selection, Share, StatementId, Work, walk};
use crate::source::{Files, Span, compact};
use rustc_hash::{FxHashMap, FxHashSet};

const LONGEST_QUOTE: usize = 40;
const LONGEST_TERM: usize = 24;

pub struct Glossary<'a> {
    pub files: &'a Files,
    pub netlist: &'a Netlist,
    pub written: Option<Written<'a>>,
    outputs: FxHashSet<NodeId>,
    /// What ends an instance's label in a net's name.
    separators: &'static [char],
}

/// What VHDL adds to a netlist.
pub struct Written<'a> {
    pub design: &'a rtl::Design,
    pub lowered: &'a Lowered,
    /// The ports and registers, each with the word for its kind.
    ends: FxHashMap<NodeId, (&'static str, ObjectBit)>,
    /// For each gate, its number among the inner gates of one value or statement.
    ordinals: Vec<u32>,
    /// For each statement, its position in `Design::instances`.
    instances: Vec<usize>,
}

impl<'a> Written<'a> {
    fn new(design: &'a rtl::Design, lowered: &'a Lowered) -> Self {
        let (netlist, mut ends) = (&lowered.netlist, FxHashMap::default());
        for (port, columns) in design.ports.iter().zip(&lowered.columns) {
            for (input, bit) in columns.inputs.clone().rev().zip(0..) {
                ends.insert(NodeId(input as u32), ("input", (port.object, bit)));
            }
            for (output, bit) in columns.outputs.clone().rev().zip(0..) {
                ends.insert(netlist.outputs()[output], ("output", (port.object, bit)));
            }
        }
        let flops = netlist.flops().zip(&lowered.flops);
        ends.extend(flops.filter_map(|(flop, &bit)| Some((flop, ("register", bit?)))));
        let mut counts = FxHashMap::<(Option<Work>, Option<StatementId>), u32>::default();
        let ordinal = |node: NodeId| {
            let purpose = lowered.purposes[node.index()];
            let is_whole =
                purpose.is_some_and(|it| matches!(it.share, Share::Result | Share::Inverse));
            let key = (purpose.map(|it| it.work), lowered.statement_of[node.index()]);
            let count = counts.entry(key).or_default();
            *count += u32::from(!is_whole && netlist.fanins(node).len() > 1);
            *count
        };
        let ordinals = netlist.nodes().map(ordinal).collect();
        let mut instances = vec![0; design.statement_count as usize];
        for process in &design.processes {
            walk(&process.body).for_each(|it| instances[it.id.index()] = process.instance);
        }
        Self { design, lowered, ends, ordinals, instances }
    }

    pub fn statement_instance(&self, node: NodeId) -> usize {
        let statement = self.lowered.statement_of[node.index()];
        statement.and_then(|it| self.instances.get(it.index()).copied()).unwrap_or(0)
    }

    /// `bit 2 of ` and `cnt`, or nothing and the name of a lone bit. The word loses `home`, the
    /// path of the instance that is being spoken of.
    fn word(&self, (object, bit): ObjectBit, home: &str) -> (String, String) {
        let name = self.design.object(object).bit_name(bit);
        let name = name.strip_prefix(home).and_then(|it| it.strip_prefix('.')).unwrap_or(&name);
        match name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            Some((word, index)) => (format!("bit {index} of "), word.to_owned()),
            None => (String::new(), name.to_owned()),
        }
    }
}

impl<'a> Glossary<'a> {
    pub fn new(design: &'a Design) -> Self {
        match design.vhdl() {
            Some(vhdl) => Self::of_lowered(design.files(), &vhdl.design, &vhdl.lowered),
            None => Self::of_netlist(design.files(), design.netlist()),
        }
    }

    pub fn of_lowered(files: &'a Files, design: &'a rtl::Design, lowered: &'a Lowered) -> Self {
        let written = Some(Written::new(design, lowered));
        Self { written, ..Self::of_netlist(files, &lowered.netlist) }
    }

    fn of_netlist(files: &'a Files, netlist: &'a Netlist) -> Self {
        let outputs = netlist.outputs().iter().copied().collect();
        // That format has no hierarchy, and a dot in its names is a letter like any other.
        let is_bench = files.list.iter().all(|file| file.name.to_lowercase().ends_with(".bench"));
        let separators: &[char] = if is_bench { &['/'] } else { &['/', '.'] };
        Self { files, netlist, written: None, outputs, separators }
    }

    pub fn purpose(&self, node: NodeId) -> Option<Purpose> {
        self.written.as_ref()?.lowered.purposes[node.index()]
    }

    /// The net of which `node` is only the inverse, with no meaning of its own.
    fn inverted(&self, node: NodeId) -> Option<NodeId> {
        let is_bare = self.netlist.gate(node) == Gate::Not
            && !self.written.as_ref()?.ends.contains_key(&node)
            && self.purpose(node).is_none_or(|purpose| purpose.share != Share::Result);
        is_bare.then(|| self.netlist.fanins(node)[0])
    }

    /// The labels that lead to the instance that `node` is in. Empty for the top.
    pub fn instance(&self, node: NodeId) -> &'a str {
        match &self.written {
            Some(written) => &written.design.instances[written.statement_instance(node)].path,
            // A flattened netlist keeps its hierarchy in its names.
            None => {
                let cell = self.netlist.scaffolding.cells.owner(node);
                let name = cell.map_or(self.netlist.node_name(node), |cell| &cell.name);
                name.rsplit_once(self.separators).map_or("", |it| it.0)
            }
        }
    }

    /// The text that `node` is nearest to: an operator, a condition or a statement.
    pub fn place(&self, node: NodeId) -> Option<Span> {
        let statement = self.netlist.origin(node);
        let own = match self.purpose(node) {
            Some(Purpose { share: Share::Way(span, _), .. }) => span,
            Some(Purpose { work: Work::Expression(span, _) | Work::Arm(span), .. }) => span,
            Some(Purpose { work: Work::Choice(_, span, _) | Work::Decoder(span, _), .. }) => span,
            _ => return statement,
        };
        let is_port = self.is_output(node);
        Some(own).filter(|own| own.start < own.end && !is_port).or(statement)
    }

    fn quote(&self, span: Span, longest: usize) -> String {
        let lines = span.text(&self.files.list).lines();
        let code: Vec<&str> = lines.filter_map(|line| line.split("--").next()).collect();
        let mut text = compact(&code.join(" "));
        if let Some((cut, _)) = text.char_indices().nth(longest) {
            text.replace_range(cut.., "…");
        }
        text
    }

    /// Text of the source on one line, without comments and cut short.
    pub fn excerpt(&self, span: Span) -> String {
        self.quote(span, LONGEST_QUOTE)
    }

    pub fn is_output(&self, node: NodeId) -> bool {
        self.outputs.contains(&node)
    }

    /// Such as `bit 2 of the reset of cnt`, for a sentence about the instance `home`.
    pub fn phrase(&self, node: NodeId, home: &str) -> String {
        let (name, gate) = (self.netlist.node_name(node), self.netlist.gate(node));
        let Some(written) = &self.written else {
            if let Some(cell) = self.netlist.scaffolding.cells.owner(node) {
                let whole = format!("the {} cell {}", cell.kind, cell.name);
                return match cell.pin_at(node) {
                    Some(pin) if pin.is_output => format!("the output pin {} of {whole}", pin.name),
                    Some(pin) => format!("the input pin {} of {whole}", pin.name),
                    None if gate == Gate::Flop => format!("the state of {whole}"),
                    None => format!("a gate within {whole}"),
                };
            }
            return match gate {
                Gate::Input => format!("the input {name}"),
                Gate::Flop => format!("the flip-flop {name}"),
                _ if self.is_output(node) => format!("the output {name}"),
                _ => format!("the output of {}", self.part(node, home)),
            };
        };
        if let Some(&(kind, bit)) = written.ends.get(&node) {
            let (bit, word) = written.word(bit, home);
            return format!("{bit}the {kind} {word}");
        }
        if let Some(plain) = self.inverted(node) {
            return format!("the inverse of {}", self.phrase(plain, home));
        }
        let (ordinal, quote) = (written.ordinals[node.index()], |it| self.excerpt(it));
        let Some(Purpose { work, share }) = self.purpose(node) else {
            let statement =
                written.lowered.statement_of[node.index()].and(self.netlist.origin(node));
            return match statement {
                _ if gate.is_constant() => format!("the constant {name}"),
                _ if gate == Gate::Flop => format!("the helper flip-flop {name}"),
                Some(span) => format!("gate {ordinal} of `{}`", quote(self.files.quote(span).1)),
                None => format!("the helper gate {name}"),
            };
        };
        let whole = match work {
            Work::Named(bit) => <[String; 2]>::from(written.word(bit, home)).concat(),
            Work::Expression(span, None) => format!("`{}`", quote(span)),
            Work::Expression(span, Some(bit)) => format!("bit {bit} of `{}`", quote(span)),
            Work::Arm(span) => format!("the test for `when {}`", quote(span)),
            Work::Decoder(span, place) => {
                format!("select line {place} of the index `{}`", quote(span))
            }
            Work::Choice(selection, span, bit) => {
                let (bit, word) = written.word(bit, home);
                if let Share::Way(span, holds) = share {
                    let when = if holds { "when" } else { "unless" };
                    return format!("the gate for {bit}{word} {when} `{}`", quote(span));
                }
                match selection {
                    Selection::Reset => format!("{bit}the reset of {word}"),
                    Selection::Enable => format!("{bit}the enable of {word} by `{}`", quote(span)),
                    Selection::Write => format!("{bit}the write to {word}"),
                    Selection::If | Selection::Case => {
                        format!("{bit}the choice of {word} by `{}`", quote(span))
                    }
                }
            }
        };
        match share {
            Share::Result => whole,
            Share::Inverse => format!("the inverse of {whole}"),
            Share::Carry => format!("carry gate {ordinal} of {whole}"),
            Share::Step | Share::Way(..) => format!("gate {ordinal} of {whole}"),
        }
    }

    /// `node` as something that a wire enters.
    fn part(&self, node: NodeId, home: &str) -> String {
        let (name, gate) = (self.netlist.node_name(node), self.netlist.gate(node));
        match gate {
            _ if self.written.is_some() && self.inverted(node).is_some() => "its inverter".into(),
            _ if self.written.is_some() || gate == Gate::Flop => self.phrase(node, home),
            _ if self.netlist.scaffolding.cells.owner(node).is_some() => self.phrase(node, home),
            Gate::Not => format!("the inverter {name}"),
            Gate::Buf => format!("the buffer {name}"),
            _ if gate.is_constant() => format!("the constant {name}"),
            _ => format!("the {} gate {name}", gate.keyword().to_uppercase()),
        }
    }

    /// The gate that a line belongs to: a branch is its reader's.
    pub fn holder(&self, line: Line) -> NodeId {
        if let Line::Branch { reader, .. } = line { reader } else { line.net(self.netlist) }
    }

    pub fn line_phrase(&self, line: Line) -> String {
        let (net, home) = (line.net(self.netlist), self.instance(self.holder(line)));
        let source = || match &self.written {
            Some(_) => self.phrase(net, home),
            None => self.netlist.node_name(net).to_owned(),
        };
        match line {
            Line::Stem(_) => self.phrase(net, home),
            Line::Branch { reader, .. } => {
                format!("{} where it enters {}", source(), self.part(reader, home))
            }
            Line::Output(_) => format!("{} at the output pin only", source()),
        }
    }

    /// Such as `(cnt + 1)[2]` or `cnt[2]#14`. Two nets may have the same term.
    pub fn term(&self, node: NodeId) -> String {
        let name = self.netlist.node_name(node);
        let Some(written) = self.written.as_ref().filter(|it| !it.ends.contains_key(&node)) else {
            return name.to_owned();
        };
        if let Some(plain) = self.inverted(node) {
            return self.term(plain) + ".n";
        }
        let ordinal = written.ordinals[node.index()];
        let line = |span: Option<Span>| span.map_or(0, |span| self.files.first_line(span));
        let Some(Purpose { work, share }) = self.purpose(node) else {
            return match name.rsplit_once(".g").filter(|it| it.1.parse::<u32>().is_ok()) {
                Some((word, _)) => format!("{word}#{}~{ordinal}", line(self.netlist.origin(node))),
                None => name.to_owned(),
            };
        };
        let path = self.instance(node);
        let bracketed = |lead: &str, span| {
            let dot = if path.is_empty() { "" } else { "." };
            format!("{path}{dot}({lead}{})", self.quote(span, LONGEST_TERM))
        };
        let whole = match work {
            Work::Named(_) => return name.to_owned(),
            Work::Expression(span, None) => bracketed("", span),
            Work::Expression(span, Some(bit)) => format!("{}[{bit}]", bracketed("", span)),
            Work::Arm(span) => bracketed("when ", span),
            Work::Decoder(span, place) => format!("{}[{place}]", bracketed("select ", span)),
            Work::Choice(_, span, (object, bit)) => {
                format!("{}#{}", written.design.object(object).bit_name(bit), line(Some(span)))
            }
        };
        match share {
            Share::Result => whole,
            Share::Inverse => whole + ".n",
            _ => format!("{whole}~{ordinal}"),
        }
    }

    /// `, line 14 of alu.vhd in cpu.alu`, with only those parts that tell something.
    pub fn whereabouts(&self, span: Option<Span>, instance: &str) -> String {
        let Some(span) = span else { return String::new() };
        let mut text = format!(", line {}", self.files.first_line(span));
        if let Some(file) =
            self.files.list.get(span.file.index()).filter(|_| self.files.list.len() > 1)
        {
            text += " of ";
            text += file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        }
        if !instance.is_empty() {
            text += " in ";
            text += instance;
        }
        text
    }
}
