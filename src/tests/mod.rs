//! Tests of the analyses, on programs in a small text language (see `language`).
//! The commands are tested from outside, in `tests/`.

mod doop_writer;
mod generator;
mod interpreter;
mod language;
mod model_writer;
mod oracle;
pub mod skipped;

mod baseline;
mod compiled;
mod doop_quirks;
mod findings;
mod flow;
mod flow_properties;
mod full;
mod java_traps;
mod points_to;
mod properties;
mod relations;
mod shortcuts;
mod traps;
mod typed;
mod write_sets;

use crate::analysis;
use crate::analysis::must::{Engine, PreAnalysis};
use crate::input::Detail;
use crate::input::Layout;
use crate::options::{Backend, Options};
use crate::program::Program;
use crate::query::{Instructions, parse_path};
use std::collections::BTreeMap;

/// Fact files by relation.
#[derive(Default)]
pub struct Files(BTreeMap<&'static str, String>);

impl Files {
    fn of(text: &str, layout: Layout) -> (Files, Vec<language::Check>) {
        let source = language::parse(text);
        match layout {
            Layout::Doop => doop_writer::write(&source),
            Layout::Model => model_writer::write(&source),
        }
    }

    fn add(&mut self, relation: &'static str, cells: &[&dyn ToString]) {
        let cells: Vec<String> = cells.iter().map(|cell| cell.to_string()).collect();
        *self.0.entry(relation).or_default() += &(cells.join("\t") + "\n");
    }

    fn load(&self) -> anyhow::Result<Program> {
        let directory = tempfile::tempdir().unwrap();
        for (relation, rows) in &self.0 {
            std::fs::write(directory.path().join(format!("{relation}.facts")), rows).unwrap();
        }
        analysis::load(&[directory.path().into()], &Default::default(), Detail::Analysis, &|_| {})
    }
}

fn load(text: &str, layout: Layout) -> Program {
    let program = Files::of(text, layout).0.load().unwrap_or_else(|error| panic!("{error:#}\n{text}"));
    assert_eq!(program.notices, [""; 0], "{text}");
    program
}

/// Holds both backends to the `must` and `not` lines of a program.
#[track_caller]
fn check_with(text: &str, layout: Layout, options: &Options) {
    let (files, checks) = Files::of(text, layout);
    check_files(&files, &checks, options);
}

#[track_caller]
fn check_files(files: &Files, checks: &[language::Check], options: &Options) {
    assert!(!checks.is_empty(), "the program expects nothing");
    let program = files.load().unwrap();
    assert_eq!(program.notices, [""; 0]);
    let pre_analysis = PreAnalysis::new(&program, options).unwrap();
    let engine = Engine::new(&pre_analysis, options);
    for language::Check { instruction, expectation } in checks {
        let (method, at) = Instructions::new(&program).find(instruction).unwrap();
        let [a, b] =
            expectation.paths.each_ref().map(|path| parse_path(&pre_analysis.world, method, at, path).unwrap());
        for backend in [Backend::Graph, Backend::Datalog] {
            let is_proved = engine.solve(method, backend, false).unwrap().aliases_after(at).must_alias(&a, &b);
            assert_eq!(
                is_proved, expectation.must,
                "{backend:?}, {:?}: {expectation:?} after {instruction}",
                program.known
            );
        }
    }
}

#[track_caller]
fn check(text: &str) {
    check_with(text, Layout::Doop, &Options::default());
}

#[track_caller]
fn check_both_layouts(text: &str, options: &Options) {
    check_with(text, Layout::Doop, options);
    check_with(text, Layout::Model, options);
}
