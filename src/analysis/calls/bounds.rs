//! Bounds what a call of the library may do, by its model or by the summaries of the methods that it runs.

use super::classes::Classes;
use super::outside::Outside;
use crate::analysis::points_to::{PointsTo, Site};
use crate::java::World;
use crate::java::models::{Model, sets};
use crate::program::summary::{OpenCall, SummaryId, Value};
use crate::program::*;

/// All that a call may run. It may also change what collections hold, and the fields of the JDK's classes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bound {
    pub summaries: Vec<SummaryId>,
    /// Of the application.
    pub methods: Vec<MethodId>,
}

pub struct Bounds<'a> {
    world: &'a World<'a>,
    classes: &'a Classes<'a>,
    points_to: Option<&'a PointsTo>,
    has_threads: bool,
    /// All that comparing the keys of any table may run, where that is known.
    comparisons: Option<Vec<MethodId>>,
}

impl<'a> Bounds<'a> {
    pub fn new(
        world: &'a World<'a>,
        classes: &'a Classes<'a>,
        points_to: Option<&'a PointsTo>,
        outside: Option<&Outside>,
        has_threads: bool,
    ) -> Self {
        let program = world.program;
        let compares = |&id: &MethodId| {
            program.methods[id].is_application
                && !program.methods[id].modifiers.is_abstract
                && program.signature(id).is_some_and(|it| it.name == jdk::COMPARE_TO)
        };
        // A table compares only keys whose very class is comparable to itself. The JDK's call nothing back, but one takes a lock.
        let are_known = !has_threads && outside.is_some_and(|it| it.is_only_the_jdk);
        let comparisons = are_known.then(|| Vec::from_iter(program.methods.indices().filter(compares)));
        let comparisons = comparisons.filter(|all| all.iter().all(|&id| program.methods[id].has_body()));
        Bounds { world, classes, points_to, has_threads, comparisons }
    }

    /// For a call whose model holds but for what it calls on keys.
    pub fn by_model(&self, caller: &Method, call: &Call, model: &Model) -> Option<Bound> {
        // The rest is what no bound allows for.
        let is_plain =
            model.effects.iter().all(|it| it.concerns_only_the_library()) && !(model.locks && self.has_threads);
        let mut methods = if model.sorts { self.comparisons.clone()? } else { Vec::new() };
        for &position in &model.hashes {
            let declared = caller.variables[call.actual(position)?].declared_type?;
            if !sets::is_inert(&self.world.program.types[declared].name) {
                methods.extend(self.world.key_methods(declared)?);
            }
        }
        is_plain.then_some(Bound { summaries: Vec::new(), methods })
    }

    pub fn by_summaries(&self, id: MethodId, at: Insn, call: &Call) -> Option<Bound> {
        let program =
            Some(self.world.program).filter(|it| !it.summaries.is_empty() && !self.world.library.is_intercepted)?;
        call.callee.named_methods().all(|it| !program.methods[it].is_application).then_some(())?;
        self.by_classes(id, call).or_else(|| self.by_sets(Site { method: id, at }))
    }

    /// The arguments' declared types fill in the open calls.
    fn by_classes(&self, caller: MethodId, call: &Call) -> Option<Bound> {
        let (receiver, caller) =
            (call.receiver.map(|it| self.classes.of(caller, it)), &self.world.program.methods[caller]);
        let id = self.classes.summary(caller, call, receiver)?;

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
