//! Where the objects in a method's variables come from, judging by that method alone.

use crate::lowered::{Body, Linkage, Operation};
use crate::program::{TypeId, Var};
use crate::support::{Adjacency, work_off};
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub may_be_this: bool,
    /// It may be neither `this` nor allocated by this method.
    pub may_be_foreign: bool,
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

    pub fn is_new(self) -> bool {
        self.may_be_new() && !self.may_be_this && !self.may_be_foreign
    }

    pub fn exact_class(self) -> Option<TypeId> {
        match self {
            Origin { may_be_this: false, may_be_foreign: false, allocated: Allocated::As(class) } => Some(class),
            _ => None,
        }
    }

    /// Returns whether that added anything.
    fn add(&mut self, other: Origin) -> bool {
        let before = *self;
        self.may_be_this |= other.may_be_this;
        self.may_be_foreign |= other.may_be_foreign;
        self.allocated = match (self.allocated, other.allocated) {
            (Allocated::Never, only) | (only, Allocated::Never) => only,
            (a, b) if a == b => a,
            _ => Allocated::AsSeveral,
        };
        *self != before
    }
}

pub fn origins(body: &Body<impl Linkage>) -> Origins {
    const FOREIGN: Origin = Origin { may_be_this: false, may_be_foreign: true, allocated: Allocated::Never };
    let method = body.method;
    // A variable that nothing assigns holds something unknown.
    let mut origins = index_vec![FOREIGN; method.variables.len()];
    method.ops().filter_map(|(_, op)| op.defined()).for_each(|defined| origins[defined] = Origin::default());
    method.parameters.iter().flatten().for_each(|&parameter| origins[parameter] = FOREIGN);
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
            _ => _ = origins[to].add(FOREIGN),
        }
    }
    let copies = Adjacency::new(origins.len(), copies);
    work_off(origins.indices().rev().filter(|&from| !copies.of(from).is_empty()), |from, pending| {
        let origin = origins[from];
        pending.extend(copies.of(from).iter().filter(|&&to| origins[to].add(origin)));
    });
    origins
}
