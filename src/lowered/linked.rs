//! Lowering within a whole program.

use super::body::{Body, Link, Linkage};
use crate::java::{Use, Verdict, World};
use crate::options::{Options, Precision};
use crate::program::*;
use crate::support::Bits;

/// What the flags change about lowering.
#[derive(Clone, Copy)]
pub struct Detail {
    /// If not, every library method is unknown code, as in the published model.
    pub uses_models: bool,
    pub has_threads: bool,
}

impl Detail {
    pub fn of(options: &Options) -> Detail {
        Detail { uses_models: options.precision == Precision::Full, has_threads: !options.assumptions().one_thread }
    }
}

/// Says what a program's calls are.
pub trait Resolver {
    type Target: Copy;

    fn world(&self) -> &World<'_>;
    fn detail(&self) -> Detail;
    fn link(&self, caller: MethodId, at: Insn, call: &Call) -> Link<Self::Target>;

    fn body(&self, id: MethodId) -> Body<'_, Linked<'_, Self>> {
        let (world, method) = (self.world(), &self.world().program.methods[id]);
        Body { method, linkage: Linked { id, resolver: self, begun: world.initializers.begun_in(method) } }
    }
}

/// Knows the models, but not what other calls run.
pub struct Unresolved<'a>(pub &'a World<'a>, pub Detail);

impl Resolver for Unresolved<'_> {
    type Target = ();

    fn world(&self) -> &World<'_> {
        self.0
    }

    fn detail(&self) -> Detail {
        self.1
    }

    fn link(&self, caller: MethodId, _: Insn, call: &Call) -> Link<()> {
        let Unresolved(world, Detail { uses_models, .. }) = *self;
        let verdict = || world.library.verdict(world, &world.program.methods[caller], call);
        match (&call.callee, uses_models.then(verdict)) {
            (Callee::Lambda(_), Some(_)) if !world.library.is_intercepted => Link::Lambda,

            (_, verdict) => Link::of(verdict.unwrap_or(Verdict::Nothing)),
        }
    }
}

pub struct Linked<'a, R: ?Sized> {
    pub id: MethodId,
    pub resolver: &'a R,
    /// The steps of initialisation that have begun whenever the method runs.
    pub begun: &'a Bits,
}

impl<R: Resolver + ?Sized> Linked<'_, R> {
    /// The steps that a use may start.
    pub fn steps(&self, used: Use) -> Bits {
        self.resolver.world().initializers.started_by(used).without(self.begun)
    }
}

impl<R: Resolver + ?Sized> Linkage for Linked<'_, R> {
    type Target = R::Target;

    fn link(&self, at: Insn, call: &Call) -> Link<R::Target> {
        self.resolver.link(self.id, at, call)
    }

    fn may_initialize(&self, used: Use) -> bool {
        self.resolver.world().initializers.started_by(used).iter().any(|step| !self.begun.contains(step))
    }

    fn is_volatile(&self, field: FieldId) -> bool {
        self.resolver.world().fields.is_volatile(field, self.has_threads())
    }

    fn is_found_unasked(&self, class: TypeId) -> bool {
        self.resolver.world().is_found_unasked(class)
    }

    fn has_threads(&self) -> bool {
        self.resolver.detail().has_threads
    }
}
