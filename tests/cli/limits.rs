//! Past a limit the answer comes at once, and very large programs overflow no stack.

use crate::common::*;
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn wrong_usage_has_exit_status_2() {
    let facts = sample("example");
    for (flag, value, expected) in [
        ("--context-depth", "65", "0..=64"),
        ("--path-length", "0", "1..=16"),
        ("--path-length", "17", "1..=16"),
        ("--may", "call9", "from 1 to 8"),
        ("--emit", "none,pairs", "--emit none"),
    ] {
        run(&["analyze", &facts, flag, value]).fails(2, &[expected]);
    }
}

#[test]
fn a_line_past_the_limit_is_refused() {
    let facts = Folder::with(&[("InMethod.facts", &format!("i\tm\n{}\tm\n", "x".repeat(17 << 20)))]);
    run(&["analyze", facts.path(), "--emit", "none"]).fails(1, &["InMethod.facts:2", "limit of 16 MiB"]);
}

fn rows(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| row(at) + "\n").collect()
}

#[test]
fn a_method_of_a_million_instructions_in_one_loop() {
    let count = 1_000_000;
    let facts = Folder::with(&[
        ("InMethod.facts", &rows(count, |at| format!("{at}\tm"))),
        (
            "Next.facts",
            &(rows(count - 1, |at| format!("{at}\t{}", at + 1))
                + &rows(count / 10 - 1, |at| format!("{}\t{}", at * 10 + 1, at * 10 + 5))
                + "999999\t1\n"),
        ),
        ("Move.facts", "0\ta\tb\n"),
    ]);
    assert!(
        run(&["analyze", facts.path(), "--emit", "none"])
            .succeeds()
            .stderr
            .contains("1000000 instructions, 1000000 pairs")
    );
}

#[test]
fn a_long_walk_leaves_no_garbage_to_report() {
    let count = 50_000;
    let facts = Folder::with(&[
        ("InMethod.facts", &rows(count + 1, |at| format!("{at}\tm"))),
        ("Next.facts", &rows(count, |at| format!("{at}\t{}", at + 1))),
        ("Load.facts", &rows(count, |at| format!("{at}\tx\tx\tnext"))),
        ("Move.facts", &format!("{count}\ty\tx\n")),
    ]);
    assert_eq!(analyze(facts.path(), &[]).read("Nodes.csv"), "instruction,node,variable\n50000,1,x\n50000,1,y\n");
}

#[test]
fn a_phi_with_thirty_thousand_operands() {
    let count = 30_000;
    let facts = Folder::with(&[
        ("InMethod.facts", &(rows(count, |at| format!("{at}\tm")) + "first\tm\nlast\tm\n")),
        ("Next.facts", &rows(count, |at| format!("first\t{at}\n{at}\tlast"))),
        ("Move.facts", &rows(count, |at| format!("{at}\tv{at}\tw{at}"))),
        ("Phi.facts", &rows(count, |at| format!("last\tp\tv{at}"))),
    ]);
    assert_eq!(analyze(facts.path(), &[]).rows("MustAliasPairs.csv").len(), count);
}

#[test]
fn loops_nested_ten_thousand_deep() {
    let count = 20_000;
    let facts = Folder::with(&[
        ("InMethod.facts", &rows(count + 1, |at| format!("{at}\tm"))),
        (
            "Next.facts",
            &(rows(count, |at| format!("{at}\t{}", at + 1))
                + &rows(count / 2, |at| format!("{}\t{}", count - at, at + 1))),
        ),
        ("Move.facts", "0\ta\tb\n"),
    ]);
    assert!(analyze(facts.path(), &[]).rows("MustAliasPairs.csv").contains(&vec!["0".into(), "a".into(), "b".into()]));
}

