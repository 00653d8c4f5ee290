//! Questions about one place.

use super::error::Error;
use crate::must::Root;
use crate::query::{Place, Queries, Question};

/// The aliases right after an instruction, or after every end of a source line.
pub struct Aliases<'a> {
    pub(super) queries: &'a Queries<'a>,
    pub(super) place: Place,
}

impl Aliases<'_> {
    /// Whether two access paths, such as `x` and `this.next.other`, are certain to be equal.
    /// `false` means that it is not proved. Names are full, or short where that is unambiguous.
    pub fn must_alias(&self, a: &str, b: &str) -> Result<bool, Error> {
        Ok(self.ask([a, b])?.is_must())
    }

    fn ask<const N: usize>(&self, paths: [&str; N]) -> Result<Question<'_, N>, Error> {
        self.place.ask(&self.queries.foundation.hierarchy, paths).map_err(Error)
    }

    /// Each unordered pair of distinct variables once, by their full names. On a line that has
    /// several methods, they are the first one's.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let (program, first) = (self.queries.engine.program, &self.place.ends[0]);
        let holds_at_all = |a: Root, b: Root| {
            let mut ends = self.place.ends[1..].iter().filter(|end| end.method == first.method);
            ends.all(|end| end.shape.must_alias(&a.into(), &b.into()))
        };
        let mut members = first.shape.members();
        members.retain(|(_, root)| matches!(root, Root::Variable(_)));
        let mut pairs = Vec::new();
        for (at, &(node, a)) in members.iter().enumerate() {
            let others =
                members[at + 1..].iter().take_while(|other| other.0 == node).filter(|&&(_, b)| holds_at_all(a, b));
            pairs.extend(others.map(|(_, b)| (a.name(program, first.method), b.name(program, first.method))));
        }
        pairs
    }
}
