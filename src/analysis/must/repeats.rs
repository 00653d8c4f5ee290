//! The loads and calls whose result another variable is certain to hold already.

use super::Solution;
use crate::program::*;
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy)]
pub struct Repeat {
    pub at: Insn,
    pub variable: Var,
    pub earlier: Var,
}

pub fn repeats(program: &Program, solution: &mut dyn Solution) -> Vec<Repeat> {
    let method = &program.methods[solution.scope().method];
    let ranks = std::cell::LazyCell::new(|| ranks(program, method));
    let repeat = |(at, variable)| {
        let earlier = solution.equal_after(at, variable).into_iter().min_by_key(|&other| (ranks[other], other))?;
        Some(Repeat { at, variable, earlier })
    };
    reads(method).filter_map(repeat).collect()
}

/// The loads and calls that give a reference, each with the variable that gets it.
pub fn reads(method: &Method) -> impl Iterator<Item = (Insn, Var)> {
    method.named_instructions().filter_map(|(at, _)| {
        let op = &method.instructions[at].op;
        let is_read = matches!(op, Op::Load { .. } | Op::LoadElement { .. } | Op::Call(_));
        Some((at, op.defined().filter(|&variable| is_read && method.is_reference(variable))?))
    })
}

/// Lowest for the best `earlier`: a formal or the temporary of one instruction, which an
/// instrumented run can check. Highest for a constant.
fn ranks(program: &Program, method: &Method) -> IndexVec<Var, u8> {
    let mut ranks = index_vec![1; method.variables.len()];
    method.formals().flatten().for_each(|formal| ranks[formal] = 0);
    for (_, op) in method.ops() {
        let Some(to) = op.defined() else { continue };
        let is_temporary = program.names.local(method.variables[to].name).starts_with('$');
        match op {
            Op::Constant { .. } => ranks[to] = 2,
            Op::Call(call) if matches!(call.callee, Callee::Lambda(_) | Callee::Dynamic { .. }) => {}
            Op::Load { .. } | Op::LoadElement { .. } | Op::Call(_) | Op::New { .. } | Op::Cast { .. }
                if is_temporary =>
            {
                ranks[to] = 0
            }
            _ => {}
        }
    }
    ranks
}
