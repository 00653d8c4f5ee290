//! Puts a method's instructions in order, from `Next` and `Entry`.

use super::facts::{Facts, in_no_method};
use super::relations::Relation;
use crate::input::table::Row;
use crate::program::{Insn, Name};
use crate::support::Adjacency;
use anyhow::Result;
use index_vec::IndexVec;

/// The instructions in reverse postorder from the entry, and their successors.
/// `rows` are the method's rows of `InMethod`.
pub fn order(facts: &Facts, method: Name, mut rows: Vec<Row>) -> Result<(IndexVec<Insn, Name>, Adjacency<Insn>)> {
    rows.sort_by_key(|row| row.name(0));
    rows.dedup_by_key(|row| row.name(0));
    let names: Vec<Name> = rows.iter().map(|row| row.name(0)).collect();

    let mut edges = Vec::new();
    for (from, &name) in names.iter().enumerate() {
        facts.only(Relation::InMethod, name)?;
        for row in facts.rows(Relation::Next, name) {
            edges.push((from, names.binary_search(&row.name(1)).map_err(|_| stray_edge(facts, row, method))?));
        }
    }
    let mut has_predecessor = vec![false; names.len()];
    edges.iter().for_each(|&(_, to)| has_predecessor[to] = true);
    let starts: Vec<usize> = (0..names.len()).filter(|&at| !has_predecessor[at]).collect();
    let roots = [entry(facts, method, &rows, &starts)?].into_iter().chain(starts);
    let order = reverse_postorder(roots, names.len(), &Adjacency::new(names.len(), edges.clone()));
    let mut position = vec![0; names.len()];
    order.iter().enumerate().for_each(|(at, &old)| position[old] = at);
    let edges = edges.iter().map(|&(from, to)| (position[from], Insn::new(position[to]))).collect();
    Ok((order.iter().map(|&old| names[old]).collect(), Adjacency::new(names.len(), edges)))
}

fn stray_edge(facts: &Facts, row: Row, method: Name) -> anyhow::Error {
    let text = |name| facts.names.text(name);
    match facts.method_of(row.name(1)) {
        Some(other) => {
            row.error(format!("this edge goes between methods, from `{}` to `{}`", text(method), text(other)))
        }
        None => in_no_method(row, row.name(1), facts.names),
    }
}

/// `starts` are the instructions without a predecessor.
fn entry(facts: &Facts, method: Name, rows: &[Row], starts: &[usize]) -> Result<usize> {
    let text = |at: usize| facts.names.text(rows[at].name(0));
    const ADVICE: &str = "name the first one in Entry.facts";
    let declared = rows.iter().enumerate().filter_map(|(at, row)| Some((at, *facts.entries.get(&row.name(0))?)));
    let (row, why) = match (Vec::from_iter(declared).as_slice(), starts) {
        (&[(entry, _)], _) | ([], &[entry]) => return Ok(entry),
        (&[(a, _), (b, row), ..], _) => (row, format!("Entry names both `{}` and `{}`", text(a), text(b))),
        ([], &[a, b, ..]) => {
            (rows[b], format!("neither `{}` nor `{}` has a predecessor in Next; {ADVICE}", text(a), text(b)))
        }
        ([], []) => (rows[0], format!("every instruction has a predecessor; {ADVICE}")),
    };
    Err(row.error(format!("the method `{}` has no clear entry: {why}", facts.names.text(method))))
}

/// From each root in turn. What none reaches comes after the rest.
fn reverse_postorder(roots: impl Iterator<Item = usize>, len: usize, successors: &Adjacency<usize>) -> Vec<usize> {
    let mut seen = vec![false; len];
    let mut order = Vec::with_capacity(len);
    for root in roots.chain(0..len) {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let start = order.len();
        let mut path = vec![(root, successors.of(root).iter())];
        while let Some((node, remaining)) = path.last_mut() {
            if let Some(&next) = remaining.rfind(|&&next| !seen[next]) {
                seen[next] = true;
                path.push((next, successors.of(next).iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
        order[start..].reverse();
    }
    order
}
