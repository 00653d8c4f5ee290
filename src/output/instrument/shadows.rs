//! Gives the analysis's variables their shadows: each is assigned wherever its variable is.

use super::probes::Capture;
use super::uninitialized::Uninitialized;
use crate::program::*;
use crate::support::Adjacency;
use indexmap::IndexSet;
use std::collections::BTreeSet;

pub struct Shadows<'p> {
    program: &'p Program,
    method: &'p Method,
    definitions: Adjacency<Insn>,
    uninitialized: Uninitialized,
    list: IndexSet<Vec<Capture>>,
}

impl<'p> Shadows<'p> {
    pub fn new(program: &'p Program, method: &'p Method) -> Self {
        let (definitions, uninitialized) = (method.definitions(), Uninitialized::of(program, method));
        Shadows { program, method, definitions, uninitialized, list: IndexSet::new() }
    }

    pub fn into_list(self) -> Vec<Vec<Capture>> {
        self.list.into_iter().collect()
    }

    /// Whether code that is inserted at an instruction may use the object in a variable.
    pub fn is_usable(&self, at: Insn, variable: Var) -> bool {
        !self.uninitialized.is_held(at, variable)
    }

    /// `None` if some assignment to it is out of a probe's reach, such as one deep in the operand stack.
    pub fn of_variable(&mut self, variable: Var) -> Option<usize> {
        let constructed = self.uninitialized.initializers(variable)?.map(|at| Capture::Constructed(self.offset(at)));
        let mut captures = BTreeSet::from_iter(constructed);
        captures.extend(self.as_formal(variable));
        for &at in self.definitions.of(variable) {
            let instruction = &self.method.instructions[at];
            captures.insert(match instruction.op {
                Op::Move { from, .. } if !self.is_usable(at, from) => continue,
                Op::New { class, .. } if !self.program.types[class].name.ends_with("[]") => continue,
                _ if instruction.name.is_some() => Capture::Result(instruction.index),
                _ if let Some(&(_, offset)) = self.method.arrivals.iter().find(|it| it.0 == variable) => {
                    Capture::Arriving(offset)
                }
                // A local that takes a parameter. A value that is only moved on the way to a join has no such source.
                Op::Move { from, .. } => self.as_formal(from)?,
                _ => return None,
            });
        }
        self.add(captures)
    }

    pub fn of_receivers(&mut self, calls: &[Insn]) -> Option<usize> {
        self.add(calls.iter().map(|&at| Capture::Receiver(self.offset(at))).collect())
    }

    fn as_formal(&self, variable: Var) -> Option<Capture> {
        let position = self.method.formals().position(|formal| formal == Some(variable))?;
        (position > 0 || !self.method.modifiers.is_constructor).then_some(Capture::Formal(position))
    }

    fn offset(&self, at: Insn) -> u32 {
        self.method.instructions[at].index
    }

    fn add(&mut self, captures: BTreeSet<Capture>) -> Option<usize> {
        (!captures.is_empty()).then(|| self.list.insert_full(captures.into_iter().collect()).0)
    }
}
