//! Methods and their variables.

use super::{Call, Insn, Instruction, MethodId, Name, Op, Selector, TypeId, Var};
use crate::support::Adjacency;
use index_vec::IndexVec;
use std::ops::Range;

#[derive(Debug, Default)]
pub struct Method {
    pub name: Name,
    pub class: Option<TypeId>,
    pub selector: Option<Selector>,
    pub modifiers: Modifiers,
    pub is_application: bool,
    pub this: Option<Var>,
    pub parameters: Vec<Option<Var>>,
    pub variables: IndexVec<Var, Variable>,
    /// The only class that a variable's objects can have, where the input says so. Sorted.
    pub exact_types: Vec<(Var, TypeId)>,
    /// Where the source's variables are in scope, if the input tells.
    pub scopes: Vec<Scope>,
    /// The first one is the entry. A method without any is unknown code.
    pub instructions: IndexVec<Insn, Instruction>,
    /// Where each instruction goes when it completes normally.
    pub successors: Adjacency<Insn>,
    pub handlers: Vec<Handler>,
    /// The method may return right after each of these, with that variable's value.
    pub returns: Vec<(Insn, Option<Var>)>,
    /// The calls that can never run, and so are `Op::Skip`, each with the method that it names.
    pub dead_calls: Vec<(Insn, MethodId)>,
    /// The variables that get their value on the ways into a block of bytecode, and then lie on top of
    /// its operand stack. Each has the block's offset.
    pub arrivals: Vec<(Var, u32)>,
    /// All that is known of numbers, and only from class files. Both are in the order of the code.
    pub truth_tests: Vec<TruthTest>,
    pub stores_of_true: Vec<Insn>,
    /// Only from class files.
    pub type_tests: Vec<TypeTest>,
}

/// A branch on `variable instanceof class`.
#[derive(Clone, Copy, Debug)]
pub struct TypeTest {
    pub branch: Insn,
    pub on_instance: Insn,
    pub variable: Var,
    pub class: TypeId,
}

/// The instruction after `of` branches on the number that `of` loads or gets from a call.
#[derive(Clone, Copy, Debug)]
pub struct TruthTest {
    pub of: Insn,
    /// Where it goes unless that is zero.
    pub on_true: Insn,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Modifiers {
    pub visibility: Visibility,
    pub is_static: bool,
    pub is_final: bool,
    pub is_abstract: bool,
    pub is_native: bool,
    pub is_synchronized: bool,
    pub is_constructor: bool,
    /// The compiler says that it has made the method up. It says so of a lambda's body too.
    pub is_synthetic: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    /// Public or protected.
    #[default]
    Exposed,
    Package,
    Private,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub is_primitive: bool,
    pub declared_type: Option<TypeId>,
}

/// A stretch of instructions in which the source has a name for a variable.
#[derive(Clone, Debug)]
pub struct Scope {
    pub variable: Var,
    pub name: Name,
    /// By `Instruction::index`.
    pub covers: Range<u32>,
    /// Nothing verifies it, so no analysis may rely on it.
    pub source_type: Option<TypeId>,
}

/// An exception at an instruction of `covers` may continue at `start`.
#[derive(Clone, Debug)]
pub struct Handler {
    pub covers: Range<Insn>,
    pub start: Insn,
    /// It is known to name no class, as that of a `finally` block.
    pub is_finally: bool,
    /// The JVM tries those of a lower rank first. Only class files tell.
    pub rank: Option<u32>,
}

impl Method {
    pub fn exact_type(&self, variable: Var) -> Option<TypeId> {
        Some(self.exact_types[self.exact_types.binary_search_by_key(&variable, |it| it.0).ok()?].1)
    }

    pub fn has_body(&self) -> bool {
        !self.instructions.is_empty()
    }

    /// `returns`, for instructions among which each is an `Op::Return`.
    pub fn returns_among(instructions: &IndexVec<Insn, Instruction>) -> Vec<(Insn, Option<Var>)> {
        let returned = |(at, instruction): (Insn, &Instruction)| match instruction.op {
            Op::Return(variable) => Some((at, variable)),
            _ => None,
        };
        instructions.iter_enumerated().filter_map(returned).collect()
    }

    /// The method without its code.
    pub fn header(&self) -> Method {
        let Method { name, class, selector, modifiers, is_application, .. } = *self;
        Method { name, class, selector, modifiers, is_application, ..Method::default() }
    }

    /// `this`, then the parameters: the same positions as `Call::actuals`.
    pub fn formals(&self) -> impl Iterator<Item = Option<Var>> {
        [self.this].into_iter().chain(self.parameters.iter().copied())
    }

    /// Whether every instruction runs once, in order, up to a return, and none divides or takes a length.
    pub fn goes_straight(&self) -> bool {
        let is_plain = |(at, op): (Insn, &Op)| {
            !matches!(op, Op::Check(_)) && self.successors.of(at).iter().all(|&next| next == at + 1)
        };
        !self.returns.is_empty() && self.ops().all(is_plain)
    }

    pub fn is_reference(&self, variable: Var) -> bool {
        !self.variables[variable].is_primitive
    }

    pub fn ops(&self) -> impl Iterator<Item = (Insn, &Op)> {
        self.instructions.iter_enumerated().map(|(at, instruction)| (at, &instruction.op))
    }

    pub fn calls(&self) -> impl Iterator<Item = (Insn, &Call)> {
        self.ops().filter_map(|(at, op)| match op {
            Op::Call(call) => Some((at, &**call)),
            _ => None,
        })
    }

    /// The instructions that results are reported at.
    pub fn named_instructions(&self) -> impl Iterator<Item = (Insn, Name)> {
        self.instructions.iter_enumerated().filter_map(|(at, instruction)| Some((at, instruction.name?)))
    }

    /// From each instruction that can throw to each handler that covers it, sorted. A range in which
    /// nothing can throw has its edges from every instruction.
    pub fn exceptional_edges(&self) -> Vec<(Insn, Insn)> {
        let mut edges = Vec::new();
        for Handler { covers, start, .. } in &self.handlers {
            let covered = || (covers.start.index()..covers.end.index()).map(Insn::new);
            let can_throw = |at: &Insn| self.instructions[*at].op.may_throw();
            let is_quiet = !covered().any(|at| can_throw(&at));
            edges.extend(covered().filter(|at| is_quiet || can_throw(at)).map(|at| (at, *start)));
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The instruction before this one, if no other leads here and it has no other successor.
    pub fn only_predecessor(&self, at: Insn) -> Option<Insn> {
        let mut before = self.instructions.indices().filter(|&it| self.successors.of(it).contains(&at));
        let is_entered = at == 0 || self.handlers.iter().any(|it| it.start == at);
        before.next().filter(|&it| !is_entered && before.next().is_none() && self.successors.of(it).len() == 1)
    }

    /// The instructions that assign each variable.
    pub fn definitions(&self) -> Adjacency<Insn> {
        let definitions = self.ops().filter_map(|(at, op)| Some((op.defined()?.index(), at)));
        Adjacency::new(self.variables.len(), definitions.collect())
    }
}