#[test]
fn a_call_chain_a_hundred_thousand_deep() {
    let count = 100_000;
    let facts = Folder::with(&[
        ("InMethod.facts", &(rows(count + 1, |at| format!("i{at}\tm{at}")) + "before\tm0\nafter\tm0\n")),
        ("Next.facts", "before\ti0\ni0\tafter\n"),
        ("Load.facts", "before\ta\tx\tf\nafter\tb\tx\tf\n"),
        ("Call.facts", &rows(count, |at| format!("i{at}\t\tm{}", at + 1))),
        ("Store.facts", &format!("i{count}\tp\tg\tq\n")),
        ("RootMethod.facts", "m0\n"),
    ]);
    let pairs = |flags: &[&str]| analyze(facts.path(), flags).rows("MustAliasPairs.csv");
    assert_eq!(pairs(&["--context-depth", "64", "--may", "andersen"]), [["after", "a", "b"]]);
    facts.write("Store.facts", format!("i{count}\tp\tf\tq\n"));
    assert_eq!(pairs(&[]).len(), 0, "the store at the end of the chain ends the pair");
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_covers_loading_and_solving() {
    let (outcome, out) = try_into_folder("analyze", &sample("cases"), &["--memory-limit", "1"]);
    outcome.fails(1, &["outgrew its memory limit of 1 MiB while loading", "--memory-limit"]);
    assert_eq!(out.names(), [""; 0]);

    // Each of these variables is paired with all before it, at every later instruction.
    let facts = Folder::with(&[
        ("InMethod.facts", &rows(301, |at| format!("{at}\tm"))),
        ("Next.facts", &rows(300, |at| format!("{at}\t{}", at + 1))),
        ("Move.facts", &rows(300, |at| format!("{at}\tv{at}\tx"))),
    ]);
    let (outcome, out) = try_into_folder("analyze", facts.path(), &["--backend", "datalog", "--memory-limit", "100"]);
    outcome.fails(1, &["outgrew its memory limit of 100 MiB while solving", "--path-length"]);
    assert_eq!(out.names(), [""; 0]);
}

/// A method of statements in a row, with `extra` edges between their positions.
fn method_of(statements: &[(&str, String)], extra: &str) -> Folder {
    let facts =
        Folder::with(&[("InMethod.facts", &rows(statements.len(), |at| format!("{at}\tm"))), ("Next.facts", extra)]);
    let mut files = BTreeMap::<_, String>::new();
    for (at, (relation, cells)) in statements.iter().enumerate() {
        *files.entry(relation).or_default() += &format!("{at}\t{cells}\n");
    }
    files.into_iter().for_each(|(relation, rows)| facts.write(&format!("{relation}.facts"), rows));
    facts
}

#[test]
fn a_join_of_many_cyclic_graphs_loses_paths_but_no_pair_of_variables() {
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut statements, mut edges) = (vec![("Move", "first\tp".to_owned())], String::new());
    let (branches, length) = (10, 21);
    for branch in 0..branches {
        let start = statements.len();
        statements.extend((0..7).map(|at| ("Alloc", format!("n{at}\tsite{branch}.{at}\tNode"))));
        for field in ["left", "right"] {
            let mut targets = Vec::from_iter(0..7);
            rng.shuffle(&mut targets);
            statements.extend((0..7).map(|at| ("Store", format!("n{at}\t{field}\tn{}", targets[at]))));
        }
        edges += &rows(length - 1, |at| format!("{}\t{}", start + at, start + at + 1));
        edges += &format!("0\t{start}\n{}\t{}\n", start + length - 1, 1 + branches * length);
    }
    statements.push(("Move", "copy\tn0".into()));
    let (facts, last) = (method_of(&statements, &edges), (statements.len() - 1).to_string());
    for pair in [["copy", "n0"], ["first", "p"]] {
        let outcome = run(&["query", facts.path(), "--at", &last, pair[0], pair[1], "--why"]).succeeds();
        assert!(outcome.stdout.starts_with("must") && outcome.stderr.contains("lost some paths"), "{outcome:?}");
    }
}

#[test]
fn datalog_refuses_an_object_with_many_links_to_itself() {
    let copies = (0..3).map(|at| ("Move", format!("v{at}\thead")));
    let statements: Vec<_> = copies.chain((0..30).map(|at| ("Store", format!("head\tlink{at}\thead")))).collect();
    let facts = in_a_row(&statements);
    run(&["analyze", facts.path(), "--emit", "none", "--backend", "datalog"])
        .fails(1, &["m has too many", "--path-length"]);
    analyze(facts.path(), &["--backend", "datalog", "--path-length", "1"]);
}

