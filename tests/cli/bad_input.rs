//! Bad input gets its file, line and cause, and exit status 1.

use crate::common::*;

const LOAD_TWICE: &str = "<Cases: void loadTwice(boolean)>";

#[track_caller]
fn is_refused(facts: &Folder, expected: &[&str]) {
    let (outcome, out) = try_into_folder("analyze", facts.path(), &[]);
    outcome.fails(1, expected);
    assert_eq!(out.names(), [""; 0]);
}

/// The row is added to the end of a file, and the message has to name that line.
#[track_caller]
fn row_is_refused(name: &str, file: &str, row: &str, cause: &str) {
    let facts = Folder::copy_of(name);
    facts.append(file, &format!("{row}\n"));
    is_refused(&facts, &[&format!("{file}:{}", facts.read(file).lines().count()), cause]);
}

#[test]
fn rows_of_the_model_layout() {
    for (file, row, cause) in [
        ("Move.facts", "main.25\ta", "expected 3 columns (instruction, to, from), found 2"),
        ("Move.facts", "main.25\ta\tb\tc", "found 4"),
        ("Move.facts", "main.25 a b", "spaces stand where tabs belong"),
        ("Entry.facts", "nowhere", "`nowhere` is in no method"),
        ("Move.facts", "main.25\t\tb", "the column `to` is empty"),
        ("Move.facts", "main.25\ta\tb\0", "NUL"),
        ("ActualArg.facts", "main.21\tone\tx", "the index `one` is not a number"),
        ("ActualArg.facts", "main.21\t0\tother", "position 0 has another variable"),
        ("ActualArg.facts", "main.21\t2000000000\tx", "past the limit"),
        ("ActualArg.facts", "main.22\t0\tx", "`main.22` is not a call"),
        ("Load.facts", "main.22\ta\tb\tf", "`main.22` is two different things"),
        ("Move.facts", "main.22\ta\tb", "`main.22` is two different things"),
        ("Move.facts", "lost\ta\tb", "`lost` is in no method"),
        ("Next.facts", "main.30\tlost", "`lost` is in no method"),
        ("Next.facts", "main.30\tA.6", "goes between methods, from `main` to `A.init`"),
        ("InMethod.facts", "A.6\tmain", "`A.6` has a different row"),
        ("InMethod.facts", "stray\tmain", "`main` has no clear entry"),
        ("RootMethod.facts", "mian", "the root `mian` does not exist"),
        ("FormalRet.facts", "A.7\tmain\tx", "InMethod puts this instruction in `A.init`"),
        ("FormalArg.facts", "B.init\t1\tB.b", "`B.b` is already a formal"),
        ("Resolved.facts", "b1\tA", "`b1` has a different row"),
        ("Lookup.facts", "B\tinit(B)\tA.init", "another method"),
        ("ActualRet.facts", "main.21,\"open", "a quote is not closed"),
    ] {
        row_is_refused("example", file, row, cause);
    }
}

#[test]
fn a_method_that_is_one_cycle_needs_an_entry() {
    let facts = Folder::with(&[
        ("InMethod.facts", "i\tm\nj\tm\n"),
        ("Next.facts", "i\tj\nj\ti\n"),
        ("Move.facts", "i\ta\tb\n"),
    ]);
    is_refused(&facts, &["InMethod.facts:1", "every instruction has a predecessor"]);
    facts.write("Entry.facts", "j\n");
    assert_eq!(analyze(facts.path(), &[]).rows("MustAliasPairs.csv"), [["i", "a", "b"]]);
}

#[test]
fn a_header_with_its_columns_swapped_is_no_header() {
    let facts = Folder::copy_of("example");
    facts.write("Move.facts", "instruction\tfrom\tto\nmain.22\tb1\tb2\n");
    is_refused(&facts, &["Move.facts:1", "`instruction` is in no method"]);
}

