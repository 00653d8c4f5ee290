//! What the analysis claims, in a form that a run can test: two values are the same at an instruction.

use crate::analysis::must::{Engine, Repeat, repeats};
use crate::checks::Fault;
use crate::output::records;
use crate::program::*;
use crate::query::Labels;
use anyhow::Result;

pub struct Claim {
    pub method: MethodId,
    pub at: Insn,
    pub basis: Basis,
    pub sides: [Side; 2],
    /// The fewest assumptions that prove it, as the flags name them.
    pub assumptions: Vec<&'static str>,
}

#[derive(Clone, Copy)]
pub enum Basis {
    /// It holds after the instruction.
    Repeat(Repeat),
    /// It holds before the instruction.
    Finding(Fault),
}

pub enum Side {
    /// What the instruction gives.
    Result,
    Variable(Var),
    Null,
    /// What the store is about to replace.
    Overwritten,
    Field(Var, FieldId),
    /// The receiver of whichever of these calls was made last.
    LastReceiver(Vec<Insn>),
}

/// One for each row of `Repeats.csv`. `on_root` is told of each root.
pub fn repeated(engine: &Engine, roots: &[MethodId], on_root: &(dyn Fn() + Sync)) -> Result<Vec<Claim>> {
    let of_root = |method| {
        on_root();
        let claim =
            |it: Repeat| Claim::new(method, it.at, Basis::Repeat(it), [Side::Result, Side::Variable(it.earlier)]);
        let mut solution = engine.solve(method, engine.options.backend, false)?;
        Ok(Vec::from_iter(repeats(engine.program, &mut *solution).into_iter().map(claim)))
    };
    Ok(engine.largest_first(roots, of_root)?.into_iter().flatten().collect())
}

impl Claim {
    pub fn new(method: MethodId, at: Insn, basis: Basis, sides: [Side; 2]) -> Claim {
        Claim { method, at, basis, sides, assumptions: Vec::new() }
    }

    /// If not, the claim is that its sides differ.
    pub fn is_same(&self) -> bool {
        !matches!(self.basis, Basis::Finding(Fault::NeverNull))
    }

    pub fn in_words(&self, program: &Program) -> records::Claim {
        let (labels, method) = (Labels { program, method: self.method }, &program.methods[self.method]);
        let field_of = |base: Option<Var>, field| {
            base.map_or(String::new(), |base| labels.source_expression(base) + ".") + &labels.field(field)
        };
        let expression = |side: &Side| match (side, &method.instructions[self.at].op) {
            (&Side::Variable(variable), _) => labels.source_expression(variable),
            (Side::Null, _) => "null".to_owned(),
            (&Side::Field(base, field), _) => field_of(Some(base), field),
            (Side::Overwritten, &Op::Store { base, field, .. }) => field_of(base, field),
            (Side::Result | Side::Overwritten, _) => labels.source_expression_at(self.at),
            (Side::LastReceiver(calls), _) => {
                let receiver = calls.first().and_then(|&at| method.instructions[at].op.operand(0));
                receiver.map_or("…".into(), |it| labels.source_expression(it))
            }
        };
        let origins = match &self.sides[1] {
            Side::Variable(variable) => {
                method.ops().filter(|(_, op)| op.defined() == Some(*variable)).map(|it| it.0).collect()
            }
            Side::LastReceiver(calls) => calls.clone(),
            _ => Vec::new(),
        };
        records::Claim {
            at: labels.position(self.at),
            method: program.method_name(self.method),
            offset: method.instructions[self.at].index,
            kind: if let Basis::Finding(fault) = self.basis { fault.rule().name() } else { "repeat" }.to_owned(),
            left: expression(&self.sides[0]),
            right: expression(&self.sides[1]),
            right_line: if let [only] = origins[..] { Some(method.instructions[only].line) } else { None }
                .filter(|&it| it != 0),
            is_same: self.is_same(),
            assumptions: self.assumptions.iter().map(|&it| it.to_owned()).collect(),
            unchecked: None,
        }
    }
}
