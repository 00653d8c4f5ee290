//! Plans a call: what it kills, whether it is followed, and what is known of it without following.

use super::effect::Effect;
use super::steps::Steps;
use super::{Action, CallStep, Cause, Kill, Place, PointId, Slot};
use crate::analysis::calls::{ResolutionId, Resolved};
use crate::analysis::mod_ref::{Exit, FieldSet, Getter, Laziness, ResultPath, Start};
use crate::program::*;

/// Following a call finds the stores that are at most this many calls deep.
const FOLLOWED_STORE_DEPTH: usize = 2;

/// A call whose targets all have code.
struct ClosedCall {
    kill: Kill,
    /// The one target, into which it may be followed.
    callee: Option<MethodId>,
    actuals: Box<[Option<Slot>]>,
    /// Afterwards each slot equals its place.
    stores: Vec<(Slot, Place)>,
    /// What its result equals.
    path: Option<Path>,
    getter: Option<Getter>,
}

struct Path {
    /// `None` for the static fields.
    base: Option<Slot>,
    fields: Vec<FieldId>,
}

impl Effect<'_> {
    pub fn call(&mut self, at: Insn, operation: &Resolved, call: &Call, id: ResolutionId, result: Option<Slot>) {
        let resolution = &self.input.calls.resolutions[id];
        let kill = match (self.is_baseline(), resolution.only_target()) {
            (true, None) => Kill::everything(),
            // `Planner::frame` replaces this if the call is followed.
            (true, Some(_)) => Kill::fields(FieldSet::ALL_MUTABLE),
            (false, _) => self.kill_of(operation, Exit::Return),
        };
        let is_unknown = kill.fields.all_mutable && !self.is_baseline() || resolution.runs_unknown_code;
        self.causes
            .extend((!kill.is_empty()).then_some((at, if is_unknown { Cause::UnknownCode } else { Cause::Call })));
        if !resolution.is_closed() {
            self.steps.kill(kill);
            return result.into_iter().for_each(|result| self.steps.kill_variable(result));
        }
        let closed = self.closed_call(call, id, kill, result.is_some());
        let point = match result {
            Some(result) => self
                .steps
                .assign(result, closed.actuals.contains(&Some(result)), |steps, to| closed.plan(steps, Some(to))),
            None => closed.plan(&mut self.steps, None),
        };
        self.calls.extend(resolution.only_target().map(|_| (at, point)));
    }

    /// Ties the result of a modelled call to its hidden field.
    pub fn repeat(&mut self, at: Insn, call: &Call) {
        let getter = self.input.mod_ref.heap.getter(&self.body, &self.indices, call, self.input.calls.at(self.id, at));
        if let Some((result, Getter { field, input, .. })) = call.result.zip(getter) {
            self.steps.equate(result.into(), Place::Field(input.map(Slot::from), field));
        }
    }

    fn closed_call(&self, call: &Call, id: ResolutionId, kill: Kill, has_result: bool) -> ClosedCall {
        let (input, outcome) = (self.input, self.input.outcome(id));
        let callee = input.calls.resolutions[id].only_target();
        let actuals: Box<[Option<Slot>]> = call.actuals().map(|actual| self.slot(actual?)).collect();
        let actual = |position: usize| *actuals.get(position)?;

        let stores = outcome
            .into_iter()
            .flat_map(|it| &it.stores)
            .filter(|it| callee.is_none() || it.depth > FOLLOWED_STORE_DEPTH);
        let stores =
            stores.filter_map(|it| Some((actual(it.value)?, Place::Field(Some(actual(it.base)?), it.field)))).collect();

        // What the call itself writes on the way tells nothing about its result.
        let is_kept = |&field: &FieldId| !kill.touches(field, input.is_final(field));
        let getter = has_result.then(|| input.mod_ref.heap.getter(&self.body, &self.indices, call, id)).flatten();
        // A lazy getter is exempt: it returns what the field holds when it has done its writing.
        let getter = getter.filter(|it| it.laziness != Laziness::Pure || is_kept(&it.field));
        let path = |ResultPath { start, fields }: &ResultPath| match *start {
            Start::Formal(position) => Some(Path { base: Some(actual(position)?), fields: fields.to_vec() }),
            Start::Static(field) => Some(Path { base: None, fields: [&[field], &fields[..]].concat() }),
        };
        let result = outcome
            .and_then(|it| it.result.as_ref())
            .filter(|_| has_result && getter.is_none_or(|it| it.laziness == Laziness::Pure));
        let path = result.and_then(path).filter(|path| path.fields.iter().all(is_kept));
        ClosedCall { kill, callee, actuals, stores, path, getter }
    }
}

impl ClosedCall {
    /// Returns the point of the call itself.
    fn plan(self, steps: &mut Steps, to: Option<Slot>) -> PointId {
        let ClosedCall { kill, callee, actuals, stores, path, getter } = self;
        let lazy = getter.filter(|it| it.laziness != Laziness::Pure);
        to.into_iter().for_each(|to| steps.kill_variable(to));
        if let Some((to, Getter { field, input, .. })) = to.zip(lazy) {
            // An earlier call's result is this one's too. If there was none, the callee must not see this guess.
            steps.load(to, input.map(Slot::from), field);
            steps.kill(Kill::fields(FieldSet::of([field.raw()].into_iter().collect())));
        }

        let result = to.filter(|_| path.is_none() && lazy.is_none());
        steps.step(
            kill,
            callee.map_or(Action::None, |callee| Action::Call(Box::new(CallStep { callee, actuals, result }))),
        );
        let point = steps.current;
        stores.into_iter().for_each(|(value, place)| steps.equate(value, place));

        match to.zip(path) {
            Some((to, Path { base: Some(from), fields })) if fields.is_empty() => steps.copy(to, from),
            Some((to, Path { base, fields })) => steps.load_path(to, base, &fields),
            None => {}
        }
        if let Some((to, Getter { field, input, laziness })) = to.zip(getter) {
            let filled = if let Laziness::Fills(filled) = laziness { Some(filled) } else { None };
            [field]
                .into_iter()
                .chain(filled)
                .for_each(|field| steps.equate(to, Place::Field(input.map(Slot::from), field)));
        }
        point
    }
}
