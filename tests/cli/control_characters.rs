//! Names from the input reach a terminal without control characters.

use crate::common::*;

const NAME: &str = "a\u{1B}[2J\u{7}\u{7F}\u{9B}\u{202E}z";
const SHOWN: &str = r"a\u001b[2J\u0007\u007f\u009b\u202ez";

#[test]
fn answers_and_errors_spell_them_out_and_files_keep_them() {
    let facts = Folder::with(&[("InMethod.facts", "i\tm\n"), ("Move.facts", &format!("i\tx\t{NAME}\n"))]);
    let ask = |words: &[&str]| run(&[&["query", facts.path(), "--at", "i"], words].concat());
    assert!(ask(&["x"]).stdout.contains(SHOWN));
    assert!(!ask(&["--dot"]).succeeds().stdout.contains(|it: char| it.is_control() && it != '\n'));
    ask(&["absent"]).fails(1, &[SHOWN]);

    let json = ask(&["x", "--json"]).stdout;
    assert!(json.is_ascii() && !json.contains('\u{7F}'), "{json}");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["must"][0], NAME);
    assert!(analyze(facts.path(), &[]).read("MustAliasPairs.csv").contains(NAME));
}

#[cfg(unix)]
#[test]
fn a_files_name_starts_no_message_of_its_own() {
    let classes = Folder::with(&[(&format!("{NAME}\nerror: forged.class"), "no class")]);
    let said = run(&["analyze", &jar("shop"), classes.path(), "--emit", "none"]).stderr;
    assert!(said.contains(&format!(r"{SHOWN}\u000aerror: forged")), "{said}");
}
