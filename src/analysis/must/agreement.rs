//! Checks how the backends relate: every Datalog pair is a graph pair.

use super::{AccessPath, Solution};
use crate::program::{Insn, Program};
use std::rc::Rc;

/// A pair that only the Datalog backend has.
pub struct Disagreement {
    pub at: Insn,
    pub pair: (AccessPath, AccessPath),
}

/// The first pair of variables or paths in `datalog` that `graph` lacks.
pub fn find_disagreement(
    program: &Program,
    datalog: &mut dyn Solution,
    graph: &mut dyn Solution,
) -> Option<Disagreement> {
    let mut checked = None;
    for (at, _) in program.methods[graph.scope().method].named_instructions() {
        let (fewer, more) = (datalog.aliases_after(at), graph.aliases_after(at));
        if checked.as_ref().is_some_and(|checked| Rc::ptr_eq(checked, &fewer)) || fewer == more {
            continue;
        }
        if let Some(pair) = fewer.generating_pairs().into_iter().find(|(a, b)| !more.must_alias(a, b)) {
            return Some(Disagreement { at, pair });
        }
        checked = Some(fewer);
    }
    None
}
