//! The result of a repeatable call as a hidden field of its one input, or as a static one.
//!
//! A call is repeatable if a second one returns the same object, unless something that it reads is
//! written in between. Such a write kills the hidden field.

use super::elements::{ArrayType, IndexVariables, Position, array_type};
use super::lazy;
use crate::analysis::calls::{Body, Calls, Resolution, ResolutionId};
use crate::java::models::Lasts;
use crate::lowered::{Cell, Link, Operation, Resolver};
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
    /// What modelled collections hold.
    pub collections: bool,
    may_initialize: bool,
}

impl Reads {
    fn add(&mut self, other: &Reads) {
        self.fields.add(&other.fields);
        self.arrays.extend(&other.arrays);
        self.arrays.sort_unstable();
        self.arrays.dedup();
        self.collections |= other.collections;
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
    /// That of the further argument. Each has a field of its own, as an array's elements have.
    pub position: Option<Position>,
}

#[derive(Default)]
pub struct Getters {
    pub fields: Vec<HiddenField>,
    of_calls: HashMap<Candidate, Laziness>,
    /// Where each is in `fields`.
    numbers: HashMap<(Key, Option<Position>), usize>,
}

/// Calls with the same key run the same method on the same object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    Dispatched(Selector),
    /// A package-private method is overridden by other rules than a public one with its selector.
    DispatchedFrom(MethodId),
    Direct(MethodId),
}

/// A call with a reference as its result, and at most two inputs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Candidate {
    key: Key,
    resolution: ResolutionId,
    is_static: bool,
    has_further: bool,
}

#[derive(Clone, Copy)]
struct Inputs {
    object: Option<Var>,
    further: Option<Index>,
}

struct Repeatable {
    call: Candidate,
    reads: Reads,
    laziness: Laziness,
}

impl Candidate {
    fn of(body: &Body, call: &Call, id: ResolutionId) -> Option<(Candidate, Inputs)> {
        let (calls, result) = (body.linkage.resolver, body.reference(call.result)?);
        let (resolution, repeats) = (&calls.resolutions[id], repeats(calls, id));
        let further = |argument| Some(body.reference(argument).map_or(call.number, Index::Variable));
        let (object, further) = match (call.receiver, &*call.arguments) {
            _ if !resolution.is_closed() && repeats.is_none() => return None,
            (object, []) => (object, None),
            (None, &[first]) if body.reference(first).is_some() => (first, None),
            (object, &[last]) => (object, further(last)),
            (None, &[first, last]) => (Some(body.reference(first)?), further(last)),
            _ => return None,
        };
        match (further, repeats) {
            (Some(Index::Constant(number)), Some(Lasts::Below(limit))) if number < limit => {}
            (_, Some(Lasts::Below(_))) | (Some(Index::Unknown), _) => return None,
            // The field would stand for the variable's new value.
            _ if further == Some(Index::Variable(result)) || repeats.is_some() && object == Some(result) => {
                return None;
            }
            _ => {}
        }
        let is_exposed =
            |named: MethodId| calls.world.program.methods[named].modifiers.visibility == Visibility::Exposed;
        let key = match call.callee {
            Callee::Virtual { declared: Some(named), .. } if !is_exposed(named) => Key::DispatchedFrom(named),
            Callee::Virtual { selector, .. } => Key::Dispatched(selector),
            Callee::Direct(named) if repeats.is_some() => Key::Direct(named),
            _ => Key::Direct(resolution.only_target()?),
        };
        Some((
            Candidate { key, resolution: id, is_static: object.is_none(), has_further: further.is_some() },
            Inputs { object, further },
        ))
    }
}

fn repeats(calls: &Calls, call: ResolutionId) -> Option<Lasts> {
    if let Link::Model { modelled, .. } = calls.links[call] { modelled.model.repeats } else { None }
}

fn candidates<'a>(body: &'a Body<'a>) -> impl Iterator<Item = (Candidate, Inputs)> {
    let sites = body.method.calls().zip(body.linkage.resolver.in_method(body.linkage.id));
    sites.filter_map(|((_, call), &(_, id))| Candidate::of(body, call, id))
}

