//! What a question is about: an instruction, or each end of a source line.

use super::labels::Labels;
use super::paths::parse_path;
use crate::analysis::must::{AccessPath, Engine, Shape, Solution};
use crate::java::Hierarchy;
use crate::program::{Insn, MethodId, Program};
use anyhow::{Result, anyhow};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// Enough for going back and forth between methods, without keeping a whole program's states.
const MAX_SOLVED_METHODS: usize = 256;

/// Solves a method when it is first asked about.
pub struct States<'e> {
    pub engine: &'e Engine<'e>,
    solved: HashMap<MethodId, Box<dyn Solution + 'e>>,
}

impl<'e> States<'e> {
    pub fn new(engine: &'e Engine<'e>) -> Self {
        States { engine, solved: HashMap::default() }
    }

    pub fn after(&mut self, method: MethodId, at: Insn) -> Result<Rc<Shape>> {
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

    pub fn place(&mut self, ends: Vec<(MethodId, Insn)>) -> Result<Place> {
        let end = |(method, at)| Ok(End { method, at, shape: Shape::clone(&*self.after(method, at)?) });
        Ok(Place { ends: ends.into_iter().map(end).collect::<Result<_>>()?, lambdas: Vec::new() })
    }
}

/// An instruction, with the must-aliases right after it.
pub struct End {
    pub method: MethodId,
    pub at: Insn,
    pub shape: Shape,
}

impl End {
    pub fn labels<'p>(&self, program: &'p Program) -> Labels<'p> {
        Labels { program, method: self.method }
    }
}

pub struct Place {
    /// At least one, by method.
    pub ends: Vec<End>,
    /// How to ask about the lambdas on the line.
    pub lambdas: Vec<String>,
}

/// Paths as they are read at each end of a place.
pub struct Question<'a, const N: usize> {
    /// At least one.
    pub ends: Vec<(&'a End, [AccessPath; N])>,
    /// At some further end a name means nothing, so nothing is certain.
    pub is_partial: bool,
}

impl<const N: usize> Question<'_, N> {
    /// That of the first end.
    pub fn method(&self) -> MethodId {
        let (end, _) = &self.ends[0];
        end.method
    }
}

impl Question<'_, 2> {
    pub fn is_must(&self) -> bool {
        !self.is_partial && self.ends.iter().all(|(end, [a, b])| end.shape.must_alias(a, b))
    }
}

impl Place {
    /// Of several methods on a line, only those that know the names count.
    pub fn ask<const N: usize>(&self, hierarchy: &Hierarchy, texts: [&str; N]) -> Result<Question<'_, N>> {
        let (mut question, mut first_error) = (Question { ends: Vec::new(), is_partial: false }, None);
        for ends in self.ends.chunk_by(|a, b| a.method == b.method) {
            let before = question.ends.len();
            for end in ends {
                let paths: Result<Vec<_>> =
                    texts.iter().map(|text| parse_path(hierarchy, end.method, end.at, text)).collect();
                match paths {
                    Ok(paths) => question.ends.push((end, paths.try_into().expect("there is a path for each text"))),
                    Err(error) => _ = first_error.get_or_insert(error),
                }
            }
            question.is_partial |= (1..ends.len()).contains(&(question.ends.len() - before));
        }
        match first_error.filter(|_| question.ends.is_empty()) {
            None => Ok(question),
            Some(error) if self.lambdas.is_empty() => Err(error),
            Some(error) => Err(anyhow!("{error}\nFor a lambda on that line, ask at {}", self.lambdas.join(" or "))),
        }
    }
}
