//! Tells a solver when to give up.

use crate::options::{May, Options};
use crate::program::Program;
use crate::support::memory::{self, Exhausted};
use std::cell::Cell;

const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;
/// Contexts can multiply without end even in a small program, so they get only so many steps.
const STEPS_PER_PROGRAM: u64 = 10_000_000;
const STEPS_PER_INSTRUCTION: u64 = 2_000;

pub struct Budget {
    max_steps: u64,
    memory_limit: usize,
    steps: Cell<u64>,
    next_check: Cell<u64>,
    exhausted: Cell<Option<Exhausted>>,
}

impl Budget {
    pub fn new(program: &Program, options: &Options) -> Budget {
        let instructions: u64 = program.methods.iter().map(|method| method.instructions.len() as u64).sum();
        let has_contexts = matches!(options.may, May::CallSites(_) | May::Objects(_));
        Budget {
            max_steps: if has_contexts { STEPS_PER_PROGRAM + STEPS_PER_INSTRUCTION * instructions } else { u64::MAX },
            memory_limit: options.memory_limit,
            steps: Cell::new(0),
            next_check: Cell::new(0),
            exhausted: Cell::new(None),
        }
    }

    /// Solvers ask at every step, and wind down once the answer is no.
    pub fn allows_step(&self) -> bool {
        self.allows(1)
    }

    pub fn allows(&self, count: u64) -> bool {
        let steps = self.steps.replace(self.steps.get() + count);
        if steps >= self.next_check.get() && self.exhausted.get().is_none() {
            self.next_check.set(steps + STEPS_BETWEEN_CHECKS);
            let memory = (!memory::is_within(self.memory_limit)).then_some(Exhausted::Memory);
            self.exhausted.set(memory.or((steps > self.max_steps).then_some(Exhausted::Steps)));
        }
        self.exhausted.get().is_none()
    }

    pub fn exhausted(&self) -> Option<Exhausted> {
        self.exhausted.get()
    }
}
