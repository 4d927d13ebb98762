//! To a simulator's `=` and `case`, 'H' is not '1' and 'L' is not '0'. To the gates they are, which
//! earns a warning.

use super::Elaborator;
use super::types::Base;
use super::value::{Data, Value};
use crate::rtl::{self, Bit, ExprKind, ObjectId};
use crate::source::Span;

/// A place whose outcome in a simulator differs if `object` holds `value`.
pub struct LiteralTest {
    span: Span,
    object: ObjectId,
    value: Bit,
}

impl Elaborator<'_> {
    /// Notes that `tested` is compared literally: for equality with the constant `other`, or else
    /// with anything.
    pub fn note_literal_test(&mut self, tested: &Value, other: Option<&Value>, span: Span) {
        let bits =
            other.filter(|other| other.is_constant()).map(|other| other.data.bits(&other.ty));
        for weak in [Bit::WeakZero, Bit::WeakOne] {
            if bits.as_ref().is_none_or(|bits| bits.contains(&weak.strong())) {
                self.note_test_for(weak, tested, span);
            }
        }
    }

    pub fn note_test_for(&mut self, value: Bit, tested: &Value, span: Span) {
        let Data::Word(word) = &tested.data else { return };
        if self.is_quiet || tested.ty.is_discrete() && tested.ty.base != Base::Logic {
            return;
        }
        for part in word.carried() {
            if let ExprKind::Read { object, .. } = part.kind {
                self.literal_tests.push(LiteralTest { span, object, value });
            }
        }
    }

    pub fn warn_of_weak_values(&mut self) {
        let is_pin = |design: &rtl::Design, object| {
            design
                .ports
                .iter()
                .any(|port| port.object == object && port.direction == rtl::Direction::InOut)
        };
        let tests = std::mem::take(&mut self.literal_tests);
        for (value, letter, level) in
            [(Bit::WeakOne, 'H', '1'), (Bit::WeakZero, 'L', '0'), (Bit::Floating, 'Z', 'X')]
        {
            let reached = self.design.reached_by(|bit| bit == value);
            for test in
                tests.iter().filter(|test| test.value == value && reached[test.object.index()])
            {
                // The tester drives a pin whenever the design does not.
                if is_pin(&self.design, test.object) {
                    continue;
                }
                let name = self.text(self.design.object(test.object).span);
                let (message, help) = match value {
                    Bit::Floating => (
                        format!(
                            "`{name}` can be 'Z', which `is_x` sees in a simulator and never in \
                             the gates"
                        ),
                        "test the enables of its drivers instead".into(),
                    ),
                    _ => (
                        format!(
                            "`{name}` can be '{letter}', which the gates take for '{level}' here \
                             and a simulator does not"
                        ),
                        format!("test `to_x01({name})` instead"),
                    ),
                };
                self.warn("weak-value", test.span, message, help);
            }
        }
    }
}
