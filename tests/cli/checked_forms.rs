//! Copies on a JVM: modules, multi-release and signed jars, and code that no current compiler writes.

use crate::assembler::*;
use crate::common::*;
use crate::jvm::*;
use crate::packing::*;

const MAIN: [&str; 2] = ["main", "([Ljava/lang/String;)V"];
const OBJECT: &str = "Ljava/lang/Object;";

fn reads_twice(word: &str) -> String {
    format!(
        "package p; public class Main {{ static String word = \"{word}\";
         public static void main(String[] a) {{ System.out.print(word.concat(word)); }} }}"
    )
}

#[test]
fn a_jar_runs_from_any_directory() {
    let Some(_) = jdk() else { return };
    let (bench, elsewhere) = (Bench::new(), Bench::new());
    bench.instrument(&jar("shop"), "copy.jar", &[]);
    assert_eq!(elsewhere.java(bench.0.join("copy.jar").to_str().unwrap(), &["demo.Shop"]).stdout.trim(), "Open");
    let verdict = bench.verdict("run");
    assert!(
        verdict["claims"] != 0 && verdict["exercised"] == verdict["claims"] && verdict["refuted"] == 0,
        "{verdict}"
    );
    assert!(elsewhere.0.names().is_empty());
}

#[test]
fn a_run_that_meets_no_claim_is_still_a_run() {
    let Some(_) = jdk() else { return };
    let bench =
        Bench(folder_of(&one("app/A.class", ClassFile::named("A").method(PUBLIC | STATIC, MAIN, &[0xb1]).bytes())));
    bench.instrument("app", "copy", &[]);
    bench.java("copy", &["A"]);
    bench.mustalias(&["verify", "run"]).fails(0, &["exercised no claim"]);
}

#[test]
fn two_modules_each_get_a_runtime_of_their_own() {
    let Some(_) = jdk() else { return };
    let caller = "package q; public class Main { public static void main(String[] a) { p.Main.main(a); } }";
    let bench = Bench(Folder::with(&[
        ("src/p/module-info.java", "module p { exports p; }"),
        ("src/p/p/Main.java", &reads_twice("p")),
        ("src/q/module-info.java", "module q { requires p; }"),
        ("src/q/q/Main.java", caller),
    ]));
    bench.tool("javac", &["--module-source-path", "src", "-m", "p,q", "-d", "classes"]);
    // This lists the module's packages in its `module-info`.
    bench.tool("jar", &["-c", "-f", "p.jar", "-C", "classes/p", "."]);
    bench.instrument("p.jar", "copies", &["classes/q"]);
    let run = bench.tool("java", &["-Dmustalias.records=other", "-p", "copies", "-m", "q/q.Main"]);
    assert_eq!((&*run.stdout, &*run.stderr), ("pp", ""));
    let verdict = bench.verdict("other");
    assert!(verdict["exercised"] == 1 && verdict["records"] == 2, "{verdict}");
}

#[test]
fn the_version_of_a_class_that_was_analysed_is_checked_and_another_is_noticed() {
    let Some(_) = jdk() else { return };
    let bench = Bench(Folder::with(&[("old/Main.java", &reads_twice("old")), ("new/Main.java", &reads_twice("new"))]));
    bench.tool("javac", &["--release", "8", "-d", "8", "old/Main.java"]);
    bench.tool("javac", &["--release", "11", "-d", "11", "new/Main.java"]);
    bench.tool("jar", &["-c", "-f", "app.jar", "-e", "p.Main", "-C", "8", ".", "--release", "11", "-C", "11", "."]);
    bench.instrument("app.jar", "copy.jar", &[]);
    assert_eq!(bench.tool("java", &["-jar", "copy.jar"]).stdout, "newnew");
    assert_eq!(bench.mustalias(&["verify", "run"]).succeeds().stderr, "");
    assert_eq!(bench.verdict("run")["exercised"], 1);

    assert_eq!(bench.tool("java", &["-Djdk.util.jar.version=8", "-jar", "copy.jar"]).stdout, "oldold");
    bench.mustalias(&["verify", "run"]).fails(0, &["were not analysed (1), such as p/Main.class"]);
}

