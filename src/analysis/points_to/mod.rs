//! Points-to sets: which objects each variable may hold. It follows Andersen (1994) and Steensgaard
//! (1996), with contexts of call sites or of objects (Milanova, Rountev and Ryder, 2005).
//!
//! Methods become constraints, and one of three solvers finds the sets. It is sound on a part of a
//! program because what unknown code can reach has *escaped*, and one unknown object stands for all of
//! that and for all that unknown code makes. It leaves out the order of instructions, and null.

mod budget;
mod constraints;
mod containers;
mod context;
mod copies;
mod depths;
mod entries;
mod equivalence;
mod input;
mod lambda;
mod lowering;
mod objects;
mod rules;
mod sets;
mod steensgaard;
mod subsets;
mod summarized;
mod system;
mod unification;
mod worklist;

pub use constraints::{Procedure, Site};
pub use objects::{Object, UNKNOWN};
pub use sets::PointsTo;

use crate::java::World;
use crate::options::{May, Options};
use crate::program::*;
use crate::support::PastLimit;
use crate::support::memory::{self, Exhausted, Stage};
use anyhow::{Result, bail};
use constraints::Kind;
use depths::{Costs, Depth};
use foldhash::HashSet;
use index_vec::IndexVec;
use system::System;

/// What contexts may cost, in objects held by variables: in one attempt after another.
const CONTEXT_BUDGETS: [u64; 3] = [8_000_000, 1_000_000, 50_000];

/// How the inclusion-based analyses are solved. Both give the same sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum InclusionSolver {
    /// Bit sets with difference propagation.
    Worklist,
    /// The Datalog rules, one tuple at a time: the specification, and far slower.
    Rules,
}

impl PointsTo {
    /// `None` under `May::Cha`, which has no sets.
    pub fn compute(world: &World, options: &Options, solver: InclusionSolver) -> Result<Option<PointsTo>> {
        if options.may == May::Cha {
            return Ok(None);
        }
        let solve = |may, depths| {
            PointsTo::solve(&System::new(world, &Options { may, ..options.clone() }, depths)?, options, solver)
        };
        let plain = |may| solve(may, IndexVec::new()).map(|it| it.expect("only contexts have a budget of steps"));
        let Some(depth) = context::depth(options.may) else { return plain(options.may).map(Some) };
        let andersen = plain(May::Andersen)?;
        let costs = Costs::new(world.program, &andersen, options.may, depth);
        let shortened = |sets: &PointsTo, depths: &IndexVec<MethodId, Depth>| {
            let is_shortened = |id: MethodId| depths.get(id).is_none_or(|it| it.of_calls.min(it.of_objects) < depth);
            world.program.methods.indices().filter(|&id| sets.is_reached(id) && is_shortened(id)).count()
        };
        // The costs are estimates, so the solver may still run out of steps.
        for budget in CONTEXT_BUDGETS {
            let depths = costs.depths_within(budget);
            if let Some(sets) = solve(options.may, depths.clone())? {
                return Ok(Some(PointsTo { shortened: shortened(&sets, &depths), ..sets }));
            }
        }
        Ok(Some(PointsTo { shortened: shortened(&andersen, &IndexVec::new()), ..andersen }))
    }

    /// `None` past the budget of steps.
    fn solve(system: &System, options: &Options, solver: InclusionSolver) -> Result<Option<PointsTo>> {
        let world = system.world;
        let mut points_to = match (system.may, solver) {
            (May::Steensgaard, _) => steensgaard::solve(system),
            (_, InclusionSolver::Worklist) => worklist::solve(system),
            (_, InclusionSolver::Rules) => rules::solve(system),
        };
        match system.budget.exhausted() {
            None => {}
            Some(Exhausted::Memory) => {
                bail!(PastLimit(memory::outgrown(options.may, options.memory_limit, Stage::PointsTo)))
            }
            Some(Exhausted::Steps) => return Ok(None),
        }
        points_to.merge_into_unknown();
        points_to.call_edges.sort_unstable();
        points_to.call_edges.dedup();
        for (id, field) in world.program.fields.iter_enumerated() {
            // Unknown code may be the only one to start the initialiser that fills a field.
            let is_unfilled =
                || field.kind == FieldKind::Static && system.entries.is_open(id) && points_to.of_static(id).is_empty();
            if system.entries.holds_unknown(id) || is_unfilled() {
                points_to.statics.entry(id).or_default().insert(UNKNOWN);
            }
        }
        let escaped: HashSet<Kind> = points_to.escaped.iter().map(|id| points_to.objects[id as usize].kind).collect();
        let callbacks = escaped.into_iter().flat_map(|kind| system.entries.callbacks(kind));
        let callbacks = callbacks.filter_map(|it| if let Procedure::Method(method) = it { Some(method) } else { None });
        let of_library =
            points_to.summaries.keys().chain(&points_to.comparing_keys).flat_map(|&call| points_to.callees(call));
        points_to.called_from_outside =
            callbacks.chain(of_library).chain(system.entries.methods.clone()).map(MethodId::raw).collect();
        Ok(Some(points_to))
    }
}
