//! The small language that all points-to solvers read.

use crate::java::{Lookup, Modelled};
pub use crate::program::summary::Cell;
use crate::program::summary::SummaryId;
use crate::program::*;
use index_vec::IndexVec;
use std::cell::OnceCell;

/// An instruction that allocates or calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub method: MethodId,
    pub at: Insn,
}

/// Call sites or allocation sites, the most recent first.
pub type Context = smallvec::SmallVec<[Site; 2]>;

impl Site {
    pub fn instruction(self, program: &Program) -> &Instruction {
        &program.methods[self.method].instructions[self.at]
    }

    /// The lambda that is made here.
    pub fn lambda(self, program: &Program) -> (&Call, &Lambda) {
        match &self.instruction(program).op {
            Op::Call(call) if let Callee::Lambda(lambda) = &call.callee => (call, lambda),
            other => unreachable!("{other:?} makes no lambda"),
        }
    }

    /// The name of the allocation site, or else of the instruction.
    pub fn name(self, program: &Program) -> Name {
        match *self.instruction(program) {
            Instruction { op: Op::New { site, .. }, .. } => site,
            Instruction { name, .. } => name.unwrap_or_default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Procedure {
    /// One without instructions runs unknown code.
    Method(MethodId),
    /// The interface method of the lambda made at this site.
    Lambda(Site),
    /// A library method, for one call of the application's. The objects that it makes count as made there.
    Summary(Site, SummaryId),
    /// A library method by its row, for one call and the kind of its receiver.
    Row(Site, Modelled, Option<Kind>),
    /// A library method that copies an object, for one call. The copy is of this kind, and counts as made there.
    Copy(Site, MethodId, Kind),
    /// A method of an immutable object that writes nothing and lets nothing escape.
    OfImmutable(Site),
    UnknownCode,
}

/// What an allocation makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Unknown,
    /// An unknown object that is a string, a box or a class. Only summaries and rows tell it from the others.
    Immutable,
    /// An unknown object of a class that a row names, such as an iterator. The library may hand out the same one again.
    Named(&'static str),
    Instance(TypeId),
    /// The copy of an unknown array, which is of this type or a subtype.
    ArrayWithin(TypeId),
    Lambda(Site),
}

/// A method's variables keep their numbers, and temporaries follow them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    New {
        to: Var,
        site: Site,
        kind: Kind,
    },
    /// `to` may hold whatever unknown code has.
    Unknown {
        to: Var,
    },
    /// Unknown code gets what `from` holds.
    Escape {
        from: Var,
    },
    Copy {
        to: Var,
        from: Var,
    },
    /// A copy, without the objects that are certain to be of this class.
    Sift {
        to: Var,
        from: Var,
        without: TypeId,
    },
    Load {
        to: Var,
        base: Var,
        cell: Cell,
    },
    Store {
        base: Var,
        cell: Cell,
        from: Var,
    },
    LoadStatic {
        to: Var,
        field: FieldId,
    },
    StoreStatic {
        field: FieldId,
        from: Var,
    },
    /// A class initialiser may run.
    Initialize(MethodId),
}

impl Constraint {
    pub fn assigned(&self) -> Option<Var> {
        match *self {
            Constraint::New { to, .. }
            | Constraint::Unknown { to }
            | Constraint::Copy { to, .. }
            | Constraint::Sift { to, .. }
            | Constraint::Load { to, .. }
            | Constraint::LoadStatic { to, .. } => Some(to),
            _ => None,
        }
    }
}

/// How a call finds its targets, given a receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dispatch {
    Direct(Procedure),
    Virtual {
        lookup: Lookup,
        /// The call that a summary or a model would be for.
        site: Option<Site>,
    },
    /// `super.method()`, for which the receiver's class may have a row.
    Super {
        site: Site,
        method: MethodId,
    },
    /// A collection hashes or compares the receiver.
    OnKey,
    /// The method copies the receiver, which is held as `declared`.
    Copy {
        site: Site,
        method: MethodId,
        declared: Option<TypeId>,
    },
}

#[derive(Debug)]
pub struct CallSite {
    pub site: Site,
    pub dispatch: Dispatch,
    pub receiver: Option<Var>,
    /// `None` for a primitive or a missing argument.
    pub arguments: Vec<Option<Var>>,
    pub result: Option<Var>,
}

#[derive(Debug)]
pub struct Body {
    /// The declared type of each variable. Objects that do not fit it are filtered out.
    pub types: Vec<Option<TypeId>>,
    /// Whether these start with a method's variables. The body of a summary has none of them.
    pub has_own_variables: bool,
    pub this: Option<Var>,
    pub parameters: Vec<Option<Var>>,
    /// Takes the arguments past `parameters`.
    pub rest: Option<Var>,
    pub returned: Var,
    pub constraints: Vec<Constraint>,
    pub calls: Vec<CallSite>,
    /// The calls whose models are among the constraints, each with the method that it names.
    pub modelled: Vec<(Site, Option<MethodId>)>,
    /// Kept for `equivalence::leaders`.
    pub leaders: OnceCell<IndexVec<Var, Var>>,
}

impl Body {
    pub fn new(mut types: Vec<Option<TypeId>>) -> Body {
        let (returned, has_own_variables) = (Var::new(types.len()), !types.is_empty());
        types.push(None);
        Body {
            types,
            has_own_variables,
            this: None,
            parameters: Vec::new(),
            rest: None,
            returned,
            constraints: Vec::new(),
            calls: Vec::new(),
            modelled: Vec::new(),
            leaders: OnceCell::new(),
        }
    }

    /// Keeps all that it is given, and returns anything that it has.
    pub fn unknown_code() -> Body {
        let mut body = Body::new(Vec::new());
        let given = body.temporary(None);
        (body.this, body.rest) = (Some(given), Some(given));
        body.constraints = vec![Constraint::Escape { from: given }, Constraint::Unknown { to: body.returned }];
        body
    }

    /// Gives a variable the immutable object. That has escaped, so its fields hold anything.
    pub fn hold_immutable(&mut self, to: Var, site: Site) {
        let from = self.temporary(None);
        let made = Constraint::New { to: from, site, kind: Kind::Immutable };
        self.constraints.extend([made, Constraint::Escape { from }, Constraint::Copy { to, from }]);
    }

    pub fn temporary(&mut self, declared: Option<TypeId>) -> Var {
        self.types.push(declared);
        Var::new(self.types.len() - 1)
    }

    pub fn formals(&self) -> impl Iterator<Item = Var> {
        self.parameters.iter().chain([&self.this, &self.rest]).flatten().copied()
    }

    /// Each formal with the argument that `call` gives it. Without one, as when a lambda boxes a
    /// primitive, it gets the unknown object.
    pub fn bind(&self, call: &CallSite) -> impl Iterator<Item = (Var, Option<Var>)> {
        let argument = |at| call.arguments.get(at).copied().flatten();
        let listed =
            self.parameters.iter().enumerate().filter_map(move |(at, formal)| Some(((*formal)?, argument(at))));
        let further = call.arguments.iter().skip(self.parameters.len()).flatten();
        let further = further.filter_map(|&actual| Some((self.rest?, Some(actual))));
        let missing_receiver = self.this.filter(|_| call.receiver.is_none()).map(|this| (this, None));
        listed.chain(further).chain(missing_receiver)
    }
}
