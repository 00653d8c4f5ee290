//! `check`, and `Redundant.csv`. What the rules find is tested in `src/tests/findings.rs`.

use crate::common::*;
use serde_json::Value;

fn check(flags: &[&str]) -> Outcome {
    run(&[&["check", &jar("FindingCases")], flags].concat())
}

fn headlines(outcome: &Outcome) -> Vec<&str> {
    outcome.stdout.lines().filter(|line| !line.starts_with(' ')).collect()
}

#[test]
fn the_status_tells_findings_from_failures() {
    check(&[]).fails(1, &["15 findings"]);
    assert_eq!(check(&["--only", "closesTwice"]).succeeds().stdout, "");
    check(&["--rules", "self-asignment"]).fails(2, &["self-asignment"]);
    run(&["check", "absent.jar"]).fails(3, &["absent.jar"]);
}

#[test]
fn rules_can_be_chosen_and_left_out() {
    let (chosen, others) = (check(&["--rules", "use-after-close"]), check(&["--skip", "use-after-close"]));
    assert!(headlines(&chosen).iter().all(|line| line.contains(": use-after-close: ")));
    assert_eq!((headlines(&chosen).len(), headlines(&others).len()), (2, 13));
}

#[test]
fn sources_give_the_paths_and_the_lines() {
    let shown = check(&["--only", "readsAnAlias", "--source", "facts/java"]).stdout;
    assert!(
        shown.starts_with("facts/java/FindingCases.java:57: use-after-close: `same` is closed before `same.read()`"),
        "{shown}"
    );
    assert!(shown.contains("\n    | static int readsAnAlias(File file)"), "{shown}");
    assert!(shown.contains("\n    facts/java/FindingCases.java:57: `same` is assigned `in`\n"), "{shown}");
}

#[test]
fn sarif_has_the_evidence_and_distinct_fingerprints() {
    let sarif: Value = serde_json::from_str(&check(&["--format", "sarif"]).stdout).unwrap();
    let (rules, results) =
        (&sarif["runs"][0]["tool"]["driver"]["rules"], sarif["runs"][0]["results"].as_array().unwrap());
    assert!(results.iter().all(|it| rules[it["ruleIndex"].as_u64().unwrap() as usize]["id"] == it["ruleId"]));
    let fingerprints = results.iter().map(|it| it["partialFingerprints"]["mustalias/v1"].as_str().unwrap());
    assert_eq!(std::collections::BTreeSet::from_iter(fingerprints).len(), 15);
    let closed = results.iter().find(|it| it["ruleId"] == "use-after-close").unwrap();
    assert_eq!(closed["locations"][0]["physicalLocation"]["region"]["startLine"], 57);
    assert!(closed["relatedLocations"].as_array().unwrap().iter().any(|it| it["message"]["text"] == "`in` is closed"));
}

#[test]
fn a_baseline_of_any_format_hides_only_its_findings() {
    let folder = Folder::new();
    let baseline = folder.join("baseline");
    for format in ["text", "json", "sarif"] {
        folder.write("baseline", check(&["--format", format, "--skip", "known-null-test"]).stdout);
        let rest = check(&["--baseline", baseline.to_str().unwrap()]);
        rest.fails(1, &["1 finding in", "14 that the baseline hides"]);
        assert!(headlines(&rest)[0].contains("known-null-test"), "{format}");
    }
}

#[test]
fn an_unreadable_baseline_is_named() {
    let folder = Folder::with(&[
        ("notes", "\nhello"),
        ("cut", "{\"findings\": ["),
        ("later", "{\"version\": 2, \"findings\": []}"),
    ]);
    for (name, cause) in [("notes", "line 2"), ("cut", "line 1"), ("later", "version 2"), ("absent", "No such file")] {
        let path = folder.join(name);
        check(&["--baseline", path.to_str().unwrap()]).fails(3, &[path.to_str().unwrap(), cause]);
    }
}

#[test]
fn fingerprints_survive_moved_lines() {
    let [original, moved] = ["FindingCases", "MovedFindingCases"].map(|name| run(&["check", &jar(name)]));
    let fingerprints =
        |outcome| Vec::from_iter(headlines(outcome).into_iter().map(|line| line.rsplit(' ').next().unwrap()));
    assert_ne!(headlines(&original)[0], headlines(&moved)[0]);
    assert_eq!(fingerprints(&original), fingerprints(&moved));
}
