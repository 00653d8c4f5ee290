//! Questions about one place.

use super::code::Instruction;
use super::error::Error;
use crate::analysis::must::Root;
use crate::query::{Answer, Assuming, Place, Queries, Question, States};

/// The aliases right after an instruction, or after every end of a source line.
pub struct Aliases<'a> {
    pub(super) queries: &'a Queries<'a>,
    pub(super) place: Place,
}

impl<'a> Aliases<'a> {
    /// Whether two access paths, such as `x` and `this.next.other`, are certain to be equal.
    /// `false` means that it is not proved. Names are full, or short where that is unambiguous.
    pub fn must_alias(&self, a: &str, b: &str) -> Result<bool, Error> {
        Ok(self.ask([a, b])?.is_must())
    }

    /// Whether two paths are equal, apart, or neither. `No` needs points-to sets, so
    /// [`Options::may`](crate::Options::may) must not be `Cha` for it.
    pub fn relation(&self, a: &str, b: &str) -> Result<Answer, Error> {
        Ok(self.queries.answer(&self.ask([a, b])?))
    }

    /// Where a pair ended and what would keep it, in lines for people. Empty if the pair is proved.
    pub fn why_not(&self, a: &str, b: &str) -> Result<Vec<String>, Error> {
        let why = self.queries.why(&mut States::new(&self.queries.engine), &Assuming::default(), &self.ask([a, b])?);
        Ok(why.map_err(Error)?.map(|it| it.lines()).unwrap_or_default())
    }

    /// What makes the objects that a path may hold. `None` if no points-to set covers it.
    pub fn origins(&self, path: &str) -> Result<Option<Origins<'a>>, Error> {
        let program = self.queries.engine.program;
        Ok(self.queries.may().origins(&self.ask([path])?).map(|origins| Origins {
            allocations: origins.sites.into_iter().map(|site| Instruction::at_site(program, site)).collect(),
            may_be_unknown: origins.may_be_unknown,
        }))
    }

    fn ask<const N: usize>(&self, paths: [&str; N]) -> Result<Question<'_, N>, Error> {
        self.place.ask(&self.queries.pre_analysis.world, paths).map_err(Error)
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

/// Where the objects of a path come from.
#[non_exhaustive]
pub struct Origins<'p> {
    /// Each is a `new` or makes a lambda.
    pub allocations: Vec<Instruction<'p>>,
    /// It may also be a string, or an object that unknown code has made.
    pub may_be_unknown: bool,
}
