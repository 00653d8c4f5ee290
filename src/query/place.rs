//! What a question is about: an instruction, or each end of a source line.

use super::labels::Labels;
use super::paths::parse_path;
use super::solved::Solved;
use crate::analysis::must::{AccessPath, Engine, Moment, Shape, Solution};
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
    /// If set, it serves instead: dearer for one question, but it outlasts this.
    pub shared: Option<&'e Solved>,
}

impl<'e> States<'e> {
    pub fn new(engine: &'e Engine<'e>) -> Self {
        States { engine, solved: HashMap::default(), shared: None }
    }

    pub fn after(&mut self, method: MethodId, at: Insn) -> Result<Rc<Shape>> {
        if let Some(shared) = self.shared {
            return Ok(Rc::new(Shape::clone(&*shared.shape(self.engine, method, Moment::After(at))?)));
        }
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
        let ends = ends.into_iter().map(|(method, at)| self.end(method, at)).collect::<Result<_>>()?;
        Ok(Place { ends, lambdas: Vec::new() })
    }

    pub fn end(&mut self, method: MethodId, at: Insn) -> Result<End> {
        Ok(End { method, at, shape: Shape::clone(&*self.after(method, at)?), earlier: Vec::new() })
    }
}

/// An instruction, with the must-aliases right after it.
pub struct End {
    pub method: MethodId,
    pub at: Insn,
    pub shape: Shape,
    /// At the end of a line: where its work is done, and the locals of its blocks are still in scope.
    pub earlier: Vec<End>,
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
    pub fn ask<'a, const N: usize>(&'a self, hierarchy: &Hierarchy, texts: [&str; N]) -> Result<Question<'a, N>> {
        let read = |end: &'a End| {
            let paths = texts.iter().map(|text| parse_path(hierarchy, end.method, end.at, text));
            let paths = paths.collect::<Result<Vec<_>>>()?.try_into().expect("there is a path for each text");
            anyhow::Ok((end, paths))
        };
        let read_earlier = |end: &'a End| {
            end.earlier.iter().map(read).collect::<Result<Vec<_>>>().ok().filter(|found| !found.is_empty())
        };
        let (mut question, mut first_error) = (Question { ends: Vec::new(), is_partial: false }, None);
        for ends in self.ends.chunk_by(|a, b| a.method == b.method) {
            let (before, mut has_failed) = (question.ends.len(), false);
            for end in ends {
                match read(end) {
                    Ok(found) => question.ends.push(found),
                    Err(_) if let Some(found) = read_earlier(end) => question.ends.extend(found),
                    Err(error) => {
                        first_error.get_or_insert(error);
                        has_failed = true;
                    }
                }
            }
            question.is_partial |= has_failed && question.ends.len() > before;
        }
        match first_error.filter(|_| question.ends.is_empty()) {
            None => Ok(question),
            Some(error) if self.lambdas.is_empty() => Err(error),
            Some(error) => Err(anyhow!("{error}\n  For a lambda on that line, ask at {}", self.lambdas.join(" or "))),
        }
    }
}
