//! Why paths end, in the words of `query --why`.

use super::chain_cache::ChainCache;
use super::changes::Changes;
use super::places::Places;
use crate::analysis::mod_ref::Suspects;
use crate::analysis::must::plan::{Cause, PlanInput, Planner, Slot};
use crate::analysis::must::{Root, Shape, Solution};
use crate::program::{BlockId, Blocks, FieldId, Insn, MethodId, Var};
use crate::query::Chain;
use crate::support::marked;
use serde_json::{Value, json};

/// For one instruction. Each is a search through its callees; further fields get only the kind of cause.
const MAX_CHAINS: usize = 8;

/// Chains, each with the fields that it explains.
pub type Chains = Vec<(Vec<FieldId>, Chain)>;

pub struct Causes<'a> {
    pub planner: &'a Planner<'a>,
    pub cache: &'a ChainCache,
    pub method: MethodId,
    pub blocks: &'a Blocks,
    /// Sorted by instruction.
    pub kinds: &'a [(Insn, Cause)],
}

impl Causes<'_> {
    pub fn kinds_at(&self, at: Insn) -> impl Iterator<Item = Cause> + Clone {
        let onward = self.kinds[self.kinds.partition_point(|&(it, _)| it < at)..].iter();
        onward.take_while(move |&&(it, _)| it == at).map(|&(_, cause)| cause)
    }

    /// For the fields that the instruction itself may write.
    /// `previous` has those that are in question, of the state above.
    pub fn of_instruction(
        &self,
        at: Insn,
        solution: &mut dyn Solution,
        previous: impl Iterator<Item = FieldId>,
    ) -> Chains {
        if self.kinds_at(at).all(is_of_ways) {
            return Vec::new();
        }
        let block = self.blocks.of_instruction[at];
        let mut fields = Vec::new();
        let mut add = |shape: &Shape| fields.extend(shape.edges.iter().map(|&(_, field, _)| field));
        if self.blocks.list[block].first() == at {
            // What holds at the start of a block holds on each way in, so one way has all its fields.
            self.ways_into(block).take(1).for_each(|way| add(&solution.aliases_after(self.blocks.list[way].last())));
        } else {
            fields.extend(previous);
        }
        self.chains([at].into_iter(), fields)
    }

    /// For the fields that the head of a loop or a handler has lost to what the loop or the `try` does.
    pub fn of_ways(&self, at: Insn, solution: &mut dyn Solution) -> Chains {
        let (blocks, head) = (self.blocks, self.blocks.of_instruction[at]);
        let is_inside = match self.kinds_at(at).next() {
            Some(Cause::Loop) => self.loop_of(head),
            Some(Cause::Handler) => marked(blocks.list.len(), self.ways_into(head), |_| None),
            _ => return Vec::new(),
        };
        let after = solution.aliases_after(at);
        let before = self.ways_into(head).take(MAX_WAYS).map(|way| solution.aliases_after(blocks.list[way].last()));
        let fields = before.flat_map(|before| lost_edges(&before, &after, None)).map(|(field, _)| field).collect();
        let inside =
            self.kinds.iter().filter(|&&(it, kind)| !is_of_ways(kind) && is_inside[blocks.of_instruction[it].index()]);
        self.chains(inside.map(|&(it, _)| it), fields)
    }

    fn ways_into(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.blocks.predecessors.of(block).iter().map(|edge| edge.block)
    }

    /// The blocks that lead back to a head, and that only it leads to.
    fn loop_of(&self, head: BlockId) -> Vec<bool> {
        let len = self.blocks.list.len();
        let onward =
            |block| self.blocks.successors.of(block).iter().map(|edge| edge.block).filter(move |_| block != head);
        let is_outside = marked(len, [Blocks::ENTRY], onward);
        marked(len, [head], |block| self.ways_into(block).filter(|it| !is_outside[it.index()]))
    }

    /// Blames each field on the first of `suspects` that may write it.
    fn chains(&self, suspects: impl Iterator<Item = Insn>, mut fields: Vec<FieldId>) -> Chains {
        let PlanInput { calls, mod_ref, .. } = &self.planner.input;
        let writes = |method, at, fields: &[FieldId]| Suspects { calls, mod_ref, fields }.may_write(method, at);
        fields.sort_unstable();
        fields.dedup();
        let mut chains = Vec::new();
        for at in suspects {
            while !fields.is_empty() && chains.len() < MAX_CHAINS && writes(self.method, at, &fields) {
                let Some(chain) = self.cache.chain(self.planner, self.method, at, &fields) else { break };
                let culprit = &chain.steps[chain.steps.len() - 1];
                let is_explained = |field: &mut FieldId| {
                    writes(culprit.method, culprit.at, &[*field]) && writes(self.method, at, &[*field])
                };
                let explained: Vec<_> = fields.extract_if(.., is_explained).collect();
                if explained.is_empty() {
                    break;
                }
                chains.push((explained, chain));
            }
        }
        chains
    }
}

/// Enough to explain a join. A handler can have hundreds.
pub const MAX_WAYS: usize = 12;

/// Whether a cause lies in the ways to an instruction, and not in what it does.
pub fn is_of_ways(cause: Cause) -> bool {
    matches!(cause, Cause::Loop | Cause::Handler | Cause::Join)
}

/// The edges that are gone from the objects of static fields and of variables other than `assigned`,
/// each with its field and the node that it led to.
pub fn lost_edges(before: &Shape, after: &Shape, assigned: Option<Var>) -> Vec<(FieldId, u32)> {
    let later = |slot: Slot| after.node_of(Root::Variable(slot.variable()));
    let with_edges = before.variables.iter().filter(|&&(_, node)| !before.edges_from(node).is_empty());
    let kept = with_edges.filter(|(slot, _)| Some(slot.variable()) != assigned);
    let mut pending: Vec<_> = kept.map(|&(slot, node)| (node, later(slot))).collect();
    pending.push((Shape::STATICS, Some(Shape::STATICS)));
    let (mut lost, mut is_seen) = (Vec::new(), vec![false; before.node_count.max(1) as usize]);
    while let Some((node, counterpart)) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node as usize], true) {
            for &(_, field, to) in before.edges_from(node) {
                let followed = counterpart.and_then(|it| after.follow(it, field));
                lost.extend(followed.is_none().then_some((field, to)));
                pending.push((to, followed));
            }
        }
    }
    lost
}

pub fn describe(chains: &Chains, changes: &mut Changes, places: &Places) -> Value {
    let described = chains.iter().map(|(fields, chain)| {
        let fields: Value = fields.iter().map(|&field| changes.field(field)).collect();
        let steps: Value = chain.steps.iter().map(|it| json!([places.describe(it.method, it.at), it.does])).collect();
        json!([fields, steps, chain.absent])
    });
    described.collect()
}
