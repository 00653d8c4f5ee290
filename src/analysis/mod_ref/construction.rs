//! Finds the `final` fields that another thread can see change.
//!
//! A constructor may publish its object, wait for another thread to read a field, and only then
//! write it. Without the waiting, that read would be a data race.

use crate::analysis::calls::{Body, Resolved};
use crate::lowered::{Cell, Operation};
use crate::program::{Blocks, FieldId, Insn};
use crate::support::reachable;

/// The fields that a constructor stores after it `publishes` its object and then `synchronizes`.
pub fn written_in_view(
    constructor: &Body,
    publishes: impl Fn(&Resolved) -> bool,
    synchronizes: impl Fn(&Resolved) -> bool,
) -> Vec<FieldId> {
    let publishing: Vec<Insn> = constructor.all().filter(|(_, it)| publishes(it)).map(|(at, _)| at).collect();
    let blocks = std::cell::LazyCell::new(|| Blocks::of(constructor.method));
    let next = |at: Insn| blocks.following(at);
    let waiting = reachable(publishing, next).into_iter().filter(|&at| constructor.at(at).iter().any(&synchronizes));
    let in_view = reachable(waiting, next).into_iter().flat_map(|at| constructor.at(at));
    let stored = |operation| {
        if let Operation::Store { base: Some(_), cell: Cell::Field(field), .. } = operation {
            Some(field)
        } else {
            None
        }
    };
    in_view.filter_map(stored).collect()
}