fn recursive_method() -> Folder {
    let calls = (0..12).map(|_| ("Call", "\tm".to_owned()));
    let statements: Vec<_> =
        [("Alloc", "a\tsite\tNode".to_owned()), ("Store", "a\tf\tp".into())].into_iter().chain(calls).collect();
    let facts = in_a_row(&statements);
    facts.write("FormalArg.facts", "m\t0\tp\n");
    facts.write("ActualArg.facts", rows(12, |at| format!("{}\t0\ta", at + 2)));
    facts
}

#[test]
fn too_many_contexts_give_way_to_fewer() {
    let (outcome, out) = try_into_folder("may", recursive_method().path(), &["--may", "call8"]);
    outcome.fails(0, &["call8 gives 1 of the 1 reached methods shorter contexts"]);
    assert!(out.read("VarPointsTo.csv").contains("\np,site,"));
}

fn in_a_row(statements: &[(&str, String)]) -> Folder {
    method_of(statements, &rows(statements.len() - 1, |at| format!("{at}\t{}", at + 1)))
}

#[test]
fn compare_leaves_out_what_datalog_refuses() {
    let copies = (0..3).map(|at| ("Move", format!("v{at}\thead")));
    let facts = in_a_row(&Vec::from_iter(copies.chain((0..30).map(|at| ("Store", format!("head\tlink{at}\thead"))))));
    facts.append("InMethod.facts", "only\tsmall\n");
    facts.append("Move.facts", "only\ta\tb\n");
    let (outcome, out) = try_into_folder("compare", facts.path(), &[]);
    outcome.fails(0, &["m has too many pairs", "left out"]);
    let timings = out.read("Timings.csv");
    assert_eq!(Vec::from_iter(timings.lines().map(|row| row.split(',').nth(8).unwrap())), ["pairs", "1", "1"]);
}

/// After `n` copies of one variable there are about `n² / 2` pairs.
fn copies(count: usize, name: &str) -> Folder {
    in_a_row(&Vec::from_iter((0..count).map(|at| ("Move", format!("{name}{at}\t{name}")))))
}

#[test]
#[cfg(unix)]
fn pairs_that_no_disk_can_hold_are_refused_before_any_is_written() {
    let (outcome, out) = try_into_folder("analyze", copies(3000, &"v".repeat(1000)).path(), &["--emit", "pairs"]);
    outcome.fails(1, &["MustAliasPairs.csv will take about", "GB", "left", "--emit ranges"]);
    assert_eq!(std::fs::read_dir(out.path()).unwrap().count(), 0);
}

#[test]
fn a_gigabyte_of_points_to_rows_is_announced_before_the_first() {
    let name = "v".repeat(1000);
    let allocations = (0..1000).map(|at| ("Alloc", format!("{name}\tsite{at}\tNode")));
    let copies = (0..1500).map(|at| ("Move", format!("{name}{at}\t{name}")));
    let facts = in_a_row(&Vec::from_iter(allocations.chain(copies)));
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_mustalias"));
    command.args(["may", facts.path(), "--emit", "points-to", "-o", "-"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // Nobody reads the rows, so it cannot get far.
    let said = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(said.contains("VarPointsTo.csv will take about 1.5 GB") && said.contains("--emit sets"), "{said}");
}

#[test]
fn a_certain_answer_needs_no_points_to_sets() {
    let facts = recursive_method();
    let ask = |other| run(&["query", facts.path(), "--may", "call8", "--at", "1", "a.f", other]).succeeds();
    let (certain, open) = (ask("p"), ask("a"));
    assert!(certain.stdout.starts_with("must") && !certain.stderr.contains("shorter contexts"), "{certain:?}");
    assert!(open.stdout.starts_with("may") && open.stderr.contains("shorter contexts"), "{open:?}");
    run(&["query", facts.path(), "--main", "typo", "--at", "1", "a.f", "p"]).fails(1, &["typo"]);
}
