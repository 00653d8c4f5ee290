//! Source files, their lines and their names.

use crate::assembler::*;
use crate::common::*;
use crate::packing::*;
use base64::prelude::{BASE64_STANDARD, Engine};

fn kotlin(file: &str) -> String {
    format!("{}/tests/kotlin/{file}", env!("CARGO_MANIFEST_DIR"))
}

/// The source files in a report, and what was said.
#[track_caller]
fn embedded(folder: &Folder, words: &[&str]) -> (Vec<String>, String) {
    let outcome = run_in(folder, &[&["report", "-o", "-", "--jdk", "none"], words].concat()).succeeds();
    let source = |element: &str| {
        let packed = BASE64_STANDARD.decode(element.split('<').next().unwrap()).unwrap();
        let chunk: serde_json::Value = serde_json::from_reader(flate2::read::GzDecoder::new(&packed[..])).unwrap();
        chunk["source"].as_str().map(String::from)
    };
    (outcome.stdout.split("type=\"text/plain\">").skip(1).filter_map(source).collect(), outcome.stderr)
}

/// It has a repeat on line 1.
fn class_from(name: &str, file: &str) -> Entries {
    let mut class = ClassFile::named(name);
    let [f, g] = class.field(0, "f", "Ljava/lang/Object;").member(name, "f", "Ljava/lang/Object;");
    class.compiled_from(file).method(0, ["m", "()V"], &[0x2a, 0xb4, f, g, 0x2a, 0xb4, f, g, 0xb1]);
    one("A.class", class.bytes())
}

#[test]
fn inlined_code_is_on_the_line_of_its_call() {
    let rows = analyze(&kotlin("inlined-repeat/app.jar"), &[]).rows("Repeats.csv");
    assert_eq!(rows.iter().map(|row| row[3..].join(":")).collect::<Vec<_>>(), ["demo/Shop.kt:6"]);
    let answer = run(&["query", &kotlin("inlined-call/app.jar"), "--at", "Gate.kt:9", "old", "now"]).succeeds().stdout;
    assert!(answer.starts_with("must"), "{answer}");
}

#[test]
fn a_source_is_found_by_the_package_that_it_declares() {
    let (sources, _) =
        embedded(&Folder::new(), &[&kotlin("short-folders/app.jar"), "--source", &kotlin("short-folders")]);
    assert!(matches!(&sources[..], [source] if source.contains("val second = owner")), "{sources:?}");

    let others =
        [one("a/cart/A.kt", "package other.cart"), one("b/A.kt", "package shop.cart"), one("c/A.kt", "")].concat();
    for (class, expected) in [("shop/cart/A", &["package shop.cart"][..]), ("A", &[""]), ("third/cart/A", &[])] {
        let folder = folder_of(&[class_from(class, "A.kt"), others.clone()].concat());
        assert_eq!(embedded(&folder, &["A.class", "--source", "."]).0, expected, "{class}");
    }
}

#[test]
fn only_a_file_of_a_jvm_language_is_embedded() {
    for file in [".env", "id_rsa", "gradle.properties"] {
        let folder = folder_of(&[class_from("A", file), one(file, "secret")].concat());
        let (sources, said) = embedded(&folder, &["A.class", "--source", "."]);
        assert!(sources.is_empty() && said.contains("--source lacks 1 file"), "{sources:?} {said}");
    }
}

#[test]
#[cfg(unix)]
fn a_link_is_followed_only_to_a_source_file_in_the_given_folders() {
    for (target, name, expected) in [
        ("real.java", "A.java", Some("inside")),
        (".env", "A.java", None),
        ("../other/A.java", "A.java", None),
        ("../other", "linked", None),
    ] {
        let files = [one("src/real.java", "inside"), one("src/.env", "secret"), one("other/A.java", "outside")];
        let folder = folder_of(&[class_from("A", "A.java"), files.concat()].concat());
        std::os::unix::fs::symlink(target, folder.join("src").join(name)).unwrap();
        let (sources, said) = embedded(&folder, &["A.class", "--source", "src"]);
        assert_eq!(sources, Vec::from_iter(expected), "{target}");
        assert_eq!(said.contains(&format!("--source skips src/{name}")), expected.is_none(), "{said}");
    }
}

#[test]
#[cfg(unix)]
fn a_loop_of_links_is_skipped_with_a_warning() {
    for target in ["loop", ".", ".."] {
        let folder = folder_of(&[class_from("A", "A.java"), one("src/A.java", "class A {}")].concat());
        std::os::unix::fs::symlink(target, folder.join("src/loop")).unwrap();
        let (sources, said) = embedded(&folder, &["A.class", "--source", "src"]);
        assert!(
            sources == ["class A {}"] && said.contains("--source skips src/loop: it is a link in a loop"),
            "{said}"
        );
    }
}

#[test]
fn a_question_takes_the_place_of_a_repeat_whatever_its_file_is_called() {
    for file in ["SourceFile", "r8-map-id-1f", "a:b", "A.jsp", "two words"] {
        let folder = folder_of(&class_from("app/A", file));
        run_in(&folder, &["analyze", "A.class"]).succeeds();
        let printed = folder.rows("out/Repeats.csv")[0][3..].join(":");
        for place in [&printed, printed.trim_start_matches("app/")] {
            let answer = run_in(&folder, &["query", "A.class", "--at", place, "$1", "$5"]).succeeds().stdout;
            assert!(answer.starts_with("must"), "{place}: {answer}");
        }
    }
}

#[test]
fn locals_of_one_name_in_sibling_blocks_stay_apart() {
    let mut file = ClassFile::named("A");
    let [c, d] = file.class("A").to_be_bytes();
    let two_objects = [0xbb, c, d, 0x4b, 0xbb, c, d, 0x4c];
    // if (…) { item = l0; } else { item = l1; }
    let branches = [0x03, 0x99, 0, 7, 0x2a, 0x4d, 0x00, 0xb1, 0x2b, 0x4d, 0x00, 0xb1];
    file.method_with(
        PUBLIC | STATIC,
        ["m", "()V"],
        &[&two_objects[..], &branches].concat(),
        &[],
        &[(14, 2, "item", 2), (18, 2, "item", 2)],
    );
    let folder = folder_of(&one("A.class", file.bytes()));
    let answer = |at, other| run_in(&folder, &["query", "A.class", "--at", at, "item", other]).succeeds().stdout;
    let answers = [answer("m:14", "l0"), answer("m:14", "l1"), answer("m:18", "l0"), answer("m:18", "l1")];
    assert_eq!(answers.each_ref().map(|it| it.split(' ').next().unwrap()), ["must", "no", "no", "must"]);
}
