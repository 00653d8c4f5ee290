//! Finds the variables whose pairs can matter to a question. The others' would be most of the work.

use super::chart::{Action, Chart, Point};
use crate::program::Var;
use crate::support::{Adjacency, Bits};

/// Fills in `Node::live`. `wanted` are the variables that are asked about after some points.
pub fn mark(chart: &mut Chart, wanted: Vec<(Point, Var)>) {
    let predecessors =
        Adjacency::new(chart.points.len(), chart.edges.iter().map(|&(from, to)| (to.index(), from)).collect());
    let mut is_needed = vec![false; chart.points.len()];
    let mut before = vec![Bits::EMPTY; chart.points.len()];
    // Each entry says that a variable is live after a point, or with `None` that the point matters at all.
    let mut pending: Vec<(Point, Option<Var>)> = wanted.into_iter().map(|(point, it)| (point, Some(it))).collect();
    while let Some((point, variable)) = pending.pop().filter(|_| chart.fuel.spend(1)) {
        let node = &mut chart.points[point];
        let mut used = Vec::new();
        if !std::mem::replace(&mut is_needed[point.index()], true) {
            pending.extend(predecessors.of(point).iter().map(|&earlier| (earlier, None)));
            match node.action {
                Action::Store { base, from, .. } => used.extend([base, from]),
                Action::Escape(from) => used.push(from),
                Action::Pass(ref actuals) => used.extend(actuals),
                Action::Call(ref call) => used.extend(call.actuals.iter().flatten()),
                _ => {}
            }
            used.iter().for_each(|it| node.live.insert(it.raw()));
        }
        variable.into_iter().for_each(|it| node.live.insert(it.raw()));
        match node.action {
            _ if variable != node.action.assigned() => used.extend(variable),
            Action::Copy { from, .. } | Action::Load { base: from, .. } => used.push(from),
            _ => {}
        }
        for variable in used {
            if !before[point.index()].contains(variable.raw()) {
                before[point.index()].insert(variable.raw());
                pending.extend(predecessors.of(point).iter().map(|&earlier| (earlier, Some(variable))));
            }
        }
    }
}
