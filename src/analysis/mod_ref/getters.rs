//! The result of a repeatable call as a hidden field of its one argument, or as a static one.
//!
//! A call is repeatable if a second one returns the same object, unless something that it reads is
//! written in between. Such a write ends the hidden field.

use super::calls::{Calls, Resolution, ResolutionId};
use super::elements::{ArrayType, array_type};
use super::fields::Fields;
use super::lazy;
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
    /// It may start a class's initialisation.
    uses_statics: bool,
}

impl Reads {
    fn add(&mut self, other: &Reads) {
        self.fields.add(&other.fields);
        self.arrays.extend(&other.arrays);
        self.arrays.sort_unstable();
        self.arrays.dedup();
        self.uses_statics |= other.uses_statics;
    }
}

#[derive(Clone, Copy)]
pub struct Getter {
    /// A position in `Getters::fields`.
    pub number: usize,
    /// Some target fills a field that it reads. Only the first call does, so its own write ends nothing.
    pub is_lazy: bool,
    /// The field that all targets fill and return.
    pub filled: Option<FieldId>,
}

pub struct HiddenField {
    pub reads: Reads,
    pub is_static: bool,
}

#[derive(Default)]
pub struct Getters {
    pub fields: Vec<HiddenField>,
    pub of_calls: HashMap<(ResolutionId, Key), Getter>,
}

/// Calls with the same key run the same method on the same object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Dispatched(Selector),
    /// A package-private method is overridden by other rules than a public one with its selector.
    DispatchedFrom(MethodId),
    Direct(MethodId),
}

/// For a call with a reference as its result and at most one as its input: its key and that input.
pub fn key(program: &Program, caller: &Method, call: &Call, resolution: &Resolution) -> Option<(Key, Option<Var>)> {
    let input = match (call.receiver, &*call.arguments) {
        _ if !caller.is_reference(call.result?) || !resolution.is_closed() => return None,
        (input, []) => input,
        (None, &[argument]) => Some(argument.filter(|&it| caller.is_reference(it))?),
        _ => return None,
    };
    let key = match call.callee {
        Callee::Virtual { declared: Some(named), .. }
            if program.methods[named].modifiers.visibility != Visibility::Exposed =>
        {
            Key::DispatchedFrom(named)
        }
        Callee::Virtual { selector, .. } => Key::Dispatched(selector),
        _ => Key::Direct(resolution.only_target()?),
    };
    Some((key, input))
}

struct Finder<'a> {
    program: &'a Program,
    calls: &'a Calls,
    fields: &'a Fields,
    /// By the nesting that is left. `None` for a method that is no function of what it reads.
    reads: [IndexVec<MethodId, OnceLock<Option<Box<Reads>>>>; MAX_NESTING],
}

impl Getters {
    /// Unless `is_for_any_call`, only those with several targets or a lazy one are looked at.
    pub fn new(program: &Program, calls: &Calls, fields: &Fields, is_for_any_call: bool) -> Getters {
        let keys_in = |(id, method): (usize, &Method)| {
            let sites = method.calls().zip(calls.in_method(id.into()));
            let keyed = sites.filter_map(|((_, call), &(_, id))| {
                key(program, method, call, &calls.resolutions[id]).map(|(key, input)| (key, id, input.is_none()))
            });
            keyed.collect::<Vec<_>>()
        };
        let mut asked: Vec<(Key, ResolutionId, bool)> =
            program.methods.raw.par_iter().enumerate().flat_map_iter(keys_in).collect();
        asked.par_sort_unstable();
        asked.dedup();
        let finder = Finder {
            program,
            calls,
            fields,
            reads: std::array::from_fn(|_| program.methods.iter().map(|_| OnceLock::new()).collect()),
        };
        let found: Vec<_> = asked
            .par_iter()
            .map(|&(key, id, is_static)| Some((key, id, is_static, finder.of_call(&calls.resolutions[id])?)))
            .flatten()
            .collect();

        let mut getters = Getters::default();
        for same in found.chunk_by(|a, b| a.0 == b.0) {
            // Following a call does as well as a field, if it has one target that goes straight through.
            let is_worth_a_field = |(_, id, _, (_, getter)): &(_, ResolutionId, _, (_, Getter))| {
                let branches =
                    |method: &Method| method.instructions.indices().any(|at| method.successors.of(at).len() > 1);
                let is_hard = |target: MethodId| {
                    branches(&program.methods[target]) || program.methods[target].calls().next().is_some()
                };
                getter.is_lazy
                    || calls.resolutions[*id].only_target().is_none_or(|target| is_for_any_call && is_hard(target))
            };
            if same.iter().any(is_worth_a_field) && same.iter().all(|it| it.2 == same[0].2) {
                let mut field = HiddenField { reads: Reads::default(), is_static: same[0].2 };
                for (key, id, _, (reads, getter)) in same {
                    field.reads.add(reads);
                    getters.of_calls.insert((*id, *key), Getter { number: getters.fields.len(), ..*getter });
                }
                getters.fields.push(field);
            }
        }
        getters
    }
}

