//! Copies on a JVM: what they refute, what they record, and that they behave as their originals.

use crate::common::*;
use crate::jvm::*;
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;

/// The comments that end lines of a program, each with its place.
fn marks_in(program: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(source(program)).unwrap();
    let mark = |(number, line): (usize, &str)| {
        Some((format!("{program}.java:{number}"), line.split_once("; // ")?.1.to_owned()))
    };
    (1..).zip(text.lines()).filter_map(mark).collect()
}

fn refuted(verdict: &Value) -> BTreeSet<(String, String)> {
    list(&verdict["refutations"]).map(|it| (text(&it["at"]).into(), text(&it["kind"]).into())).collect()
}

#[test]
fn each_kind_of_claim_holds_until_a_library_meddles() {
    let Some(_) = jdk() else { return };
    let marks = marks_in("Refuted");
    let expected =
        BTreeSet::from_iter(marks.iter().flat_map(|(at, kinds)| kinds.split(", ").map(|it| (at.clone(), it.into()))));
    let bench = Bench::with("Refuted", &["--release", "8"]);
    let original = bench.java("app", &["library.Meddler", "Refuted"]).stdout;
    // A JVM infers the types of the two older versions, though it tries the frames of 50 first.
    for version in [52, 50, 49] {
        let mut class = fs::read(bench.0.join("app/Refuted.class")).unwrap();
        class[7] = version;
        bench.0.write("app/Refuted.class", class);
        _ = fs::remove_dir_all(bench.0.join("run"));
        bench.instrument("app", "copy", &BOTH_ASSUMPTIONS);
        assert_eq!(bench.java("copy", &["library.Meddler", "Refuted"]).stdout, original);
        let verdict = bench.verdict("run");
        assert_eq!((&verdict["refuted"], &verdict["exercised"]), (&0.into(), &verdict["claims"]), "{verdict}");

        bench.java("copy", &["-Dmeddle=true", "library.Meddler", "Refuted"]);
        assert_eq!(refuted(&bench.verdict("run")), expected);
    }
}

#[test]
fn a_second_read_is_refuted_only_under_the_assumption_that_it_rests_on() {
    let Some(_) = jdk() else { return };
    let bench = Bench::with("Endings", &[]);
    bench.instrument("app", "copy", &["--classpath", "library"]);
    bench.java("copy", &["-Dmeddle=true", "Endings", "exit"]);
    assert_eq!(bench.verdict("run")["refuted"], 0);

    // Only the constructor writes the field, so `one-thread` is not to blame.
    for flags in [["--assume", "no-reflection"], BOTH_ASSUMPTIONS] {
        fs::remove_dir_all(bench.0.join("run")).unwrap();
        bench.instrument("app", "copy", &flags);
        bench.java("copy", &["-Dmeddle=true", "Endings", "exit"]);
        let outcome = bench.mustalias(&["verify", "run"]);
        assert_eq!(outcome.status, Some(1));
        assert!(
            outcome.stdout.starts_with("Endings.java:13: `this.field` is not `this.field` of line 11"),
            "{outcome:?}"
        );
        assert!(outcome.stdout.contains("rested on the assumption no-reflection,"), "{outcome:?}");
    }
}

#[test]
fn a_refutation_without_an_assumption_breaks_the_promise() {
    let Some(_) = jdk() else { return };
    let bench = Bench::new();
    let endings = fs::read_to_string(source("Endings")).unwrap();
    bench.0.write("Endings.java", endings.replace("private Object", "private final Object"));
    bench.tool("javac", &["-d", "library", &source("library/Meddler")]);
    bench.tool("javac", &["-cp", "library", "-d", "app", "Endings.java"]);
    bench.instrument("app", "copy", &BOTH_ASSUMPTIONS);
    bench.java("copy", &["-Dmeddle=true", "Endings", "exit"]);
    assert!(bench.mustalias(&["verify", "run"]).stdout.contains("no assumption, so this breaks the promise"));
}

