//! The flow-sensitive may analyses. They narrow Andersen's answers on demand, from the method that
//! is asked about down into its callees.
//!
//! They are sound because whatever they do not follow is the outside of `steps`, which may do anything
//! to the objects that escape to it. Past a budget, Andersen's answer stands.

mod conditional;
mod diagrams;
mod fuel;
mod input;
mod lowering;
mod steps;

pub use diagrams::{Change, Depicted, Diagrams, Picture, PictureNode};

use crate::analysis::mod_ref::FieldSet;
use crate::analysis::must::{AccessPath, Engine, PreAnalysis, Root, Shape};
use crate::options::May;
use crate::program::{Insn, MethodId, NULL, Program};
use conditional::{Conditional, Question};
use diagrams::Changes;
use foldhash::HashMap;
use fuel::Extent;
use index_vec::IndexVec;
use input::FlowInput;
use lowering::Bodies;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

/// Enough for going back and forth between methods, without keeping a whole program's diagrams.
const MAX_KEPT: usize = 64;

/// What is kept from one question to the next.
pub struct Flow {
    bodies: Bodies,
    conditional: Conditional,
    diagrams: Mutex<HashMap<MethodId, Option<Diagrams>>>,
    extents: Mutex<BTreeMap<MethodId, Extent>>,
}

/// `Flow`, with the analyses under it.
#[derive(Clone, Copy)]
pub struct FlowView<'a> {
    pub flow: &'a Flow,
    pub pre_analysis: &'a PreAnalysis<'a>,
    pub engine: &'a Engine<'a>,
}

impl Flow {
    /// `None` unless `may` is flow-sensitive.
    pub fn new(program: &Program, may: May) -> Option<Flow> {
        matches!(may, May::Conditional | May::Diagrams).then(|| Flow {
            bodies: Bodies::new(program),
            conditional: Conditional::new(program),
            diagrams: Mutex::default(),
            extents: Mutex::default(),
        })
    }

    fn record(&self, method: MethodId, extent: Extent) {
        let mut extents = self.extents.lock().expect("nothing panics under this lock");
        extents.entry(method).and_modify(|known| *known = extent.max(*known)).or_insert(extent);
    }

    /// Counts the methods that have met the budget so far. `None` if none has.
    pub fn fallbacks(&self) -> Option<String> {
        let extents = self.extents.lock().expect("nothing panics under this lock");
        let [partial, lost] = [Extent::WithoutSomeCalls, Extent::NotAtAll]
            .map(|it| extents.values().filter(|&&extent| extent == it).count());
        let all = extents.len();
        (partial + lost > 0).then(|| {
            format!("past the budget, Andersen's answer stands in for {lost} of the {all} methods looked at, and for some calls of {partial}")
        })
    }
}

impl FlowView<'_> {
    /// `None` where Andersen's answer has to do.
    pub fn diagrams(&self, method: MethodId) -> Option<Diagrams> {
        let input = FlowInput::under(self.pre_analysis, self.engine, method)
            .filter(|_| self.engine.options.may == May::Diagrams)?;
        let diagrams = Diagrams::of(input, &self.flow.bodies, method);
        let extent = |it: &Diagrams| if it.is_partial { Extent::WithoutSomeCalls } else { Extent::Whole };
        self.flow.record(method, diagrams.as_ref().map_or(Extent::NotAtAll, extent));
        diagrams
    }

    /// Whether two paths may hold the same object after an instruction, whose must-aliases are `certain`.
    pub fn may_alias(&self, root: MethodId, at: Insn, certain: &Shape, paths: [&AccessPath; 2]) -> bool {
        let is_of_objects = paths.iter().all(|path| path.root != Root::Static(NULL));
        let Some(input) = FlowInput::under(self.pre_analysis, self.engine, root).filter(|_| is_of_objects) else {
            return true;
        };
        if self.engine.options.may == May::Diagrams {
            // They are taken out meanwhile, so that other threads need not wait.
            let kept = || self.flow.diagrams.lock().expect("nothing panics under this lock");
            let known = kept().remove(&root);
            let mut diagrams = known.unwrap_or_else(|| self.diagrams(root));
            let may_alias = diagrams.as_mut().is_none_or(|diagrams| diagrams.may_alias(input, at, paths));
            let mut kept = kept();
            if kept.len() >= MAX_KEPT {
                kept.clear();
            }
            kept.insert(root, diagrams);
            return may_alias;
        }
        let [a, b] = paths.map(|path| certain.shortest_equal(path));
        let question = Question { input, bodies: &self.flow.bodies, root, at, paths: [&a, &b] };
        let (may_alias, extent) = self.flow.conditional.answer(&question);
        self.flow.record(root, extent);
        may_alias
    }

    /// What a method may change. `frames` has the fields that each method may write, of any object.
    pub fn changes(&self, method: MethodId, frames: &IndexVec<MethodId, FieldSet>) -> BTreeSet<Change> {
        let mut changes = Changes { program: self.engine.program, frames, found: BTreeSet::new() };
        match self.diagrams(method).zip(FlowInput::under(self.pre_analysis, self.engine, method)) {
            Some((diagrams, input)) => diagrams.add_changes(input, &mut changes),
            None if changes.program.methods[method].has_body() => changes.add_frame(method),
            None => _ = changes.found.insert(Change::Anything),
        }
        // Unknown code may write what the thousands of further rows would name.
        if changes.found.contains(&Change::Anything) {
            changes.found.retain(|change| match change {
                Change::AnyField(_) | Change::AnyElements => false,
                Change::Path(path) => !path.fields.is_empty(),
                Change::Anything | Change::Elements(_) => true,
            });
        }
        changes.found
    }
}
