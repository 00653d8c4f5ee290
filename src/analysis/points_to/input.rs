//! What constraints are made from.

use super::constraints::{Procedure, Site};
use super::entries::Entries;
use crate::java::models::Effect;
use crate::java::{Modelled, Verdict, World};
use crate::lowered::{Detail, Link, Resolver, Unresolved};
use crate::options::Options;
use crate::program::{Call, Callee, Insn, Method, MethodId};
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

    /// The row of a call that makes a collection of its arguments, such as `List.of`.
    pub fn maker(&self, caller: &Method, call: &Call) -> Option<Modelled> {
        match self.world.library.verdict(self.world, caller, call) {
            Verdict::Modelled(modelled) if call.receiver.is_none() && self.follows_result(modelled) => Some(modelled),
            _ => None,
        }
    }

    /// Code might read the real fields of what it makes. No summary does so for the built-in rows.
    fn follows_result(&self, Modelled { model, .. }: Modelled) -> bool {
        let program = self.world.program;
        let has_code = |name| program.find_type(name).is_some_and(|class| program.has_code(class));
        model.makes.is_some_and(|class| !has_code(class)) && model.place.is_none()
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
        Detail::WITHOUT_THREADS
    }

    fn link(&self, caller: MethodId, at: Insn, call: &Call) -> Link<()> {
        let program = self.world.program;
        let is_read = |method: MethodId| program.methods[method].has_body() || !program.summaries.is_empty();
        match Unresolved(self.world, self.detail()).link(caller, at, call) {
            _ if matches!(call.callee, Callee::Lambda(_)) => Link::Lambda,
            // A constructor of a collection or an exception fills fields that other methods read. So may a user's row.
            Link::Model { modelled, .. } if fills_fields(modelled) && modelled.method.is_some_and(is_read) => {
                Link::Call { target: (), returns: None }
            }
            // These go to `containers`, or to unknown code. Both see to what the collection holds.
            Link::Model { modelled, .. } if modelled.model.uses_contents() || self.follows_result(modelled) => {
                Link::Call { target: (), returns: None }
            }
            // The comparator will be given all that the collection holds, so that has to escape.
            Link::Model { modelled, .. } if self.world.library.sets_comparator(program, modelled) => {
                Link::Call { target: (), returns: None }
            }
            link => link,
        }
    }
}

fn fills_fields(Modelled { model, .. }: Modelled) -> bool {
    model.effects.iter().any(|&it| it == Effect::Links || it == Effect::Internal && model.place.is_some())
}
