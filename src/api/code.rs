//! Views of a program's methods and instructions.

use crate::analysis::points_to::Site;
use crate::program::{Insn, MethodId, Program};
use crate::query::Labels;

/// A method that has code.
#[derive(Clone, Copy)]
pub struct Method<'p>(pub(super) Labels<'p>);

impl<'p> Method<'p> {
    /// As the output files have it: `<demo.Shop: void open(demo.Customer)>`.
    pub fn name(self) -> String {
        self.0.program.method_name(self.0.method)
    }

    /// `Shop.open`
    pub fn short_name(self) -> String {
        self.0.method()
    }

    /// With its package's folders. Facts name no files.
    pub fn source_file(self) -> Option<&'p str> {
        self.0.program.source_file(self.0.method)
    }

    /// In the order of the code.
    pub fn instructions(self) -> impl Iterator<Item = Instruction<'p>> {
        let Labels { program, method } = self.0;
        program.methods[method].named_instructions().map(move |(at, _)| Instruction { method: self, at })
    }

    pub(super) fn new(program: &'p Program, method: MethodId) -> Self {
        Method(Labels { program, method })
    }
}

/// An instruction of a [`Method`].
#[derive(Clone, Copy)]
pub struct Instruction<'p> {
    pub(super) method: Method<'p>,
    pub(super) at: Insn,
}

impl<'p> Instruction<'p> {
    /// As the output files have it. Questions take it as their place.
    pub fn name(self) -> String {
        let Labels { program, method } = self.method.0;
        let name = program.methods[method].instructions[self.at].name;
        name.map_or_else(|| self.position(), |name| program.names.text(name))
    }

    /// The method that it is in.
    pub fn method(self) -> Method<'p> {
        self.method
    }

    /// The source line, where the input tells.
    pub fn line(self) -> Option<u32> {
        let Labels { program, method } = self.method.0;
        Some(program.methods[method].instructions[self.at].line).filter(|&line| line != 0)
    }

    /// For people: `demo/Shop.java:6`, or without a line `Shop.open:17`.
    pub fn position(self) -> String {
        self.method.0.position(self.at)
    }

    pub(super) fn at_site(program: &'p Program, site: Site) -> Self {
        Instruction { method: Method::new(program, site.method), at: site.at }
    }
}
