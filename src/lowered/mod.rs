//! A method with nothing implicit left: the one statement of what an instruction does.
//!
//! Whatever the JVM does besides the instruction itself is an operation of its own: initialising a
//! class, synchronising, letting an object escape, throwing. A modelled library call is the
//! operations that its model gives. So an analysis knows neither the JDK nor the instruction set.
//!
//! A `Body` is a view. It lowers an instruction each time that it is asked, and stores nothing.

mod body;
mod linked;
mod model;
mod operation;

pub use body::{Body, Link, Linkage, Test};
pub use linked::{Detail, Linked, Resolver, Unresolved};
pub use model::lower_model;
pub use operation::{Cell, Operation, Operations};
