//! How a relation's columns are declared.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name that must be there.
    Name,
    /// A name that may be empty.
    Optional,
    /// One or more names, last on the row. Each makes a row of its own.
    Repeated,
    /// A string literal, in which spaces count.
    Literal,
    Number,
    /// Counted, but not kept.
    Unused,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub label: &'static str,
    pub kind: Kind,
    pub is_key: bool,
}

pub const fn name(label: &'static str) -> Column {
    Column { label, kind: Kind::Name, is_key: false }
}

pub const fn optional(label: &'static str) -> Column {
    Column { label, kind: Kind::Optional, is_key: false }
}

pub const fn repeated(label: &'static str) -> Column {
    Column { label, kind: Kind::Repeated, is_key: false }
}

pub const fn literal(label: &'static str) -> Column {
    Column { label, kind: Kind::Literal, is_key: false }
}

pub const fn number(label: &'static str) -> Column {
    Column { label, kind: Kind::Number, is_key: false }
}

pub const fn unused(label: &'static str) -> Column {
    Column { label, kind: Kind::Unused, is_key: false }
}

/// The relation's rows are looked up by this column.
pub const fn key(column: Column) -> Column {
    Column { is_key: true, ..column }
}

pub struct Schema {
    /// The file's name without its extension.
    pub relation: &'static str,
    pub columns: &'static [Column],
}

/// Declares the enum `Relation` and, in the same order, `RELATIONS` and `SCHEMAS`.
macro_rules! relations {
    ($($variant:ident $file:literal [$($column:expr),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Relation { $($variant),* }

        impl From<Relation> for usize {
            fn from(relation: Relation) -> usize {
                relation as usize
            }
        }

        pub const RELATIONS: &[Relation] = &[$(Relation::$variant),*];
        pub const SCHEMAS: &[Schema] = &[$(Schema { relation: $file, columns: &[$($column),*] }),*];
    };
}
pub(super) use relations;
