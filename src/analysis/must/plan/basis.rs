//! What plans are made from: the program, its calls and their effects.

use super::forget::Forget;
use crate::analysis::mod_ref::{Calls, Effects, Outcome, ResolutionId, outcomes};
use crate::analysis::points_to::PointsTo;
use crate::java::Hierarchy;
use crate::options::{Options, Precision};
use crate::program::*;
use index_vec::IndexVec;
use std::sync::Arc;

pub struct Basis<'p> {
    pub program: &'p Program,
    pub precision: Precision,
    pub calls: Calls,
    pub effects: Effects,
    pub points_to: Option<Arc<PointsTo>>,
    outcomes: Option<IndexVec<ResolutionId, Outcome>>,
    looks_beyond_depth: bool,
}

impl<'p> Basis<'p> {
    pub fn new(hierarchy: &Hierarchy<'p>, points_to: Option<Arc<PointsTo>>, options: &Options) -> Basis<'p> {
        let (program, looks_beyond_depth) = (hierarchy.program, options.looks_beyond_depth());
        let calls = Calls::resolve(hierarchy, points_to.as_deref(), options);
        let effects = Effects::new(hierarchy, &calls, points_to.as_deref(), options);
        let follows_calls = options.precision == Precision::Full && options.context_depth > 0;
        let outcomes = follows_calls.then(|| outcomes(program, &calls, &effects, looks_beyond_depth));
        Basis { program, precision: options.precision, calls, effects, points_to, outcomes, looks_beyond_depth }
    }

    /// What is known of a call without following it. Under an explicit depth, that serves only
    /// the calls with several targets, which are never followed.
    pub fn outcome(&self, call: ResolutionId) -> Option<&Outcome> {
        let is_used = self.looks_beyond_depth || self.calls.resolutions[call].only_target().is_none();
        self.outcomes.as_ref().filter(|_| is_used).map(|outcomes| &outcomes[call])
    }

    /// The published model has no fields that outlast a call.
    pub fn is_final(&self, field: FieldId) -> bool {
        self.precision == Precision::Full && self.effects.traits[field].is_final
    }

    pub fn has_points_to(&self, method: MethodId) -> bool {
        self.points_to.as_ref().is_some_and(|points_to| points_to.is_reached(method))
    }

    /// Whether the object in `witness` is certain not to be one whose `field` the step overwrites.
    pub fn is_spared(&self, method: MethodId, forget: &Forget, witness: Var, field: FieldId) -> bool {
        forget
            .overwritten_through(field)
            .all(|base| self.points_to.as_ref().is_some_and(|points_to| points_to.are_apart(method, witness, base)))
    }
}
