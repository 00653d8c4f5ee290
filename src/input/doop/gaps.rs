//! Notices rows that a directory has visibly lost.

use super::facts::Facts;
use super::relations::Relation;
use super::statements::{Role, Statement};
use crate::input::reading::first_few;
use crate::input::table::Row;
use crate::program::{Method, Name, Names, Op};
use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};
use std::fmt;

/// Rows of a method are visibly missing or unclear, so its instructions cannot be trusted.
#[derive(Debug)]
pub struct Gap {
    cause: String,
    is_lost_result: bool,
}

impl fmt::Display for Gap {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for Gap {}

pub fn gap(row: Row, cause: impl fmt::Display) -> anyhow::Error {
    doubt(row, format!("{cause}; rows are missing"))
}

/// The rows are all there, but can be read in more than one way.
pub fn doubt(row: Row, cause: impl fmt::Display) -> anyhow::Error {
    Gap { cause: format!("{}: {cause}", row.place()), is_lost_result: false }.into()
}

/// The JVM lets no method read a variable that it never assigns.
pub fn unassigned(row: Row, variable: &str) -> anyhow::Error {
    let missing = "rows of AssignReturnValue, FormalParam or ThisVar are missing";
    Gap { cause: format!("{}: `{variable}` is read but never assigned; {missing}", row.place()), is_lost_result: true }
        .into()
}

/// The holes in a method's indices that stand for an instruction, in order.
///
/// Doop skips an index before a `throw`, before a handler, and for each handle to a field that an
/// `invokedynamic` is given. It also writes no row for entering
/// or leaving the monitor of a class constant, which shows in the shape of the handler that
/// guards the block. Any other hole is a lost row.
pub fn implied_monitors(facts: &Facts, statements: &[Statement], handlers: &[Row]) -> Result<Vec<(u32, Op)>> {
    // The constant key of a switch is numbered after the last statement.
    let end = statements.iter().rposition(|statement| statement.role != Role::Constant).map_or(0, |last| last + 1);
    let mut holes = Vec::new();
    let mut expected = 0;
    let mut field_handles = 0;
    for (at, statement) in statements[..end].iter().enumerate() {
        let fact = statement.first();
        let skips_one = matches!(fact.relation, Relation::Throw | Relation::Unsupported);
        let mut missing = expected..fact.index.saturating_sub(skips_one.into());
        field_handles -= missing.by_ref().take(field_handles).count();
        if statement.role != Role::Constant {
            field_handles = unwritten_constants(facts, &statements[at..]);
        }
        if missing.len() > handlers.len() + 1 {
            let (first, last) = (missing.start, missing.end - 1);
            return Err(gap(fact.row, format!("no instruction has the indices {first} to {last}")));
        }
        holes.extend(missing.map(|index| (index, at)));
        expected = statement.last_index() + 1;
    }
    if holes.is_empty() {
        return Ok(Vec::new());
    }

    let mut monitors = HashMap::default();
    for handler in handlers {
        let start = statements.partition_point(|statement| statement.first().index < handler.number(2));
        let phis = statements.iter().skip(start + 1).take_while(|statement| statement.role == Role::Phi).count();
        if holes.binary_search_by_key(&(start + 1 + phis), |&(_, before)| before).is_ok() {
            monitors.insert(handler.number(4).wrapping_sub(1), Op::EnterMonitor(None));
            monitors.entry(handler.number(5).wrapping_sub(1)).or_insert(Op::ExitMonitor(None));
            // A range that starts at a phi has no usable begin: the monitor is then before a phi.
            if handler.number(4) >= expected {
                let before_phis = holes.iter().filter(|&&(_, before)| statements[before].role == Role::Phi);
                monitors.extend(before_phis.map(|&(index, _)| (index, Op::EnterMonitor(None))));
            }
        }
    }
    let explain = |(index, before): (u32, usize)| match monitors.remove(&index) {
        Some(op) => Ok((index, op)),
        None => Err(gap(statements[before].first().row, format!("no instruction has the index {index}"))),
    };
    holes.into_iter().map(explain).collect()
}

/// How many bootstrap arguments of the first statement have no row of their own.
fn unwritten_constants(facts: &Facts, statements: &[Statement]) -> usize {
    let call = statements[0].first();
    if call.relation != Relation::DynamicCall {
        return 0;
    }
    let mut arguments: HashSet<Name> = facts.rows(Relation::BootstrapParam, call.id()).map(|row| row.name(2)).collect();
    for constant in statements[1..].iter().take_while(|statement| statement.role == Role::Constant) {
        constant.first().row.cells().iter().for_each(|cell| _ = arguments.remove(cell));
    }
    arguments.len()
}

/// Refuses a directory with rows about an instruction that is not there.
pub fn check_orphans(facts: &Facts, given_up: impl Iterator<Item = Name>) -> Result<()> {
    use Relation::*;
    let given_up: HashSet<Name> = given_up.map(Name::prefix).collect();
    let owners = [
        (ActualParam, "call"),
        (AssignReturnValue, "call"),
        (TableTarget, "switch"),
        (TableDefault, "switch"),
        (LookupTarget, "switch"),
        (LookupDefault, "switch"),
        (CaughtVariable, "handler"),
        (ExceptionHandler, "method"),
    ];
    for (relation, owner) in owners {
        if let Some((row, key)) = facts.groups(relation).orphans().find(|(_, key)| !given_up.contains(&key.prefix())) {
            let key = facts.names.text(key);
            return Err(row.error(format!("the {owner} `{key}` is not in the facts: rows or a file are missing")));
        }
    }
    Ok(())
}

/// Where variables are reassigned, a lost row of `AssignReturnValue` need not show. One that does
/// is then a reason to trust no method.
pub fn check_results(gaps: &[(Name, Gap)], methods: &[Method]) -> Result<()> {
    let reassigns = |method: &Method| {
        let definitions = method.definitions();
        method.variables.indices().any(|variable| definitions.of(variable).len() > 1)
    };
    match gaps.iter().find(|(_, gap)| gap.is_lost_result) {
        Some((_, gap)) if methods.iter().any(reassigns) => bail!("{gap}"),
        _ => Ok(()),
    }
}

pub fn report(gaps: &[(Name, Gap)], names: &Names, notices: &mut Vec<String>) {
    const SHOWN: usize = 5;
    let all = gaps.iter().map(|(method, gap)| format!("{gap}, so {} is treated as unknown code", names.text(*method)));
    notices.extend(first_few(all, SHOWN, "methods have missing or unclear rows and are treated as unknown code"));
}
