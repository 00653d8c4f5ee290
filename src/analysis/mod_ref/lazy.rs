//! Recognises a lazy getter: it returns a field, and first fills it if it is null.
//!
//! A second call then returns what the first did, although the first writes the field. That needs two
//! things: every return leaves the result, which is not null, in the field; and a call that finds the
//! field filled writes nothing and runs no other code. Handlers are not followed, so there must be none.

use crate::analysis::calls::{Body, Resolved};
use crate::lowered::{Cell, Operation, Test};
use crate::program::*;

const MAX_INSTRUCTIONS: usize = 300;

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

pub fn filled_field(body: &Body) -> Option<FieldId> {
    let method = body.method;
    if method.instructions.len() > MAX_INSTRUCTIONS || method.variables.len() > 128 || !method.handlers.is_empty() {
        return None;
    }
    let loaded = |(_, operation)| {
        if let Operation::Load { cell: Cell::Field(field), .. } = operation { Some(field) } else { None }
    };
    let (field, input) = (body.accesses().find_map(loaded)?, method.formals().flatten().next());
    let getter = Getter { body, field, has_input: input.is_some() };
    let entry = |is_filled| State { input: input.map_or(0, bit), value: 0, non_null: 0, is_filled };
    (getter.returns_filled_field(entry(true)) && getter.returns_filled_field(entry(false))).then_some(field)
}

fn bit(variable: Var) -> u128 {
    1 << variable.index()
}

struct Getter<'a> {
    body: &'a Body<'a>,
    field: FieldId,
    has_input: bool,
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
                let is_allowed = match operation {
                    Operation::Store { cell, .. } if cell != Cell::Contents => !entry.is_filled,
                    _ => !entry.is_filled || self.is_quiet(&operation),
                };
                if !is_allowed {
                    return false;
                }
                state = self.after(&operation, state);
            }
            // In the model layout any instruction may return, and none is a `Return`.
            let is_the_field = |returned: Option<Var>| returned.is_some_and(|it| state.value & bit(it) != 0);
            let mut returns = self.body.method.returns.iter().filter(|&&(exit, _)| exit == at);
            if returns.any(|&(_, returned)| !(state.is_filled && is_the_field(returned))) {
                return false;
            }
            for &next in self.body.method.successors.of(at) {
                match self.body.test(at, next) {
                    Some(Test { left, right: None, is_equal: true }) if state.non_null & bit(left) != 0 => {}
                    Some(Test { left, right: None, is_equal: false }) if state.value & bit(left) != 0 => {
                        pending.push((next, State { is_filled: true, non_null: state.non_null | state.value, ..state }))
                    }
                    _ => pending.push((next, state)),
                }
            }
        }
        true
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

    fn after(&self, operation: &Resolved, mut state: State) -> State {
        if !self.is_quiet(operation) {
            (state.value, state.is_filled) = (0, false);
        }
        let (calls, own) = (self.body.linkage.resolver, Cell::Field(self.field));
        let is_own = |base: Option<Var>| base.map_or(!self.has_input, |base| state.input & bit(base) != 0);
        let (input, value, non_null) = match *operation {
            Operation::Copy { from, .. } | Operation::Cast { from, .. } => {
                [state.input, state.value, state.non_null].map(|set| set & bit(from) != 0).into()
            }
            Operation::Load { base, cell, .. } if cell == own && is_own(base) => (false, true, state.is_filled),
            Operation::Store { base, cell, from: Some(from) } if cell == own => {
                let is_filled = is_own(base) && state.non_null & bit(from) != 0;
                return State { value: if is_own(base) { bit(from) } else { 0 }, is_filled, ..state };
            }
            Operation::New { .. } => (false, false, true),
            Operation::Call { target, .. } => {
                (false, false, calls.resolutions[target].only_target().is_some_and(|it| calls.returns_new_object(it)))
            }
            _ => (false, false, false),
        };
        let Some(to) = operation.defined() else { return state };
        let with = |set: u128, is_member: bool| if is_member { set | bit(to) } else { set & !bit(to) };
        State {
            input: with(state.input, input),
            value: with(state.value, value),
            non_null: with(state.non_null, non_null),
            ..state
        }
    }
}
