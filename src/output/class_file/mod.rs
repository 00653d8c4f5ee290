//! Changes class files, and keeps every byte that need not change.
//!
//! The constant pool only grows, so whatever refers to it stays valid without being understood. The one
//! change to code is `splice`, which inserts straight runs of instructions. That needs no new stack map
//! frame, and so no knowledge of the class hierarchy.

mod assembly;
mod bytes;
mod code;
mod debug_tables;
mod file;
mod frames;
mod instruction;
mod layout;
mod pool;
mod splice;
mod type_annotations;

pub use assembly::{Assembly, Kind, parameters};
pub use code::Code;
pub use file::{ClassFile, Method};
pub use instruction::{Instruction, opcode};
pub use layout::Insertions;
pub use pool::Pool;
pub use splice::splice;
