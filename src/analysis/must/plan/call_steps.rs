//! Plans a call: what it kills, whether it is followed, and what is known of it without following.

use super::effect::Effect;
use super::input::PlanInput;
use super::steps::Steps;
use super::{Action, CallStep, Cause, Kill, Place, PointId, Slot};
use crate::analysis::mod_ref::{Exit, FieldSet, ResolutionId, ResultPath, Start};
use crate::program::*;

/// What is known of a call's result without following it.
#[derive(Default)]
struct Known {
    /// A slot or the static fields, then some fields.
    path: Option<(Option<Slot>, Vec<FieldId>)>,
    /// The hidden field of a repeatable call.
    getter: Option<(Option<Slot>, FieldId)>,
    is_lazy: bool,
    /// The field of the same object that a lazy getter fills.
    filled: Option<FieldId>,
}

impl Effect<'_> {
    pub fn call_writes(&self, at: Insn, call: &Call, exit: Exit) -> Kill {
        let PlanInput { program, calls, mod_ref, .. } = self.input;
        let resolution = calls.at(self.id, at);
        let mut kill = match mod_ref.heap.written_array(program, calls, self.id, at) {
            Some((array, ended)) => self.overwrite(Some(array), FieldSet::of(ended.clone())),
            None => self.overwrite(call.receiver, mod_ref.to_receiver(resolution).fields.clone()),
        };
        let writes = mod_ref.of_call(resolution, exit);
        kill.fields.add(&writes.fields);
        kill.fields.add(&mod_ref.of_initializing(&writes.initializes, &self.known.initialized));
        kill
    }

    pub fn call(&mut self, at: Insn, call: &Call) {
        let PlanInput { calls, mod_ref, .. } = self.input;
        let id = calls.at(self.id, at);
        let resolution = &calls.resolutions[id];
        let kill = match (self.is_baseline(), resolution.only_target()) {
            (true, None) => Kill::everything(),
            // `Planner::frame` replaces this if the call is followed.
            (true, Some(_)) => Kill::fields(FieldSet::ALL_MUTABLE),
            (false, _) => self.call_writes(at, call, Exit::Return),
        };
        let is_unknown = kill.fields.all_mutable && !self.is_baseline() || resolution.runs_unknown_code;
        self.causes
            .extend((!kill.is_empty()).then_some((at, if is_unknown { Cause::UnknownCode } else { Cause::Call })));

        let result = call.result.filter(|&result| self.method.is_reference(result));
        // A library method that returns an argument is a move, below.
        let returned = result.and(resolution.returns).and_then(|position| call.actuals().nth(position)?);
        if resolution.is_closed() {
            self.closed_call(at, call, id, kill, result.filter(|_| returned.is_none()));
        } else {
            self.steps.kill(kill);
            result
                .filter(|_| returned.is_none())
                .into_iter()
                .for_each(|result| self.steps.kill_variable(result.into()));
        }

        let keeps_receiver = resolution
            .only_harmless()
            .map_or(mod_ref.to_receiver(id).receiver_escapes, |harmless| harmless.stores_receiver);
        let escaping = call.arguments.iter().copied().chain([call.receiver.filter(|_| keeps_receiver)]);
        escaping.flatten().for_each(|actual| self.known.fresh.escape(actual));
        match (result, returned) {
            (Some(result), Some(returned)) => self.copy(result, returned),
            (Some(result), None) => self.known.fresh.assign(result),
            (None, _) => {}
        }
    }

    fn closed_call(&mut self, at: Insn, call: &Call, id: ResolutionId, kill: Kill, result: Option<Var>) {
        let input = self.input;
        let actuals: Box<[Option<Slot>]> = call.actuals().map(|actual| self.slot(actual?)).collect();
        let known = result.map(|_| self.known_result(call, id, &actuals, &kill)).unwrap_or_default();
        let callee = input.calls.resolutions[id].only_target();
        // Following a call finds the stores that are not too deep.
        let stores = input
            .outcome(id)
            .into_iter()
            .flat_map(|it| &it.stores)
            .filter(|&&(_, depth)| callee.is_none() || depth > 2);
        let actual = |position: usize| *actuals.get(position)?;
        let stores: Vec<_> = stores
            .filter_map(|(it, _)| Some((actual(it.value)?, Place::Field(Some(actual(it.base)?), it.field))))
            .collect();

        let reads_result = result.is_some_and(|result| actuals.contains(&Some(result.into())));
        let plan = |steps: &mut Steps, to: Option<Slot>| -> PointId {
            to.into_iter().for_each(|to| known.before(steps, to));
            let result = to.filter(|_| known.path.is_none() && !known.is_lazy);
            steps.step(
                kill,
                callee.map_or(Action::None, |callee| Action::Call(Box::new(CallStep { callee, actuals, result }))),
            );
            let point = steps.current;
            stores.into_iter().for_each(|(value, place)| steps.equate(value, place));
            to.into_iter().for_each(|to| known.after(steps, to));
            point
        };
        let point = match result {
            Some(result) => self.steps.assign(result.into(), reads_result, |steps, to| plan(steps, Some(to))),
            None => plan(&mut self.steps, None),
        };
        self.calls.extend(callee.map(|_| (at, point)));
    }

    fn known_result(&self, call: &Call, id: ResolutionId, actuals: &[Option<Slot>], kill: &Kill) -> Known {
        let input @ PlanInput { program, calls, mod_ref, .. } = self.input;
        let is_kept = |&field: &FieldId| !kill.touches(field, input.is_final(field));
        let path = |ResultPath { start, fields }: &ResultPath| match *start {
            Start::Formal(position) => Some((Some((*actuals.get(position)?)?), fields.to_vec())),
            Start::Static(field) => Some((None, [&[field], &fields[..]].concat())),
        };
        let path = input
            .outcome(id)
            .and_then(|it| it.result.as_ref())
            .and_then(path)
            .filter(|(_, fields)| fields.iter().all(is_kept));
        match mod_ref.heap.getter(program, calls, self.method, call, id) {
            Some((getter, field, input)) if getter.is_lazy || is_kept(&field) => Known {
                path: path.filter(|_| !getter.is_lazy),
                getter: Some((input.map(Slot::from), field)),
                is_lazy: getter.is_lazy,
                filled: getter.filled,
            },
            _ => Known { path, ..Known::default() },
        }
    }
}

impl Known {
    fn before(&self, steps: &mut Steps, to: Slot) {
        steps.kill_variable(to);
        if let Some((base, field)) = self.getter.filter(|_| self.is_lazy) {
            // An earlier call's result is this one's too. If there was none, the callee must not see this guess.
            steps.load(to, base, field);
            steps.kill(Kill::fields(FieldSet::of([field.raw()].into_iter().collect())));
        }
    }

    fn after(&self, steps: &mut Steps, to: Slot) {
        match &self.path {
            Some((Some(from), fields)) if fields.is_empty() => steps.copy(to, *from),
            Some((base, fields)) => steps.load_path(to, *base, fields),
            None => {}
        }
        if let Some((base, field)) = self.getter {
            [field].into_iter().chain(self.filled).for_each(|field| steps.equate(to, Place::Field(base, field)));
        }
    }
}
