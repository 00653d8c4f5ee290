//! `export`. The schemas and the clients are tested in `tests/test_export.py`.

use crate::common::*;

fn export(input: &str, flags: &[&str]) -> Folder {
    let (outcome, folder) = try_into_folder("export", input, flags);
    outcome.succeeds();
    folder
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    for input in [jar("Cases"), sample("cases")] {
        let [one, many] =
            ["1", "4"].map(|threads| export(&input, &["--may", "andersen", "--threads", threads]).files());
        assert!(one == many, "{input}");
        assert!(one["Equals.csv"].len() > 1000 && one["PointsTo.csv"].len() > 100);
    }
}

#[test]
fn each_invoke_instruction_has_one_row() {
    let out = export(&jar("shop"), &[]);
    let calls = Vec::from_iter(out.rows("Call.csv").into_iter().map(|row| row[0].clone()));
    // As `javap -c -p` lists them.
    assert_eq!(calls.len(), 22);
    assert!(calls.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_gzipped_export_replaces_a_plain_one() {
    let out = export(&jar("locks"), &[]);
    run(&["export", &jar("locks"), "--gzip", "-o", out.path()]).succeeds();
    let others = Vec::from_iter(out.names().into_iter().filter(|name| !name.ends_with(".csv.gz")));
    assert_eq!(others, ["schema.dl", "schema.md", "schema.sql"]);
}

#[test]
fn a_failure_leaves_the_earlier_export_whole() {
    let out = export(&jar("locks"), &[]);
    let before = out.files();
    run(&["export", &jar("locks"), "--only", "nothing", "-o", out.path()]).fails(1, &["nothing"]);
    run(&["export", &jar("locks"), "-o", "-"]).fails(2, &["name a directory"]);
    assert!(out.files() == before);
}

#[test]
fn relations_do_not_go_among_the_facts_that_are_read() {
    let facts = Folder::copy_of("example");
    let before = facts.files();
    run(&["export", facts.path(), "-o", facts.path()]).fails(1, &["Method.csv", "it is an input"]);
    assert!(facts.files() == before);
    run(&["export", facts.path(), "-o", &format!("{}/relations", facts.path())]).succeeds();
}
