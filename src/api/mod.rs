//! The one way to load, analyse and ask, for the library's users and for the commands alike.
//! Whatever is `pub` here has to work for ever, so it offers little. The commands get the rest as `pub(crate)`.

mod aliases;
mod analysis;
mod code;
mod error;
mod program;
mod state;

pub use aliases::{Aliases, Answer, Origins};
pub use analysis::{Analysis, Finding, Holders, RedundantRead, Repeat};
pub use code::{Field, Instruction, Method, Operation, Type, Variable};
pub use error::{Error, ErrorKind};
pub use program::Program;
pub use state::{Effects, Path, State};