#[test]
fn a_copy_behaves_as_its_original() {
    let Some(_) = jdk() else { return };
    let bench = Bench::with("Behaviour", &[]);
    bench.instrument("app", "copy", &BOTH_ASSUMPTIONS);
    let (original, copy) = (bench.java("app", &["Behaviour"]), bench.java("copy", &["Behaviour"]));
    assert!(original.stdout.contains("because \"methods[0]\" is null"), "{}", original.stdout);
    assert_eq!((copy.stdout, copy.stderr), (original.stdout, original.stderr));
    let verdict = bench.verdict("run");
    assert!(
        verdict["exercised"].as_u64() > Some(15) && verdict["refuted"] == 0 && verdict["unchecked"] == 0,
        "{verdict}"
    );

    // Nothing that runs reads the annotations in code, so the JDK's disassembler has to.
    let annotated = |classes| {
        let listing = bench.tool("javap", &["-v", "-cp", classes, "Behaviour"]).stdout;
        let method = listing.split("annotated();").nth(1).unwrap();
        let instruction = |rest: &str| {
            let start = format!("{}: ", rest.split([',', '\r', '\n']).next().unwrap());
            method.lines().find_map(|line| line.trim().strip_prefix(&start)).unwrap().to_owned()
        };
        method.split("offset=").skip(1).map(instruction).collect::<Vec<_>>()
    };
    assert_eq!((annotated("copy").len(), annotated("copy")), (3, annotated("app")));
}

#[test]
fn no_way_to_run_or_to_end_loses_a_refutation() {
    let Some(_) = jdk() else { return };
    let bench = Bench::with("Endings", &[]);
    bench.instrument("app", "copy", &BOTH_ASSUMPTIONS);
    let start = |way: &str, records: &str| {
        let (path, records) = (class_path(&["copy", "library"]), format!("-Dmustalias.records={records}"));
        bench.command("java", &["-cp", &path, &records, "-Dmeddle=true", "Endings", way]).spawn().unwrap()
    };
    for way in ["exit", "halt", "hook", "interrupted", "threads", "loaders", "killed"] {
        let mut jvm = start(way, way);
        if way == "killed" {
            BufReader::new(jvm.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
            jvm.kill().unwrap();
        }
        let output = jvm.wait_with_output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{way}");
        let verdict = bench.verdict(way);
        assert!(verdict["refuted"] == 1 && verdict["errors"] == Value::Array(vec![]), "{way}: {verdict}");
        assert_eq!(verdict["records"], if way == "loaders" { 4 } else { 1 });
    }

    let jvms = Vec::from_iter((0..4).map(|_| start("exit", "together")));
    jvms.into_iter().for_each(|mut jvm| assert!(jvm.wait().unwrap().success()));
    assert_eq!(bench.verdict("together")["records"], 4);
    bench.mustalias(&["verify", "run"]).fails(3, &["run has no run"]);

    let output = start("exit", "app/Endings.class/run").wait_with_output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && said.contains("is not recorded") && said.contains("refuted"), "{said}");
}

#[test]
fn the_applications_reflection_is_written_down() {
    let Some(_) = jdk() else { return };
    let bench = Bench::with("Reflects", &[]);
    bench.instrument("app", "copy", &[]);
    bench.java("copy", &["Reflects"]);
    bench.verdict("run");
    let reflection = bench.json("run/reflection.json");
    assert!(reflection["format"] == "mustalias-reflection" && reflection["version"] == 1);

    let targets = |of: &Value| {
        let joined = |names, separator| list(names).map(text).collect::<Vec<_>>().join(separator);
        let member = |it: &Value| format!("{}.{}", text(&it["class"]), text(&it["name"]));
        let classes = list(&of["classes"]).map(|it| text(it).to_owned());
        let methods = list(&of["methods"]).map(|it| format!("{}({})", member(it), joined(&it["parameters"], ",")));
        let proxies = list(&of["proxies"]).map(|it| joined(it, "&"));
        classes.chain(methods).chain(list(&of["fields"]).map(member)).chain(proxies).collect::<Vec<_>>()
    };
    let prepares = |call: &&Value| [".lookup", ".methodType"].iter().any(|name| text(&call["api"]).ends_with(name));
    let (preparing, calls): (Vec<_>, Vec<_>) = list(&reflection["calls"]).partition(prepares);
    assert_eq!(preparing.into_iter().map(targets).collect::<Vec<_>>(), [[""; 0]; 4]);
    let calls = Vec::from_iter(calls.into_iter().map(|it| (text(&it["at"]).to_owned(), targets(it).join(" "))));
    let expected = marks_in("Reflects").into_iter().map(|(at, targets)| (at, targets.replace("unseen", "")));
    assert_eq!(calls, Vec::from_iter(expected));
    assert_eq!(BTreeSet::from_iter(targets(&reflection)), list(&reflection["calls"]).flat_map(targets).collect());
    assert_eq!(reflection["calls"][0]["api"], "java.lang.Class.forName");
    assert_eq!(reflection["calls"][0]["method"], "<Reflects: void main(java.lang.String[])>");
}

