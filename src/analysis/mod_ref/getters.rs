//! The result of a repeatable call as a hidden field of its one input, or as a static one.
//!
//! A call is repeatable if a second one returns the same object, unless something that it reads is
//! written in between. Such a write kills the hidden field.

use super::elements::{ArrayType, array_type};
use super::lazy;
use crate::analysis::calls::{Body, Calls, Resolution, ResolutionId};
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::OnceLock;

/// How deep the calls within a getter may go.
const MAX_NESTING: usize = 4;
const MAX_INSTRUCTIONS: usize = 300;

/// What a method's result depends on, besides its arguments.
#[derive(Clone, Default)]
pub struct Reads {
    pub fields: Bits,
    pub arrays: Vec<ArrayType>,
    may_initialize: bool,
}

impl Reads {
    fn add(&mut self, other: &Reads) {
        self.fields.add(&other.fields);
        self.arrays.extend(&other.arrays);
        self.arrays.sort_unstable();
        self.arrays.dedup();
        self.may_initialize |= other.may_initialize;
    }
}

/// A repeatable call.
#[derive(Clone, Copy)]
pub struct Getter {
    /// The hidden field that holds its result, and the object that has that.
    pub field: FieldId,
    pub input: Option<Var>,
    pub laziness: Laziness,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Laziness {
    Pure,
    /// Some target fills a field that it reads. Only the first call does, so its own write kills nothing.
    Lazy,
    /// All targets fill and return this field.
    Fills(FieldId),
}

pub struct HiddenField {
    pub reads: Reads,
    pub is_static: bool,
}

#[derive(Default)]
pub struct Getters {
    pub fields: Vec<HiddenField>,
    /// With a position in `fields`.
    of_calls: HashMap<Candidate, (usize, Laziness)>,
}

/// Calls with the same key run the same method on the same object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    Dispatched(Selector),
    /// A package-private method is overridden by other rules than a public one with its selector.
    DispatchedFrom(MethodId),
    Direct(MethodId),
}

/// A call with a reference as its result, and at most one as its input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Candidate {
    key: Key,
    resolution: ResolutionId,
    is_static: bool,
}

struct Repeatable {
    call: Candidate,
    reads: Reads,
    laziness: Laziness,
}

impl Candidate {
    /// Also gives the input.
    fn of(body: &Body, call: &Call, id: ResolutionId) -> Option<(Candidate, Option<Var>)> {
        let calls = body.linkage.resolver;
        let resolution =
            Some(&calls.resolutions[id]).filter(|it| it.is_closed() && body.reference(call.result).is_some())?;
        let input = match (call.receiver, &*call.arguments) {
            (input, []) => input,
            (None, &[argument]) => Some(body.reference(argument)?),
            _ => return None,
        };
        let is_exposed =
            |named: MethodId| calls.world.program.methods[named].modifiers.visibility == Visibility::Exposed;
        let key = match call.callee {
            Callee::Virtual { declared: Some(named), .. } if !is_exposed(named) => Key::DispatchedFrom(named),
            Callee::Virtual { selector, .. } => Key::Dispatched(selector),
            _ => Key::Direct(resolution.only_target()?),
        };
        Some((Candidate { key, resolution: id, is_static: input.is_none() }, input))
    }
}

impl Getters {
    /// Unless `is_for_any_call`, only those with several targets or a lazy one are looked at.
    pub fn new(calls: &Calls, is_for_any_call: bool) -> Getters {
        let methods = &calls.world.program.methods;
        let candidates_in = |id: usize| {
            let body = calls.body(id.into());
            let sites = body.method.calls().zip(calls.in_method(id.into()));
            sites.filter_map(move |((_, call), &(_, id))| Some(Candidate::of(&body, call, id)?.0))
        };
        let mut candidates: Vec<Candidate> = (0..methods.len()).into_par_iter().flat_map_iter(candidates_in).collect();
        candidates.par_sort_unstable();
        candidates.dedup();
        let finder =
            Finder { calls, reads: std::array::from_fn(|_| methods.iter().map(|_| OnceLock::new()).collect()) };
        let found: Vec<Repeatable> = candidates.par_iter().filter_map(|&call| finder.repeatable(call)).collect();

        // Following a call does as well as a field, if it has one target that goes straight through.
        let goes_straight = |method: &Method| {
            method.calls().next().is_none()
                && method.instructions.indices().all(|at| method.successors.of(at).len() <= 1)
        };
        let is_worth_a_field = |it: &Repeatable| match calls.resolutions[it.call.resolution].only_target() {
            Some(target) if it.laziness == Laziness::Pure => is_for_any_call && !goes_straight(&methods[target]),
            _ => true,
        };
        let mut getters = Getters::default();
        for same_key in found.chunk_by(|a, b| a.call.key == b.call.key) {
            let mut field = HiddenField { reads: Reads::default(), is_static: same_key[0].call.is_static };
            if same_key.iter().any(is_worth_a_field) && same_key.iter().all(|it| it.call.is_static == field.is_static) {
                for Repeatable { call, reads, laziness } in same_key {
                    field.reads.add(reads);
                    getters.of_calls.insert(*call, (getters.fields.len(), *laziness));
                }
                getters.fields.push(field);
            }
        }
        getters
    }

