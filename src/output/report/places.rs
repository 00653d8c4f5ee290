//! Instructions as the page links to them.

use crate::program::{Insn, MethodId, Program};
use crate::query::Labels;
use foldhash::HashMap;
use serde_json::{Value, json};

pub struct Places<'p> {
    program: &'p Program,
    /// Each method's position in the page's index.
    numbers: HashMap<MethodId, usize>,
}

impl<'p> Places<'p> {
    pub fn new(program: &'p Program, listed: impl Iterator<Item = MethodId>) -> Self {
        Places { program, numbers: listed.zip(0..).collect() }
    }

    /// The method, the instruction's index, its line, and how many later ones share the index.
    /// A method that the page lacks has only its name.
    pub fn describe(&self, method: MethodId, at: Insn) -> Value {
        let (program, instruction) = (self.program, &self.program.methods[method].instructions[at]);
        let later = program.methods[method].instructions.iter().skip(at.index() + 1);
        let back = later.filter(|it| it.index == instruction.index).count();
        let method =
            self.numbers.get(&method).map_or_else(|| json!(Labels { program, method }.method()), |it| json!(it));
        json!([method, instruction.index, instruction.line, back])
    }
}
