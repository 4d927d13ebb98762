//! Packages, each elaborated when it is first named, and the clauses that make their contents
//! visible.

use super::names::Named;
use super::scope::{Item, ScopeId};
use super::{Elaborator, Failed, Res};
use crate::vhdl::supplied::NOWHERE;
use crate::vhdl::syntax::{Association, Expr, ExprKind, Ident, Object, Unit, UnitKind};
use std::rc::Rc;

impl<'a> Elaborator<'a> {
    /// The scope of a design unit: `std.standard`, and then its own library and use clauses.
    pub fn unit_scope(&mut self, unit: &'a Unit) -> ScopeId {
        let context = self.scopes.open(None);
        for library in ["std", "work"] {
            self.scopes.declare(context, &library.into(), Item::Library);
        }
        if let Some(standard) = self.builtin_package("standard") {
            self.scopes.add_use(context, standard, None);
        }
        self.within(context, |this| this.declarations(&unit.context));
        self.scopes.open(Some(context))
    }

    fn builtin_package(&mut self, name: &str) -> Option<ScopeId> {
        *self
            .packages
            .entry((true, name.into()))
            .or_insert_with(|| self.standard.package(name, &mut self.scopes))
    }

    pub fn package(&mut self, library: &Expr, name: &Ident) -> Res<ScopeId> {
        let is_standard =
            library.name().is_some_and(|library| matches!(&*library.key, "ieee" | "std"));
        let unit = self.library.find(&name.key, |unit| {
            matches!(unit.kind, UnitKind::Package | UnitKind::PackageInstance { .. })
        });
        if let Some(scope) =
            (is_standard || unit.is_none()).then(|| self.builtin_package(&name.key)).flatten()
        {
            return Ok(scope);
        }
        let Some(unit) = unit else {
            let help = if is_standard {
                "it is not built in; add its source file"
            } else {
                "add the file that declares it"
            };
            return Err(self.error_with(
                "missing-unit",
                name.span,
                format!("no package `{}` is in these files", name.text),
                help,
            ));
        };
        let key = (false, name.key.clone());
        if let Some(&known) = self.packages.get(&key) {
            return known.ok_or_else(|| {
                self.error(
                    "missing-unit",
                    name.span,
                    format!("package `{}` depends on itself", name.text),
                )
            });
        }
        self.packages.insert(key.clone(), None);
        self.nested(name.span, |this| {
            let scope = this.unit_scope(unit);
            match &unit.kind {
                UnitKind::PackageInstance { package, generics } => {
                    let instance =
                        this.within(scope, |this| this.package_instance(name, package, generics))?;
                    this.packages.insert(key, Some(instance));
                    Ok(instance)
                }
                _ => {
                    this.fill_package(unit, name, scope, Some(key));
                    Ok(scope)
                }
            }
        })
    }

    fn fill_package(
        &mut self,
        unit: &'a Unit,
        name: &Ident,
        scope: ScopeId,
        key: Option<(bool, Rc<str>)>,
    ) {
        // A testbench repeats the top's `use` clauses, which find a supplied package wherever it is.
        let prefix = if name.span == NOWHERE || unit.span == NOWHERE && &*name.key == "fixed_pkg" {
            String::new()
        } else {
            format!("work.{}.", name.text)
        };
        let prefix = std::mem::replace(&mut self.package_prefix, prefix);
        let path = std::mem::replace(&mut self.path, format!("{}.", name.text));
        let code = std::mem::take(&mut self.code);
        self.packages.extend(key.map(|key| (key, Some(scope))));
        let body =
            self.library.find(&unit.name.key, |unit| matches!(unit.kind, UnitKind::PackageBody));
        let inner = self.scopes.open(Some(scope));
        self.code.package_body = body.map(|body| (body, inner));
        self.within(inner, |this| this.declarations(body.map_or(&[], |body| &body.context)));
        self.within(scope, |this| this.declarations(&unit.region.declarations));
        self.within(inner, |this| {
            this.declarations(body.map_or(&[], |body| &body.region.declarations))
        });
        (self.package_prefix, self.path, self.code) = (prefix, path, code);
    }

