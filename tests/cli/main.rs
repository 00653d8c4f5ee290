//! The commands, tested as a user runs them.

mod assembler;
mod common;
#[path = "../../src/tests/skipped.rs"]
mod skipped;

mod analyze;
mod bad_input;
mod bytecode;
mod cache;
mod control_characters;
mod damage;
mod destinations;
mod flow;
mod inputs_stay;
mod jars;
mod library;
mod limits;
mod lines;
mod may;
mod names;
mod query;
mod question_files;
mod results_stay_whole;
mod saved_differently;
mod traps;
