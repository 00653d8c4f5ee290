//! What each call may run: class hierarchy analysis (Dean, Grove and Chambers, 1995), narrowed by
//! what is known of the receiver from its own method, from points-to sets or from summaries.
//!
//! It is sound because a call whose targets the input does not show completely also runs unknown
//! code. It keeps no calling context.

mod bounds;
mod classes;
mod factories;
mod origins;
mod outside;
mod privacy;
mod resolution;
mod resolver;

pub use bounds::Bound;
pub use outside::{Entry, Outside};

pub use resolution::{Body, Calls, Resolution, ResolutionId, Resolved};
