//! How each alias graph differs from the one before.

use super::layout::{Layouts, Position};
use crate::analysis::must::{Delta, Root, Shape};
use crate::program::FieldId;
use crate::query::Labels;
use foldhash::HashMap;
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A node is known by the first path to it, which seldom changes between instructions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum FirstPath {
    Member(u32),
    Field(u32, u32),
    /// In a large state, a node goes by the solver's number.
    Number(u32),
}

/// Nodes count from 1, so that 0 can stand for an entry that is gone.
#[derive(Default)]
struct State {
    members: BTreeMap<[u32; 1], [u32; 1]>,
    edges: BTreeMap<[u32; 2], [u32; 1]>,
    positions: BTreeMap<[u32; 1], Position>,
}

pub struct Changes<'a> {
    labels: Labels<'a>,
    layouts: &'a Layouts,
    /// The method's variables, then the fields as they come up.
    pub names: Vec<String>,
    fields: HashMap<FieldId, u32>,
    nodes: HashMap<FirstPath, u32>,
    /// `None` while the state is large.
    shape: Option<Rc<Shape>>,
    state: State,
}

impl<'a> Changes<'a> {
    pub fn new(labels: Labels<'a>, layouts: &'a Layouts) -> Self {
        let variables = labels.program.methods[labels.method].variables.indices();
        let names = variables.map(|variable| labels.variable(variable).to_owned()).collect();
        Changes {
            labels,
            layouts,
            names,
            fields: HashMap::default(),
            nodes: HashMap::default(),
            shape: Some(Rc::default()),
            state: State::default(),
        }
    }

    /// The changes from the previous shape: `m` of members, `e` of edges and `x` of positions.
    pub fn next(&mut self, shape: Rc<Shape>) -> Map<String, Value> {
        if self.shape.as_ref() == Some(&shape) {
            return Map::new();
        }
        let state = self.state_of(&shape);
        self.shape = Some(shape);
        self.replace(state)
    }

    /// The same for a state that is too large to be read whole, and that the page lays out itself. `delta` is
    /// from the empty state, unless the previous one was large too.
    pub fn next_large(&mut self, delta: &Delta) -> Map<String, Value> {
        let old = self.shape.take().map(|_| std::mem::take(&mut self.state));
        let (mut members, mut edges) = (Vec::new(), Vec::new());
        for &(variable, node) in &delta.variables {
            let node = self.number(node);
            members.extend(set(&mut self.state.members, [variable.raw()], node));
        }
        for &(from, field, to) in delta.edges.iter().flatten() {
            let (name, to) = (self.field(field), self.number(to));
            if from == Shape::STATICS {
                members.extend(set(&mut self.state.members, [name], to));
            } else {
                let from = self.number(Some(from));
                edges.extend(set(&mut self.state.edges, [from, name], to));
            }
        }
        let Some(old) = old else { return in_json(members, edges, Vec::new()) };
        let new = std::mem::replace(&mut self.state, old);
        self.replace(new)
    }

    fn replace(&mut self, state: State) -> Map<String, Value> {
        let (old, new) = (std::mem::replace(&mut self.state, state), &self.state);
        in_json(
            changed(&old.members, &new.members),
            changed(&old.edges, &new.edges),
            changed(&old.positions, &new.positions),
        )
    }

    fn number(&mut self, node: Option<u32>) -> u32 {
        let unused = self.nodes.len() as u32 + 1;
        node.map_or(0, |node| *self.nodes.entry(FirstPath::Number(node)).or_insert(unused))
    }

    /// A field's position in `names`.
    pub fn field(&mut self, field: FieldId) -> u32 {
        *self.fields.entry(field).or_insert_with(|| {
            self.names.push(self.labels.field(field));
            self.names.len() as u32 - 1
        })
    }

    fn state_of(&mut self, shape: &Shape) -> State {
        let mut state = State::default();
        let mut ids = vec![0; shape.node_count as usize];
        let identify = |nodes: &mut HashMap<FirstPath, u32>, id: &mut u32, path: FirstPath| {
            if *id == 0 {
                let unused = nodes.len() as u32 + 1;
                *id = *nodes.entry(path).or_insert(unused);
            }
            [*id]
        };
        for (node, root) in shape.members() {
            let name = match root {
                Root::Variable(variable) => variable.raw(),
                Root::Static(field) => self.field(field),
            };
            state.members.insert([name], identify(&mut self.nodes, &mut ids[node as usize], FirstPath::Member(name)));
        }
        for &(from, field, to) in shape.field_edges() {
            let (from, name) = (ids[from as usize], self.field(field));
            state
                .edges
                .insert([from, name], identify(&mut self.nodes, &mut ids[to as usize], FirstPath::Field(from, name)));
        }
        state.positions = self
            .layouts
            .positions(shape)
            .into_iter()
            .map(|(node, position)| ([ids[node as usize]], position))
            .collect();
        state
    }
}

fn in_json(members: Vec<u32>, edges: Vec<u32>, positions: Vec<u32>) -> Map<String, Value> {
    let lists = [("m", members), ("e", edges), ("x", positions)].into_iter();
    lists.filter(|(_, list)| !list.is_empty()).map(|(key, list)| (key.to_owned(), list.into())).collect()
}

/// Returns the key followed by the node, as the page reads a change.
fn set<const K: usize>(map: &mut BTreeMap<[u32; K], [u32; 1]>, key: [u32; K], node: u32) -> impl Iterator<Item = u32> {
    _ = if node == 0 { map.remove(&key) } else { map.insert(key, [node]) };
    key.into_iter().chain([node])
}

/// Each key whose value differs, followed by the new value, in one flat list.
fn changed<const K: usize, const V: usize>(
    old: &BTreeMap<[u32; K], [u32; V]>,
    new: &BTreeMap<[u32; K], [u32; V]>,
) -> Vec<u32> {
    let gone = old.keys().filter(|key| !new.contains_key(*key)).map(|key| (*key, [0; V]));
    let set = new.iter().filter(|&(key, value)| old.get(key) != Some(value)).map(|(key, value)| (*key, *value));
    gone.chain(set).flat_map(|(key, value)| key.into_iter().chain(value)).collect()
}
