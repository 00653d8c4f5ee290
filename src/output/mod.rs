//! Results to CSV, DOT and HTML.

mod dot;
mod format;
mod may_files;
mod must_files;
mod ordered;
mod report;
mod staging;

pub use dot::dot;
pub use format::Format;
pub use may_files::MayFiles;
pub use must_files::{Counts, Emit, MustFiles};
pub use report::write_report;
pub use staging::{Staged, commit, exit_cleanly};
