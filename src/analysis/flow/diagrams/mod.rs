//! AutoAlias's diagrams (Rivera and Meyer): rooted graphs of objects and fields, a few at each instruction.
//!
//! Every heap of a run fits one of them. A store replaces an edge only on a node that stands for one
//! object, and past a few objects of a site, or a few diagrams, they are merged.

mod changes;
mod diagram;
mod nodes;
mod picture;
mod rules;
mod solver;

pub use changes::{Change, Changes};
pub use picture::{Depicted, Picture, PictureNode};

use super::fuel::Fuel;
use super::input::FlowInput;
use super::lowering::Bodies;
use super::steps::Cell;
use crate::analysis::must::{AccessPath, Root};
use crate::program::{FieldKind, Insn, MethodId, Var};
use changes::Touched;
use diagram::Diagram;
use index_vec::IndexVec;
use itertools::Itertools;
use nodes::{Nodes, STATICS, Table};
use rules::Rules;
use solver::DiagramSolver;

/// Calls are followed to each of these depths in turn, for as long as the fuel lasts.
const DEPTHS: [usize; 5] = [0, 1, 2, 4, 32];
const FUEL: usize = 50_000;
/// Further fuel for the first attempt, which follows no call.
const FUEL_PER_INSTRUCTION: usize = 1_000;

/// The diagrams of one method, for every caller.
pub struct Diagrams {
    table: Table,
    after: IndexVec<Insn, Vec<Diagram>>,
    /// The first variable that is not the method's own.
    hidden: Var,
    touched: Touched,
    /// The budget kept it from following some calls.
    pub is_partial: bool,
}

impl Diagrams {
    /// `None` if the method alone is past the budget.
    pub fn of(input: FlowInput, bodies: &Bodies, root: MethodId) -> Option<Diagrams> {
        let method = &input.program.methods[root];
        let (size, hidden) = (method.instructions.len(), method.variables.len_idx());
        let mut best = None;
        for depth in DEPTHS {
            let fuel = Fuel::new(FUEL + if depth == 0 { (FUEL_PER_INSTRUCTION * size).min(40 * FUEL) } else { 0 });
            let mut table = Table::new(root);
            let DiagramSolver { was_cut, after, touched, .. } =
                DiagramSolver::run(Rules { input, table: &mut table, fuel: &fuel }, bodies, root, depth);
            if fuel.is_spent() {
                break;
            }
            best = Some(Diagrams { table, after, hidden, touched, is_partial: was_cut });
            if !was_cut {
                break;
            }
        }
        best
    }

    pub fn may_alias(&mut self, input: FlowInput, at: Insn, paths: [&AccessPath; 2]) -> bool {
        let mut rules = Rules { input, table: &mut self.table, fuel: &Fuel::new(0) };
        self.after[at].iter().any(|diagram| {
            let [a, b] = paths.map(|path| follow(&mut rules, diagram, path));
            a.iter().any(|a| b.iter().any(|b| diagram.may_meet(rules.table, a, b)))
        })
    }

    /// One for each way that is kept apart.
    pub fn pictures(&self, at: Insn, is_shown: &dyn Fn(Var) -> bool) -> Vec<Picture> {
        let is_shown = |variable| variable < self.hidden && is_shown(variable);
        self.after[at].iter().map(|diagram| picture::picture(&self.table, diagram, &is_shown)).unique().collect()
    }

    pub fn add_changes(&self, input: FlowInput, changes: &mut Changes) {
        changes.add_touched(input, &self.table, &self.touched);
    }
}

/// The nodes that a path may lead to.
fn follow(rules: &mut Rules, diagram: &Diagram, path: &AccessPath) -> Nodes {
    let (start, first) = match path.root {
        Root::Variable(variable) => (diagram.held(variable), None),
        Root::Static(field) => (Nodes::of(STATICS), Some(field)),
    };
    first.into_iter().chain(path.fields.iter().copied()).fold(start, |bases, field| {
        let is_plain = matches!(rules.input.program.fields[field].kind, FieldKind::Instance | FieldKind::Static);
        match is_plain && rules.input.is_tracked(field) {
            true => rules.contents(diagram, &bases, Cell::Field(field)),
            false => Rules::unknown(diagram),
        }
    })
}
