//! What points-to sets show, and what the must analysis gains from them.

use super::{check_with, load};
use crate::analysis::must::{PreAnalysis, Root};
use crate::analysis::points_to::UNKNOWN;
use crate::input::Layout;
use crate::options::{Assumptions, May, Options};
use crate::program::{MethodId, Program};
use crate::query::{MayAliases, parse_path};
use crate::support::Bits;

fn from_main(may: May) -> Options {
    Options { may, main: Some("Main".into()), ..Options::default() }
}

fn with_main(body: &str, rest: &str) -> (Program, MethodId) {
    let text = format!("class Main; field f; field static held; method static main(args); {body}; return; {rest}");
    let program = load(&text, Layout::Doop);
    let main = program.find_method("<Main: void main(java.lang.String[])>").unwrap();
    (program, main)
}

/// Whether `a` and `b` of `main` may alias, which has to be so in every analysis if it is in Andersen's.
#[track_caller]
fn may_alias(body: &str, rest: &str) -> bool {
    let (program, main) = with_main(body, rest);
    let answers = [May::Andersen, May::Steensgaard, May::CallSites(1), May::Objects(2)].map(|may| {
        let pre_analysis = PreAnalysis::new(&program, &from_main(may)).unwrap();
        let [a, b] = ["a", "b"].map(|path| parse_path(&pre_analysis.world, main, 0usize.into(), path).unwrap());
        MayAliases { pre_analysis: &pre_analysis }.may_alias(main, &a, &b)
    });
    assert!(!answers[0] || answers == [true; 4], "{answers:?}");
    answers[0]
}

#[test]
fn casts_and_declared_types_filter() {
    assert!(may_alias("a = new Main; b = (Main) a", ""));
    assert!(!may_alias("a = new Main; b = (Other) a", "class Other"));
    assert!(!may_alias("var b Other; a = new Main; c = a; c = new Other; b = c", "class Other"));
}

#[test]
fn unknown_code_has_only_what_has_escaped_to_it() {
    assert!(!may_alias("a = new Main; b = unknown()", ""));
    assert!(may_alias("a = new Main; c = new Main; c.f = a; unknown(c); b = unknown()", ""));
    assert!(may_alias("a = new Main; c = new Main; unknown(a, c); b = c.f", ""));
}

/// Runs `check` on the sets of a `main`, which can be asked for those of its variables by name.
fn with_sets(body: &str, check: impl FnOnce(&PreAnalysis, &dyn Fn(&str) -> Bits)) {
    let (program, main) = with_main(body, "");
    let pre_analysis = PreAnalysis::new(&program, &from_main(May::Andersen)).unwrap();
    check(&pre_analysis, &|name| {
        let path = parse_path(&pre_analysis.world, main, 0usize.into(), name).unwrap();
        let Root::Variable(variable) = path.root else { panic!("{name} is no variable") };
        pre_analysis.points_to.as_ref().unwrap().of_variable(main, variable).unwrap().clone()
    });
}

#[test]
fn what_is_stored_into_the_unknown_object_comes_back_as_that_object() {
    let body = "a = new Main; c = unknown(); c.f = a; d = unknown(); b = d.f";
    assert!(may_alias(body, ""));
    with_sets(body, |_, set| assert_eq!(Vec::from_iter(set("b").iter()), [UNKNOWN]));
}

#[test]
fn a_field_that_unknown_code_fills_may_hold_what_has_escaped() {
    for (given, holders) in [("a", 1), ("args", 0)] {
        with_sets(&format!("a = new Main; b = unknown({given}); Main.held = b"), |pre_analysis, set| {
            let fields = pre_analysis.points_to.as_ref().unwrap().fields_holding(&pre_analysis.world, &set("a"));
            assert_eq!(fields.len(), holders);
        });
    }
}

#[test]
fn unknown_code_calls_back_what_it_can_know_of() {
    let body = "a = new Main; Main.held = a; c = new Task; unknown(c); b = unknown()";
    assert!(may_alias(body, "class Task implements java.lang.Runnable; method run(); r = Main.held; return r"));
    assert!(!may_alias(body, "class Task; method run(); r = Main.held; return r"));
}

#[test]
fn class_initialisers_run() {
    assert!(may_alias(
        "a = Main.held; b = Lazy.own",
        "class Lazy; field static own; method static <clinit>(); n = new Main; Main.held = n; Lazy.own = n; return"
    ));
}

#[test]
fn a_lambda_passes_on_what_it_captured_in_order() {
    let rest = "method static private first(p, q); return p; class interface Source; method abstract get()";
    assert!(may_alias("a = new Main; c = new Main; l = lambda Source.get Main.first a c; b = l.get()", rest));
    assert!(!may_alias("a = new Main; c = new Main; l = lambda Source.get Main.first c a; b = l.get()", rest));
}

