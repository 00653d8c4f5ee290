//! The Doop layout: what Doop's Soot fact generator writes.

mod body;
mod calls;
mod charset;
mod declarations;
mod facts;
mod flow;
mod gaps;
mod ids;
mod invented;
mod lines;
mod operands;
pub mod relations;
mod statements;

use super::directory::Directory;
use super::reading::{Detail, in_order};
use super::stubs;
use super::table::Tables;
use crate::program::{Known, Method, Name, Program};
use anyhow::{Context, Result, ensure};
use facts::Facts;
use gaps::Gap;
use ids::Ids;
use rayon::prelude::*;
use relations::{RELATIONS, Relation, SCHEMAS};

pub fn load(directory: &Directory, detail: Detail) -> Result<Program> {
    let lost: Vec<&str> = SCHEMAS.iter().map(|it| it.relation).filter(|it| directory.has_lost(it)).collect();
    if lost.is_empty() {
        return read(directory, detail, Vec::new());
    }
    let notice = format!(
        "{} lacks {}.facts, which Doop always writes: copy the facts again, or make them again",
        directory.path.display(),
        lost.join(".facts, ")
    );
    let mut program = read(directory, detail, vec![notice.clone()]).context(notice)?;
    // No other row shows what this file has held.
    program.hierarchy_has_gaps |= lost.contains(&"DirectSuperinterface");
    Ok(program)
}

fn read(directory: &Directory, detail: Detail, mut notices: Vec<String>) -> Result<Program> {
    let is_needed = |relation| detail == Detail::Display || relation != Relation::CallLine as usize;
    let (tables, names) = Tables::read(directory, SCHEMAS, is_needed, &mut notices)?;
    let path = directory.path.display();
    ensure!(!tables[Relation::MethodRow].is_empty(), "{path}: Method.facts is missing or empty");

    if tables[Relation::VarType].is_empty() && !directory.has_lost("Var-Type") {
        notices.push(format!(
            "{path}: Var-Type.facts is missing or empty, so numbers count as references and fewer calls are \
             resolved: copy the facts again, or make them again"
        ));
    }

    let (groups, declared) = rayon::join(
        || RELATIONS.par_iter().with_max_len(1).map(|&relation| tables[relation].grouped_by_key()).collect(),
        || -> Result<_> {
            let (ids, types) = Ids::new(&tables, &names);
            let (declared, rows) = rayon::join(
                || declarations::read(&tables, &ids, types, &mut notices),
                || statements::by_method(&tables, &names, &ids),
            );
            Ok((declared?, rows?, ids))
        },
    );
    let (mut declared, mut rows, ids) = declared?;
    ensure!(
        rows.iter().any(|rows| !rows.is_empty()),
        "{path} has no instructions: its fact files are missing or empty"
    );

    let invented = invented::leave_out(&mut rows, &mut declared, &names);
    let misnamed = charset::leave_out(&mut rows, &declared, &names, &mut notices);
    let facts = Facts { names: &names, ids: &ids, groups };
    let build = |(method, rows): (&mut Method, _)| match body::build(&facts, method, rows) {
        Ok(()) => Ok(None),
        Err(error) => error.downcast::<Gap>().map(|gap| Some((method.name, gap))),
    };
    let gaps = in_order(declared.methods.raw.par_iter_mut().zip(rows).with_max_len(256).map(build).collect())?;
    let gaps: Vec<(Name, Gap)> = gaps.into_iter().flatten().collect();
    gaps::check_orphans(&facts, gaps.iter().map(|&(method, _)| method).chain(invented).chain(misnamed))?;
    gaps::check_results(&gaps, &declared.methods.raw)?;
    gaps::report(&gaps, &names, &mut notices);

    let declarations::Declarations { mut methods, fields, mut types, hierarchy_has_gaps } = declared;
    stubs::leave_out(&mut methods, &mut types);
    if detail == Detail::Display {
        methods.raw.par_iter_mut().for_each(|method| lines::infer(method, &names));
    }
    let (known, odd_types) = (Known { bytecode: false, ..Known::ALL }, ids.odd_types);
    Ok(Program { known, names, methods, fields, types, odd_types, hierarchy_has_gaps, notices, ..Program::default() })
}
