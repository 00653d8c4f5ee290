//! Finds the calls on an object that no other thread can have seen yet, whose lock synchronises nothing.

use crate::java::library::Harmless;
use crate::program::*;
use crate::support::{Adjacency, BitSet, strongly_connected};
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
    /// Where one is shown to anything but a harmless method.
    shared_at: Vec<Insn>,
    locked_at: Vec<Insn>,
}

/// Of the calls of harmless methods that lock their receiver.
pub fn private_locks(method: &Method, harmless_at: impl Fn(Insn) -> Option<Harmless>) -> Vec<Insn> {
    let kept_in_hand = |at| harmless_at(at).filter(|harmless| !harmless.stores_receiver);
    let copied = |at: Insn, op: &Op| match *op {
        Op::Move { from, .. } | Op::Cast { from, .. } => vec![from],
        Op::Phi { ref operands, .. } => operands.to_vec(),
        Op::Call(ref call) if kept_in_hand(at).is_some_and(|it| it.returns == Some(0)) => Vec::from_iter(call.receiver),
        _ => Vec::new(),
    };
    let copies = method.ops().filter_map(|(at, op)| Some((op.defined()?, copied(at, op))));
    let both_ways = copies
        .flat_map(|(to, sources)| sources.into_iter().flat_map(move |from| [(to.index(), from), (from.index(), to)]));
    let copies = Adjacency::new(method.variables.len(), both_ways.collect());
    let mut leaders: IndexVec<Var, usize> = index_vec![0; method.variables.len()];
    let neighbours = |variable: usize| copies.of(variable).iter().map(|it| it.index());
    strongly_connected(leaders.len(), neighbours, |members| members.iter().for_each(|&it| leaders[it] = members[0]));

    let (mut groups, definitions) = (HashMap::<usize, Group>::default(), method.definitions());
    for variable in method.variables.indices() {
        let group = groups.entry(leaders[variable]).or_default();
        group.is_foreign |= definitions.of(variable).is_empty() || method.formals().any(|it| it == Some(variable));
        group.may_be_stale |= definitions.of(variable).len() > 1;
    }
    for (at, op) in method.ops() {
        let is_copy = !copied(at, op).is_empty();
        if let Some(group) = op.defined().map(|to| groups.entry(leaders[to]).or_default()) {
            group.made_at.extend(matches!(op, Op::New { .. }).then_some(at));
            group.is_foreign |= !is_copy && !matches!(op, Op::New { .. } | Op::Constant { value: NULL, .. });
            group.may_be_stale |= op.is_phi();
        }
        let mut share = |variable: Var| groups.entry(leaders[variable]).or_default().shared_at.push(at);
        match op {
            Op::Call(call) if let Some(harmless) = kept_in_hand(at) => {
                call.arguments.iter().flatten().copied().for_each(share);
                let locked = call.receiver.filter(|_| harmless.locks_receiver);
                locked.into_iter().for_each(|it| groups.entry(leaders[it]).or_default().locked_at.push(at));
            }
            _ if is_copy => {}
            _ => op.for_each_used(&mut share),
        }
    }
    let blocks = std::cell::LazyCell::new(|| Blocks::of(method));
    let mut private = Vec::new();
    for group in groups.values().filter(|group| !group.is_foreign && !group.locked_at.is_empty()) {
        let shared = if group.shared_at.is_empty() { BitSet::default() } else { after_sharing(&blocks, group) };
        private.extend(group.locked_at.iter().filter(|at| !shared.contains(at.raw())));
    }
    private
}

/// The instructions at which the group's object may have been shared.
fn after_sharing(blocks: &Blocks, group: &Group) -> BitSet {
    let renewed_at = if let (&[at], false) = (&group.made_at[..], group.may_be_stale) { Some(at) } else { None };
    let (mut reached, mut pending) = (BitSet::default(), group.shared_at.clone());
    while let Some(first) = pending.pop() {
        let id = blocks.of_instruction[first];
        let mut rest = (first.raw()..=blocks.list[id].last().raw()).map(Insn::from_raw);
        let is_new = !reached.contains(first.raw());
        let leaves = rest.all(|at| reached.insert(at.raw()) && Some(at) != renewed_at);
        let edges = blocks.successors.of(id).iter().filter(|edge| if edge.is_exceptional { is_new } else { leaves });
        pending.extend(edges.map(|edge| blocks.list[edge.block].first()));
    }
    reached
}
