//! Runs the rules on one root, and shows their pairs as shapes.

use super::facts::{Context, Facts};
use super::fuel;
use super::path::{At, Part, Path, Paths, with_paths};
use super::rules::Rules;
use crate::analysis::must::plan::{Plan, Planner, PointId, Scope, Slot};
use crate::analysis::must::{Moment, Shape, Solution};
use crate::options::Options;
use crate::program::Insn;
use crate::support::Adjacency;
use crate::support::memory::{self, Exhausted, Stage};
use anyhow::{Result, bail};
use foldhash::HashMap;
use itertools::Itertools;
use std::fmt;
use std::rc::Rc;

/// The steps that the rules may take for a root, and further for each point in a context.
/// The random programs of the tests are all to be solved.
const WORK_PER_ROOT: u64 = if cfg!(test) { 1 << 40 } else { 25_000_000 };
const WORK_PER_POINT: u64 = 750;

/// The root of this name is past the budget of steps.
#[derive(Debug)]
pub struct TooManyPairs(String);

impl fmt::Display for TooManyPairs {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let advice = "lower --path-length or --context-depth, or use --backend graph";
        write!(formatter, "{} has too many pairs of paths for the Datalog backend: {advice}", self.0)
    }
}

/// What the rules have derived for a root.
struct Derived<'p> {
    planner: &'p Planner<'p>,
    paths: Paths,
    /// By point: each reported path that has an alias, with the least of its aliases.
    leaders: Adjacency<(Path, Path)>,
}

pub struct DatalogSolution<'p> {
    derived: Rc<Derived<'p>>,
    context: Rc<Context>,
    last_shape: Option<(PointId, Rc<Shape>)>,
}

impl<'p> DatalogSolution<'p> {
    /// `with_callees` keeps the results of all followed callees.
    pub fn new(planner: &'p Planner<'p>, root: Scope, options: &Options, with_callees: bool) -> Result<Self> {
        let ((context, pairs, point_count), paths) = with_paths(options.path_length, || {
            let mut facts = Facts { planner, rules: Rules::default(), follows_all: with_callees, point_count: 0 };
            let context = facts.add(root, 0);
            let budget = WORK_PER_ROOT + WORK_PER_POINT * u64::from(facts.point_count);
            let outcome = fuel::run_within(budget, options.memory_limit, || facts.rules.run());
            (context, outcome.map(|()| facts.rules.must_alias), facts.point_count)
        });
        let pairs = match pairs {
            Ok(pairs) => pairs,
            Err(Exhausted::Memory) => bail!(memory::outgrown(options.may, options.memory_limit, Stage::Solving)),
            Err(Exhausted::Steps) => bail!(TooManyPairs(planner.program.method_name(root.method))),
        };
        let kept = if with_callees { point_count } else { planner.plan(root.method).points.len() as At };
        let mut leaders: HashMap<(At, Path), Path> = HashMap::default();
        for (at, p, q) in pairs.into_iter().filter(|&(at, p, q)| at < kept && q < p) {
            leaders.entry((at, p)).and_modify(|leader| *leader = q.min(*leader)).or_insert(q);
        }
        let leaders = Adjacency::new(
            kept as usize,
            leaders.into_iter().map(|((at, path), leader)| (at as usize, (path, leader))).collect(),
        );
        Ok(DatalogSolution::of(Rc::new(Derived { planner, paths, leaders }), Rc::new(context)))
    }

    fn of(derived: Rc<Derived<'p>>, context: Rc<Context>) -> Self {
        DatalogSolution { derived, context, last_shape: None }
    }

    fn plan(&self) -> &'p Plan {
        self.derived.planner.plan(self.context.scope.method)
    }

    fn shape(&self, point: PointId) -> Shape {
        let Derived { planner, paths, leaders } = &*self.derived;
        let leaders = leaders.of((self.context.first + point.raw()) as usize);
        let class = |mut path: Path| {
            while let Ok(at) = leaders.binary_search_by_key(&path, |&(path, _)| path) {
                path = leaders[at].1;
            }
            (paths.part(path) != Part::Statics).then_some(path)
        };
        let (mut variables, mut edges) = (Vec::new(), Vec::new());
        for mut path in leaders.iter().flat_map(|&(path, leader)| [path, leader]) {
            while let Part::Field { base, field } = paths.part(path) {
                if planner.mod_ref.traits[field].is_reported {
                    edges.push((class(base), field, class(path)));
                }
                path = base;
            }
            variables.extend(self.variable(path).map(|slot| (slot, class(path))));
        }
        edges.sort_unstable();
        edges.dedup_by_key(|&mut (from, field, _)| (from, field));
        Shape::trace_list(None, variables.into_iter().sorted_unstable().dedup(), &edges).0.collect_garbage()
    }

    fn variable(&self, path: Path) -> Option<Slot> {
        match self.derived.paths.part(path) {
            Part::Slot { slot, .. } => self.plan().is_variable(slot).then_some(slot),
            _ => None,
        }
    }
}

impl Solution for DatalogSolution<'_> {
    fn scope(&self) -> Scope {
        self.context.scope
    }

    fn pair_count(&self) -> u64 {
        let mut counts: HashMap<PointId, u64> = HashMap::default();
        let reported = self.derived.planner.program.methods[self.scope().method].named_instructions();
        let count = |point: PointId| *counts.entry(point).or_insert_with(|| self.shape(point).pair_count());
        reported.map(|(at, _)| self.plan().after[at]).map(count).sum()
    }

    fn aliases(&mut self, moment: Moment) -> Rc<Shape> {
        let point = moment.point(self.plan());
        match &self.last_shape {
            Some((last, shape)) if *last == point => shape.clone(),
            _ => self.last_shape.insert((point, Rc::new(self.shape(point)))).1.clone(),
        }
    }

    fn callee(&mut self, at: Insn) -> Option<Box<dyn Solution + '_>> {
        let step = self.plan().call_at(at)?;
        let found = self.context.callees.binary_search_by_key(&step, |(step, _)| *step).ok()?;
        Some(Box::new(DatalogSolution::of(self.derived.clone(), self.context.callees[found].1.clone())))
    }
}

/// The pairs of variables that the fast rules derive in every context of a root, and those that the plain ones do.
#[cfg(test)]
pub fn fast_and_plain_pairs(
    planner: &Planner,
    root: Scope,
    path_length: usize,
) -> [std::collections::BTreeSet<(At, Path, Path)>; 2] {
    let derive = || {
        let mut facts = Facts { planner, rules: Rules::default(), follows_all: false, point_count: 0 };
        facts.add(root, 0);
        let mut plain = Vec::new();
        let run_both = || {
            plain = facts.rules.run_plain();
            facts.rules.run();
        };
        fuel::run_within(u64::MAX, usize::MAX, run_both).unwrap();
        [facts.rules.must_alias, plain]
            .map(|pairs| pairs.into_iter().filter(|(_, p, q)| !p.has_fields() && !q.has_fields()).collect())
    };
    with_paths(path_length, derive).0
}
