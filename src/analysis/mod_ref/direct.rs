//! What each method, call and entry of outside code writes by itself, and whose writes it includes.
//!
//! A store counts only if its object can have existed before the method was called. Stores to a
//! method's own `this` are kept apart, so that a caller who knows the receiver to be new can
//! leave them out as well.

use super::calls::{Calls, Resolution};
use super::field_set::FieldSet;
use super::heap::Heap;
use super::origins::lets_this_escape;
use super::outside::Entry;
use super::summarized::Bound;
use crate::java::Initializers;
use crate::program::*;
use crate::support::Bits;

#[derive(Clone, Debug, Default)]
pub struct Writes {
    pub fields: FieldSet,
    /// The steps of initialisation that it may start. A caller may know that some have begun.
    pub initializes: Bits,
    /// Of the writes to the receiver: other code may get hold of that.
    pub receiver_escapes: bool,
}

impl Writes {
    pub fn add(&mut self, other: &Writes) {
        self.receiver_escapes |= other.receiver_escapes;
        if self.fields.all_mutable || other.fields.all_mutable {
            // A caller knows no `final` field that is still to be written, except of the receiver.
            (self.fields, self.initializes) = (FieldSet::ALL_MUTABLE, Bits::default());
        } else {
            self.fields.add(&other.fields);
            self.initializes.add(&other.initializes);
        }
    }
}

/// The three write sets of a method or a resolution are consecutive nodes of one graph.
#[derive(Clone, Copy)]
pub enum Part {
    OnReturn,
    OnAnyExit,
    ToReceiver,
}

const PARTS: [Part; 3] = [Part::OnReturn, Part::OnAnyExit, Part::ToReceiver];

/// The owners are the methods, then the resolutions, then the entries of outside code.
pub fn node(owner: usize, part: Part) -> usize {
    owner * PARTS.len() + part as usize
}

/// For each part of a method or a resolution: its own writes, and the nodes whose writes it includes.
#[derive(Default)]
pub struct Direct {
    pub writes: [Writes; 3],
    pub includes: [Vec<u32>; 3],
}

impl Direct {
    fn include(&mut self, part: Part, owner: usize, theirs: Part) {
        self.includes[part as usize].push(node(owner, theirs) as u32);
    }
}

pub struct DirectWrites<'a> {
    pub program: &'a Program,
    pub calls: &'a Calls,
    pub heap: &'a Heap,
    pub initializers: &'a Initializers,
    pub library_state: &'a Bits,
}

