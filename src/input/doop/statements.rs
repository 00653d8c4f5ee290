//! Turns a method's rows into statements in the order in which they run.

use super::ids::Ids;
use super::relations::{INSTRUCTIONS, Relation};
use crate::input::table::{Row, Tables};
use crate::program::{Name, Names};
use anyhow::Result;
use itertools::Itertools;
use rayon::prelude::*;

/// A row of one of the instruction relations.
#[derive(Clone, Copy)]
pub struct Fact<'t> {
    pub relation: Relation,
    pub index: u32,
    pub row: Row<'t>,
}

impl Fact<'_> {
    pub fn id(&self) -> Name {
        self.row.name(0)
    }

    fn has_kind(&self, kind: &str, names: &Names) -> bool {
        let id = names.parts(self.id())[1];
        id.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with(kind)
    }
}

/// The rows of each method, by method id.
pub fn by_method<'t>(tables: &'t Tables, names: &Names, ids: &Ids) -> Result<Vec<Vec<Fact<'t>>>> {
    let mut declared = vec![false; ids.method_names.len()];
    tables[Relation::MethodRow].rows().for_each(|row| declared[ids.methods[&row.name(0)].index()] = true);

    // Doop writes a method's rows together, so a table falls into few runs.
    let runs_of = |&relation: &Relation| {
        let column = tables[relation].column("method").expect("an instruction has a method");
        let mut runs: Vec<(usize, Vec<Fact>)> = Vec::new();
        let mut current = Name::EMPTY;
        for row in tables[relation].rows() {
            let (instruction, method) = (row.name(0), row.name(column));
            if method != current {
                let Some(id) = ids.methods.get(&method).filter(|id| declared[id.index()]) else {
                    let (instruction, method) = (names.text(instruction), names.text(method));
                    return Err(row.error(format!(
                        "the instruction `{instruction}` is in no method: Method.facts has no row for `{method}`"
                    )));
                };
                runs.push((id.index(), Vec::new()));
                current = method;
            }
            if instruction.head() != 0 && instruction.head() != method.head() {
                return Err(
                    row.error(format!("the instruction `{}` is named after another method", names.text(instruction)))
                );
            }
            runs.last_mut().expect("a run was started").1.push(Fact { relation, index: row.number(1), row });
        }
        Ok(runs)
    };
    let mut rows = vec![Vec::new(); declared.len()];
    let runs = crate::input::reading::in_order(INSTRUCTIONS.par_iter().with_max_len(1).map(runs_of).collect())?;
    for (method, run) in runs.into_iter().flatten() {
        rows[method].extend(run);
    }
    Ok(rows)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// One row for each operand, at consecutive indices.
    Phi,
    /// A constant that the statement before it uses.
    Constant,
}

/// One Jimple statement: the rows at one index, or all rows of one phi.
pub struct Statement<'f, 't> {
    pub facts: &'f [Fact<'t>],
    pub role: Role,
}

impl<'t> Statement<'_, 't> {
    pub fn first(&self) -> &Fact<'t> {
        &self.facts[0]
    }

    pub fn last_index(&self) -> u32 {
        self.facts[self.facts.len() - 1].index
    }
}

/// Sorts the rows and groups them into statements, by index.
pub fn group<'f, 't>(facts: &'f mut Vec<Fact<'t>>, names: &Names) -> Result<Vec<Statement<'f, 't>>> {
    facts.sort_unstable_by(|a, b| {
        (a.index, a.relation).cmp(&(b.index, b.relation)).then_with(|| a.row.cells().cmp(b.row.cells()))
    });
    facts.dedup_by(|a, b| a.relation == b.relation && a.row.cells() == b.row.cells());
    check_distinct(facts, names)?;

    let is_phi = |fact: &Fact| fact.relation == Relation::AssignLocal && fact.has_kind("/phi-assign/", names);
    let is_same_phi = |a: &Fact, b: &Fact| {
        a.relation == Relation::AssignLocal
            && b.relation == a.relation
            && b.index == a.index + 1
            && a.row.name(3) == b.row.name(3)
            && is_phi(a)
            && is_phi(b)
    };
    let statement = |facts: &'f [Fact<'t>]| {
        let role = match &facts[0] {
            first if is_phi(first) => Role::Phi,
            first if first.has_kind("/fresh-null-assign/", names) => Role::Constant,
            _ => Role::Plain,
        };
        Statement { facts, role }
    };
    Ok(facts.chunk_by(|a, b| a.index == b.index || is_same_phi(a, b)).map(statement).collect())
}

fn check_distinct(facts: &[Fact], names: &Names) -> Result<()> {
    use Relation::*;
    for (a, b) in facts.iter().tuple_windows().filter(|(a, b)| a.index == b.index) {
        let is_one_instruction = match (a.relation, b.relation) {
            (Goto, Goto) | (If, If) | (AssignHeapAllocation, StoreArrayIndex) => a.id() == b.id(),
            (StaticCall | SpecialCall | SuperCall | VirtualCall | DynamicCall, PhantomCall) => true,
            _ => false,
        };
        if !is_one_instruction {
            return Err(b.row.error(format!(
                "the instruction at index {} (`{}`) is two different things: see also {}. The row is damaged, \
                 or comes from a Doop older than 4.24.9",
                b.index,
                names.text(b.id()),
                a.row.place()
            )));
        }
    }
    let by_id = facts.iter().sorted_by_key(|fact| fact.id());
    let Some((a, b)) = by_id.tuple_windows().find(|(a, b)| a.id() == b.id() && a.index != b.index) else {
        return Ok(());
    };
    let (name, place) = (names.text(a.id()), a.row.place());
    Err(b.row.error(format!("the instruction `{name}` is two different things: see also {place}")))
}
