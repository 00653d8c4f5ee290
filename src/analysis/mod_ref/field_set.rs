//! Sets of fields, which may stand for all that unknown code can write.

use crate::program::FieldId;
use crate::support::Bits;

/// Fields that may be written.
#[derive(Clone, Debug, Default)]
pub struct FieldSet {
    /// Every field that is not `final`, as unknown code may write.
    pub all_mutable: bool,
    pub listed: Bits,
}

impl FieldSet {
    pub const ALL_MUTABLE: FieldSet = FieldSet { all_mutable: true, listed: Bits::EMPTY };

    pub fn of(listed: Bits) -> FieldSet {
        FieldSet { all_mutable: false, listed }
    }

    pub fn is_empty(&self) -> bool {
        !self.all_mutable && self.listed.is_empty()
    }

    pub fn contains(&self, field: FieldId, is_final: bool) -> bool {
        self.all_mutable && !is_final || self.listed.contains(field.raw())
    }

    pub fn add(&mut self, other: &FieldSet) {
        self.all_mutable |= other.all_mutable;
        self.listed.add(&other.listed);
    }
}
