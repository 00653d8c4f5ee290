//! What Doop's output does that its schema does not show: the table in docs/facts.md.
//! The writer of the test language has the quirks that every method has.

use super::{Files, check, check_files, load};
use crate::input::Layout;
use crate::options::Options;
use crate::program::{Callee, Op, Program};

const START: &str = "class A; field f; method static m(x, y)";
const METHOD: &str = "<A: java.lang.Object m(java.lang.Object,java.lang.Object)>";

fn edited(body: &str, edit: impl FnOnce(&mut Files)) -> (Files, Vec<super::language::Check>) {
    let (mut files, checks) = Files::of(&format!("{START}; {body}"), Layout::Doop);
    edit(&mut files);
    (files, checks)
}

fn check_edited(body: &str, edit: impl FnOnce(&mut Files)) {
    let (files, checks) = edited(body, edit);
    check_files(&files, &checks, &Options::default());
}

#[test]
fn a_jump_names_the_index_before_a_throw() {
    check(&format!("{START}; a = x; if fail; a = y; fail:; throw x; not a y; not a x"));
}

#[test]
fn a_phi_is_one_instruction_and_a_jump_to_it_one_edge() {
    let program = load(&format!("{START}; a = x; if join; b = y; join:; p = phi a b; return"), Layout::Doop);
    let method = &program.methods[0usize];
    let (phi, _) = method.ops().find(|(_, op)| op.is_phi()).unwrap();
    assert_eq!(method.instructions.len(), 7);
    assert_eq!(method.successors.of(phi - 2), [phi - 1, phi]);
}

#[test]
fn a_phi_takes_the_operand_assigned_last_and_all_that_can_be_have_to_agree() {
    check(&format!(
        "{START}; a = x; x.f = a; if join; b = y; x.f = b; join:; p = phi a b; must p x.f; not p a; return"
    ));
    check(&format!("{START}; a = x; if on; b = y; on:; skip; p = phi a b; not p x; not p y; return"));
    check(&format!("{START}; b = x; a = x; if on; b = x; on:; skip; p = phi a b; must p x; return"));
}

#[test]
fn a_handlers_phis_follow_its_first_instruction() {
    let body = "a = x; c = a; from:; unknown(); b = y; c = b; unknown(); to:; return; handler:; e = catch; p = phi a b; must p c; not p x";
    check(&format!("{START}; {body}; return; try from to handler"));
}

#[test]
fn a_switchs_default_past_the_end_leads_to_the_phi_with_an_operand_to_spare() {
    let body = "a = x; k = x; switch one default join; one:; b = y; k = y; join:; p = phi a b; not k y; must p k
        if other; c = x; goto last; other:; d = x; last:; q = phi c d; must q x; return";
    check(&format!("{START}; {body}"));
}

#[test]
fn where_the_operands_do_not_add_up_a_default_may_lead_to_any_phi() {
    check(&format!(
        "{START}; k = x; switch one default join; one:; b = y; k = y; join:; p = phi b; not k y; not p y; return"
    ));
}

#[test]
fn a_handlers_range_that_begins_or_ends_at_a_phi_is_widened() {
    let begins = "k = x; if from; a = x; from:; p = phi a x; k = y; unknown(); k = x; unknown(); to:; return";
    let ends = "k = x; from:; unknown(); k = y; unknown(); if to; a = x; to:; p = phi a x; return";
    for body in [begins, ends] {
        check(&format!("{START}; {body}; handler:; e = catch; not k x; not k y; return; try from to handler"));
    }
}

#[test]
fn a_constant_holds_before_its_use_and_does_not_fall_out_of_a_return() {
    check(&format!(
        "{START}; a = x; if on; a = y; x.f = null; must x.f null; return null; on:; skip; must a x; return"
    ));
}

#[test]
fn a_handlers_first_instruction_defines_its_variable() {
    check(&format!(
        "{START}; e = x; k = x; from:; unknown(); to:; return; handler:; e = catch; not e x; must k x; return; try from to handler"
    ));
}

#[test]
fn rows_that_share_an_index_are_one_instruction() {
    let (files, _) = edited("r = unknown(); t = new A; u = new A; return", |files| {
        files.add("AssignPhantomInvoke", &[&format!("{METHOD}/assign/9"), &2, &METHOD]);
        files.add(
            "StoreArrayIndex",
            &[&format!("{METHOD}/assign/2"), &3, &format!("{METHOD}/u"), &format!("{METHOD}/t"), &METHOD],
        );
    });
    let program = files.load().unwrap();
    let method = &program.methods[program.find_method(METHOD).unwrap()];
    assert_eq!(method.named_instructions().count(), 6);
    assert!(method.ops().any(|(_, op)| matches!(op, Op::StoreElement { .. })));
}

