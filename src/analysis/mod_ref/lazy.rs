//! Recognises a lazy getter: it returns a field, and first fills it if it is null.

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

/// `input` is the method's one formal, if it has any. `is_quiet` says that an instruction runs no
/// other code and shows no other thread's writes, and `is_new` that a call returns a new object.
pub fn filled_field(
    method: &Method,
    input: Option<Var>,
    is_quiet: impl Fn(&Op) -> bool,
    is_new: impl Fn(Insn) -> bool,
) -> Option<FieldId> {
    if method.instructions.len() > MAX_INSTRUCTIONS || method.variables.len() > 128 || !method.handlers.is_empty() {
        return None;
    }
    let field = method.ops().find_map(|(_, op)| if let Op::Load { field, .. } = *op { Some(field) } else { None })?;
    let getter = Getter { method, field, has_input: input.is_some(), is_quiet: &is_quiet, is_new: &is_new };
    let entry = |is_filled| State { input: input.map_or(0, bit), value: 0, non_null: 0, is_filled };
    (getter.returns_filled_field(entry(true)) && getter.returns_filled_field(entry(false))).then_some(field)
}

fn bit(variable: Var) -> u128 {
    1 << variable.index()
}

struct Getter<'a> {
    method: &'a Method,
    field: FieldId,
    has_input: bool,
    is_quiet: &'a dyn Fn(&Op) -> bool,
    is_new: &'a dyn Fn(Insn) -> bool,
}

impl Getter<'_> {
    /// If the field is filled at the entry, the method also has to change nothing.
    fn returns_filled_field(&self, entry: State) -> bool {
        let mut states = vec![None; self.method.instructions.len()];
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
            let op = &self.method.instructions[at].op;
            match *op {
                _ if entry.is_filled
                    && (!(self.is_quiet)(op) || matches!(op, Op::Store { .. } | Op::StoreElement { .. })) =>
                {
                    return false;
                }
                Op::Return(returned)
                    if !(state.is_filled
                        && (self.is_quiet)(op)
                        && returned.is_some_and(|it| state.value & bit(it) != 0)) =>
                {
                    return false;
                }
                _ => {}
            }
            let after = self.after(at, op, state);
            for &next in self.method.successors.of(at) {
                match *op {
                    Op::Compare { left, right: None, on_equal }
                        if next == on_equal && after.non_null & bit(left) != 0 => {}
                    Op::Compare { left, right: None, on_equal } if next != on_equal && after.value & bit(left) != 0 => {
                        pending.push((next, State { is_filled: true, non_null: after.non_null | after.value, ..after }))
                    }
                    _ => pending.push((next, after)),
                }
            }
        }
        true
    }

    fn after(&self, at: Insn, op: &Op, mut state: State) -> State {
        if !(self.is_quiet)(op) {
            (state.value, state.is_filled) = (0, false);
        }
        let is_own = |base: Option<Var>| base.map_or(!self.has_input, |base| state.input & bit(base) != 0);
        let (input, value, non_null) = match *op {
            Op::Move { from, .. } | Op::Cast { from, .. } => {
                [state.input, state.value, state.non_null].map(|set| set & bit(from) != 0).into()
            }
            Op::Load { base, field, .. } if field == self.field && is_own(base) => (false, true, state.is_filled),
            Op::Store { base, field, from } if field == self.field => {
                let is_filled = is_own(base) && state.non_null & bit(from) != 0;
                return State { value: if is_own(base) { bit(from) } else { 0 }, is_filled, ..state };
            }
            Op::New { .. } => (false, false, true),
            Op::Call(_) => (false, false, (self.is_new)(at)),
            _ => (false, false, false),
        };
        let Some(to) = op.defined() else { return state };
        let with = |set: u128, is_member: bool| if is_member { set | bit(to) } else { set & !bit(to) };
        State {
            input: with(state.input, input),
            value: with(state.value, value),
            non_null: with(state.non_null, non_null),
            ..state
        }
    }
}
