//! Appends points to a plan.

use super::{Action, Kill, Place, Plan, Point, PointId, Slot};
use crate::program::FieldId;
use index_vec::IndexVec;

pub struct Steps {
    pub points: IndexVec<PointId, Point>,
    /// The point that the next step starts from.
    pub current: PointId,
    /// No state knows a slot before the first point that mentions it, so there is nothing to kill.
    is_mentioned: IndexVec<Slot, bool>,
    /// Holds a value while the variable that it is computed from is killed.
    scratch: Slot,
    /// Hold the objects along a path, in turn.
    along: Option<[Slot; 2]>,
}

impl Steps {
    pub fn new(variable_count: usize) -> Steps {
        let is_mentioned = index_vec::index_vec![false; variable_count + 1];
        Steps {
            points: vec![Point::Entry].into(),
            current: Plan::ENTRY,
            is_mentioned,
            scratch: Slot::new(variable_count),
            along: None,
        }
    }

    pub fn slot_count(&self) -> usize {
        self.is_mentioned.len()
    }

    pub fn temporary(&mut self) -> Slot {
        self.is_mentioned.push(false)
    }

    pub fn mention(&mut self, slot: Slot) {
        self.is_mentioned[slot] = true;
    }

    pub fn push(&mut self, point: Point) -> PointId {
        self.current = self.points.push(point);
        self.current
    }

    pub fn step(&mut self, mut kill: Kill, action: Action) {
        kill.variables.retain(|slot| self.is_mentioned[*slot]);
        action.for_each_slot(|slot| self.is_mentioned[slot] = true);
        let kill = (!kill.is_empty()).then(|| Box::new(kill));
        if kill.is_some() || !matches!(action, Action::None) {
            self.push(Point::Step { from: self.current, kill, action });
        }
    }

    pub fn kill(&mut self, kill: Kill) {
        self.step(kill, Action::None);
    }

    pub fn kill_variable(&mut self, slot: Slot) {
        if self.is_mentioned[slot] {
            self.kill(Kill::variables([slot]));
        }
    }

    pub fn copy(&mut self, to: Slot, from: Slot) {
        if to != from {
            self.step(Kill::variables([to]), Action::Copy { to, from });
        }
    }

    pub fn load(&mut self, to: Slot, base: Option<Slot>, field: FieldId) {
        self.step(Kill::variables([to]), Action::Load { to, base, field });
    }

    /// Gives `to` the value at the end of some fields, of which there is at least one.
    pub fn load_path(&mut self, to: Slot, mut base: Option<Slot>, fields: &[FieldId]) {
        let (&last, before) = fields.split_last().expect("the path has a field");
        for (&field, turn) in before.iter().zip([0, 1].into_iter().cycle()) {
            let along = self.along.unwrap_or_else(|| [self.temporary(), self.temporary()]);
            self.load(along[turn], base, field);
            (self.along, base) = (Some(along), Some(along[turn]));
        }
        self.load(to, base, last);
        self.kill(Kill::variables(self.along.into_iter().flatten().take(before.len())));
    }

    pub fn equate(&mut self, slot: Slot, place: Place) {
        self.step(Kill::default(), Action::Equate(slot, place));
    }

    /// Gives `to` the value that `compute` puts into the slot that it is handed. `reads_itself`
    /// says that the old value of `to` is needed for that.
    pub fn assign<T>(&mut self, to: Slot, reads_itself: bool, compute: impl FnOnce(&mut Steps, Slot) -> T) -> T {
        if !reads_itself {
            return compute(self, to);
        }
        let scratch = self.scratch;
        let computed = compute(self, scratch);
        self.copy(to, scratch);
        self.kill_variable(scratch);
        computed
    }

    /// `to` gets one of `candidates`.
    pub fn phi(&mut self, to: Slot, candidates: Box<[Slot]>) {
        match *candidates {
            [] => self.kill_variable(to),
            [from] => self.copy(to, from),
            _ => self.assign(to, candidates.contains(&to), |steps, to| {
                steps.step(Kill::variables([to]), Action::Phi { to, operands: candidates });
            }),
        }
    }

    /// Continues from what holds at all of `points`, or from nothing if there are none.
    pub fn join(&mut self, mut points: Vec<PointId>) -> PointId {
        points.sort_unstable();
        points.dedup();
        // Neighbouring states differ little, and the latest is the largest.
        self.current = points.pop().unwrap_or_else(|| self.push(Point::Nothing));
        for point in points.into_iter().rev() {
            self.push(Point::Join(self.current, point));
        }
        self.current
    }

    /// All that the points from `first` on kill.
    pub fn killed_since(&self, first: PointId) -> Kill {
        let everything = Kill::everything();
        Kill::union(self.points[first..].iter().filter_map(|point| match point {
            Point::Step { kill, .. } => kill.as_deref(),
            Point::Nothing => Some(&everything),
            _ => None,
        }))
    }
}

impl Action {
    fn for_each_slot(&self, visit: impl FnMut(Slot)) {
        match self {
            Action::None => {}
            &Action::Copy { to, from } | &Action::Equate(to, Place::Slot(from)) => {
                [to, from].into_iter().for_each(visit)
            }
            Action::Phi { to, operands } => operands.iter().chain([to]).copied().for_each(visit),
            &Action::Load { to: value, base, .. }
            | &Action::Store { base, from: value, .. }
            | &Action::Equate(value, Place::Field(base, _)) => base.into_iter().chain([value]).for_each(visit),
            Action::Call(call) => call.actuals.iter().chain([&call.result]).flatten().copied().for_each(visit),
        }
    }
}
