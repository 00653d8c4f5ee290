//! What the columns of relations hold.

/// A column's value in a row.
#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Number(u32),
    Text(&'a str),
}

/// Parts of the relations are made side by side, each counting from zero, and then joined.
#[derive(Clone, Default)]
pub(super) struct Counts {
    pub instructions: u32,
    pub variables: u32,
    pub values: u32,
    pub paths: u32,
}

/// From one part's ids to those of the whole.
pub(super) struct Renumbering {
    /// Of the parts before it.
    pub earlier: Counts,
    pub sets: Vec<u32>,
}

pub(super) trait Column {
    /// An id's type, `number` or `text`.
    const KIND: &str;

    fn cell(&self) -> Cell<'_>;
    fn renumber(&mut self, _: &Renumbering) {}
}

impl Column for u32 {
    const KIND: &str = "number";

    fn cell(&self) -> Cell<'_> {
        Cell::Number(*self)
    }
}

impl Column for String {
    const KIND: &str = "text";

    fn cell(&self) -> Cell<'_> {
        Cell::Text(self)
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident $(, renumbered by $renumber:expr)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl Column for $name {
            const KIND: &str = stringify!($name);

            fn cell(&self) -> Cell<'_> {
                Cell::Number(self.0)
            }

            $(fn renumber(&mut self, whole: &Renumbering) {
                const RENUMBER: fn(u32, &Renumbering) -> u32 = $renumber;
                self.0 = RENUMBER(self.0, whole);
            })?
        }
    )*};
}

ids! {
    /// A class, an interface, an array type or a primitive type.
    TypeId;
    /// A method, with or without code.
    MethodId;
    /// A field.
    FieldId;
    /// All the objects that one place allocates in one context.
    ObjectId;
    /// An instruction of a root.
    InstructionId, renumbered by |id, whole| id + whole.earlier.instructions;
    /// A position in the dominator trees, in preorder.
    Rank, renumbered by |rank, whole| rank + whole.earlier.instructions;
    /// A variable of a root.
    VariableId, renumbered by |id, whole| id + whole.earlier.variables;
    /// What a variable got at one place, the last time that control passed there in this run of its method.
    ValueId, renumbered by |id, whole| id + whole.earlier.values;
    /// A value or the static fields, followed by fields.
    PathId, renumbered by |id, whole| id + whole.earlier.paths;
    /// A set of fields or of objects, which many rows share.
    SetId, renumbered by |id, whole| whole.sets[id as usize];
}
