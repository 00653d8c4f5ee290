//! The operations that analyses read.

use crate::java::Use;
use crate::program::*;
use smallvec::SmallVec;

/// A place in an object, or among the static fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Field(FieldId),
    Element(Index),
    /// The characters of a builder, or the elements of an array of primitives.
    Contents,
    /// What a modelled collection holds. Whatever it is given escapes.
    Held,
    /// Some of the fields that the JDK declares, and that only its own code reads references from.
    Internal,
}

/// A `base` of `None` means a static field. A variable that is assigned may be a primitive.
/// `T` is what a call's targets are known as.
#[derive(Clone, Copy, Debug)]
pub enum Operation<'p, T> {
    /// Class initialisers may run.
    Initialize(Use),
    /// Other threads may see what this one has written, and this one what they have. It names the
    /// object if a model locks one.
    Synchronize(Option<Var>),
    /// An exception may leave from here. One may leave a `Call` too.
    MayThrow,
    /// Unknown code gets an object, and all that it reaches.
    Escape(Var),
    /// The rest of the instruction stands for this library method. It may read state that no operation shows.
    Modelled(Option<MethodId>),
    /// The modelled call has given what the last one with its inputs did, unless what it reads has been written.
    Repeats(&'p Call),
    /// `to` gets a number that depends only on numbers which the method has.
    Compute {
        to: Var,
    },
    /// `to` gets anything that unknown code has.
    Unknown {
        to: Var,
    },
    Constant {
        to: Var,
        value: FieldId,
    },
    Copy {
        to: Var,
        from: Var,
    },
    Cast {
        to: Var,
        from: Var,
        class: TypeId,
    },
    Phi {
        to: Var,
        operands: &'p [Var],
    },
    /// `to` gets a value that one of the operands once had.
    Merge {
        to: Var,
        operands: &'p [Var],
    },
    /// If it `is_found_unasked`, unknown code can get the object once the method has let go of it.
    New {
        to: Var,
        class: TypeId,
        site: Name,
        is_found_unasked: bool,
    },
    /// `to` gets a new object with the contents of another.
    Clone {
        to: Var,
        from: Var,
    },
    /// `to` gets a lambda that holds these.
    Lambda {
        to: Option<Var>,
        captured: &'p [Option<Var>],
    },
    Load {
        to: Var,
        base: Option<Var>,
        cell: Cell,
    },
    /// There may be no `from` for a primitive.
    Store {
        base: Option<Var>,
        cell: Cell,
        from: Option<Var>,
    },
    /// Any elements of one array are copied to any places in another. Without `to`, they escape.
    CopyElements {
        to: Option<Var>,
        from: Var,
    },
    /// It assigns `result`, whatever `call.result` is.
    Call {
        call: &'p Call,
        target: T,
        result: Option<Var>,
    },
    Return(Option<Var>),
}

/// Those of one instruction, in order.
pub type Operations<'p, T> = SmallVec<[Operation<'p, T>; 4]>;

impl<T> Operation<'_, T> {
    pub fn defined(&self) -> Option<Var> {
        use Operation::*;
        match *self {
            Compute { to } | Unknown { to } | Constant { to, .. } | Copy { to, .. } | Cast { to, .. } => Some(to),
            Phi { to, .. } | Merge { to, .. } | New { to, .. } | Clone { to, .. } | Load { to, .. } => Some(to),
            Lambda { to, .. } | Call { result: to, .. } => to,
            _ => None,
        }
    }

    /// The variables that the defined one takes the present value of, if it is such a copy.
    pub fn sources(&self) -> &[Var] {
        match self {
            Operation::Copy { from, .. } | Operation::Cast { from, .. } => std::slice::from_ref(from),
            Operation::Phi { operands, .. } => operands,
            _ => &[],
        }
    }

    /// The variables whose objects it puts into the heap or passes on. What becomes of a call's
    /// receiver depends on its targets.
    pub fn escaping(&self) -> impl Iterator<Item = Var> {
        let (one, many) = match *self {
            // An object may refer to itself, and then so does its copy.
            Operation::Escape(from) | Operation::Clone { from, .. } => (Some(from), &[][..]),
            Operation::Store { from, .. } => (from, &[][..]),
            Operation::Lambda { captured, .. } => (None, captured),
            Operation::Call { call, .. } => (None, &call.arguments[..]),
            _ => (None, &[][..]),
        };
        many.iter().flatten().copied().chain(one)
    }
}
