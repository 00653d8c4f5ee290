//! `verify` on records that are written by hand, so that none of this needs a JVM.

use crate::common::*;
use crate::jvm::*;

const REFUTATION: &str = "{\"refuted\":[0,\"demo.Door\",null]}\n";

fn instrumented() -> Bench {
    let bench = Bench::new();
    bench.instrument(&jar("shop"), "copy.jar", &[]);
    bench
}

fn record(bench: &Bench, events: &str) -> String {
    let start = format!("mustalias-record 1 {} ", text(&bench.json("run/claims.json")["copy"]));
    format!("{start}{:012}\n{events}", start.len() + 13 + events.len())
}

#[test]
fn runs_are_merged() {
    let bench = instrumented();
    bench.0.write("run/a.record", record(&bench, "{\"held\":0}\n{\"held\":1}\n"));
    bench.0.write("run/b.record", record(&bench, "{\"held\":1}\n"));
    assert_eq!(bench.mustalias(&["verify", "run"]).succeeds().stdout, "claims: 3, exercised: 2, refuted: 0\n");
    assert_eq!(bench.json("run/reflection.json")["version"], 1);

    bench.0.write("run/c.record", record(&bench, REFUTATION));
    let verdict = bench.verdict("run");
    assert!(verdict["claims"] == 3 && verdict["exercised"] == 2 && verdict["refuted"] == 1, "{verdict}");
    let expected = "\
demo/Shop.java:7: `this.door` is not `this.door` of line 5 [repeat]
  in <demo.Shop: void open(demo.Customer)>
  The run saw an object of class demo.Door and null.
  The claim rested on no assumption, so this breaks the promise (docs/semantics.md).
claims: 3, exercised: 2, refuted: 1
";
    assert_eq!(bench.mustalias(&["verify", "run"]).stdout, expected);
}

#[test]
fn a_directory_without_a_run_does_not_pass() {
    let bench = instrumented();
    bench.0.write("run/killed-at-its-start.part", "");
    bench.mustalias(&["verify", "run"]).fails(3, &["run has no run"]);
    bench.mustalias(&["verify", "."]).fails(3, &["has no run and no claims.json"]);
    bench.mustalias(&["verify", "absent"]).fails(3, &["absent is no directory"]);
}

#[test]
fn a_record_that_is_cut_anywhere_does_not_pass() {
    let bench = instrumented();
    let whole = record(&bench, &format!("{{\"held\":1}}\n{REFUTATION}"));
    bench.0.write("run/a.record", record(&bench, "{\"held\":0}\n"));
    for length in 0..whole.len() {
        bench.0.write("run/b.record", &whole[..length]);
        let outcome = bench.mustalias(&["verify", "run", "--json"]);
        outcome.fails(3, &["b.record: it is cut off"]);
        assert!(outcome.stdout.is_empty() && !bench.0.join("run/reflection.json").exists());
    }
}

#[test]
fn a_foreign_or_damaged_record_does_not_pass_and_hides_no_refutation() {
    let bench = instrumented();
    let good = record(&bench, "{\"held\":0}\n");
    for (content, cause) in [
        (good.replace("record 1", "record 2"), "a record of version 2"),
        ("mustalias-record 1 0123456789abcdef 000000000049\n".into(), "the record of another copy"),
        (good.replace("held", "hold"), "damaged in line 2"),
        (record(&bench, "{\"held\":99}\n"), "the copy has no claim 99"),
        (good.replace("000000000060", "999999999999"), "could not write any more"),
        ("a,b\n".into(), "no record of a run"),
    ] {
        _ = std::fs::remove_file(bench.0.join("run/b.record"));
        bench.0.write("run/a.record", content);
        bench.mustalias(&["verify", "run"]).fails(3, &["a.record", cause]);
        bench.0.write("run/b.record", record(&bench, REFUTATION));
        bench.mustalias(&["verify", "run"]).fails(1, &["a.record", cause]);
    }
}

#[test]
fn what_a_killed_run_leaves_past_its_stated_length_is_no_damage() {
    let bench = instrumented();
    bench.0.write("run/a.record", record(&bench, "") + REFUTATION + "{\"hel");
    assert_eq!(bench.mustalias(&["verify", "run"]).stderr, "");
    assert_eq!(bench.verdict("run")["refuted"], 1);
}

#[test]
fn records_outlast_the_same_copy_but_not_another() {
    let bench = instrumented();
    bench.0.write("run/a.record", record(&bench, "{\"held\":0}\n"));
    assert_eq!(bench.instrument(&jar("shop"), "copy.jar", &["--quiet"]).stderr, "");
    assert_eq!(bench.verdict("run")["exercised"], 1);
    bench.instrument(&jar("shop"), "copy.jar", &BOTH_ASSUMPTIONS).fails(0, &["records of another copy"]);
    bench.mustalias(&["verify", "run"]).fails(3, &["another copy"]);
}

#[test]
fn claims_of_another_version_or_cut_off_do_not_pass() {
    let bench = instrumented();
    bench.0.write("run/a.record", record(&bench, ""));
    let claims = bench.0.read("run/claims.json");
    for (content, cause) in [
        (claims.replace("\"version\":1", "\"version\":2"), "has version 2"),
        (claims[..claims.len() / 2].to_owned(), "is cut off"),
        (claims.replace("\"claims\":", "\"other\":"), "is damaged"),
    ] {
        bench.0.write("run/claims.json", content);
        bench.mustalias(&["verify", "run"]).fails(3, &["claims.json", cause]);
    }
}
