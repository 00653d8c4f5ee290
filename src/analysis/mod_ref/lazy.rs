//! Recognises a lazy getter: it returns a field, and first fills it if it is null, or if a flag is not set.
//!
//! A second call then returns what the first did, although the first writes the field. That needs two
//! things: every return leaves the result in the field, and the field filled; and a call that finds it
//! filled writes nothing and runs no other code. Handlers are not followed, so none may lead to a return.

use crate::analysis::calls::{Body, ResolutionId, Resolved};
use crate::lowered::{Cell, Operation, Resolver, Test};
use crate::program::*;

const MAX_INSTRUCTIONS: usize = 300;
/// How deep a getter may leave the filling to another.
const MAX_NESTING: usize = 2;

/// What a lazy getter fills.
#[derive(Clone, Copy, PartialEq)]
pub struct Filled {
    pub field: FieldId,
    /// It is true once the field is filled. Without one, the field is filled if it is not null.
    pub flag: Option<FieldId>,
}

/// What is certain at an instruction. The sets have a bit for each variable.
#[derive(Clone, Copy, PartialEq)]
struct State {
    /// The variables that hold the method's one argument.
    input: u128,
    /// Those that hold what the field does now.
    value: u128,
    non_null: u128,
    is_filled: bool,
}

pub fn filled_field(body: &Body) -> Option<Filled> {
    let loaded = |operation| {
        if let Operation::Load { to, cell: Cell::Field(field), .. } = operation { Some((to, field)) } else { None }
    };
    let (_, field) = body.accesses().filter_map(|(_, it)| loaded(it)).find(|&(to, _)| body.method.is_reference(to))?;
    let flag = body.method.truth_tests.first().and_then(|test| loaded(body.assignment(test.of)?)).map(|(_, flag)| flag);
    let mut guesses = [None].into_iter().chain(flag.map(Some)).map(|flag| Filled { field, flag });
    guesses.find(|&filled| fills(body, filled, MAX_NESTING))
}

fn fills(body: &Body, Filled { field, flag }: Filled, nesting: usize) -> bool {
    let (method, known) = (body.method, body.linkage.resolver.world.program.known);
    let recovers = || {
        !known.exceptions || {
            let outlooks = method.outlooks();
            method.handlers.iter().any(|it| outlooks[it.start].returns)
        }
    };
    if method.instructions.len() > MAX_INSTRUCTIONS
        || method.variables.len() > 128
        || !method.handlers.is_empty() && recovers()
    {
        return false;
    }
    let input = method.formals().flatten().next();
    let getter = Getter { body, field, flag, has_input: input.is_some(), nesting };
    let entry = |is_filled| State { input: input.map_or(0, bit), value: 0, non_null: 0, is_filled };
    getter.returns_filled_field(entry(true)) && getter.returns_filled_field(entry(false))
}

fn bit(variable: Var) -> u128 {
    1 << variable.index()
}

struct Getter<'a> {
    body: &'a Body<'a>,
    field: FieldId,
    flag: Option<FieldId>,
    has_input: bool,
    nesting: usize,
}

