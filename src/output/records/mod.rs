//! The directory that `instrument` and `verify` share: a copy's claims, and the records of its runs.

mod listed;
mod manifest;
mod record;
mod reflection;
mod target;
mod verdict;
mod wording;

pub use listed::{Allowed, Listed};
pub use manifest::{Call, Claim, Manifest};
pub use record::records_in;
pub use verdict::Verdict;
