//! What the must analysis says of one method, for strong updates. It uses no flow-sensitive `no`,
//! so there is no circle.

use crate::analysis::flow::input::FlowInput;
use crate::analysis::must::{AccessPath, Root, Shape};
use crate::lowered::{Cell, Operation, Resolver};
use crate::options::Backend;
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::IndexVec;
use std::sync::OnceLock;

pub struct Certain {
    /// For the bases of stores, the actuals of calls and the sides of tests: the paths that equal
    /// each right after the instruction.
    equal: HashMap<(Insn, Var), Vec<AccessPath>>,
    /// For a load or a call: another variable that holds its result.
    pub repeats: HashMap<Insn, Var>,
    /// What Andersen's analysis has for each variable.
    objects: IndexVec<Var, OnceLock<Option<Bits>>>,
}

impl Certain {
    pub fn of(input: FlowInput, id: MethodId) -> Certain {
        let method = &input.program.methods[id];
        let objects = method.variables.iter().map(|_| OnceLock::new()).collect();
        let mut certain = Certain { equal: HashMap::default(), repeats: HashMap::default(), objects };
        let Ok(mut solution) = input.engine.solve(id, Backend::Graph, false) else { return certain };
        let body = input.planner.calls.body(id);
        for at in method.instructions.indices() {
            let operations = body.at(at);
            let test = method.successors.of(at).first().and_then(|&next| body.test(at, next));
            let mut asked: Vec<Option<Var>> = test.into_iter().flat_map(|test| [Some(test.left), test.right]).collect();
            for operation in &operations {
                match *operation {
                    Operation::Store { base, cell: Cell::Field(_), .. } => asked.push(base),
                    Operation::Call { call, .. } => asked.extend(call.actuals().filter(|&it| it != call.result)),
                    _ => {}
                }
            }
            for variable in asked.into_iter().flatten() {
                certain.equal.insert((at, variable), equal_paths(&solution.aliases_after(at), variable));
            }
            if let Some(&(Operation::Load { to, .. } | Operation::Call { result: Some(to), .. })) = operations.last() {
                let equal = solution.equal_after(at, to);
                certain.repeats.extend(equal.into_iter().min().map(|earlier| (at, earlier)));
            }
        }
        certain
    }

    /// The other paths that equal a variable, each from a variable.
    pub fn equal(&self, at: Insn, variable: Var) -> impl Iterator<Item = (Var, &[FieldId])> {
        self.equal.get(&(at, variable)).into_iter().flatten().filter_map(|path| match path.root {
            Root::Variable(root) => Some((root, &path.fields[..])),
            Root::Static(_) => None,
        })
    }

    /// Whether Andersen's analysis lets two variables hold one object. It does not know hidden ones.
    pub fn may_meet(&self, input: FlowInput, id: MethodId, a: Var, b: Var) -> bool {
        let objects = |it: Var| {
            self.objects.get(it)?.get_or_init(|| input.pre_analysis.objects(id, &Root::Variable(it).into())).as_ref()
        };
        objects(a).zip(objects(b)).is_none_or(|(a, b)| a.meets(b))
    }
}

/// Of at most one field. Longer ones are many, and seldom kill a pair that these do not.
fn equal_paths(shape: &Shape, variable: Var) -> Vec<AccessPath> {
    let Some(node) = shape.node_of(Root::Variable(variable)) else { return Vec::new() };
    let at = |node| shape.variables_in(node).map(|it| AccessPath::from(Root::Variable(it)));
    let incoming = shape.field_edges().iter().filter(|&&(_, _, to)| to == node);
    let paths = at(node).chain(incoming.flat_map(|&(from, field, _)| at(from).map(move |it| it.dot(field))));
    paths.filter(|path| *path != Root::Variable(variable).into()).collect()
}
