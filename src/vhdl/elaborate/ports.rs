//! Generic maps and port maps. A port is a signal of its own, joined to its actual by a connection;
//! only an `inout` port, which must resolve together with its actual, is that same signal.

use super::instances::Socket;
use super::place::{Place, Root};
use super::scope::{Item, ScopeId};
use super::types::Ty;
use super::value::Data;
use super::{Elaborator, Failed, Res};
use crate::rtl::{Direction, Form, ObjectKind, ProcessKind};
use crate::source::{Span, nearest};
use crate::vhdl::syntax::{Association, Expr, ExprKind, Object};

/// The formal that an association names: `a` in `a`, in `a(3)` and in `to_integer(a)`.
fn formal_of(formal: &Expr, formals: &[Object]) -> Option<usize> {
    let position = |name: &Expr| {
        formals.iter().position(|it| name.first_name().is_some_and(|name| name.key == it.name.key))
    };
    position(formal).or_else(|| match &formal.kind {
        ExprKind::Apply(_, arguments) if arguments.len() == 1 => position(&arguments[0].value),
        _ => None,
    })
}

impl<'a> Elaborator<'a> {
    /// For each formal, its associations other than `open`.
    fn associate(
        &mut self,
        formals: &[Object],
        associations: &'a [Association],
        what: &str,
    ) -> Res<Vec<Vec<&'a Association>>> {
        let mut found = vec![Vec::<&Association>::new(); formals.len()];
        for (position, association) in associations.iter().enumerate() {
            let at = match association.choices.first() {
                None if position < formals.len() => position,
                None => {
                    return Err(self.error(
                        "port-map",
                        association.value.span,
                        format!("there are only {} {what}s", formals.len()),
                    ));
                }
                Some(formal) => formal_of(formal, formals).ok_or_else(|| {
                    let name = self.text(formal.span);
                    let near = nearest(
                        &name,
                        formals.iter().map(|formal| format!("`{}`", formal.name.text)),
                        3,
                    )
                    .join(", ");
                    self.error_with(
                        "port-map",
                        formal.span,
                        format!("there is no {what} `{name}`"),
                        format!("the nearest are: {near}"),
                    )
                })?,
            };
            if !found[at].is_empty()
                && association.choices.first().is_none_or(|formal| formal.name().is_some())
            {
                return Err(self.error(
                    "port-map",
                    association.value.span,
                    format!("`{}` is given twice", formals[at].name.text),
                ));
            }
            found[at]
                .extend(Some(association).filter(|it| !matches!(it.value.kind, ExprKind::Open)));
        }
        Ok(found)
    }

    /// Declares generics in `scope`. One that is not mapped takes the value of its namesake in
    /// `inherited`, or its default.
    pub fn map_generics(
        &mut self,
        generics: &'a [Object],
        map: &'a [Association],
        scope: ScopeId,
        inherited: Option<ScopeId>,
        span: Span,
    ) -> Res<()> {
        for (generic, given) in generics.iter().zip(self.associate(generics, map, "generic")?) {
            let name = &generic.name;
            let namesake = inherited
                .filter(|_| map.is_empty())
                .and_then(|outer| self.scopes.local(outer, &name.key).first().cloned());
            let item = if matches!(generic.subtype.kind, ExprKind::Open) {
                let ty = given.first().map(|given| self.subtype(&given.value)).transpose()?;
                ty.map(Item::Type).or(namesake).ok_or_else(|| {
                    self.error(
                        "missing-value",
                        span,
                        format!("generic `{}` needs a type", name.text),
                    )
                })?
            } else {
                let ty = self.within(scope, |this| this.subtype(&generic.subtype))?;
                let value = match (&given[..], namesake, &generic.value) {
                    ([given], ..) if given.choices.iter().all(|formal| formal.name().is_some()) => {
                        self.value_as(&given.value, &ty)?
                    }
                    ([given, ..], ..) => {
                        return Err(
                            self.unsupported(given.value.span, "a value for part of a generic")
                        );
                    }
                    (_, Some(Item::Value(value)), _) => self.coerce(value, &ty)?,
                    (_, _, Some(default)) => {
                        self.within(scope, |this| this.value_as(default, &ty))?
                    }
                    _ => {
                        return Err(self.error_with(
                            "missing-value",
                            span,
                            format!("generic `{}` has no value", name.text),
                            "add it to the generic map",
                        ));
                    }
                };
                Self::named_constant(name, self.constant(value)?)
            };
            self.within(scope, |this| this.declare(name, item));
        }
        Ok(())
    }

    /// Declares ports in `scope`, and connects them to actuals of the present scope.
    pub fn map_ports(
        &mut self,
        ports: &'a [Object],
        map: &'a [Association],
        scope: ScopeId,
        socket: Option<Socket<'a>>,
        label: &str,
        span: Span,
    ) -> Res<()> {
        let locals = socket.map_or(ports, |socket| &socket.interface.ports);
        let given = self.associate(locals, map, "port")?;
        let renaming =
            socket.and_then(|socket| socket.binding).map_or(&[][..], |binding| &binding.maps.ports);
        let (mut is_bound, mut outcome) = (vec![false; locals.len()], Ok(()));
        for (port, renamed) in ports.iter().zip(self.associate(ports, renaming, "port")?) {
            let name = if renaming.is_empty() {
                Some(&port.name)
            } else {
                renamed.first().and_then(|it| it.value.name())
            };
            let local =
                name.and_then(|name| locals.iter().position(|local| local.name.key == name.key));
            local.into_iter().for_each(|local| is_bound[local] = true);
            let (local, given) =
                local.map_or((port, &renamed), |local| (&locals[local], &given[local]));
            let home = socket.map_or(scope, |socket| socket.scope);
            let item = self.port(port, scope, (local, home), given, label, span).map(Item::Place);
            outcome = outcome.and(item.as_ref().map(|_| ()).map_err(|_| Failed));
            self.within(scope, |this| this.declare(&port.name, item.unwrap_or(Item::Failed)));
        }
        match locals.iter().zip(is_bound).find(|(_, is_bound)| !is_bound && renaming.is_empty()) {
            Some((local, _)) => Err(self.error_with(
                "port-map",
                local.name.span,
                format!("the entity has no port `{}`", local.name.text),
                "give the component the ports of its entity",
            )),
            None => outcome,
        }
    }

    /// `local` is the port as the port map knows it, with the scope that it is declared in.
    fn port(
        &mut self,
        port: &'a Object,
        scope: ScopeId,
        local: (&'a Object, ScopeId),
        given: &[&'a Association],
        label: &str,
        span: Span,
    ) -> Res<Place> {
        let mut ty = self.within(scope, |this| this.subtype(&port.subtype))?;
        let whole = given
            .first()
            .filter(|it| it.choices.iter().all(|formal| formal.name().is_some()))
            .map(|it| &it.value);
        let local_ty = if std::ptr::eq(local.0, port) {
            ty.clone()
        } else {
            self.within(local.1, |this| this.subtype(&local.0.subtype))?
        };
        if !ty.is_constrained() {
            ty = self.constrained_by(&ty, &local_ty, whole, port)?;
        }
        if let (Direction::InOut, Some(actual)) = (port.direction, whole) {
            let place = self.place(actual)?;
            return self.view(place, &ty, actual);
        }
        let is_open = given.is_empty() && port.direction == Direction::In;
        let (source, home) = if is_open && local.0.value.is_some() { local } else { (port, scope) };
        if is_open && source.value.is_none() {
            self.warn(
                "undriven",
                span,
                format!("input `{}` of `{label}` is not connected", port.name.text),
                "add it to the port map",
            );
        }
        let first = self.within(home, |this| this.first_value(source, &ty))?;
        let first = self.constant(first)?;
        let place = self.new_port(
            &format!("{label}.{}", port.name.text),
            port.name.span,
            &ty,
            &first.data,
        )?;
        let mut seen = place.clone();
        if local_ty.is_constrained() && local_ty.array().is_some() && local_ty.width() == ty.width()
        {
            seen.ty = local_ty;
        }
        given.iter().try_for_each(|association| {
            self.connect(&seen, local.0, port.direction, association)
        })?;
        Ok(place.read_only(port.direction == Direction::In))
    }

    fn new_port(&mut self, name: &str, span: Span, ty: &Ty, first: &Data) -> Res<Place> {
        let object = self.new_object(name, span, ObjectKind::Signal, ty, Some(first))?;
        self.design.objects[object.index()].is_inner_port = true;
        Ok(Place::new(Root::Signal(object), ty))
    }

    /// The subtype of a port that takes its range from its component or its actual.
    fn constrained_by(
        &mut self,
        ty: &Ty,
        local: &Ty,
        actual: Option<&'a Expr>,
        port: &Object,
    ) -> Res<Ty> {
        let mut found = Err(Failed);
        self.in_process(ProcessKind::Connection, None, port.name.span, |this| {
            let Some(actual) = actual else { return Ok(None) };
            found = this
                .value_as(actual, local)
                .and_then(|value| this.coerce(value, ty))
                .map(|value| value.ty);
            this.code.body.clear();
            found.as_ref().map(|_| None).map_err(|_| Failed)
        })?;
        found.or_else(|_| {
            if local.is_constrained() {
                Ok(local.clone())
            } else {
                Err(self.error_with(
                    "unconstrained",
                    port.name.span,
                    format!("port `{}` has no size", port.name.text),
                    "give it a range, or connect it as a whole",
                ))
            }
        })
    }

    fn connect(
        &mut self,
        port: &Place,
        local: &Object,
        direction: Direction,
        association: &'a Association,
    ) -> Res<()> {
        let (formal, actual) = (association.choices.first(), &association.value);
        let formal_span = formal.map_or(actual.span, |formal| formal.span);
        if direction == Direction::InOut {
            return Err(self.unsupported(formal_span, "a connection to part of an `inout` port"));
        }
        self.in_process(ProcessKind::Connection, None, actual.span, |this| {
            let with_port = |this: &mut Self| {
                _ = this.scopes.declare(this.scope, &local.name.key, Item::Place(port.clone()))
            };
            if direction == Direction::In {
                let target = formal.map_or(Ok(port.clone()), |formal| {
                    this.scoped(this.scope, |this| (with_port(this), this.place(formal)).1)
                })?;
                let value = this.expr(actual, Some(&target.ty))?;
                this.assign(&target, formal_span, value, actual.span, Form::Implied)?;
            } else {
                let target = this.place(actual)?;
                with_port(this);
                let value = match formal {
                    Some(formal) => this.expr(formal, Some(&target.ty))?,
                    None => this.read(port, actual.span)?,
                };
                this.assign(&target, actual.span, value, actual.span, Form::Implied)?;
            }
            Ok(None)
        })
    }
}
