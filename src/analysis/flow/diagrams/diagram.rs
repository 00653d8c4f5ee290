//! An alias diagram, and how two are joined and a node is dropped or merged.

use super::nodes::*;
use crate::analysis::flow::steps::Cell;
use crate::analysis::mod_ref::FieldSet;
use crate::program::Var;
use crate::support::work_off;
use imbl::OrdMap;
use imbl::ordmap::DiffItem;

/// Its maps are persistent, so a copy is cheap and a join costs only the difference.
#[derive(Clone, Default)]
pub struct Diagram {
    /// Of the running method.
    pub variables: OrdMap<Var, Nodes>,
    /// What the variables of its callers hold.
    pub pinned: Nodes,
    pub edges: OrdMap<(Node, Cell), Nodes>,
    /// The numbered nodes that are in use.
    pub present: Nodes,
    /// Those that stand for more than one value, and so get only weak updates.
    pub many: Nodes,
    /// The made nodes that the outside has.
    pub escaped: Nodes,
    /// The fields that the outside may have written since the root was entered.
    pub overwritten: FieldSet,
    /// Foreign values that a test has shown to differ, the lower first.
    pub unequal: Vec<(Node, Node)>,
}

impl Diagram {
    pub fn held(&self, variable: Var) -> Nodes {
        self.variables.get(&variable).cloned().unwrap_or_default()
    }

    pub fn edges_from(&self, node: Node) -> impl Iterator<Item = (Cell, &Nodes)> {
        let from_here = self.edges.range((node, Cell::Element(None))..).take_while(move |((it, _), _)| *it == node);
        from_here.map(|((_, cell), targets)| (*cell, targets))
    }

    /// What the variables of the running method and of its callers hold.
    pub fn in_variables(&self) -> Nodes {
        self.variables.values().flat_map(Nodes::iter).chain(self.pinned.iter()).collect()
    }

    pub fn size(&self) -> usize {
        self.variables.len() + self.edges.len()
    }

    pub fn may_meet(&self, table: &Table, a: Node, b: Node) -> bool {
        table.may_meet(a, b) && !self.unequal.contains(&(a.min(b), a.max(b)))
    }

    /// Lets a cell hold further values.
    pub fn add_edge(&mut self, from: Node, cell: Cell, targets: &Nodes) {
        self.edges.entry((from, cell)).or_insert_with(|| Nodes::of(UNWRITTEN)).add(targets);
    }

    /// Returns whether that added anything.
    pub fn join(&mut self, table: &Table, other: &Diagram) -> bool {
        let before = self.clone();
        let mut has_grown = false;
        for difference in before.variables.diff(&other.variables) {
            if let DiffItem::Add(&variable, nodes) | DiffItem::Update { new: (&variable, nodes), .. } = difference {
                has_grown |= self.variables.entry(variable).or_default().add(nodes);
            }
        }
        let has = |diagram: &Diagram, node| !table.is_numbered(node) || diagram.present.contains(node);
        for difference in before.edges.diff(&other.edges) {
            let (key, added, is_unwritten) = match difference {
                DiffItem::Update { new: (key, nodes), .. } => (key, nodes, false),
                DiffItem::Add(key, nodes) => (key, nodes, has(&before, key.0)),
                DiffItem::Remove(key, nodes) => (key, nodes, has(other, key.0)),
            };
            let targets = self.edges.entry(*key).or_default();
            has_grown |= targets.add(added) | (is_unwritten && targets.insert(UNWRITTEN));
        }
        self.overwritten.add(&other.overwritten);
        self.unequal.retain(|pair| other.unequal.contains(pair));
        let sizes = |it: &Diagram| (it.overwritten.all_mutable, it.overwritten.listed.len(), it.unequal.len());
        has_grown |= self.pinned.add(&other.pinned) | self.present.add(&other.present);
        has_grown | self.many.add(&other.many) | self.escaped.add(&other.escaped) | (sizes(self) != sizes(&before))
    }

