//! Bounds the work of the rules.
//!
//! Every cycle of rules has the guard `has_fuel()`, so once the fuel is spent nothing new is derived
//! and the run ends by itself. Steps are counted, not seconds, so every run stops at the same root.
//! Rules cannot be handed a counter, so it belongs to the thread.

use crate::support::memory::{self, Exhausted};
use std::cell::Cell;

const STEPS_BETWEEN_LOOKS_AT_MEMORY: u64 = 1 << 17;

thread_local! {
    static STEPS_LEFT: Cell<u64> = const { Cell::new(0) };
    static MEMORY_LIMIT_MIB: Cell<usize> = const { Cell::new(0) };
    /// Which limit is met when no steps are left.
    static CAUSE: Cell<Exhausted> = const { Cell::new(Exhausted::Steps) };
}

/// After an error the relations are incomplete.
pub fn run_within(steps: u64, memory_limit_mib: usize, rules: impl FnOnce()) -> Result<(), Exhausted> {
    STEPS_LEFT.set(steps);
    MEMORY_LIMIT_MIB.set(memory_limit_mib);
    CAUSE.set(Exhausted::Steps);
    rules();
    if STEPS_LEFT.get() == 0 { Err(CAUSE.get()) } else { Ok(()) }
}

/// Spends one step, if there is one.
#[inline]
pub fn has_fuel() -> bool {
    let Some(left) = STEPS_LEFT.get().checked_sub(1) else { return false };
    STEPS_LEFT.set(left);
    if left % STEPS_BETWEEN_LOOKS_AT_MEMORY == 0 && !memory::is_within(MEMORY_LIMIT_MIB.get()) {
        STEPS_LEFT.set(0);
        CAUSE.set(Exhausted::Memory);
    }
    true
}
