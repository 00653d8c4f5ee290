//! `query`, with full names and short ones.

use crate::common::*;
use serde_json::{Value, json};

fn query(arguments: &[&str]) -> Outcome {
    run(&[&["query", &sample("cases"), "--at"], arguments].concat())
}

#[track_caller]
fn first_word(arguments: &[&str]) -> String {
    query(arguments).succeeds().stdout.split_whitespace().next().unwrap().into()
}

#[test]
fn two_paths_are_must_may_or_no() {
    assert_eq!(first_word(&["Cases.loadTwice:3", "a", "b"]), "must");
    assert_eq!(first_word(&["Cases.loadTwice:2", "a", "b"]), "may");
    assert_eq!(first_word(&["Cases.twoAllocations:5", "$stack1", "$stack2"]), "no");
    assert_eq!(first_word(&["Cases.twoAllocations:5", "$stack1", "$stack2", "--may", "cha"]), "may");
}

#[test]
fn names_may_be_full_or_short() {
    let method = "<Cases$Node: Cases$Node getNext()>";
    let (instruction, path) =
        (format!("{method}/return/0"), format!("{method}/@this.<Cases$Node: Cases$Node next>.other"));
    for at in [
        &instruction,
        &format!("{method}:2"),
        "Cases$Node.getNext:2",
        "Node.getNext():2",
        "getNext:2",
        "Node.getNext/return/0",
    ] {
        assert_eq!(first_word(&[at, &path, "$stack1.other"]), "must");
    }
    assert_eq!(first_word(&["getNext:2", "this.next.other", "$stack1.other"]), "must");
    assert_eq!(first_word(&["Cases.staticField:2", "Cases.global", "$stack2"]), "must");
    assert_eq!(first_word(&["Node.<init>():2", "this.fixed", "null"]), "must");
    assert!(
        run(&["query", &sample("example"), "--at", "main.29", "a1.field2.member1", "a4"])
            .succeeds()
            .stdout
            .starts_with("must ")
    );
}

#[test]
fn an_ambiguous_or_unknown_name_gets_the_candidates() {
    query(&["Node.<init>:1", "this"]).fails(
        1,
        &["ambiguous", "<Cases$Node: void <init>()>:1", "<Cases$Node: void <init>(Cases$Node,Cases$Node)>:1"],
    );
    query(&["Cases.lodTwice:1", "a"]).fails(1, &["no instruction", "\n  <Cases: void loadTwice(boolean)>:0 to :5"]);
    query(&["Cases.loadTwice:99", "a"]).fails(1, &["loadTwice(boolean)>:0 to :5"]);
    query(&["Cases.swapInLoop:17", "a"]).fails(1, &["ambiguous", "a#_73", "a_$$A_1#_74"]);
    query(&["Cases.loadTwice:3", "aa"]).fails(1, &["no variable", "a#_"]);
    query(&["Cases.loadTwice:3", "a.nxt"]).fails(1, &["no field `nxt`", "\n  <Cases$Node: Cases$Node next>"]);
    query(&["Cases.loadTwice:3", "c"]).fails(1, &["primitive"]);
    query(&["Cases.loadTwice:3"]).fails(2, &["one or two paths"]);
}

#[test]
fn one_path_gets_its_must_aliases_and_then_its_may_aliases() {
    let example = |flag: &[&str]| {
        run(&[&["query", &sample("example"), "--at", "main.29", "a4", "--roots", "all"], flag].concat())
            .succeeds()
            .stdout
    };
    assert_eq!(
        example(&[]),
        "must-aliases of a4 (3):\n  b1.member1\n  b2.member1\n  a1.field2.member1\nmay-aliases (4):\n    main: a2, a3\n    A.init: A.this\n    B.init: B.this\n"
    );
    let answer: Value = serde_json::from_str(&example(&["--json", "--path-length", "2"])).unwrap();
    assert_eq!((&answer["instruction"], &answer["must"]), (&json!("main.29"), &json!(["b1.member1", "b2.member1"])));
    assert_eq!(answer["may"][0], json!({ "class": "", "method": "A.init", "variables": ["A.this"] }));
    assert!(
        query(&["Cases.loadTwice:3", "a", "--all"])
            .succeeds()
            .stdout
            .contains("\n  Cases$Node\n    getNext(): @this, this#_0, ")
    );
}

#[test]
fn dot_draws_the_graph() {
    let printed = run(&["query", &sample("example"), "--at", "main.22", "--dot"]).succeeds().stdout;
    assert!(
        printed.starts_with("digraph")
            && printed.contains("1 [label=\"b1\\nb2\"];")
            && printed.contains("1 -> 2 [label=\"field1\"];")
    );
}

#[test]
fn a_bad_line_gets_an_error_and_the_next_is_read() {
    let lines = "Cases.loadTwice:3 a b\n\nnonsense\r\n--at 'Cases.loadTwice:2' a b\nCases.loadTwice:3\ta\tb";
    let outcome = finish(command(&["query", &sample("cases")]), lines).succeeds();
    assert_eq!(
        outcome.stdout.lines().map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>(),
        ["must", "may", "must"]
    );
    assert!(outcome.stderr.starts_with("error: there is no instruction `nonsense`"));

    let printed = finish(command(&["query", &sample("cases"), "--json"]), lines).succeeds().stdout;
    let answers: Vec<Value> = printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((answers.len(), &answers[0]["answer"], answers[1]["error"].is_string()), (4, &json!("must"), true));
}
