//! Runs `rules/may/conditional.rs` on a chart, and reads an answer from the pairs.

use super::chart::{Action, Callee, Chart, Point};
use super::names::{Name, Names, OUTSIDE, WAS_OUTSIDE};
use crate::analysis::flow::steps::Cell;
use crate::program::Var;
use by_address::ByAddress;

#[path = "../../../../rules/may/conditional.rs"]
mod source;

type Shared<'a> = ByAddress<&'a Chart<'a>>;
type Pair = (Name, Name);
/// A pair that needs two assumptions gets one of them, which is safe.
type Assumed = Option<Pair>;

/// Only what a method has made goes back to its caller, which knows the rest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Age {
    FromEntry,
    New,
}

fn ordered(a: Name, b: Name) -> Pair {
    (a.min(b), a.max(b))
}

ascent::ascent! {
    struct Rules<'a>;
    include_source!(source::conditional);
}

/// The pairs at a point of the root. They are void if that spends all the fuel.
pub fn pairs_at<'a>(chart: &'a Chart<'a>, asked: Point) -> Vec<Pair> {
    let procedure = chart.procedures.iter_enumerated().map(|(id, it)| (id, it.entry, it.exit)).collect();
    let mut rules = Rules { chart: vec![(ByAddress(chart),)], procedure, ..Rules::default() };
    let name = |variable| chart.names.exact(variable, &[]);
    for &(before, point) in chart.edges.iter().filter(|(_, point)| !chart.points[*point].live.is_empty()) {
        let node = &chart.points[point];
        match node.action {
            Action::Call(ref call) => {
                rules.calls.extend(call.callees.iter().map(|&callee| (before, point, callee)));
                continue;
            }
            _ if node.action.assigned().is_some_and(|to| !node.live.contains(to.raw())) => {}
            Action::Copy { to, from } => rules.assigns.push((before, point, name(to), name(from))),
            Action::Load { to, base, cell } => {
                rules.assigns.push((before, point, name(to), chart.names.exact(base, &[cell])));
                rules.loads.push((before, point, name(to), name(base), cell));
            }
            Action::Unknown { to } => rules.reads_outside.push((before, point, None, name(to))),
            Action::Store { base, cell, from, .. } => rules.stores.push((point, name(base), cell, name(from))),
            Action::Escape(from) => rules.written.push((point, None, OUTSIDE, name(from))),
            Action::Pass(ref actuals) => rules.passes.extend(actuals.iter().map(|&actual| (point, name(actual)))),
            _ => {}
        }
        rules.leads_to.push((before, point));
    }
    rules.run();
    rules.may_hold.iter().filter(|row| row.0 == asked).map(|&(_, _, a, b, _)| (a, b)).collect()
}

/// A path that is asked about. `None` if it goes through a field that the outside has.
pub type Asked = Option<(Var, Vec<Cell>)>;

pub fn may_alias(names: &Names, pairs: &[Pair], paths: &[Asked; 2]) -> bool {
    // How many of a path's fields lie within an object of the outside, if it leads to one.
    let depth_outside = |path: &Asked| {
        let Some((root, cells)) = path else { return Some(1) };
        let is_outside =
            |length| pairs.iter().any(|&(a, b)| b == OUTSIDE && names.stands_for(a, *root, &cells[..length]));
        (0..=cells.len()).find(|&length| is_outside(length)).map(|length| cells.len() - length)
    };
    if depth_outside(&paths[0]).zip(depth_outside(&paths[1])).is_some_and(|(a, b)| a + b > 0) {
        return true;
    }
    let [Some((x, x_cells)), Some((y, y_cells))] = paths else { return false };
    let common = x_cells.iter().rev().zip(y_cells.iter().rev()).take_while(|(a, b)| a == b).count();
    (0..=common).any(|shared| {
        let (x_cells, y_cells) = (&x_cells[..x_cells.len() - shared], &y_cells[..y_cells.len() - shared]);
        (x, x_cells) == (y, y_cells)
            || pairs.iter().any(|&(a, b)| names.stands_for(a, *x, x_cells) && names.stands_for(b, *y, y_cells))
    })
}