    pub fn package_instance(
        &mut self,
        name: &Ident,
        package: &'a Expr,
        generics: &'a [Association],
    ) -> Res<ScopeId> {
        let unit = package.last_name().and_then(|name| {
            self.library.find(&name.key, |unit| matches!(unit.kind, UnitKind::Package))
        });
        let unit = unit.ok_or_else(|| {
            self.error(
                "missing-unit",
                package.span,
                format!("no package `{}` is in these files", self.text(package.span)),
            )
        })?;
        self.nested(name.span, |this| {
            let scope = this.unit_scope(unit);
            this.map_generics(&unit.interface.generics, generics, scope, None, name.span)?;
            this.fill_package(unit, name, scope, None);
            Ok(scope)
        })
    }

    /// A constant whose value the package body gives. Until then its name has no meaning.
    pub fn deferred_constant(&mut self, object: &'a Object) -> Res<Item<'a>> {
        let gives_value = |body: &Unit| {
            let mut declarations = body.region.declarations.iter();
            declarations.any(|it| {
                matches!(it, crate::vhdl::syntax::Declaration::Object(full)
                    if full.name.key == object.name.key && full.value.is_some())
            })
        };
        if self.code.package_body.is_some_and(|(body, _)| gives_value(body)) {
            return Ok(Item::Deferred);
        }
        Err(self.error(
            "missing-value",
            object.name.span,
            format!("constant `{}` has no value", object.name.text),
        ))
    }

    pub fn complete_deferred(&mut self, name: &Ident, item: &Item<'a>) {
        let package = self
            .scopes
            .parent(self.scope)
            .filter(|&package| matches!(self.scopes.local(package, &name.key), [Item::Deferred]));
        if let Some(package) = package {
            self.scopes.declare(package, &name.key, item.clone());
        }
    }

    pub fn use_clause(&mut self, name: &'a Expr) -> Res<()> {
        let ExprKind::Selected(prefix, suffix) = &name.kind else { return Ok(()) };
        // Vendors' templates name these whether or not anything of them is used.
        let is_vendor = |library: &Ident| {
            ["unisim", "unimacro", "altera", "altera_mf", "lpm"].contains(&&*library.key)
        };
        if prefix.first_name().is_some_and(is_vendor)
            && prefix.last_name().is_some_and(|it| self.library.find(&it.key, |_| true).is_none())
        {
            return Ok(());
        }
        let Named::Items(items) = self.resolve(prefix, None)? else { return Ok(()) };
        match items[0] {
            Item::Package(package) => {
                let only = (&*suffix.key != "all").then(|| suffix.key.clone());
                // A type brings its literals, and an operator all of its package's.
                let is_wide = only.as_ref().is_some_and(|key| {
                    matches!(self.scopes.local(package, key), [] | [Item::Type(_)])
                });
                self.scopes.add_use(self.scope, package, only.filter(|_| !is_wide));
            }
            Item::Library
                if self
                    .library
                    .find(&suffix.key, |unit| matches!(unit.kind, UnitKind::Package))
                    .is_some()
                    || prefix.name().is_some_and(|it| &*it.key == "ieee")
                        && &*suffix.key != "all" =>
            {
                let package = self.package(prefix, suffix)?;
                self.scopes.declare(self.scope, &suffix.key, Item::Package(package));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn context_reference(&mut self, name: &'a Expr) -> Res<()> {
        let last = name.last_name().ok_or(Failed)?;
        if &*last.key == "ieee_std_context" || &*last.key == "ieee_bit_context" {
            let packages = if last.key.contains("std") {
                &["std_logic_1164", "numeric_std"][..]
            } else {
                &["numeric_bit"]
            };
            for package in packages {
                let package = self.builtin_package(package).ok_or(Failed)?;
                self.scopes.add_use(self.scope, package, None);
            }
            return Ok(());
        }
        let unit = self.library.find(&last.key, |unit| matches!(unit.kind, UnitKind::Context));
        let unit = unit.ok_or_else(|| {
            self.error(
                "missing-unit",
                name.span,
                format!("no context `{}` is in these files", last.text),
            )
        })?;
        self.nested(name.span, |this| {
            this.declarations(&unit.context);
            Ok(())
        })
    }
}
