//! The VHDL that shifts.

use crate::fsm::machine::Machine;
use crate::rtl::Type;
use crate::vhdl::text::{Lines, Text};

pub struct Shift<'a> {
    pub machine: &'a Machine,
    pub order: &'a [usize],
    pub successors: &'a [usize],
    pub input: &'a str,
    /// A free name, for a copy of a state that is held in a variable.
    pub saved: &'a str,
    pub uses_names: bool,
}

impl Shift<'_> {
    pub fn spelling(&self, state: usize) -> String {
        let (register, code) = (&self.machine.register, self.machine.table.states[state].code);
        register
            .names
            .get(&code)
            .filter(|_| self.uses_names)
            .cloned()
            .unwrap_or_else(|| register.literal(code))
    }

    /// Whether the machine would not go to the successor of `state` anyway.
    pub fn needs_arc(&self, state: usize) -> bool {
        self.machine.table.states[state].case(self.successors[state]) > 2
    }

    /// That the input is 1 and, if `present` is given, that it holds `state`.
    pub fn test(&self, text: &Text, present: Option<&str>, state: usize) -> String {
        let further = present.map(|present| {
            format!(" {} {present} = {}", text.keyword("and"), self.spelling(state))
        });
        format!("{} = '1'{}", self.input, further.unwrap_or_default())
    }

    /// One line that takes the shift arc of `state`. `assign` is a target and its `<=` or `:=`.
    pub fn line(&self, text: &Text, present: Option<&str>, assign: &str, state: usize) -> String {
        let [open, then, close] = ["if", "then", "end if"].map(|words| text.keyword(words));
        format!(
            "{open} {} {then} {assign} {}; {close};",
            self.test(text, present, state),
            self.spelling(self.successors[state])
        )
    }

    /// A statement that takes every shift arc, if the input is 1 and `guard` holds too.
    pub fn block(&self, text: &Text, present: &str, assign: &str, guard: &str) -> Lines {
        let (register, states) = (&self.machine.register, &self.machine.table.states);
        let [open, then, when] = ["if", "then", "when"].map(|words| text.keyword(words));
        let width =
            self.order.iter().map(|&state| self.spelling(state).chars().count()).max().unwrap_or(0);
        let arcs = self
            .order
            .iter()
            .map(|&state| (self.spelling(state), self.spelling(self.successors[state])));
        let mut lines = vec![(0, format!("{open} {} = '1'{guard} {then}", self.input))];
        // VHDL-93 wants choices and the subtype of a vector to be locally static, which only its
        // own `case` vouches for.
        let is_enumeration = matches!(register.of_type, Type::Enumeration { .. });
        let is_choice = |code: &u128| {
            register.choices.contains(code)
                || !self.uses_names
                || !register.names.contains_key(code)
        };
        if is_enumeration
            || !register.choices.is_empty() && states.iter().all(|state| is_choice(&state.code))
        {
            lines.push((1, format!("{} {present} {}", text.keyword("case"), text.keyword("is"))));
            lines.extend(
                arcs.map(|(from, to)| (2, format!("{when} {from:width$} => {assign} {to};"))),
            );
            let is_complete =
                is_enumeration && register.of_type.bounds() == Some((0, states.len() as i64 - 1));
            lines.extend((!is_complete).then(|| (2, text.keyword("when others => null;"))));
            lines.push((1, text.keyword("end case;")));
        } else {
            let words = [open].into_iter().chain(std::iter::repeat(text.keyword("elsif")));
            lines.extend(words.zip(arcs).map(|(word, (from, to))| {
                (1, format!("{word:5} {present} = {from:width$} {then} {assign} {to};"))
            }));
            lines.push((1, text.keyword("end if;")));
        }
        lines.push((0, text.keyword("end if;")));
        lines
    }
}