#[test]
fn a_method_reference_dispatches_on_its_receiver() {
    let rest = "method give(); return null; class Sub extends Main; method give(); return this; class interface Source; method abstract get()";
    assert!(may_alias("a = new Sub; l = lambda Source.get Main.give a; b = l.get()", rest));
}

#[test]
fn a_clone_has_its_originals_fields() {
    assert!(may_alias(
        "a = new Main; c = new Main; c.f = a; d = c.<java.lang.Object: java.lang.Object clone()>(); b = d.f",
        ""
    ));
}

#[test]
fn reflection_opens_static_fields() {
    let body = "a = new Main; Main.held = a; b = unknown()";
    assert!(!may_alias(body, ""));
    assert!(may_alias(&format!("{body}; b.<java.lang.reflect.Field: java.lang.Object get(java.lang.Object)>(b)"), ""));
}

#[test]
fn an_object_made_by_reflection_is_called_back() {
    let task =
        "class Task implements java.lang.Runnable; method <init>(); return; method run(); r = Main.held; return r";
    let text = format!(
        "class Main; field static held; method static main(args)
        args.<java.lang.Class: java.lang.Object newInstance()>(); return; {task}"
    );
    let program = load(&text, Layout::Doop);
    let points_to = PreAnalysis::new(&program, &from_main(May::Andersen)).unwrap().points_to.unwrap();
    assert!(points_to.is_reached(program.find_method("<Task: java.lang.Object run()>").unwrap()));
}

const TWO_CLASSES: &str = "class Node; field f; method pick(p); return p; method set(p); this.f = p; return
    class Sub extends Node; method pick(p); p.f = p; return this; class Main";

#[test]
fn sets_resolve_calls_shrink_write_sets_and_keep_paths_across_stores() {
    let program = |expected: &str| {
        format!(
            "{TWO_CLASSES}; method static make(); n = new Node; return n; method static other(); n = new Node; return n
            method static main(args); x = Main.make(); y = Main.other(); k = x; a = x.f
            r = y.pick(x); {expected} r x; {expected} a k.f
            b = x.f; y.f = y; {expected} b k.f; c = x.f; y.set(y); {expected} c x.f
            d = x.f; top:; skip; {expected} d x.f; y.f = x; if top; k.f = y; not d x.f; return"
        )
    };
    check_with(&program("must"), Layout::Doop, &from_main(May::Andersen));
    check_with(&program("not"), Layout::Doop, &Options::default());
}

#[test]
fn the_hierarchy_decides_for_a_root_that_is_never_reached() {
    let text = format!(
        "{TWO_CLASSES}; method static via(n, p); r = n.pick(p); return r
        method static main(args); n = new Node; r = Main.via(n, args); must r args; return
        method static unused(x); n = new Sub; r = Main.via(n, x); not r x; return"
    );
    check_with(&text, Layout::Doop, &from_main(May::Andersen));
}

#[test]
fn main_may_be_inherited_and_may_need_an_object() {
    let reached = |text: &str| {
        let program = load(text, Layout::Doop);
        let points_to = PreAnalysis::new(&program, &from_main(May::Andersen))?.points_to.unwrap();
        let reached = program.methods.indices().filter(|&id| points_to.is_reached(id));
        anyhow::Ok(reached.map(|id| program.method_name(id)).collect::<Vec<_>>())
    };
    let inherited =
        "class Base; method static main(args); return; class Main extends Base; method static <clinit>(); return";
    assert_eq!(reached(inherited).unwrap(), ["<Base: void main(java.lang.String[])>", "<Main: void <clinit>()>"]);
    let instance = "class Main; method package <init>(); return; method package main(); return; method other(); return";
    assert_eq!(reached(instance).unwrap(), ["<Main: void <init>()>", "<Main: void main()>"]);
    let both =
        "class interface Face; method main(args); return; class Main implements Face; method static main(); return";
    assert_eq!(reached(both).unwrap(), ["<Face: void main(java.lang.String[])>"]);
    let private = "class Main; method private main(); return; class Other; method main(); return";
    assert!(reached(private).unwrap_err().to_string().ends_with("these have one: Other"));
}

#[test]
fn without_reflection_the_library_calls_back_only_the_objects_that_have_escaped() {
    let program = |given: &str, expected: &str| {
        format!(
            "class library interface java.util.Listener; method abstract hear(a)
            class Ear implements java.util.Listener; method hear(a); Main.top = a; return a
            class Main; field static top; method static main(args); e = new Ear; e.hear(args); unknown({given})
            a = Main.top; unknown(args); {expected} a Main.top; return"
        )
    };
    let assume = Assumptions { no_reflection: true, one_thread: true, no_clients: false };
    check_with(&program("args", "must"), Layout::Doop, &Options { assume, ..from_main(May::Andersen) });
    check_with(&program("e", "not"), Layout::Doop, &Options { assume, ..from_main(May::Andersen) });
    check_with(&program("args", "not"), Layout::Doop, &Options { assume, ..Options::default() });
}