impl Finder<'_> {
    fn of_call(&self, resolution: &Resolution) -> Option<(Reads, Getter)> {
        let (mut reads, mut filled, mut has_pure_target) = (Reads::default(), Vec::new(), false);
        for &target in &resolution.methods {
            match self.of_method(target, MAX_NESTING - 1) {
                Some(own) => {
                    reads.add(own);
                    has_pure_target = true;
                }
                None => filled.push(self.filled_field(target)?),
            }
        }
        let is_lazy = !filled.is_empty();
        // The writes of a lazy call are overlooked, so no other target may have any.
        if is_lazy && reads.uses_statics {
            return None;
        }
        filled.iter().for_each(|field| reads.fields.insert(field.raw()));
        let common =
            filled.first().copied().filter(|first| !has_pure_target && filled.iter().all(|field| field == first));
        Some((reads, Getter { number: 0, is_lazy, filled: common }))
    }

    fn of_method(&self, id: MethodId, nesting: usize) -> Option<&Reads> {
        self.reads[nesting][id].get_or_init(|| self.find_reads(id, nesting).map(Box::new)).as_deref()
    }

    fn find_reads(&self, id: MethodId, nesting: usize) -> Option<Reads> {
        let method = &self.program.methods[id];
        if method.instructions.len() > MAX_INSTRUCTIONS || !method.handlers.is_empty() || self.fields.locks(method) {
            return None;
        }
        let (mut reads, reaches_return) = (Reads::default(), method.reaching_return());
        let known = self.program.known;
        for (at, op) in method.ops().filter(|&(at, _)| !known.exceptions || reaches_return[at].0) {
            match *op {
                _ if self.fields.synchronizes(method, op) => return None,

                _ if !known.conditions && method.successors.of(at).len() > 1 => return None,
                Op::Skip
                | Op::Check
                | Op::StoreNumber { .. }
                | Op::Compare { .. }
                | Op::Move { .. }
                | Op::Cast { .. }
                | Op::Constant { .. }
                | Op::Return(_) => {}
                Op::Phi { .. } | Op::EnterMonitor | Op::ExitMonitor => {}
                Op::Compute { to } if !method.is_reference(to) => {}
                Op::Load { base, field, .. } => {
                    reads.fields.insert(field.raw());
                    reads.uses_statics |= base.is_none();
                }
                Op::LoadElement { to, array, .. } if method.is_reference(to) => {
                    reads.arrays.push(array_type(self.program, method, array))
                }
                Op::Call(ref call) => {
                    let resolution =
                        Some(&self.calls.resolutions[self.calls.at(id, at)]).filter(|it| it.is_closed())?;
                    for &target in &resolution.methods {
                        reads.add(self.of_method(target, nesting.checked_sub(1)?)?);
                    }
                    reads.uses_statics |= call.receiver.is_none();
                }
                _ => return None,
            }
        }
        Some(reads)
    }

    fn filled_field(&self, id: MethodId) -> Option<FieldId> {
        let (program, calls, method) = (self.program, self.calls, &self.program.methods[id]);
        let is_quiet = |op: &Op| match *op {
            Op::New { .. } | Op::Call(_) => false,
            // Another class may still have to be initialised.
            Op::Load { base: None, field, .. } | Op::Store { base: None, field, .. }
                if program.fields[field].class != method.class =>
            {
                false
            }
            Op::Load { field, .. } | Op::Store { field, .. } if self.fields.names.all(field).nth(1).is_some() => false,
            _ => !self.fields.synchronizes(method, op),
        };
        let is_new = |at| {
            calls.resolutions[calls.at(id, at)]
                .only_target()
                .is_some_and(|target| calls.returns_new_object(program, target))
        };
        lazy::filled_field(method, method.formals().flatten().next(), is_quiet, is_new)
    }
}
