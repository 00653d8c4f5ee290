//! Whether following a call can tell its caller anything, judging by the callee's plan alone.
//!
//! What a callee finds has to hold at all its returns. In a long method, some way nearly always
//! returns an unknown value or runs unknown code, and following it would only cost time.

use super::ids::Slot;
use super::points::{Action, CallStep, Place, Plan, Point};
use crate::program::FieldId;
use crate::support::{Adjacency, Bits, reachable};
use index_vec::IndexVec;

/// What may be known at all of a method's returns.
#[derive(Clone, Default)]
pub struct Yield {
    /// The result, or a field of it, may equal a path that the caller has.
    pub has_result: bool,
    /// Those that it stores, and does not kill again on any way.
    pub fields: Bits,
}

/// What may be known at a point.
#[derive(Clone, Default)]
struct State {
    /// The slots that may be tied to a path of the caller's.
    tied: Bits,
    fields: Bits,
}

/// `of_call` is `None` for a call that is not followed.
pub fn find<'a>(
    plan: &Plan,
    of_call: impl Fn(&CallStep) -> Option<&'a Yield>,
    is_final: impl Fn(FieldId) -> bool,
) -> Yield {
    let Some(exit) = plan.exit else { return Yield::default() };
    let actions =
        || plan.points.iter().filter_map(|it| if let Point::Step { action, .. } = it { Some(action) } else { None });
    let stored = |action: &Action| match action {
        Action::Store { field, .. } => [field.raw()].into_iter().collect(),
        Action::Call(call) => of_call(call).map_or(Bits::EMPTY, |callee| callee.fields.clone()),
        _ => Bits::EMPTY,
    };
    let mut entry = State { tied: linked(plan, actions(), |action| !stored(action).is_empty()), fields: Bits::EMPTY };
    let always_tied = entry.tied.clone();
    plan.formals.iter().flatten().for_each(|formal| entry.tied.insert(formal.raw()));
    actions().for_each(|action| entry.fields.add(&stored(action)));

    let mut states: IndexVec<_, State> = IndexVec::with_capacity(plan.points.len());
    for point in &plan.points {
        let state = match *point {
            Point::Entry => entry.clone(),
            Point::Nothing | Point::LoopEnd { .. } => State { tied: always_tied.clone(), fields: Bits::EMPTY },
            // A loop's head grows, but never beyond what enters the loop.
            Point::LoopHead { start } => states[plan.points[start].inputs().next().unwrap_or(Plan::ENTRY)].clone(),
            Point::Join(left, right) => {
                let (left, right): (&State, &State) = (&states[left], &states[right]);
                State { tied: left.tied.within(&right.tied), fields: left.fields.within(&right.fields) }
            }
            Point::Step { from, ref kill, ref action } => {
                let before: &State = &states[from];
                let mut state = before.clone();
                if let Some(kill) = kill {
                    let is_lost = |slot: &u32| before.tied.contains(*slot) && !always_tied.contains(*slot);
                    state.tied =
                        state.tied.without(&kill.variables.iter().map(|it| it.raw()).filter(is_lost).collect());
                    if !kill.fields.is_empty() {
                        state.fields.retain(|field| {
                            !kill.fields.contains(FieldId::from_raw(field), is_final(FieldId::from_raw(field)))
                        });
                    }
                }
                let is_tied = |slot: &Slot| before.tied.contains(slot.raw());
                let newly_tied = match action {
                    Action::Copy { to, from } => is_tied(from).then_some(*to),
                    Action::Phi { to, operands } => operands.iter().all(is_tied).then_some(*to),
                    Action::Load { to, .. } => Some(*to),
                    Action::Call(call) => call.result.filter(|_| of_call(call).is_some_and(|callee| callee.has_result)),
                    _ => None,
                };
                newly_tied.into_iter().for_each(|slot| state.tied.insert(slot.raw()));
                state.fields.add(&stored(action));
                state
            }
        };
        states.push(state);
    }
    Yield { has_result: states[exit].tied.contains(plan.returned.raw()), fields: states[exit].fields.clone() }
}

/// The slots whose value a store or a test may tie to a path later on, itself or in a copy.
fn linked<'p>(plan: &Plan, actions: impl Iterator<Item = &'p Action>, stores: impl Fn(&Action) -> bool) -> Bits {
    let (mut pending, mut sources): (Vec<Slot>, _) = (Vec::new(), Vec::new());
    for action in actions {
        match *action {
            Action::Copy { to, from } => sources.push((to.index(), from)),
            Action::Phi { to, ref operands } => sources.extend(operands.iter().map(|&from| (to.index(), from))),
            Action::Store { base, from, .. } => pending.extend(base.into_iter().chain([from])),
            Action::Equate(slot, Place::Slot(other)) => pending.extend([slot, other]),
            Action::Equate(slot, Place::Field(base, _)) => pending.extend(base.into_iter().chain([slot])),
            Action::Call(ref call) if stores(action) => {
                pending.extend(call.actuals.iter().flatten().chain(&call.result))
            }
            _ => {}
        }
    }
    let sources = Adjacency::new(plan.slot_count, sources);
    reachable(pending, |slot| sources.of(slot).iter().copied()).into_iter().map(Slot::raw).collect()
}