    /// Whether it stands for every state that `other` does.
    pub fn covers(&self, table: &Table, other: &Diagram) -> bool {
        let is_within = |fewer: &Nodes, more: &Nodes| fewer.iter().all(|node| more.contains(node));
        let is_covered = |difference: DiffItem<Var, Nodes>| match difference {
            DiffItem::Update { old, new } => is_within(new.1, old.1),
            DiffItem::Add(..) => false,
            DiffItem::Remove(..) => true,
        };
        // Most comparisons end at the variables, without a copy.
        self.variables.diff(&other.variables).all(is_covered) && !self.clone().join(table, other)
    }

    /// Gives the outside these nodes and all that they reach.
    pub fn escape(&mut self, table: &Table, nodes: impl Iterator<Item = Node>) {
        let mut seen = Nodes::default();
        work_off(nodes, |node, pending| {
            if table.is_made(node) && seen.insert(node) {
                pending.extend(self.edges_from(node).flat_map(|(_, targets)| targets.iter()));
            }
        });
        self.escaped.add(&seen);
    }

    /// Drops the numbered nodes that no path leads to. An escaped one then counts as foreign.
    pub fn collect(&mut self, table: &Table) {
        let lasting = self.edges.iter().filter(|((from, _), _)| !table.is_numbered(*from));
        let mut dead = self.present.clone();
        work_off(self.in_variables().iter().chain(lasting.flat_map(|(_, it)| it.iter())), |node, pending| {
            if dead.remove(node) {
                pending.extend(self.edges_from(node).flat_map(|(_, targets)| targets.iter()));
            }
        });
        let left_outside: Vec<Node> = dead.iter().filter(|&node| self.escaped.contains(node)).collect();
        self.escape(table, left_outside.into_iter());
        dead.iter().for_each(|node| self.remove(node));
    }

    fn remove(&mut self, node: Node) {
        let cells: Vec<Cell> = self.edges_from(node).map(|(cell, _)| cell).collect();
        cells.into_iter().for_each(|cell| _ = self.edges.remove(&(node, cell)));
        [&mut self.present, &mut self.many, &mut self.escaped].into_iter().for_each(|set| _ = set.remove(node));
        self.unequal.retain(|&(a, b)| a != node && b != node);
    }

    /// Lets `node` stand for one more value, whose cells are unwritten.
    pub fn widen(&mut self, node: Node) {
        let cells: Vec<Cell> = self.edges_from(node).map(|(cell, _)| cell).collect();
        cells.into_iter().for_each(|cell| self.add_edge(node, cell, &Nodes::of(UNWRITTEN)));
        self.many.insert(node);
        self.unequal.retain(|&(a, b)| a != node && b != node);
    }

    /// Lets `into` stand for the values of `node` too, which no variable may hold.
    pub fn merge(&mut self, node: Node, into: Node) {
        self.widen(into);
        let own: Vec<(Cell, Nodes)> = self.edges_from(node).map(|(cell, targets)| (cell, targets.clone())).collect();
        own.iter().for_each(|(cell, targets)| self.add_edge(into, *cell, targets));
        if self.escaped.contains(node) {
            self.escaped.insert(into);
        }
        self.remove(node);
        let incoming: Vec<(Node, Cell)> =
            self.edges.iter().filter(|(_, it)| it.contains(node)).map(|(key, _)| *key).collect();
        for key in incoming {
            let targets = self.edges.entry(key).or_default();
            targets.remove(node);
            targets.insert(into);
        }
    }
}

/// The diagrams at one place. They are kept apart up to a limit, and are joined into one past it.
#[derive(Clone, Default)]
pub struct Alternatives {
    pub list: Vec<Diagram>,
    pub is_joined: bool,
    /// How many of the list have been passed on.
    pub passed_on: usize,
}

impl Alternatives {
    const LIMIT: usize = 8;

    /// Returns whether that added anything.
    pub fn add(&mut self, table: &Table, diagram: &Diagram) -> bool {
        if self.is_joined {
            let has_grown = self.list[0].join(table, diagram);
            self.passed_on = if has_grown { 0 } else { self.passed_on };
            return has_grown;
        } else if self.list.iter().any(|known| known.covers(table, diagram)) {
            return false;
        }
        self.list.push(diagram.clone());
        if self.list.len() > Alternatives::LIMIT {
            self.list.split_off(1).iter().for_each(|other| _ = self.list[0].join(table, other));
            (self.is_joined, self.passed_on) = (true, 0);
        }
        true
    }
}
