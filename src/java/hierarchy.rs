//! Subtyping and dispatch, allowing for the classes that the facts do not hold.

use super::field_names::FieldNames;
use super::initializers::Initializers;
use super::library;
use super::reflection::Reflection;
use crate::program::*;
use crate::support::Adjacency;
use foldhash::HashSet;
use index_vec::{IndexVec, index_vec};
use std::sync::{Arc, OnceLock};

/// The methods that a call may run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Targets {
    pub methods: Vec<MethodId>,
    /// It may also run a method that the facts do not name.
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

pub struct Hierarchy<'p> {
    pub program: &'p Program,
    pub reflection: Reflection,
    pub initializers: Arc<Initializers>,
    pub field_names: Arc<FieldNames>,
    /// Each distinct lambda and other `invokedynamic`.
    pub dynamic_callees: Vec<&'p Callee>,
    subtypes: Adjacency<TypeId>,
    ancestors: IndexVec<TypeId, OnceLock<Box<[TypeId]>>>,
    /// Interfaces that lambdas or proxies implement, which no class row shows.
    has_hidden_implementations: IndexVec<TypeId, bool>,
}

impl<'p> Hierarchy<'p> {
    pub fn new(program: &'p Program) -> Hierarchy<'p> {
        let types = &program.types;
        let edges =
            types.iter_enumerated().flat_map(|(id, ty)| ty.supertypes().map(move |parent| (parent.index(), id)));
        let callees = program.distinct_callees();
        let of_application = callees.iter().filter(|(_, is_in_application)| *is_in_application);
        let mut hierarchy = Hierarchy {
            program,
            reflection: Reflection::of(program, of_application.map(|&(callee, _)| callee)),
            initializers: Arc::default(),
            field_names: Arc::new(FieldNames::new(program)),
            dynamic_callees: callees
                .iter()
                .map(|it| it.0)
                .filter(|it| matches!(it, Callee::Lambda(_) | Callee::Dynamic { .. }))
                .collect(),
            subtypes: Adjacency::new(types.len(), edges.collect()),
            ancestors: types.iter().map(|_| OnceLock::new()).collect(),
            has_hidden_implementations: index_vec![false; types.len()],
        };

        let mut hidden: Vec<TypeId> = Vec::new();
        for (callee, _) in callees {
            match callee {
                Callee::Lambda(lambda) => hidden.extend(&lambda.interfaces),
                Callee::Dynamic { returns, .. } => hidden.push(*returns),
                _ => {}
            }
        }
        if hierarchy.reflection.makes_proxies {
            hidden.extend(types.indices().filter(|&ty| types[ty].kind == TypeKind::Interface));
        }
        // The library implements every annotation by a proxy.
        hidden.extend(
            program.find_type("java.lang.annotation.Annotation").iter().flat_map(|&ty| hierarchy.subtypes.of(ty)),
        );
        hidden.into_iter().for_each(|ty| hierarchy.has_hidden_implementations[ty] = !types[ty].is_final);
        hierarchy.initializers = Arc::new(Initializers::new(program, |ty| hierarchy.ancestors(ty)));
        hierarchy
    }

    /// The type and all its supertypes that the facts show, sorted.
    pub fn ancestors(&self, ty: TypeId) -> &[TypeId] {
        self.ancestors[ty].get_or_init(|| reachable(ty, |ty| self.program.types[ty].supertypes()).into())
    }

    pub fn superclasses(&self, ty: TypeId) -> impl Iterator<Item = TypeId> + use<'p> {
        let types = &self.program.types;
        std::iter::successors(Some(ty), |&ty| types[ty].superclass)
    }

    pub fn extends(&self, ty: TypeId, ancestor: TypeId) -> bool {
        self.ancestors(ty).binary_search(&ancestor).is_ok()
    }

    /// Whether the facts leave out supertypes of this one, other than `Object`.
    pub fn has_undescribed_ancestor(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        self.ancestors(ty).iter().any(|&it| types[it].kind == TypeKind::Undescribed && !types[it].is_object())
    }

