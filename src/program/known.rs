//! What the input shows of the program. The loaders say it, so that nothing later asks which form it had.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Known {
    /// There are `throw`s and handlers, and returns are instructions. If not, any edge may stand for an exception.
    pub exceptions: bool,
    /// Each branch depends only on values that instructions compute.
    pub conditions: bool,
    /// A phi's operands are versions of one variable, and a block's phis stand together. If not, they
    /// may be any variables.
    pub phi_versions: bool,
    /// Classes and members are declared as in Java, so their modifiers say who can use them. If not,
    /// the roots are the only ways in, and unknown code can do anything.
    pub declarations: bool,
    /// The code is read from class files: every instruction has its line, locals have slots, and an
    /// absent class can be supplied.
    pub bytecode: bool,
}

impl Known {
    pub const NOTHING: Known =
        Known { exceptions: false, conditions: false, phi_versions: false, declarations: false, bytecode: false };
    pub const ALL: Known =
        Known { exceptions: true, conditions: true, phi_versions: true, declarations: true, bytecode: true };
}
