//! Tells which variables and access paths are certain to refer to the same object at each
//! instruction of a Java program, from its class files or from Doop facts.
//!
//! ```
//! use mustalias::{Options, Precision, Program};
//!
//! let program = Program::load("facts/example")?;
//!
//! // Line 29 is `b1.member1 = a4`, and `a1.field2` has been `b1` since line 24.
//! let analysis = program.analyze(&Options::default())?;
//! let aliases = analysis.aliases_after("main.29")?;
//! assert!(aliases.must_alias("a1.field2.member1", "a4")?);
//! assert!(aliases.pairs().contains(&("b1".into(), "b2".into())));
//!
//! // The published model forgets everything at a store.
//! let mut options = Options::default();
//! options.precision = Precision::Baseline;
//! assert!(!program.analyze(&options)?.aliases_after("main.29")?.must_alias("b1", "b2")?);
//! # Ok::<(), mustalias::Error>(())
//! ```
//!
//! The crate's `examples` walk the code, list repeats, set assumptions, ask may questions,
//! and build an analysis of their own on [`relations`].
//! With `default-features = false` the crate leaves out the command line and what only that needs.

// Some results have no reader but a command. The default build finds what is really unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Data flows down this list, and each module knows only those above it.
mod options;

mod support;

mod program;

mod input;

mod java;

mod lowered;

mod analysis;

pub mod relations;

mod query;

mod checks;

mod api;

#[cfg(feature = "cli")]
mod output;

#[cfg(feature = "cli")]
mod cli;

#[cfg(test)]
mod tests;

pub use api::{
    Aliases, Analysis, Answer, Effects, Error, ErrorKind, Field, Finding, Holders, Instruction, Method, Operation,
    Origins, Path, Program, RedundantRead, Repeat, State, Type, Variable,
};
pub use checks::Rule;
pub use options::{Assumptions, Backend, Jdk, Library, LoadOptions, May, Options, Precision};

/// The binary's entry point. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;
