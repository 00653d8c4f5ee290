//! Properties of seeded random programs. `MUSTALIAS_SEEDS=10000 cargo test properties` tries more.

use super::oracle::{Claims, check_may, check_must};
use super::{generator, interpreter, load};
use crate::analysis::must::{Delta, Engine, PreAnalysis, Shape, fast_and_plain_pairs, find_disagreement, ranges};
use crate::analysis::points_to::{InclusionSolver, PointsTo, Site, UNKNOWN};
use crate::input::Layout;
use crate::java::World;
use crate::options::{Assumptions, Backend, May, Options, Precision};
use crate::program::{MethodId, Program, Var};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

const RUNS_PER_PROGRAM: u64 = 25;

/// Where all methods call each other, contexts multiply, so only small programs get two sites of them.
fn points_to_analyses(program: &Program) -> [May; 6] {
    let depth = if program.methods.iter().flat_map(|method| method.calls()).count() <= 16 { 2 } else { 1 };
    [May::Steensgaard, May::Andersen, May::CallSites(1), May::CallSites(depth), May::Objects(1), May::Objects(depth)]
}

/// Tests `property` on programs in both layouts. It returns how much it has confirmed, which has
/// to be at least `least` for the average program.
fn for_random_programs(
    default_count: u64,
    least: usize,
    property: impl Fn(&Program, u64) -> Result<usize, String> + Sync,
) {
    for_programs_of(generator::program, default_count, least, property);
}

pub fn for_programs_of(
    generate: fn(u64, Layout) -> String,
    default_count: u64,
    least: usize,
    property: impl Fn(&Program, u64) -> Result<usize, String> + Sync,
) {
    let in_turn = |seed: u64| {
        let layout = if seed % 3 == 2 { Layout::Model } else { Layout::Doop };
        (generate(seed, layout), layout)
    };
    for_texts(in_turn, default_count, least, property);
}

pub fn for_texts(
    generate: impl Fn(u64) -> (String, Layout) + Sync,
    default_count: u64,
    least: usize,
    property: impl Fn(&Program, u64) -> Result<usize, String> + Sync,
) {
    let count = std::env::var("MUSTALIAS_SEEDS").map_or(default_count, |count| count.parse().unwrap());
    let test = |seed: u64| {
        let (text, layout) = generate(seed);
        property(&load(&text, layout), seed)
            .unwrap_or_else(|failure| panic!("{text}\nseed {seed}, {layout:?} layout: {failure}"))
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    // Handing these tiny programs from thread to thread would take longer than analysing them.
    let share = &|first: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| (first as u64..count).step_by(threads).map(test).sum::<usize>())
    };
    let confirmed: usize = std::thread::scope(|scope| {
        let running: Vec<_> = (0..threads).map(|first| scope.spawn(move || share(first))).collect();
        running.into_iter().map(|thread| thread.join().unwrap()).sum()
    });
    assert!(confirmed >= least * count as usize, "only {confirmed} were confirmed");
}

/// Runs the program many times with `check` after every instruction.
pub fn in_every_run(
    program: &Program,
    assume: Assumptions,
    check: impl Fn(&interpreter::Machine, crate::program::Insn) -> Result<usize, String>,
) -> Result<usize, String> {
    let outcome = Cell::new(Ok(0));
    for run in 0..RUNS_PER_PROGRAM {
        interpreter::run(program, assume, run, &|machine, at| {
            outcome.set(outcome.replace(Ok(0)).and_then(|sum| Ok(sum + check(machine, at)?)))
        });
    }
    outcome.into_inner()
}

pub fn is_sound(program: &Program, settings: &[Options], with_callees: bool) -> Result<usize, String> {
    let claims = |options| {
        Claims::of_roots(
            &Engine::new(&PreAnalysis::new(program, options).unwrap(), options),
            options.backend,
            with_callees,
        )
    };
    let claims: Vec<_> = settings.iter().map(|options| (options, claims(options))).collect();
    in_every_run(program, settings[0].assume, |machine, at| {
        claims
            .iter()
            .map(|(options, roots)| {
                check_must(program, roots, machine, at).map_err(|failure| format!("{options:?}: {failure}"))
            })
            .sum()
    })
}

