//! Decides how deep each method's contexts are, so that they go where they are cheap.
//!
//! Andersen's result estimates a method's cost at each depth: its contexts, times the size of its
//! sets. Each method then gets the greatest depth whose cost is under one limit, and that is the
//! highest limit at which all fit the budget together. The idea is Scaler's (Li and others, 2018).

use super::objects::UNKNOWN;
use super::sets::PointsTo;
use crate::options::May;
use crate::program::{MethodId, Program};
use index_vec::{IndexVec, index_vec};

/// A variable costs as much as this many objects in it.
const COST_OF_VARIABLE: u64 = 16;

#[derive(Clone, Copy, Default)]
pub struct Depth {
    pub of_calls: u8,
    /// Of the objects that it makes. Each context of theirs goes wherever they do.
    pub of_objects: u8,
}

pub struct Costs {
    /// By depth, from 1 on.
    contexts: Vec<IndexVec<MethodId, u64>>,
    sizes: IndexVec<MethodId, Size>,
}

/// Of a method in one context.
#[derive(Clone, Copy, Default)]
struct Size {
    of_sets: u64,
    /// How many sets its objects are in.
    of_objects: u64,
}

impl Costs {
    pub fn new(program: &Program, plain: &PointsTo, may: May, depth: u8) -> Costs {
        let mut sizes = index_vec![Size::default(); program.methods.len()];
        let mut spread = vec![0; plain.objects.len()];
        for (id, sets) in plain.variables.iter_enumerated().filter_map(|(id, sets)| Some((id, sets.as_ref()?))) {
            sizes[id].of_sets = sets.iter().map(|set| COST_OF_VARIABLE + set.len() as u64).sum();
            sets.iter().flat_map(|set| set.iter()).for_each(|object| spread[object as usize] += 1);
        }
        for (object, spread) in plain.objects.iter().zip(spread) {
            object.site.into_iter().for_each(|site| sizes[site.method].of_objects += spread);
        }
        let mut contexts = vec![index_vec![1; program.methods.len()]];
        for shorter in 0..usize::from(depth) {
            contexts.push(one_deeper(program, plain, may, &contexts[shorter]));
        }
        Costs { contexts: contexts.split_off(1), sizes }
    }

    /// The greatest depth that keeps to the limit, with its cost.
    fn deepest(&self, method: MethodId, size: u64, limit: u64) -> (u8, u64) {
        let costs = self.contexts.iter().map(|counts| counts[method].saturating_sub(1).saturating_mul(size));
        (1..).zip(costs).take_while(|&(_, cost)| cost <= limit).last().unwrap_or_default()
    }

    pub fn depths_within(&self, budget: u64) -> IndexVec<MethodId, Depth> {
        let of_calls = |id: MethodId, limit| self.deepest(id, self.sizes[id].of_sets, limit);
        let of_objects = |id: MethodId, limit| self.deepest(id, self.sizes[id].of_objects, limit);
        let total = |limit| self.sizes.indices().map(|id| of_calls(id, limit).1 + of_objects(id, limit).1).sum::<u64>();
        let mut limits = std::iter::successors(Some(budget), |&limit| (limit > 0).then_some(limit * 3 / 4));
        let limit = limits.find(|&limit| total(limit) <= budget).unwrap_or(0);
        let depth = |id| Depth { of_calls: of_calls(id, limit).0, of_objects: of_objects(id, limit).0 };
        self.sizes.indices().map(depth).collect()
    }
}

/// About how many contexts each method has, given how many it has at one depth less.
fn one_deeper(
    program: &Program,
    plain: &PointsTo,
    may: May,
    shorter: &IndexVec<MethodId, u64>,
) -> IndexVec<MethodId, u64> {
    let mut counts: IndexVec<MethodId, u64> = index_vec![0; program.methods.len()];
    let by_receiver = |id: MethodId| program.methods[id].this.filter(|_| matches!(may, May::Objects(_)));
    for (id, this) in program.methods.indices().filter_map(|id| Some((id, plain.of_variable(id, by_receiver(id)?)?))) {
        let of_object = |object: u32| plain.objects[object as usize].site.map_or(1, |site| shorter[site.method].max(1));
        counts[id] = this.iter().map(of_object).fold(0, u64::saturating_add);
    }
    let of_receivers = counts.clone();
    for (call, callee) in plain.call_edges.iter().filter_map(|&(call, callee)| Some((call, callee?))) {
        let more = match by_receiver(callee).and_then(|this| plain.of_variable(callee, this)) {
            Some(receivers) if !receivers.contains(UNKNOWN) => 0,
            // A static method keeps its caller's objects, which are as deep as its own.
            None if matches!(may, May::Objects(_)) => of_receivers[call.method].max(shorter[call.method]).max(1),
            _ => shorter[call.method].max(1),
        };
        counts[callee] = counts[callee].saturating_add(more);
    }
    counts
}
