//! Builds one method of the model layout.

use super::facts::Facts;
use super::flow;
use super::relations::Relation;
use crate::input::table::Row;
use crate::input::variables::Variables;
use crate::program::*;
use anyhow::Result;
use itertools::Itertools;

/// `rows` are the method's rows of `InMethod`.
pub fn build(facts: &Facts, name: Name, rows: Vec<Row>) -> Result<Method> {
    let mut variables = Variables::default();
    let mut method = Method { name, ..Method::default() };
    method.this = facts.only(Relation::ThisVar, name)?.map(|row| variables.id(row.name(1)));
    method.parameters = variables.by_position(facts.rows(Relation::FormalArg, name), 1)?;
    check_formals_differ(facts, name)?;

    if !rows.is_empty() {
        let (instructions, successors) = flow::order(facts, name, rows)?;
        for (at, &instruction) in instructions.iter_enumerated() {
            let op = op(facts, instruction, &mut variables)?;
            method.instructions.push(Instruction { name: Some(instruction), index: at.raw(), line: 0, op });
            if let Some(row) = facts.only(Relation::FormalRet, instruction)? {
                if row.name(1) != name {
                    return Err(row.error(format!("InMethod puts this instruction in `{}`", facts.names.text(name))));
                }
                method.returns.push((at, row.name(2).non_empty().map(|returned| variables.id(returned))));
            }
        }
        if method.returns.is_empty() {
            method.returns =
                instructions.indices().filter(|&at| successors.of(at).is_empty()).map(|at| (at, None)).collect();
        }
        method.successors = successors;
    }

    for name in variables.names {
        let exact_type = facts.only(Relation::Resolved, name)?.map(|row| facts.types[&row.name(1)]);
        let variable = method.variables.push(Variable { name, is_primitive: false, declared_type: None });
        method.exact_types.extend(exact_type.map(|class| (variable, class)));
    }
    Ok(method)
}

/// One variable for two formals would make the two arguments look equal.
fn check_formals_differ(facts: &Facts, method: Name) -> Result<()> {
    let this = facts.rows(Relation::ThisVar, method).map(|row| (row.name(1), None, row));
    let parameters = facts.rows(Relation::FormalArg, method).map(|row| (row.name(2), Some(row.number(1)), row));
    let mut seen = foldhash::HashMap::default();
    for (variable, position, row) in this.chain(parameters) {
        let (first_position, first) = *seen.entry(variable).or_insert((position, row));
        if first_position != position {
            let (name, place) = (facts.names.text(variable), first.place());
            return Err(row.error(format!("`{name}` is already a formal at {place}")));
        }
    }
    Ok(())
}

fn op(facts: &Facts, instruction: Name, variables: &mut Variables) -> Result<Op> {
    use Relation::{ActualArg, ActualRet, Alloc, Load, Move, Phi, Store};
    let kinds = [Move, Load, Store, Relation::Call, Phi, Alloc];
    let mut rows = kinds.into_iter().flat_map(|kind| facts.rows(kind, instruction).map(move |row| (kind, row)));
    let Some((kind, row)) = rows.next() else { return Ok(Op::Skip) };
    let is_same = |other: Row| if kind == Phi { other.name(1) == row.name(1) } else { other.cells() == row.cells() };
    if let Some((_, other)) = rows.find(|&(other_kind, other)| other_kind != kind || !is_same(other)) {
        let name = facts.names.text(instruction);
        return Err(other.error(format!("the instruction `{name}` is two different things: see also {}", row.place())));
    }

    let mut var = |column| variables.id(row.name(column));
    Ok(match kind {
        Move => Op::Move { to: var(1), from: var(2) },
        Load => Op::Load { to: var(1), base: Some(var(2)), field: facts.fields[&row.name(3)] },
        Store => Op::Store { base: Some(var(1)), field: facts.fields[&row.name(2)], from: var(3) },
        Alloc => Op::New { to: var(1), site: row.name(2), class: facts.types[&row.name(3)] },
        Phi => {
            let to = var(1);
            let names = facts.rows(Phi, instruction).map(|row| row.name(2)).sorted_unstable().dedup();
            Op::Phi { to, operands: names.map(|name| variables.id(name)).sorted_unstable().collect() }
        }
        _ => {
            let receiver = row.name(1).non_empty().map(|_| var(1));
            let callee = match receiver {
                Some(_) => Callee::Virtual { selector: facts.selectors[&row.name(2)], declared: None, through: None },
                None => Callee::Direct(facts.methods[&row.name(2)]),
            };
            let arguments = variables.by_position(facts.rows(ActualArg, instruction), 1)?.into();
            let result = facts.only(ActualRet, instruction)?.map(|row| variables.id(row.name(1)));
            Op::Call(Box::new(Call { callee, receiver, arguments, result, number: Index::Unknown }))
        }
    })
}
