//! Reads a place: a source line, or else an instruction.

use super::instructions::Instructions;
use super::lines::{Line, Lines};
use super::locals;
use super::place::{Place, States};
use crate::program::{Insn, MethodId, Program};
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
        match self.lines.find(text) {
            Some(Ok(line)) => Ok(Found::Line(line)),
            // A method may be called `java`.
            Some(Err(error)) => self.instructions.find(text).map(Found::Instruction).map_err(|_| error),
            None => self.instructions.find(text).map(Found::Instruction),
        }
    }
}
