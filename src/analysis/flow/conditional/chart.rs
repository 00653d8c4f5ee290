//! The flow graph that the rules run on, and what they ask of its points.

use super::certain::Certain;
use super::names::{Few, Name, Names, OUTSIDE};
use crate::analysis::flow::fuel::Fuel;
use crate::analysis::flow::input::FlowInput;
use crate::analysis::flow::steps::Cell;
use crate::program::{MethodId, Var, ids};
use crate::support::Bits;
use index_vec::IndexVec;

ids! {
    /// The moment right after an action.
    Point;
    /// A method as a callee.
    Callee;
}

/// What leads to a point.
pub enum Action {
    Nothing,
    /// `to` gets null, or an object that no other name has.
    Fresh {
        to: Var,
    },
    Copy {
        to: Var,
        from: Var,
    },
    Load {
        to: Var,
        base: Var,
        cell: Cell,
    },
    Unknown {
        to: Var,
    },
    /// `overwritten` are the paths that are certain to be the cell.
    Store {
        base: Var,
        cell: Cell,
        from: Var,
        overwritten: Vec<Name>,
    },
    Escape(Var),
    /// No variable on the left holds what one on the right does.
    Differ([Vec<Var>; 2]),
    AreNull(Vec<Var>),
    /// These are about to be passed to a followed call.
    Pass(Vec<Var>),
    Call(Box<Call>),
}

pub struct Call {
    pub callees: Vec<Callee>,
    pub actuals: Vec<Option<Var>>,
    /// The paths that equal an actual once the call is over, with its position.
    pub equal: Vec<(Name, usize)>,
    pub result: Option<Var>,
}

pub struct Procedure {
    pub entry: Point,
    pub exit: Point,
    /// By the positions of `Call::actuals`.
    pub formals: Vec<Option<Var>>,
    pub returned: Var,
}

pub struct Node<'a> {
    pub action: Action,
    pub method: MethodId,
    pub certain: &'a Certain,
    /// The variables whose pairs matter to the action, or after it.
    pub live: Bits,
}

pub struct Chart<'a> {
    pub input: FlowInput<'a>,
    pub names: Names,
    pub fuel: Fuel,
    pub points: IndexVec<Point, Node<'a>>,
    pub edges: Vec<(Point, Point)>,
    pub procedures: IndexVec<Callee, Procedure>,
}

impl Action {
    pub fn assigned(&self) -> Option<Var> {
        match *self {
            Action::Fresh { to } | Action::Copy { to, .. } | Action::Load { to, .. } | Action::Unknown { to } => {
                Some(to)
            }
            Action::Call(ref call) => call.result,
            _ => None,
        }
    }
}

impl Chart<'_> {
    /// Whether a name means after an action what it meant before, as far as the action itself goes.
    pub fn keeps(&self, point: Point, name: Name) -> bool {
        let Node { action, live, .. } = &self.points[point];
        self.names.variable(name).is_none_or(|variable| match action {
            _ if !live.contains(variable.raw()) => false,
            Action::Store { overwritten, .. } => !overwritten.iter().any(|&it| self.names.starts_with(name, it)),
            Action::AreNull(variables) => !variables.contains(&variable),
            _ => action.assigned() != Some(variable),
        })
    }

    pub fn keeps_pair(&self, point: Point, a: Name, b: Name) -> bool {
        let is_among =
            |name, variables: &[Var]| self.names.bare_variable(name).is_some_and(|it| variables.contains(&it));
        let is_refuted = matches!(&self.points[point].action, Action::Differ([left, right])
            if is_among(a, left) && is_among(b, right) || is_among(b, left) && is_among(a, right));
        self.fuel.spend(1) && !is_refuted && self.keeps(point, a) && self.keeps(point, b)
    }

    /// Whether a pair that a rule derives is worth having, and Andersen's analysis allows it.
    pub fn admits(&self, point: Point, a: Name, b: Name) -> bool {
        let (Node { method, certain, .. }, variables) =
            (&self.points[point], self.names.bare_variable(a).zip(self.names.bare_variable(b)));
        self.fuel.spend(1)
            && self.names.is_worth_a_pair(a, b)
            && variables.is_none_or(|(a, b)| certain.may_meet(self.input, *method, a, b))
    }

    /// The names that an object of `name` has after `to = from`.
    pub fn renamed(&self, point: Point, name: Name, from: Name, to: Name) -> Few {
        let mut names = self.names.rebased(name, from, to);
        names.extend(self.keeps(point, name).then_some(name));
        names
    }

    fn call(&self, point: Point) -> &Call {
        let Action::Call(call) = &self.points[point].action else { unreachable!("the rules ask this only of calls") };
        call
    }

    /// Each formal with its actual.
    pub fn bindings(&self, call: Point, callee: Callee) -> impl Iterator<Item = (Name, Name)> {
        let both = self.procedures[callee].formals.iter().zip(&self.call(call).actuals).filter_map(|(a, b)| a.zip(*b));
        both.map(|(formal, actual)| (self.names.exact(formal, &[]), self.names.exact(actual, &[])))
    }

    /// The callee's names for one of the caller's. A cut one has none: its actual escapes instead.
    pub fn bind(&self, call: Point, callee: Callee, name: Name) -> Few {
        if name == OUTSIDE || self.names.is_cut(name) {
            return Few::from_iter((name == OUTSIDE).then_some(name));
        }
        self.bindings(call, callee).flat_map(|(formal, actual)| self.names.rebased(name, actual, formal)).collect()
    }

    /// The callee's name for a path whose cells it can be seen to overwrite.
    pub fn in_reach(&self, call: Point, callee: Callee, name: Name) -> Option<Name> {
        let mut equal = self.call(call).equal.iter().filter(|&&(it, _)| it != name && self.names.starts_with(name, it));
        equal.find_map(|&(it, position)| {
            let formal = (*self.procedures[callee].formals.get(position)?)?;
            self.names.rebased(name, it, self.names.exact(formal, &[])).pop()
        })
    }

    /// The callee's name for its result, and the caller's.
    pub fn result(&self, call: Point, callee: Callee) -> Option<(Name, Name)> {
        Some((self.names.exact(self.procedures[callee].returned, &[]), self.names.exact(self.call(call).result?, &[])))
    }
}
