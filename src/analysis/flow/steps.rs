//! The small language that both flow-sensitive analyses read.
//!
//! Whatever they do not look at is the *outside*: callers, unfollowed calls, initialisers, other
//! threads and untracked fields. It sees an object only once that escapes to it.

use crate::analysis::mod_ref::FieldSet;
use crate::lowered::{self, Test};
use crate::program::*;
use index_vec::IndexVec;

/// A place in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    /// At a constant index, or at any.
    Element(Option<u32>),
    Field(FieldId),
}

impl From<lowered::Cell> for Cell {
    fn from(cell: lowered::Cell) -> Cell {
        match cell {
            lowered::Cell::Field(field) => Cell::Field(field),
            lowered::Cell::Element(Index::Constant(index)) => Cell::Element(Some(index)),
            _ => Cell::Element(None),
        }
    }
}

/// A `base` of `None` means a static field. Hidden variables follow the method's own.
pub enum Step {
    Copy {
        to: Var,
        from: Var,
    },
    /// `to` keeps its value, or takes that of `from`.
    Add {
        to: Var,
        from: Var,
    },
    Cast {
        to: Var,
        from: Var,
        class: TypeId,
    },
    /// A literal, or `NULL`.
    Constant {
        to: Var,
        value: FieldId,
    },
    /// `to` gets anything that the outside has.
    Unknown {
        to: Var,
    },
    New {
        to: Var,
        class: TypeId,
    },
    Load {
        to: Var,
        base: Option<Var>,
        cell: Cell,
    },
    /// There is no `from` for a primitive or an untracked field.
    Store {
        base: Option<Var>,
        cell: Cell,
        from: Option<Var>,
    },
    /// The outside gets an object, and all that it reaches.
    Escape(Var),
    /// The outside runs. It may read all that it reaches, and write these fields and any element.
    Outside(FieldSet),
    Call(Box<CallStep>),
    /// An exception may leave from here.
    MayThrow,
    /// The instruction has completed.
    Done,
}

pub struct CallStep {
    /// The references among the receiver and the arguments, by position.
    pub actuals: Vec<Option<Var>>,
    pub result: Option<Var>,
    /// All that it may run, if each can be followed.
    pub targets: Option<Vec<MethodId>>,
    /// What a virtual call looks up.
    pub lookup: Option<(Selector, Option<MethodId>)>,
    /// What it amounts to if it is not followed.
    pub unfollowed: Vec<Step>,
}

#[derive(Default)]
pub struct StepBlock {
    pub steps: Vec<(Insn, Step)>,
    pub successors: Vec<(Option<Test>, BlockId)>,
    pub handlers: Vec<BlockId>,
    pub returns: bool,
}

pub struct Body {
    pub blocks: IndexVec<BlockId, StepBlock>,
    pub entry: BlockId,
    /// By position. No step assigns them.
    pub formals: Vec<Option<Var>>,
    pub returned: Var,
    /// The first that no step uses.
    pub unused: Var,
    /// Leaving it synchronises, by an exception too.
    pub locks: bool,
}

impl Body {
    pub fn steps(&self) -> impl Iterator<Item = &(Insn, Step)> {
        self.blocks.iter().flat_map(|block| &block.steps)
    }
}
