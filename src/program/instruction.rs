//! What an instruction does.

use super::{FieldId, Insn, MethodId, Name, Selector, TypeId, Var};

#[derive(Debug)]
pub struct Instruction {
    /// `None` for an instruction that the input only implies. Nothing is reported there.
    pub name: Option<Name>,
    /// The offset in the bytecode, Doop's index, or the position in the method in the model layout.
    pub index: u32,
    /// The source line, or zero.
    pub line: u32,
    pub op: Op,
}

/// A `base` of `None` means a static field.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// A jump, a branch or a switch: only its successors matter.
    Skip,
    /// It does nothing to references, but may throw. It names the array if it takes the length of one.
    Check(Option<Var>),
    /// A branch that goes to `on_equal` exactly if two references are equal. No `right` means null.
    Compare {
        left: Var,
        right: Option<Var>,
        on_equal: Insn,
    },
    /// Arithmetic, or a reference about which nothing is known.
    Compute {
        to: Var,
    },
    Move {
        to: Var,
        from: Var,
    },
    Cast {
        to: Var,
        from: Var,
        class: TypeId,
    },
    /// The operands are sorted and distinct.
    Phi {
        to: Var,
        operands: Box<[Var]>,
    },
    /// A phi whose block is in doubt: it holds a value that one of the operands once had.
    Merge {
        to: Var,
        operands: Box<[Var]>,
    },
    Constant {
        to: Var,
        value: FieldId,
    },
    New {
        to: Var,
        site: Name,
        class: TypeId,
    },
    Load {
        to: Var,
        base: Option<Var>,
        field: FieldId,
    },
    Store {
        base: Option<Var>,
        field: FieldId,
        from: Var,
    },
    LoadElement {
        to: Var,
        array: Var,
        index: Index,
    },
    /// A store to a primitive array whose value has no variable.
    StoreNumber {
        array: Var,
    },
    StoreElement {
        array: Var,
        index: Index,
        from: Var,
    },
    Call(Box<Call>),
    Catch {
        to: Var,
    },
    /// Only class files name the object.
    EnterMonitor(Option<Var>),
    ExitMonitor(Option<Var>),
    Return(Option<Var>),
    Throw(Option<Var>),
}

/// Which element of an array an instruction means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    Unknown,
    Constant(u32),
    /// Every assignment to it is an instruction that defines it.
    Variable(Var),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Callee,
    pub receiver: Option<Var>,
    /// By position. The model layout may leave one out.
    pub arguments: Box<[Option<Var>]>,
    pub result: Option<Var>,
    /// Its last argument, if that is a small number and it gives a reference. Only class files tell.
    pub number: Index,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A static call, a constructor, or a private or `super` method.
    Direct(MethodId),
    /// Dispatched on the receiver. The model layout has no `declared` method, and only class files
    /// tell the type that it is called `through`.
    Virtual { selector: Selector, declared: Option<MethodId>, through: Option<TypeId> },
    /// Makes a lambda or a method reference out of the arguments.
    Lambda(Box<Lambda>),
    /// Any other `invokedynamic`, or a constant that is computed like one, with the methods that it holds handles to.
    Dynamic { returns: TypeId, bootstrap: MethodId, handles: Box<[MethodId]>, joins_strings: bool, is_constant: bool },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lambda {
    /// The functional interface, then any marker interfaces.
    pub interfaces: Box<[TypeId]>,
    /// The simple name of the interface method that it implements.
    pub method_name: Name,
    pub implementation: MethodId,
    pub implementation_selector: Selector,
}

impl Callee {
    /// The methods that it calls by name, or holds a handle to.
    pub fn named_methods(&self) -> impl Iterator<Item = MethodId> {
        let (first, further) = match *self {
            Callee::Direct(method) => (Some(method), &[][..]),
            Callee::Virtual { declared, .. } => (declared, &[][..]),
            Callee::Lambda(ref lambda) => (Some(lambda.implementation), &[][..]),
            Callee::Dynamic { bootstrap, ref handles, .. } => (Some(bootstrap), &handles[..]),
        };
        first.into_iter().chain(further.iter().copied())
    }
}

