//! Writes a copy of a program that checks the analysis's claims as it runs.
//!
//! `claims` lists them, and `plan` turns them into probes on the bytecode. `weaving` makes a method's
//! probes into code, which calls the classes in `runtime/`. `copy` puts it all together.
//!
//! A probe only reads values that the method has had in its hands, and compares them by identity. It
//! runs none of the application's code and adds no member, so the copy behaves as the original does.

mod allowed;
mod claims;
mod contents;
mod copy;
mod findings;
mod grounds;
mod packing;
mod plan;
mod probes;
mod reflective;
mod rewriting;
mod runtime;
mod shadows;
mod slots;
mod target;
mod uninitialized;
mod weaving;

pub use claims::repeated;
pub use copy::{CheckedCopy, Summary};
pub use findings::behind_findings;
pub use grounds::find_grounds;
pub use target::Target;
