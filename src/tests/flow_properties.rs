//! The flow-sensitive may analyses against runs of the random programs.

use super::generator::program_with_own_objects;
use super::interpreter::{Machine, Value};
use super::properties::{assumptions, for_programs_of, in_every_run};
use crate::analysis::flow::{Flow, FlowView};
use crate::analysis::must::{AccessPath, Engine, PreAnalysis, Root};
use crate::options::{May, Options};
use crate::program::{FieldKind, Insn, MethodId, Program};
use crate::query::{MayAliases, States};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The paths of up to two fields that lead to an object now.
fn paths_to_objects(program: &Program, machine: &Machine) -> Vec<(AccessPath, usize)> {
    let frame = machine.frames.last().unwrap();
    let method = &program.methods[frame.method];
    let of_kind = |kind| program.fields.indices().filter(move |&it| program.fields[it].kind == kind);
    let variables = method.variables.indices().filter(|&it| method.is_reference(it));
    let variables = variables.map(|it| (Root::Variable(it), frame.value(it).flatten()));
    let roots = variables.chain(of_kind(FieldKind::Static).map(|it| (Root::Static(it), machine.static_field(it))));
    let held = |(path, value): (AccessPath, Value)| Some((path, value?));
    let mut found: Vec<_> = roots.filter_map(|(root, value)| held((root.into(), value))).collect();
    let mut next = 0;
    while let Some((path, object)) = found.get(next).filter(|(path, _)| path.fields.len() < 2).cloned() {
        found.extend(
            of_kind(FieldKind::Instance).filter_map(|it| held((path.dot(it), machine.field(Some(object), it)))),
        );
        next += 1;
    }
    found
}

/// Asks about up to `most` of the pairs that have met, which none may call apart. Returns how many
/// that never met are told apart where Andersen's sets do not.
pub fn no_pair_that_met_is_apart(
    program: &Program,
    options: &Options,
    most: usize,
    seed: u64,
) -> Result<usize, String> {
    type Pair = (MethodId, Insn, AccessPath, AccessPath);
    let (have_met, rng) = (RefCell::new(BTreeMap::<Pair, bool>::new()), RefCell::new(fastrand::Rng::with_seed(seed)));
    in_every_run(program, options.assume, |machine, at| {
        let (method, paths) = (machine.frames.last().unwrap().method, paths_to_objects(program, machine));
        // Objects that the program has made, and short paths, are where the analyses can be wrong.
        let made: Vec<_> = paths.iter().filter(|(_, object)| machine.heap[*object].site.is_some()).collect();
        let mut rng = rng.borrow_mut();
        let mut pick = |count: usize| rng.usize(..count).min(rng.usize(..count));
        for round in (0..8).filter(|_| !paths.is_empty()) {
            let (a, object) =
                if round > 1 && !made.is_empty() { made[pick(made.len())] } else { &paths[pick(paths.len())] };
            let others: Vec<_> = paths.iter().filter(|(b, other)| b != a && (round == 7 || other == object)).collect();
            if !others.is_empty() {
                let (b, other) = others[pick(others.len())];
                *have_met.borrow_mut().entry((method, at, a.clone(), b.clone())).or_default() |= object == other;
            }
        }
        Ok(0)
    })?;

    let pre_analysis = PreAnalysis::new(program, options).unwrap();
    let (engine, flow) = (Engine::new(&pre_analysis, options), Flow::new(program, options.may).unwrap());
    let (view, mut states) =
        (FlowView { flow: &flow, pre_analysis: &pre_analysis, engine: &engine }, States::new(&engine));
    let mut pairs = Vec::from_iter(have_met.into_inner());
    rng.borrow_mut().shuffle(&mut pairs);
    let mut gained = 0;
    for ((method, at, a, b), has_met) in pairs.into_iter().take(most) {
        let is_apart = !view.may_alias(method, at, &states.after(method, at).unwrap(), [&a, &b]);
        if is_apart && has_met {
            let (a, b, name) = (a.name(program, method), b.name(program, method), program.method_name(method));
            return Err(format!("{options:?}: {a} and {b} have met after instruction {at:?} of {name}"));
        }
        gained += usize::from(is_apart && MayAliases { pre_analysis: &pre_analysis }.may_alias(method, &a, &b));
    }
    Ok(gained)
}

#[test]
fn diagrams_call_no_pair_apart_that_has_met() {
    for_programs_of(program_with_own_objects, 100, 10, |program, seed| {
        let nodes_per_site = [3, 1, 2, 3][seed as usize % 4];
        let options =
            Options { may: May::Diagrams, nodes_per_site, assume: assumptions(seed / 4), ..Options::default() };
        no_pair_that_met_is_apart(program, &options, usize::MAX, seed)
    });
}

#[test]
fn conditional_pairs_include_all_that_have_met() {
    for_programs_of(program_with_own_objects, 30, 1, |program, seed| {
        let path_length = [3, 1, 2, 3, 4][seed as usize % 5];
        let options =
            Options { may: May::Conditional, path_length, assume: assumptions(seed / 5), ..Options::default() };
        no_pair_that_met_is_apart(program, &options, 60, seed)
    });
}
