//! Where the objects in a method's variables come from, judging by that method alone.

use crate::program::{Method, Op, TypeId, Var};
use crate::support::Adjacency;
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

pub fn origins(method: &Method) -> IndexVec<Var, Origin> {
    const FOREIGN: Origin = Origin { may_be_this: false, may_be_foreign: true, allocated: Allocated::Never };
    // A variable that nothing assigns holds something unknown.
    let mut origins = index_vec![FOREIGN; method.variables.len()];
    for defined in method.ops().filter_map(|(_, op)| op.defined()) {
        origins[defined] = Origin::default();
    }
    method.parameters.iter().flatten().for_each(|&parameter| origins[parameter] = FOREIGN);
    method.this.iter().for_each(|&this| origins[this] = Origin { may_be_this: true, ..Origin::default() });

    let mut copies = Vec::new();
    for (_, op) in method.ops() {
        let Some(to) = op.defined().filter(|&to| method.is_reference(to)) else { continue };
        match *op {
            Op::Move { .. } | Op::Cast { .. } | Op::Phi { .. } | Op::Merge { .. } => {
                op.for_each_used(|from| copies.push((from.index(), to)))
            }
            Op::New { class, .. } => {
                _ = origins[to].add(Origin { allocated: Allocated::As(class), ..Origin::default() })
            }
            _ => _ = origins[to].add(FOREIGN),
        }
    }
    let mut pending: Vec<Var> = copies.iter().rev().map(|&(from, _)| Var::new(from)).collect();
    let copies = Adjacency::new(origins.len(), copies);
    pending.sort_unstable_by(|a, b| b.cmp(a));
    pending.dedup();
    while let Some(from) = pending.pop() {
        let origin = origins[from];
        pending.extend(copies.of(from).iter().filter(|&&to| origins[to].add(origin)));
    }
    origins
}

/// Whether `op` stores `this`, throws it or passes it as an argument.
pub fn lets_this_escape(op: &Op, origins: &IndexVec<Var, Origin>) -> bool {
    match op {
        Op::Store { from, .. } | Op::StoreElement { from, .. } | Op::Throw(Some(from)) => origins[*from].may_be_this,
        Op::Call(call) => call.arguments.iter().flatten().any(|&argument| origins[argument].may_be_this),
        _ => false,
    }
}
