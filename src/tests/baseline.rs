//! What the published model proves and forgets.

use super::{check_both_layouts, check_with, load};
use crate::analysis::must::{Engine, PreAnalysis, find_disagreement};
use crate::input::Layout;
use crate::options::{Backend, Options, Precision};

fn baseline(context_depth: usize) -> Options {
    Options { precision: Precision::Baseline, context_depth, ..Options::default() }
}

#[test]
fn moves_and_loads_are_closed_under_transitivity_and_extension() {
    let text = "class A; field f; field g; method static m(x)
        y = x; a = x.f; b = y.f; must a b; must a.g b.g; not a x; c = x.g; not c a
        x = c; not x y; must y.f a; return";
    check_both_layouts(text, &baseline(2));
}

#[test]
fn a_store_or_an_unresolved_call_ends_everything() {
    let text = "class A; field f; field g; method static m(x, v)
        y = x; x.g = v; must x.g v; not x y
        y = x; unknown(v); not x y; return";
    check_both_layouts(text, &baseline(2));
}

#[test]
fn a_call_is_followed_to_the_depth_and_past_it_ends_all_fields() {
    let program = |expected: &str| {
        format!(
            "class A; field f; method static inner(p); return p; method static outer(p); r = A.inner(p); return r
            method static m(x); y = x; a = x.f; r = A.outer(x); must x y; {expected} r x; {expected} a x.f; return"
        )
    };
    check_both_layouts(&program("must"), &baseline(2));
    check_both_layouts(&program("not"), &baseline(1));
    check_both_layouts(&program("not"), &baseline(0));
}

#[test]
fn a_store_in_a_callee_ends_the_callers_pairs_too() {
    let text = "class A; field f; method static set(p, v); p.f = v; return
        method static m(x, v); y = x; A.set(x, v); must x.f v; not x y; return";
    check_with(text, Layout::Model, &baseline(2));
}

#[test]
fn a_loop_head_keeps_only_what_holds_again_on_every_way_in() {
    let text = "class A; method static m(x); y = x; z = x; top:; skip; must x z; not x y; z = x; if top; return";
    check_both_layouts(text, &baseline(2));
}

#[test]
fn a_phi_needs_all_its_operands_to_agree() {
    let text = "class A; method static m(x, y)
        a = x; b = x; if one; skip; one:; p = phi a b; must p x
        if other; c = x; goto join; other:; d = x; join:; q = phi c d; not q x; return";
    check_both_layouts(text, &baseline(2));
}

#[test]
fn a_virtual_call_in_the_model_layout_needs_resolved_and_lookup() {
    let text = "class A; method me(); return this
        method static m(x, y); var x A; r = x.me(); must r x; s = y.me(); not s y; return";
    check_with(text, Layout::Model, &baseline(2));
}

#[test]
fn a_disagreement_shows_the_instruction_and_the_pair() {
    let program = load("class A; field f; method static m(x); y = x; x.f = x; return", Layout::Model);
    let engines =
        [Options::default(), baseline(2)].map(|it| Engine::new(&PreAnalysis::new(&program, &it).unwrap(), &it));
    let root = program.find_method("A.m").unwrap();
    let [mut more, mut fewer] = engines.each_ref().map(|engine| engine.solve(root, Backend::Datalog, false).unwrap());
    assert!(find_disagreement(&program, &mut *fewer, &mut *more).is_none());
    let found = find_disagreement(&program, &mut *more, &mut *fewer).unwrap();
    assert_eq!(
        (found.at.index(), found.pair.0.name(&program, root), found.pair.1.name(&program, root)),
        (1, "x".into(), "y".into())
    );
}
