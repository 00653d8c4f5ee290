//! What each method, call and entry of outside code writes by itself, and whose writes it includes.
//!
//! A store counts only if its object can have existed before the method was called. Stores to a
//! method's own `this`, and to its arguments, are kept apart, so that a caller who knows those to be new
//! can leave them out as well.

use super::field_set::FieldSet;
use super::heap::{Heap, Write};
use crate::java::models::sets;
use itertools::iproduct;
use smallvec::SmallVec;

use crate::analysis::calls::{Bound, Calls, Entry, Resolution};
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use crate::support::Bits;
use std::ops::{Index, IndexMut};

#[derive(Clone, Debug, Default)]
pub struct Writes {
    pub fields: FieldSet,
    /// The steps of initialisation that it may start. A caller may know that some have begun.
    pub initializes: Bits,
    /// Of the writes to the receiver: other code may get hold of that.
    pub receiver_escapes: bool,
}

/// What write sets hold.
#[derive(Clone, Copy)]
pub enum Counted<'a> {
    /// The paths that a caller may lose, other threads' writes included.
    Kills(&'a Heap),
    /// Every field that this thread stores to, primitive ones and those of new objects too.
    Changes,
}

impl Counted<'_> {
    pub fn add(self, own: &mut Writes, other: &Writes) {
        own.receiver_escapes |= other.receiver_escapes;
        if matches!(self, Counted::Kills(_)) && (own.fields.all_mutable || other.fields.all_mutable) {
            // A caller knows no `final` field that is still to be written, except of the receiver.
            (own.fields, own.initializes) = (FieldSet::ALL_MUTABLE, Bits::EMPTY);
        } else {
            own.fields.add(&other.fields);
            own.initializes.add(&other.initializes);
        }
    }
}

/// The four write sets of an owner are consecutive nodes of one graph.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    OnReturn,
    OnAnyExit,
    ToReceiver,
    /// On a way to a return. What else is written to them counts as written to any object.
    ToArguments,
}

const PARTS: [Part; 4] = [Part::OnReturn, Part::OnAnyExit, Part::ToReceiver, Part::ToArguments];

/// The owners are the methods, then the resolutions, then the entries of outside code.
pub fn node(owner: usize, part: Part) -> usize {
    owner * PARTS.len() + part as usize
}

#[derive(Default)]
pub struct Node {
    pub own: Writes,
    pub includes: Vec<u32>,
}

impl Node {
    fn include(&mut self, owner: usize, part: Part) {
        self.includes.push(node(owner, part) as u32);
    }

    /// Library code may catch what a callback throws, and has its own receivers.
    fn call_back(&mut self, method: MethodId) {
        [Part::OnAnyExit, Part::ToReceiver, Part::ToArguments]
            .into_iter()
            .for_each(|part| self.include(method.index(), part));
    }
}

/// The nodes of one owner.
#[derive(Default)]
pub struct Direct(pub [Node; 4]);

impl Index<Part> for Direct {
    type Output = Node;

    fn index(&self, part: Part) -> &Node {
        &self.0[part as usize]
    }
}

impl IndexMut<Part> for Direct {
    fn index_mut(&mut self, part: Part) -> &mut Node {
        &mut self.0[part as usize]
    }
}

impl Direct {
    pub fn of_method(calls: &Calls, counted: Counted, id: MethodId) -> Direct {
        let (world, body, origins, mut direct) = (&calls.world, calls.body(id), &calls.origins[id], Direct::default());
        let (program, outlooks) = (world.program, body.method.outlooks());
        if body.locks() && body.method.has_body() && matches!(counted, Counted::Kills(_)) {
            PARTS[..2].iter().for_each(|&part| direct[part].own.fields.all_mutable = true);
        }
        let returned = body.method.returns.iter().filter_map(|&(_, returned)| returned);
        let mut this_escapes = returned.into_iter().any(|it| origins[it].may_be_this);
        for (at, operation) in body.all().filter(|(_, it)| !matches!(it, Operation::MayThrow | Operation::Copy { .. }))
        {
            let Outlook { returns, recovers } =
                if program.known.exceptions { outlooks[at] } else { Outlook { returns: true, recovers: true } };
            // The exits that can follow the operation, by way of a handler too.
            let exits: &[Part] = if returns { &[Part::OnReturn, Part::OnAnyExit] } else { &[Part::OnAnyExit] };
            // The parts in which a write to the object in `base` counts. No caller has a path to a new one.
            let parts_for = |base: Option<Var>| {
                let origin = base.filter(|_| matches!(counted, Counted::Kills(_))).map(|base| origins[base]);
                let is_foreign = origin.is_none_or(|it| it.may_be_foreign || it.may_be_argument && !returns);
                let (is_this, is_argument) =
                    origin.map_or((false, false), |it| (it.may_be_this, it.may_be_argument && returns));
                let formals = [(is_this, Part::ToReceiver), (is_argument, Part::ToArguments)];
                exits
                    .iter()
                    .copied()
                    .filter(move |_| is_foreign)
                    .chain(formals.into_iter().filter_map(|(is_so, part)| is_so.then_some(part)))
            };
            this_escapes |= operation.escaping().any(|it| origins[it].may_be_this);
            match (operation, counted) {
                (Operation::Initialize(used), _) => {
                    let steps = body.linkage.steps(used);
                    exits.iter().for_each(|&exit| direct[exit].own.initializes.add(&steps));
                }
                (Operation::Call { call, target, .. }, _) => {
                    // If this method can return after the callee has thrown, all the callee's writes come before that.
                    let callee = program.methods.len() + target.index();
                    exits
                        .iter()
                        .for_each(|&exit| direct[exit].include(callee, if recovers { Part::OnAnyExit } else { exit }));
                    parts_for(call.receiver).for_each(|part| direct[part].include(callee, Part::ToReceiver));
                    let parts: SmallVec<[Part; 8]> =
                        writable_arguments(program, body.method, call).flat_map(parts_for).collect();
                    PARTS
                        .into_iter()
                        .filter(|part| parts.contains(part))
                        .for_each(|part| direct[part].include(callee, Part::ToArguments));
                }
                (Operation::Synchronize(_), Counted::Kills(_)) => {
                    exits.iter().for_each(|&exit| direct[exit].own.fields.all_mutable = true)
                }
                (_, Counted::Kills(heap))
                    if let Some(Write { base, fields }) = heap.write(program, body.method, &operation) =>
                {
                    parts_for(base).for_each(|part| direct[part].own.fields.listed.add(fields))
                }
                (Operation::Store { cell: Cell::Field(field), .. }, Counted::Changes) => {
                    let names = world.fields.names(field).map(FieldId::raw).collect();
                    exits.iter().for_each(|&exit| direct[exit].own.fields.listed.add(&names));
                }
                _ => {}
            }
        }
        direct[Part::ToReceiver].own.receiver_escapes = this_escapes;
        direct
    }