fn precisions_and_depths(backend: Backend) -> Vec<Options> {
    let at_depths = |precision| {
        (0..=3).map(move |context_depth| Options { backend, precision, context_depth, ..Options::default() })
    };
    [Precision::Full, Precision::Baseline].into_iter().flat_map(at_depths).collect()
}

/// One of the settings, in turn.
fn varied(program: &Program, seed: u64) -> Options {
    let precision = if seed.is_multiple_of(5) { Precision::Baseline } else { Precision::Full };
    let may = if seed % 7 < 2 { points_to_analyses(program)[seed as usize / 7 % 6] } else { May::Cha };
    Options { precision, may, context_depth: seed as usize % 4, assume: assumptions(seed / 11), ..Options::default() }
}

pub fn assumptions(choice: u64) -> Assumptions {
    Assumptions { no_reflection: choice & 1 != 0, one_thread: choice & 2 != 0, no_clients: false }
}

#[test]
fn pairs_under_assumptions_hold_where_the_outside_keeps_them() {
    for_random_programs(200, 3000, |program, seed| {
        let assume = assumptions([1, 2, 3, 3][seed as usize % 4]);
        is_sound(program, &[May::Cha, May::Andersen].map(|may| Options { assume, may, ..Options::default() }), false)
    });
}

#[test]
fn the_graph_reports_only_what_holds_in_every_run() {
    for_random_programs(400, 10_000, |program, _| is_sound(program, &precisions_and_depths(Backend::Graph), false));
}

#[test]
fn datalog_reports_only_what_holds_in_every_run() {
    for_random_programs(30, 10_000, |program, _| is_sound(program, &precisions_and_depths(Backend::Datalog), false));
}

#[test]
fn rows_of_callees_hold_in_their_contexts() {
    for_random_programs(40, 2000, |program, seed| {
        let options = Options { context_depth: 1 + seed as usize % 2, ..varied(program, seed) };
        is_sound(program, &[Options { backend: Backend::Datalog, ..options.clone() }, options], true)
    });
}

#[test]
fn pairs_gained_from_points_to_sets_hold_in_every_run() {
    for_random_programs(150, 10_000, |program, _| {
        is_sound(program, &points_to_analyses(program).map(|may| Options { may, ..Options::default() }), false)
    });
}

/// Requires that each root's pairs under the first engine and backend are among the second's.
fn is_within(program: &Program, fewer: (&Engine, Backend), more: (&Engine, Backend)) -> Result<usize, String> {
    let of_root = |root: MethodId| {
        let (mut fewer, mut more) =
            (fewer.0.solve(root, fewer.1, false).unwrap(), more.0.solve(root, more.1, false).unwrap());
        match find_disagreement(program, &mut *fewer, &mut *more) {
            Some(found) => {
                let instruction = program.names.text(program.methods[root].instructions[found.at].name.unwrap());
                Err(format!(
                    "{} ~ {} is missing after {instruction}",
                    found.pair.0.name(program, root),
                    found.pair.1.name(program, root)
                ))
            }
            None => Ok(fewer.pair_count() as usize),
        }
    };
    program.methods.indices().filter(|&id| program.methods[id].has_body()).map(of_root).sum()
}

#[test]
fn every_datalog_pair_is_a_graph_pair() {
    for_random_programs(200, 50, |program, seed| {
        let options = Options { path_length: 1 + seed as usize / 4 % 4, ..varied(program, seed) };
        let engine = Engine::new(&PreAnalysis::new(program, &options).unwrap(), &options);
        is_within(program, (&engine, Backend::Datalog), (&engine, Backend::Graph))
    });
}

