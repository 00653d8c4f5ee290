//! The alias classes of a method's variables, told only where they change.

use super::{Delta, Solution};
use crate::program::{Method, Var};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use smallvec::SmallVec;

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
    let mut tracker =
        Tracker { variables: index_vec![Default::default(); method.variables.len()], ..Tracker::default() };
    let (mut delta, mut previous, mut position) = (Delta::default(), None, 0);
    for (at, _) in method.named_instructions() {
        solution.delta(previous.replace(at), at, &mut delta);
        if !delta.variables.is_empty() {
            tracker.change(&mut delta.variables, position);
        }
        position += 1;
    }
    method.variables.indices().for_each(|variable| tracker.enter(variable, None, position));
    tracker.closed.sort_unstable();
    tracker.closed
}

#[derive(Clone, Copy, Default)]
struct Tracked {
    node: Option<u32>,
    /// Its class, and the position since which it is in that.
    open: Option<(u32, u32)>,
}

#[derive(Default)]
struct Tracker {
    variables: IndexVec<Var, Tracked>,
    /// By node, sorted.
    members: HashMap<u32, SmallVec<[Var; 4]>>,
    /// For each class: the last position at which a node has taken it.
    classes: Vec<u32>,
    closed: Vec<Range>,
}

impl Tracker {
    /// Takes time for the variables that move and for those whose class changes, but not for the others.
    fn change(&mut self, moves: &mut Vec<(Var, Option<u32>)>, position: u32) {
        // The last move of each variable counts.
        moves.reverse();
        moves.sort_by_key(|&(variable, _)| variable);
        moves.dedup_by_key(|&mut (variable, _)| variable);
        moves.retain(|&(variable, node)| self.variables[variable].node != node);

        // Each node that has changed, with each variable that has come to it.
        let mut changed: SmallVec<[(u32, Option<Var>); 8]> = SmallVec::new();
        for (variable, node) in moves.drain(..) {
            if let Some(old) = std::mem::replace(&mut self.variables[variable].node, node) {
                let members = self.members.entry(old).or_default();
                members.remove(members.partition_point(|&it| it < variable));
                changed.push((old, None));
            }
            let Some(node) = node else {
                self.enter(variable, None, position);
                continue;
            };
            let members = self.members.entry(node).or_default();
            members.insert(members.partition_point(|&it| it < variable), variable);
            changed.push((node, Some(variable)));
        }
        changed.sort_by_cached_key(|&(node, arrived)| (self.members[&node].first().copied(), node, arrived));
        for of_node in changed.chunk_by(|a, b| a.0 == b.0) {
            let arrived: SmallVec<[Var; 4]> = of_node.iter().filter_map(|&(_, arrived)| arrived).collect();
            self.classify(of_node[0].0, &arrived, position);
        }
    }

    /// A class goes on under its number, unless it has split and a part with a lower variable has taken that.
    fn classify(&mut self, node: u32, arrived: &[Var], position: u32) {
        let members = self.members.remove(&node).unwrap_or_default();
        let class_of = |variable: Var| self.variables[variable].open.map(|(class, _)| class);
        // Those that have stayed are all in one class, or in none.
        let stayed = members.iter().copied().find(|it| arrived.binary_search(it).is_err());
        let mut earlier = arrived.iter().copied().merge(stayed).filter_map(class_of);
        let class = (members.len() > 1).then(|| {
            earlier.find(|&class| self.classes[class as usize] < position).unwrap_or(self.classes.len() as u32)
        });
        let entering = if stayed.is_some_and(|it| class_of(it) != class) { &members } else { arrived };
        entering.iter().for_each(|&variable| self.enter(variable, class, position));
        if let Some(class) = class {
            self.classes.resize(self.classes.len().max(class as usize + 1), 0);
            self.classes[class as usize] = position;
        }
        self.members.extend((!members.is_empty()).then_some((node, members)));
    }

    fn enter(&mut self, variable: Var, class: Option<u32>, position: u32) {
        let open = &mut self.variables[variable].open;
        if open.map(|(class, _)| class) != class
            && let Some((class, first)) = std::mem::replace(open, class.zip(Some(position)))
        {
            self.closed.push(Range { first, variable, class, last: position - 1 });
        }
    }
}
