//! Tells the variables in a method's slots apart, and names them.
//!
//! Stores that can reach the same load belong to one variable. The debug information can join more
//! of them, but parts none, so a wrong table only gives wrong names.

use super::bytecode::Action;
use super::code::Code;
use super::flow::Flow;
use super::stack::Stacks;
use crate::support::Adjacency;
use anyhow::Result;
use foldhash::HashMap;
use petgraph::unionfind::UnionFind;
use std::ops::Range;

/// Anything that belongs to one variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    /// The load or store at this position.
    Access(usize),
    /// What a slot holds when the method is called.
    Parameter(u16),
    /// The row of the debug information at this position.
    Row(usize),
    /// What a slot holds at the start of a block.
    Entering(usize, u16),
}

/// A variable, known by the number of one of its places.
pub type Web = usize;

pub struct Locals {
    /// The accesses are numbered by their positions, and the other places after them as they come.
    ids: HashMap<Place, Web>,
    /// One set for each variable.
    sets: UnionFind<Web>,
}

struct Search<'a> {
    code: &'a Code<'a>,
    flow: &'a Flow,
    stacks: &'a Stacks,
    /// Each with whether an exception leads from there.
    predecessors: Adjacency<(usize, bool)>,
    /// Each slot's stores, of any type, in order.
    stores: Adjacency<usize>,
    /// No slot from here on has a store.
    slots: usize,
    parameter_slots: usize,
    locals: Locals,
}

impl Locals {
    /// The parameters take the slots below `parameter_slots`.
    pub fn of(code: &Code, flow: &Flow, stacks: &Stacks, parameter_slots: usize) -> Result<Locals> {
        let reachable = || (0..flow.len()).filter(|&block| stacks.entries[block].is_some());
        let (mut edges, mut stores) = (Vec::new(), Vec::new());
        for block in reachable() {
            edges.extend(flow.successors.of(block).iter().map(|&next| (next, (block, false))));
            edges.extend(flow.handlers.of(block).iter().map(|&next| (next, (block, true))));
            for at in flow.instructions(block) {
                if let Action::StoreLocal(slot) | Action::StorePrimitive(slot) = code.instructions[at].action {
                    stores.push((slot.into(), at));
                }
            }
        }
        let locals = Locals { ids: HashMap::default(), sets: UnionFind::new(code.instructions.len()) };
        let slots = stores.iter().map(|&(slot, _)| slot + 1).max().unwrap_or(0);
        let (predecessors, stores) = (Adjacency::new(flow.len(), edges), Adjacency::new(slots, stores));
        let mut search = Search { code, flow, stacks, predecessors, stores, slots, parameter_slots, locals };
        for block in reachable() {
            for at in flow.instructions(block) {
                if let Action::LoadLocal(slot) = code.instructions[at].action {
                    search.read(Place::Access(at), slot, block, at)?;
                }
            }
        }
        search.add_debug_information()?;
        Ok(search.locals)
    }

    pub fn web(&mut self, place: Place) -> Web {
        let id = match place {
            Place::Access(at) => at,
            _ => *self.ids.entry(place).or_insert_with(|| self.sets.new_set()),
        };
        self.sets.find_mut(id)
    }

    fn unite(&mut self, a: Place, b: Place) {
        let (a, b) = (self.web(a), self.web(b));
        self.sets.union(a, b);
    }
}

impl Search<'_> {
    fn stores_of(&self, slot: u16) -> &[usize] {
        if usize::from(slot) < self.slots { self.stores.of(usize::from(slot)) } else { &[] }
    }

    /// What a slot holds wherever it holds anything. Most slots have only one source.
    fn only_source(&self, slot: u16) -> Option<Place> {
        match *self.stores_of(slot) {
            [] => Some(Place::Parameter(slot)),
            [store] if usize::from(slot) >= self.parameter_slots && self.stacks.is_marked[store] => {
                Some(Place::Access(store))
            }
            _ => None,
        }
    }

    fn stores_in(&self, slot: u16, range: Range<usize>) -> &[usize] {
        let stores = self.stores_of(slot);
        &stores[stores.partition_point(|&at| at < range.start)..stores.partition_point(|&at| at < range.end)]
    }

    /// Joins `place` with all that the slot may hold just before the instruction `end` of a block.
    fn read(&mut self, place: Place, slot: u16, block: usize, end: usize) -> Result<()> {
        if let Some(source) = self.only_source(slot) {
            self.locals.unite(place, source);
            return self.code.spend(1);
        }
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_slice(&[(block, end, false)]);
        while let Some((block, end, is_exceptional)) = pending.pop() {
            // An exception can leave a block anywhere, so on its way no store hides an earlier one.
            let stores = self.stores_in(slot, self.flow.instructions(block).start..end);
            let last = if is_exceptional { 0 } else { stores.len().saturating_sub(1) };
            let stores = smallvec::SmallVec::<[usize; 4]>::from_slice(&stores[last..]);
            self.code.spend(1 + stores.len())?;
            for &store in stores.iter().filter(|&&store| self.stacks.is_marked[store]) {
                self.locals.unite(place, Place::Access(store));
            }
            if !stores.is_empty() && !is_exceptional {
                continue;
            }
            let known = self.locals.sets.len();
            self.locals.unite(place, Place::Entering(block, slot));
            let is_new = self.locals.sets.len() > known;
            if is_new && block == 0 {
                self.locals.unite(place, Place::Parameter(slot));
            }
            let before = self.predecessors.of(block).iter().filter(|_| is_new);
            pending.extend(
                before.map(|&(block, is_exceptional)| (block, self.flow.instructions(block).end, is_exceptional)),
            );
        }
        Ok(())
    }

    /// Wherever a name is in scope, it has to stand for what its slot holds. Rows of one name are joined only
    /// through a value that both see: sibling blocks may each declare that name, in the same slot.
    fn add_debug_information(&mut self) -> Result<()> {
        let (code, flow) = (self.code, self.flow);
        for (number, row) in code.locals.iter().enumerate() {
            let place = Place::Row(number);
            let [start, end] =
                [row.covers.start, row.covers.end].map(|it| code.instructions.partition_point(|i| i.offset < it));
            let stores = self.stores_in(row.slot, start..end).to_vec();
            code.spend(stores.len())?;
            for at in stores.into_iter().filter(|&at| self.stacks.is_marked[at]) {
                self.locals.unite(place, Place::Access(at));
            }
            for block in flow.blocks_meeting(start..end).filter(|&block| self.stacks.entries[block].is_some()) {
                self.read(place, row.slot, block, flow.instructions(block).start.max(start))?;
            }
        }
        Ok(())
    }
}