#[test]
fn deltas_add_up_to_each_state_and_both_backends_number_ranges_alike() {
    for_random_programs(150, 50, |program, seed| {
        let options = varied(program, seed);
        let engine = Engine::new(&PreAnalysis::new(program, &options).unwrap(), &options);
        let of_root = |root: MethodId| {
            let (method, mut solution) = (&program.methods[root], engine.solve(root, Backend::Graph, false).unwrap());
            let (mut nodes, mut targets, mut previous) = (BTreeMap::new(), BTreeMap::new(), None);
            for at in method.instructions.indices() {
                let mut delta = Delta::with_edges();
                solution.delta(previous.replace(at), at, &mut delta);
                nodes.extend(delta.variables);
                targets.extend(delta.edges.unwrap().into_iter().map(|(from, field, to)| ((from, field), to)));
                let variables = nodes.iter().filter_map(|(&variable, &node)| Some((variable.into(), node?)));
                let edges = Vec::from_iter(targets.iter().filter_map(|(&(from, field), &to)| Some((from, field, to?))));
                if Shape::trace_list(Shape::STATICS, variables, &edges).0.collect_garbage()
                    != *solution.aliases_after(at)
                {
                    return Err(format!("the deltas are wrong at {at:?} of {}", program.method_name(root)));
                }
            }
            let mut datalog = engine.solve(root, Backend::Datalog, false).unwrap();
            let found = ranges(method, &mut *solution);
            match datalog.pair_count() != solution.pair_count() || found == ranges(method, &mut *datalog) {
                true => Ok(found.len()),
                false => Err(format!("the ranges of {} differ", program.method_name(root))),
            }
        };
        program.methods.indices().filter(|&id| program.methods[id].has_body()).map(of_root).sum()
    });
}

#[test]
fn the_fast_rules_derive_the_pairs_of_the_plain_ones() {
    for_random_programs(40, 100, |program, seed| {
        let options = Options { context_depth: seed as usize % 2, ..varied(program, seed) };
        let engine = Engine::new(&PreAnalysis::new(program, &options).unwrap(), &options);
        let of_root = |root: MethodId| {
            let [fast, plain] =
                fast_and_plain_pairs(engine.planner(root), engine.planner(root).root(root), options.path_length);
            let (differing, name) = (fast.symmetric_difference(&plain).count(), program.method_name(root));
            if differing == 0 {
                Ok(fast.len())
            } else {
                Err(format!("{options:?}: {differing} of {} pairs differ in {name}", plain.len()))
            }
        };
        program.methods.indices().filter(|&id| program.methods[id].has_body()).map(of_root).sum()
    });
}

#[test]
fn the_backends_have_equal_variable_pairs_at_some_path_length() {
    for_random_programs(150, 50, |program, seed| {
        let options = Options { path_length: 7, ..varied(program, seed) };
        let pre_analysis = PreAnalysis::new(program, &options).unwrap();
        let engines: Vec<Engine> = (2..=options.path_length)
            .map(|path_length| Engine::new(&pre_analysis, &Options { path_length, ..options.clone() }))
            .collect();
        let of_root = |root: MethodId| {
            // One set is within the other, so equal counts mean equal sets.
            let pairs = engines.last().unwrap().count_pairs(root).unwrap();
            let catches_up =
                engines.iter().any(|engine| engine.solve(root, Backend::Datalog, false).unwrap().pair_count() == pairs);
            if catches_up {
                Ok(pairs as usize)
            } else {
                Err(format!("{options:?}: Datalog stays behind in {}", program.method_name(root)))
            }
        };
        program.methods.indices().filter(|&id| program.methods[id].has_body()).map(of_root).sum()
    });
}

