//! What creation, loads, stores, tests and the outside do to one diagram.

use super::diagram::Diagram;
use super::nodes::*;
use crate::analysis::flow::fuel::Fuel;
use crate::analysis::flow::input::FlowInput;
use crate::analysis::flow::steps::Cell;
use crate::analysis::mod_ref::FieldSet;
use crate::analysis::must::{AccessPath, Root};
use crate::analysis::points_to::UNKNOWN;
use crate::lowered::Test;
use crate::program::{FieldId, MethodId, Var};

/// A foreign value further than this many fields from a formal is not known by its path.
const MAX_ENTRY_FIELDS: usize = 4;

pub struct Rules<'a> {
    pub input: FlowInput<'a>,
    pub table: &'a mut Table,
    pub fuel: &'a Fuel,
}

impl Rules<'_> {
    /// A node for one more value of `origin`.
    pub fn create(&mut self, diagram: &mut Diagram, origin: Origin) -> Node {
        let first = self.table.node(self.input, Kind::Numbered(origin, 0));
        if diagram.present.contains(first) {
            self.fuel.spend(diagram.size() / 4);
            diagram.collect(self.table);
        }
        let mut taken = Vec::new();
        for number in 0..self.input.engine.options.nodes_per_site {
            let node = self.table.node(self.input, Kind::Numbered(origin, number));
            if diagram.present.insert(node) {
                return node;
            }
            taken.push(node);
        }
        // The last stands for many. An older value goes there if it can, so that the new one stays single.
        let (last, held) = (taken.pop().expect("a site has a node"), diagram.in_variables());
        let Some(older) = taken.into_iter().find(|&node| !held.contains(node)) else {
            diagram.widen(last);
            return last;
        };
        diagram.merge(older, last);
        diagram.present.insert(older);
        older
    }

    /// The node, if there is one and it stands for one value.
    fn single(&self, diagram: &Diagram, nodes: &Nodes) -> Option<Node> {
        nodes.only().filter(|&node| !diagram.many.contains(node) && !self.table.is_array(self.input, node))
    }

    /// Anything that the outside has.
    pub fn unknown(diagram: &Diagram) -> Nodes {
        diagram.escaped.iter().chain([UNNAMED]).collect()
    }

    /// Gives `to` one of the values, without those that Andersen's analysis rules out.
    pub fn assign(&mut self, diagram: &mut Diagram, method: MethodId, to: Var, mut values: Nodes) {
        let FlowInput { program, world, points_to, .. } = self.input;
        let (declared, held) = (program.methods[method].variables[to].declared_type, points_to.of_variable(method, to));
        values.retain(|node| {
            let Some((class, held)) = self.table.class(node).zip(held) else { return true };
            let objects = self.table.objects(node);
            (held.meets(objects) || held.contains(UNKNOWN) && objects.meets(&points_to.escaped))
                && declared.is_none_or(|declared| world.may_be_instance(class, declared))
        });
        let is_unnamed = values.remove(UNNAMED);
        // The others are held meanwhile, so that making room leaves them alone.
        diagram.variables.insert(to, values);
        if is_unnamed {
            let node = self.create(diagram, Origin::Read(method, to));
            diagram.variables.entry(to).or_default().insert(node);
        }
    }

    /// What a cell of any of `bases` may hold.
    pub fn contents(&mut self, diagram: &Diagram, bases: &Nodes, cell: Cell) -> Nodes {
        let mut values = Nodes::default();
        for base in bases.iter().filter(|&base| base != NULL) {
            let mut own = stored(diagram, base, cell);
            if own.remove(UNWRITTEN) {
                own.add(&self.unwritten(diagram, base, cell));
            }
            values.add(&own);
        }
        values
    }

    /// What a cell holds that no followed store has written through this node.
    fn unwritten(&mut self, diagram: &Diagram, base: Node, cell: Cell) -> Nodes {
        let untouched = match cell {
            Cell::Field(field) if !diagram.overwritten.contains(field, self.input.is_final(field)) => Some(field),
            _ => None,
        };
        if self.table.is_made(base) && (untouched.is_some() || !diagram.escaped.contains(base)) {
            return Nodes::of(NULL);
        }
        let mut values = match untouched.and_then(|field| self.path_at_entry(base, field)) {
            // An initialiser that runs later fills its class's fields, which counts as no write.
            Some(path @ AccessPath { root: Root::Static(_), .. }) => {
                diagram.escaped.iter().chain([self.table.node(self.input, Kind::AtEntry(path))]).collect()
            }
            Some(path) => Nodes::of(self.table.node(self.input, Kind::AtEntry(path))),
            None => Rules::unknown(diagram),
        };
        values.add(&stored(diagram, ANY_FOREIGN, cell));
        values.remove(UNWRITTEN);
        values
    }

    fn path_at_entry(&self, base: Node, field: FieldId) -> Option<AccessPath> {
        match self.table.kind(base) {
            Kind::AtEntry(path) if path.fields.len() < MAX_ENTRY_FIELDS => Some(path.dot(field)),
            _ => (base == STATICS).then(|| Root::Static(field).into()),
        }
    }

    pub fn load(&mut self, diagram: &mut Diagram, method: MethodId, to: Var, bases: &Nodes, cell: Cell) {
        let values = self.contents(diagram, bases, cell);
        let (single, is_news) = (self.single(diagram, bases), values.contains(UNNAMED));
        // Making room must not drop or merge the base.
        let pinned = diagram.pinned.clone();
        diagram.pinned.add(bases);
        self.assign(diagram, method, to, values);
        diagram.pinned = pinned;
        if let (Some(base), Cell::Field(_), true) = (single, cell, is_news)
            && !diagram.many.contains(base)
        {
            // A second load finds the same value.
            diagram.edges.insert((base, cell), diagram.held(to));
        }
    }

    pub fn store(&mut self, diagram: &mut Diagram, bases: &Nodes, cell: Cell, values: &Nodes) {
        let foreign: Vec<Node> = bases.iter().filter(|&base| self.table.is_foreign(base)).collect();
        let mut written: Nodes = bases.iter().filter(|&base| !self.table.is_foreign(base)).collect();
        if !foreign.is_empty() {
            self.fuel.spend(diagram.edges.len() / 4);
            let having = diagram.edges.keys().filter(|key| key.1 == cell).map(|key| key.0);
            let may_be_base = |&node: &Node| foreign.iter().any(|&base| diagram.may_meet(self.table, node, base));
            written.add(&having.filter(may_be_base).chain([ANY_FOREIGN]).collect());
        }
        written.iter().for_each(|base| diagram.add_edge(base, cell, values));
        // A strong update needs one object and one place in it. An element's cell may stand for many.
        if let (Some(base), Cell::Field(_)) = (self.single(diagram, bases), cell) {
            diagram.edges.insert((base, cell), values.clone());
        }
    }

    pub fn run_outside(&mut self, diagram: &mut Diagram, written: &FieldSet) {
        self.fuel.spend(diagram.edges.len() / 4);
        let is_seen = |diagram: &Diagram, node| !self.table.is_made(node) || diagram.escaped.contains(node);
        let seen = diagram.edges.iter().filter(|((from, _), _)| is_seen(diagram, *from));
        let reached: Vec<Node> = seen.flat_map(|(_, targets)| targets.iter()).collect();
        diagram.escape(self.table, reached.into_iter());
        let is_written = |cell| match cell {
            Cell::Field(field) => written.contains(field, self.input.is_final(field)),
            Cell::Element(_) => true,
        };
        let lost: Vec<_> =
            diagram.edges.keys().copied().filter(|&(from, cell)| is_seen(diagram, from) && is_written(cell)).collect();
        lost.iter().for_each(|key| _ = diagram.edges.remove(key));
        diagram.overwritten.add(written);
    }

    /// Narrows the diagram to where a test holds. Returns whether it can.
    pub fn assume(&mut self, diagram: &mut Diagram, Test { left, right, is_equal }: Test) -> bool {
        let sides = [diagram.held(left), right.map_or(Nodes::of(NULL), |right| diagram.held(right))];
        let singles = [0, 1].map(|side| self.single(diagram, &sides[side]));
        for (side, variable) in [Some(left), right].into_iter().enumerate() {
            let (mut own, others) = (sides[side].clone(), &sides[1 - side]);
            let may_equal =
                |a, b| diagram.may_meet(self.table, a, b) || self.table.may_be_null(a) && self.table.may_be_null(b);
            match is_equal {
                true => own.retain(|node| others.iter().any(|other| may_equal(node, other))),
                false => own.retain(|node| Some(node) != singles[1 - side]),
            }
            if own.is_empty() {
                return false;
            }
            let is_null = is_equal && others.only() == Some(NULL);
            diagram.variables.extend(variable.map(|it| (it, if is_null { others.clone() } else { own })));
        }
        match singles {
            [Some(node), Some(NULL)] | [Some(NULL), Some(node)] if is_equal => {
                let copies: Vec<Var> =
                    diagram.variables.iter().filter(|(_, it)| it.only() == Some(node)).map(|(it, _)| *it).collect();
                copies.into_iter().for_each(|copy| _ = diagram.variables.insert(copy, Nodes::of(NULL)));
            }
            [Some(a), Some(b)] if !is_equal && diagram.may_meet(self.table, a, b) => {
                diagram.unequal.push((a.min(b), a.max(b)))
            }
            _ => {}
        }
        true
    }
}

/// What the edges of a node say of a cell. A store to an element never replaces what is there.
fn stored(diagram: &Diagram, base: Node, cell: Cell) -> Nodes {
    let Cell::Element(index) = cell else {
        return diagram.edges.get(&(base, cell)).cloned().unwrap_or_else(|| Nodes::of(UNWRITTEN));
    };
    let may_be_it = |other| matches!(other, Cell::Element(other) if index.zip(other).is_none_or(|(a, b)| a == b));
    let edges = diagram.edges_from(base).filter(|&(other, _)| may_be_it(other));
    edges.flat_map(|(_, targets)| targets.iter()).chain([UNWRITTEN]).collect()
}
