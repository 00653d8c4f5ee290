//! What the readers of all layouts share.

use anyhow::Result;

/// The layouts of a fact directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The input relations of the published model.
    Model,
    /// What Doop's fact generator writes.
    Doop,
}

/// How much of a directory to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only what the analyses need.
    Analysis,
    /// Also the source lines of calls.
    Display,
}

/// The first error in order, so that the message does not depend on the threads.
pub fn in_order<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    results.into_iter().collect()
}

/// The first `shown` notices. The `rest` is counted.
pub fn first_few(mut notices: impl Iterator<Item = String>, shown: usize, rest: &str) -> Vec<String> {
    let first: Vec<String> = notices.by_ref().take(shown).collect();
    let more = notices.count();
    first.into_iter().chain((more > 0).then(|| format!("{more} more {rest}"))).collect()
}
