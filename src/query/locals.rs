//! Finds the variable that a source's name means at an instruction.

use super::labels::Labels;
use crate::program::*;
use crate::support::Adjacency;
use std::collections::BTreeSet;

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
    let is_version =
        |variable: Var| Labels::source_name(labels.variable(variable)) == name && !has_scope(method, variable);
    let is_slot = name.strip_prefix('l').is_some_and(|slot| slot.parse::<u16>().is_ok());
    (is_slot && program.known.bytecode).then(|| assigned_last(method, at, is_version))?
}

/// Whether the debug information says where the source can name a variable.
pub fn has_scope(method: &Method, variable: Var) -> bool {
    method.scopes.iter().any(|scope| scope.variable == variable)
}

/// The type that the debug information gives a variable, if all its rows agree.
pub fn source_type(method: &Method, variable: Var) -> Option<TypeId> {
    let mut types = method.scopes.iter().filter(|scope| scope.variable == variable).map(|scope| scope.source_type);
    let first = types.next()?;
    first.filter(|_| types.all(|ty| ty == first))
}

/// Whether a variable is a formal, or the local that takes one.
pub fn is_parameter(method: &Method, variable: Var) -> bool {
    let is_formal = |it: Var| method.formals().any(|formal| formal == Some(it));
    is_formal(variable)
        || method.ops().any(|(_, op)| matches!(*op, Op::Move { to, from } if to == variable && is_formal(from)))
}

/// The compiler copies the initialisers of fields into the constructors, whose parameters then seem
/// to be in scope there. Their lines lie outside the constructor's own.
pub fn is_in_initializer(method: &Method, at: Insn) -> bool {
    let line_of = |at: Insn| Some(method.instructions[at].line).filter(|&line| line != 0);
    let Some(line) = line_of(at).filter(|_| method.modifiers.is_constructor) else { return false };
    let first = method.instructions.indices().find_map(line_of);
    let last = method.returns.iter().filter_map(|&(at, _)| line_of(at)).max();
    first.is_some_and(|first| line < first) || last.is_some_and(|last| line > last)
}

/// A block's locals go out of scope before the jump, `return` or rethrow that ends its line. These are
/// the instructions after which the line does nothing else on its way to `end`, if there are any.
pub fn before_leaving(method: &Method, end: Insn) -> Vec<Insn> {
    let only_leaves = |at: Insn| matches!(method.instructions[at].op, Op::Skip | Op::Return(_) | Op::Throw(_));
    if method.scopes.is_empty() || !only_leaves(end) {
        return Vec::new();
    }
    let edges_from = |at: Insn| method.successors.of(at).iter().map(move |next| (next.index(), at));
    let predecessors =
        Adjacency::new(method.instructions.len(), method.instructions.indices().flat_map(edges_from).collect());
    let is_on_line = |at: &Insn| method.instructions[*at].line == method.instructions[end].line;
    let (mut found, mut seen, mut pending) = (Vec::new(), BTreeSet::from([end]), vec![end]);
    while let Some(at) = pending.pop() {
        let before = predecessors.of(at);
        if only_leaves(at) && !before.is_empty() && before.iter().all(is_on_line) {
            pending.extend(before.iter().filter(|&&it| seen.insert(it)));
        } else if at != end {
            found.push(at);
        }
    }
    found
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
