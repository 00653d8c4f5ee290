//! No command writes to one of its inputs, by any path or link.

use crate::common::*;
use std::fs;

const REFUSED: &[&str] = &["it is an input"];

fn run_in(folder: &Folder, words: &str) -> Outcome {
    let mut command = command(&Vec::from_iter(words.split(' ')));
    command.current_dir(folder.path());
    finish(command, "")
}

fn with_shop_as(names: &[&str]) -> Folder {
    let folder = Folder::new();
    names.iter().for_each(|name| folder.write(name, fs::read(jar("shop")).unwrap()));
    folder
}

#[test]
fn a_page_replaces_no_input() {
    let folder = with_shop_as(&["app.jar", "library.jar", "plain", "Nodes.csv"]);
    folder.write("Shop.java", "class Shop {}");
    fs::hard_link(folder.join("app.jar"), folder.join("hard.html")).unwrap();
    let before = folder.files();
    for words in [
        "report app.jar -o ./app.jar",
        "report app.jar -o hard.html",
        "report . -o app.jar",
        "report plain -o plain",
        "report app.jar --classpath * -o library.jar",
        "report app.jar --source . -o Shop.java",
        "analyze Nodes.csv --emit nodes -o .",
    ] {
        run_in(&folder, words).fails(1, REFUSED);
        assert!(folder.files() == before, "{words}");
    }
}

#[test]
fn an_input_is_no_stale_result() {
    let folder = with_shop_as(&["Nodes.csv"]);
    run_in(&folder, "analyze Nodes.csv --emit repeats -o .").succeeds();
    assert_eq!(folder.names(), ["Nodes.csv", "Repeats.csv"]);
}

#[test]
fn results_may_stand_among_the_facts_but_not_in_their_place() {
    let facts = Folder::copy_of("example");
    for words in ["analyze . -o .", "may . -o . --emit sets,points-to,calls,reachable", "report ."].repeat(2) {
        run_in(&facts, words).succeeds();
    }
    let before = facts.files();
    for words in ["report . -o Move.facts", "report . -o move.csv", "report . -o Entry.facts --gzip"] {
        run_in(&facts, words).fails(1, REFUSED);
    }
    assert!(facts.files() == before);
}

#[cfg(unix)]
#[test]
fn links_are_followed_either_way() {
    use std::os::unix::fs::symlink;
    let (facts, out) = (Folder::copy_of("example"), Folder::new());
    fs::rename(facts.join("Move.facts"), out.join("Nodes.csv")).unwrap();
    symlink(out.join("Nodes.csv"), facts.join("Move.facts")).unwrap();
    symlink(facts.join("Store.facts"), out.join("Timings.csv")).unwrap();
    symlink(".", facts.join("loop")).unwrap();
    let before = out.files();
    for name in ["analyze", "compare"] {
        run(&[name, facts.path(), "-o", out.path()]).fails(1, REFUSED);
    }
    assert!(out.files() == before);
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_is_appended_to_an_input() {
    let folder = with_shop_as(&["app.jar"]);
    let (app, before) = (folder.join("app.jar"), folder.files());
    let mut analyze = command(&["analyze", app.to_str().unwrap(), "-o", "-"]);
    analyze.stdout(fs::File::options().append(true).open(&app).unwrap());
    finish(analyze, "").fails(1, REFUSED);
    assert!(folder.files() == before);
}
