//! What a plan numbers.

use crate::program::{Var, ids};

ids! {
    /// A variable of the method, with the same number, or a hidden temporary after them.
    Slot;
    /// A state of the analysis within one method.
    PointId;
}

impl From<Var> for Slot {
    fn from(variable: Var) -> Slot {
        Slot::from_raw(variable.raw())
    }
}

impl Slot {
    /// For a slot that `Plan::is_variable`.
    pub fn variable(self) -> Var {
        Var::from_raw(self.raw())
    }
}
