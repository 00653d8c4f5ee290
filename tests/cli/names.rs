//! A name in a question means what Java takes it for at that line, or gets an error.

use crate::common::*;

/// Asks at the line of `NameCases.java` that ends with a mark.
fn ask(mark: &str, words: &str) -> Outcome {
    let mut lines = include_str!("../../facts/java/NameCases.java").lines();
    let at = format!("NameCases.java:{}", 1 + lines.position(|line| line.ends_with(&format!("// {mark}"))).unwrap());
    run(&[&["query", &jar("NameCases"), "--quiet", "--at", &at], &Vec::from_iter(words.split(' '))[..]].concat())
}

#[track_caller]
fn answer(mark: &str, words: &str) -> String {
    ask(mark, words).succeeds().stdout.split(' ').next().unwrap().into()
}

#[test]
fn a_local_has_its_name_only_in_its_scope() {
    assert_eq!(answer("first block", "x a"), "must");
    ask("second block", "x a").fails(1, &["no variable `x` is in scope", "java.lang.Object)>/x"]);
    ask("lambda", "n null").fails(1, &["no variable `n` is in scope", "For a lambda on that line"]);
}

#[test]
fn a_field_is_not_taken_for_a_local_that_shadows_it_elsewhere() {
    assert_eq!(answer("shadowing", "door given"), "must");
    assert_eq!(answer("constructor", "door this.door"), "must");
    ask("after shadowing", "door given").fails(1, &["this.door"]);
    ask("both on a line", "door given").fails(1, &["this.door"]);
    ask("initialiser", "door this.door").fails(1, &["may be a variable or a field"]);
}

#[test]
fn each_copy_of_a_finally_block_has_its_own_local() {
    assert_eq!(answer("finally", "x y"), "must");
    assert_eq!(answer("finally", "work y"), "may");
}

#[test]
fn a_field_is_looked_up_from_the_declared_type() {
    assert_eq!(answer("hiding", "base.value x"), "must");
    assert_ne!(answer("hiding", "used.value x"), "must");
    assert!(ask("hiding", "middle.value x --json").succeeds().stdout.contains("middle.<NameCases$Base: "));
    ask("hiding", "unused.value x").fails(1, &["NameCases$Unused, which no instruction loads or stores"]);
    ask("hiding", "x.value x").fails(1, &["ambiguous"]);
    ask("hiding", "box.value x").fails(1, &["NameCases$Box has no field `value`"]);
}

#[test]
fn a_type_variable_may_stand_for_a_class_that_hides_the_field() {
    ask("hiding", "box.item.value x").fails(1, &["ambiguous", "<NameCases$Base: ", "<NameCases$Used: "]);
}

#[test]
fn a_static_field_is_inherited_and_a_local_obscures_its_class() {
    for path in ["Middle.common", "NameCases.Base.common", "middle.common"] {
        assert_eq!(answer("statics", &format!("{path} x")), "must");
    }
    ask("statics", "Base.common x").fails(1, &["NameCases$Node has no field `common`"]);
}

#[test]
fn no_field_is_looked_up_past_an_absent_class() {
    ask("library field", "a.value b --jdk none").fails(1, &["java.util.Vector, which is absent"]);
}

#[test]
fn a_field_that_the_library_fills_may_hold_anything_of_its() {
    for may in ["steensgaard", "andersen", "object2", "conditional", "diagrams"] {
        let question = format!("a.elementData b.elementData --may {may}");
        assert_eq!(answer("library field", &question), "may");
        assert_eq!(answer("library field", &format!("{question} --jdk none")), "may");
    }
    assert_eq!(answer("library field", "a.elementData a"), "no");
    assert!(ask("library field", "a.elementData --origins").succeeds().stdout.contains("unknown code has made"));
}

#[test]
fn facts_do_not_tell_a_local_from_a_field_of_its_name() {
    let ask = |facts: &Folder| run(&["query", facts.path(), "--at", "Cases.loadTwice:3", "a", "b"]);
    let facts = Folder::copy_of("cases");
    assert!(ask(&facts).succeeds().stdout.starts_with("must"));
    facts.append("Field-Modifier.facts", "static\t<Cases: java.lang.Object a>\n");
    ask(&facts).fails(1, &["`a` may be a variable or a field", "/a#_"]);
}
