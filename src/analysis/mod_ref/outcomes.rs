//! What a call is certain to return and to store, in terms of its arguments, however deep the
//! calls that do it and whichever target it runs.

use super::field_set::FieldSet;
use super::kills::ModRef;
use crate::analysis::calls::{Body, Calls, Resolution, ResolutionId};
use crate::lowered::{Cell, Operation, Resolver};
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
    /// How many calls deep it happens.
    pub depth: usize,
}

#[derive(Clone, Default)]
pub struct Outcome {
    pub result: Option<ResultPath>,
    pub stores: Vec<Stored>,
}

/// How a value is made within one method.
enum Trace {
    Start(Start),
    Field(Box<Trace>, FieldId),
    Call(ResolutionId, Vec<Option<Trace>>),
    /// The value of a variable that is traced at this level of nesting.
    AnyOf(usize, Vec<Trace>),
    /// An earlier value of that variable.
    Again(usize),
}

#[derive(Clone, PartialEq)]
enum Value {
    /// No return has been seen to be reached yet.
    Never,
    Path(ResultPath),
    Again(usize),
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
pub fn outcomes(calls: &Calls, mod_ref: &ModRef, is_transitive: bool) -> IndexVec<ResolutionId, Outcome> {
    let local = |id: usize| Tracer::new(calls.body(id.into()), mod_ref, is_transitive).local();
    let locals: Vec<Local> =
        (0..calls.world.program.methods.len()).into_par_iter().with_max_len(256).map(local).collect();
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
        // Results start at `Never`, so they are right only once they have settled.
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
            // The variable walks along the heap.
            Value::Again(_) if !fields.is_empty() => return Value::Unknown,
            _ => {}
        }
        self
    }
}

struct OutcomeSolver<'a> {
    calls: &'a Calls<'a>,
    results: Vec<Value>,
    stores: Vec<Vec<Stored>>,
}

impl OutcomeSolver<'_> {
    fn returned_by(&self, resolution: &Resolution) -> Value {
        let start = if resolution.is_closed() { Value::Never } else { Value::Unknown };
        resolution.methods.iter().fold(start, |met, it| met.meet(self.results[it.index()].clone()))
    }

    fn evaluate(&self, trace: &Trace) -> Value {
        match trace {
            &Trace::Start(start) => Value::start(start),
            Trace::Field(base, field) => self.evaluate(base).extended(&[*field]),
            &Trace::Again(level) => Value::Again(level),
            // To get its own value back gives a variable no other.
            Trace::AnyOf(level, traces) => traces
                .iter()
                .map(|it| self.evaluate(it))
                .filter(|it| *it != Value::Again(*level))
                .fold(Value::Never, Value::meet),
            Trace::Call(id, actuals) => match self.returned_by(&self.calls.resolutions[*id]) {
                Value::Path(ResultPath { start: Start::Formal(position), fields }) => actuals
                    .get(position)
                    .and_then(Option::as_ref)
                    .map_or(Value::Unknown, |it| self.evaluate(it).extended(&fields)),
                returned => returned,
            },
        }
    }

    fn stored_by(&self, resolution: &Resolution) -> Vec<Stored> {
        let Some((first, others)) = resolution.methods.split_first().filter(|_| resolution.is_closed()) else {
            return Vec::new();
        };
        let is_common = |stored: &&Stored| {
            others.iter().all(|other| {
                self.stores[other.index()].iter().any(|&it| Stored { depth: stored.depth, ..it } == **stored)
            })
        };
        self.stores[first.index()].iter().filter(is_common).copied().collect()
    }

    fn stores_of(&self, local: &Local, mod_ref: &ModRef) -> Vec<Stored> {
        let mut stores = Vec::new();
        for (last, written) in &local.last {
            let own = match last {
                &Last::Store(stored) => vec![stored],
                Last::Call(id, formals) => {
                    let formal = |position: usize| *formals.get(position)?;
                    let passed_on = |it: Stored| {
                        Some(Stored { base: formal(it.base)?, value: formal(it.value)?, depth: it.depth + 1, ..it })
                    };
                    self.stored_by(&self.calls.resolutions[*id]).into_iter().filter_map(passed_on).collect()
                }
            };
            stores.extend(own.into_iter().filter(|it| !written.contains(it.field, mod_ref.traits[it.field].is_final)));
        }
        stores.truncate(MAX_STORES);
        stores
    }
}

struct Tracer<'a> {
    body: Body<'a>,
    calls: &'a Calls<'a>,
    mod_ref: &'a ModRef,
    definitions: std::cell::OnceCell<Adjacency<Insn>>,
    is_transitive: bool,
    steps_left: usize,
    /// The variables that are being traced, the outermost first.
    open: Vec<Var>,
    called: Vec<ResolutionId>,
}

impl<'a> Tracer<'a> {
    fn new(body: Body<'a>, mod_ref: &'a ModRef, is_transitive: bool) -> Self {
        let (calls, definitions) = (body.linkage.resolver, std::cell::OnceCell::new());
        Tracer {
            body,
            calls,
            mod_ref,
            definitions,
            is_transitive,
            steps_left: MAX_TRACED,
            open: Vec::new(),
            called: Vec::new(),
        }
    }

