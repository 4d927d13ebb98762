//! Expressions, names, ranges and subtype indications.

use super::{Association, Expr, ExprKind, Operator, Reader, ident, joined};
use crate::source::Span;
use vhdl_lang::ast::{self, token_range::WithTokenSpan};

const SYMBOLS: [&str; 35] = [
    "and", "or", "nand", "nor", "xor", "xnor", "abs", "not", "-", "+", "??", "=", "/=", "<", "<=",
    ">", ">=", "?=", "?/=", "?<", "?<=", "?>", "?>=", "sll", "srl", "sla", "sra", "rol", "ror",
    "&", "*", "/", "mod", "rem", "**",
];
const MAX_LITERAL_BITS: usize = 1 << 20;

impl Reader<'_> {
    pub fn expr(&self, expr: &WithTokenSpan<ast::Expression>) -> Expr {
        self.expr_at(&expr.item, self.span(expr.span))
    }

    fn boxed(&self, expr: &WithTokenSpan<ast::Expression>) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    pub fn plain(&self, expr: &ast::ConditionalExpression, span: Span) -> Expr {
        match expr {
            ast::ConditionalExpression::Simple(expr) => self.expr_at(expr, span),
            _ => Expr { kind: ExprKind::Unsupported("a conditional expression"), span },
        }
    }

    fn operator(
        &self,
        operator: &ast::token_range::WithToken<ast::WithRef<ast::Operator>>,
    ) -> Operator {
        let text = operator.item.item.to_string();
        Operator {
            symbol: SYMBOLS.into_iter().find(|symbol| *symbol == text).unwrap_or("?"),
            span: self.token(operator.token),
        }
    }

    fn expr_at(&self, expr: &ast::Expression, span: Span) -> Expr {
        let kind = match expr {
            ast::Expression::Binary(..) => {
                let (mut first, mut first_span, mut rest) = (expr, span, Vec::new());
                while let ast::Expression::Binary(operator, left, right) = first {
                    rest.push((self.operator(operator), self.expr(right)));
                    (first, first_span) = (&left.item, self.span(left.span));
                }
                rest.reverse();
                ExprKind::Chain(Box::new(self.expr_at(first, first_span)), rest)
            }
            ast::Expression::Unary(operator, operand) => {
                ExprKind::Unary(self.operator(operator), self.boxed(operand))
            }
            ast::Expression::Aggregate(elements) => self.aggregate(elements),
            ast::Expression::Qualified(it) => {
                ExprKind::Qualified(Box::new(self.name(&it.type_mark)), self.boxed(&it.expr))
            }
            ast::Expression::Name(name) => return self.name_at(name, span),
            ast::Expression::Literal(literal) => self.literal(literal),
            ast::Expression::New(_) => ExprKind::Unsupported("`new`"),
            ast::Expression::Parenthesized(inner) => {
                self.plain(&inner.item, self.span(inner.span)).kind
            }
        };
        Expr { kind, span }
    }

    pub fn aggregate(&self, elements: &[WithTokenSpan<ast::ElementAssociation>]) -> ExprKind {
        let element = |element: &WithTokenSpan<_>| match &element.item {
            ast::ElementAssociation::Positional(value) => {
                Association { choices: Vec::new(), value: self.expr(value) }
            }
            ast::ElementAssociation::Named(choices, value) => {
                Association { choices: self.choices(choices), value: self.expr(value) }
            }
        };
        ExprKind::Aggregate(elements.iter().map(element).collect())
    }

    pub fn choices(&self, choices: &[WithTokenSpan<ast::Choice>]) -> Vec<Expr> {
        let choice = |choice: &WithTokenSpan<_>| match &choice.item {
            ast::Choice::Expression(value) => self.expr_at(value, self.span(choice.span)),
            ast::Choice::DiscreteRange(range) => self.discrete_range(range),
            ast::Choice::Others => Expr { kind: ExprKind::Others, span: self.span(choice.span) },
        };
        choices.iter().map(choice).collect()
    }

    fn literal(&self, literal: &ast::Literal) -> ExprKind {
        match literal {
            ast::Literal::String(text) => ExprKind::String(text.bytes.clone()),
            ast::Literal::BitString(text) => bit_string(text).map_or(
                ExprKind::Unsupported("a bit string whose digits do not fit its base or length"),
                ExprKind::String,
            ),
            ast::Literal::Character(letter) => ExprKind::Character(*letter),
            ast::Literal::AbstractLiteral(ast::AbstractLiteral::Real(value)) => {
                ExprKind::Real(*value)
            }
            ast::Literal::AbstractLiteral(ast::AbstractLiteral::Integer(value)) => {
                i64::try_from(*value)
                    .map_or(ExprKind::Unsupported("an integer this large"), ExprKind::Integer)
            }
            ast::Literal::Physical(literal) => self.physical(literal),
            ast::Literal::Null => ExprKind::Null,
        }
    }

    pub fn physical(&self, literal: &ast::PhysicalLiteral) -> ExprKind {
        let value = match literal.value {
            ast::AbstractLiteral::Integer(value) => value as f64,
            ast::AbstractLiteral::Real(value) => value,
        };
        ExprKind::Physical(value, self.ident(&literal.unit.item))
    }

    pub fn name(&self, name: &WithTokenSpan<ast::Name>) -> Expr {
        self.name_at(&name.item, self.span(name.span))
    }

    pub fn name_at(&self, name: &ast::Name, span: Span) -> Expr {
        let kind = match name {
            ast::Name::Designator(name) => ExprKind::Name(ident(&name.item.to_string(), span)),
            ast::Name::Selected(prefix, suffix) => ExprKind::Selected(
                Box::new(self.name(prefix)),
                ident(&suffix.item.item.to_string(), self.token(suffix.token)),
            ),
            ast::Name::SelectedAll(prefix) => {
                ExprKind::Selected(Box::new(self.name(prefix)), ident("all", span))
            }
            ast::Name::Slice(prefix, range) => {
                apply(self.name(prefix), [self.discrete_range(range)])
            }
            ast::Name::Attribute(attribute) => return self.attribute(attribute),
            ast::Name::CallOrIndexed(call) => return self.call(call, span),
            ast::Name::External(_) => ExprKind::Unsupported("an external name"),
        };
        Expr { kind, span }
    }

    pub fn call(&self, call: &ast::CallOrIndexed, span: Span) -> Expr {
        Expr {
            kind: ExprKind::Apply(
                Box::new(self.name(&call.name)),
                self.associations(&call.parameters.items),
            ),
            span,
        }
    }

    pub fn associations(&self, elements: &[ast::AssociationElement]) -> Vec<Association> {
        let association = |element: &ast::AssociationElement| {
            let span = self.span(element.actual.span);
            let value = match &element.actual.item {
                ast::ActualPart::Expression(value) => self.plain(value, span),
                ast::ActualPart::Open => Expr { kind: ExprKind::Open, span },
            };
            Association {
                choices: element.formal.iter().map(|formal| self.name(formal)).collect(),
                value,
            }
        };
        elements.iter().map(association).collect()
    }

    fn attribute(&self, attribute: &ast::AttributeName) -> Expr {
        let (prefix, name) = (self.name(&attribute.name), self.ident(&attribute.attr));
        let argument = attribute.expr.as_ref().map(|argument| self.boxed(argument));
        let last = attribute
            .expr
            .as_ref()
            .map_or(name.span, |argument| self.token(argument.span.end_token + 1));
        Expr {
            span: joined(prefix.span, last),
            kind: ExprKind::Attribute(Box::new(prefix), name, argument),
        }
    }

    pub fn range(&self, range: &ast::Range) -> Expr {
        match range {
            ast::Range::Attribute(attribute) => self.attribute(attribute),
            ast::Range::Range(range) => {
                let (left, right) = (self.boxed(&range.left_expr), self.boxed(&range.right_expr));
                let ascending = range.direction == ast::Direction::Ascending;
                Expr {
                    span: joined(left.span, right.span),
                    kind: ExprKind::Range { left, ascending, right },
                }
            }
        }
    }

    pub fn discrete_range(&self, range: &ast::DiscreteRange) -> Expr {
        match range {
            ast::DiscreteRange::Range(range) => self.range(range),
            ast::DiscreteRange::Discrete(mark, None) => self.name(mark),
            ast::DiscreteRange::Discrete(mark, Some(range)) => {
                constrained(self.name(mark), self.range(range))
            }
        }
    }

    pub fn subtype(&self, subtype: &ast::SubtypeIndication) -> Expr {
        self.constrain(self.name(&subtype.type_mark), subtype.constraint.as_ref())
    }

    fn constrain(
        &self,
        mark: Expr,
        constraint: Option<&WithTokenSpan<ast::SubtypeConstraint>>,
    ) -> Expr {
        let Some(constraint) = constraint else { return mark };
        let span = joined(mark.span, self.span(constraint.span));
        match &constraint.item {
            ast::SubtypeConstraint::Range(range) => constrained(mark, self.range(range)),
            ast::SubtypeConstraint::Array(ranges, element) => {
                let kind = apply(mark, ranges.iter().map(|range| self.discrete_range(&range.item)));
                self.constrain(Expr { kind, span }, element.as_deref())
            }
            ast::SubtypeConstraint::Record(fields) => {
                let field = |field: &ast::ElementConstraint| {
                    let name = self.ident(&field.ident);
                    self.constrain(
                        Expr { span: name.span, kind: ExprKind::Name(name) },
                        Some(&field.constraint),
                    )
                };
                Expr { kind: apply(mark, fields.iter().map(field)), span }
            }
        }
    }
}

