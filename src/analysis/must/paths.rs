//! Questions about access paths, answered from a reported `Shape`.

use super::Shape;
use super::plan::Slot;
use crate::program::{FieldId, MethodId, Program, TypeId, Var};
use anyhow::{Result, ensure};
use smallvec::SmallVec;

/// Paths multiply with their length where the graph has cycles.
const MAX_PATHS: usize = 1_000_000;

/// Where an access path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Root {
    Variable(Var),
    /// A static field, or `null`.
    Static(FieldId),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AccessPath {
    pub root: Root,
    pub fields: SmallVec<[FieldId; 4]>,
}

impl Root {
    pub fn name(self, program: &Program, method: MethodId) -> String {
        match self {
            Root::Variable(variable) => program.names.text(program.methods[method].variables[variable].name),
            Root::Static(field) => program.field_name(field),
        }
    }
}

impl From<Root> for AccessPath {
    fn from(root: Root) -> AccessPath {
        AccessPath { root, fields: SmallVec::new() }
    }
}

impl AccessPath {
    pub fn dot(&self, field: FieldId) -> AccessPath {
        let mut longer = self.clone();
        longer.fields.push(field);
        longer
    }

    /// The declared type of its value, if the input gives it.
    pub fn declared_type(&self, program: &Program, method: MethodId) -> Option<TypeId> {
        match (self.root, self.fields.last()) {
            (_, Some(&field)) | (Root::Static(field), None) => program.field_type(field),
            (Root::Variable(variable), None) => program.methods[method].variables[variable].declared_type,
        }
    }

    /// The input's own names, joined by dots.
    pub fn name(&self, program: &Program, method: MethodId) -> String {
        self.fields.iter().fold(self.root.name(program, method), |name, &field| name + "." + &program.field_name(field))
    }
}

impl Shape {
    /// The variables and static fields with their nodes, by node.
    pub fn members(&self) -> Vec<(u32, Root)> {
        let variables = self.variables.iter().map(|&(slot, node)| (node, Root::Variable(slot.variable())));
        let statics = self.edges_from(Shape::STATICS).iter().map(|&(_, field, node)| (node, Root::Static(field)));
        let mut members: Vec<_> = variables.chain(statics).collect();
        members.sort_unstable();
        members
    }

    /// The edges between objects, without those that stand for static fields.
    pub fn field_edges(&self) -> &[(u32, FieldId, u32)] {
        &self.edges[self.edges_from(Shape::STATICS).len()..]
    }

    pub fn node_of(&self, root: Root) -> Option<u32> {
        match root {
            Root::Variable(variable) => {
                let at = self.variables.binary_search_by_key(&Slot::from(variable), |&(slot, _)| slot).ok()?;
                Some(self.variables[at].1)
            }
            Root::Static(field) => self.follow(Shape::STATICS, field),
        }
    }

    pub fn variables_in(&self, node: u32) -> impl Iterator<Item = Var> {
        self.variables.iter().filter(move |&&(_, it)| it == node).map(|(slot, _)| slot.variable())
    }

    /// The last node on a path, and the fields that go on from there without an edge.
    fn walk<'a>(&self, path: &'a AccessPath) -> Option<(u32, &'a [FieldId])> {
        let (mut node, mut rest) = (self.node_of(path.root)?, &path.fields[..]);
        while let Some(next) = rest.first().and_then(|&field| self.follow(node, field)) {
            (node, rest) = (next, &rest[1..]);
        }
        Some((node, rest))
    }

    /// The path with as much of its start as possible replaced by a variable that equals it.
    pub fn shortest_equal(&self, path: &AccessPath) -> AccessPath {
        let replaced = |length: usize| {
            let start = AccessPath { root: path.root, fields: path.fields[..length].into() };
            let (node, _) = self.walk(&start).filter(|(_, rest)| rest.is_empty())?;
            Some(AccessPath {
                root: Root::Variable(self.variables_in(node).next()?),
                fields: path.fields[length..].into(),
            })
        };
        let least = usize::from(matches!(path.root, Root::Variable(_)));
        (least..=path.fields.len()).rev().find_map(replaced).unwrap_or_else(|| path.clone())
    }

    pub fn must_alias(&self, a: &AccessPath, b: &AccessPath) -> bool {
        a == b || self.walk(a).is_some_and(|end| Some(end) == self.walk(b))
    }

    /// For each node, the paths of at most `length` that lead to it, shortest first.
    pub fn paths_by_node(&self, length: usize) -> Result<Vec<Vec<AccessPath>>> {
        let mut paths = vec![Vec::new(); self.node_count as usize];
        let mut level: Vec<(u32, AccessPath)> =
            self.members().into_iter().map(|(node, root)| (node, root.into())).collect();
        for remaining in (0..length).rev() {
            let mut next = Vec::new();
            for (node, path) in level {
                if remaining > 0 {
                    next.extend(self.edges_from(node).iter().map(|&(_, field, to)| (to, path.dot(field))));
                }
                ensure!(
                    next.len() <= MAX_PATHS,
                    "one state has over {MAX_PATHS} paths of one length: lower --path-length"
                );
                paths[node as usize].push(path);
            }
            level = next;
        }
        Ok(paths)
    }

    /// The other paths of at most `length` that must alias `path`: the thesis's all-aliases.
    pub fn all_aliases(&self, path: &AccessPath, length: usize) -> Result<Vec<AccessPath>> {
        let Some((node, rest)) = self.walk(path) else { return Ok(Vec::new()) };
        let mut aliases = self.paths_by_node(length.saturating_sub(rest.len()))?.swap_remove(node as usize);
        aliases.iter_mut().for_each(|alias| alias.fields.extend_from_slice(rest));
        aliases.retain(|alias| alias != path);
        Ok(aliases)
    }

    /// Pairs of paths from which all of this shape's pairs follow: one for each way into a node
    /// but the first.
    pub fn generating_pairs(&self) -> Vec<(AccessPath, AccessPath)> {
        let mut first: Vec<Option<AccessPath>> = vec![None; self.node_count as usize];
        let mut pairs = Vec::new();
        let mut arrive = |first: &mut [Option<AccessPath>], node: u32, path: AccessPath| match &first[node as usize] {
            Some(known) => pairs.push((known.clone(), path)),
            None => first[node as usize] = Some(path),
        };
        self.members().into_iter().for_each(|(node, root)| arrive(&mut first, node, root.into()));
        for &(from, field, to) in self.field_edges() {
            let path = first[from as usize].as_ref().expect("nodes are numbered breadth first").dot(field);
            arrive(&mut first, to, path);
        }
        pairs
    }
}