#[test]
fn a_signed_and_sealed_jar_runs_without_its_signatures() {
    let Some(_) = jdk() else { return };
    let bench = Bench(Folder::with(&[("Main.java", &reads_twice("a")), ("manifest", "Sealed: true\n")]));
    bench.tool("javac", &["-d", "classes", "Main.java"]);
    bench.tool("jar", &["-c", "-f", "app.jar", "-m", "manifest", "-e", "p.Main", "-C", "classes", "."]);
    let store = ["-keystore", "keys", "-storepass", "for-a-test"];
    bench.tool("keytool", &[&store[..], &["-genkeypair", "-keyalg", "EC", "-alias", "a", "-dname", "CN=a"]].concat());
    bench.tool("jarsigner", &[&store[..], &["app.jar", "a"]].concat());
    bench.instrument("app.jar", "copy.jar", &["--quiet"]).fails(0, &["app.jar is signed", "signatures are dropped"]);
    assert_eq!(bench.tool("java", &["-jar", "copy.jar"]).stdout, "aa");
    assert_eq!(bench.verdict("run")["exercised"], 1);
}

#[test]
fn subroutines_and_values_of_absent_classes_pass_the_old_verifier() {
    let Some(_) = jdk() else { return };
    for version in [45, 48, 50] {
        let mut class = ClassFile::named("A");
        class.version = version;
        let [f, g, h] = [("f", OBJECT), ("g", "LAbsent;"), ("h", "LMissing;")].map(|(name, ty)| {
            class.field(STATIC, name, ty);
            class.member("A", name, ty)
        });
        #[rustfmt::skip]
        let code = [
            // A shadow gets one absent class, or another, and f the same.
            0x2a, 0xc6, 0, 15,
            0xb2, g[0], g[1], 0x4c, 0x2b, 0xb3, f[0], f[1], 0x00, 0xa7, 0, 14,
            0xb2, h[0], h[1], 0x4c, 0x2b, 0xb3, f[0], f[1], 0x03, 0x3c, 0x00,
            // It reads f before, in and after a subroutine.
            0xb2, f[0], f[1], 0x57, 0xa8, 0, 11, 0xa8, 0, 8, 0xb2, f[0], f[1], 0x57, 0xb1,
            0x4d, 0xb2, f[0], f[1], 0x57, 0xa9, 2,
        ];
        let mut bytes = class.method(PUBLIC | STATIC, MAIN, &code).bytes();
        // Before 45.3 the numbers in a method's code were narrower.
        bytes[5] = 3;
        let bench = Bench(folder_of(&one("app/A.class", bytes)));
        bench.java("app", &["A"]);
        bench.instrument("app", "copy", &[]);
        bench.java("copy", &["A"]);
        let verdict = bench.verdict("run");
        assert!(verdict["exercised"].as_u64() >= Some(2) && verdict["refuted"] == 0, "{verdict}");
    }
}

#[test]
fn a_method_that_would_outgrow_a_limit_is_left_counted_and_named() {
    let mut class = ClassFile::named("A");
    let [high, low] = class.field(STATIC, "f", OBJECT).member("A", "f", OBJECT);
    let reads = |count: usize| [0xb2, high, low, 0x57].repeat(count);
    let padding = |count: usize| vec![0; count];
    class.method(STATIC, ["long", "()V"], &[reads(3), padding(65_515), vec![0xb1]].concat());
    class.method(
        STATIC,
        ["far", "()V"],
        &[vec![0x03, 0x99, 0x7f, 0xff], reads(3), padding(32_752), vec![0xb1]].concat(),
    );
    class.method(PUBLIC | STATIC, MAIN, &[reads(2), vec![0xb1]].concat());
    let bench = Bench(folder_of(&one("app/A.class", class.bytes())));
    let said = [
        "2 methods left",
        "<A: void long()> is left as it is, since it would have more than 65535 bytes of code",
        "<A: void far()> is left as it is, since a branch",
        "leaves out 4 of the claims",
    ];
    bench.instrument("app", "copy", &["--quiet"]).fails(0, &said);

    let Some(_) = jdk() else { return };
    bench.java("copy", &["A"]);
    let verdict = bench.verdict("run");
    assert!(verdict["claims"] == 5 && verdict["exercised"] == 1 && verdict["unchecked"] == 4, "{verdict}");
}
