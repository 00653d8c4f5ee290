//! What a call is certain to return and to store, in terms of its arguments, however deep the
//! calls that do it and whichever target it runs.

use super::calls::{Calls, Resolution, ResolutionId};
use super::field_set::FieldSet;
use super::writes::ModRef;
use crate::program::*;
use crate::support::{Adjacency, strongly_connected};
use index_vec::IndexVec;
use rayon::prelude::*;
use smallvec::SmallVec;

const MAX_FIELDS: usize = 4;
/// The instructions that one result may be traced through.
const MAX_TRACED: usize = 64;
const MAX_STORES: usize = 16;
/// Recursive methods that have not settled by then return nothing certain.
const MAX_ROUNDS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    /// By the positions of `Call::actuals`.
    Formal(usize),
    Static(FieldId),
}

/// It holds only where the call writes none of its fields.
#[derive(Clone, Debug, PartialEq)]
pub struct ResultPath {
    pub start: Start,
    pub fields: SmallVec<[FieldId; 2]>,
}

/// After the call, this field of one formal holds another.
#[derive(Clone, Copy, PartialEq)]
pub struct Stored {
    pub base: usize,
    pub field: FieldId,
    pub value: usize,
}

#[derive(Clone, Default)]
pub struct Outcome {
    pub result: Option<ResultPath>,
    /// Each with how many calls deep it happens.
    pub stores: Vec<(Stored, usize)>,
}

/// How a value is made within one method.
enum Trace {
    Start(Start),
    Field(Box<Trace>, FieldId),
    Call(ResolutionId, Vec<Option<Trace>>),
    AnyOf(Vec<Trace>),
}

#[derive(Clone, PartialEq)]
enum Value {
    /// No return has been seen to be reached yet.
    Never,
    Path(ResultPath),
    Unknown,
}

/// One of the last instructions of a method, with its operands as formals.
enum Last {
    Store(Stored),
    Call(ResolutionId, Vec<Option<usize>>),
}

/// What a method's own instructions say.
#[derive(Default)]
struct Local {
    result: Option<Trace>,
    /// Each with what is written after it.
    last: Vec<(Last, FieldSet)>,
    called: Vec<ResolutionId>,
}

/// By resolution. Unless `is_transitive`, what a target's own callees do is left out.
pub fn outcomes(
    program: &Program,
    calls: &Calls,
    mod_ref: &ModRef,
    is_transitive: bool,
) -> IndexVec<ResolutionId, Outcome> {
    let local = |id: usize| Tracer::new(program, calls, id.into(), is_transitive).local(mod_ref);
    let locals: Vec<Local> = (0..program.methods.len()).into_par_iter().with_max_len(256).map(local).collect();
    let mut solver =
        OutcomeSolver { calls, results: vec![Value::Never; locals.len()], stores: vec![Vec::new(); locals.len()] };
    let callees =
        |id: usize| locals[id].called.iter().flat_map(|&it| &calls.resolutions[it].methods).map(|it| it.index());
    strongly_connected(locals.len(), callees, |members| {
        let mut update = || {
            let value = |solver: &OutcomeSolver, id: usize| {
                locals[id].result.as_ref().map_or(Value::Unknown, |it| solver.evaluate(it))
            };
            let changed = members.iter().filter(|&&id| {
                let met = value(&solver, id).meet(solver.results[id].clone());
                std::mem::replace(&mut solver.results[id], met) != solver.results[id]
            });
            changed.count() > 0
        };
        if (0..MAX_ROUNDS).all(|_| update()) {
            members.iter().for_each(|&id| solver.results[id] = Value::Unknown);
        }
        members.iter().for_each(|&id| solver.stores[id] = solver.stores_of(&locals[id], mod_ref));
    });
    let outcome = |resolution: &Resolution| Outcome {
        result: if let Value::Path(path) = solver.returned_by(resolution) { Some(path) } else { None },
        stores: solver.stored_by(resolution),
    };
    calls.resolutions.raw.par_iter().map(outcome).collect::<Vec<_>>().into()
}

impl Value {
    fn meet(self, other: Value) -> Value {
        match (self, other) {
            (Value::Never, only) | (only, Value::Never) => only,
            (a, b) if a == b => a,
            _ => Value::Unknown,
        }
    }

    fn start(start: Start) -> Value {
        Value::Path(ResultPath { start, fields: SmallVec::new() })
    }

