//! Numbers the values of a method's variables, as SSA form would.

use crate::program::*;
use crate::support::{Adjacency, work_off};
use foldhash::HashMap;

/// Past so many blocks times reassigned variables, every block counts as a merge of all of them.
const MAX_CELLS: usize = 4_000_000;

/// Where a variable got what it holds. That place runs on every way to each use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Entry,
    /// Right before the instruction, where ways with different origins meet.
    Merge(Insn),
    Assignment(Insn),
}

impl Origin {
    /// Orders them as the code does.
    pub fn position(self) -> (Option<Insn>, bool) {
        match self {
            Origin::Entry => (None, false),
            Origin::Merge(at) => (Some(at), false),
            Origin::Assignment(at) => (Some(at), true),
        }
    }
}

pub struct Values {
    definitions: Adjacency<Insn>,
    /// For each variable that gets more than one value: its origin at the start of each block.
    entering: HashMap<Var, Vec<Option<Origin>>>,
    blocks: Option<Blocks>,
}

impl Values {
    pub fn of(method: &Method) -> Values {
        let definitions = method.definitions();
        let count = |it: Var| {
            definitions.of(it).len()
                + usize::from(definitions.of(it).len() == 1 && method.formals().any(|formal| formal == Some(it)))
        };
        let reassigned =
            Vec::from_iter(method.variables.indices().filter(|&it| method.is_reference(it) && count(it) > 1));
        let blocks = (!reassigned.is_empty()).then(|| Blocks::of(method));
        let entering = |variable| {
            let blocks = blocks.as_ref().filter(|it| it.list.len() * reassigned.len() <= MAX_CELLS);
            (variable, blocks.map_or(Vec::new(), |blocks| entering(blocks, definitions.of(variable))))
        };
        Values { entering: reassigned.iter().copied().map(entering).collect(), definitions, blocks }
    }

    /// The origin of a variable right before an instruction, or right after it.
    pub fn origin(&self, variable: Var, at: Insn, is_after: bool) -> Origin {
        let definitions = self.definitions.of(variable);
        let Some((entering, blocks)) = self.entering.get(&variable).zip(self.blocks.as_ref()) else {
            return definitions.first().map_or(Origin::Entry, |&only| Origin::Assignment(only));
        };
        let block = blocks.of_instruction[at];
        let first = blocks.list[block].first();
        last_within(definitions, first, at + usize::from(is_after))
            .or_else(|| *entering.get(block.index())?)
            .unwrap_or(Origin::Merge(first))
    }
}

/// The last assignment from `start` up to, but not, `end`.
fn last_within(definitions: &[Insn], start: Insn, end: Insn) -> Option<Origin> {
    definitions[..definitions.partition_point(|&it| it < end)]
        .last()
        .filter(|&&it| it >= start)
        .map(|&it| Origin::Assignment(it))
}

fn entering(blocks: &Blocks, definitions: &[Insn]) -> Vec<Option<Origin>> {
    let mut origins: Vec<Option<Origin>> = vec![None; blocks.list.len()];
    work_off([Blocks::ENTRY], |block, pending| {
        let merge = Origin::Merge(blocks.list[block].first());
        let arriving = |edge: &Edge| {
            let (before, entering) = (&blocks.list[edge.block], origins[edge.block.index()]?);
            // An exception may leave before an assignment or after it.
            let assigned = last_within(definitions, before.first(), before.last() + 1);
            Some(assigned.map_or(entering, |it| if edge.is_exceptional { merge } else { it }))
        };
        let ways = blocks
            .predecessors
            .of(block)
            .iter()
            .filter_map(arriving)
            .chain((block == Blocks::ENTRY).then_some(Origin::Entry));
        // Once a merge, always one: that ends the search.
        let origin =
            ways.chain(origins[block.index()].filter(|&it| it == merge)).reduce(|a, b| if a == b { a } else { merge });
        if std::mem::replace(&mut origins[block.index()], origin) != origin {
            pending.extend(blocks.successors.of(block).iter().rev().map(|edge| edge.block));
        }
    });
    origins
}
