//! Reads a place: a source line, an instruction or an allocation.

use super::instructions::Instructions;
use super::lines::{Line, Lines};
use super::locals;
use super::place::{Place, States};
use crate::program::{Insn, MethodId, Op, Program};
use anyhow::Result;

pub struct Places<'p> {
    program: &'p Program,
    instructions: Instructions<'p>,
    lines: Lines<'p>,
}

enum Found {
    Line(Line),
    Instruction((MethodId, Insn)),
}

impl<'p> Places<'p> {
    pub fn new(program: &'p Program) -> Self {
        Places { program, instructions: Instructions::new(program), lines: Lines::new(program) }
    }

    /// An instruction, or the ends of a source line.
    pub fn place(&self, states: &mut States, text: &str) -> Result<Place> {
        let line = match self.find(text)? {
            Found::Instruction(one) => return states.place(vec![one]),
            Found::Line(line) => line,
        };
        let spelled = |id: MethodId| Some(format!("{text}:{}", self.program.signature(id)?.name));
        let lambdas = line.lambdas(self.program).into_iter().filter_map(spelled).collect();
        let mut place = Place { lambdas, ..states.place(line.ends(self.program))? };
        for end in &mut place.ends {
            let earlier = locals::before_leaving(&self.program.methods[end.method], end.at);
            end.earlier = earlier.into_iter().map(|at| states.end(end.method, at)).collect::<Result<_>>()?;
        }
        Ok(place)
    }

    /// An instruction, or all those of a source line.
    pub fn instructions(&self, text: &str) -> Result<Vec<(MethodId, Insn)>> {
        Ok(match self.find(text)? {
            Found::Instruction(one) => vec![one],
            Found::Line(line) => line.instructions(self.program),
        })
    }

    fn find(&self, text: &str) -> Result<Found> {
        // Messages put a colon after a place.
        self.find_exactly(text).or_else(|error| match text.strip_suffix(':') {
            Some(shorter) => self.find_exactly(shorter),
            None => self.allocation(text).map(Found::Instruction).ok_or(error),
        })
    }

    fn find_exactly(&self, text: &str) -> Result<Found> {
        match self.lines.find(text) {
            Some(Ok(line)) => Ok(Found::Line(line)),
            // A method may be called `java`.
            Some(Err(error)) => self.instructions.find(text).map(Found::Instruction).map_err(|_| error),
            None => self.instructions.find(text).map(Found::Instruction),
        }
    }

    /// The one `new` whose objects have this name.
    fn allocation(&self, text: &str) -> Option<(MethodId, Insn)> {
        let name = self.program.names.find(text)?;
        let mut found = self.program.methods.iter_enumerated().flat_map(|(id, method)| {
            let makes = method.ops().filter(move |(_, op)| matches!(**op, Op::New { site, .. } if site == name));
            makes.map(move |(at, _)| (id, at))
        });
        found.next().filter(|_| found.next().is_none())
    }
}