impl Call {
    /// The receiver, then the arguments: the same positions as `Method::formals`.
    pub fn actuals(&self) -> impl Iterator<Item = Option<Var>> {
        [self.receiver].into_iter().chain(self.arguments.iter().copied())
    }

    pub fn actual(&self, position: usize) -> Option<Var> {
        position.checked_sub(1).map_or(self.receiver, |argument| *self.arguments.get(argument)?)
    }
}

impl Op {
    pub fn defined(&self) -> Option<Var> {
        match *self {
            Op::Compute { to }
            | Op::Move { to, .. }
            | Op::Cast { to, .. }
            | Op::Phi { to, .. }
            | Op::Merge { to, .. }
            | Op::Constant { to, .. }
            | Op::New { to, .. }
            | Op::Load { to, .. }
            | Op::LoadElement { to, .. }
            | Op::Catch { to } => Some(to),
            Op::Call(ref call) => call.result,
            _ => None,
        }
    }

    /// The variables whose values flow somewhere. One that is only compared, or an index, does not.
    pub fn for_each_used(&self, mut visit: impl FnMut(Var)) {
        match *self {
            Op::Move { from, .. } | Op::Cast { from, .. } => visit(from),
            Op::LoadElement { array, .. } => visit(array),
            Op::Phi { ref operands, .. } | Op::Merge { ref operands, .. } => operands.iter().copied().for_each(visit),
            Op::Load { base: used, .. } | Op::Return(used) | Op::Throw(used) => used.into_iter().for_each(visit),
            Op::Store { base, from, .. } => base.into_iter().chain([from]).for_each(visit),
            Op::StoreElement { array, from, .. } => [array, from].into_iter().for_each(visit),
            Op::Call(ref call) => call.actuals().flatten().for_each(visit),
            _ => {}
        }
    }

    /// Each variable that it reads, with its position. Position 0 is the object that it acts on, which
    /// must not be null, and the values that it takes follow.
    pub fn operands(&self) -> impl Iterator<Item = (usize, Var)> {
        let few: [Option<Var>; 3] = match *self {
            Op::Move { from, .. } | Op::Cast { from, .. } | Op::Return(Some(from)) => [None, Some(from), None],
            Op::Compare { left, right, .. } => [None, Some(left), right],
            Op::Store { base, from, .. } => [base, Some(from), None],
            Op::StoreElement { array, from, .. } => [Some(array), Some(from), None],
            Op::LoadElement { array, .. } | Op::StoreNumber { array } => [Some(array), None, None],
            Op::Load { base: object, .. }
            | Op::Check(object)
            | Op::EnterMonitor(object)
            | Op::ExitMonitor(object)
            | Op::Throw(object) => [object, None, None],
            Op::Call(ref call) => [call.receiver, None, None],
            _ => [None; 3],
        };
        let arguments = if let Op::Call(call) = self { &call.arguments[..] } else { &[] };
        let merged = if let Op::Phi { operands, .. } | Op::Merge { operands, .. } = self { &operands[..] } else { &[] };
        let many = arguments.iter().copied().chain(merged.iter().copied().map(Some));
        (0..).zip(few).chain((1..).zip(many)).filter_map(|(position, variable)| Some((position, variable?)))
    }

    pub fn operand(&self, position: usize) -> Option<Var> {
        self.operands().find(|&(at, _)| at == position).map(|(_, variable)| variable)
    }

    pub fn is_phi(&self) -> bool {
        matches!(self, Op::Phi { .. })
    }

    /// Whether an exception can arise here. A return can find a monitor in the wrong state.
    pub fn may_throw(&self) -> bool {
        !matches!(
            self,
            Op::Skip | Op::Compare { .. } | Op::Move { .. } | Op::Phi { .. } | Op::Merge { .. } | Op::Catch { .. }
        )
    }
}
