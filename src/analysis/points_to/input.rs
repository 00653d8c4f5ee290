//! What constraints are made from.

use super::constraints::{Procedure, Site};
use super::entries::Entries;
use crate::java::World;
use crate::java::models::Effect;
use crate::lowered::{Detail, Link, Resolver, Unresolved};
use crate::options::Options;
use crate::program::{Call, Callee, Insn, MethodId};
use anyhow::Result;

pub struct ConstraintInput<'a> {
    pub world: &'a World<'a>,
    pub entries: Entries<'a>,
}

impl<'a> ConstraintInput<'a> {
    pub fn new(world: &'a World<'a>, options: &Options) -> Result<Self> {
        Ok(ConstraintInput {
            world,
            entries: Entries::new(world, options.main.as_deref(), options.assumptions().no_clients)?,
        })
    }

    /// A method, or its summary for any receiver if the call at `site` can use that.
    pub fn procedure(&self, method: MethodId, site: Option<Site>) -> Procedure {
        let program = self.world.program;
        let has_model = || self.world.library.inherited(program, method).is_some();
        let summary = program.summaries.inherited.get(&method).filter(|_| !has_model());
        site.zip(summary).map_or(Procedure::Method(method), |(site, &summary)| Procedure::Summary(site, summary))
    }
}

impl Resolver for ConstraintInput<'_> {
    type Target = ();

    fn world(&self) -> &World<'_> {
        self.world
    }

    /// The sets hold at all times, so they have no use for synchronisation.
    fn detail(&self) -> Detail {
        Detail { uses_models: true, has_threads: false }
    }

    fn link(&self, caller: MethodId, at: Insn, call: &Call) -> Link<()> {
        let program = self.world.program;
        let is_read = |method: MethodId| program.methods[method].has_body() || !program.summaries.is_empty();
        match Unresolved(self.world, self.detail()).link(caller, at, call) {
            _ if matches!(call.callee, Callee::Lambda(_)) => Link::Lambda,
            // A constructor of a collection or an exception fills fields that other methods read.
            Link::Model { modelled, .. }
                if modelled.model.effects.contains(&Effect::Links) && modelled.method.is_some_and(is_read) =>
            {
                Link::Call { target: (), returns: None }
            }
            link => link,
        }
    }
}
