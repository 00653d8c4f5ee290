//! How one state differs from another, for those who read every state of a long method.

use super::Shape;
use crate::program::{FieldId, Var};

/// Later entries override earlier ones, and `None` is no node. A node's number means nothing outside its state,
/// and nodes that make no two paths equal may be among them.
#[derive(Default)]
pub struct Delta {
    pub variables: Vec<(Var, Option<u32>)>,
    /// Each with its source and its target. They are left out if this is `None`.
    pub edges: Option<Vec<(u32, FieldId, Option<u32>)>>,
}

impl Delta {
    pub fn with_edges() -> Delta {
        Delta { edges: Some(Vec::new()), ..Delta::default() }
    }

    /// Takes all of one shape away, and adds all of another.
    pub(super) fn replace(&mut self, old: &Shape, new: &Shape) {
        for (shape, stays) in [(old, false), (new, true)] {
            self.variables.extend(shape.variables.iter().map(|&(slot, node)| (slot.variable(), stays.then_some(node))));
            if let Some(edges) = &mut self.edges {
                edges.extend(shape.edges.iter().map(|&(from, field, to)| (from, field, stays.then_some(to))));
            }
        }
    }
}
