//! Bounds the work of the rules without a word about it in them.
//!
//! Every row that a rule derives or looks up hashes a path, so that is what is counted. Ascent
//! cannot be stopped within a round, so running out unwinds from there.

use crate::support::memory;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How often the budget and the memory are looked at.
const STRETCH: u32 = 1 << 20;

#[derive(Debug)]
pub enum Exhausted {
    Work,
    Memory,
}

thread_local! {
    static LEFT_IN_STRETCH: Cell<u32> = const { Cell::new(STRETCH) };
    /// While rules run: the stretches that are left, and the memory limit in MiB.
    static LIMITS: Cell<Option<(u64, usize)>> = const { Cell::new(None) };
}

pub fn run_within(budget: u64, memory_limit: usize, rules: impl FnOnce()) -> Result<(), Exhausted> {
    LEFT_IN_STRETCH.set(STRETCH);
    LIMITS.set(Some((budget / u64::from(STRETCH), memory_limit)));
    let outcome = catch_unwind(AssertUnwindSafe(rules));
    LIMITS.set(None);
    outcome.map_err(|payload| *payload.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

#[inline]
pub fn spend() {
    match LEFT_IN_STRETCH.get() {
        0 => end_stretch(),
        left => LEFT_IN_STRETCH.set(left - 1),
    }
}

#[cold]
fn end_stretch() {
    LEFT_IN_STRETCH.set(STRETCH);
    match LIMITS.get() {
        None => {}
        Some((0, _)) => resume_unwind(Box::new(Exhausted::Work)),
        Some((_, memory_limit)) if !memory::is_within(memory_limit) => resume_unwind(Box::new(Exhausted::Memory)),
        Some((stretches, memory_limit)) => LIMITS.set(Some((stretches - 1, memory_limit))),
    }
}
