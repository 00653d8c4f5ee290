//! Where a call goes (JVMS 5.4.6 and 6.5). Analyses differ only in what they know of the receiver:
//! its class, for `dispatch`, or a bound on that, for `targets`.

use super::hierarchy::{Hierarchy, Proxies};
use crate::support::Bits;

use crate::program::*;

/// The methods that a call may run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Targets {
    pub methods: Vec<MethodId>,
    /// It may also run a method that the input does not name.
    pub is_open: bool,
}

impl Targets {
    pub const OPEN: Targets = Targets { methods: Vec::new(), is_open: true };

    pub fn only(method: MethodId) -> Targets {
        Targets { methods: vec![method], is_open: false }
    }

    pub fn union(parts: impl Iterator<Item = Targets>) -> Targets {
        let mut all = Targets::default();
        for part in parts {
            all.methods.extend(part.methods);
            all.is_open |= part.is_open;
        }
        all.methods.sort_unstable();
        all.methods.dedup();
        all
    }
}

/// How a call finds its targets.
pub enum Binding {
    Fixed(Targets),
    Virtual(Lookup),
}

/// What a virtual call looks for in its receiver's class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    pub selector: Selector,
    /// The model layout has none.
    pub declared: Option<MethodId>,
    /// The receiver is of this type.
    pub bound: Option<TypeId>,
    /// It is of exactly this class, where the input says so.
    pub exact: Option<TypeId>,
}

