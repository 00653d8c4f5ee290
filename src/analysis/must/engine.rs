//! Ties the may analyses, the plans and the backends together.

use super::Solution;
use super::datalog::DatalogSolution;
use super::graph::{GraphSolution, GraphSolver, Summaries};
use super::plan::Planner;
use crate::analysis::must::{AccessPath, Moment, Root, Shape, State};
use crate::analysis::points_to::InclusionSolver;
use crate::analysis::points_to::PointsTo;
use crate::input::reflection;
use crate::java::{World, launch};
use crate::options::{Backend, May, Options};
use crate::program::{MethodId, NULL, Program};
use crate::support::Bits;
use anyhow::Result;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The graph backend pursues endless pairs at least this far, so that its results seldom depend
/// on the path length.
const MIN_HORIZON: usize = 4;

/// What the may analysis has found. It does not depend on the precision, the depth or the length.
pub struct PreAnalysis<'p> {
    pub world: Arc<World<'p>>,
    pub points_to: Option<Arc<PointsTo>>,
}

impl<'p> PreAnalysis<'p> {
    #[cfg(test)]
    pub fn new(program: &'p Program, options: &Options) -> Result<PreAnalysis<'p>> {
        PreAnalysis::with_solver(program, options, InclusionSolver::Worklist)
    }

    pub fn with_solver(program: &'p Program, options: &Options, solver: InclusionSolver) -> Result<PreAnalysis<'p>> {
        PreAnalysis::without_sets(program, options)?.with_sets(options, solver)
    }

    /// It finds all that is wrong with the options.
    pub fn without_sets(program: &'p Program, options: &Options) -> Result<PreAnalysis<'p>> {
        options.check()?;
        let records = options.reflection.iter().map(|path| reflection::read(path)).collect::<Result<Vec<_>>>()?;
        let world = World::new(program, &records);
        if let Some(main) = options.main.as_ref().filter(|_| options.may != May::Cha) {
            launch::methods(&world, main)?;
        }
        Ok(PreAnalysis { world, points_to: None })
    }

    pub fn with_sets(&self, options: &Options, solver: InclusionSolver) -> Result<PreAnalysis<'p>> {
        let points_to = PointsTo::compute(&self.world, options, solver)?.map(Arc::new);
        Ok(PreAnalysis { world: self.world.clone(), points_to })
    }

    /// What a path may hold. `None` if nothing is known: there are no sets, or they do not cover the method.
    pub fn objects(&self, method: MethodId, path: &AccessPath) -> Option<Bits> {
        let PreAnalysis { world, points_to } = self;
        let points_to = points_to.as_ref().filter(|points_to| points_to.covers(world.program, method))?;
        let root = match path.root {
            Root::Variable(variable) => points_to.of_variable(method, variable)?.clone(),
            // The sets hold objects, and so do not say what may be null.
            Root::Static(NULL) => return None,
            Root::Static(field) => points_to.of_static(field),
        };
        let held = path.fields.iter().fold(root, |bases, &field| points_to.of_field(world, &bases, field));
        Some(points_to.spelled_out(world, &held, path.declared_type(world.program, method)))
    }

    pub fn notices(&self, options: &Options) -> impl Iterator<Item = String> {
        self.world.listed.iter().flat_map(|it| it.notices.clone()).chain(self.notice_of_sets(options))
    }

    pub fn notice_of_sets(&self, options: &Options) -> Option<String> {
        self.points_to.as_ref()?.notice(options.may)
    }
}

pub struct Engine<'p> {
    pub program: &'p Program,
    pub options: Options,
    /// Under the class hierarchy, and then under points-to sets if there are any.
    planners: Vec<Arc<(Planner<'p>, Summaries)>>,
}

impl<'p> Engine<'p> {
    pub fn new(pre_analysis: &PreAnalysis<'p>, options: &Options) -> Engine<'p> {
        let (program, planners) = (pre_analysis.world.program, vec![planner(&pre_analysis.world, None, options)]);
        Engine { program, options: options.clone(), planners }.with_sets(pre_analysis)
    }

    /// Shares all that this one has worked out under the class hierarchy.
    pub fn with_sets(&self, PreAnalysis { world, points_to }: &PreAnalysis<'p>) -> Engine<'p> {
        let under_sets = points_to.clone().map(|sets| planner(world, Some(sets), &self.options));
        let planners = [self.planners[0].clone()].into_iter().chain(under_sets).collect();
        Engine { program: self.program, options: self.options.clone(), planners }
    }

    /// Points-to sets say nothing about a root that they do not cover, nor about what its callees
    /// do when it calls them.
    fn for_root(&self, root: MethodId) -> &(Planner<'p>, Summaries) {
        let covers = |planner: &Planner| planner.points_to.as_ref().is_some_and(|sets| sets.covers(self.program, root));
        self.planners.iter().find(|it| covers(&it.0)).unwrap_or(&self.planners[0])
    }

    pub fn planners(&self) -> impl Iterator<Item = &Planner<'p>> {
        self.planners.iter().map(|it| &it.0)
    }

    pub fn planner(&self, root: MethodId) -> &Planner<'p> {
        &self.for_root(root).0
    }

    fn graph_solver(&self, root: MethodId) -> GraphSolver<'_> {
        let (planner, summaries) = self.for_root(root);
        GraphSolver { planner, summaries, horizon: self.options.path_length.max(MIN_HORIZON) }
    }

    /// Says so if a graph has lost paths to a budget, in any of the roots solved so far.
    pub fn lost_paths(&self) -> Option<String> {
        let methods: BTreeSet<MethodId> = self.planners.iter().flat_map(|it| it.1.over_budget()).collect();
        let (count, first) = (methods.len(), self.program.method_name(*methods.first()?));
        Some(format!(
            "alias graphs outgrew their budget and lost some paths in {count} of the methods, such as {first}"
        ))
    }

    /// `with_callees` says that `Solution::callee` will be asked.
    pub fn solve(&self, root: MethodId, backend: Backend, with_callees: bool) -> Result<Box<dyn Solution + '_>> {
        let planner = self.planner(root);
        let scope = planner.root(root);
        Ok(match backend {
            Backend::Graph => Box::new(GraphSolution::new(self.graph_solver(root), scope, &Shape::default())),
            Backend::Datalog => Box::new(DatalogSolution::new(planner, scope, &self.options, with_callees)?),
        })
    }

