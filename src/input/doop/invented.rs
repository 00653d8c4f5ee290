//! Leaves out the methods that Soot makes up when a call names one that it cannot find.
//!
//! Such a method throws an `Error`. The real one is in a class that Soot has not seen, or in
//! another version of one that it has.

use super::declarations::Declarations;
use super::relations::Relation;
use super::statements::Fact;
use crate::program::jdk;
use crate::program::{MethodId, Name, Names};

/// Takes their rows and their declarations away, and returns their names.
pub fn leave_out(rows: &mut [Vec<Fact>], declared: &mut Declarations, names: &Names) -> Vec<Name> {
    let mut invented = Vec::new();
    for (id, rows) in rows.iter_mut().enumerate().filter(|(_, rows)| is_invented(rows, names)) {
        rows.clear();
        let method = &declared.methods[id];
        if let Some(class) = method.class {
            declared.types[class].methods.retain(|&(_, other)| other != MethodId::new(id));
        }
        invented.push(method.name);
    }
    invented
}

fn is_invented(rows: &[Fact], names: &Names) -> bool {
    // It has no line numbers, and Doop shortens its message if the signature in it is long.
    let allocates = |is_wanted: fn(&str) -> bool| {
        let mut allocations = rows.iter().filter(|fact| fact.relation == Relation::AssignHeapAllocation);
        allocations.any(|fact| fact.row.number(5) == 0 && names.parts(fact.row.name(2)).into_iter().any(is_wanted))
    };
    !rows.iter().any(|fact| matches!(fact.relation, Relation::Return | Relation::ReturnVoid))
        && allocates(|heap| {
            heap.strip_prefix("/new ").and_then(|it| it.split_once('/')).is_some_and(|it| it.0 == jdk::ERROR)
        })
        && allocates(|heap| heap.starts_with("Unresolved compilation error") || heap.starts_with("<<HASH:"))
}
