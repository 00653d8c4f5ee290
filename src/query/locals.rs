//! Finds the variable that a source's name means at an instruction.

use super::labels::Labels;
use crate::program::*;

/// Of the variables with this name in the source, the one that is in scope right after `at`.
/// Without debug information, that is the one that was assigned last.
pub fn in_scope(labels: Labels, at: Insn, name: &str) -> Option<Var> {
    let (program, method) = (labels.program, &labels.program.methods[labels.method]);
    let instruction = &method.instructions[at];
    let scopes = method.scopes.iter().filter(|scope| program.names.local(scope.name) == name);
    // A scope starts only after the instruction that first assigns its variable.
    let assigned = scopes.clone().find(|scope| Some(scope.variable) == instruction.op.defined());
    let innermost =
        scopes.filter(|scope| scope.covers.contains(&instruction.index)).max_by_key(|scope| scope.covers.start);
    if let Some(scope) = assigned.or(innermost) {
        return Some(scope.variable);
    }
    let is_version = |variable: Var| Labels::source_name(labels.variable(variable)) == name;
    let is_slot = name.strip_prefix('l').is_some_and(|slot| slot.parse::<u16>().is_ok());
    (is_slot && program.known.bytecode).then(|| assigned_last(method, at, is_version))?
}

/// The one variable that passes `is_wanted` and is assigned last on the ways to just after `at`.
fn assigned_last(method: &Method, at: Insn, is_wanted: impl Fn(Var) -> bool) -> Option<Var> {
    let blocks = Blocks::of(method);
    let (mut found, mut is_seen) = (Vec::new(), vec![false; blocks.list.len()]);
    let mut pending = vec![(blocks.of_instruction[at], at)];
    while let Some((block, last)) = pending.pop() {
        let before = blocks.list[block].instructions().rev().filter(|&it| it <= last);
        match before.filter_map(|it| method.instructions[it].op.defined()).find(|&it| is_wanted(it)) {
            Some(variable) => found.push(variable),
            None => {
                let edges = blocks.predecessors.of(block).iter();
                let unseen = edges.filter(|edge| !std::mem::replace(&mut is_seen[edge.block.index()], true));
                pending.extend(unseen.map(|edge| (edge.block, blocks.list[edge.block].last())));
            }
        }
    }
    found.first().copied().filter(|first| found.iter().all(|variable| variable == first))
}