#[test]
fn rows_of_the_doop_layout() {
    let m = LOAD_TWICE;
    for (file, row, cause) in [
        ("AssignLocal.facts", format!("{m}/assign/9\t9\t{m}/a\t{m}/b"), "Doop generation that is not supported"),
        ("AssignLocal.facts", format!("{m}/assign/9 9 {m}/a {m}/b {m}"), "spaces stand where tabs belong"),
        ("ReturnVoid.facts", format!("{m}/return-void/9,9,{m}"), "not commas or semicolons"),
        ("ReturnVoid.facts", format!("{m}/return-void/9\tnine\t{m}"), "the index `nine` is not a number"),
        ("ReturnVoid.facts", format!("{m}/return-void/9\t2\t{m}"), "is two different things"),
        ("ReturnVoid.facts", format!("{m}/return-void/0\t60\t{m}"), "is two different things"),
        ("ReturnVoid.facts", format!("{m}/return-void/9\t9\t<Cases: void load"), "is in no method"),
        ("ActualParam.facts", format!("0\t{m}/Lost.call/0\t{m}/a"), "is not in the facts: rows or a file are missing"),
        ("DirectSuperclass.facts", "java.lang.Object\tCases".into(), "inherits from itself"),
    ] {
        let facts = Folder::copy_of("cases");
        facts.append(file, &format!("{row}\n"));
        is_refused(&facts, &[&format!("{file}:"), cause]);
    }
}

#[test]
fn directories() {
    is_refused(&Folder::new(), &["holds no fact files"]);
    is_refused(&Folder::with(&[("Move.facts", "i\ta\tb\n")]), &["InMethod.facts is missing or empty"]);
    is_refused(&Folder::with(&[("AssignLocal.facts", "")]), &["Method.facts is missing or empty"]);
    is_refused(&Folder::with(&[("InMethod.facts", "i\tm\n"), ("AssignLocal.facts", "")]), &["mixes the two layouts"]);
    run(&["analyze", &sample("absent")]).fails(1, &["cannot read the directory", "absent"]);
    run(&["analyze", &sample("example/Move.facts")]).fails(1, &["is a file"]);
    let facts = Folder::copy_of("example");
    facts.remove("Move.facts");
    facts.write("Move.facts.gz", [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 1, 2]);
    is_refused(&facts, &["cannot read", "Move.facts.gz"]);
}

#[test]
fn a_misnamed_file_is_not_taken_for_an_empty_relation() {
    for (name, relation, misnamed) in [
        ("cases", "LoadInstanceField", "LoadInstanceField.facts.txt"),
        ("cases", "DirectSuperinterface", "DirectSuperinterface (1).facts"),
        ("cases", "Var-Type", "Var_Type.facts"),
        ("example", "Store", "Stores.facts"),
        ("example", "Store", "store.txt"),
        ("example", "Store", "Store.fact"),
    ] {
        let facts = Folder::copy_of(name);
        std::fs::rename(facts.join(&format!("{relation}.facts")), facts.join(misnamed)).unwrap();
        is_refused(&facts, &[misnamed, &format!("there is no {relation}.facts: rename it")]);
    }
    let facts = Folder::copy_of("example");
    facts.write("Entry.java", "class Entry {}");
    facts.write("Move.facts.txt", "an old copy");
    analyze(facts.path(), &[]);
}

#[test]
fn a_file_that_a_full_run_has_lost_is_named() {
    let facts = Folder::copy_of("cases");
    facts.remove("DirectSuperinterface.facts");
    (0..100).for_each(|number| facts.write(&format!("Unread{number}.facts"), ""));
    let (outcome, out) = try_into_folder("analyze", facts.path(), &["--quiet"]);
    outcome.fails(0, &["DirectSuperinterface.facts", "which Doop always writes"]);
    assert_eq!(reported(&out, "differ"), 0);
    facts.remove("Method.facts");
    is_refused(&facts, &["Method.facts, ", "which Doop always writes"]);
}

#[test]
fn facts_of_an_early_doop_have_to_be_made_again() {
    let facts = Folder::copy_of("cases").map(|name, text| (name.into(), text.replace('\t', ",")));
    is_refused(&facts, &["commas", "make the facts again with 4.24.9 or later"]);
}

#[test]
fn the_input_of_the_thesiss_tool_is_named_for_what_it_is() {
    let files = ["Instruction_Method.facts", "Successor.facts", "RootMethod.facts", "AssignLocal.facts"];
    let facts = Folder::with(&files.map(|file| (file, "a\tb\n")));
    run(&["analyze", facts.path()]).fails(1, &["the thesis's Java tool", "Give the jar"]);
}
