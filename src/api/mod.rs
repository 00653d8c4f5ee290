//! The library's interface. Whatever is here has to work for ever, so it offers little.

mod aliases;
mod analysis;
mod error;
mod program;

pub use aliases::Aliases;
pub use analysis::Analysis;
pub use error::Error;
pub use program::Program;
