//! What `analyze` and `compare` write.

use crate::common::*;

const ALL: [&str; 2] = ["--emit", "nodes,edges,pairs,paths,points-to"];

fn rows_at(out: &Folder, file: &str, instruction: &str) -> Vec<String> {
    out.rows(file).iter().filter(|row| row[0] == instruction).map(|row| row[1..].join(" ")).collect()
}

#[test]
fn the_cases_have_every_true_pair_and_no_false_one() {
    assert_eq!(expectations("cases", "differ").len(), 30);
    for backend in ["graph", "datalog"] {
        let out = analyze(&sample("cases"), &["--backend", backend]);
        assert_eq!((reported(&out, "same"), reported(&out, "differ")), (35, 0));
        let baseline = analyze(&sample("cases"), &["--backend", backend, "--precision", "baseline"]);
        assert_eq!((reported(&baseline, "same"), reported(&baseline, "differ")), (13, 0));
    }
}

#[test]
fn the_running_example_gives_the_thesiss_graph() {
    let out = analyze(&sample("example"), &ALL);
    assert_eq!(rows_at(&out, "Nodes.csv", "main.29"), ["1 b1", "1 b2", "2 nil", "3 a1", "4 a0", "5 a4"]);
    assert_eq!(
        rows_at(&out, "Edges.csv", "main.29"),
        ["1 2 field1", "1 5 member1", "3 4 field1", "3 1 field2", "5 3 field1"]
    );
    assert_eq!(rows_at(&out, "MustAliasPairs.csv", "main.30"), ["b1 b2", "b1 t", "b2 t"]);
    let paths = |at| rows_at(&out, "AccessPathPairs.csv", at);
    assert!(paths("main.29").contains(&"b1.member1 a1.field2.member1".into()));
    assert!(paths("main.30").contains(&"a1 b1.member1".into()) && !paths("main.30").contains(&"a4 b1.member1".into()));
    assert_eq!(
        out.read("MustPointTo.csv"),
        "variable,allocation\nb1,B@21\nb2,B@21\na1,A@24\na2,A@26\na3,B@28\nt,B@21\n"
    );
}

#[test]
fn the_default_files_have_their_headers() {
    let out = analyze(&sample("example"), &[]);
    let headers: Vec<String> =
        out.names().iter().map(|name| format!("{name}: {}", out.read(name).lines().next().unwrap())).collect();
    assert_eq!(
        headers,
        [
            "Edges.csv: instruction,from,to,field",
            "MustAliasPairs.csv: instruction,var1,var2",
            "Nodes.csv: instruction,node,variable"
        ]
    );
}

#[test]
fn the_bytes_depend_on_neither_the_threads_nor_the_backend() {
    let files = |flags: &[&str]| analyze(&sample("cases"), &[&ALL, flags].concat()).files();
    let one_thread = files(&["--threads", "1", "--contexts"]);
    assert!(one_thread == files(&["--threads", "7", "--contexts"]));
    assert!(one_thread["MustAliasPairs.csv"] == files(&["--backend", "datalog", "--contexts"])["MustAliasPairs.csv"]);
}

#[test]
fn contexts_add_a_column_and_the_rows_of_callees() {
    for backend in ["graph", "datalog"] {
        let out = analyze(&sample("cases"), &["--contexts", "--only", "twoReturns", "--backend", backend]);
        let rows = out.rows("MustAliasPairs.csv");
        let pairs_parameters =
            |row: &&Vec<String>| row[1].ends_with("/@parameter1") && row[2].ends_with("/@parameter2");
        let mut contexts: Vec<&str> = rows.iter().filter(pairs_parameters).map(|row| &*row[3]).collect();
        contexts.dedup();
        assert_eq!(contexts, ["<Cases: void twoReturns(boolean)>/Cases.either/0"]);
        let of_roots: Vec<Vec<String>> =
            rows.iter().filter(|row| row[3].is_empty()).map(|row| row[..3].to_vec()).collect();
        assert_eq!(of_roots, analyze(&sample("cases"), &["--only", "twoReturns"]).rows("MustAliasPairs.csv"));
    }
}

#[test]
fn null_and_static_fields_are_nodes_but_not_variables() {
    let out = analyze(&sample("cases"), &["--only", "nulls", "--only", "staticField"]);
    for name in ["null", "<Cases: Cases$Node global>"] {
        assert!(out.rows("Nodes.csv").iter().any(|row| row[2] == name));
        assert!(!out.rows("MustAliasPairs.csv").iter().flatten().any(|cell| cell == name));
    }
}

#[test]
fn csv_keeps_formulas_as_text_and_tsv_is_verbatim() {
    let facts = Folder::with(&[("InMethod.facts", "=i\tm\n"), ("Move.facts", "=i\t@a,\"b\"\t-c\n")]);
    assert_eq!(
        analyze(facts.path(), &[]).read("MustAliasPairs.csv"),
        "instruction,var1,var2\n'=i,\"'@a,\"\"b\"\"\",'-c\n"
    );
    assert_eq!(analyze(facts.path(), &["--format", "tsv"]).read("MustAliasPairs.csv"), "=i\t@a,\"b\"\t-c\n");
}

#[test]
fn emit_none_counts_the_same_pairs_and_writes_nothing() {
    let pairs = analyze(&sample("cases"), &[]).rows("MustAliasPairs.csv").len();
    let (outcome, out) = try_into_folder("analyze", &sample("cases"), &["--emit", "none"]);
    assert!(outcome.succeeds().stderr.starts_with(&format!("90 methods, 734 instructions, {pairs} pairs\nload ")));
    assert_eq!(out.names(), [""; 0]);
    assert_eq!(run(&["analyze", &sample("cases"), "--emit", "none", "--quiet"]).stderr, "");
}

#[test]
fn roots_are_the_applications_methods_or_all() {
    let has_constructor = |flags| analyze(&sample("example"), flags).read("Edges.csv").contains("A.6");
    assert!(!has_constructor(&[]));
    assert!(has_constructor(&["--roots", "all"]));
}

#[test]
fn only_that_matches_nothing_names_the_closest_methods() {
    run(&["analyze", &sample("cases"), "--emit", "none", "--only", "lodTwice"])
        .fails(1, &["closest are:\n  <Cases: void loadTwice(boolean)>"]);
}

#[test]
fn compare_takes_lists_and_counts_what_only_the_graph_has() {
    let (outcome, out) =
        try_into_folder("compare", &sample("cases"), &["--context-depth", "0,2", "--path-length", "1,3"]);
    assert!(outcome.succeeds().stdout.contains("The backends agree"));
    let rows = out.rows("Timings.csv");
    let settings: Vec<String> = rows.iter().map(|row| row[..3].join(" ")).collect();
    assert_eq!(
        settings,
        [
            "0 1 graph",
            "0 1 datalog",
            "0 3 graph",
            "0 3 datalog",
            "2 1 graph",
            "2 1 datalog",
            "2 3 graph",
            "2 3 datalog"
        ]
    );
    let number = |row: usize, column: usize| rows[row][column].parse::<u64>().unwrap();
    assert!(number(4, 9) > 0 && number(4, 9) == number(4, 8) - number(5, 8));
    assert_eq!(number(6, 9), 0);
}

#[test]
fn help_has_examples_and_there_are_completions() {
    for command in ["analyze", "compare", "may", "query", "report"] {
        assert!(run(&[command, "--help"]).succeeds().stdout.contains(&format!("  mustalias {command} facts/")));
    }
    assert!(run(&["completions", "bash"]).succeeds().stdout.contains("--context-depth"));
}
