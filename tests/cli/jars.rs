//! Class files, however they are packed, with their libraries and their JDK.

use crate::assembler::*;
use crate::common::*;
use crate::packing::*;
use zip::CompressionMethod::Stored;
use zip::write::SimpleFileOptions;

const FILES: [&str; 4] = ["--emit", "nodes,edges,pairs,repeats,points-to", "--jdk", "none"];

#[test]
fn the_sample_has_its_repeats_with_their_lines() {
    let (outcome, out) = try_into_folder("analyze", &jar("shop"), &[]);
    outcome.fails(0, &["Repeats.csv has 3 repeats"]);
    let open = "<demo.Shop: void open(demo.Customer)>";
    let row = |at, earlier, line: &str| {
        vec![
            format!("{open}/bc/{at}"),
            format!("{open}/${at}"),
            format!("{open}/${earlier}"),
            "demo/Shop.java".into(),
            line.into(),
        ]
    };
    assert_eq!(out.rows("Repeats.csv"), [row(11, 1, "7"), row(30, 19, "9"), row(33, 22, "9")]);
    assert!(out.read("Repeats.csv").starts_with("instruction,variable,earlier,file,line\n"));
}

#[test]
fn facts_have_repeats_too() {
    let rows = analyze(&sample("cases"), &["--emit", "repeats"]).rows("Repeats.csv");
    let twice = rows.iter().find(|row| row[0].contains(" loadTwice(")).unwrap();
    assert!(twice[1].ends_with("/b#_41") && twice[2].ends_with("/a#_41"), "{twice:?}");
    assert!(rows.iter().any(|row| row[4].parse::<u32>().is_ok()), "calls have lines");
}

#[test]
fn the_same_classes_give_the_same_bytes_however_they_are_packed() {
    let expected = analyze(&jar("shop"), &FILES).files();
    let options = SimpleFileOptions::default();
    let litter = [
        one("__MACOSX/demo/._Shop.class", "litter"),
        one("demo/._Door.class", "litter"),
        one("Store.csv", "a resource"),
    ];
    let renamed = shop().into_iter().enumerate().map(|(at, (_, bytes))| (format!("{}.CLASS", 9 - at), bytes)).collect();
    let launcher = one(
        "org/springframework/Launcher.class",
        ClassFile::named("Launcher").method(STATIC, ["m", "()V"], &[0xb1]).bytes(),
    );
    let boot = zip(&[under("BOOT-INF/classes/", shop()), launcher].concat());
    let packings = [
        one("APP.JAR", zip_with(&shop(), options.compression_method(Stored))),
        one("app.zip", zip_with(&under("app-1.0/classes/", shop()), options.large_file(true))),
        one("app.jar", zip(&[shop(), litter.concat()].concat())),
        one("app", zip(&renamed)),
        one("app.war", zip(&under("WEB-INF/classes/", shop()))),
        one("app.jar", [b"#!/bin/sh\nexec java -jar $0\n".to_vec(), boot].concat()),
        one("app.jmod", [b"JM\x01\x00".to_vec(), zip(&under("classes/", shop()))].concat()),
        one("app.zip", zip(&one("lib/app.jar", zip(&shop())))),
        under("target/classes/", [shop(), litter.concat()].concat()),
    ];
    for files in packings {
        let input = files[0].0.split("/demo").next().unwrap();
        let (outcome, out) = analyze_in(&files, &[&[input, "--quiet"], &FILES[..]].concat());
        assert_eq!(outcome.succeeds().stderr, "", "{input}");
        assert!(out.files() == expected, "{input}");
    }
    let files = shop();
    let singles: Vec<&str> = files.iter().rev().map(|(name, _)| name.as_str()).chain(FILES).collect();
    assert!(analyze_in(&files, &singles).1.files() == expected);
}

#[test]
fn of_duplicate_classes_the_first_wins() {
    let files =
        [one("a.jar", zip(&one("A.class", class_with("first")))), one("b/A.class", class_with("second"))].concat();
    let (outcome, out) = analyze_in(&files, &["a.jar", "b", "--emit", "pairs"]);
    assert_eq!(outcome.stderr.matches("duplicate").count(), 1, "{}", outcome.stderr);
    assert_eq!(methods_in(&out), "<A: void first(A)>/bc/0");
    assert_eq!(methods_in(&analyze_in(&files, &["b", "a.jar", "--emit", "pairs"]).1), "<A: void second(A)>/bc/0");
}

