//! A budget of work, counted so that results do not depend on the machine.

use std::cell::Cell;

/// How far the budget let a method be looked at.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    Whole,
    WithoutSomeCalls,
    NotAtAll,
}

pub struct Fuel(Cell<usize>);

impl Fuel {
    pub fn new(amount: usize) -> Fuel {
        Fuel(Cell::new(amount))
    }

    /// Whether there was enough.
    pub fn spend(&self, amount: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(amount));
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
