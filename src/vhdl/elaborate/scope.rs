//! What names mean. A declaration hides whatever a `use` clause offers; subprograms and literals
//! overload.

use super::place::Place;
use super::types::Ty;
use super::value::Value;
use crate::vhdl::syntax::{Binding, Expr, Interface};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScopeId(usize);

#[derive(Clone)]
pub enum Item<'a> {
    Type(Ty),
    Value(Value),
    Literal(Value),
    Place(Place),
    /// A position in `Elaborator::subprograms`.
    Subprogram(usize),
    Builtin(&'static str),
    Component(&'a Interface, ScopeId),
    Library,
    Package(ScopeId),
    /// The guard of a block, evaluated wherever it is read.
    Guard(&'a Expr),
    /// A constant whose value the package body has not given yet.
    Deferred,
    /// Harmless until something uses it.
    Unsupported(&'static str),
    /// Its declaration has been reported, and its uses need not be.
    Failed,
}

impl Item<'_> {
    fn overloads(&self) -> bool {
        matches!(self, Self::Literal(_) | Self::Subprogram(_) | Self::Builtin(_))
    }
}

#[derive(Default)]
struct Scope<'a> {
    parent: Option<ScopeId>,
    items: FxHashMap<Rc<str>, Vec<Item<'a>>>,
    /// Each package in use, with the one name taken from it unless it is all.
    uses: Vec<(ScopeId, Option<Rc<str>>)>,
    bindings: Vec<&'a Binding>,
}

#[derive(Default)]
pub struct Scopes<'a>(Vec<Scope<'a>>);

impl<'a> Scopes<'a> {
    pub fn open(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.0.push(Scope { parent, ..Scope::default() });
        ScopeId(self.0.len() - 1)
    }

    /// Frees a scope that nothing refers to any more, unless one opened since must stay.
    pub fn close(&mut self, scope: ScopeId) {
        if scope.0 + 1 == self.0.len() {
            self.0.pop();
        }
    }

    pub fn parent(&self, scope: ScopeId) -> Option<ScopeId> {
        self.0[scope.0].parent
    }

    /// Whether the name was free.
    pub fn declare(&mut self, scope: ScopeId, key: &Rc<str>, item: Item<'a>) -> bool {
        let items = self.0[scope.0].items.entry(key.clone()).or_default();
        let is_free = items.iter().all(|old| old.overloads() && item.overloads());
        if !is_free {
            items.clear();
        }
        items.push(item);
        is_free
    }

    pub fn add_use(&mut self, scope: ScopeId, package: ScopeId, only: Option<Rc<str>>) {
        self.0[scope.0].uses.push((package, only));
    }

    pub fn add_binding(&mut self, scope: ScopeId, binding: &'a Binding) {
        self.0[scope.0].bindings.push(binding);
    }

    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.0[scope.0]), |scope| Some(&self.0[scope.parent?.0]))
    }

    pub fn bindings(&self, scope: ScopeId) -> impl Iterator<Item = &'a Binding> {
        self.outwards(scope).flat_map(|scope| scope.bindings.iter().copied())
    }

    pub fn local(&self, scope: ScopeId, key: &str) -> &[Item<'a>] {
        self.0[scope.0].items.get(key).map_or(&[], |items| items)
    }

    /// Either one item, or overloads with the innermost first.
    pub fn find(&self, scope: ScopeId, key: &str) -> Vec<Item<'a>> {
        let declared = self.outwards(scope).filter_map(|scope| scope.items.get(key)).flatten();
        let uses = self
            .outwards(scope)
            .flat_map(|scope| &scope.uses)
            .filter(|(_, only)| only.as_deref().is_none_or(|only| only == key));
        let mut found = Vec::new();
        for item in declared.chain(uses.flat_map(|(package, _)| self.local(*package, key))) {
            if item.overloads() {
                found.push(item.clone());
            } else if found.is_empty() {
                return vec![item.clone()];
            }
        }
        found
    }

    /// Every visible name, sorted.
    pub fn names(&self, scope: ScopeId) -> Vec<&str> {
        let used = self
            .outwards(scope)
            .flat_map(|scope| &scope.uses)
            .map(|(package, _)| &self.0[package.0]);
        let mut names: Vec<&str> = self
            .outwards(scope)
            .chain(used)
            .flat_map(|scope| scope.items.keys())
            .map(|key| &**key)
            .collect();
        names.sort_unstable();
        names
    }
}
