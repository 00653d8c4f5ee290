//! Results to CSV, DOT and HTML.

mod baseline;
mod class_file;
mod destination;
mod dot;
mod export;
mod findings;
mod format;
mod inputs;
pub mod instrument;
mod may_files;
mod must_files;
mod ordered;
mod range_files;
pub mod records;
mod report;
mod schemas;
mod staging;
mod terminal;

pub use baseline::Baseline;
pub use destination::{Destination, Table};
pub use dot::{dot, dot_of_diagrams};
pub use export::Export;
pub use findings::{FindingFormat, Findings};
pub use format::Format;
pub use inputs::Inputs;
pub use may_files::{MayEmit, MayFiles};
pub use must_files::{Counts, Emit, MustFiles};
pub use ordered::Listener;
pub use report::Report;
pub use staging::{ClosedPipe, commit, exit_cleanly, write_to_standard_output};
pub use terminal::printable;
