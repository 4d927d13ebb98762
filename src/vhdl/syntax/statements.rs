//! Sequential and concurrent statements.

use super::*;
use crate::rtl::{Form, ProcessKind};
use crate::vhdl::lexer::{Kind, pieces};
use vhdl_lang::ast::{self, token_range::WithTokenSpan};

impl Reader<'_> {
    pub fn statements(&self, statements: &[ast::LabeledSequentialStatement]) -> Vec<Statement> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn label(&self, label: &ast::WithDecl<Option<ast::Ident>>) -> Option<Ident> {
        label.tree.as_ref().map(|label| self.ident(label))
    }

    /// The parser's span may start at the label.
    fn unlabelled(&self, label: &ast::WithDecl<Option<ast::Ident>>, span: TokenSpan) -> Span {
        let start = label.tree.as_ref().map_or(span.start_token, |label| label.token + 2);
        joined(self.token(start), self.token(span.end_token))
    }

    fn optional(&self, expr: &Option<WithTokenSpan<ast::Expression>>) -> Option<Expr> {
        expr.as_ref().map(|expr| self.expr(expr))
    }

    fn statement(&self, labelled: &ast::LabeledSequentialStatement) -> Statement {
        use ast::SequentialStatement as Source;
        let span = self.unlabelled(&labelled.label, labelled.statement.span);
        let leave =
            |is_exit, label: &Option<ast::WithRef<ast::Ident>>, condition| StatementKind::Leave {
                is_exit,
                label: label.as_ref().map(|label| self.ident(&label.item)),
                condition: self.optional(condition),
            };
        let kind = match &labelled.statement.item {
            Source::SignalAssignment(assignment) => {
                return self.signal_assignment(assignment, span);
            }
            Source::VariableAssignment(assignment) => {
                return self.assignment(&assignment.rhs, span, |value| {
                    let (target, value) = (self.target(&assignment.target), self.expr(value));
                    (
                        value.span,
                        StatementKind::Assign { target, value, is_signal: false, delay: None },
                    )
                });
            }
            Source::If(it) => StatementKind::If {
                branches: it
                    .conds
                    .conditionals
                    .iter()
                    .map(|it| (self.expr(&it.condition), self.statements(&it.item)))
                    .collect(),
                otherwise: it
                    .conds
                    .else_item
                    .as_ref()
                    .map_or_else(Vec::new, |body| self.statements(&body.0)),
            },
            Source::Case(it) => StatementKind::Case {
                selector: self.expr(&it.expression),
                is_matching: it.is_matching,
                arms: it
                    .alternatives
                    .iter()
                    .map(|arm| (self.choices(&arm.choices), self.statements(&arm.item)))
                    .collect(),
            },
            Source::Loop(it) => {
                let scheme = match &it.iteration_scheme {
                    None => Scheme::Forever,
                    Some(ast::IterationScheme::While(condition)) => {
                        Scheme::While(self.expr(condition))
                    }
                    Some(ast::IterationScheme::For(name, range)) => {
                        Scheme::For(self.ident(&name.tree), self.discrete_range(range))
                    }
                };
                StatementKind::Loop {
                    label: self.label(&labelled.label),
                    scheme,
                    body: self.statements(&it.statements),
                }
            }
            Source::Next(it) => leave(false, &it.loop_label, &it.condition),
            Source::Exit(it) => leave(true, &it.loop_label, &it.condition),
            Source::Return(it) => StatementKind::Return(self.optional(&it.expression)),
            Source::ProcedureCall(call) => StatementKind::Call(self.call(&call.item, span)),
            Source::Wait(it) => StatementKind::Wait {
                on: it.sensitivity_clause.iter().flatten().map(|name| self.name(name)).collect(),
                until: self.optional(&it.condition_clause),
                has_timeout: it.timeout_clause.is_some(),
            },
            Source::Assert(it) => self.assertion(it),
            Source::Null => StatementKind::Null,
            Source::Report(it) => StatementKind::Assert {
                condition: Expr { kind: ExprKind::Null, span },
                report: Some(self.expr(&it.report)),
                severity: self.optional(&it.severity),
            },
            Source::SignalForceAssignment(_) | Source::SignalReleaseAssignment(_) => {
                StatementKind::Unsupported("`force` or `release`")
            }
        };
        Statement { kind, span, form: Form::Whole }
    }

    fn assertion(&self, it: &ast::AssertStatement) -> StatementKind {
        StatementKind::Assert {
            condition: self.expr(&it.condition),
            report: self.optional(&it.report),
            severity: self.optional(&it.severity),
        }
    }

    fn target(&self, target: &WithTokenSpan<ast::Target>) -> Expr {
        let span = self.span(target.span);
        match &target.item {
            ast::Target::Name(name) => self.name_at(name, span),
            ast::Target::Aggregate(elements) => Expr { kind: self.aggregate(elements), span },
        }
    }

    fn signal_assignment(&self, assignment: &ast::SignalAssignment, span: Span) -> Statement {
        self.assignment(&assignment.rhs, span, |waveform| match waveform {
            ast::Waveform::Unaffected(token) => (self.token(*token), StatementKind::Null),
            ast::Waveform::Elements(elements) => match &elements[..] {
                [only] => {
                    let (target, value) = (self.target(&assignment.target), self.expr(&only.value));
                    (
                        value.span,
                        StatementKind::Assign {
                            target,
                            value,
                            is_signal: true,
                            delay: self.optional(&only.after),
                        },
                    )
                }
                _ => (span, StatementKind::Unsupported("a waveform of several values")),
            },
        })
    }

    fn assignment<T>(
        &self,
        right: &ast::AssignmentRightHand<T>,
        span: Span,
        assign: impl Fn(&T) -> (Span, StatementKind),
    ) -> Statement {
        let alternative = |value: &T| {
            let (span, kind) = assign(value);
            vec![Statement { kind, span, form: Form::Alternative }]
        };
        let kind = match right {
            ast::AssignmentRightHand::Simple(value) => {
                return Statement { kind: assign(value).1, span, form: Form::Whole };
            }
            ast::AssignmentRightHand::Conditional(it) => StatementKind::If {
                branches: it
                    .conditionals
                    .iter()
                    .map(|it| (self.expr(&it.condition), alternative(&it.item)))
                    .collect(),
                otherwise: it
                    .else_item
                    .as_ref()
                    .map_or_else(Vec::new, |value| alternative(&value.0)),
            },
            ast::AssignmentRightHand::Selected(it) => StatementKind::Case {
                selector: self.expr(&it.expression),
                is_matching: it.is_matching,
                arms: it
                    .alternatives
                    .iter()
                    .map(|arm| (self.choices(&arm.choices), alternative(&arm.item)))
                    .collect(),
            },
        };
        Statement { kind, span, form: Form::Choice }
    }

    pub fn region(
        &self,
        declarations: &[WithTokenSpan<ast::Declaration>],
        statements: &[ast::LabeledConcurrentStatement],
    ) -> Region {
        Region {
            declarations: self.declarations(declarations),
            statements: statements.iter().map(|it| self.concurrent(it)).collect(),
        }
    }

    fn is_guarded(&self, assignment: &ast::SignalAssignment) -> bool {
        let arrow = assignment.target.span.end_token + 1;
        let gap =
            self.text.get(self.token(arrow).end as usize..self.token(arrow + 1).start as usize);
        // The word is the only one that can be missing there.
        gap.is_some_and(|gap| {
            pieces(gap).any(|piece| piece.kind == Kind::Token && !piece.is_hidden)
        })
    }

    fn generated(&self, body: &ast::GenerateBody) -> Region {
        self.region(
            body.decl.as_ref().map_or(&[], |declarations| &declarations.0),
            &body.statements,
        )
    }

    fn concurrent(&self, labelled: &ast::LabeledConcurrentStatement) -> Concurrent {
        use ast::ConcurrentStatement as Source;
        let span = self.unlabelled(&labelled.label, labelled.statement.span);
        let process = |statement: Statement| {
            let (kind, sensitivity) = (ProcessKind::Concurrent, Sensitivity::All);
            ConcurrentKind::Process(Process {
                kind,
                sensitivity,
                declarations: Vec::new(),
                body: vec![statement],
            })
        };
        let kind = match &labelled.statement.item {
            Source::Assignment(it) if self.is_guarded(&it.assignment) => {
                let guard = Expr { kind: ExprKind::Name(ident("guard", span)), span };
                let branches = vec![(guard, vec![self.signal_assignment(&it.assignment, span)])];
                process(Statement {
                    kind: StatementKind::If { branches, otherwise: Vec::new() },
                    span,
                    form: Form::Implied,
                })
            }
            Source::Assignment(it) => process(self.signal_assignment(&it.assignment, span)),
            Source::ProcedureCall(it) => process(Statement {
                kind: StatementKind::Call(self.call(&it.call.item, span)),
                span,
                form: Form::Whole,
            }),
            Source::Assert(it) => {
                process(Statement { kind: self.assertion(&it.statement), span, form: Form::Whole })
            }
            Source::Process(it) => ConcurrentKind::Process(Process {
                kind: ProcessKind::Process,
                sensitivity: match it.sensitivity_list.as_ref().map(|list| &list.item) {
                    None => Sensitivity::None,
                    Some(ast::SensitivityList::All) => Sensitivity::All,
                    Some(ast::SensitivityList::Names(names)) => {
                        Sensitivity::List(names.iter().map(|name| self.name(name)).collect())
                    }
                },
                declarations: self.declarations(&it.decl),
                body: self.statements(&it.statements),
            }),
            Source::Block(it) => ConcurrentKind::Block {
                guard: self.optional(&it.guard_condition),
                interface: self.interface(&it.header.generic_clause, &it.header.port_clause),
                maps: self.maps(&it.header.generic_map, &it.header.port_map),
                region: self.region(&it.decl, &it.statements),
            },
            Source::Instance(it) => {
                let aspect = match &it.unit {
                    ast::InstantiatedUnit::Component(name) => Aspect::Component(self.name(name)),
                    ast::InstantiatedUnit::Configuration(name) => {
                        Aspect::Configuration(self.name(name))
                    }
                    ast::InstantiatedUnit::Entity(name, architecture) => Aspect::Entity(
                        self.name(name),
                        architecture.as_ref().map(|it| self.ident(&it.item)),
                    ),
                };
                ConcurrentKind::Instance(aspect, self.maps(&it.generic_map, &it.port_map))
            }
            Source::ForGenerate(it) => ConcurrentKind::For(
                self.ident(&it.index_name.tree),
                self.discrete_range(&it.discrete_range),
                self.generated(&it.body),
            ),
            Source::IfGenerate(it) => ConcurrentKind::If(
                it.conds
                    .conditionals
                    .iter()
                    .map(|it| (self.expr(&it.condition), self.generated(&it.item)))
                    .collect(),
                it.conds.else_item.as_ref().map(|body| self.generated(&body.0)),
            ),
            Source::CaseGenerate(it) => ConcurrentKind::Case(
                self.expr(&it.sels.expression),
                it.sels
                    .alternatives
                    .iter()
                    .map(|arm| (self.choices(&arm.choices), self.generated(&arm.item)))
                    .collect(),
            ),
        };
        Concurrent { label: self.label(&labelled.label), span, kind }
    }
}
