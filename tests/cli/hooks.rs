//! A program in which a pair is false only because of one class, which nothing names.
//!
//! `Main.run` loads `this.door`, calls `Hook.fire`, and loads it again. `Swap` overrides `fire` to write it.

use crate::assembler::*;
use crate::common::*;
use crate::packing::*;

const OBJECT: &str = "Ljava/lang/Object;";
pub const FIRE: [&str; 2] = ["fire", "(Lapp/Main;)V"];
pub const SWAP: &str = "app/Swap.class";

pub fn main_and_hook() -> Entries {
    let mut main = ClassFile::named("app/Main");
    let ([d, e], [f, g]) = (main.member("app/Main", "door", OBJECT), main.member("app/Hook", FIRE[0], FIRE[1]));
    let load = [0x2a, 0xb4, d, e];
    main.field(0, "door", OBJECT).method(
        0,
        ["run", "(Lapp/Hook;)V"],
        &[&load[..], &[0x2b, 0x2a, 0xb6, f, g], &load, &[0xb1]].concat(),
    );
    let hook = ClassFile::named("app/Hook").method(PUBLIC, FIRE, &[0xb1]).bytes();
    [one("app/Main.class", main.bytes()), one("app/Hook.class", hook)].concat()
}

pub fn swap() -> ClassFile {
    let mut swap = ClassFile::new("app/Swap", Some("app/Hook"));
    let [d, e] = swap.member("app/Main", "door", OBJECT);
    swap.method(PUBLIC, FIRE, &[0x2b, 0x01, 0xb5, d, e, 0xb1]);
    swap
}

/// A `Swap` that overrides nothing.
pub fn harmless_swap() -> Vec<u8> {
    ClassFile::new("app/Swap", Some("app/Hook")).bytes()
}

pub fn with_swap(bytes: impl Into<Vec<u8>>) -> Entries {
    [main_and_hook(), one(SWAP, bytes)].concat()
}

/// The answer on the two loads, and what was said on the way.
#[track_caller]
pub fn ask_in(folder: &Folder, words: &[&str]) -> (String, String) {
    let jdk: &[&str] = if words.contains(&"--jdk") { &[] } else { &["--jdk", "none"] };
    let outcome = run_in(folder, &[&["query"], words, jdk, &["--at", "Main.run:10", "$1", "$10"]].concat()).succeeds();
    (outcome.stdout.split(' ').next().unwrap().into(), outcome.stderr)
}

/// Each of `said` has to be on standard error. With none, no warning may be.
#[track_caller]
pub fn expect(files: &[Entries], words: &[&str], answer: &str, said: &[&str]) {
    let (given, stderr) = ask_in(&folder_of(&files.concat()), words);
    assert_eq!(given, answer, "{stderr}");
    assert!(said.iter().all(|text| stderr.contains(text)), "expected {said:?} in: {stderr}");
    assert!(!said.is_empty() || !stderr.contains("warning"), "{stderr}");
}