impl Hierarchy<'_> {
    pub fn binding(&self, caller: &Method, call: &Call) -> Binding {
        match (&call.callee, call.receiver) {
            (&Callee::Direct(named), _) => Binding::Fixed(self.direct_targets(caller, call, named)),
            (&Callee::Virtual { selector, declared, .. }, receiver) => {
                let exact = receiver.and_then(|receiver| caller.exact_type(receiver));
                Binding::Virtual(Lookup { selector, declared, bound: self.receiver_bound(caller, call), exact })
            }
            _ => Binding::Fixed(Targets::OPEN),
        }
    }

    /// The method that a handle names, which its class may only inherit.
    pub fn declaration(&self, named: MethodId) -> MethodId {
        let Method { class: Some(class), selector: Some(selector), .. } = self.program.methods[named] else {
            return named;
        };
        let mut supertypes = self.superclasses(class).chain(self.ancestors(class).iter().copied());
        supertypes.find_map(|ty| self.program.types[ty].declared(selector)).unwrap_or(named)
    }

    /// What a virtual call runs on an object of exactly `class`.
    pub fn dispatch(&self, class: TypeId, selector: Selector, declared: Option<MethodId>) -> Targets {
        let Program { types, methods, .. } = self.program;
        let Some(declared) = declared else {
            return types[class].declared(selector).map_or(Targets::OPEN, Targets::only);
        };
        let modifiers = methods[declared].modifiers;
        if modifiers.visibility == Visibility::Private
            || modifiers.is_final
            || matches!(types[class].kind, TypeKind::Array { .. })
        {
            return Targets::only(declared);
        }
        let overriding = |ty: TypeId| {
            let method = types[ty].declared(selector)?;
            let modifiers = methods[method].modifiers;
            (!modifiers.is_static && modifiers.visibility != Visibility::Private).then_some(method)
        };

        let mut targets = Targets { methods: Vec::new(), is_open: self.program.hierarchy_has_gaps };
        for ty in self.superclasses(class) {
            if let Some(method) = overriding(ty).filter(|_| types[ty].kind != TypeKind::Interface) {
                targets.methods.extend((!methods[method].modifiers.is_abstract).then_some(method));
                // A method of another package may hide a package-private one without overriding it.
                let home = methods[declared].class.map(|home| types[home].package());
                let overrides = match self.program.is_declared(declared) {
                    true => modifiers.visibility == Visibility::Exposed || home == Some(types[ty].package()),
                    // An absent superclass may declare it, with any access and in any package.
                    false => !self.superclasses(ty).any(|it| self.is_absent_library(it)),
                };
                if overrides {
                    return targets;
                }
            } else if types[ty].kind == TypeKind::Undescribed && !types[ty].is_object() {
                targets.is_open = true;
            }
        }
        if methods[declared].class.is_some_and(|home| types[home].is_object()) {
            targets.methods.push(declared);
            return targets;
        }

        let interfaces = self.ancestors(class).iter().filter(|&&ty| types[ty].kind == TypeKind::Interface);
        let inherited: Vec<(TypeId, MethodId)> = interfaces.filter_map(|&ty| Some((ty, overriding(ty)?))).collect();
        for &(ty, method) in &inherited {
            let is_overridden = inherited.iter().any(|&(other, _)| other != ty && self.extends(other, ty));
            if !is_overridden && !methods[method].modifiers.is_abstract {
                targets = Targets::union([targets, self.unless_overridden_unseen(class, method)].into_iter());
            }
        }
        targets.is_open |= targets.methods.is_empty();
        targets
    }

    /// What a call that is not dispatched on its receiver runs. For `super.m()` the JVM looks for
    /// `m` from the caller's superclass on, whichever class the call names (JVMS 6.5, `invokespecial`).
    pub(super) fn direct_targets(&self, caller: &Method, call: &Call, named: MethodId) -> Targets {
        let Program { types, methods, .. } = self.program;
        let Method { class: home, selector, modifiers, .. } = methods[named];
        let is_super_call = call.receiver.is_some() && !modifiers.is_constructor && home != caller.class;
        let (true, Some(class), Some(home), Some(selector)) = (is_super_call, caller.class, home, selector) else {
            return Targets::only(named);
        };
        let is_inherited = modifiers.visibility != Visibility::Private && self.may_be_instance(class, home);
        let Some(superclass) = types[class].superclass.filter(|_| is_inherited) else {
            return self.unless_overridden_unseen(class, named);
        };
        if types[home].kind == TypeKind::Interface {
            // The call may be `Interface.super.m()` or `super.m()`.
            let inherited =
                self.may_be_instance(superclass, home).then(|| self.dispatch(superclass, selector, Some(named)));
            return Targets::union([self.unless_overridden_unseen(class, named)].into_iter().chain(inherited));
        }
        for ty in self.superclasses(superclass) {
            match types[ty].declared(selector) {
                _ if ty == home => return Targets::only(named),
                Some(method) if !methods[method].modifiers.is_static => return Targets::only(method),
                _ if types[ty].kind == TypeKind::Undescribed => break,
                _ => {}
            }
        }
        Targets::OPEN
    }

    /// A library's default method may be overridden in an interface that the input leaves out.
    fn unless_overridden_unseen(&self, class: TypeId, method: MethodId) -> Targets {
        let is_open = !self.program.methods[method].is_application && self.has_undescribed_ancestor(class);
        Targets { methods: vec![method], is_open }
    }

    /// The type to look for subclasses under, for a virtual call. The receiver's own type is often
    /// narrower than the class that declares the method, and so is the one that the call names.
    fn receiver_bound(&self, caller: &Method, call: &Call) -> Option<TypeId> {
        let types = &self.program.types;
        let Callee::Virtual { declared: Some(declared), through, .. } = call.callee else { return None };
        let home = through.or(self.program.methods[declared].class)?;
        let is_narrower = |&ty: &TypeId| match types[ty].kind {
            TypeKind::Array { .. } => types[home].is_object(),
            TypeKind::Class | TypeKind::Interface => {
                self.extends(ty, home)
                    || types[home].is_object()
                    || types[ty].is_application && types[home].kind == TypeKind::Undescribed
            }
            _ => false,
        };
        caller.variables[call.receiver?].declared_type.filter(is_narrower).or(Some(home))
    }

    /// What a virtual call may run on an object of the application's class `bound`, if that is also a
    /// `through`. `None` if the input does not show them all.
    pub fn targets_as(
        &self,
        bound: TypeId,
        through: TypeId,
        selector: Selector,
        declared: MethodId,
    ) -> Option<Vec<MethodId>> {
        let types = &self.program.types;
        let concrete =
            self.descendants(bound).filter(|&ty| !types[ty].is_abstract && self.may_be_instance(ty, through));
        let targets = Targets::union(concrete.map(|class| self.dispatch(class, selector, Some(declared))));
        (types[bound].is_application && types[bound].kind == TypeKind::Class && !targets.is_open)
            .then_some(targets.methods)
    }

    /// Whether a call of a method may run another of the application: an override, a lambda or a proxy's handler.
    pub fn may_be_overridden_by_application(&self, id: MethodId) -> bool {
        let Program { types, methods, hierarchy_has_gaps, .. } = self.program;
        let Method { class: Some(class), selector: Some(selector), .. } = methods[id] else { return true };
        let is_own = |&other: &MethodId| other != id && methods[other].is_application;
        let runs_own = |ty: TypeId| {
            self.may_be_instance(ty, class) && self.dispatch(ty, selector, Some(id)).methods.iter().any(is_own)
        };
        let is_hidden = |ty: TypeId| self.is_implemented_unseen(ty, &self.proxies) && self.may_be_instance(ty, class);
        *hierarchy_has_gaps || self.program.application_classes().any(runs_own) || types.indices().any(is_hidden)
    }

    /// All that a table may call on a key that is held as `bound`. `None` if that may be a library's code.
    pub fn key_methods(&self, bound: TypeId) -> Option<Vec<MethodId>> {
        let program = self.program;
        let is_for_keys = |&id: &MethodId| {
            program.signature(id).is_some_and(|it| jdk::CALLED_ON_KEYS.contains(&it.name))
                && !program.methods[id].modifiers.is_abstract
        };
        (program.types[bound].is_application
            && program.types[bound].kind == TypeKind::Class
            && !program.hierarchy_has_gaps)
            .then_some(())?;
        let related = Bits::from_iter(self.descendants(bound).flat_map(|it| self.ancestors(it)).map(|it| it.raw()));
        // `Object` and `Enum` go by identity, and an enum's class is not comparable as a table requires.
        let others =
            related.iter().map(|it| &program.types[it as usize]).filter(|ty| !ty.is_object() && &*ty.name != jdk::ENUM);
        let of_type = |ty: &Type| {
            let methods = Vec::from_iter(ty.methods.iter().map(|&(_, id)| id).filter(is_for_keys));
            (ty.kind != TypeKind::Undescribed && methods.iter().all(|&id| program.methods[id].has_body()))
                .then_some(methods)
        };
        Some(others.map(of_type).collect::<Option<Vec<_>>>()?.concat())
    }

    /// What a virtual call may run on any object held as `bound`.
    pub fn targets(&self, bound: TypeId, selector: Selector, declared: MethodId) -> Targets {
        self.targets_among(&self.proxies, bound, selector, declared)
    }

    /// The same where only these proxies are made.
    pub fn targets_among(&self, proxies: &Proxies, bound: TypeId, selector: Selector, declared: MethodId) -> Targets {
        let Program { types, methods, .. } = self.program;
        let modifiers = methods[declared].modifiers;
        if modifiers.visibility == Visibility::Private
            || modifiers.is_final
            || matches!(types[bound].kind, TypeKind::Array { .. })
        {
            return Targets::only(declared);
        }
        // Of a library type that the input leaves out, any class with such an ancestor may be a subtype.
        let below: Vec<TypeId> = match types[bound].kind {
            TypeKind::Undescribed => {
                types.indices().filter(|&ty| types[ty].is_application && self.may_be_instance(ty, bound)).collect()
            }
            _ => self.descendants(bound).collect(),
        };
        let concrete = below.iter().filter(|&&ty| types[ty].kind != TypeKind::Interface && !types[ty].is_abstract);
        let mut targets = Targets::union(concrete.map(|&class| self.dispatch(class, selector, Some(declared))));
        // The input holds every application class, but only some of the library's.
        targets.is_open |= !types[bound].is_application && !types[bound].is_final
            || targets.methods.is_empty()
            || below.iter().any(|&ty| self.is_implemented_unseen(ty, proxies));
        targets
    }
}