    /// Solves a root, and shows `visit` the state at each of the moments, with its position among them.
    /// One in a loop may come several times. Each time is sound, and the last is the most precise.
    pub fn visit(
        &self,
        root: MethodId,
        moments: &[Moment],
        visit: &mut dyn FnMut(usize, &mut dyn State),
    ) -> Result<()> {
        match self.options.backend {
            Backend::Graph => self.graph_solver(root).visit(self.planner(root).root(root), moments, visit),
            backend => {
                let mut solution = self.solve(root, backend, false)?;
                moments
                    .iter()
                    .enumerate()
                    .for_each(|(position, &moment)| visit(position, &mut &*solution.aliases(moment)));
            }
        }
        Ok(())
    }

    /// Computes every state of a root, but keeps none.
    pub fn count_pairs(&self, root: MethodId) -> Result<u64> {
        Ok(match self.options.backend {
            Backend::Graph => self.graph_solver(root).count_pairs(self.planner(root).root(root)),
            backend => self.solve(root, backend, false)?.pair_count(),
        })
    }
}

fn planner<'p>(
    world: &Arc<World<'p>>,
    sets: Option<Arc<PointsTo>>,
    options: &Options,
) -> Arc<(Planner<'p>, Summaries)> {
    Arc::new((Planner::new(world, sets, options), Summaries::new(world.program.methods.len())))
}
