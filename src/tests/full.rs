//! What full precision proves and forgets: the rows of the table in docs/semantics.md.

use super::{check, check_both_layouts, check_with, load};
use crate::analysis::must::{Engine, PreAnalysis};
use crate::input::Layout;
use crate::options::{Backend, Options};

const NODE: &str = "class Node; field f; field g; field final fixed; field volatile shared; field static top";

/// A static method of `Node` with the parameters x, y and v, then any further declarations.
fn program(body: &str, rest: &str) -> String {
    format!("{NODE}; method static m(x, y, v); {body}; return; {rest}")
}

fn in_both_layouts(body: &str, rest: &str) {
    check_both_layouts(&program(body, rest), &Options::default());
}

/// Whether `x.f` is still `a` after the statements.
fn keeps_field(keeps: bool, statements: &str, rest: &str) {
    check(&program(&format!("a = x.f; {statements}; {} a x.f", if keeps { "must" } else { "not" }), rest));
}

#[test]
fn a_store_ends_only_the_paths_through_its_field() {
    in_both_layouts("a = x.f; b = x.f; c = x.g; y.f = v; not a x.f; must a b; must c x.g; must y.f v", "");
}

#[test]
fn a_load_may_replace_its_own_base() {
    in_both_layouts("y = x; x = x.f; must x y.f; not x y; not x x.f", "");
}

#[test]
fn a_store_into_an_object_that_has_not_escaped_ends_no_other_path() {
    in_both_layouts("a = x.f; n = new Node; k = n; old = k.f; n.f = v; must a x.f; must k.f v; not old k.f", "");
    in_both_layouts("n = new Node; y.g = n; a = x.f; n.f = v; not a x.f", "");
}

#[test]
fn a_constructor_does_not_count_its_own_object() {
    let constructor = "method <init>(p); this.Object::<init>(); this.f = p; return
        method static make(p); n = new Node; n.Node::<init>(p); return n
        method static deep(p); n = Node.make(p); return n; method static deeper(p); n = Node.deep(p); return n";
    keeps_field(true, "n = Node.deeper(v); k = new Node; k.Node::<init>(v); must k.f v", constructor);
    let leaking = "method <init>(p); this.Object::<init>(); p.g = this; return";
    check(&program("n = new Node; n.Node::<init>(y); k = y.g; a = x.f; n.f = v; not a x.f", leaking));
}

#[test]
fn a_call_that_is_not_followed_ends_what_any_target_writes() {
    let targets = "method touch(); this.g = this; return; class Sub extends Node; method touch(); return";
    check(&program("a = x.f; b = x.g; c = a; y.touch(); must a x.f; not b x.g; must a c", targets));
}

#[test]
fn writes_on_the_way_to_a_throw_concern_only_handlers() {
    let callee = "method static check(p); if fine; p.f = p; throw p; fine:; return";
    let body =
        "a = x.f; from:; Node.check(y); must a x.f; to:; return; handler:; e = catch; not a x.f; try from to handler";
    check(&program(body, callee));
    let catching =
        "method static quiet(p); from:; Node.check(p); to:; return; handler:; e = catch; return; try from to handler";
    keeps_field(false, "Node.quiet(y)", &format!("{callee}; {catching}"));
}

#[test]
fn a_callee_knows_its_callers_variables() {
    let swap = "method static swap(p, n); old = p.f; p.f = n; return old";
    in_both_layouts("a = x.f; r = Node.swap(x, v); must r a; must x.f v; not a x.f", swap);
}

#[test]
fn a_result_holds_at_all_returns_and_recursion_keeps_frames_apart() {
    let either = "method static either(p, q); if other; return p; other:; return q
        method static flip(p, q); if done; r = Node.flip(q, p); return r; done:; return p";
    in_both_layouts(
        "r = Node.either(x, x); must r x; r = Node.either(x, y); not r x; x = Node.flip(x, y); not x y",
        either,
    );
}

#[test]
fn a_reassigned_formal_is_not_the_argument() {
    in_both_layouts("r = Node.advance(x); not r x; must r x.f", "method static advance(p); p = p.f; return p");
}

#[test]
fn unknown_code_and_synchronisation_end_all_but_final_fields() {
    let rest = "method static synchronized locked(); return; method static native outside()";
    for barrier in ["unknown()", "lock", "s = y.shared", "Node.locked()", "Node.outside()"] {
        check(&program(
            &format!("a = x.f; b = x.fixed; c = Node.top; {barrier}; not a x.f; must b x.fixed; not c Node.top"),
            rest,
        ));
    }
}