#[test]
fn more_precision_depth_or_points_to_sets_lose_no_pair() {
    for_random_programs(150, 100, |program, seed| {
        let engine = |options: Options| Engine::new(&PreAnalysis::new(program, &options).unwrap(), &options);
        let default = engine(Options::default());
        let weaker = [
            Options { precision: Precision::Baseline, ..Options::default() },
            Options { context_depth: 1, ..Options::default() },
        ]
        .map(engine);
        let stronger = engine(Options { may: points_to_analyses(program)[seed as usize % 6], ..Options::default() });
        let pairs = [(&weaker[0], &default), (&weaker[1], &default), (&default, &stronger)];
        pairs
            .iter()
            .enumerate()
            .map(|(n, &(fewer, more))| {
                is_within(program, (fewer, Backend::Graph), (more, Backend::Graph))
                    .map_err(|it| format!("step {n}: {it}"))
            })
            .sum()
    });
}

fn points_to(program: &Program, may: May, solver: InclusionSolver) -> PointsTo {
    PointsTo::compute(&World::new(program, &[]), &Options { may, ..Options::default() }, solver).unwrap().unwrap()
}

pub fn sets_cover_every_run(program: &Program) -> Result<usize, String> {
    let analyses = points_to_analyses(program).map(|may| (may, points_to(program, may, InclusionSolver::Worklist)));
    in_every_run(program, Assumptions::default(), |machine, at| {
        let check = |(may, sets): &(May, _)| check_may(program, sets, machine, at).map_err(|it| format!("{may}: {it}"));
        analyses.iter().map(check).sum()
    })
}

#[test]
fn every_object_that_a_variable_holds_is_in_its_set() {
    for_random_programs(200, 1000, |program, _| sets_cover_every_run(program));
}

/// Each variable's objects as `describe` shows them, with the escaped ones that the unknown one stands for.
fn sets<T: Ord>(
    program: &Program,
    points_to: &PointsTo,
    describe: impl Fn(u32) -> T,
) -> BTreeMap<(MethodId, Var), BTreeSet<T>> {
    let variables = program
        .methods
        .iter_enumerated()
        .flat_map(|(id, method)| method.variables.indices().map(move |variable| (id, variable)));
    let described = |(id, variable)| {
        let set = points_to.of_variable(id, variable)?;
        Some((
            (id, variable),
            set.iter().chain(points_to.escaped.iter().filter(|_| set.contains(UNKNOWN))).map(&describe).collect(),
        ))
    };
    variables.filter_map(described).collect()
}

#[test]
fn context_sensitive_sets_are_within_andersens_and_those_within_steensgaards() {
    for_random_programs(200, 10, |program, _| {
        let sites = points_to_analyses(program)
            .map(|may| points_to(program, may, InclusionSolver::Worklist))
            .map(|it| sets(program, &it, |id| it.objects[id as usize].site));
        let mut smaller = 0;
        for finer in 1..sites.len() {
            let coarser: &BTreeMap<_, BTreeSet<Option<Site>>> = &sites[usize::from(finer > 1)];
            for (variable, set) in &sites[finer] {
                let bound = coarser
                    .get(variable)
                    .filter(|bound| set.is_subset(bound))
                    .ok_or(format!("{}: {variable:?} has more", points_to_analyses(program)[finer]))?;
                smaller += usize::from(set != bound);
            }
        }
        Ok(smaller)
    });
}

pub fn solvers_agree(program: &Program, seed: u64) -> Result<usize, String> {
    let may = points_to_analyses(program)[1 + seed as usize % 5];
    let [worklist, rules] =
        [InclusionSolver::Worklist, InclusionSolver::Rules].map(|solver| points_to(program, may, solver));
    let objects = |it: &PointsTo| sets(program, it, |id| it.objects[id as usize].clone());
    let is_same = objects(&worklist) == objects(&rules) && worklist.call_edges == rules.call_edges;
    if is_same { Ok(objects(&rules).len()) } else { Err(format!("the solvers differ under {may}")) }
}

#[test]
fn the_worklist_solver_agrees_with_the_rules() {
    for_random_programs(60, 20, solvers_agree);
}
