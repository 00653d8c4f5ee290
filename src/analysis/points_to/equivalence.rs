//! Finds the variables of a body that are bound to hold the same objects, so that one node serves them.
//! It is the hash-based value numbering of Hardekopf and Lin (2007), within one body.

use super::constraints::{Body, Cell, Constraint};
use crate::program::{FieldId, TypeId, Var};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Copy(Var),
    Load(Var, Cell),
    Static(FieldId),
    Unknown,
}

/// For each variable, the one that stands for it. What assigns any other says nothing new.
pub fn leaders(body: &Body) -> &IndexVec<Var, Var> {
    body.leaders.get_or_init(|| find_leaders(body))
}

fn find_leaders(body: &Body) -> IndexVec<Var, Var> {
    let mut assignments: IndexVec<Var, u32> = index_vec![0; body.types.len()];
    let assigned = body.constraints.iter().filter_map(Constraint::assigned);
    assigned
        .chain(body.formals())
        .chain(body.calls.iter().filter_map(|it| it.result))
        .for_each(|it| assignments[it] += 1);

    let mut leaders: IndexVec<Var, Var> = assignments.indices().collect();
    let mut known: HashMap<(Source, Option<TypeId>), Var> = HashMap::default();
    for &constraint in &body.constraints {
        let (to, source) = match constraint {
            Constraint::Copy { to, from } => (to, Source::Copy(leaders[from])),
            Constraint::Load { to, base, cell } => (to, Source::Load(leaders[base], cell)),
            Constraint::LoadStatic { to, field } => (to, Source::Static(field)),
            Constraint::Unknown { to } => (to, Source::Unknown),
            _ => continue,
        };

        if assignments[to] > 1 {
            continue;
        }
        let declared = body.types[to.index()];
        leaders[to] = match source {
            Source::Copy(from) if declared.is_none_or(|it| body.types[from.index()] == Some(it)) => from,
            _ => *known.entry((source, declared)).or_insert(to),
        };
        // One that leads has to stay so.
        assignments[leaders[to]] = u32::MAX;
    }
    leaders
}
