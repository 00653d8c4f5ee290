//! The library's interface. Whatever is here has to work for ever, so it offers little.

mod aliases;
mod analysis;
mod code;
mod error;
mod program;

pub use aliases::{Aliases, Origins};
pub use analysis::{Analysis, Holders, Repeat};
pub use code::{Instruction, Method};
pub use error::Error;
pub use program::Program;