impl Getter<'_> {
    /// If the field is filled at the entry, the method also has to change nothing.
    fn returns_filled_field(&self, entry: State) -> bool {
        let mut states = vec![None; self.body.method.instructions.len()];
        let mut pending = vec![(Insn::new(0), entry)];
        while let Some((at, mut state)) = pending.pop() {
            if let Some(State { input, value, non_null, is_filled }) = states[at.index()] {
                state = State {
                    input: input & state.input,
                    value: value & state.value,
                    non_null: non_null & state.non_null,
                    is_filled: is_filled && state.is_filled,
                };
            }
            if states[at.index()].replace(state) == Some(state) {
                continue;
            }
            for operation in self.body.at(at) {
                if let Operation::Call { call, target, result } = operation
                    && self.leaves_filling_to(call, target, state)
                {
                    state = State { value: if state.is_filled { state.value } else { 0 }, is_filled: true, ..state }
                        .with(result, false, true, self.flag.is_none());
                    continue;
                }
                let is_allowed = match operation {
                    Operation::Store { cell, .. } if cell != Cell::Contents => !entry.is_filled,
                    _ => !entry.is_filled || self.is_quiet(&operation),
                };
                if !is_allowed {
                    return false;
                }
                state = self.after(at, &operation, state);
            }
            // In the model layout any instruction may return, and none is a `Return`.
            let is_the_field = |returned: Option<Var>| returned.is_some_and(|it| state.value & bit(it) != 0);
            let mut returns = self.body.method.returns.iter().filter(|&&(exit, _)| exit == at);
            if returns.any(|&(_, returned)| !(state.is_filled && is_the_field(returned))) {
                return false;
            }
            let if_set = self.flag_test(at, state);
            for &next in self.body.method.successors.of(at) {
                match self.body.test(at, next) {
                    _ if if_set == Some(next) => pending.push((next, State { is_filled: true, ..state })),
                    _ if if_set.is_some() && state.is_filled => {}
                    Some(Test { left, right: None, is_equal: true }) if state.non_null & bit(left) != 0 => {}
                    Some(Test { left, right: None, is_equal: false })
                        if self.flag.is_none() && state.value & bit(left) != 0 =>
                    {
                        pending.push((next, State { is_filled: true, non_null: state.non_null | state.value, ..state }))
                    }
                    _ => pending.push((next, state)),
                }
            }
        }
        true
    }

    fn is_own(&self, base: Option<Var>, state: State) -> bool {
        base.map_or(!self.has_input, |base| state.input & bit(base) != 0)
    }

    /// For a branch on the flag: where it goes if that is set.
    fn flag_test(&self, at: Insn, state: State) -> Option<Insn> {
        let test = self.body.method.truth_tests.iter().find(|it| it.of + 1 == at)?;
        let Operation::Load { base, cell: Cell::Field(field), .. } = self.body.assignment(test.of)? else {
            return None;
        };
        (Some(field) == self.flag && self.is_own(base, state)).then_some(test.on_true)
    }

    /// Whether a call runs a lazy getter of the same field of the same object.
    fn leaves_filling_to(&self, call: &Call, target: ResolutionId, state: State) -> bool {
        let (calls, filled) = (self.body.linkage.resolver, Filled { field: self.field, flag: self.flag });
        let callee = calls.resolutions[target]
            .only_target()
            .filter(|_| call.arguments.is_empty() && self.is_own(call.receiver, state));
        callee
            .zip(self.nesting.checked_sub(1))
            .is_some_and(|(callee, nesting)| fills(&calls.body(callee), filled, nesting))
    }

    /// Whether an operation runs no other code, shows no other thread's writes, and means the field that it names.
    fn is_quiet(&self, operation: &Resolved) -> bool {
        use Operation::*;
        match *operation {
            Initialize(_) | Synchronize(_) | Modelled(_) | New { .. } | Lambda { .. } | Call { .. } => false,
            Load { cell: Cell::Field(field), .. } | Store { cell: Cell::Field(field), .. } => {
                self.body.linkage.resolver.world.fields.has_one_name(field)
            }
            _ => true,
        }
    }

    fn after(&self, at: Insn, operation: &Resolved, mut state: State) -> State {
        if !self.is_quiet(operation) {
            (state.value, state.is_filled) = (0, false);
        }
        let (calls, own) = (self.body.linkage.resolver, Cell::Field(self.field));
        let is_own = |base: Option<Var>| self.is_own(base, state);
        let (input, value, non_null) = match *operation {
            Operation::Copy { from, .. } | Operation::Cast { from, .. } => {
                [state.input, state.value, state.non_null].map(|set| set & bit(from) != 0).into()
            }
            Operation::Load { base, cell, .. } if cell == own && is_own(base) => {
                (false, true, state.is_filled && self.flag.is_none())
            }
            Operation::Store { base, cell, from: Some(from) } if cell == own => {
                let is_filled =
                    if self.flag.is_some() { state.is_filled } else { is_own(base) && state.non_null & bit(from) != 0 };
                return State { value: if is_own(base) { bit(from) } else { 0 }, is_filled, ..state };
            }
            Operation::Store { base, cell: Cell::Field(field), .. } if Some(field) == self.flag => {
                return State { is_filled: is_own(base) && self.body.method.stores_of_true.contains(&at), ..state };
            }
            Operation::New { .. } => (false, false, true),
            Operation::Call { target, .. } => {
                (false, false, calls.resolutions[target].only_target().is_some_and(|it| calls.returns_new_object(it)))
            }
            _ => (false, false, false),
        };
        state.with(operation.defined(), input, value, non_null)
    }
}

impl State {
    /// After an assignment, with the sets that the variable is then in.
    fn with(self, assigned: Option<Var>, input: bool, value: bool, non_null: bool) -> State {
        let Some(to) = assigned else { return self };
        let with = |set: u128, is_member: bool| if is_member { set | bit(to) } else { set & !bit(to) };
        State {
            input: with(self.input, input),
            value: with(self.value, value),
            non_null: with(self.non_null, non_null),
            ..self
        }
    }
}
