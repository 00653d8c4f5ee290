//! Finds the calls on an object that no other thread can have seen yet, whose lock synchronises nothing.
//!
//! A lock shows only the writes of threads that have held it before. None has, if every variable that
//! is copied to the receiver holds an object of this method, and none was shared on a way to the call.

use crate::lowered::{Body, Linkage, Operation};
use crate::program::*;
use crate::support::{Adjacency, BitSet, strongly_connected, work_off};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

/// Variables that are copied to one another.
#[derive(Default)]
struct Group {
    /// One of them gets an object that this method has not made.
    is_foreign: bool,
    made_at: Vec<Insn>,
    /// One of them is assigned twice, so it may still hold an object of an earlier round.
    may_be_stale: bool,
    /// Where one escapes, or is given to a method without a model.
    shared_at: Vec<Insn>,
    locked_at: Vec<Insn>,
}

/// The instructions at which a model locks such an object.
pub fn private_locks(body: &Body<impl Linkage>) -> BitSet {
    let (method, mut copies) = (body.method, Vec::new());
    for (to, operation) in body.all().filter_map(|(_, it)| Some((it.defined()?, it))) {
        copies.extend(operation.sources().iter().flat_map(|&from| [(to.index(), from), (from.index(), to)]));
    }
    let copies = Adjacency::new(method.variables.len(), copies);
    let mut leaders: IndexVec<Var, usize> = index_vec![0; method.variables.len()];
    let neighbours = |variable: usize| copies.of(variable).iter().map(|it| it.index());
    strongly_connected(leaders.len(), neighbours, |members| members.iter().for_each(|&it| leaders[it] = members[0]));

    let (mut groups, definitions) = (HashMap::<usize, Group>::default(), method.definitions());
    for variable in method.variables.indices() {
        let group = groups.entry(leaders[variable]).or_default();
        group.is_foreign |= definitions.of(variable).is_empty() || method.formals().any(|it| it == Some(variable));
        group.may_be_stale |= definitions.of(variable).len() > 1;
    }
    for (at, operation) in body.all() {
        if let Some(group) = operation.defined().map(|to| groups.entry(leaders[to]).or_default()) {
            match operation {
                Operation::New { .. } => group.made_at.push(at),
                Operation::Phi { .. } => group.may_be_stale = true,
                Operation::Copy { .. } | Operation::Cast { .. } | Operation::Constant { value: NULL, .. } => {}
                _ => group.is_foreign = true,
            }
        }
        let also_shared = match operation {
            Operation::Call { call, .. } => call.receiver.as_slice(),
            Operation::Merge { operands, .. } => operands,
            _ => &[],
        };
        for shared in operation.escaping().chain(also_shared.iter().copied()) {
            groups.entry(leaders[shared]).or_default().shared_at.push(at);
        }
        if let Operation::Synchronize(Some(locked)) = operation {
            groups.entry(leaders[locked]).or_default().locked_at.push(at);
        }
    }

    let (blocks, mut private) = (std::cell::LazyCell::new(|| Blocks::of(method)), BitSet::default());
    for group in groups.values().filter(|group| !group.is_foreign && !group.locked_at.is_empty()) {
        let shared = if group.shared_at.is_empty() { BitSet::default() } else { after_sharing(&blocks, group) };
        private.extend(group.locked_at.iter().map(|at| at.raw()).filter(|&at| !shared.contains(at)));
    }
    private
}

/// The instructions at which the group's object may have been shared.
fn after_sharing(blocks: &Blocks, group: &Group) -> BitSet {
    // Past the one `new`, the variables hold an unshared object again, unless one can keep an older.
    let renewed_at = if let (&[at], false) = (&group.made_at[..], group.may_be_stale) { Some(at) } else { None };
    let mut reached = BitSet::default();
    work_off(group.shared_at.iter().copied(), |first, pending| {
        let id = blocks.of_instruction[first];
        let mut rest = (first.raw()..=blocks.list[id].last().raw()).map(Insn::from_raw);
        let is_new = !reached.contains(first.raw());
        let leaves = rest.all(|at| reached.insert(at.raw()) && Some(at) != renewed_at);
        let edges = blocks.successors.of(id).iter().filter(|edge| if edge.is_exceptional { is_new } else { leaves });
        pending.extend(edges.map(|edge| blocks.list[edge.block].first()));
    });
    reached
}
