//! The alias classes of a method's variables, told only where they change.

use super::{Shape, Solution};
use crate::program::{Method, Var};
use index_vec::{IndexVec, index_vec};
use std::rc::Rc;

/// The variable is in the class after each named instruction from `first` to `last`, by their
/// positions. A class always has at least two variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub first: u32,
    pub variable: Var,
    pub class: u32,
    pub last: u32,
}

/// Sorted.
pub fn ranges(method: &Method, solution: &mut dyn Solution) -> Vec<Range> {
    let mut tracker = Tracker { open: index_vec![None; method.variables.len()], ..Tracker::default() };
    let (mut previous, mut end) = (Rc::<Shape>::default(), 0);
    for (at, _) in method.named_instructions() {
        let shape = solution.aliases_after(at);
        if shape.variables != previous.variables {
            tracker.change_to(&shape, end);
        }
        (previous, end) = (shape, end + 1);
    }
    tracker.change_to(&Shape::default(), end);
    tracker.closed.sort_unstable();
    tracker.closed
}

#[derive(Default)]
struct Tracker {
    /// The range that each variable is in, with the position at which it was last seen as `last`.
    open: IndexVec<Var, Option<Range>>,
    members: Vec<Var>,
    /// For each class: the last position at which it was in use.
    classes: Vec<u32>,
    closed: Vec<Range>,
}

impl Tracker {
    fn change_to(&mut self, shape: &Shape, position: u32) {
        let mut by_node: Vec<(u32, Var)> =
            shape.variables.iter().map(|&(slot, node)| (node, slot.variable())).collect();
        by_node.sort_unstable();
        let before = std::mem::take(&mut self.members);
        for equal in by_node.chunk_by(|a, b| a.0 == b.0).filter(|equal| equal.len() > 1) {
            let class = self.class_for(equal.iter().map(|&(_, variable)| variable), position);
            for &(_, variable) in equal {
                if self.open[variable].is_some_and(|range| range.class != class) {
                    self.close(variable, position);
                }
                self.open[variable].get_or_insert(Range { first: position, variable, class, last: 0 }).last = position;
                self.members.push(variable);
            }
        }
        for variable in before {
            if self.open[variable].is_some_and(|range| range.last < position) {
                self.close(variable, position);
            }
        }
    }

    /// A class goes on under its number, unless it has split and another part has taken that.
    fn class_for(&mut self, variables: impl Iterator<Item = Var>, position: u32) -> u32 {
        let mut earlier = variables.filter_map(|variable| Some(self.open[variable]?.class));
        let class = earlier.find(|&class| self.classes[class as usize] < position).unwrap_or(self.classes.len() as u32);
        self.classes.resize(self.classes.len().max(class as usize + 1), 0);
        self.classes[class as usize] = position;
        class
    }

    fn close(&mut self, variable: Var, position: u32) {
        self.closed.extend(self.open[variable].take().map(|range| Range { last: position - 1, ..range }));
    }
}