#[test]
fn a_list_of_reflection_holds_for_the_run_that_made_it() {
    let Some(_) = jdk() else { return };
    let bench = Bench::with("Reflects", &[]);
    bench.instrument("app", "copy", &[]);
    bench.java("copy", &["Reflects"]);
    bench.verdict("run");
    let mut list_of_run = bench.json("run/reflection.json");
    let unlisted_under = |file: &Value| {
        bench.0.write("list.json", file.to_string());
        fs::remove_dir_all(bench.0.join("run")).unwrap();
        bench.instrument("app", "copy", &["--reflection", "list.json"]);
        bench.java("copy", &["Reflects"]);
        let outcome = bench.mustalias(&["verify", "run"]);
        let lines = outcome.stdout.lines().filter_map(|it| it.strip_suffix(", which --reflection does not list"));
        let unlisted = Vec::from_iter(lines.map(|it| it.split_once(": ").unwrap().1.to_owned()));
        assert_eq!(outcome.status, Some((!unlisted.is_empty()).into()));
        unlisted
    };
    assert_eq!(unlisted_under(&list_of_run), [""; 0]);

    let mut remove =
        |key: &str, word: &str| list_of_run[key].as_array_mut().unwrap().retain(|it| !it.to_string().contains(word));
    remove("methods", "fail");
    remove("classes", "Broken");
    remove("calls", "writeObject");
    let expected = [
        "java.lang.reflect.Method.invoke reaches the method Reflects$Plugin.fail",
        "java.lang.Class.forName reaches the class Reflects$Broken",
        "java.io.ObjectOutputStream.writeObject is called",
    ];
    assert_eq!(unlisted_under(&list_of_run), expected);
}

#[test]
fn a_claim_that_rests_on_a_list_of_reflection_says_so() {
    let Some(_) = jdk() else { return };
    let program = "public class A { static Object f = 1;
        static void reset() { f = 2; }
        public static void main(String[] names) throws Exception {
            java.lang.reflect.Method method = A.class.getDeclaredMethod(names[0]);
            Object first = f; method.invoke(null); Object second = f; } }";
    let bench = Bench(Folder::with(&[("A.java", program), ("list.json", "[]")]));
    bench.tool("javac", &["-d", "app", "A.java"]);
    bench.instrument("app", "copy", &["--assume", "no-reflection,one-thread,no-clients", "--reflection", "list.json"]);
    bench.java("copy", &["A", "reset"]);
    let verdict = bench.verdict("run");
    assert!(list(&verdict["refutations"][0]["assumptions"]).any(|it| it == "--reflection"), "{verdict}");
    assert!(!list(&verdict["refutations"][0]["assumptions"]).any(|it| it == "no-clients"), "{verdict}");
    assert!(text(&verdict["unlisted"][0]).contains("reaches the method A.reset"), "{verdict}");
}

/// Their runs differ where a careless analysis would see a repeat.
#[test]
fn no_trap_refutes_a_claim_unless_it_breaks_an_assumption() {
    let Some(_) = jdk() else { return };
    let traps = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/traps");
    for (trap, breaks_one) in [
        ("callback-by-inherited-method", false),
        ("field-updater", false),
        ("index-incremented", false),
        ("initializer-not-yet-run", false),
        ("initializer-in-another-thread", true),
    ] {
        for flags in [&[][..], &BOTH_ASSUMPTIONS] {
            let bench = Bench::new();
            bench.instrument(traps.join(trap).join("app.jar").to_str().unwrap(), "copy.jar", flags);
            finish(bench.command("java", &["-cp", "copy.jar", "Trap"]), "");
            assert_eq!(bench.verdict("run")["refuted"] != 0, breaks_one && !flags.is_empty(), "{trap} {flags:?}");
        }
    }
}
