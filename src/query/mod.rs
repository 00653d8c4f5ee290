//! Answers questions about one instruction, in the names that people type.

mod instructions;
mod labels;
mod locals;
mod may_aliases;
mod paths;

pub use instructions::Instructions;
pub use labels::Labels;
pub use may_aliases::MayAliases;
pub use paths::parse_path;

use crate::must::{Engine, Foundation, Shape, Solution};
use crate::program::{Insn, MethodId};
use anyhow::{Error, Result, anyhow};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// Enough for going back and forth between methods, without keeping a whole program's states.
const MAX_SOLVED_METHODS: usize = 256;

/// Solves a method when it is first asked about.
pub struct Queries<'e> {
    pub engine: &'e Engine<'e>,
    pub may: MayAliases<'e>,
    instructions: Instructions<'e>,
    solved: HashMap<MethodId, Box<dyn Solution + 'e>>,
}

impl<'e> Queries<'e> {
    pub fn new(foundation: &'e Foundation<'e>, engine: &'e Engine<'e>) -> Self {
        Queries {
            engine,
            may: MayAliases::new(foundation),
            instructions: Instructions::new(engine.program),
            solved: HashMap::default(),
        }
    }

    pub fn find_instruction(&self, text: &str) -> Result<(MethodId, Insn)> {
        self.instructions.find(text)
    }

    pub fn aliases_after(&mut self, method: MethodId, at: Insn) -> Result<Rc<Shape>> {
        if self.solved.len() == MAX_SOLVED_METHODS && !self.solved.contains_key(&method) {
            self.solved.clear();
        }
        let solution = match self.solved.entry(method) {
            Entry::Occupied(solved) => solved.into_mut(),
            Entry::Vacant(unsolved) => {
                unsolved.insert(self.engine.solve(method, self.engine.options.backend, false)?)
            }
        };
        Ok(solution.aliases_after(at))
    }
}

/// An error that lists what the user may have meant.
fn with_candidates(problem: String, candidates: impl IntoIterator<Item = String>) -> Error {
    const SHOWN: usize = 20;
    let mut candidates: Vec<String> = candidates.into_iter().collect();
    if candidates.is_empty() {
        return anyhow!(problem);
    }
    if candidates.len() > SHOWN {
        let more = candidates.drain(SHOWN..).count();
        candidates.push(format!("and {more} more"));
    }
    anyhow!("{problem}. Candidates:\n  {}", candidates.join("\n  "))
}
