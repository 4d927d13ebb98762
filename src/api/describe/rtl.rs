//! The descriptions of faults of the VHDL text. Such a fault is in every instance of its text.

use super::Glossary;
use super::outline::{Home, Outline};
use crate::api::Design;
use crate::api::models::rtl::{self, Lab};
use crate::api::problem::Failure;
use crate::fault::rtl::{Kind, RtlFault, contains};
use crate::rtl::Form;
use crate::rtl::fault::token_of;
use crate::source::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const MOST_NAMED_INSTANCES: usize = 3;

pub fn describe(
    design: &Design,
    kind: rtl::Kind,
    names: Option<&[String]>,
    outline: &mut Outline,
) -> Result<(), Failure> {
    let (lab, glossary) = (Lab::new(design)?, outline.glossary);
    let named: Option<Result<Vec<RtlFault>, _>> =
        names.map(|names| names.iter().map(|name| lab.find(name)).collect());
    let (named, written) = (named.transpose()?, &lab.catalog.design);
    let statements: BTreeSet<Span> =
        written.statements().filter(|it| it.form != Form::Implied).map(|it| it.span).collect();
    let operations: FxHashMap<Span, Span> =
        lab.catalog.expressions().filter_map(|expr| Some((token_of(expr)?, expr.span))).collect();
    let mut last: Option<(Span, String, &str, Option<Span>)> = None;
    for fault in named.as_deref().unwrap_or_else(|| lab.faults(kind)) {
        let span = fault.span;
        let (_, instance, entity, statement) = match last.take_if(|(at, ..)| *at == span) {
            Some(same) => last.insert(same),
            None => {
                let (instance, entity) = instances(written, span);
                let before = statements.range(..Span { end: u32::MAX, ..span }).rev();
                let around =
                    before.take_while(|it| it.file == span.file).filter(|&&it| contains(it, span));
                last.insert((
                    span,
                    instance,
                    entity,
                    around.min_by_key(|it| it.end - it.start).copied(),
                ))
            }
        };
        let home = statement.map_or(Home::Titled("Signals and variables"), Home::Statement);
        let (subject, defect) =
            words(glossary, fault, operations.get(&span).copied().unwrap_or(span));
        let description =
            format!("{subject}{}, {defect}", glossary.whereabouts(Some(span), instance));
        outline.add(fault.name.clone(), description, [instance, entity], home);
    }
    Ok(())
}

/// The instances that hold `span`, and their entity.
fn instances(design: &crate::rtl::Design, span: Span) -> (String, &str) {
    let holders: Vec<_> = (design.instances.iter())
        .filter(|it| contains(it.architecture_span, span) || contains(it.entity_span, span))
        .collect();
    let paths: Vec<&str> = holders.iter().map(|it| &*it.path).collect();
    let text = match paths.len() {
        0 => "a package".to_owned(),
        1..=MOST_NAMED_INSTANCES => paths.join(" and "),
        count => format!("{} and {} like it", paths[0], count - 1),
    };
    (text, holders.first().map_or("", |it| &it.entity))
}

/// What is faulty, and how. `operation` is the expression around the fault's operator.
fn words(glossary: &Glossary, fault: &RtlFault, operation: Span) -> (String, String) {
    let told = fault.name.split_once(": ").map_or(&*fault.name, |split| split.1);
    let (own, whole) = (glossary.excerpt(fault.span), glossary.excerpt(operation));
    let bit_of =
        |name: &str, of: &str| match name.strip_suffix(']').and_then(|it| it.rsplit_once('[')) {
            Some((word, index)) => format!("bit {index} of {of}{word}"),
            None => format!("{of}{name}"),
        };
    match &fault.kind {
        Kind::Bit { value, .. } => {
            let target = told.rsplit_once(" /").map_or(told, |split| split.0);
            (bit_of(target, "the value assigned to "), format!("stuck at {}", u8::from(*value)))
        }
        Kind::Drop => (format!("the assignment to {own}"), "left out".into()),
        Kind::Condition(always) => (format!("the condition `{own}`"), format!("always {always}")),
        Kind::Operator(other) => {
            (format!("the `{own}` in `{whole}`"), format!("replaced by `{}`", other.symbol()))
        }
        Kind::DropNot => (format!("the `not` in `{whole}`"), "left out".into()),
        Kind::Stuck { .. } => {
            let (name, value) = told.rsplit_once(" stuck at ").unwrap_or((told, "one value"));
            (bit_of(name, ""), format!("stuck at {value}"))
        }
        Kind::Result { .. } | Kind::OperatorResult { .. } => {
            (format!("`{whole}`"), format!("wrong for one case: {told}"))
        }
    }
}
