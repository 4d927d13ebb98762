//! A functional fault in the source: a test of the operands in front of the statement that gives
//! the wrong result.

use super::values::bit_string;
use super::{Editor, literal};
use crate::fault::rtl::{contains, dataflow, number, operator};
use crate::rtl::{Binary, Expr, ExprKind, Form, StatementKind, Type, Unary};
use crate::source::Span;
use crate::vhdl::text::Text;
use std::ops::Range;

/// VHDL's integers hold this many bits and a sign.
const INTEGER_BITS: usize = 31;

impl Editor<'_> {
    /// The type of a read of one scalar.
    fn scalar_type(&self, expr: &Expr) -> Option<&Type> {
        let ExprKind::Read { object, offset } = expr.kind else { return None };
        let kind = self.catalog.design.object(object).of_type.scalar_at(offset).kind;
        let is_slice = expr.span.text(self.files).to_lowercase().contains("to ");
        (kind.width() == expr.width && !is_slice).then_some(kind)
    }

    fn is_boolean(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary { operator, left, .. } => {
                operator.is_comparison() || operator.is_bitwise() && self.is_boolean(left)
            }
            ExprKind::Unary { operator: Unary::Not, operand, .. } => self.is_boolean(operand),
            _ => matches!(self.scalar_type(expr), Some(Type::Enumeration { .. })),
        }
    }

    /// The Synopsys packages compare `unsigned` with `signed` too, so there a string must say which
    /// it is.
    fn vector(&self, read: &Expr, bits: &[bool]) -> String {
        let declaration = read.reads().next().map(|object| self.catalog.design.object(object).span);
        let mark = declaration.and_then(|span| {
            let text = Text::new(span.file, &self.files[span.file.index()].text);
            let colon = text.find(text.within(span).end, &[":"]);
            let mut subtype = (colon..text.find(colon, &[";", ":="]))
                .map(|token| text.word(token).to_lowercase());
            subtype.find(|word| word.ends_with("signed"))
        });
        match mark
            .filter(|_| self.tokens.all().any(|token| self.tokens.is(token, "std_logic_arith")))
        {
            Some(mark) => format!("{mark}'({})", bit_string(bits)),
            None => bit_string(bits),
        }
    }

    fn read_equals(&self, read: &Expr, bits: &[bool]) -> Option<String> {
        let ExprKind::Read { object, .. } = read.kind else { return None };
        let whole = &self.catalog.design.object(object).of_type;
        let is_whole_array =
            matches!(whole, Type::Array(_)) && !read.span.text(self.files).contains('(');
        let value = match self.scalar_type(read).filter(|_| !is_whole_array) {
            Some(scalar) => literal(scalar, bits)?,
            None => self.vector(read, bits),
        };
        Some(format!("{} = {value}", read.span.text(self.files)))
    }

    pub fn spoil_assignment(&mut self, reads: &[(Span, Vec<bool>)], wrong: &[bool]) -> Option<()> {
        let test = |(span, bits): &(Span, Vec<bool>)| {
            let is_it =
                |expr: &&Expr| expr.span == *span && matches!(expr.kind, ExprKind::Read { .. });
            self.read_equals(self.catalog.expressions().find(is_it)?, bits)
        };
        let when = reads.iter().map(test).collect::<Option<Vec<_>>>()?.join(" and ");
        let wrong = literal(&self.catalog.copies(self.span).next()?.1.of_type, wrong)?;
        self.rewrite_value("", |it| match it.assigning("", &wrong) {
            spoilt if when.is_empty() => spoilt,
            spoilt => format!("if {when} then {spoilt} else {} end if;", it.unchanged()),
        })
    }

    fn operand_equals(
        &self,
        operator: Binary,
        operand: &Expr,
        text: Range<usize>,
        bits: &[bool],
    ) -> Option<String> {
        if matches!(operand.kind, ExprKind::Read { .. }) && self.tokens.within(operand.span) == text
        {
            return self.read_equals(operand, bits);
        }
        let is_logic = operator.is_bitwise()
            || matches!(operand.kind, ExprKind::Concat(_))
            || matches!(operand.kind, ExprKind::Binary { operator, .. } if operator.is_bitwise());
        let value = match bits {
            [bit] if self.is_boolean(operand) => bit.to_string(),
            [bit] if is_logic => format!("'{}'", u8::from(*bit)),
            _ if is_logic || bits.len() > INTEGER_BITS + usize::from(operand.signed) => {
                bit_string(bits)
            }
            _ => format!("({})", number(bits, operand.signed)),
        };
        Some(format!("{} = {value}", self.tokens.primary(text)))
    }

    /// What turns the right result into the wrong one, without naming a type.
    fn correction(
        &self,
        operation: &Expr,
        operator: Binary,
        right: &[bool],
        wrong: &[bool],
    ) -> String {
        let text = self.tokens.primary(self.tokens.within(operation.span));
        let flips: Vec<bool> =
            right.iter().zip(wrong).map(|(right, wrong)| right != wrong).collect();
        let is_arithmetic = (Binary::Add as u8..=Binary::Rem as u8).contains(&(operator as u8));
        if !is_arithmetic || flips.len() > INTEGER_BITS + 1 {
            return if flips == [true] {
                format!("(not {text})")
            } else {
                format!("({text} xor {})", bit_string(&flips))
            };
        }
        let mut rest = number(wrong, operation.signed) - number(right, operation.signed);
        let mut sum = format!("({text}");
        while rest != 0 {
            let step = rest.clamp(-(1 << 30), 1 << 30);
            sum += &format!(" {} {}", if step < 0 { '-' } else { '+' }, step.abs());
            rest -= step;
        }
        sum + ")"
    }

    pub fn spoil_operator(&mut self, operands: &[Vec<bool>; 2], wrong: &[bool]) -> Option<()> {
        let (tokens, design) = (self.tokens, &self.catalog.design);
        let operation = self.catalog.operations(self.span).next()?;
        let ExprKind::Binary { operator, .. } = operation.kind else { return None };
        let whole = tokens.within(operation.span);
        let sides = operation
            .operands()
            .into_iter()
            .zip(tokens.operands(whole.clone(), tokens.within(self.span).start));
        let variable =
            sides.zip(operands).filter(|((operand, _), _)| operand.constant_bits().is_none());
        let tests = variable
            .map(|((operand, text), bits)| self.operand_equals(operator, operand, text, bits));
        let when = tests.collect::<Option<Vec<_>>>()?.join(" and ");
        let spoilt =
            self.correction(operation, operator, &operator::result(operation, operands)?, wrong);
        let edited = |range: Range<usize>| {
            format!(
                "{} {spoilt} {}",
                tokens.spelling(range.start..whole.start),
                tokens.spelling(whole.end..range.end)
            )
        };

        let mut conditions =
            design.statements().filter(|it| it.form != Form::Implied).flat_map(|it| {
                match &it.kind {
                    StatementKind::If { branches, .. } => &branches[..],
                    _ => &[],
                }
            });
        if let Some(branch) = conditions.find(|branch| contains(branch.span, self.span)) {
            let range = tokens.within(branch.span);
            let (spoilt, plain) = (edited(range.clone()), tokens.text(range.clone()));
            self.replace(
                range,
                format!(" ({when} and ({spoilt})) or (not ({when}) and ({plain})) "),
            );
            return Some(());
        }
        let mut assignments =
            design.processes.iter().flat_map(dataflow::assignments).map(|it| it.0);
        if let Some(statement) =
            assignments.find(|it| it.form != Form::Implied && contains(it.span, self.span))
        {
            let (before, after) =
                (tokens.bytes(whole.clone()).start, tokens.bytes(whole.clone()).end);
            self.span = statement.span;
            let (_, assignment) = self.assignment(statement.span)?;
            (tokens.find(assignment.whole.start, &["<=", ":="]) < whole.start).then_some(())?;
            return self.rewrite_value("", |it| {
                let start = tokens.bytes(it.value_start..it.value_start).start;
                let value = format!(
                    "{} {spoilt} {}",
                    &it.value[..before - start],
                    &it.value[after - start..]
                );
                format!(
                    "if {when} then {} else {} end if;",
                    it.assigning("", value.trim()),
                    it.unchanged()
                )
            });
        }
        let start = tokens.last(whole.start, "return")?;
        let range = start..tokens.find(start, &[";"]) + 1;
        let (spoilt, plain) = (edited(range.clone()), tokens.text(range.clone()));
        (whole.end < range.end)
            .then(|| self.replace(range, format!("if {when} then {spoilt} else {plain} end if;")))
    }
}
