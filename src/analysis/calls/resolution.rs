//! The resolved calls of a program, through which later analyses read its methods.

use super::bounds::Bound;
use super::origins::Origins;
use super::outside::Outside;
use crate::java::World;
use crate::java::reflection::Action;
use crate::lowered::{self, Detail, Link, Linked, Operation, Resolver};
use crate::program::*;
use index_vec::IndexVec;
use std::sync::Arc;

ids! {
    /// A resolution, shared by the calls that ask the same question of the hierarchy.
    ResolutionId;
}

/// A lowered method whose calls carry their resolutions.
pub type Body<'a> = lowered::Body<'a, Linked<'a, Calls<'a>>>;
pub type Resolved<'a> = Operation<'a, ResolutionId>;

#[derive(Debug, Default)]
pub struct Resolution {
    /// The targets that have instructions.
    pub methods: Vec<MethodId>,
    pub runs_unknown_code: bool,
    /// What that code does by reflection, where it matters: at the application's wish, or as its own hidden code.
    pub reflects: Option<Action>,
    /// All that this code is, where summaries tell.
    pub bound: Option<Bound>,
    /// A further target among `Object`'s modelled methods, which write and keep nothing.
    pub inherited: Option<MethodId>,
    /// Its unknown code is a constructor that lets no other code get the receiver.
    pub confines_receiver: bool,
}

impl Resolution {
    /// Whether it certainly runs one of `methods`.
    pub fn is_closed(&self) -> bool {
        !self.methods.is_empty() && !self.runs_unknown_code && self.inherited.is_none()
    }

    /// The one method that the call certainly runs.
    pub fn only_target(&self) -> Option<MethodId> {
        match *self.methods {
            [method] if self.is_closed() => Some(method),
            _ => None,
        }
    }
}

pub struct Calls<'p> {
    pub world: Arc<World<'p>>,
    pub detail: Detail,
    pub resolutions: IndexVec<ResolutionId, Resolution>,
    /// What the calls with each resolution are lowered to.
    pub links: IndexVec<ResolutionId, Link<ResolutionId>>,
    /// The calls of each method, in order.
    pub(super) sites: IndexVec<MethodId, Vec<(Insn, ResolutionId)>>,
    pub origins: IndexVec<MethodId, Origins>,
    /// Only if outside code is assumed to use no reflection.
    pub outside: Option<Outside>,
}

impl Calls<'_> {
    pub fn in_method(&self, method: MethodId) -> &[(Insn, ResolutionId)] {
        &self.sites[method]
    }

    /// The resolution of the call at `at`.
    pub fn at(&self, method: MethodId, at: Insn) -> ResolutionId {
        let sites = &self.sites[method];
        sites[sites.partition_point(|&(site, _)| site < at)].1
    }

    pub fn returns_new_object(&self, method: MethodId) -> bool {
        let is_new =
            |&(_, returned): &(Insn, Option<Var>)| returned.is_some_and(|it| self.origins[method][it].is_new());
        self.world.program.methods[method].returns.iter().all(is_new)
    }
}

impl Resolver for Calls<'_> {
    type Target = ResolutionId;

    fn world(&self) -> &World<'_> {
        &self.world
    }

    fn detail(&self) -> Detail {
        self.detail
    }

    fn link(&self, caller: MethodId, at: Insn, _: &Call) -> Link<ResolutionId> {
        self.links[self.at(caller, at)]
    }
}
