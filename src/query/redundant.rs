//! The repeats that someone could act on: reads of a field, an element or a getter that the source spells out.

use super::labels::Labels;
use crate::analysis::calls::{Calls, ResolutionId};
use crate::analysis::must::plan::Planner;
use crate::analysis::must::{Repeat, Solution, repeats};
use crate::lowered::{Cell, Link, Operation, Resolver};
use crate::program::*;
use crate::relations::{finally_copies, made_up};
use std::cell::LazyCell;

pub struct Redundant {
    pub at: Insn,
    /// `field`, `static`, `element` or `getter`.
    pub kind: &'static str,
    pub expression: String,
    /// Where the method has read or stored the value before, or else where it has got it.
    pub earlier: Insn,
    /// Using the earlier value in its place is proved to change no behaviour.
    pub is_removable: bool,
}

/// In the order of the code. Of the copies in a `finally` block, one stands for all.
pub fn redundant(planner: &Planner, solution: &mut dyn Solution) -> Vec<Redundant> {
    let (program, id) = (planner.program, solution.scope().method);
    let (method, repeats) = (&program.methods[id], repeats(program, solution));
    let (made_up, copies, definitions) = (
        LazyCell::new(|| made_up(program, id)),
        LazyCell::new(|| finally_copies(method)),
        LazyCell::new(|| method.definitions()),
    );
    let is_repeat = |at: Insn| repeats.binary_search_by_key(&at, |it| it.at).is_ok();
    let stands_for_all = |at: Insn| match copies.binary_search_by_key(&at, |&(copy, _)| copy) {
        Ok(found) => {
            copies[found].1 == at
                && copies.iter().filter(|&&(_, original)| original == at).all(|&(copy, _)| is_repeat(copy))
        }
        Err(_) => true,
    };
    let row = |&Repeat { at, variable, earlier }: &Repeat| {
        let (op, equal) = (&method.instructions[at].op, solution.equal_after(at, variable));
        let (kind, is_removable) = match *op {
            // The value is known because the same place has been read or written, so this cannot throw.
            Op::Load { base, .. } => (if base.is_some() { "field" } else { "static" }, true),
            Op::LoadElement { .. } => ("element", true),
            // A fluent call gives back what it is given.
            Op::Call(ref call)
                if call.arguments.is_empty()
                    && !call.receiver.is_some_and(|it| equal.contains(&it) || it == variable) =>
            {
                let Link::Call { target, returns: None } = planner.calls.link(id, at, call) else { return None };
                ("getter", only_reads(&planner.calls, target))
            }
            _ => return None,
        };
        (made_up.binary_search(&at).is_err() && stands_for_all(at)).then_some(())?;
        let reads = equal
            .iter()
            .filter_map(|&it| definitions.of(it).first().copied().filter(|_| definitions.of(it).len() == 1));
        let same_read = reads
            .filter(|&it| {
                matches!(method.instructions[it].op, Op::Load { .. } | Op::LoadElement { .. } | Op::Call(_))
                    && is_like(op, &method.instructions[it].op)
            })
            .min();
        let store = || {
            method
                .ops()
                .filter(|&(it, other)| {
                    it < at
                        && other.operand(1).is_some_and(|it| equal.contains(&it))
                        && matches!(other, Op::Store { .. } | Op::StoreElement { .. })
                })
                .last()
                .map(|(it, _)| it)
        };
        let earlier =
            same_read.or_else(store).or_else(|| definitions.of(earlier).first().copied()).unwrap_or(Insn::new(0));
        Some(Redundant {
            at,
            kind,
            expression: Labels { program, method: id }.source_expression_at(at),
            earlier,
            is_removable,
        })
    };
    repeats.iter().filter_map(row).collect()
}

/// Whether two reads name the same field or method, or both read an element.
fn is_like(a: &Op, b: &Op) -> bool {
    match (a, b) {
        (Op::Load { field: a, .. }, Op::Load { field: b, .. }) => a == b,
        (Op::Call(a), Op::Call(b)) => a.callee == b.callee,
        _ => matches!((a, b), (Op::LoadElement { .. }, Op::LoadElement { .. })),
    }
}

/// Whether every target only follows fields from its receiver to what it returns.
fn only_reads(calls: &Calls, call: ResolutionId) -> bool {
    let is_plain = |&id: &MethodId| {
        let body = calls.body(id);
        let mut held = body.method.this;
        body.method.goes_straight()
            && body.all().all(|(_, operation)| match operation {
                Operation::MayThrow => true,
                Operation::Return(returned) => returned == held,
                Operation::Copy { to, from } => held.replace(to) == Some(from),
                Operation::Load { to, base, cell: Cell::Field(_) } => held.replace(to) == base,
                _ => false,
            })
    };
    calls.resolutions[call].is_closed() && calls.resolutions[call].methods.iter().all(is_plain)
}
