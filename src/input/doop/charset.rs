//! Names that have lost characters, and so may stand for several things. Nothing is proved through them.

use super::declarations::Declarations;
use super::relations::Relation;
use super::statements::Fact;
use crate::program::{FieldKind, Method, Name, Names};
use rayon::prelude::*;

/// Takes the rows of the methods with such names away, and returns those methods' names.
pub fn leave_out(
    rows: &mut [Vec<Fact>],
    declared: &Declarations,
    names: &Names,
    notices: &mut Vec<String>,
) -> Vec<Name> {
    let fields = declared.fields.iter().filter(|field| field.kind != FieldKind::Constant);
    let field = fields.map(|field| field.name).find(|&name| names.has_lost_characters(name));
    let found = |(method, rows): (&Method, &mut Vec<Fact>)| {
        let damaged = damaged_name(method.name, rows, names)?;
        rows.clear();
        Some((method.name, damaged))
    };
    let left_out: Vec<(Name, Name)> = declared.methods.raw.par_iter().zip(rows).filter_map(found).collect();
    let example = field.or(left_out.first().map(|&(_, damaged)| damaged)).map(|name| names.text(name));
    let class = || declared.types.iter().find(|ty| ty.name.contains('?')).map(|ty| ty.name.to_string());
    notices.extend(example.or_else(class).as_deref().map(notice));
    left_out.into_iter().map(|(method, _)| method).collect()
}

/// The name of the method, or of one of its variables, if it has lost characters.
fn damaged_name(method: Name, rows: &[Fact], names: &Names) -> Option<Name> {
    // A string literal, in this cell, may have question marks of its own.
    let is_literal = |fact: &Fact, column| fact.relation == Relation::AssignHeapAllocation && column == 2;
    let is_variable =
        |fact: &Fact, column, cell: Name| column > 1 && cell.head() == method.head() && !is_literal(fact, column);
    let variables = rows.iter().flat_map(|fact| {
        let cells = fact.row.cells().iter().copied().enumerate();
        cells.filter(move |&(column, cell)| is_variable(fact, column, cell)).map(|(_, cell)| cell)
    });
    let mut suspects = variables.filter(|&variable| names.parts(variable)[1].contains('?'));
    Some(method).filter(|&method| names.has_lost_characters(method)).or_else(|| suspects.next())
}

fn notice(example: &str) -> String {
    format!(
        "some names have question marks, such as {example}. Doop writes one for each character that its JVM's default \
         charset lacks, so such a name may stand for several, and nothing is proved through it. Make the facts \
         again with JAVA_TOOL_OPTIONS=-Dfile.encoding=UTF-8"
    )
}
