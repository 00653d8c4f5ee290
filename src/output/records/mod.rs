//! The directory that `instrument` and `verify` share: a copy's claims, and the records of its runs.

mod allowed;
mod manifest;
mod record;
mod reflection;
mod target;
mod verdict;
mod wording;

pub use allowed::Allowed;
pub use manifest::{Call, Claim, Manifest};
pub use record::records_in;
pub use verdict::Verdict;
