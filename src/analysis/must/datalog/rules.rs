//! Puts the files of `rules/must/` together.

use super::filters::{Killing, Reach};
use super::fuel::has_fuel;
use super::path::{At, Path};
use crate::program::FieldId;

#[path = "../../../../rules/must/extensions.rs"]
mod extensions;
#[path = "../../../../rules/must/fast.rs"]
mod fast;
#[path = "../../../../rules/must/figure.rs"]
mod figure;
#[cfg(test)]
#[path = "../../../../rules/must/plain.rs"]
mod plain;

/// `p.field` and `q.field`, unless one is too long.
fn both_dot(p: &Path, q: &Path, field: &FieldId) -> Option<(Path, Path)> {
    p.dot(*field).zip(q.dot(*field))
}

ascent::ascent! {
    #![ds(super::indices)]
    pub struct Rules<'a>;
    include_source!(figure::figure);
    include_source!(extensions::extensions);
    include_source!(fast::fast);
}

#[cfg(test)]
ascent::ascent! {
    struct PlainRules<'a>;
    include_source!(figure::figure);
    include_source!(extensions::extensions);
    include_source!(plain::plain);
}

#[cfg(test)]
impl Rules<'_> {
    /// What the plain rules derive from the same input.
    pub fn run_plain(&self) -> Vec<(At, Path, Path)> {
        macro_rules! with {
            ($($input:ident),*) => { PlainRules { $($input: self.$input.clone(),)* ..PlainRules::default() } };
        }
        let mut plain = with! {
            moves, phi, phi_operand, loads, stores, passes, returns, call_edge, return_edge, next, next_killing,
            joins_left, joins_right
        };
        plain.run();
        plain.must_alias
    }
}
