//! Where the objects in a method's variables come from, judging by that method and by its factories.

use crate::lowered::{Body, Linkage, Operation};
use crate::program::{Insn, NULL, TypeId, Var};
use crate::support::{Adjacency, work_off};
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub may_be_this: bool,
    pub may_be_argument: bool,
    /// It may be none of these, and older than the call of this method.
    pub may_be_foreign: bool,
    may_be_null: bool,
    allocated: Allocated,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Allocated {
    #[default]
    Never,
    As(TypeId),
    AsSeveral,
}

pub type Origins = IndexVec<Var, Origin>;

impl Origin {
    pub fn is_this(self) -> bool {
        self == Origin { may_be_this: true, ..Origin::default() }
    }

    pub fn may_be_new(self) -> bool {
        self.allocated != Allocated::Never
    }

    pub fn may_be_old(self) -> bool {
        self.may_be_this || self.may_be_argument || self.may_be_foreign
    }

    /// It is not null either.
    pub fn is_new(self) -> bool {
        self.may_be_new() && !self.may_be_old() && !self.may_be_null
    }

    pub fn exact_class(self) -> Option<TypeId> {
        match self.allocated {
            Allocated::As(class) if !self.may_be_old() => Some(class),
            _ => None,
        }
    }

    /// Returns whether that added anything.
    fn add(&mut self, other: Origin) -> bool {
        let before = *self;
        self.may_be_this |= other.may_be_this;
        self.may_be_argument |= other.may_be_argument;
        self.may_be_foreign |= other.may_be_foreign;
        self.may_be_null |= other.may_be_null;
        self.allocated = match (self.allocated, other.allocated) {
            (Allocated::Never, only) | (only, Allocated::Never) => only,
            (a, b) if a == b => a,
            _ => Allocated::AsSeveral,
        };
        *self != before
    }
}

/// `gives_new` says that the call at an instruction returns null or an object that it has made.
pub fn origins(body: &Body<impl Linkage>, gives_new: impl Fn(Insn) -> bool) -> Origins {
    let (method, foreign) = (body.method, Origin { may_be_foreign: true, ..Origin::default() });
    // A variable that nothing assigns holds something unknown.
    let mut origins = index_vec![foreign; method.variables.len()];
    method.ops().filter_map(|(_, op)| op.defined()).for_each(|defined| origins[defined] = Origin::default());
    method
        .parameters
        .iter()
        .flatten()
        .for_each(|&parameter| origins[parameter] = Origin { may_be_argument: true, ..Origin::default() });
    method.this.iter().for_each(|&this| origins[this] = Origin { may_be_this: true, ..Origin::default() });

    let mut copies = Vec::new();
    for (at, to) in method.ops().filter_map(|(at, op)| Some((at, body.reference(op.defined())?))) {
        match body.assignment(at) {
            Some(Operation::Copy { from, .. } | Operation::Cast { from, .. }) => copies.push((from.index(), to)),
            Some(Operation::Phi { operands, .. } | Operation::Merge { operands, .. }) => {
                copies.extend(operands.iter().map(|from| (from.index(), to)))
            }
            Some(Operation::New { class, .. }) => {
                _ = origins[to].add(Origin { allocated: Allocated::As(class), ..Origin::default() })
            }
            Some(Operation::Constant { value: NULL, .. }) => origins[to].may_be_null = true,
            Some(Operation::Call { .. }) if gives_new(at) => {
                _ = origins[to].add(Origin { may_be_null: true, allocated: Allocated::AsSeveral, ..Origin::default() })
            }
            _ => _ = origins[to].add(foreign),
        }
    }
    let copies = Adjacency::new(origins.len(), copies);
    work_off(origins.indices().rev().filter(|&from| !copies.of(from).is_empty()), |from, pending| {
        let origin = origins[from];
        pending.extend(copies.of(from).iter().filter(|&&to| origins[to].add(origin)));
    });
    origins
}