    fn local(mut self) -> Local {
        let method = self.body.method;
        let returned = method.returns.iter().map(|&(_, returned)| self.trace(returned));
        let result =
            returned.collect::<Option<_>>().filter(|_| method.has_body()).map(|all| Trace::AnyOf(usize::MAX, all));
        if result.is_none() {
            self.called.clear();
        }
        Local { result, last: self.last_instructions(), called: self.called }
    }

    fn is_in_paths(&self, field: FieldId) -> bool {
        self.mod_ref.heap.is_in_paths(self.calls.world.program, field)
    }

    fn is_followed(&self, call: ResolutionId) -> bool {
        self.is_transitive && self.calls.resolutions[call].is_closed()
    }

    /// Whichever of its assignments came last, a variable holds one of these.
    fn trace(&mut self, variable: Option<Var>) -> Option<Trace> {
        let (variable, level) = (self.body.reference(variable)?, self.open.len());
        self.open.push(variable);
        let sources = self.sources(variable, level);
        self.open.pop();
        match sources? {
            only if matches!(only[..], [Trace::Start(_)]) => only.into_iter().next(),
            sources => Some(Trace::AnyOf(level, sources)),
        }
    }

    fn sources(&mut self, variable: Var, level: usize) -> Option<Vec<Trace>> {
        let (method, mut sources) = (self.body.method, Vec::new());
        let (mut seen, mut done) = (SmallVec::<[Var; 8]>::from_slice(&[variable]), 0);
        while let Some(&variable) = seen.get(done) {
            done += 1;
            if let Some(outer) = self.open[..level].iter().position(|&it| it == variable) {
                sources.push(Trace::Again(outer));
                continue;
            }
            let position = method.formals().position(|formal| formal == Some(variable));
            sources.extend(position.map(|position| Trace::Start(Start::Formal(position))));
            let definitions =
                SmallVec::<[Insn; 4]>::from_slice(self.definitions.get_or_init(|| method.definitions()).of(variable));
            if position.is_none() && definitions.is_empty() {
                return None;
            }
            for at in definitions {
                self.steps_left = self.steps_left.checked_sub(1)?;
                match self.body.assignment(at)? {
                    Operation::Constant { value, .. } => sources.push(Trace::Start(Start::Static(value))),
                    Operation::Load { base, cell: Cell::Field(field), .. } if self.is_in_paths(field) => {
                        sources.push(match base {
                            Some(_) => Trace::Field(Box::new(self.trace(base)?), field),
                            None => Trace::Start(Start::Static(field)),
                        })
                    }
                    Operation::Call { call, target, .. } if self.is_followed(target) => {
                        self.called.push(target);
                        sources.push(Trace::Call(target, call.actuals().map(|it| self.trace(it)).collect()));
                    }
                    other if other.sources().is_empty() => return None,
                    copy => copy.sources().iter().for_each(|from| seen.extend((!seen.contains(from)).then_some(*from))),
                }
            }
        }
        Some(sources)
    }

    /// The position of the formal that a variable always holds.
    fn formal(&mut self, variable: Option<Var>) -> Option<usize> {
        let variable = variable.filter(|&it| !self.calls.origins[self.body.linkage.id][it].may_be_new());
        let (was_transitive, steps_left) =
            (std::mem::take(&mut self.is_transitive), std::mem::replace(&mut self.steps_left, 4));
        let trace = self.trace(variable);
        (self.is_transitive, self.steps_left) = (was_transitive, steps_left);
        if let Trace::Start(Start::Formal(position)) = trace? { Some(position) } else { None }
    }

    /// The stores and calls that every way to the method's one return ends with.
    fn last_instructions(&mut self) -> Vec<(Last, FieldSet)> {
        let (method, mut last, mut written) = (self.body.method, Vec::new(), FieldSet::default());
        let (&[(end, _)], [], true) =
            (&method.returns[..], &method.handlers[..], method.formals().flatten().count() > 1)
        else {
            return last;
        };
        // From the last target of a jump on, no way to the return leaves an instruction out.
        let jumped_to = method
            .instructions
            .indices()
            .flat_map(|at| method.successors.of(at).iter().filter(move |&&next| next != at + 1));
        let first = jumped_to.copied().filter(|&target| target <= end).max().map_or(0, Insn::index);
        let backwards = (first..=end.index()).rev().take(MAX_TRACED).map(Insn::new);
        for at in backwards.take_while(|&at| at == end || method.successors.of(at).contains(&(at + 1))) {
            for operation in self.body.at(at).into_iter().rev() {
                let found = match operation {
                    Operation::Store { base, cell: Cell::Field(field), from } if self.is_in_paths(field) => {
                        let formals = self.formal(base).zip(self.formal(from));
                        formals.map(|(base, value)| Last::Store(Stored { base, field, value, depth: 1 }))
                    }
                    Operation::Call { call, target, .. } if self.is_followed(target) => {
                        let formals: Vec<_> = call.actuals().map(|actual| self.formal(actual)).collect();
                        let id = (formals.iter().flatten().count() > 1).then_some(target);
                        self.called.extend(id);
                        id.map(|id| Last::Call(id, formals))
                    }
                    _ => None,
                };
                last.extend(found.map(|found| (found, written.clone())));
                written.add(&self.mod_ref.all_written_by(&self.body, &operation));
            }
        }
        last
    }
}
