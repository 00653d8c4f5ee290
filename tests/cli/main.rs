//! The commands, tested as a user runs them.

mod assembler;
mod common;
mod hooks;
mod jvm;
mod odd_zip;
mod packing;
#[path = "../../src/tests/skipped.rs"]
mod skipped;

mod analyze;
mod archives;
mod bad_input;
mod bytecode;
mod cache;
mod check;
mod checked_forms;
mod checked_runs;
mod class_loader;
mod class_path;
mod control_characters;
mod damage;
mod destinations;
mod export;
mod flow;
mod given;
mod inputs_stay;
mod instrument;
mod jars;
mod jdks;
mod library;
mod limits;
mod lines;
mod may;
mod names;
mod projects;
mod query;
mod question_files;
mod results_stay_whole;
mod saved_differently;
mod sources;
mod traps;
mod verify;