impl Getters {
    /// Unless `is_for_any_call`, only those with several targets or a lazy one are looked at.
    pub fn new(calls: &Calls, is_for_any_call: bool) -> Getters {
        let methods = &calls.world.program.methods;
        let candidates_in = |id: usize| Vec::from_iter(candidates(&calls.body(id.into())).map(|(call, _)| call));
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
            Some(target) if it.laziness == Laziness::Pure => {
                is_for_any_call && (it.call.has_further || !goes_straight(&methods[target]))
            }
            _ => true,
        };
        let (mut getters, mut reads) = (Getters::default(), HashMap::<Key, Reads>::default());
        for same_key in found.chunk_by(|a, b| a.call.key == b.call.key) {
            let first = same_key[0].call;
            if same_key.iter().any(is_worth_a_field)
                && same_key
                    .iter()
                    .all(|it| (it.call.is_static, it.call.has_further) == (first.is_static, first.has_further))
            {
                same_key.iter().for_each(|it| reads.entry(first.key).or_default().add(&it.reads));
                getters.of_calls.extend(same_key.iter().map(|it| (it.call, it.laziness)));
            }
        }
        getters.add_fields(calls, &reads);
        getters
    }

    /// One for each key and each position that some call has.
    fn add_fields(&mut self, calls: &Calls, reads: &HashMap<Key, Reads>) {
        let used_in = |id: usize| {
            let body = calls.body(id.into());
            let variables = std::cell::LazyCell::new(|| self.index_variables(&body));
            let field = |(call, inputs): (Candidate, Inputs)| {
                self.of_calls.get(&call)?;
                Some((
                    call.key,
                    inputs.further.map_or(Some(None), |it| variables.of_argument(it).map(Some))?,
                    call.is_static,
                ))
            };
            Vec::from_iter(candidates(&body).filter_map(field))
        };
        let mut used: Vec<_> = (0..calls.world.program.methods.len()).into_par_iter().flat_map_iter(used_in).collect();
        used.par_sort_unstable();
        used.dedup();
        for (key, position, is_static) in used {
            self.numbers.insert((key, position), self.fields.len());
            self.fields.push(HiddenField { reads: reads[&key].clone(), is_static, position });
        }
    }

    /// Those of a method's elements, and then the further arguments of its repeatable calls.
    pub fn index_variables(&self, body: &Body) -> IndexVariables {
        let mut variables = IndexVariables::of(body);
        let repeatable = candidates(body).filter(|(call, _)| call.has_further && self.of_calls.contains_key(call));
        repeatable.filter_map(|(_, inputs)| inputs.further).for_each(|it| variables.add(it));
        variables
    }

    /// The hidden fields are numbered from `first`.
    pub fn of_call(
        &self,
        body: &Body,
        variables: &IndexVariables,
        call: &Call,
        id: ResolutionId,
        first: FieldId,
    ) -> Option<Getter> {
        let (candidate, Inputs { object, further }) = Candidate::of(body, call, id)?;
        let laziness = *self.of_calls.get(&candidate)?;
        let position = further.map_or(Some(None), |it| variables.of_argument(it).map(Some))?;
        Some(Getter { field: first + self.numbers[&(candidate.key, position)], input: object, laziness })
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
        reads.collections = repeats(self.calls, call.resolution) == Some(Lasts::UntilChanged);
        for &target in methods {
            match self.of_method(target, MAX_NESTING - 1) {
                Some(own) => reads.add(own),
                None if call.has_further => return None,
                None => filled.push(lazy::filled_field(&self.calls.body(target))?),
            }
        }
        filled
            .iter()
            .flat_map(|it| it.flag.into_iter().chain([it.field]))
            .for_each(|field| reads.fields.insert(field.raw()));
        let laziness = match filled[..] {
            [] => Laziness::Pure,
            // The writes of a lazy call are overlooked, so no other target may have any.
            _ if reads.may_initialize => return None,
            [first, ..] if filled.len() == methods.len() && filled.iter().all(|&it| it == first) => {
                Laziness::Fills(first.field)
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
        for (at, operation) in body.all().filter(|&(at, _)| !program.known.exceptions || outlooks[at].returns) {
            use Operation::*;
            let is_call = matches!(method.instructions[at].op, Op::Call(_));
            let repeats = is_call.then(|| repeats(self.calls, self.calls.at(id, at))).flatten();
            match operation {
                // All that such a model does leaves its result a function of its inputs, and of what they hold.
                Modelled(_) | Escape(_) | Unknown { .. } | Repeats(_) | Store { cell: Cell::Internal, .. }
                    if let Some(lasts @ (Lasts::ForEver | Lasts::UntilChanged)) = repeats =>
                {
                    reads.collections |= lasts == Lasts::UntilChanged
                }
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
