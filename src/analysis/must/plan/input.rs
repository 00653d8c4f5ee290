//! What plans are made from: the program, its calls and their effects.

use super::kill::Kill;
use crate::analysis::calls::{Calls, ResolutionId};
use crate::analysis::mod_ref::{ModRef, Outcome, outcomes};
use crate::analysis::points_to::PointsTo;
use crate::java::World;
use crate::options::{Options, Precision};
use crate::program::*;
use index_vec::IndexVec;
use std::sync::Arc;

pub struct PlanInput<'p> {
    pub program: &'p Program,
    pub precision: Precision,
    pub calls: Calls<'p>,
    pub mod_ref: ModRef,
    pub points_to: Option<Arc<PointsTo>>,
    outcomes: Option<IndexVec<ResolutionId, Outcome>>,
    looks_beyond_depth: bool,
}

impl<'p> PlanInput<'p> {
    pub fn new(world: &Arc<World<'p>>, points_to: Option<Arc<PointsTo>>, options: &Options) -> PlanInput<'p> {
        let (program, looks_beyond_depth) = (world.program, options.looks_beyond_depth());
        let calls = Calls::resolve(world, points_to.as_deref(), options);
        let mod_ref = ModRef::new(&calls, options);
        let follows_calls = options.precision == Precision::Full && options.context_depth > 0;
        let outcomes = follows_calls.then(|| outcomes(&calls, &mod_ref, looks_beyond_depth));
        PlanInput { program, precision: options.precision, calls, mod_ref, points_to, outcomes, looks_beyond_depth }
    }

    /// What is known of a call without following it. Under an explicit depth, that serves only
    /// the calls with several targets, which are never followed.
    pub fn outcome(&self, call: ResolutionId) -> Option<&Outcome> {
        let is_used = self.looks_beyond_depth || self.calls.resolutions[call].only_target().is_none();
        self.outcomes.as_ref().filter(|_| is_used).map(|outcomes| &outcomes[call])
    }

    /// The published model has no fields that outlast a call.
    pub fn is_final(&self, field: FieldId) -> bool {
        self.precision == Precision::Full && self.mod_ref.traits[field].is_final
    }

    pub fn has_points_to(&self, method: MethodId) -> bool {
        self.points_to.as_ref().is_some_and(|points_to| points_to.is_reached(method))
    }

    /// Whether a step writes a field of `kill.fields` only in the objects of some classes.
    pub fn kills_by_class(&self, kill: &Kill, field: FieldId) -> bool {
        self.mod_ref.heap.bases.classes(&kill.fields, field).is_some()
    }

    /// Whether the object in `witness` is of none of those.
    pub fn is_of_other_class(&self, method: MethodId, kill: &Kill, witness: Var, field: FieldId) -> bool {
        let declared = self.program.methods[method].variables[witness].declared_type;
        let classes = self.mod_ref.heap.bases.classes(&kill.fields, field);
        classes.zip(declared).is_some_and(|(mut classes, declared)| {
            classes.all(|it| self.calls.world.are_disjoint_classes(it, declared))
        })
    }

    /// Whether the object in `witness` is certain not to be one whose `field` the step overwrites.
    pub fn is_spared(&self, method: MethodId, kill: &Kill, witness: Var, field: FieldId) -> bool {
        kill.overwritten_through(field)
            .all(|base| self.points_to.as_ref().is_some_and(|points_to| points_to.cannot_alias(method, witness, base)))
    }
}
