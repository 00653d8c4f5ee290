//! Bounds what a call of the library may do, by the summaries of the methods that it runs.

use super::origins::Origins;
use crate::analysis::points_to::{PointsTo, Site};
use crate::java::World;
use crate::java::models::sets;
use crate::java::reflection::Reach;
use crate::lowered::{Cell, Operation, Resolver, Unresolved};
use crate::options::Assumptions;
use crate::program::summary::{OpenCall, SummaryId, Value};
use crate::program::*;
use index_vec::{IndexVec, index_vec};

/// All that a call may run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bound {
    pub summaries: Vec<SummaryId>,
    /// Of the application.
    pub methods: Vec<MethodId>,
}

/// The class of the objects in a variable or a field.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    OnlyNull,
    Exactly(TypeId),
    Any,
}

impl Class {
    fn or(self, other: Class) -> Class {
        match (self, other) {
            (Class::OnlyNull, class) | (class, Class::OnlyNull) => class,
            _ if self == other => self,
            _ => Class::Any,
        }
    }
}

pub struct Bounds<'a> {
    world: &'a World<'a>,
    unresolved: Unresolved<'a>,
    points_to: Option<&'a PointsTo>,
    of_fields: IndexVec<FieldId, Class>,
}

impl<'a> Bounds<'a> {
    /// `None` if there are no summaries to go by.
    pub fn new(
        unresolved: Unresolved<'a>,
        points_to: Option<&'a PointsTo>,
        assume: Assumptions,
        origins: &IndexVec<MethodId, Origins>,
    ) -> Option<Self> {
        let world = unresolved.0;
        let program = Some(world.program).filter(|it| !it.summaries.is_empty() && !world.library.is_intercepted)?;
        let is_unreflected = assume.no_reflection && world.reflection.reach < Reach::StaticFields;
        let serializable = program.find_type(jdk::SERIALIZABLE);
        let hides_code = program.methods.indices().any(|id| program.hides_code(id));
        let start = |field: &Field| {
            // Deserialisation fills the fields of a new object with whatever the stream has.
            let is_read = |class| {
                world.has_undescribed_ancestor(class) || serializable.is_some_and(|it| world.extends(class, it))
            };
            let is_own = field.class.is_some_and(|it| {
                program.types[it].is_application && (field.kind == FieldKind::Static || !is_read(it))
            });
            let is_sealed = field.is_final || field.is_private && is_unreflected;
            if is_own && is_sealed && field.is_volatile == Some(false) && !hides_code {
                Class::OnlyNull
            } else {
                Class::Any
            }
        };
        let mut of_fields: IndexVec<FieldId, Class> = program.fields.iter().map(start).collect();
        for (id, origins) in origins.iter_enumerated() {
            for (_, operation) in unresolved.body(id).accesses() {
                if let Operation::Store { cell: Cell::Field(field), from: Some(from), .. } = operation {
                    of_fields[field] =
                        of_fields[field].or(origins[from].exact_class().map_or(Class::Any, Class::Exactly));
                }
            }
        }
        Some(Bounds { world, unresolved, points_to, of_fields })
    }

    /// For each call of a method that has one.
    pub fn of_calls(&self, id: MethodId) -> Vec<(Insn, Bound)> {
        let (program, method) = (self.world.program, &self.world.program.methods[id]);
        let of_library = || {
            method.calls().filter(|(_, call)| call.callee.named_methods().all(|it| !program.methods[it].is_application))
        };
        let classes = of_library().next().map(|_| self.classes(id)).unwrap_or_default();
        let bound = |(at, call)| {
            Some((at, self.by_classes(method, call, &classes).or_else(|| self.by_sets(Site { method: id, at }))?))
        };
        of_library().filter_map(bound).collect()
    }

