//! The must-aliases of one path, as the source would write them.

use super::labels::Labels;
use super::locals;
use super::place::{End, Question};
use crate::analysis::must::{AccessPath, Root};
use crate::program::{Program, Var};
use crate::support::reachable;
use anyhow::Result;
use foldhash::HashSet;

pub struct MustAlias {
    /// At the first end.
    pub path: AccessPath,
    pub label: String,
    /// It starts at a temporary, and a path that the source can write leads to the same object.
    pub is_redundant: bool,
}

/// Those of at most `length` that hold at every end.
pub fn must_aliases(program: &Program, question: &Question<1>, length: usize) -> Result<Vec<MustAlias>> {
    let mut ends = question.ends.iter().filter(|_| !question.is_partial);
    let Some((first, [path])) = ends.next() else { return Ok(Vec::new()) };
    let mut aliases = at_end(program, first, path, length)?;
    for (end, [path]) in ends {
        let here: HashSet<String> = at_end(program, end, path, length)?.into_iter().map(|alias| alias.label).collect();
        aliases.retain(|alias| here.contains(&alias.label));
    }
    Ok(aliases)
}

fn at_end(program: &Program, end: &End, path: &AccessPath, length: usize) -> Result<Vec<MustAlias>> {
    let (labels, shape) = (end.labels(program), &end.shape);
    let has_scopes = !program.methods[end.method].scopes.is_empty();
    let name_here = |variable: Var| {
        let name = Labels::source_name(labels.variable(variable));
        match has_scopes {
            _ if labels.is_temporary(variable) => None,
            true => (locals::in_scope(labels, end.at, name) == Some(variable)).then_some(name),
            false => Some(labels.in_source(variable)),
        }
    };
    let is_named = |root: Root| if let Root::Variable(variable) = root { name_here(variable).is_some() } else { true };

    let named = shape.members().into_iter().filter(|&(_, root)| root == path.root || is_named(root));
    let has_name = reachable(named.map(|(node, _)| node), |node| shape.edges_from(node).iter().map(|&(.., to)| to));
    let describe = |path: AccessPath| {
        let root = match path.root {
            Root::Variable(variable) => name_here(variable).unwrap_or(labels.variable(variable)).to_owned(),
            Root::Static(field) => labels.field(field),
        };
        MustAlias {
            label: path.fields.iter().fold(root, |label, &field| label + "." + &labels.field(field)),
            is_redundant: !is_named(path.root) && shape.node_of(path.root).is_some_and(|node| has_name.contains(&node)),
            path,
        }
    };
    Ok(shape.all_aliases(path, length)?.into_iter().map(describe).collect())
}
