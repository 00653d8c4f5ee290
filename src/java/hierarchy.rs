//! Subtyping, allowing for the classes that the input does not show.

use super::models::sets;
use crate::program::*;
use crate::support::{Adjacency, Bits, reachable};
use index_vec::{IndexVec, index_vec};
use std::sync::OnceLock;

pub struct Hierarchy<'p> {
    pub program: &'p Program,
    has_jdk: bool,
    subtypes: Adjacency<TypeId>,
    ancestors: IndexVec<TypeId, OnceLock<Box<[TypeId]>>>,
    /// Interfaces that lambdas implement, and annotations, which no class shows.
    has_hidden_implementations: IndexVec<TypeId, bool>,
    /// As far as the code alone tells.
    pub proxies: Proxies,
}

/// The interfaces that dynamic proxies may implement.
#[derive(Clone)]
pub enum Proxies {
    Of(Bits),
    Any,
}

impl<'p> Hierarchy<'p> {
    pub(super) fn new(program: &'p Program) -> Hierarchy<'p> {
        let types = &program.types;
        let edges =
            types.iter_enumerated().flat_map(|(id, ty)| ty.supertypes().map(move |parent| (parent.index(), id)));
        Hierarchy {
            program,
            has_jdk: program.known.bytecode
                && program.find_type(jdk::OBJECT).is_some_and(|it| types[it].kind == TypeKind::Class),
            subtypes: Adjacency::new(types.len(), edges.collect()),
            ancestors: types.iter().map(|_| OnceLock::new()).collect(),
            has_hidden_implementations: index_vec![false; types.len()],
            proxies: Proxies::Any,
        }
    }

    pub(super) fn note_hidden_implementations(&mut self, dynamic_callees: &[&Callee], makes_proxies: bool) {
        let types = &self.program.types;
        let mut hidden: Vec<TypeId> = Vec::new();
        for callee in dynamic_callees {
            match callee {
                Callee::Lambda(lambda) => hidden.extend(&lambda.interfaces),
                Callee::Dynamic { returns, .. } => hidden.push(*returns),
                _ => {}
            }
        }
        self.proxies = if makes_proxies { Proxies::Any } else { Proxies::Of(Bits::EMPTY) };
        // The library implements every annotation by a proxy.
        hidden.extend(self.annotations());
        hidden.into_iter().for_each(|ty| self.has_hidden_implementations[ty] = !types[ty].is_final);
    }

    /// Whether an object of no class of the input may implement this very type.
    pub(super) fn is_implemented_unseen(&self, ty: TypeId, proxies: &Proxies) -> bool {
        self.has_hidden_implementations[ty]
            || match proxies {
                Proxies::Of(interfaces) => interfaces.contains(ty.raw()),
                Proxies::Any => self.program.types[ty].kind == TypeKind::Interface,
            }
    }

    pub fn annotations(&self) -> &[TypeId] {
        self.program.find_type(jdk::ANNOTATION).map_or(&[], |ty| self.subtypes.of(ty))
    }

    /// Others' libraries use `javax` and `com.sun` too, which shows where the JDK's classes are at hand.
    pub fn is_of_jdk(&self, ty: &Type) -> bool {
        let is_elsewhere = ty.is_header_only || ty.kind == TypeKind::Undescribed && self.has_jdk;
        sets::JDK_ONLY.has(&ty.name) || sets::JDK.has(&ty.name) && !is_elsewhere
    }

    /// Whether a library's type, which the input does not show, may have any supertypes and members.
    pub fn is_absent_library(&self, ty: TypeId) -> bool {
        let ty = &self.program.types[ty];
        ty.kind == TypeKind::Undescribed && !self.is_of_jdk(ty)
    }

    /// The type and all its supertypes that the input shows, sorted.
    pub fn ancestors(&self, ty: TypeId) -> &[TypeId] {
        self.ancestors[ty].get_or_init(|| {
            let mut all = Box::<[TypeId]>::from_iter(reachable([ty], |ty| self.program.types[ty].supertypes()));
            all.sort_unstable();
            all
        })
    }

    /// The type and all its subtypes that the input shows.
    pub fn descendants(&self, ty: TypeId) -> impl Iterator<Item = TypeId> + use<> {
        reachable([ty], |ty| self.subtypes.of(ty).iter().copied()).into_iter()
    }

    pub fn superclasses(&self, ty: TypeId) -> impl Iterator<Item = TypeId> + use<'p> {
        let types = &self.program.types;
        std::iter::successors(Some(ty), |&ty| types[ty].superclass)
    }

    pub fn extends(&self, ty: TypeId, ancestor: TypeId) -> bool {
        self.ancestors(ty).binary_search(&ancestor).is_ok()
    }

    /// Whether the input leaves out supertypes of this one, other than `Object`.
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
                matches!(&*types[declared].name, jdk::CLONEABLE | jdk::SERIALIZABLE)
            }
            (_, TypeKind::Array { .. } | TypeKind::Primitive) => false,
            _ if self.extends(class, declared) => true,
            // A library class that the input leaves out may extend any other, but no application class.
            _ => {
                !types[declared].is_application
                    && !sets::VALUES.has(&types[declared].name)
                    && self.has_undescribed_ancestor(class)
            }
        }
    }

    /// Whether no object is of both. Either may be an interface, and then one can be.
    pub fn are_disjoint_classes(&self, a: TypeId, b: TypeId) -> bool {
        [(a, b), (b, a)]
            .into_iter()
            .all(|(one, other)| self.program.types[one].kind == TypeKind::Class && !self.may_be_instance(one, other))
    }

    /// Whether one object can be held as both types. `None` stands for any.
    pub fn may_be_same_object(&self, a: Option<TypeId>, b: Option<TypeId>) -> bool {
        let types = &self.program.types;
        let (Some(mut a), Some(mut b)) = (a, b) else { return true };
        while let (TypeKind::Array { component: left }, TypeKind::Array { component: right }) =
            (types[a].kind, types[b].kind)
        {
            (a, b) = (left, right);
        }
        let is_extensible = |ty: &Type| !ty.is_final && !sets::VALUES.has(&ty.name);
        match (types[a].kind, types[b].kind) {
            (TypeKind::Primitive, _) | (_, TypeKind::Primitive) => a == b,
            _ if self.may_be_instance(a, b) || self.may_be_instance(b, a) => true,
            (TypeKind::Array { .. }, _) | (_, TypeKind::Array { .. }) | (TypeKind::Class, TypeKind::Class) => false,
            // Some class may implement both.
            _ => is_extensible(&types[a]) && is_extensible(&types[b]),
        }
    }
}
