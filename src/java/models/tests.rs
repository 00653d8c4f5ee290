//! The files of `models/` are well formed. `scripts/check-models` holds the methods' rows to a JVM.

use super::reflection::Row;
use super::rows::rows;
use super::{Models, recorded, reflection, sets, table};
use std::collections::BTreeSet;

fn signature(row: &str) -> &str {
    row.split_once(": ").map_or(row, |(signature, _)| signature)
}

/// All the files at the top of `models/` but those of reflection.
fn files_of_sets() -> Vec<&'static str> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models")).unwrap();
    let files = folder.map(|it| it.unwrap().path()).filter(|it| it.extension().is_some_and(|it| it == "txt"));
    let texts = files.map(|it| &*std::fs::read_to_string(it).unwrap().leak());
    texts.filter(|&text| text != reflection::FILE && text != recorded::FILE).collect()
}

#[test]
fn every_file_of_methods_is_compiled_in() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models/methods")).unwrap();
    let files: BTreeSet<String> = folder.map(|it| std::fs::read_to_string(it.unwrap().path()).unwrap()).collect();
    assert!(files == table::FILES.into_iter().map(String::from).collect());
}

#[test]
fn every_row_of_a_method_parses_and_is_spelled_as_a_signature() {
    for (class, row) in table::FILES.into_iter().flat_map(rows) {
        assert!(
            Models::built_in().namesakes(signature(row)).and_then(|it| it.in_class(class)).is_some(),
            "{class}: {row}"
        );
    }
}

#[test]
fn every_row_of_reflection_parses() {
    for (class, row) in rows(reflection::FILE) {
        assert!(!class.is_empty() && Row::parse(class, row).is_some(), "{class}: {row}");
    }
}

#[test]
fn every_set_parses_and_is_the_one_that_the_code_names() {
    let mut found = BTreeSet::new();
    for (set, row) in files_of_sets().into_iter().flat_map(rows) {
        let words: Vec<&str> = row.split(' ').collect();
        assert!(words.len() <= 2 && words.iter().all(|it| !it.is_empty() && it.matches('*').count() <= 1), "{row}");
        found.insert(set);
    }
    let declarations = include_str!("sets.rs").split("Set::named(\"").skip(1);
    assert_eq!(found, declarations.map(|it| it.split_once('"').unwrap().0).collect());
    // This also resolves each `@name`.
    assert!(found.into_iter().all(|set| !sets::entries(set).is_empty()));
}

#[test]
fn no_row_is_repeated() {
    for files in [&table::FILES[..], &files_of_sets(), &[reflection::FILE]] {
        let mut seen = BTreeSet::new();
        for (section, row) in files.iter().copied().flat_map(rows) {
            assert!(seen.insert((section, signature(row))), "{section}: {row}");
        }
    }
}