#[test]
fn a_multi_release_jar_follows_the_jdk_in_any_of_its_layouts() {
    let versions = [
        one("A.class", class_with("base")),
        one("META-INF/versions/11/A.class", class_with("eleven")),
        one("META-INF/versions/21/A.class", class_with("later")),
    ];
    let manifest = one("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\r\nMulti-Release: true\r\n");
    let jars =
        [one("multi.jar", zip(&[versions.concat(), manifest].concat())), one("plain.jar", zip(&versions.concat()))]
            .concat();
    let object = |release| one("java/lang/Object.class", object_of_release(release));
    for (jdk, expected) in [
        (one("jdk/jre/lib/rt.jar", zip(&object(8))), "base"),
        (
            one("jdk/jmods/java.base.jmod", [b"JM\x01\x00".to_vec(), zip(&under("classes/", object(17)))].concat()),
            "eleven",
        ),
        (one("jdk/lib/modules", image(&object_of_release(11), false)), "eleven"),
        (one("jdk/lib/modules", image(&object_of_release(25), true)), "later"),
    ] {
        for (jar, expected) in [("multi.jar", expected), ("plain.jar", "base")] {
            let (outcome, out) =
                analyze_in(&[jars.clone(), jdk.clone()].concat(), &[jar, "--jdk", "jdk", "--emit", "pairs"]);
            assert!(!outcome.stderr.contains("warning") && !outcome.stderr.contains("note"), "{}", outcome.stderr);
            assert_eq!(methods_in(&out), format!("<A: void {expected}(A)>/bc/0"));
        }
    }
    analyze_in(&jars, &["multi.jar", "--jdk", "."]).0.fails(1, &["--jdk .", "no JDK here"]);
}

#[test]
fn the_jdk_is_found_by_java_home_and_then_by_the_path() {
    let rt = zip(&one("java/lang/Object.class", object_of_release(8)));
    let jdk =
        folder_of(&[one("lib/rt.jar", rt), one(&format!("bin/java{}", std::env::consts::EXE_SUFFIX), "")].concat());
    let says = |java_home: &str, path: &str| {
        let mut analyze = command(&["analyze", &jar("shop"), "--emit", "none"]);
        analyze.env("JAVA_HOME", java_home).env("PATH", path);
        finish(analyze, "").succeeds().stderr.matches("without a JDK").count()
    };
    assert_eq!([says(jdk.path(), ""), says("nowhere", jdk.join("bin").to_str().unwrap()), says("", "")], [0, 0, 1]);
}

#[test]
fn a_library_tells_what_its_fields_are() {
    const OBJECT: &str = "Ljava/lang/Object;";
    let mut app = ClassFile::new("A", Some("lib/Base"));
    let [high, low] = app.member("A", "f", OBJECT);
    let app = app.method(PUBLIC, ["m", "()V"], &[0x2a, 0xb4, high, low, 0x2a, 0xb4, high, low, 0xb1]).bytes();
    let library = zip(&one("lib/Base.class", ClassFile::named("lib/Base").field(PUBLIC | FINAL, "f", OBJECT).bytes()));
    let war =
        zip(&[one("WEB-INF/classes/A.class", app.clone()), one("WEB-INF/lib/base.jar", library.clone())].concat());
    let files = [one("A.class", app), one("lib/base.jar", library), one("app.war", war)].concat();

    let (outcome, out) = analyze_in(&files, &["A.class"]);
    outcome.fails(0, &["1 class is absent (lib.Base)", "--classpath"]);
    assert_eq!(out.rows("Repeats.csv").len(), 0);
    let class_path = std::env::join_paths(["gone.jar", "lib/*"]).unwrap().into_string().unwrap();
    for words in
        [&["A.class", "--classpath", &class_path][..], &["A.class", "--classpath", "lib/base.jar"], &["app.war"]]
    {
        let (outcome, out) = analyze_in(&files, words);
        assert_eq!(outcome.stderr.contains("gone.jar is on the class path but"), words.contains(&&*class_path));
        assert!(!outcome.succeeds().stderr.contains("absent") && out.rows("Repeats.csv").len() == 1, "{words:?}");
    }
}

