//! x
pub mod input;
pub mod program;
