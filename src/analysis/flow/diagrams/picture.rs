//! A diagram as it is drawn.

use super::diagram::Diagram;
use super::nodes::*;
use crate::analysis::flow::steps::Cell;
use crate::analysis::must::{AccessPath, Root};
use crate::program::{FieldId, TypeId, Var};
use indexmap::IndexMap;

/// What a node stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Depicted {
    Null,
    Made(TypeId),
    Literal(FieldId),
    /// What a path held when the method started.
    AtEntry(AccessPath),
    /// A value from the outside.
    Foreign,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PictureNode {
    pub depicted: Depicted,
    pub is_many: bool,
    /// The variables and static fields that may hold it.
    pub holders: Vec<Root>,
}

/// Nodes come breadth first from the variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Picture {
    pub nodes: Vec<PictureNode>,
    /// No field means the elements.
    pub edges: Vec<(usize, Option<FieldId>, usize)>,
}

/// The part that the static fields and the shown variables reach.
pub fn picture(table: &Table, diagram: &Diagram, is_shown: &dyn Fn(Var) -> bool) -> Picture {
    let mut holders: IndexMap<Node, Vec<Root>> = IndexMap::new();
    let field = |cell| if let Cell::Field(field) = cell { Some(field) } else { None };
    let variables =
        diagram.variables.iter().filter(|(it, _)| is_shown(**it)).map(|(it, nodes)| (Root::Variable(*it), nodes));
    let statics = diagram.edges_from(STATICS).filter_map(|(cell, nodes)| Some((Root::Static(field(cell)?), nodes)));
    for (root, nodes) in variables.chain(statics) {
        nodes.iter().filter(|&node| node != UNWRITTEN).for_each(|node| holders.entry(node).or_default().push(root));
    }

    let (mut edges, mut from) = (Vec::new(), 0);
    while let Some((&node, _)) = holders.get_index(from) {
        for (cell, targets) in diagram.edges_from(node) {
            for target in targets.iter().filter(|&it| it != UNWRITTEN && it != NULL) {
                let entry = holders.entry(target);
                edges.push((from, field(cell), entry.index()));
                entry.or_default();
            }
        }
        from += 1;
    }
    edges.sort_unstable();
    edges.dedup();
    let drawn = |(node, holders)| {
        let depicted = match table.kind(node) {
            _ if node == NULL => Depicted::Null,
            Kind::Numbered(Origin::Made(_, class), _) => Depicted::Made(*class),
            Kind::Literal(value) => Depicted::Literal(*value),
            Kind::AtEntry(path) => Depicted::AtEntry(path.clone()),
            _ => Depicted::Foreign,
        };
        PictureNode { depicted, is_many: diagram.many.contains(node), holders }
    };
    Picture { nodes: holders.into_iter().map(drawn).collect(), edges }
}
