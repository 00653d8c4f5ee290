//! The one class that the objects in a variable can have, from the `new`s that flow into it through
//! copies, results, and the fields that only the application's own stores fill.
//!
//! A parameter may have any class, so an answer holds for every caller. Variables are traced on demand.

use super::outside::Outside;
use crate::java::{Binding, Lookup, Proxies, Targets, World};
use crate::lowered::{Cell, Operation, Resolver, Unresolved};
use crate::program::summary::{SummaryId, Value};
use crate::program::*;
use crate::support::{Adjacency, reachable};
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::{Mutex, OnceLock, PoisonError};

/// How many fields and calls a class is traced through.
const MAX_DEPTH: usize = 4;
/// A call with more targets may return anything.
const MAX_TARGETS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    OnlyNull,
    Exactly(TypeId),
    /// One that a model names, and the program need not.
    Named(&'static str),
    Any,
}

impl Class {
    fn of_all(classes: impl IntoIterator<Item = Class>) -> Class {
        let mut known = classes.into_iter().filter(|&it| it != Class::OnlyNull);
        let first = known.next().unwrap_or(Class::OnlyNull);
        if first != Class::Any && known.all(|it| it == first) { first } else { Class::Any }
    }

    /// The name of a library's class.
    pub fn of_library(self, program: &Program) -> Option<&str> {
        match self {
            Class::Exactly(class) if !program.types[class].is_application => Some(&program.types[class].name),
            Class::Named(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Field(FieldId),
    Result(MethodId),
    Dispatched(Lookup),
}

pub struct Classes<'a> {
    unresolved: Unresolved<'a>,
    proxies: &'a Proxies,
    /// All that is stored in each field that nothing else fills.
    stores: HashMap<FieldId, Vec<(MethodId, Var)>>,
    definitions: IndexVec<MethodId, OnceLock<Adjacency<Insn>>>,
    /// With the depth that is left, so that an answer does not depend on what was asked before.
    known: Mutex<HashMap<(Source, usize), Class>>,
}

impl<'a> Classes<'a> {
    pub fn new(unresolved: Unresolved<'a>, proxies: &'a Proxies, outside: Option<&Outside>) -> Self {
        let (world, program) = (unresolved.0, unresolved.0.program);
        let is_sealed = sealed_fields(world, outside);
        let stores_in = |id: usize| {
            program.methods[id].ops().filter_map(move |(_, op)| match *op {
                Op::Store { field, from, .. } => Some((field, (MethodId::new(id), from))),
                _ => None,
            })
        };
        let all = (0..program.methods.len()).into_par_iter().flat_map_iter(stores_in).filter(|it| is_sealed[it.0]);
        let mut stores = HashMap::<_, Vec<_>>::default();
        all.collect::<Vec<_>>().into_iter().for_each(|(field, store)| stores.entry(field).or_default().push(store));
        Classes {
            unresolved,
            proxies,
            stores,
            definitions: program.methods.iter().map(|_| OnceLock::new()).collect(),
            known: Mutex::default(),
        }
    }

    pub fn of(&self, method: MethodId, variable: Var) -> Class {
        self.of_variable(method, variable, MAX_DEPTH)
    }

    /// The summary of what a call runs on a receiver of this class.
    pub fn summary(&self, caller: &Method, call: &Call, receiver: Option<Class>) -> Option<SummaryId> {
        match (&call.callee, receiver) {
            (&Callee::Virtual { declared, .. }, Some(Class::Exactly(class))) => {
                self.unresolved.0.program.summaries.find(class, declared?)
            }
            _ => self.unresolved.0.summary_of_direct(caller, call),
        }
    }

    fn of_variable(&self, id: MethodId, variable: Var, depth: usize) -> Class {
        let body = self.unresolved.body(id);
        let (definitions, mut ends) = (self.definitions[id].get_or_init(|| body.method.definitions()), Vec::new());
        let mut is_given = false;
        reachable([variable], |variable| {
            is_given |= definitions.of(variable).is_empty() || body.method.formals().any(|it| it == Some(variable));
            let mut sources = Vec::new();
            for &at in definitions.of(variable) {
                match body.assignment(at) {
                    Some(copy) if !copy.sources().is_empty() => sources.extend(copy.sources()),
                    other => ends.push(other),
                }
            }
            sources
        });
        let class = |operation| match operation {
            Some(Operation::New { class, .. }) => Class::Exactly(class),
            Some(Operation::Constant { value: NULL, .. }) => Class::OnlyNull,
            Some(Operation::Load { cell: Cell::Field(field), .. }) => self.of_source(Source::Field(field), depth),
            Some(Operation::Call { call, .. }) if depth > 0 => self.of_call(id, call, depth),
            _ => Class::Any,
        };
        if is_given { Class::Any } else { Class::of_all(ends.into_iter().map(class)) }
    }

    fn of_call(&self, id: MethodId, call: &Call, depth: usize) -> Class {
        let (world, program) = (self.unresolved.0, self.unresolved.0.program);
        let caller = &program.methods[id];
        if call.callee.named_methods().all(|it| program.methods[it].is_application) {
            return match world.binding(caller, call) {
                Binding::Fixed(targets) => self.of_targets(&targets, depth),
                Binding::Virtual(lookup) => self.of_source(Source::Dispatched(lookup), depth),
            };
        }
        if world.library.is_intercepted || !world.library.depends_on_class(call) && program.summaries.is_empty() {
            return Class::Any;
        }
        let receiver = call.receiver.map(|it| self.of_variable(id, it, depth - 1));
        let view = receiver.and_then(|it| world.library.on_class(call, it.of_library(program)?)?.model.views);
        let by_summary = || {
            let (_, summary) = &program.summaries.list[self.summary(caller, call, receiver)?];
            let class = |&value: &u32| {
                if let Value::New(class) = summary.values[value as usize] { Class::Exactly(class) } else { Class::Any }
            };
            (!summary.returned.is_empty()).then(|| Class::of_all(summary.returned.iter().map(class)))
        };
        let by_model = |name| program.find_type(name).map_or(Class::Named(name), Class::Exactly);
        by_summary().filter(|&it| it != Class::Any).or(view.map(by_model)).unwrap_or(Class::Any)
    }

    fn of_targets(&self, targets: &Targets, depth: usize) -> Class {
        match targets.is_open || targets.methods.len() > MAX_TARGETS {
            true => Class::Any,
            false => Class::of_all(targets.methods.iter().map(|&it| self.of_source(Source::Result(it), depth))),
        }
    }

    fn of_source(&self, source: Source, depth: usize) -> Class {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(deeper) = depth.checked_sub(1) else { return Class::Any };
        if let Some(&class) = known().get(&(source, depth)) {
            return class;
        }
        let world = self.unresolved.0;
        let class = match source {
            Source::Field(field) if let Some(stores) = self.stores.get(&field) => {
                Class::of_all(stores.iter().map(|&(method, from)| self.of_variable(method, from, deeper)))
            }
            Source::Result(id) if world.program.methods[id].has_body() => {
                let returns = world.program.methods[id].returns.iter();
                Class::of_all(
                    returns.map(|&(_, returned)| returned.map_or(Class::Any, |it| self.of_variable(id, it, deeper))),
                )
            }
            Source::Dispatched(Lookup { selector, declared: Some(declared), bound: Some(bound), .. }) => {
                self.of_targets(&world.targets_among(self.proxies, bound, selector, declared), depth)
            }
            _ => Class::Any,
        };
        *known().entry((source, depth)).or_insert(class)
    }
}

/// Whether only the application's own stores put references into each field.
fn sealed_fields(world: &World, outside: Option<&Outside>) -> IndexVec<FieldId, bool> {
    let program = world.program;
    let serializable = program.find_type(jdk::SERIALIZABLE);
    let hides_code = program.hierarchy_has_gaps || program.methods.indices().any(|id| program.hides_code(id));
    // Deserialisation fills the fields of a new object with whatever the stream has.
    let is_read = |class| {
        outside.is_none_or(|it| it.deserializes)
            && (world.has_undescribed_ancestor(class) || serializable.is_some_and(|it| world.extends(class, it)))
    };
    let is_sealed = |(id, field): (FieldId, &Field)| {
        let is_own = field
            .class
            .is_some_and(|it| program.types[it].is_application && (field.kind == FieldKind::Static || !is_read(it)));
        let is_closed = field.is_final || outside.is_some_and(|it| !it.may_write(id));
        is_own
            && is_closed
            && !field.is_primitive
            && field.is_declared()
            && world.fields.has_one_name(id)
            && !hides_code
    };
    program.fields.iter_enumerated().map(is_sealed).collect()
}
