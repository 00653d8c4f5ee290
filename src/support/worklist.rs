//! The worklists that the analyses share.

use indexmap::IndexSet;
use std::hash::Hash;

/// Visits `start` and whatever the visits add, the latest first, until nothing is left.
pub fn work_off<T>(start: impl IntoIterator<Item = T>, mut visit: impl FnMut(T, &mut Vec<T>)) {
    let mut pending = Vec::from_iter(start);
    while let Some(item) = pending.pop() {
        visit(item, &mut pending);
    }
}

/// Whether `start` leads to each of the numbers below `len`.
pub fn marked<T: Copy + Into<usize>, I: IntoIterator<Item = T>>(
    len: usize,
    start: impl IntoIterator<Item = T>,
    mut next: impl FnMut(T) -> I,
) -> Vec<bool> {
    let mut is_marked = vec![false; len];
    work_off(start, |item, pending| {
        if !std::mem::replace(&mut is_marked[item.into()], true) {
            pending.extend(next(item));
        }
    });
    is_marked
}

/// `start` and all that it leads to, breadth first.
pub fn reachable<T: Copy + Eq + Hash, I: IntoIterator<Item = T>>(
    start: impl IntoIterator<Item = T>,
    mut next: impl FnMut(T) -> I,
) -> IndexSet<T, foldhash::fast::RandomState> {
    let (mut found, mut done) = (IndexSet::from_iter(start), 0);
    while let Some(&item) = found.get_index(done) {
        found.extend(next(item));
        done += 1;
    }
    found
}