    /// Whether an object of exactly `class` can be held as `declared`.
    pub fn may_be_instance(&self, class: TypeId, declared: TypeId) -> bool {
        let types = &self.program.types;
        if class == declared || types[declared].is_object() || self.program.hierarchy_has_gaps {
            return true;
        }
        match (types[class].kind, types[declared].kind) {
            (TypeKind::Array { component }, TypeKind::Array { component: expected }) => {
                types[component].kind != TypeKind::Primitive && self.may_be_instance(component, expected)
            }
            (TypeKind::Array { .. }, _) => {
                matches!(&*types[declared].name, "java.lang.Cloneable" | "java.io.Serializable")
            }
            (_, TypeKind::Array { .. } | TypeKind::Primitive) => false,
            _ if self.extends(class, declared) => true,
            // A library class that the facts leave out may extend any other, but no application class.
            _ => {
                !types[declared].is_application
                    && !library::is_value_class(&types[declared].name)
                    && self.has_undescribed_ancestor(class)
            }
        }
    }

    /// Whether the JVM or the library can find an object of this class without being given it.
    pub fn is_found_unasked(&self, class: TypeId) -> bool {
        let program = self.program;
        let finalizes = |ty: &Type| {
            let is_finalizer = |&(_, method): &(_, MethodId)| {
                program.names.parts(program.methods[method].name)[0].ends_with(" finalize()>")
            };
            ty.is_application && ty.methods.iter().any(is_finalizer)
        };
        self.superclasses(class).any(|ty| &*program.types[ty].name == "java.lang.Enum" || finalizes(&program.types[ty]))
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
                if modifiers.visibility == Visibility::Exposed || home == Some(types[ty].package()) {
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
    pub fn direct_targets(&self, caller: &Method, call: &Call, named: MethodId) -> Targets {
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
    pub fn receiver_bound(&self, caller: &Method, call: &Call) -> Option<TypeId> {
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
        let below = reachable(bound, |ty| self.subtypes.of(ty).iter().copied());
        let concrete = below.into_iter().filter(|&ty| !types[ty].is_abstract && self.may_be_instance(ty, through));
        let targets = Targets::union(concrete.map(|class| self.dispatch(class, selector, Some(declared))));
        (types[bound].is_application && types[bound].kind == TypeKind::Class && !targets.is_open)
            .then_some(targets.methods)
    }

    /// What a virtual call may run on any object held as `bound`.
    pub fn targets(&self, bound: TypeId, selector: Selector, declared: MethodId) -> Targets {
        let Program { types, methods, .. } = self.program;
        let modifiers = methods[declared].modifiers;
        if modifiers.visibility == Visibility::Private
            || modifiers.is_final
            || matches!(types[bound].kind, TypeKind::Array { .. })
        {
            return Targets::only(declared);
        }
        // Of a library type that the facts leave out, any class with such an ancestor may be a subtype.
        let below = match types[bound].kind {
            TypeKind::Undescribed => {
                types.indices().filter(|&ty| types[ty].is_application && self.may_be_instance(ty, bound)).collect()
            }
            _ => reachable(bound, |ty| self.subtypes.of(ty).iter().copied()),
        };
        let concrete = below.iter().filter(|&&ty| types[ty].kind != TypeKind::Interface && !types[ty].is_abstract);
        let mut targets = Targets::union(concrete.map(|&class| self.dispatch(class, selector, Some(declared))));
        // The facts hold every application class, but only some of the library's.
        targets.is_open |= !types[bound].is_application && !types[bound].is_final
            || targets.methods.is_empty()
            || below.iter().any(|&ty| self.has_hidden_implementations[ty]);
        targets
    }
}

/// `start` and all that it leads to, sorted.
fn reachable<I: Iterator<Item = TypeId>>(start: TypeId, next: impl Fn(TypeId) -> I) -> Vec<TypeId> {
    let mut seen: HashSet<TypeId> = [start].into_iter().collect();
    let mut found = vec![start];
    let mut done = 0;
    while let Some(&ty) = found.get(done) {
        found.extend(next(ty).filter(|&ty| seen.insert(ty)));
        done += 1;
    }
    found.sort_unstable();
    found
}
