//! The rules as users know them, what each can conclude, and the parts that library methods play in them.

use crate::java::models::sets::{self, Set};

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Rule {
    /// A store of the value that the place already holds.
    SelfAssignment,
    /// `==`, `equals`, `compareTo`, `removeAll` or their like, on one object.
    SelfComparison,
    /// A test for null whose outcome is certain.
    KnownNullTest,
    /// A use of a value that is certainly null.
    NullDereference,
    /// A use of a resource that is closed on every way there.
    UseAfterClose,
    /// A change to a fail-fast collection, after which its iterator goes on.
    ModifiedWhileIterating,
}

impl Rule {
    /// As the command has it: `self-assignment`.
    pub fn name(self) -> &'static str {
        match self {
            Rule::SelfAssignment => "self-assignment",
            Rule::SelfComparison => "self-comparison",
            Rule::KnownNullTest => "known-null-test",
            Rule::NullDereference => "null-dereference",
            Rule::UseAfterClose => "use-after-close",
            Rule::ModifiedWhileIterating => "modified-while-iterating",
        }
    }
}

/// All copies of an instruction have to agree on this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    SelfAssignment,
    SelfComparison,
    AlwaysNull,
    NeverNull,
    NullDereference,
    UseAfterClose,
    ModifiedWhileIterating,
}

impl Fault {
    pub fn rule(self) -> Rule {
        match self {
            Fault::SelfAssignment => Rule::SelfAssignment,
            Fault::SelfComparison => Rule::SelfComparison,
            Fault::AlwaysNull | Fault::NeverNull => Rule::KnownNullTest,
            Fault::NullDereference => Rule::NullDereference,
            Fault::UseAfterClose => Rule::UseAfterClose,
            Fault::ModifiedWhileIterating => Rule::ModifiedWhileIterating,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Compares,
    Closes,
    NeedsOpen,
    Views,
    Iterates,
    Advances,
    LooksAhead,
    Changes,
    Puts,
    JoinsStrings,
    Opens,
    Exits,
}

static ROLES: [(Role, &Set); 12] = [
    (Role::Compares, &sets::COMPARISONS),
    (Role::Closes, &sets::CLOSERS),
    (Role::NeedsOpen, &sets::NEEDS_OPEN),
    (Role::Views, &sets::VIEWS),
    (Role::Iterates, &sets::ITERATORS),
    (Role::Advances, &sets::ADVANCES),
    (Role::LooksAhead, &sets::LOOKS_AHEAD),
    (Role::Changes, &sets::STRUCTURAL_CHANGES),
    (Role::Puts, &sets::PUTS),
    (Role::JoinsStrings, &sets::JOINS_STRINGS),
    (Role::Opens, &sets::OPENERS),
    (Role::Exits, &sets::EXITS),
];

impl Role {
    pub fn of<'a>(class: &'a str, name: &'a str) -> impl Iterator<Item = Role> + 'a {
        ROLES.iter().filter(|(_, set)| set.has_member(class, name)).map(|&(role, _)| role)
    }
}
