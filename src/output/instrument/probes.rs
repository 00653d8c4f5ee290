//! What is to be inserted into one method, in terms of its bytecode.

use std::collections::BTreeMap;

/// By each method's `Signature::member`.
pub type ClassProbes<'p> = BTreeMap<&'p str, Probes>;

#[derive(Default)]
pub struct Probes {
    /// A shadow is a new local that keeps a value for a later probe, whatever the method does with its
    /// own locals and its stack meanwhile. Each has the places where it is assigned.
    pub shadows: Vec<Vec<Capture>>,
    pub calls: Vec<Probe>,
}

/// Where a shadow gets a value. Each but the first has the offset of an instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Capture {
    /// At entry: `this` at position 0, or a parameter.
    Formal(usize),
    /// What lies on top of the stack when control gets there.
    Arriving(u32),
    /// The receiver of the call.
    Receiver(u32),
    /// What the instruction pushes, or stores in a local.
    Result(u32),
    /// The receiver of a constructor, once that has returned. The verifier lets nothing use it before.
    Constructed(u32),
}

/// A call of the runtime, right before or after an instruction.
pub struct Probe {
    pub offset: u32,
    pub is_after: bool,
    pub hook: Hook,
    /// One that is taken from the stack comes first.
    pub arguments: Vec<Argument>,
}

/// A static method of the runtime. It takes objects and then this number.
#[derive(Clone, Copy)]
pub enum Hook {
    Claim(&'static str, usize),
    Reflection(&'static str, usize),
}

pub enum Argument {
    /// What the instruction has pushed.
    Result,
    /// What the field holds that the instruction is about to assign.
    Overwritten,
    /// Of a call: the receiver at position 0, or an argument.
    Operand(usize),
    Shadow(usize),
    Null,
    Text(String),
}
