//! What the nodes of a diagram stand for.
//!
//! A *made* node is for objects that a followed `new` has made. A *foreign* one is for a value
//! that is none of those: it may be null, and may be the same object as another foreign one.

use crate::analysis::flow::input::FlowInput;
use crate::analysis::must::{AccessPath, Root};
use crate::analysis::points_to::{Site, UNKNOWN};
use crate::program::{FieldId, MethodId, TypeId, TypeKind, Var, ids};
use crate::support::Bits;
use indexmap::IndexMap;
use smallvec::SmallVec;

ids! {
    /// A position in the `Table`.
    Node;
}

pub const NULL: Node = Node::from_raw_unchecked(0);
/// In an edge: the cell may be as if there were no edge.
pub const UNWRITTEN: Node = Node::from_raw_unchecked(1);
/// Its fields are the static ones.
pub const STATICS: Node = Node::from_raw_unchecked(2);
/// Its edges lead to all that has been stored into any foreign object.
pub const ANY_FOREIGN: Node = Node::from_raw_unchecked(3);
/// A foreign value that has no node yet.
pub const UNNAMED: Node = Node::from_raw_unchecked(4);

/// What yields several nodes, which are numbered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Made(Site, TypeId),
    /// A foreign value that was read into this variable.
    Read(MethodId, Var),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    /// One of the constants above.
    Special(Node),
    Literal(FieldId),
    /// The foreign value that a path had when the root was entered.
    AtEntry(AccessPath),
    Numbered(Origin, usize),
}

/// The nodes of one root, each with the objects that Andersen's analysis has for it.
pub struct Table {
    pub root: MethodId,
    nodes: IndexMap<Kind, Bits, foldhash::fast::RandomState>,
}

impl Table {
    pub fn new(root: MethodId) -> Table {
        let special = [NULL, UNWRITTEN, STATICS, ANY_FOREIGN, UNNAMED];
        Table { root, nodes: special.into_iter().map(|it| (Kind::Special(it), Bits::EMPTY)).collect() }
    }

    pub fn node(&mut self, input: FlowInput, kind: Kind) -> Node {
        let known = self.nodes.get_index_of(&kind);
        Node::new(known.unwrap_or_else(|| self.nodes.insert_full(kind.clone(), self.find_objects(input, &kind)).0))
    }

    fn find_objects(&self, input: FlowInput, kind: &Kind) -> Bits {
        let FlowInput { pre_analysis, points_to, program, .. } = input;
        let found = match *kind {
            Kind::Special(_) | Kind::Literal(_) => None,
            Kind::AtEntry(ref path) => pre_analysis.objects(self.root, path),
            Kind::Numbered(Origin::Read(method, variable), _) => {
                pre_analysis.objects(method, &Root::Variable(variable).into())
            }
            Kind::Numbered(Origin::Made(site, _), _) => {
                let held = site.instruction(program).op.defined().and_then(|to| points_to.of_variable(site.method, to));
                let is_own = |&id: &u32| points_to.objects[id as usize].site == Some(site);
                held.map(|held| held.iter().filter(is_own).collect::<Bits>()).filter(|own| !own.is_empty())
            }
        };
        found.unwrap_or_else(|| [UNKNOWN].into_iter().collect())
    }

    pub fn kind(&self, node: Node) -> &Kind {
        self.nodes.get_index(node.index()).expect("nodes come from this table").0
    }

    pub fn objects(&self, node: Node) -> &Bits {
        &self.nodes[node.index()]
    }

    /// `None` unless it is a made node.
    pub fn class(&self, node: Node) -> Option<TypeId> {
        if let Kind::Numbered(Origin::Made(_, class), _) = *self.kind(node) { Some(class) } else { None }
    }

    pub fn is_made(&self, node: Node) -> bool {
        self.class(node).is_some()
    }

    pub fn is_numbered(&self, node: Node) -> bool {
        matches!(self.kind(node), Kind::Numbered(..))
    }

    pub fn is_foreign(&self, node: Node) -> bool {
        node >= ANY_FOREIGN && !self.is_made(node)
    }

    pub fn may_be_null(&self, node: Node) -> bool {
        node == NULL || self.is_foreign(node) && !matches!(self.kind(node), Kind::Literal(_))
    }

    /// One `new` can make many arrays at once, as the inner ones of `new int[2][2]`.
    pub fn is_array(&self, input: FlowInput, node: Node) -> bool {
        self.class(node).is_some_and(|class| matches!(input.program.types[class].kind, TypeKind::Array { .. }))
    }

    /// Whether two nodes may stand for the same object.
    pub fn may_meet(&self, a: Node, b: Node) -> bool {
        match (self.kind(a), self.kind(b)) {
            _ if a == b => a != NULL,
            _ if !self.is_foreign(a) || !self.is_foreign(b) => false,
            (Kind::Literal(_), Kind::Literal(_)) => false,
            _ => a == UNNAMED || b == UNNAMED || self.objects(a).meets(self.objects(b)),
        }
    }
}

/// A sorted set.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Nodes(SmallVec<[Node; 4]>);

impl Nodes {
    pub fn of(node: Node) -> Nodes {
        Nodes([node].into_iter().collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = Node> {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, node: Node) -> bool {
        self.0.binary_search(&node).is_ok()
    }

    pub fn only(&self) -> Option<Node> {
        if let [node] = self.0[..] { Some(node) } else { None }
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, node: Node) -> bool {
        self.0.binary_search(&node).map_err(|at| self.0.insert(at, node)).is_err()
    }

    /// Returns whether it was there.
    pub fn remove(&mut self, node: Node) -> bool {
        self.0.binary_search(&node).map(|at| self.0.remove(at)).is_ok()
    }

    /// Returns whether that added anything.
    pub fn add(&mut self, other: &Nodes) -> bool {
        self != other && other.iter().fold(false, |has_grown, node| self.insert(node) | has_grown)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Node) -> bool) {
        self.0.retain(|node| keep(*node));
    }
}

impl FromIterator<Node> for Nodes {
    fn from_iter<I: IntoIterator<Item = Node>>(nodes: I) -> Nodes {
        let mut nodes: SmallVec<[Node; 4]> = nodes.into_iter().collect();
        nodes.sort_unstable();
        nodes.dedup();
        Nodes(nodes)
    }
}
