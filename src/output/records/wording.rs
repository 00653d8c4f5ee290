//! A verdict as text and as JSON.

use super::manifest::Claim;
use super::verdict::Verdict;
use anyhow::Result;
use itertools::Itertools;
use serde::Serialize;

const JSON_VERSION: u32 = 1;

#[derive(Serialize)]
struct Refutation<'a> {
    #[serde(flatten)]
    claim: &'a Claim,
    /// The classes of both sides, or null.
    seen: &'a [Option<String>; 2],
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    claims: usize,
    exercised: usize,
    refuted: usize,
    unchecked: usize,
    records: usize,
    refutations: Vec<Refutation<'a>>,
    unlisted: Vec<String>,
    warnings: Vec<String>,
    errors: Vec<String>,
}

impl Verdict {
    pub fn text(&self) -> String {
        let (claims, exercised, refuted) = (self.manifest.claims.len(), self.exercised.len(), self.refuted.len());
        let refutations: String = self.refutations().map(|it| it.text()).collect();
        let unlisted: String = self.unlisted().into_iter().map(|line| line + "\n").collect();
        format!("{refutations}{unlisted}claims: {claims}, exercised: {exercised}, refuted: {refuted}\n")
    }

    pub fn json(&self) -> Result<String> {
        let json = Json {
            version: JSON_VERSION,
            claims: self.manifest.claims.len(),
            exercised: self.exercised.len(),
            refuted: self.refuted.len(),
            unchecked: self.manifest.claims.iter().filter(|it| it.unchecked.is_some()).count(),
            records: self.records,
            refutations: self.refutations().collect(),
            unlisted: self.unlisted(),
            warnings: self.warnings(),
            errors: self.flaws.iter().map(|flaw| format!("{flaw:#}")).collect(),
        };
        Ok(serde_json::to_string_pretty(&json)? + "\n")
    }

    /// Where the runs show less than they seem to.
    pub fn warnings(&self) -> Vec<String> {
        let idle =
            self.exercised.is_empty().then(|| "the runs have exercised no claim, so they show nothing".to_owned());
        let unanalyzed = self.unanalyzed.first().map(|&first| {
            let (count, first) = (self.unanalyzed.len(), &self.manifest.unanalyzed[first]);
            format!(
                "versions of classes have run that were not analysed ({count}), such as {first}. They check nothing, and \
                 may refute other claims. Give `instrument` the --jdk that runs the copy"
            )
        });
        idle.into_iter().chain(unanalyzed).chain(self.manifest.gaps()).collect()
    }

    fn refutations(&self) -> impl Iterator<Item = Refutation<'_>> {
        self.refuted.iter().map(|(&claim, seen)| Refutation { claim: &self.manifest.claims[claim], seen })
    }
}

impl Refutation<'_> {
    fn text(&self) -> String {
        let Claim { at, method, kind, left, right, right_line, is_same, assumptions, .. } = self.claim;
        let (is, origin) = (if *is_same { "is not" } else { "is" }, right_line.map(|line| format!(" of line {line}")));
        let seen = match self.seen {
            [Some(left), Some(right)] if left == right => format!("two objects of class {left}"),
            [None, None] => "null".to_owned(),
            sides => sides
                .iter()
                .map(|it| it.as_ref().map_or("null".into(), |it| format!("an object of class {it}")))
                .join(" and "),
        };
        let grounds = match &assumptions[..] {
            [] => "no assumption, so this breaks the promise (docs/semantics.md)".to_owned(),
            [one] => format!("the assumption {one}, which the program breaks"),
            all => format!("the assumptions {}, at least one of which the program breaks", all.join(" and ")),
        };
        let origin = origin.unwrap_or_default();
        format!(
            "{at}: `{left}` {is} `{right}`{origin} [{kind}]\n  in {method}\n  The run saw {seen}.\n  The claim rested on {grounds}.\n"
        )
    }
}