#[test]
fn a_cast_of_a_constant_is_not_known_to_be_null() {
    check(&format!("{START}; a = ?; not a null; b = ?; not a b; return"));
}

#[test]
fn long_strings_with_one_hash_are_not_known_to_be_equal() {
    check(&format!(
        "{START}; var a java.lang.String; var b java.lang.String; a = \"<<HASH:7>>\"; b = \"<<HASH:7>>\"; not a b; return"
    ));
}

#[test]
fn a_string_that_reads_like_a_class_constant_is_not_that_class() {
    check(&format!(
        "{START}; var a java.lang.String; var b java.lang.Class; a = \"<class A>\"; b = \"<class A>\"; not a b; return"
    ));
}

#[test]
fn the_arguments_of_an_invokedynamic_are_turned_back() {
    let program = load(&format!("{START}; l = lambda Face.act A.m x y; return"), Layout::Doop);
    let method = &program.methods[program.find_method(METHOD).unwrap()];
    let (_, call) = method.calls().next().unwrap();
    let names: Vec<&str> =
        call.arguments.iter().map(|it| program.names.local(method.variables[it.unwrap()].name)).collect();
    assert_eq!(names, ["x", "y"]);
    assert!(matches!(call.callee, Callee::Lambda(_)));
}

#[test]
fn every_kind_of_definition_ends_what_was_known_of_its_variable() {
    for value in ["y", "null", "new A", "(A) y", "y.f", "y[]", "?", "\"text\"", "unknown()"] {
        check(&format!("{START}; a = x; a = {value}; not a x; return"));
    }
}

#[test]
fn primitive_variables_are_left_out() {
    let program = load(&format!("{START}; var a int; var b int; a = ?; b = a; return"), Layout::Doop);
    let options = Options::default();
    let engine = crate::analysis::must::Engine::new(
        &crate::analysis::must::PreAnalysis::new(&program, &options).unwrap(),
        &options,
    );
    let shape = engine.solve(0usize.into(), options.backend, false).unwrap().aliases_after(3usize.into());
    assert_eq!(shape.pair_count(), 2, "only the copies of the two parameters");
}

#[test]
fn the_monitor_of_a_class_constant_leaves_holes_that_still_synchronise() {
    let body = "a = x.f; skip; from:; b = x.f; not a b; skip; to:; return; handler:; e = catch; skip; last:; throw e
        try from to handler; try handler last handler";
    check_edited(body, |files| _ = files.0.remove("BreakpointStmt"));
}

#[test]
fn a_lost_result_is_refused_where_variables_are_reassigned() {
    let lose_results = |files: &mut Files| _ = files.0.remove("AssignReturnValue");
    let (files, _) =
        edited("r = unknown(); return r; method other(p); a = p; a = this; a = unknown(); return a", lose_results);
    assert!(files.load().is_err_and(|error| error.to_string().contains("`r` is read but never assigned")));
}

#[test]
fn any_other_hole_makes_the_method_unknown_code() {
    let (files, _) =
        edited("a = x; skip; return; method other(); return", |files| _ = files.0.remove("BreakpointStmt"));
    let program = files.load().unwrap();
    assert!(!program.methods[program.find_method(METHOD).unwrap()].has_body());
    assert!(program.notices[0].contains("ReturnVoid.facts:1: no instruction has the index 3"), "{:?}", program.notices);
}

#[test]
fn nothing_is_proved_through_a_name_with_question_marks() {
    let loaded = |text: &str| {
        let program = Files::of(&format!("{START}; {text}"), Layout::Doop).0.load().unwrap();
        assert!(matches!(&program.notices[..], [notice] if notice.contains("file.encoding")), "{:?}", program.notices);
        program
    };
    let has_body = |program: &Program| program.methods[program.find_method(METHOD).unwrap()].has_body();

    let program = loaded("a = x.??; return; field final ??");
    assert!(has_body(&program) && program.fields[1usize].is_volatile.is_none() && !program.fields[1usize].is_final);
    assert!(!has_body(&loaded("a?? = x; return")));
    let program = loaded("return; method ??(); return; method ??(); skip; return");
    assert_eq!(program.methods.iter().filter(|method| method.has_body()).count(), 1);
    assert!(loaded("return; class B??; class B?? extends A").hierarchy_has_gaps);
    check(&format!("{START}; var a java.lang.String; a = \"why?\"; b = a; must a b; return"));
}

#[test]
fn a_local_with_the_name_of_a_constant_makes_the_method_unknown_code() {
    let program = edited("$null5 = x; unknown(null); return; method other(); return", |_| {}).0.load().unwrap();
    assert!(!program.methods[program.find_method(METHOD).unwrap()].has_body());
    assert!(program.notices[0].contains("`$null5` is both a local and"), "{:?}", program.notices);
    check(&format!("{START}; $null4 = x; unknown(null); must $null4 x; return"));
}