#[test]
fn a_final_field_that_is_written_late_counts_as_mutable() {
    check(&program("b = x.fixed; unknown(); not b x.fixed", "method reset(); this.fixed = this; return"));
}

#[test]
fn volatile_fields_and_array_elements_are_in_no_path() {
    check(&program("a = x.shared; b = x.shared; not a b; x[] = v; c = x[]; not c v", ""));
}

#[test]
fn the_collector_may_clear_a_weak_reference() {
    check(&program("a = x.referent; b = x.referent; not a b", "class library java.lang.ref.Reference; field referent"));
}

#[test]
fn library_fields_without_modifiers_may_be_volatile() {
    let twice =
        |field: &str, expected: &str| check(&program(&format!("a = L.{field}; b = L.{field}; {expected} a b"), ""));
    twice("<java.lang.System: java.io.PrintStream out>", "must");
    twice("<java.lang.Boolean: java.lang.Boolean TRUE>", "must");
    twice("<org.other.Library: java.lang.Object instance>", "not");
    let out = "L.<java.lang.System: java.io.PrintStream out>";
    check(&program(&format!("a = {out}; unknown(); b = {out}; not a b"), ""));
}

#[test]
fn harmless_library_methods_end_nothing() {
    let append =
        |class: &str, parameter: &str| format!("<java.lang.{class}: java.lang.{class} append(java.lang.{parameter})>");
    let text = "var v java.lang.String";
    keeps_field(true, &format!("{text}; r = y.{}(v); must r y", append("StringBuilder", "String")), "");
    keeps_field(true, &format!("{text}; y.{}(v)", append("StringBuilder", "Object")), "");
    // This one calls `toString`, which may be the application's.
    keeps_field(false, &format!("y.{}(v)", append("StringBuilder", "Object")), "");
    keeps_field(false, &format!("{text}; y.{}(v)", append("StringBuffer", "String")), "");
    keeps_field(
        true,
        &format!("{text}; b = new java.lang.StringBuffer; b.{}(v)", append("StringBuffer", "String")),
        "",
    );
}

#[test]
fn a_builder_returns_its_receiver_whatever_it_appends() {
    check(&program(
        "r = y.<java.lang.StringBuilder: java.lang.StringBuilder append(java.lang.Object)>(v); must r y",
        "",
    ));
}

#[test]
fn a_buffer_that_never_leaves_its_method_synchronises_with_nothing() {
    let reverse = "<java.lang.StringBuffer: java.lang.StringBuffer reverse()>()";
    let callee = |last: &str| {
        format!("method static text(); b = new java.lang.StringBuffer; c = b.{reverse}; {last}; c.{reverse}; return")
    };
    keeps_field(true, "Node.text()", &callee("skip"));
    keeps_field(false, "Node.text()", &callee("Node.top = b"));
    keeps_field(false, "Node.text()", &callee("c = Node.top"));

    // It may leave after its last lock, unless that comes round again on the same buffer.
    let (made, shared) = ("b = new java.lang.StringBuffer", format!("b.{reverse}; Node.top = b; if again; return"));
    keeps_field(true, "Node.text()", &format!("method static text(); again:; {made}; {shared}"));
    keeps_field(false, "Node.text()", &format!("method static text(); {made}; again:; {shared}"));
    keeps_field(
        false,
        "Node.text()",
        &format!("method static text(); {made}; again:; n = new java.lang.StringBuffer; if old; b = n; old:; {shared}"),
    );
}

#[test]
fn static_fields_null_and_literals_are_paths() {
    check(&program("Node.top = v; a = Node.top; must a v; x.f = null; b = null; must x.f b; must b null", ""));
    check(&program(
        "var a java.lang.String; var b java.lang.String; a = \"one\"; b = \"one\"; must a b; b = \"two\"; not a b",
        "",
    ));
}

#[test]
fn an_initialiser_forgets_until_it_has_certainly_run() {
    let lazy = "class Base; method static <clinit>(); t = Node.top; t.f = t; return
        class Lazy extends Base; field static held; method static touch(); return
        method static inside(x); a = x.f; Lazy.touch(); must a x.f; return";
    for trigger in ["n = new Lazy", "Lazy.touch()", "h = Lazy.held", "Lazy.held = v"] {
        keeps_field(false, trigger, lazy);
        check(&program(&format!("Lazy.touch(); a = x.f; {trigger}; must a x.f"), lazy));
        check(&program(&format!("if past; Lazy.touch(); past:; a = x.f; {trigger}; not a x.f"), lazy));
    }
}