    /// `entry` is the owner that stands for its unknown code, if what that writes is bounded.
    pub fn of_resolution(calls: &Calls, counted: Counted, resolution: &Resolution, entry: Option<usize>) -> Direct {
        let mut direct = Direct::default();
        direct[Part::ToReceiver].own.receiver_escapes = resolution.runs_unknown_code && !resolution.confines_receiver;
        for part in PARTS {
            let node = &mut direct[part];
            resolution.methods.iter().for_each(|method| node.include(method.index(), part));
            match (&resolution.bound, counted, entry) {
                _ if part == Part::ToReceiver || !resolution.runs_unknown_code => {}
                _ if part == Part::ToArguments => {
                    entry.into_iter().for_each(|entry| node.include(entry, Part::ToReceiver))
                }
                (Some(bound), Counted::Kills(heap), _)
                    if let Some(written) = written_within(calls, heap, bound, part) =>
                {
                    node.own.fields.listed = written;
                    bound.methods.iter().for_each(|&method| node.call_back(method));
                }
                (.., Some(entry)) => node.include(entry, Part::OnAnyExit),
                (_, Counted::Kills(_), None) => {
                    *node = Node {
                        own: Writes { fields: FieldSet::ALL_MUTABLE, ..Writes::default() },
                        includes: Vec::new(),
                    }
                }
                (_, Counted::Changes, None) => node.own.fields.all_mutable = true,
            }
        }
        direct
    }

    pub fn of_entry(program: &Program, heap: &Heap, entry: &Entry, first_entry: usize) -> Direct {
        let mut direct = Direct::default();
        let node = &mut direct[Part::OnAnyExit];
        node.own.fields.all_mutable = entry.writes_anything;
        node.own.initializes = entry.initializes.clone();
        entry.fields.iter().for_each(|&field| node.own.fields.listed.add(heap.killed_by_store(field)));
        node.own.fields.listed.add(heap.killed_by_element_store(None));
        node.own.fields.listed.add(&heap.collections);
        for &method in &entry.methods {
            // Outside code runs a constructor only on a new object, to which nobody has a path.
            if program.methods[method].modifiers.is_constructor || entry.is_given_receiver {
                [Part::OnAnyExit, Part::ToArguments].into_iter().for_each(|part| node.include(method.index(), part))
            } else {
                node.call_back(method)
            }
        }
        for (other, part) in iproduct!(&entry.includes, [Part::OnAnyExit, Part::ToReceiver]) {
            node.include(first_entry + other, part);
        }
        if entry.is_given_receiver {
            entry.methods.iter().for_each(|method| direct[Part::ToReceiver].include(method.index(), Part::ToReceiver));
        }
        direct
    }
}

/// Those whose fields a callee can write. `None` stands for one that the input leaves out.
pub fn writable_arguments<'a>(
    program: &'a Program,
    caller: &'a Method,
    call: &'a Call,
) -> impl Iterator<Item = Option<Var>> + 'a {
    // Only the library's own code writes a string or a box.
    let is_value = |ty: TypeId| {
        program.types[ty].is_final && sets::IMMUTABLE.has(&program.types[ty].name) && !program.has_code(ty)
    };
    call.arguments.iter().copied().filter(move |it| {
        it.is_none_or(|it| caller.is_reference(it) && !caller.variables[it].declared_type.is_some_and(is_value))
    })
}

/// What the summaries of a bound write themselves. `None` if that may be anything.
fn written_within(calls: &Calls, heap: &Heap, bound: &Bound, part: Part) -> Option<Bits> {
    let mut written = heap.library_state.clone();
    written.add(&heap.collections);
    let summaries = || bound.summaries.iter().map(|&id| &calls.world.program.summaries.list[id].1);
    // Unknown code that runs only before an exception concerns a return only if something catches that.
    let counts_failures = part == Part::OnAnyExit || summaries().any(|it| it.catches);
    for summary in summaries() {
        if summary.synchronizes && calls.detail.has_threads || summary.may_fail_unseen && counts_failures {
            return None;
        }
        for &part in &summary.written {
            match part {
                summary::Cell::Elements => written.add(heap.killed_by_element_store(None)),
                summary::Cell::Field(field) => written.add(heap.killed_by_store(field)),
                _ => {}
            }
        }
    }
    Some(written)
}
