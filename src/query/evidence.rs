//! What a method's own code shows about the object in a path: its types, and which constant it is.
//!
//! The sets cannot: their unknown object fits every type, stands for every string and class, and they
//! hold on both sides of a branch. All of it is about an object, and so says nothing of null.

use crate::analysis::must::{AccessPath, Root};
use crate::analysis::points_to::Object;
use crate::java::World;
use crate::java::reflection::Tracer;
use crate::program::*;
use crate::support::{Adjacency, reachable};
use itertools::{Itertools, iproduct};

pub struct Evidence {
    /// It has each of these.
    types: Vec<TypeId>,
    /// It has none of these.
    excluded: Vec<TypeId>,
    /// The text of a string, or `<class NAME>`.
    constant: Option<String>,
}

impl Evidence {
    /// `paths` are certain to be equal. Branches count only if that is right `after` an instruction.
    pub fn of(world: &World, id: MethodId, after: Option<Insn>, paths: &[AccessPath]) -> Evidence {
        let method = &world.program.methods[id];
        let variables = Vec::from_iter(paths.iter().filter_map(|path| match path.root {
            Root::Variable(variable) if path.fields.is_empty() => Some(variable),
            _ => None,
        }));
        let mut evidence = Evidence {
            types: paths.iter().filter_map(|path| path.declared_type(world.program, id)).unique().collect(),
            excluded: Vec::new(),
            constant: constant(world, method, &variables),
        };
        for test in method.type_tests.iter().filter(|test| variables.contains(&test.variable)) {
            match after.and_then(|at| outcome(method, test, at)) {
                Some(true) => evidence.types.push(test.class),
                Some(false) => evidence.excluded.push(test.class),
                None => {}
            }
        }
        evidence
    }

    /// Whether one object can bear out both.
    pub fn agrees_with(&self, world: &World, other: &Evidence) -> bool {
        let excludes =
            |a: &Evidence, b: &Evidence| iproduct!(&a.excluded, &b.types).any(|(&a, &b)| world.extends(b, a));
        iproduct!(&self.types, &other.types).all(|(&a, &b)| world.may_be_same_object(Some(a), Some(b)))
            && !excludes(self, other)
            && !excludes(other, self)
            && self.constant.as_ref().zip(other.constant.as_ref()).is_none_or(|(a, b)| a == b)
    }

    pub fn admits(&self, world: &World, object: &Object) -> bool {
        self.types.iter().all(|&ty| object.fits(world, ty))
            && !self.excluded.iter().any(|&ty| object.is_certainly(world, ty))
    }
}

/// Which way a test went, if every way to the end of `at` takes that one after it last assigns the variable.
fn outcome(method: &Method, test: &TypeTest, at: Insn) -> Option<bool> {
    let edges = method.instructions.indices().flat_map(|from| {
        let successors = method.successors.of(from).iter();
        successors.map(move |to| (to.index(), from))
    });
    let predecessors = Adjacency::new(method.instructions.len(), edges.collect());
    let ends_knowledge = |it: Insn| {
        let op = &method.instructions[it].op;
        it == 0 || op.defined() == Some(test.variable) || matches!(op, Op::Catch { .. })
    };
    let is_only_way = |&next: &Insn| {
        let before =
            |it: Insn| predecessors.of(it).iter().copied().filter(move |&from| (from, it) != (test.branch, next));
        !reachable([at], before).into_iter().any(ends_knowledge)
    };
    let [one, other] = *method.successors.of(test.branch) else { return None };
    [one, other].into_iter().find(is_only_way).filter(|_| one != other).map(|next| next == test.on_instance)
}

/// Only class files spell each constant in one way, and only if it is ASCII.
fn constant(world: &World, method: &Method, variables: &[Var]) -> Option<String> {
    let program = Some(world.program).filter(|it| it.known.bytecode)?;
    let tracer = Tracer { program, reflection: &world.reflection, method };
    let of_variable = |&variable: &Var| {
        let ty = &*program.types[method.variables[variable].declared_type?].name;
        let variable = Some(variable).filter(|_| ty == jdk::STRING || ty == jdk::CLASS)?;
        let found = || {
            let call = tracer.result_of(Some(variable)).filter(|it| takes_name_first(program, it))?;
            Some(format!("<class {}>", tracer.class_found_by(call)?))
        };
        tracer.literal(Some(variable)).filter(|&it| it != NULL).map(|it| program.field_name(it)).or_else(found)
    };
    variables.iter().find_map(of_variable).filter(|it| it.is_ascii())
}

/// The JVM then checks the name of what a loader returns. It does not if a module comes first.
fn takes_name_first(program: &Program, call: &Call) -> bool {
    let named = call.callee.named_methods().next().and_then(|it| program.signature(it));
    named.is_some_and(|it| it.parameters().next() == Some(jdk::STRING))
}
