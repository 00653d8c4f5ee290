//! What a user says of the program: `--reflection` and `--models`.

use crate::common::*;

const ALL: &str = "no-reflection,one-thread,no-clients";

fn trap(name: &str) -> String {
    format!("{}/tests/traps/{name}/app.jar", env!("CARGO_MANIFEST_DIR"))
}

/// Whether `Base.other` may have run in a `Method.invoke`, and whether `Base.act` may.
fn ask_with(listing: &str) -> Outcome {
    let folder = Folder::with(&[("listed", listing)]);
    let (jar, file) = (trap("listed-reflection"), folder.join("listed"));
    let arguments = ["query", &jar, "--may", "cha", "--assume", ALL, "--reflection", file.to_str().unwrap()];
    finish(command(&arguments), "Trap.java:21 c d\nTrap.java:21 a b\n")
}

fn answers(outcome: &Outcome) -> Vec<&str> {
    outcome.stdout.lines().map(|line| line.split(' ').next().unwrap()).collect()
}

#[test]
fn every_format_lists_what_an_invoke_reaches() {
    let formats = [
        r#"{"format": "mustalias-reflection", "version": 1, "classes": [], "fields": [], "proxies": [],
            "methods": [{"class": "Trap$Base", "name": "act", "parameters": []}], "calls": []}"#,
        r#"{"reflection": [{"condition": {"typeReached": "Trap"}, "type": "Trap$Base", "methods": [{"name": "act"}]}], "resources": []}"#,
        r#"[{"name": "Trap$Base", "queryAllPublicMethods": true, "allPublicMethods": false, "methods": [{"name": "act", "parameterTypes": []}]}]"#,
        "Class.getMethod;<Trap$Base: void other()>;Trap.main;15;;1\r\nMethod.invoke;<Trap$Base: void act()>;Trap.check;20;isAccessible=false;1\r\n",
    ];
    for listing in formats {
        let outcome = ask_with(listing).succeeds();
        assert_eq!(answers(&outcome), ["must", "may"], "{listing}");
        assert!(
            outcome.stderr.contains("no-clients and the reflection in") && !outcome.stderr.contains("match nothing"),
            "{}",
            outcome.stderr
        );
    }
}

#[test]
fn a_list_of_all_methods_or_of_reflection_itself_keeps_nothing() {
    let field_set = r#"[{"name": "java.lang.reflect.Field", "methods": [{"name": "set"}]}]"#;
    for listing in [r#"[{"name": "Trap$Sub", "allPublicMethods": true}]"#, field_set] {
        assert_eq!(answers(&ask_with(listing).succeeds()), ["may", "may"], "{listing}");
    }
}

#[test]
fn names_that_match_nothing_get_a_notice() {
    let listing =
        r#"[{"name": "Trap$Base", "methods": [{"name": "akt"}]}, {"name": "Trap$Gone"}, {"name": "java.util.Date"}]"#;
    ask_with(listing).fails(0, &["2 of the names in", "match nothing in the input, such as Trap$Base.akt"]);
}

#[test]
fn a_malformed_list_is_named_with_its_line() {
    let cases = [
        ("[\n{\"name\": \"Trap\",\n \"method\": []}]", &["`method`", "line 3"][..]),
        ("[\n{\"name\": \"Trap\"", &["line 2"]),
        ("{\"dependencies\": {}}", &["`dependencies`", "line 1"]),
        ("{\"format\": \"mustalias-reflection\", \"version\": 2}", &["version 2"]),
        ("Class.forName;Trap;Trap.main;1;;1\nMethod.invoke;act;Trap.main;2;;1", &["line 2", "`act` is no signature"]),
        ("\nhello", &["line 2", "TamiFlex"]),
        ("", &["it is empty"]),
    ];
    for (listing, causes) in cases {
        ask_with(listing).fails(1, &[&["listed"], causes].concat());
    }
}

fn why_with(models: &str) -> Outcome {
    let folder = Folder::with(&[("own.txt", models)]);
    let (jar, file) = (trap("model-that-is-overridden"), folder.join("own.txt"));
    run(&["query", &jar, "--may", "cha", "--models", file.to_str().unwrap(), "--at", "Trap.java:12", "a", "b", "--why"])
}

#[test]
fn why_names_the_model_that_an_answer_rests_on_or_lacks() {
    let proved =
        why_with("\u{feff}version 1\r\n[Meter]\r\n  void  count( ) : always  # It only counts.\r\n").succeeds().stdout;
    assert!(
        proved.starts_with("must") && proved.contains("own.txt:3 for Meter.count, which Trap.java:12 calls"),
        "{proved}"
    );
    let missed = why_with("[Meter]\nvoid count(int): always");
    missed.fails(0, &["own.txt:2 describes no method that the program names"]);
    assert!(
        missed.stdout.starts_with("may") && missed.stdout.contains("No model holds for <Meter: void count()>"),
        "{}",
        missed.stdout
    );
}

#[test]
fn a_malformed_model_is_named_with_its_line() {
    let cases = [
        ("version 2", "own.txt:1: it has version 2"),
        ("void count()", "own.txt:1: a row needs a class"),
        ("[Meter]\ncount()", "own.txt:2: expected a signature"),
        ("[Meter]\nvoid count(): harmless", "own.txt:2: `harmless` is no word"),
        ("[Meter]\nvoid count(): keeps 1", "own.txt:2: `1` is none of the method's inputs"),
    ];
    cases.into_iter().for_each(|(models, cause)| why_with(models).fails(1, &[cause]));
}