    fn extended(mut self, fields: &[FieldId]) -> Value {
        match &mut self {
            Value::Path(path) if path.fields.len() + fields.len() > MAX_FIELDS => return Value::Unknown,
            Value::Path(path) => path.fields.extend_from_slice(fields),
            _ => {}
        }
        self
    }
}

struct OutcomeSolver<'a> {
    calls: &'a Calls,
    results: Vec<Value>,
    stores: Vec<Vec<(Stored, usize)>>,
}

impl OutcomeSolver<'_> {
    fn returned_by(&self, resolution: &Resolution) -> Value {
        match resolution.returns {
            Some(position) => Value::start(Start::Formal(position)),
            None if !resolution.is_closed() => Value::Unknown,
            None => resolution.methods.iter().fold(Value::Never, |met, it| met.meet(self.results[it.index()].clone())),
        }
    }

    fn evaluate(&self, trace: &Trace) -> Value {
        match trace {
            &Trace::Start(start) => Value::start(start),
            Trace::Field(base, field) => self.evaluate(base).extended(&[*field]),
            Trace::AnyOf(traces) => traces.iter().fold(Value::Never, |met, it| met.meet(self.evaluate(it))),
            Trace::Call(id, actuals) => match self.returned_by(&self.calls.resolutions[*id]) {
                Value::Path(ResultPath { start: Start::Formal(position), fields }) => actuals
                    .get(position)
                    .and_then(Option::as_ref)
                    .map_or(Value::Unknown, |it| self.evaluate(it).extended(&fields)),
                returned => returned,
            },
        }
    }

    fn stored_by(&self, resolution: &Resolution) -> Vec<(Stored, usize)> {
        let Some((first, others)) = resolution.methods.split_first().filter(|_| resolution.is_closed()) else {
            return Vec::new();
        };
        let is_common = |(stored, _): &&(Stored, usize)| {
            others.iter().all(|it| self.stores[it.index()].iter().any(|it| it.0 == *stored))
        };
        self.stores[first.index()].iter().filter(is_common).copied().collect()
    }

    fn stores_of(&self, local: &Local, mod_ref: &ModRef) -> Vec<(Stored, usize)> {
        let mut stores = Vec::new();
        for (last, written) in &local.last {
            let own = match last {
                &Last::Store(stored) => vec![(stored, 1)],
                Last::Call(id, formals) => {
                    let formal = |position: usize| *formals.get(position)?;
                    let passed_on = |(it, depth): (Stored, usize)| {
                        Some((Stored { base: formal(it.base)?, value: formal(it.value)?, ..it }, depth + 1))
                    };
                    self.stored_by(&self.calls.resolutions[*id]).into_iter().filter_map(passed_on).collect()
                }
            };
            stores.extend(
                own.into_iter().filter(|(it, _)| !written.contains(it.field, mod_ref.traits[it.field].is_final)),
            );
        }
        stores.truncate(MAX_STORES);
        stores
    }
}

struct Tracer<'a> {
    program: &'a Program,
    calls: &'a Calls,
    id: MethodId,
    method: &'a Method,
    definitions: std::cell::OnceCell<Adjacency<Insn>>,
    is_transitive: bool,
    steps_left: usize,
    called: Vec<ResolutionId>,
}

impl<'a> Tracer<'a> {
    fn new(program: &'a Program, calls: &'a Calls, id: MethodId, is_transitive: bool) -> Self {
        let (method, definitions) = (&program.methods[id], std::cell::OnceCell::new());
        Tracer { program, calls, id, method, definitions, is_transitive, steps_left: MAX_TRACED, called: Vec::new() }
    }

    fn local(mut self, mod_ref: &ModRef) -> Local {
        let method = self.method;
        let returned = method
            .returns
            .iter()
            .map(|&(_, returned)| self.trace(returned.filter(|&it| method.is_reference(it))?, mod_ref));
        let result = returned.collect::<Option<_>>().filter(|_| method.has_body()).map(Trace::AnyOf);
        if result.is_none() {
            self.called.clear();
        }
        Local { result, last: self.last_instructions(mod_ref), called: self.called }
    }

