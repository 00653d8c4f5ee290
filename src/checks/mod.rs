//! Findings: slips in the source that the aliases prove. Each rule is a file in `rules/checks/`, on the
//! relations that `export` writes and nothing else.
//!
//! A finding holds whenever its instruction runs, in every copy of it, and the instruction is not
//! known to be dead. Numbers are not followed, so a condition on them may still keep it from running.

mod candidates;
mod faults;
mod rules;
mod wording;

pub use faults::{Fault, Rule};
pub use rules::findings;
#[cfg(test)]
pub use rules::findings_in;
pub use wording::{Evidence, Finding};
