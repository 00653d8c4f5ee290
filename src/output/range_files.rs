//! The compact form of the pairs: ranges of instructions, in numbers, and the names of those.

use super::destination::Table;
use super::format::Format;
use super::ordered::Part;
use crate::analysis::must::{Range, Solution, ranges};
use crate::program::{Name, Program};
use anyhow::Result;
use itertools::Itertools;
use std::borrow::Cow;

pub const TABLES: [Table; 2] = [
    Table { name: "AliasRanges.csv", columns: &["method", "class", "variable", "first", "last"] },
    Table { name: "RangeNames.csv", columns: &["method", "kind", "number", "name"] },
];

/// Writes the rows of the root with this number. Its two files are `file` and the next.
pub fn write(
    program: &Program,
    solution: &mut dyn Solution,
    number: usize,
    format: Format,
    file: usize,
    part: &mut Part,
) -> Result<()> {
    let method = &program.methods[solution.scope().method];
    let ranges = ranges(method, solution);
    if ranges.is_empty() {
        return Ok(());
    }
    let (separator, mut digits) = (&[format.separator()], itoa::Buffer::new());
    let start = [digits.format(number).as_bytes(), separator].concat();
    for &Range { class, variable, first, last } in &ranges {
        part.write(file, &[&start])?;
        for (cell, end) in [(class, separator), (variable.raw(), separator), (first, separator), (last, b"\n")] {
            part.write(file, &[digits.format(cell).as_bytes(), end])?;
        }
    }

    let variables = ranges.iter().map(|range| range.variable).sorted_unstable().dedup();
    let variables = variables.map(|it| ("variable", it.index(), method.variables[it].name));
    let covered = ranges[0].first as usize..=ranges.iter().map(|range| range.last as usize).max().unwrap_or(0);
    let instructions = method.named_instructions().enumerate().filter(|(position, _)| covered.contains(position));
    let names = variables.chain(instructions.map(|(position, (_, name))| ("instruction", position, name)));
    let names: Vec<(&str, usize, Name)> = names.collect();

    // Parted elsewhere, a name could gain or lose the guard against formulas.
    let is_prefixed =
        |&(.., name): &(_, _, Name)| name.prefix() == method.name && program.names.parts(name)[1].starts_with('/');
    let has_prefix = program.names.parts(method.name)[0].starts_with('<') && names.iter().all(is_prefixed);
    let prefix = has_prefix.then_some(("prefix", 0, method.name));
    for (kind, number, name) in prefix.into_iter().chain(names) {
        let parts = program.names.parts(name);
        let cell: Cow<[u8]> = match parts[usize::from(has_prefix && kind != "prefix")..] {
            [tail] if format.is_plain(tail) => tail.as_bytes().into(),
            ref parts => format.cell(parts).into(),
        };
        let number = digits.format(number).as_bytes();
        part.write(file + 1, &[&start, kind.as_bytes(), separator, number, separator, &cell, b"\n"])?;
    }
    Ok(())
}
