//! Programs that were written to get a false answer, or that have odd names.

use crate::assembler::{ClassFile, STATIC};
use crate::common::*;
use std::fs;
use std::path::{Path, PathBuf};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

fn facts_of(folder: &Path) -> Folder {
    let facts = Folder::new();
    for file in format!("\n{}", fs::read_to_string(folder.join("facts.txt")).unwrap()).split("\n== ").skip(1) {
        let (relation, rows) = file.split_once('\n').unwrap();
        facts.write(&format!("{relation}.facts"), rows);
    }
    facts
}

#[test]
fn no_trap_gets_its_false_pair_from_facts() {
    let traps = fixture("traps").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let traps: Vec<PathBuf> = traps.filter(|trap| trap.join("facts.txt").exists()).collect();
    assert!(traps.len() >= 15);
    for trap in traps {
        let (facts, flags) = (facts_of(&trap), fs::read_to_string(trap.join("flags")).unwrap_or_default());
        assert_eq!(marks(facts.path(), "differ").len(), 1, "{trap:?}");
        for backend in ["graph", "datalog"] {
            let flags: Vec<&str> = flags.split_whitespace().chain(["--backend", backend]).collect();
            assert_eq!(reported_in(facts.path(), &analyze(facts.path(), &flags), "differ"), 0, "{trap:?}, {backend}");
        }
    }
}

#[test]
fn odd_names_are_ordinary() {
    for (name, pairs) in [("module-info", 1), ("names-with-commas", 2)] {
        let facts = facts_of(&fixture("odd-names").join(name));
        let (outcome, out) = try_into_folder("analyze", facts.path(), &["--quiet"]);
        assert_eq!(outcome.succeeds().stderr, "");
        assert_eq!(reported_in(facts.path(), &out, "same"), pairs);
    }
}

#[test]
fn names_that_a_charset_has_merged_give_a_warning_and_no_pair() {
    let facts = facts_of(&fixture("odd-names/question-marks"));
    let (outcome, out) = try_into_folder("analyze", facts.path(), &["--quiet"]);
    outcome.fails(0, &["<Shop: java.lang.Object ??>", "-Dfile.encoding=UTF-8"]);
    assert_eq!(reported_in(facts.path(), &out, "differ"), 0);
}

#[test]
fn assumptions_are_named_and_a_visible_breach_gets_a_warning() {
    let stderr =
        |jar: &str, flags: &[&str]| run(&[&["analyze", jar, "--emit", "none"], flags].concat()).succeeds().stderr;
    let both = ["--assume", "no-reflection,one-thread"];
    let said = stderr(&jar("ProofCases"), &both);
    assert!(said.contains("Assuming no-reflection and one-thread") && !said.contains("warning"), "{said}");

    let threads = fixture("traps/initializer-in-another-thread/app.jar");
    let said = stderr(threads.to_str().unwrap(), &["--quiet", both[0], both[1]]);
    assert!(said.contains("may break --assume one-thread") && said.contains("void start()"), "{said}");
    assert_eq!(stderr(threads.to_str().unwrap(), &["--quiet", "--assume", "no-reflection"]), "");
    run(&["analyze", &jar("shop"), "--assume", "luck"]).fails(2, &["no-reflection, one-thread"]);
}

#[test]
fn a_frame_names_no_change_only_by_a_static_field_that_is_filled_later() {
    let jar = fixture("traps/frame-through-later-initializer/app.jar");
    let flags = ["--may", "diagrams", "--emit", "changes", "-o", "-", "--quiet"];
    let rows = run(&[&["may", jar.to_str().unwrap()], &flags[..]].concat()).succeeds().stdout;
    let next = "<Trap$Node: Trap$Node next>";
    let covering = [format!(",*.{next}"), format!(",<Trap$Registry: Trap$Node root>.{next}"), ",<unknown>".into()];
    let mut of_cut = rows.lines().filter(|row| row.contains("void cut()>,"));
    assert!(of_cut.any(|row| covering.iter().any(|it| row.ends_with(it))), "{rows}");
}

/// No compiler of Java loads a method handle as a constant.
#[test]
fn a_constant_method_handle_does_what_it_names() {
    const OBJECT: &str = "Ljava/lang/Object;";
    const SETTER: &str = "(Ljava/lang/Object;)V";
    let [no_handle, put_static, invoke_static] = [0, 4, 6];
    let keeps_value = |kind: u8, assume: &str| {
        let mut file = ClassFile::named("Q");
        file.version = 55;
        let value = file.member("Q", "value", OBJECT);
        let named = if kind == invoke_static { file.member("Q", "replace", SETTER) } else { value };
        let handle = file.entry(15, &[kind.max(put_static), named[0], named[1]]).to_be_bytes();
        let invoke = file.member("java/lang/invoke/MethodHandle", "invoke", SETTER);
        // aload_0, putstatic, return
        let replace = [&[0x2a, 0xb3][..], &value, &[0xb1]].concat();
        file.field(STATIC, "value", OBJECT);
        if kind == invoke_static {
            file.method(STATIC, ["replace", SETTER], &replace);
        }
        // ldc_w, aload_0, invokevirtual; or as many bytes of nop
        let between =
            if kind == no_handle { vec![0; 7] } else { [&[0x13][..], &handle, &[0x2a, 0xb6], &invoke].concat() };
        // getstatic, astore_1, …, getstatic, astore_2, return
        let code = [&[0xb2][..], &value, &[0x4c], &between, &[0xb2], &value, &[0x4d, 0xb1]].concat();
        file.method(STATIC, ["m", SETTER], &code);
        let folder = Folder::new();
        folder.write("Q.class", file.bytes());
        let flags = ["--quiet", "--jdk", "none", "--may", "cha", "--assume", assume, "--at", "m:14", "l1", "l2"];
        run(&[&["query", folder.path()], &flags[..]].concat()).succeeds().stdout.starts_with("must")
    };
    for assume in ["no-reflection", "no-reflection,one-thread"] {
        assert_eq!([invoke_static, put_static, no_handle].map(|kind| keeps_value(kind, assume)), [false, false, true]);
    }
}
