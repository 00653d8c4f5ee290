//! Questions about one place.

use super::analysis::Analysis;
use super::code::Instruction;
use super::error::{Error, ErrorKind};
use crate::analysis::flow::FlowView;
use crate::analysis::must::{AccessPath, Root};
use crate::query::{Assuming, End, Explanation, Place, Question, States, explain};

/// Whether two paths refer to the same object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// They are certain to be equal.
    Must,
    /// They are proved neither equal nor apart.
    May,
    /// They are never the same object, though both may be null.
    No,
}

impl Analysis<'_> {
    /// The aliases right after a place, for every caller of its method.
    ///
    /// `place` is a source line such as `Shop.java:6`, an instruction's full name, or
    /// `Class.method:index` where that is unambiguous.
    pub fn aliases_after(&self, place: &str) -> Result<Aliases<'_>, Error> {
        self.aliases_from(&mut self.states(), place).map_err(|it| ErrorKind::Question.of(it))
    }

    /// `states` keeps solved methods from one question to the next.
    pub(crate) fn aliases_from(&self, states: &mut States, place: &str) -> anyhow::Result<Aliases<'_>> {
        Ok(Aliases { analysis: self, place: self.places.place(states, place)? })
    }
}

/// The aliases right after an instruction, or after every end of a source line.
pub struct Aliases<'a> {
    pub(crate) analysis: &'a Analysis<'a>,
    pub(crate) place: Place,
}

impl<'a> Aliases<'a> {
    /// Whether two access paths, such as `x` and `this.next.other`, are certain to be equal.
    /// `false` means that it is not proved. Names are full, or short where that is unambiguous.
    pub fn must_alias(&self, a: &str, b: &str) -> Result<bool, Error> {
        Ok(self.ask([a, b])?.is_must())
    }

    /// Whether two paths are equal, apart, or neither. If [`Options::may`](crate::Options::may) is `Cha`,
    /// there are no points-to sets, and only types that exclude each other give `No`.
    pub fn relation(&self, a: &str, b: &str) -> Result<Answer, Error> {
        Ok(self.answer(&self.ask([a, b])?))
    }

    /// Where a pair ended and what would keep it, in lines for people. Empty if the pair is proved.
    pub fn why_not(&self, a: &str, b: &str) -> Result<Vec<String>, Error> {
        let why = self.why(&mut self.analysis.states(), &Assuming::default(), &self.ask([a, b])?);
        Ok(why.map_err(|it| ErrorKind::Question.of(it))?.map(|it| it.lines()).unwrap_or_default())
    }

    /// What makes the objects that a path may hold. `None` if no points-to set covers it.
    pub fn origins(&self, path: &str) -> Result<Option<Origins<'a>>, Error> {
        let program = self.analysis.engine.program;
        Ok(self.analysis.may().origins(&self.ask([path])?).map(|origins| Origins {
            allocations: origins.sites.into_iter().map(|site| Instruction::at_site(program, site)).collect(),
            may_be_unknown: origins.may_be_unknown,
        }))
    }

    pub(crate) fn ask<const N: usize>(&self, paths: [&str; N]) -> Result<Question<'_, N>, Error> {
        self.place.ask(&self.analysis.pre_analysis.world, paths).map_err(|it| ErrorKind::Question.of(it))
    }

    /// `Must` and `No` hold at every end.
    pub(crate) fn answer(&self, question: &Question<2>) -> Answer {
        let (may, flow) = (self.analysis.may(), self.analysis.flow());
        let may_alias = |(end, [a, b]): &(&End, [AccessPath; 2])| {
            let here = |flow: FlowView| flow.may_alias(end.method, end.at, &end.shape, [a, b]);

            end.shape.must_alias(a, b)
                || may.may_alias_at(end.method, Some(end.at), &end.shape, [a, b]) && flow.is_none_or(here)
        };
        if question.is_must() {
            Answer::Must
        } else if question.is_partial || question.ends.iter().any(may_alias) {
            Answer::May
        } else {
            Answer::No
        }
    }

    /// `None` if the answer is `Must`.
    pub(crate) fn why(
        &self,
        states: &mut States,
        assuming: &Assuming<'a>,
        question: &Question<2>,
    ) -> anyhow::Result<Option<Explanation>> {
        (!question.is_must()).then(|| explain(&self.analysis.pre_analysis, states, assuming, question)).transpose()
    }

    /// Each unordered pair of distinct variables once, by their full names. On a line that has
    /// several methods, they are the first one's.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let (program, first) = (self.analysis.engine.program, &self.place.ends[0]);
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
