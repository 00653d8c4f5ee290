//! Walks back from where a pair does not hold to where it last did.
//!
//! On the way each variable is replaced by what it was assigned, so `b` becomes `x.f` above `b = x.f`.

use super::place::States;
use crate::analysis::calls::{Body, Resolved};
use crate::analysis::mod_ref::{IndexVariables, ResultPath, Start, Suspects, array_type};
use crate::analysis::must::plan::{PlanInput, Planner};
use crate::analysis::must::{AccessPath, Root};
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use anyhow::Result;
use foldhash::HashSet;
use std::collections::VecDeque;

const MAX_FIELDS: usize = 6;
const MAX_STEPS: usize = 50_000;

pub type Pair = [AccessPath; 2];

pub enum Ending {
    /// It holds before the instruction, and not after.
    At(Insn, Pair),
    /// It holds on some way to this instruction, but not on all.
    OnOneWay(Insn),
    /// It is never seen to hold. This variable gets its value there, or from the caller.
    Unrelated(Option<(Insn, Var)>),
}

pub fn fields_of(pair: &Pair) -> Vec<FieldId> {
    let roots = pair.iter().filter_map(|path| if let Root::Static(field) = path.root { Some(field) } else { None });
    roots.chain(pair.iter().flat_map(|path| path.fields.iter().copied())).collect()
}

pub fn ending(states: &mut States, id: MethodId, at: Insn, pair: &Pair) -> Result<Ending> {
    let planner = states.engine.planner(id);
    let method = &planner.program.methods[id];
    let (blocks, mut seen, mut found) = (Blocks::of(method), HashSet::default(), Ending::Unrelated(None));
    // Each with the earliest writer so far. States do not show elements and the results of calls,
    // so a pair through those is seen to hold only where they are first read.
    let mut pending = VecDeque::from([(at, pair.clone(), None)]);
    // A loop's head has forgotten the pair already, so it does not hold before the loop's store either.
    let mut nearest_writer = None;
    while let Some((at, pair, writer)) = pending.pop_front().filter(|_| seen.len() < MAX_STEPS) {
        let pairs = before(planner, id, at, &pair);
        if let ([], Ending::Unrelated(origin @ None)) = (&pairs[..], &mut found) {
            *origin = method.instructions[at].op.defined().map(|variable| (at, variable));
        }
        for pair in pairs.into_iter().filter(|pair| pair.iter().all(|path| path.fields.len() <= MAX_FIELDS)) {
            let PlanInput { calls, mod_ref, .. } = &planner.input;
            let writes = Suspects { calls, mod_ref, fields: &fields_of(&pair) }.may_write(id, at);
            let writer = if writes && pair[0] != pair[1] { Some((at, pair.clone())) } else { writer.clone() };
            nearest_writer = nearest_writer.or(writer.clone());
            let earlier = predecessors(&blocks, at);
            for &previous in &earlier {
                let holds = states.after(id, previous)?.must_alias(&pair[0], &pair[1]);
                match &writer {
                    _ if !holds => pending.extend(
                        seen.insert((previous, pair.clone())).then(|| (previous, pair.clone(), writer.clone())),
                    ),
                    Some((at, pair)) if writes || earlier.len() == 1 => return Ok(Ending::At(*at, pair.clone())),
                    _ if earlier.len() == 1 => return Ok(Ending::At(at, pair)),
                    _ if matches!(found, Ending::Unrelated(_)) => found = Ending::OnOneWay(at),
                    _ => {}
                }
            }
        }
    }
    Ok(match (found, nearest_writer) {
        (Ending::OnOneWay(_), Some((at, pair))) => Ending::At(at, pair),
        (found, _) => found,
    })
}

/// An exception may leave a block anywhere, and its last instruction leads back to the others.
fn predecessors(blocks: &Blocks, at: Insn) -> Vec<Insn> {
    let block = blocks.of_instruction[at];
    if blocks.list[block].first() != at {
        return vec![at - 1];
    }
    blocks.predecessors.of(block).iter().map(|edge| blocks.list[edge.block].last()).collect()
}

/// What has to hold before an instruction for the pair to hold after it. None if nothing would do.
fn before(planner: &Planner, id: MethodId, at: Insn, pair: &Pair) -> Vec<Pair> {
    let body = planner.calls.body(id);
    let assignment = body.at(at).into_iter().find_map(|operation| match operation {
        Operation::Store { base, cell: Cell::Field(field), from } => {
            Some((place(base, field), vec![Root::Variable(from?).into()]))
        }
        _ => Some((Root::Variable(operation.defined()?).into(), values(planner, &body, operation))),
    });
    let Some((assigned, values)) = assignment else { return vec![pair.clone()] };
    let rest = |path: &AccessPath| {
        path.fields.strip_prefix(&assigned.fields[..]).filter(|_| path.root == assigned.root).map(<[_]>::to_vec)
    };
    if pair.iter().all(|path| rest(path).is_none()) {
        return vec![pair.clone()];
    }
    let replaced = |value: &AccessPath, path: &AccessPath| {
        rest(path).map_or(path.clone(), |rest| rest.into_iter().fold(value.clone(), |path, field| path.dot(field)))
    };
    values.iter().map(|value| pair.each_ref().map(|path| replaced(value, path))).collect()
}

fn place(base: Option<Var>, field: FieldId) -> AccessPath {
    base.map_or(Root::Static(field).into(), |base| AccessPath::from(Root::Variable(base)).dot(field))
}

/// The paths that an operation assigns one of.
fn values(planner: &Planner, body: &Body, operation: Resolved) -> Vec<AccessPath> {
    let heap = &planner.mod_ref.heap;
    let value = match operation {
        Operation::Constant { value, .. } => Some(place(None, value)),
        Operation::Load { base, cell: Cell::Field(field), .. } => Some(place(base, field)),
        Operation::Load { base: Some(array), cell: Cell::Element(index), .. } => IndexVariables::of(body)
            .position(index)
            .and_then(|position| heap.elements.field(array_type(planner.program, body.method, array), position))
            .map(|field| place(Some(array), field)),
        Operation::Call { call, target, .. } => {
            let path = |ResultPath { start, fields }: &ResultPath| {
                let root = match *start {
                    Start::Formal(position) => Root::Variable(call.actual(position)?),
                    Start::Static(field) => Root::Static(field),
                };
                Some(AccessPath { root, fields: fields.iter().copied().collect() })
            };
            let returned = planner.outcome(target).and_then(|it| it.result.as_ref()).and_then(path);
            returned.or_else(|| {
                heap.getter(body, &heap.index_variables(body), call, target)
                    .map(|getter| place(getter.input, getter.field))
            })
        }
        _ => return operation.sources().iter().map(|&it| Root::Variable(it).into()).collect(),
    };
    Vec::from_iter(value)
}
