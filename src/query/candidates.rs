//! Errors for names that mean nothing, or too much.

use anyhow::{Error, anyhow};

/// An error that lists what the user may have meant.
pub fn with_candidates(problem: String, candidates: impl IntoIterator<Item = String>) -> Error {
    const SHOWN: usize = 20;
    let mut candidates: Vec<String> = candidates.into_iter().collect();
    if candidates.is_empty() {
        return anyhow!(problem);
    }
    if candidates.len() > SHOWN {
        let more = candidates.drain(SHOWN..).count();
        candidates.push(format!("and {more} more"));
    }
    anyhow!("{problem}. Candidates:\n  {}", candidates.join("\n  "))
}
