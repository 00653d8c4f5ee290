//! Doop gives lines only to calls and allocations. This finds those of the instructions around them.

use crate::program::{Insn, Method, Names, Var};
use crate::support::Adjacency;

pub fn infer(method: &mut Method, names: &Names) {
    let definitions = method.definitions();
    let mut uses = Vec::new();
    method.ops().for_each(|(at, op)| op.for_each_used(|used| uses.push((used.index(), at))));
    let uses = Adjacency::new(method.variables.len(), uses);

    // A temporary that is assigned once and used once stays within its statement.
    let mut links: Vec<(Insn, Insn)> = Vec::new();
    for variable in (0..method.variables.len()).map(Var::new) {
        let name = names.local(method.variables[variable].name);
        match (definitions.of(variable), uses.of(variable)) {
            (&[at], _) if method.instructions[at].op.is_phi() => {}
            (&[at], &[used]) if name.starts_with('$') && !method.instructions[used].op.is_phi() => {
                links.push((at, used))
            }
            // A local's name ends in the line that assigns it.
            (&[at], _) if method.instructions[at].line == 0 => {
                method.instructions[at].line =
                    name.rsplit_once("#_").and_then(|(_, line)| line.parse().ok()).unwrap_or(0)
            }
            _ => {}
        }
    }
    links.sort_unstable();
    let backwards = links.iter().rev().map(|&(assigned, used)| (used, assigned));
    for (from, to) in links.iter().copied().chain(backwards) {
        if method.instructions[to].line == 0 {
            method.instructions[to].line = method.instructions[from].line;
        }
    }
}
