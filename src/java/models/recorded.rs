//! The rows of `recorded.txt`.

use super::reflection;
use super::rows::{Pattern, rows};
use crate::program::Signature;
use std::sync::LazyLock;

pub(super) const FILE: &str = include_str!("../../../models/recorded.txt");

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let parse =
        |(class, row)| Row::parse(class, row).unwrap_or_else(|| panic!("models/recorded.txt has the row {row}"));
    rows(FILE).map(parse).collect()
});

struct Row {
    /// The class, the result, the name and the parameters.
    patterns: [Pattern; 4],
    recordings: Vec<Recording>,
}

/// A call of the runtime that shows what a reflective call reaches.
pub struct Recording {
    pub is_after: bool,
    pub hook: &'static str,
    /// Positions among the receiver and the arguments. `None` is the result, which has to come first.
    pub operands: Vec<Option<usize>>,
}

/// Empty if a call of the method is not recorded.
pub fn recordings(method: Signature) -> Vec<&'static Recording> {
    static CALLED: Recording = Recording { is_after: false, hook: "called", operands: Vec::new() };
    let is_shown = |it: &reflection::Row| it.now.or(it.later).is_none() || !it.is_opaque() && has_targets(method);
    let called = reflection::Row::of(method).is_some_and(|it| !is_shown(it)).then_some(&CALLED);
    called.into_iter().chain(of_row(method)).collect()
}

/// Whether a record shows the classes and members that a call reaches. Making a proxy initialises unseen ones.
pub fn has_targets(method: Signature) -> bool {
    of_row(method).iter().any(|it| it.hook != "proxied")
}

fn of_row(method: Signature) -> &'static [Recording] {
    let parts = [method.class, method.result, method.name, method.parameter_list];
    let row = ROWS.iter().find(|row| row.patterns.iter().zip(parts).all(|(it, part)| it.matches(part)));
    row.map_or(&[], |row| &row.recordings)
}

impl Row {
    fn parse(class: &'static str, text: &'static str) -> Option<Row> {
        let (member, recordings) = text.split_once("): ")?;
        let (result, rest) = member.split_once(' ')?;
        let (name, parameters) = rest.split_once('(')?;
        let recordings = recordings.split(", ").map(Recording::parse).collect::<Option<_>>()?;
        Some(Row { patterns: [class, result, name, parameters].map(Pattern::new), recordings })
    }
}

impl Recording {
    fn parse(text: &'static str) -> Option<Recording> {
        let mut words = text.split(' ');
        let is_after = words.next().filter(|it| ["before", "after"].contains(it))? == "after";
        let hook = words.next()?;
        let operand = |word: &str| if word == "result" { Some(None) } else { word.parse().ok().map(Some) };
        Some(Recording { is_after, hook, operands: words.map(operand).collect::<Option<_>>()? })
    }
}
