//! The model layout: the input relations of the published model.

mod body;
mod facts;
mod flow;
pub mod relations;

use super::cells::as_csv_cell;
use super::directory::Directory;
use super::numbering::{number, number_types};
use super::reading::in_order;
use super::table::{Row, Tables};
use crate::program::*;
use anyhow::{Result, ensure};
use facts::{Facts, in_no_method};
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use relations::{RELATIONS, Relation, SCHEMAS};

pub fn load(directory: &Directory) -> Result<Program> {
    use Relation::*;
    let mut notices = Vec::new();
    let (tables, names) = Tables::read(directory, SCHEMAS, |_| true, &mut notices)?;
    ensure!(
        !tables[InMethod].is_empty(),
        "{}: InMethod.facts is missing or empty; the model layout needs it to know each instruction's method",
        directory.path.display()
    );
    let column = |relation: Relation, column| tables[relation].rows().map(move |row| row.name(column));
    let static_calls = tables[Call].rows().filter(|row| row.name(1) == Name::EMPTY).map(|row| row.name(2));
    let (method_names, methods) = number(column(InMethod, 1).chain(column(Lookup, 2)).chain(static_calls));
    // The empty name sorts first, and so takes the id of `null`.
    let (field_names, fields) = number(column(Load, 3).chain(column(Store, 2)).chain([Name::EMPTY]));
    let (selector_names, selectors) = number(column(Call, 2).chain(column(Lookup, 1)));
    let (mut types, type_ids) =
        declare_types(column(Alloc, 3).chain(column(Resolved, 1)).chain(column(Lookup, 0)), &names);

    let groups = RELATIONS.par_iter().map(|&relation| tables[relation].grouped_by(0)).collect();
    let mut facts =
        Facts { names: &names, groups, entries: HashMap::default(), methods, fields, selectors, types: type_ids };
    for row in tables[Entry].rows() {
        let entry = single_cell(row, &names, |name| facts.method_of(name).is_some());
        facts.entries.insert(entry.ok_or_else(|| in_no_method(row, row.name(0), &names))?, row);
    }
    add_lookups(&tables, &facts, &mut types)?;

    let instructions = tables[InMethod].grouped_by(1);
    let build = |&name: &Name| body::build(&facts, name, instructions.rows(name).collect());
    let mut methods: IndexVec<MethodId, Method> = in_order(method_names.raw.par_iter().map(build).collect())?.into();
    check_orphans(&facts, &mut notices)?;

    for method in &mut methods {
        method.is_application = tables[RootMethod].is_empty();
    }
    for row in tables[RootMethod].rows() {
        let root = single_cell(row, &names, |name| facts.methods.get(&name).is_some_and(|&id| methods[id].has_body()));
        let name = names.text(row.name(0));
        let missing = || row.error(format!("the root `{name}` does not exist: InMethod gives it no instruction"));
        methods[facts.methods[&root.ok_or_else(missing)?]].is_application = true;
    }

    let field = |name| {
        let kind = if name == Name::EMPTY { FieldKind::Null } else { FieldKind::Instance };
        Field { name, kind, is_volatile: Some(false), ..Field::default() }
    };
    let fields = field_names.into_iter().map(field).collect();
    Ok(Program { known: Known::NOTHING, names, methods, fields, types, selector_names, notices, ..Program::default() })
}

fn declare_types(named: impl Iterator<Item = Name>, names: &Names) -> (IndexVec<TypeId, Type>, HashMap<Name, TypeId>) {
    let texts: HashMap<Name, String> = named.map(|name| (name, names.text(name))).collect();
    let (mut types, ids) = number_types(texts.values().map(String::as_str));
    for ty in &mut types {
        (ty.kind, ty.is_application, ty.is_public) = (TypeKind::Class, true, true);
    }
    (types, texts.iter().map(|(&name, text)| (name, ids[text.as_str()])).collect())
}

fn add_lookups(tables: &Tables, facts: &Facts, types: &mut IndexVec<TypeId, Type>) -> Result<()> {
    let mut seen = HashMap::default();
    for row in tables[Relation::Lookup].rows() {
        let first = *seen.entry((row.name(0), row.name(1))).or_insert(row);
        if first.cells() != row.cells() {
            return Err(row.error(format!("this type and signature have another method at {}", first.place())));
        }
    }
    for row in seen.into_values() {
        types[facts.types[&row.name(0)]].methods.push((facts.selectors[&row.name(1)], facts.methods[&row.name(2)]));
    }
    types.iter_mut().for_each(|ty| ty.methods.sort_unstable());
    Ok(())
}

/// The name in a file of one column: as it stands, or else read as CSV.
fn single_cell(row: Row, names: &Names, exists: impl Fn(Name) -> bool) -> Option<Name> {
    let as_csv = || names.find(&as_csv_cell(&names.text(row.name(0)))?).filter(|&name| exists(name));
    Some(row.name(0)).filter(|&name| exists(name)).or_else(as_csv)
}

/// Rows that no method took up would otherwise be dropped in silence.
fn check_orphans(facts: &Facts, notices: &mut Vec<String>) -> Result<()> {
    use Relation::*;
    let first_orphan = |relation: Relation| facts.groups[relation as usize].orphans().next();
    for relation in [Move, Load, Store, Call, Phi, Alloc, Next, FormalRet, ActualArg, ActualRet] {
        if let Some((row, instruction)) = first_orphan(relation) {
            return Err(match facts.method_of(instruction) {
                Some(_) => {
                    row.error(format!("`{}` is not a call: Call has no row for it", facts.names.text(instruction)))
                }
                None => in_no_method(row, instruction, facts.names),
            });
        }
    }
    for (row, method) in [FormalArg, ThisVar].into_iter().filter_map(first_orphan) {
        let (place, name) = (row.place(), facts.names.text(method));
        notices.push(format!("{place}: the method `{name}` has no instructions and no caller"));
    }
    Ok(())
}