#[test]
fn lambdas_and_proxies_are_unknown_targets() {
    let interface = "method static private body(); return; class interface Face; method abstract act()
        class interface Narrow implements Face; class Quiet implements Face; method act(); return";
    keeps_field(true, "y.act()", interface);
    keeps_field(false, "y.act()", &format!("{interface}; method make(); l = lambda Narrow.act Node.body; return l"));
    let proxy = "<java.lang.reflect.Proxy: java.lang.Object newProxyInstance()>()";
    keeps_field(false, "y.act()", &format!("{interface}; method make(); {proxy}; return"));
}

#[test]
fn dispatch_finds_default_methods_and_allows_for_missing_library_classes() {
    let default = "class interface Face; method act(p); p.f = p; return p; class Plain implements Face";
    keeps_field(false, "r = y.act(v); must r v", default);
    keeps_field(
        true,
        "r = y.act(v); must r v",
        &format!(
            "class interface Face; method act(p); p.f = p; return p; {}",
            "class interface Own implements Face; method act(p); return p; class Plain implements Own"
        ),
    );
    keeps_field(false, "y.act()", "class library Shelf; method act(); return");
    keeps_field(true, "y.act()", "class library final Shelf; method act(); return");
}

#[test]
fn a_method_of_another_package_does_not_override_a_package_private_one() {
    let classes = "class abstract a.Base; method package act(p); p.f = p; return; class b.Far extends a.Base; method act(p); return";
    keeps_field(false, "y.act(v)", classes);
}

#[test]
fn a_loop_head_ends_only_what_the_loop_changes_and_does_not_restore() {
    in_both_layouts("a = x.f; b = x.g; top:; skip; must a x.f; not b x.g; y.g = v; if top", "");
    in_both_layouts("x.f = v; top:; skip; must x.f v; x.f = y; x.f = v; if top", "");
}

#[test]
fn a_loop_that_gains_ever_longer_pairs_ends() {
    let body = "y = x; top:; skip; must x.g y.g; must x.f.g y.f.g; not x y
        p = new Node; p.f = x; p.g = v; q = new Node; q.f = y; q.g = v; x = p; y = q; if top";
    in_both_layouts(body, "");
}

#[test]
fn an_irreducible_loop_starts_from_nothing() {
    in_both_layouts("a = y; if side; a = x; top:; skip; not a x; side:; skip; if top", "");
}

#[test]
fn a_join_allows_for_an_edge_that_one_side_only_implies() {
    in_both_layouts(
        "if other; y = x; goto join; other:; a = x.f; y.f = a; x.f = a; y = x; y = v; y = x; join:; skip; must x.f y.f",
        "",
    );
    in_both_layouts(
        "if other; y = x; goto join; other:; y = new Node; a = x.f; y.f = a; join:; skip; must x.f y.f; not x y",
        "",
    );
}

#[test]
fn phis_go_edge_by_edge_and_read_together() {
    in_both_layouts("if other; a = new Node; x.f = a; goto join; other:; b = x.f; join:; p = phi a b; must p x.f", "");
    in_both_layouts("a = x; b = y; top:; p = phi a q; q = phi b p; not p q; skip; if top", "");
}

#[test]
fn in_the_model_layout_a_phi_may_take_an_operand_that_is_not_the_last_assigned() {
    check_with(
        &program("a = x; b = y; if join; skip; join:; p = phi a b; not p b; not p a", ""),
        Layout::Model,
        &Options::default(),
    );
}

#[test]
fn a_handler_keeps_what_holds_wherever_an_exception_can_arise() {
    let body = "a = x; b = x; from:; unknown(); b = y; b = x; c = x; unknown(); a = y; to:; return
        handler:; e = catch; must a x; must b x; not c x; try from to handler";
    check(&program(body, ""));
}

#[test]
fn a_wide_recursive_call_tree_keeps_to_the_budget() {
    let calls = "q = Node.wide(p); ".repeat(8);
    let program = load(&format!("{NODE}; method static wide(p); if done; {calls} done:; return p"), Layout::Doop);
    let options = Options { context_depth: 64, ..Options::default() };
    let engine = Engine::new(&PreAnalysis::new(&program, &options).unwrap(), &options);
    let root = program.methods.indices().find(|&id| program.methods[id].has_body()).unwrap();
    assert!(engine.planner(root).is_over_budget(root));
    let [graph, datalog] =
        [Backend::Graph, Backend::Datalog].map(|backend| engine.solve(root, backend, false).unwrap().pair_count());
    assert!(graph > 8);
    assert_eq!(graph, datalog);
}