    /// The hidden fields are numbered from `first`.
    pub fn of_call(&self, body: &Body, call: &Call, id: ResolutionId, first: FieldId) -> Option<Getter> {
        let (candidate, input) = Candidate::of(body, call, id)?;
        self.of_calls.get(&candidate).map(|&(number, laziness)| Getter { field: first + number, input, laziness })
    }
}

struct Finder<'a> {
    calls: &'a Calls<'a>,
    /// By the nesting that is left. `None` for a method that is no function of what it reads.
    reads: [IndexVec<MethodId, OnceLock<Option<Box<Reads>>>>; MAX_NESTING],
}

impl Finder<'_> {
    fn repeatable(&self, call: Candidate) -> Option<Repeatable> {
        let (Resolution { methods, .. }, mut reads, mut filled) =
            (&self.calls.resolutions[call.resolution], Reads::default(), Vec::new());
        for &target in methods {
            match self.of_method(target, MAX_NESTING - 1) {
                Some(own) => reads.add(own),
                None => filled.push(lazy::filled_field(&self.calls.body(target))?),
            }
        }
        filled.iter().for_each(|field| reads.fields.insert(field.raw()));
        let laziness = match filled[..] {
            [] => Laziness::Pure,
            // The writes of a lazy call are overlooked, so no other target may have any.
            _ if reads.may_initialize => return None,
            [first, ..] if filled.len() == methods.len() && filled.iter().all(|&it| it == first) => {
                Laziness::Fills(first)
            }
            _ => Laziness::Lazy,
        };
        Some(Repeatable { call, reads, laziness })
    }

    fn of_method(&self, id: MethodId, nesting: usize) -> Option<&Reads> {
        self.reads[nesting][id].get_or_init(|| self.find_reads(id, nesting).map(Box::new)).as_deref()
    }

    fn find_reads(&self, id: MethodId, nesting: usize) -> Option<Reads> {
        let (program, body) = (self.calls.world.program, self.calls.body(id));
        let method = body.method;
        // A branch may depend on anything if the input does not show what it tests. A return that may
        // also go on is a branch.
        let has_unseen_conditions = !program.known.conditions
            && (method.instructions.indices().any(|at| method.successors.of(at).len() > 1)
                || method.returns.iter().any(|&(at, _)| !method.successors.of(at).is_empty()));
        if method.instructions.len() > MAX_INSTRUCTIONS
            || !method.handlers.is_empty()
            || body.locks()
            || has_unseen_conditions
        {
            return None;
        }
        // What can only end in an exception has no bearing on a result, since there is no handler.
        let (mut reads, outlooks) = (Reads::default(), method.outlooks());
        for (_, operation) in body.all().filter(|&(at, _)| !program.known.exceptions || outlooks[at].returns) {
            use Operation::*;
            match operation {
                MayThrow | Compute { .. } | Constant { .. } | Copy { .. } | Cast { .. } | Phi { .. } | Return(_) => {}
                // No getter reads what this writes.
                Store { cell: Cell::Contents, .. } => {}
                // What an initialiser writes is in the call's kill, and a call that kills its own field is no getter.
                Initialize(_) => reads.may_initialize = true,
                Load { cell: Cell::Field(field), .. } => reads.fields.insert(field.raw()),
                Load { base: Some(array), cell: Cell::Element(_), .. } => {
                    reads.arrays.push(array_type(program, method, array))
                }
                Call { target, .. } if self.calls.resolutions[target].is_closed() => {
                    for &callee in &self.calls.resolutions[target].methods {
                        reads.add(self.of_method(callee, nesting.checked_sub(1)?)?);
                    }
                }
                _ => return None,
            }
        }
        Some(reads)
    }
}