    /// Whichever of its assignments came last, a variable holds one of these.
    fn trace(&mut self, variable: Var, mod_ref: &ModRef) -> Option<Trace> {
        let (method, mut sources) = (self.method, Vec::new());
        let (mut seen, mut done) = (SmallVec::<[Var; 8]>::from_slice(&[variable]), 0);
        while let Some(&variable) = seen.get(done) {
            done += 1;
            let position = method.formals().position(|formal| formal == Some(variable));
            sources.extend(position.map(|position| Trace::Start(Start::Formal(position))));
            let definitions =
                SmallVec::<[Insn; 4]>::from_slice(self.definitions.get_or_init(|| method.definitions()).of(variable));
            if position.is_none() && definitions.is_empty() {
                return None;
            }
            for at in definitions {
                self.steps_left = self.steps_left.checked_sub(1)?;
                match method.instructions[at].op {
                    ref op @ (Op::Move { .. } | Op::Cast { .. } | Op::Phi { .. }) => {
                        op.for_each_used(|from| seen.extend((!seen.contains(&from)).then_some(from)))
                    }
                    Op::Constant { value, .. } => sources.push(Trace::Start(Start::Static(value))),
                    Op::Load { field, .. } if !mod_ref.heap.is_in_paths(self.program, field) => return None,
                    Op::Load { base: None, field, .. } => sources.push(Trace::Start(Start::Static(field))),
                    Op::Load { base: Some(base), field, .. } => {
                        sources.push(Trace::Field(Box::new(self.trace(base, mod_ref)?), field))
                    }
                    Op::Call(ref call) if self.is_transitive => {
                        let id = self.calls.at(self.id, at);
                        Some(&self.calls.resolutions[id]).filter(|it| it.is_closed() || it.returns.is_some())?;
                        self.called.push(id);
                        let actuals =
                            call.actuals().map(|it| self.trace(it.filter(|&it| method.is_reference(it))?, mod_ref));
                        sources.push(Trace::Call(id, actuals.collect()));
                    }
                    _ => return None,
                }
            }
        }
        if sources.len() == 1 { sources.pop() } else { Some(Trace::AnyOf(sources)) }
    }

    fn formal(&mut self, variable: Option<Var>, mod_ref: &ModRef) -> Option<usize> {
        let variable =
            variable.filter(|&it| self.method.is_reference(it) && !self.calls.origins[self.id][it].may_be_new())?;
        let (was_transitive, steps_left) =
            (std::mem::take(&mut self.is_transitive), std::mem::replace(&mut self.steps_left, 4));
        let trace = self.trace(variable, mod_ref);
        (self.is_transitive, self.steps_left) = (was_transitive, steps_left);
        if let Trace::Start(Start::Formal(position)) = trace? { Some(position) } else { None }
    }

    /// The stores and calls that every way to the method's one return ends with.
    fn last_instructions(&mut self, mod_ref: &ModRef) -> Vec<(Last, FieldSet)> {
        let (method, mut last, mut written) = (self.method, Vec::new(), FieldSet::default());
        let (&[(end, _)], [], true) =
            (&method.returns[..], &method.handlers[..], method.formals().flatten().count() > 1)
        else {
            return last;
        };
        let jumped_to = method
            .instructions
            .indices()
            .flat_map(|at| method.successors.of(at).iter().filter(move |&&next| next != at + 1));
        let first = jumped_to.copied().filter(|&target| target <= end).max().map_or(0, Insn::index);
        for at in (first..=end.index()).rev().take(MAX_TRACED).map(Insn::new) {
            let op = &method.instructions[at].op;
            if at != end && !method.successors.of(at).contains(&(at + 1)) {
                break;
            }
            let found = match *op {
                Op::Store { base, field, from } if mod_ref.heap.is_in_paths(self.program, field) => {
                    let formals = self.formal(base, mod_ref).zip(self.formal(Some(from), mod_ref));
                    formals.map(|(base, value)| Last::Store(Stored { base, field, value }))
                }
                Op::Call(ref call)
                    if self.is_transitive && self.calls.resolutions[self.calls.at(self.id, at)].is_closed() =>
                {
                    let formals: Vec<_> = call.actuals().map(|actual| self.formal(actual, mod_ref)).collect();
                    let id = (formals.iter().flatten().count() > 1).then(|| self.calls.at(self.id, at));
                    self.called.extend(id);
                    id.map(|id| Last::Call(id, formals))
                }
                _ => None,
            };
            last.extend(found.map(|found| (found, written.clone())));
            mod_ref.add_written_by(self.program, self.calls, self.id, at, &mut written);
        }
        last
    }
}
