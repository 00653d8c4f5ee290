//! What a library method does, in terms that hold for every program.

use super::ids::{FieldId, MethodId, TypeId, ids};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

ids! {
    /// A summary of one method on one class of receiver.
    SummaryId;
}

/// A position in `Summary::values`.
pub type ValueId = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Value<T> {
    /// By its position among the receiver and the arguments.
    Argument(usize),
    /// Anything that unknown code has.
    Unknown,
    /// A string, a box or a class.
    Immutable,
    New(T),
    /// What some of the summary's loads or calls yield.
    Yielded,
}

/// A place in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// All elements of an array.
    Elements,
    Field(FieldId),
    /// A field that the program does not name.
    Hidden(u32),
    /// A value that a lambda has captured.
    Captured(u32),
    /// What a modelled collection holds, other than a map's keys.
    Held,
    Keys,
    /// The collection that a view or a copy was made from.
    Source,
}

/// A call whose target depends on the program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenCall<T, M> {
    pub receiver: ValueId,
    pub through: T,
    pub method: M,
    /// What each may be.
    pub arguments: Vec<Vec<ValueId>>,
    pub result: ValueId,
}

/// It covers all that the method runs, but for its open calls. The order of its effects is not kept.
/// Types, cells and methods are names until the program is linked.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary<T = TypeId, P = Cell, M = MethodId> {
    pub values: Vec<Value<T>>,
    /// Each is a base, a cell of it, and the value that is loaded or stored.
    pub loads: Vec<(ValueId, P, ValueId)>,
    pub stores: Vec<(ValueId, P, ValueId)>,
    pub calls: Vec<OpenCall<T, M>>,
    pub returned: Vec<ValueId>,
    /// These may reach unknown code.
    pub escaped: Vec<ValueId>,
    /// Of objects that it has not made itself, primitive and static fields included.
    pub written: Vec<P>,
    pub synchronizes: bool,
    /// It runs unknown code, but only on its way to an exception.
    pub may_fail_unseen: bool,
    /// It may return although one of its open calls has thrown.
    pub catches: bool,
}

/// Those of the library methods that a program can reach. Empty unless the library's code is read.
#[derive(Default)]
pub struct Summaries {
    /// Each with the method that it is of.
    pub list: IndexVec<SummaryId, (MethodId, Summary)>,
    /// By the exact class of the receiver, or by the class of a static method, and the method that is named.
    pub by_call: HashMap<(TypeId, MethodId), SummaryId>,
    /// For a receiver of any class, such as the application's, by the method that runs.
    pub inherited: HashMap<MethodId, SummaryId>,
    /// The constructors that let no other code get their receiver. They are found for any class files.
    pub confining: HashSet<MethodId>,
}

impl Summaries {
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn find(&self, class: TypeId, named: MethodId) -> Option<SummaryId> {
        self.by_call.get(&(class, named)).copied()
    }
}