#[test]
fn what_is_no_program_gets_advice() {
    let whole = zip(&shop());
    for (files, expected) in [
        (one("app.jar", &whole[..whole.len() / 2]), "app.jar is a damaged archive"),
        (one("A.class", "no class"), "no class can be read: A.class"),
        (one("app.apk", zip(&one("classes.dex", "dex\n035"))), "dex2jar"),
        (one("classes.dex", "dex\n035"), "dex2jar"),
        (one("src/A.java", "class A {}"), "compile first"),
        (one("A.java", "class A {}"), "compile first"),
        (one("out/app/Method.facts", ""), "did you mean out/app?"),
    ] {
        let (outcome, out) = analyze_in(&files, &[files[0].0.split('/').next().unwrap()]);
        outcome.fails(1, &[expected]);
        assert_eq!(out.names(), [""; 0]);
    }
    analyze_in(&one("empty.jar", zip(&one("notes.txt", ""))), &["empty.jar"])
        .0
        .fails(0, &["empty.jar holds no class files"]);
    run(&["analyze", &jar("shop"), &sample("cases")]).fails(1, &["cannot go with other inputs"]);
}

#[test]
fn an_archive_past_a_limit_is_refused() {
    let bomb = zip(&[shop(), one("Big.class", vec![0; 17 << 20])].concat());
    analyze_in(&one("app.jar", bomb), &["app.jar"]).0.fails(1, &["app.jar!/Big.class", "limit of 16 MiB"]);
    let nested = (0..5).fold(shop(), |inner, _| one("in.zip", zip(&inner)));
    analyze_in(&nested, &["in.zip"]).0.fails(1, &["in.zip!/in.zip", "deeper than the limit of 3"]);
}

#[test]
fn a_later_version_is_read_with_a_notice() {
    for (version, is_noticed) in [(45, false), (69, false), (99, true)] {
        let mut file = ClassFile::named("A");
        file.method(STATIC, ["m", "(LA;)V"], &[0xb1]).version = version;
        let (outcome, out) = analyze_in(&one("A.class", file.bytes()), &["A.class", "--emit", "pairs"]);
        assert_eq!(outcome.succeeds().stderr.contains("version 99"), is_noticed);
        assert_eq!(out.rows("MustAliasPairs.csv").len(), 1);
    }
}

#[test]
fn every_command_takes_class_files() {
    let (shop, cases, out) = (jar("shop"), jar("Cases"), Folder::new());
    let answer = run(&["query", &cases, &shop, "--at", "Shop.open:6", "first", "this.door"]).succeeds().stdout;
    assert!(answer.starts_with("must"), "{answer}");
    assert!(run(&["compare", &shop, &cases, "-o", out.path()]).succeeds().stdout.contains("The backends agree"));
    run(&["may", &shop, "--main", "demo.Shop", "-o", out.path()]).succeeds();
    assert!(out.read("VarPointsTo.csv").contains("/first,<demo.Shop: void <init>()>/new demo.Door/5\n"));
    run(&["report", &shop, "-o", out.join("report.html").to_str().unwrap()]).succeeds();
}

#[test]
fn only_takes_a_class_and_a_method() {
    for name in ["Shop.open", "demo.Shop.open"] {
        run(&["analyze", &jar("shop"), "--emit", "none", "--only", name]).fails(0, &["1 method, "]);
    }
    run(&["analyze", &jar("shop"), "--emit", "none", "--only", "hop.open"]).fails(1, &["matches no root method"]);
}

#[test]
fn the_report_names_its_assumptions() {
    let out = Folder::new();
    let page = out.join("report.html");
    run(&["report", &jar("shop"), "-o", page.to_str().unwrap(), "--assume", "one-thread"]).succeeds();
    assert!(out.read("report.html").contains("cha, assuming one-thread"));
}