fn apply(prefix: Expr, arguments: impl IntoIterator<Item = Expr>) -> ExprKind {
    let positional = arguments.into_iter().map(|value| Association { choices: Vec::new(), value });
    ExprKind::Apply(Box::new(prefix), positional.collect())
}

fn constrained(mark: Expr, range: Expr) -> Expr {
    Expr {
        span: joined(mark.span, range.span),
        kind: ExprKind::Constrained(Box::new(mark), Box::new(range)),
    }
}

/// The string that a literal such as `x"F0"` or `12sb"10"` stands for.
fn bit_string(literal: &ast::BitString) -> Option<Vec<u8>> {
    use ast::BaseSpecifier::*;
    let digits: Vec<u8> =
        literal.value.bytes.iter().copied().filter(|&digit| digit != b'_').collect();
    let each = |width: u32| -> Option<Vec<u8>> {
        let expand = |&digit: &u8| match char::from(digit).to_digit(16) {
            Some(value) if value >> width != 0 => None,
            Some(value) => {
                Some((0..width).rev().map(|bit| b'0' + (value >> bit & 1) as u8).collect())
            }
            None => Some(vec![digit; width as usize]),
        };
        Some(digits.iter().map(expand).collect::<Option<Vec<_>>>()?.concat())
    };
    let bits = match literal.base {
        B | UB | SB => each(1)?,
        O | UO | SO => each(3)?,
        X | UX | SX => each(4)?,
        D => num_bigint::BigUint::parse_bytes(
            digits.get(..digits.len().min(5000)).filter(|it| it.len() == digits.len())?,
            10,
        )?
        .to_str_radix(2)
        .into_bytes(),
    };
    let length = Some(literal.length.map_or(bits.len(), |length| length as usize))
        .filter(|&it| it <= MAX_LITERAL_BITS)?;
    let (dropped, kept) = bits.split_at(bits.len().saturating_sub(length));
    let fill =
        kept.first().copied().filter(|_| matches!(literal.base, SB | SO | SX)).unwrap_or(b'0');
    dropped
        .iter()
        .all(|&bit| bit == fill)
        .then(|| [&vec![fill; length - kept.len()], kept].concat())
}