impl DirectWrites<'_> {
    pub fn of_method(&self, id: MethodId) -> Direct {
        let DirectWrites { program, calls, .. } = *self;
        let (method, origins) = (&program.methods[id], &calls.origins[id]);
        let mut direct = Direct::default();
        if !method.has_body() {
            return direct;
        }
        direct.writes[..2].iter_mut().for_each(|writes| writes.fields.all_mutable = self.heap.fields.locks(method));
        let reaches_return = method.reaching_return();
        let begun = self.initializers.begun_in(program, method);
        for (at, op) in method.ops().filter(|(_, op)| !op.leaves_references_alone() && !matches!(op, Op::Move { .. })) {
            let (returns, recovers) = if program.known.exceptions { reaches_return[at] } else { (true, true) };
            let elsewhere = &PARTS[usize::from(!returns)..2];
            let mut triggered = self.initializers.triggered_by(program, op);
            triggered.retain(|step| !begun.contains(step));
            for &part in elsewhere {
                let writes = &mut direct.writes[part as usize];
                writes.fields.all_mutable |= self.heap.fields.synchronizes(method, op);
                writes.initializes.add(&triggered);
            }
            // The parts in which a write to the object in `base` counts.
            let parts_for = |base: Option<Var>| {
                let to_this = base.is_some_and(|base| origins[base].may_be_this).then_some(Part::ToReceiver);
                let is_foreign = base.is_none_or(|base| origins[base].may_be_foreign);
                elsewhere.iter().copied().filter(move |_| is_foreign).chain(to_this)
            };
            direct.writes[Part::ToReceiver as usize].receiver_escapes |= lets_this_escape(op, origins);
            if let Some((array, ended)) = self.heap.written_array(program, calls, id, at) {
                parts_for(Some(array)).for_each(|part| direct.writes[part as usize].fields.listed.add(ended));
            }
            match *op {
                Op::Store { base, field, .. } => {
                    parts_for(base).for_each(|part| {
                        direct.writes[part as usize].fields.listed.add(self.heap.killed_by_store(field))
                    });
                }
                Op::Call(ref call) => {
                    let callee = program.methods.len() + calls.at(id, at).index();
                    elsewhere
                        .iter()
                        .for_each(|&part| direct.include(part, callee, if recovers { Part::OnAnyExit } else { part }));
                    parts_for(call.receiver).for_each(|part| direct.include(part, callee, Part::ToReceiver));
                }
                _ => {}
            }
        }
        let returns_this =
            method.returns.iter().any(|&(_, returned)| returned.is_some_and(|it| origins[it].may_be_this));
        direct.writes[Part::ToReceiver as usize].receiver_escapes |= returns_this;
        direct
    }

    /// `entry` is the owner that stands for its unknown code, if what that writes is bounded.
    pub fn of_resolution(&self, resolution: &Resolution, entry: Option<usize>) -> Direct {
        let mut direct = Direct::default();
        let harmless = resolution.harmless.unwrap_or_default();
        direct.writes[Part::ToReceiver as usize].receiver_escapes =
            resolution.runs_unknown_code || harmless.returns.is_some() || harmless.stores_receiver;
        for part in PARTS {
            let fields = &mut direct.writes[part as usize].fields;
            match (part, entry) {
                (Part::ToReceiver, _) => {}
                _ if let Some(bound) = &resolution.bound
                    && let Some(written) = self.written_within(bound, part) =>
                {
                    fields.listed = written;
                    // The library may catch what a callback throws, and has its own receivers.
                    for method in &bound.methods {
                        [Part::OnAnyExit, Part::ToReceiver]
                            .into_iter()
                            .for_each(|theirs| direct.include(part, method.index(), theirs));
                    }
                }
                (_, Some(entry)) if resolution.runs_unknown_code => direct.include(part, entry, Part::OnAnyExit),
                _ if resolution.runs_unknown_code || harmless.locks_receiver && self.heap.fields.has_threads() => {
                    *fields = FieldSet::ALL_MUTABLE;
                    continue;
                }
                _ if harmless.writes_library_fields => fields.listed = self.library_state.clone(),
                _ => {}
            }
            resolution.methods.iter().for_each(|method| direct.include(part, method.index(), part));
        }
        direct
    }

    /// What the summaries of a bound write themselves. `None` if that may be anything.
    fn written_within(&self, bound: &Bound, part: Part) -> Option<Bits> {
        let mut written = self.library_state.clone();
        let summaries = || bound.summaries.iter().map(|&id| &self.program.summaries.list[id].1);
        let counts_failures = matches!(part, Part::OnAnyExit) || summaries().any(|it| it.catches);
        for summary in summaries() {
            if summary.synchronizes && self.heap.fields.has_threads() || summary.may_fail_unseen && counts_failures {
                return None;
            }
            for &part in &summary.written {
                match part {
                    summary::Part::Elements => written.add(self.heap.killed_by_element_store(None)),
                    summary::Part::Field(field) => written.add(self.heap.killed_by_store(field)),
                    summary::Part::Hidden(_) => {}
                }
            }
        }
        Some(written)
    }

    /// Outside code may catch what a callback throws, and has its own receivers.
    pub fn of_entry(&self, entry: &Entry, first_entry: usize) -> Direct {
        let mut direct = Direct::default();
        let writes = &mut direct.writes[Part::OnAnyExit as usize];
        writes.fields.all_mutable = entry.writes_anything;
        writes.initializes = entry.initializes.clone();
        entry.fields.iter().for_each(|&field| writes.fields.listed.add(self.heap.killed_by_store(field)));
        entry.arrays.iter().for_each(|&array| writes.fields.listed.add(self.heap.killed_by_element_store(array)));
        for &method in &entry.methods {
            [Part::OnAnyExit, Part::ToReceiver]
                .into_iter()
                .for_each(|part| direct.include(Part::OnAnyExit, method.index(), part));
        }
        entry.constructors.iter().for_each(|method| direct.include(Part::OnAnyExit, method.index(), Part::OnAnyExit));
        entry.includes.iter().for_each(|other| direct.include(Part::OnAnyExit, first_entry + other, Part::OnAnyExit));
        direct
    }
}