    fn classes(&self, id: MethodId) -> IndexVec<Var, Class> {
        let body = self.unresolved.body(id);
        let method = body.method;
        let mut classes = index_vec![Class::Any; method.variables.len()];
        method.ops().filter_map(|(_, op)| op.defined()).for_each(|defined| classes[defined] = Class::OnlyNull);
        method.formals().flatten().for_each(|formal| classes[formal] = Class::Any);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (to, operation) in body.all().filter_map(|(_, it)| Some((it.defined()?, it))) {
                let class = classes[to].or(match operation {
                    Operation::New { class, .. } => Class::Exactly(class),
                    Operation::Constant { value: NULL, .. } => Class::OnlyNull,
                    Operation::Copy { from, .. } | Operation::Cast { from, .. } => classes[from],
                    Operation::Load { cell: Cell::Field(field), .. } if self.of_fields[field] != Class::OnlyNull => {
                        self.of_fields[field]
                    }
                    Operation::Call { call, .. } if call.receiver.is_some_and(|it| classes[it] == Class::OnlyNull) => {
                        Class::OnlyNull
                    }
                    Operation::Call { call, .. } if let Some(summary) = self.summary(method, call, &classes) => {
                        self.returned(summary)
                    }
                    _ => Class::Any,
                });
                has_changed |= std::mem::replace(&mut classes[to], class) != class;
            }
        }
        classes
    }

    fn returned(&self, id: SummaryId) -> Class {
        let (_, summary) = &self.world.program.summaries.list[id];
        let class = |&value: &u32| {
            if let Value::New(class) = summary.values[value as usize] { Class::Exactly(class) } else { Class::Any }
        };
        summary.returned.iter().map(class).reduce(Class::or).unwrap_or(Class::Any)
    }

    fn summary(&self, caller: &Method, call: &Call, classes: &IndexVec<Var, Class>) -> Option<SummaryId> {
        match (&call.callee, call.receiver.map(|it| classes[it])) {
            (&Callee::Virtual { declared, .. }, Some(Class::Exactly(class))) => {
                self.world.program.summaries.find(class, declared?)
            }
            _ => self.world.summary_of_direct(caller, call),
        }
    }

    /// The arguments' declared types fill in the open calls.
    fn by_classes(&self, caller: &Method, call: &Call, classes: &IndexVec<Var, Class>) -> Option<Bound> {
        let id = self.summary(caller, call, classes)?;
        let ((_, summary), mut methods) = (&self.world.program.summaries.list[id], Vec::new());
        for open in &summary.calls {
            let Value::Argument(position) = summary.values[open.receiver as usize] else { return None };
            let argument = call.actuals().nth(position)??;
            methods.extend(self.targets(caller.variables[argument].declared_type?, open)?);
        }
        Some(Bound { summaries: vec![id], methods })
    }

    /// The methods with code that an open call may run on an object held as `declared`, if it runs no others.
    fn targets(&self, declared: TypeId, call: &OpenCall<TypeId, MethodId>) -> Option<Vec<MethodId>> {
        let program = self.world.program;
        if sets::IMMUTABLE.has(&program.types[declared].name) {
            return sets::HARMLESS_ON_IMMUTABLE.has_signature(program.member(call.method)?).then(Vec::new);
        }
        let targets =
            self.world.targets_as(declared, call.through, program.methods[call.method].selector?, call.method)?;
        self.with_code(targets.into_iter())
    }

    /// `None` if one of the others has no model.
    fn with_code(&self, methods: impl Iterator<Item = MethodId>) -> Option<Vec<MethodId>> {
        let unknown = methods.filter(|&it| self.world.library.inherited(self.world.program, it).is_none());
        unknown.map(|it| self.world.program.methods[it].has_body().then_some(it)).collect()
    }

    fn by_sets(&self, site: Site) -> Option<Bound> {
        let points_to = self.points_to.filter(|sets| !sets.running_unseen_code.contains(&site))?;
        let summaries = Vec::from_iter(points_to.summaries.get(&site)?.iter().copied());
        let is_summarized = |method| summaries.iter().any(|&it| self.world.program.summaries.list[it].0 == method);
        let methods = self.with_code(points_to.callees(site).filter(|&it| !is_summarized(it)))?;
        Some(Bound { summaries, methods })
    }
}
