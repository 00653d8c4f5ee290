//! A plan: the points of a method, and what leads to each.

use super::ids::{PointId, Slot};
use super::kill::{Cause, Kill};
use crate::program::{FieldId, Insn, MethodId};
use crate::support::marked;
use index_vec::IndexVec;

/// Every point refers to earlier ones only, so a loop closes with a point at its end.
#[derive(Debug)]
pub enum Point {
    /// What the caller hands over. It is the first point.
    Entry,
    Nothing,
    /// First kills, then adds.
    Step {
        from: PointId,
        kill: Option<Box<Kill>>,
        action: Action,
    },
    /// What holds at both.
    Join(PointId, PointId),
    /// Starts as `start`, and grows by what its `LoopEnd` brings.
    LoopHead {
        start: PointId,
    },
    /// `every_way` is the join of all ways into `head`. This point has no state of its own.
    LoopEnd {
        head: PointId,
        every_way: PointId,
    },
}

/// What a step adds. Nothing is known of `to` by then, and a `base` of `None` means a static field.
#[derive(Debug)]
pub enum Action {
    None,
    Copy {
        to: Slot,
        from: Slot,
    },
    /// `to` joins the operands if they all agree.
    Phi {
        to: Slot,
        operands: Box<[Slot]>,
    },
    Load {
        to: Slot,
        base: Option<Slot>,
        field: FieldId,
    },
    Store {
        base: Option<Slot>,
        field: FieldId,
        from: Slot,
    },
    /// Both may be known already, and so may all that follows from their being equal.
    Equate(Slot, Place),
    /// If it is followed: what holds at all of the callee's returns.
    Call(Box<CallStep>),
}

#[derive(Clone, Copy, Debug)]
pub enum Place {
    Slot(Slot),
    Field(Option<Slot>, FieldId),
}

/// A call with one target. The callee sees the state from before the step kills.
#[derive(Debug)]
pub struct CallStep {
    pub callee: MethodId,
    /// By the positions of `Plan::formals`.
    pub actuals: Box<[Option<Slot>]>,
    pub result: Option<Slot>,
}

#[derive(Debug)]
pub struct Plan {
    pub points: IndexVec<PointId, Point>,
    /// Whether a point's state is needed other than by a step right after it.
    pub is_shared: IndexVec<PointId, bool>,
    /// The last point that is computed from each.
    pub last_use: IndexVec<PointId, PointId>,
    /// The state right before each instruction, and right after it.
    pub before: IndexVec<Insn, PointId>,
    pub after: IndexVec<Insn, PointId>,
    /// The step of each call with one target, in the order of the instructions.
    pub calls: Vec<(Insn, PointId)>,
    /// What holds at all returns. Only a caller needs the points from `body_end` on.
    pub exit: Option<PointId>,
    pub body_end: PointId,
    /// `this` and the parameters, in slots that are never assigned.
    pub formals: Box<[Option<Slot>]>,
    pub returned: Slot,
    /// The slots from here on are free for a backend's own use.
    pub slot_count: usize,
    pub(super) variable_count: usize,
    /// Why facts end on the way to each instruction.
    pub causes: Vec<(Insn, Cause)>,
}

impl Plan {
    pub const ENTRY: PointId = PointId::from_raw_unchecked(0);

    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    pub fn is_variable(&self, slot: Slot) -> bool {
        slot < self.variable_count
    }

    /// Whether the exit is computed from each point.
    pub fn leading_to_exit(&self) -> IndexVec<PointId, bool> {
        let mut loop_ends: IndexVec<PointId, Option<PointId>> = self.points.iter().map(|_| None).collect();
        for (id, point) in self.points.iter_enumerated() {
            if let Point::LoopEnd { head, .. } = *point {
                loop_ends[head] = Some(id);
            }
        }
        marked(self.points.len(), self.exit, |point| self.points[point].inputs().chain(loop_ends[point])).into()
    }

    pub fn call_at(&self, at: Insn) -> Option<PointId> {
        Some(self.calls[self.calls.binary_search_by_key(&at, |&(call, _)| call).ok()?].1)
    }

    /// The formals that a call gives a reference, each with its actual.
    pub fn bind<'a>(&'a self, call: &'a CallStep) -> impl Iterator<Item = (Slot, Slot)> + 'a {
        self.formals.iter().zip(&call.actuals).filter_map(|(&formal, &actual)| formal.zip(actual))
    }
}

impl Point {
    /// The earlier points that this one is computed from.
    pub fn inputs(&self) -> impl Iterator<Item = PointId> {
        let inputs = match *self {
            Point::Entry | Point::Nothing => [None, None],
            Point::Step { from, .. } | Point::LoopHead { start: from } => [Some(from), None],
            Point::Join(a, b) | Point::LoopEnd { head: a, every_way: b } => [Some(a), Some(b)],
        };
        inputs.into_iter().flatten()
    }
}
