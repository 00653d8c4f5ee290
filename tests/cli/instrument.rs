//! What `instrument` writes, and where it refuses to. None of this needs a JVM.

use crate::common::*;
use crate::jvm::*;
use crate::packing::*;
use std::fs;
use std::io::{Cursor, Read};
use zip::CompressionMethod::Stored;
use zip::write::SimpleFileOptions;

fn unzipped(bytes: &[u8]) -> Entries {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let entry = |at| {
        let (mut file, mut bytes) = (archive.by_index(at).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().into_owned(), bytes)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(entry).collect()
}

fn has_runtime(entries: &Entries, root: &str) -> bool {
    entries.iter().any(|(name, _)| name.starts_with(&format!("{root}mustalias/")) && name.ends_with("/Recorder.class"))
}

#[test]
fn every_repeat_and_every_finding_is_a_claim() {
    for (sample, flags) in [("Cases", &[][..]), ("ProofCases", &BOTH_ASSUMPTIONS), ("FindingCases", &[])] {
        let bench = Bench::new();
        bench.instrument(&jar(sample), "copy.jar", flags);
        let manifest = bench.json("run/claims.json");
        let (repeats, findings): (Vec<_>, Vec<_>) = list(&manifest["claims"]).partition(|it| it["kind"] == "repeat");
        let claimed = Vec::from_iter(repeats.iter().map(|it| format!("{}/bc/{}", text(&it["method"]), it["offset"])));
        let rows = analyze(&jar(sample), flags).rows("Repeats.csv");
        assert!(!rows.is_empty());
        assert_eq!(claimed, Vec::from_iter(rows.iter().map(|row| row[0].clone())));
        let found = run(&[&["check", &jar(sample)], flags].concat()).stderr;
        assert!(found.lines().any(|line| line.starts_with(&format!("{} finding", findings.len()))), "{found}");
        assert!(list(&manifest["claims"]).all(|it| it["unchecked"].is_null()));
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let bench = Bench::new();
    let [one, many] = ["1", "4"].map(|threads| {
        bench.instrument(&jar("Cases"), "copy.jar", &["--threads", threads]);
        [fs::read(bench.0.join("copy.jar")).unwrap(), fs::read(bench.0.join("run/claims.json")).unwrap()]
    });
    assert!(one == many);
}

#[test]
fn resources_keep_their_bytes_order_and_times_and_signatures_go() {
    let kept = [
        one("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\r\n\r\n"),
        one("data/", ""),
        one("data/größe.txt", "text"),
        one("data/Damaged.SF", "no signature"),
    ]
    .concat();
    let time = zip::DateTime::from_date_and_time(2011, 2, 3, 4, 5, 6).unwrap();
    let entries = [kept.clone(), one("META-INF/A.SF", "a"), one("META-INF/a.rsa", "a"), shop()].concat();
    let bench =
        Bench(folder_of(&one("app.jar", zip_with(&entries, SimpleFileOptions::DEFAULT.last_modified_time(time)))));
    bench.instrument("app.jar", "copy.jar", &[]).fails(0, &["signatures are dropped"]);
    let copy = fs::read(bench.0.join("copy.jar")).unwrap();
    assert_eq!(unzipped(&copy)[..4], kept);
    assert!(unzipped(&copy)[4].0.ends_with(".class") && has_runtime(&unzipped(&copy), ""));
    assert_eq!(zip::ZipArchive::new(Cursor::new(copy)).unwrap().by_index(2).unwrap().last_modified(), Some(time));
}

#[test]
fn the_runtime_goes_where_the_applications_loader_looks() {
    let library = one("BOOT-INF/lib/library.jar", zip(&one("A.class", class_with("m"))));
    let stored = SimpleFileOptions::DEFAULT.compression_method(Stored);
    let boot = zip_with(&[library.clone(), under("BOOT-INF/classes/", shop())].concat(), stored);
    let bench =
        Bench(folder_of(&[one("boot.jar", boot), one("app.ear", zip(&one("inner.jar", zip(&shop()))))].concat()));

    bench.instrument("boot.jar", "copy.jar", &[]);
    let copy = fs::read(bench.0.join("copy.jar")).unwrap();
    assert!(has_runtime(&unzipped(&copy), "BOOT-INF/classes/") && unzipped(&copy)[0] == library[0]);
    assert_eq!(zip::ZipArchive::new(Cursor::new(copy)).unwrap().by_index(0).unwrap().compression(), Stored);

    bench.instrument("app.ear", "copy.ear", &[]);
    assert!(has_runtime(&unzipped(&unzipped(&fs::read(bench.0.join("copy.ear")).unwrap())[0].1), ""));
}

#[test]
fn a_class_that_lies_among_the_resources_is_kept_and_its_claims_are_unchecked() {
    let stray = under("plugins/", shop());
    let bench = Bench(folder_of(&one("app.jar", zip(&[stray.clone(), one("A.class", class_with("m"))].concat()))));
    bench.instrument("app.jar", "copy.jar", &[]).fails(0, &["leaves out 3 of the claims", "where a JVM looks"]);
    assert_eq!(unzipped(&fs::read(bench.0.join("copy.jar")).unwrap())[..stray.len()], stray);
}

#[test]
fn only_an_earlier_copy_is_replaced() {
    let files =
        [under("app/", shop()), one("app.jar", zip(&shop())), one("other.jar", zip(&shop())), one("mine/notes", "a")];
    let bench = Bench(folder_of(&files.concat()));
    let attempt = |words: &str| bench.mustalias(&Vec::from_iter(["instrument"].into_iter().chain(words.split(' '))));
    for (words, cause) in [
        ("app.jar -o app.jar", "it is the input app.jar"),
        ("app.jar -o mine/../app.jar", "it is the input app.jar"),
        ("app.jar -o other.jar", "is no earlier copy"),
        ("app.jar -o mine", "the copy of an archive is a file"),
        ("app -o app/copy", "or lies in it"),
        ("app -o copy --records app/run", "or lies in it"),
        ("app -o .", "or holds it"),
        ("app -o mine", "it holds notes"),
        ("app -o other.jar", "is a folder, and this is none"),
        ("app -o copy --records copy/run", "it lies in the copy"),
        ("app -o copy --records other.jar", "it is no directory"),
        ("app mine/../app -o copy", "two inputs have the name app"),
        ("app/demo/Shop.class -o copy", "give a jar or a folder"),
    ] {
        attempt(words).fails(1, &[cause]);
    }
    bench.mustalias(&["instrument", &sample("example"), "-o", "copy"]).fails(1, &["facts, which cannot run"]);
    attempt("app.jar -o -").fails(2, &["standard output"]);
    assert!(files.concat().iter().all(|(name, bytes)| fs::read(bench.0.join(name)).unwrap() == *bytes));
    assert_eq!(fs::read_dir(bench.0.path()).unwrap().count(), files.len());

    for words in ["app.jar -o copy.jar", "app -o copy"].repeat(2) {
        attempt(words).succeeds();
    }
    attempt("copy.jar -o twice.jar").fails(1, &["is a copy that `instrument` has written"]);
    attempt("app.jar -o copy.jar --classpath copy.jar").fails(1, &["it is the input copy.jar"]);
    bench.0.write("copy/notes", "a");
    attempt("app -o copy").fails(1, &["it holds notes"]);
}

#[test]
fn no_damage_to_a_class_ends_in_a_panic() {
    let (name, class) = shop().into_iter().find(|(name, _)| name.ends_with("Shop.class")).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut written = 0;
    for _ in 0..60 {
        let mut damaged = class.clone();
        // The code and its tables follow the constant pool.
        (0..3).for_each(|_| damaged[rng.usize(class.len() / 2..class.len())] = rng.u8(..));
        let bench = Bench(folder_of(&one(&format!("app/{name}"), damaged)));
        let outcome = bench.mustalias(&["instrument", "app", "-o", "copy", "--jdk", "none"]);
        assert!(matches!(outcome.status, Some(0 | 1)), "{outcome:?}");
        assert_eq!(bench.0.join("copy").exists(), outcome.status == Some(0));
        written += usize::from(outcome.status == Some(0));
    }
    assert!(written > 5);
}
