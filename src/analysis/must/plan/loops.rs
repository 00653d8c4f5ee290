//! Orders a method's blocks so that only the edges to a loop's head go backwards.

use crate::program::{BlockId, Blocks};
use crate::support::strongly_connected;
use index_vec::{IndexVec, index_vec};

/// Each level of nesting costs a pass over the loop, so deeper loops are not taken apart.
const MAX_NESTING: usize = 64;

pub enum Element {
    Block(BlockId),
    /// The body does not include the head. An irreducible loop can be entered elsewhere too.
    Loop {
        head: BlockId,
        is_reducible: bool,
        body: Vec<Element>,
    },
    /// Blocks with cycles among them that were not taken apart.
    Tangle(Vec<BlockId>),
}

pub fn order(blocks: &Blocks) -> Vec<Element> {
    let goes_forward = |from: BlockId| blocks.successors.of(from).iter().all(|edge| edge.block > from);
    if blocks.list.indices().all(goes_forward) {
        return blocks.list.indices().map(Element::Block).collect();
    }
    decompose(blocks, &blocks.list.indices().collect::<Vec<_>>(), &mut index_vec![None; blocks.list.len()], 0)
}

/// `members` is sorted. `positions` is scratch space, all `None` between calls.
fn decompose(
    blocks: &Blocks,
    members: &[BlockId],
    positions: &mut IndexVec<BlockId, Option<u32>>,
    nesting: usize,
) -> Vec<Element> {
    // Components come out last first, so number the blocks backwards to keep to their own order.
    let member = |position: usize| members[members.len() - 1 - position];
    (0..members.len()).for_each(|position| positions[member(position)] = Some(position as u32));
    let successors = |position: usize| {
        let edges = blocks.successors.of(member(position)).iter().rev();
        edges.filter_map(|edge| positions[edge.block]).map(|position| position as usize)
    };
    let mut components: Vec<smallvec::SmallVec<[BlockId; 2]>> = Vec::new();
    strongly_connected(members.len(), successors, |found| {
        components.push(found.iter().map(|&position| member(position)).collect())
    });
    members.iter().for_each(|&block| positions[block] = None);

    let mut elements = Vec::with_capacity(components.len());
    for mut component in components.into_iter().rev() {
        component.sort_unstable();
        let is_inside = |block: BlockId| component.binary_search(&block).is_ok();
        if component.len() == 1 && !blocks.successors.of(component[0]).iter().any(|edge| is_inside(edge.block)) {
            elements.push(Element::Block(component[0]));
        } else if nesting == MAX_NESTING {
            elements.push(Element::Tangle(component.to_vec()));
        } else {
            let is_entry = |&block: &BlockId| {
                block == Blocks::ENTRY || blocks.predecessors.of(block).iter().any(|edge| !is_inside(edge.block))
            };
            let mut entries = component.iter().copied().filter(is_entry);
            let (head, is_reducible) = (entries.next().unwrap_or(component[0]), entries.next().is_none());
            let rest: Vec<BlockId> = component.iter().copied().filter(|&block| block != head).collect();
            elements.push(Element::Loop { head, is_reducible, body: decompose(blocks, &rest, positions, nesting + 1) });
        }
    }
    elements
}

/// The blocks in the order of `elements`.
pub fn flatten(elements: &[Element], blocks: &mut Vec<BlockId>) {
    for element in elements {
        match element {
            Element::Block(block) => blocks.push(*block),
            Element::Tangle(tangle) => blocks.extend(tangle),
            Element::Loop { head, body, .. } => {
                blocks.push(*head);
                flatten(body, blocks);
            }
        }
    }
}
