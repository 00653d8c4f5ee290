//! The call closure: which methods may have run by the time that another ends.

ascent::ascent_source! {
    #[doc(hidden)]
    calls:

    /// The instruction may run before its method ends by this exit.
    relation precedes(MethodId, Insn, Exit);
    /// The instruction's method may return although the instruction throws.
    relation recovers(MethodId, Insn);
    /// The instruction may call this method.
    relation calls(MethodId, Insn, MethodId);
    /// What the instruction has in this part may be what its own method has got in that one. An argument
    /// counts only where the method may return afterwards.
    relation passes(MethodId, Insn, Given, Given);
    /// It may be any other object that its method has not made, or the instruction has none.
    relation passes_foreign(MethodId, Insn, Given);

    /// By the time that the first ends by its exit, the second may have run and ended by its own.
    relation runs(MethodId, Exit, MethodId, Exit);
    /// What the first has got in its part may be what the second gets in its own.
    relation hands_on(MethodId, Given, MethodId, Given);

    runs(method, exit, method, exit) <-- precedes(method, _, exit);
    runs(first, first_exit, callee, exit) <-- runs(first, first_exit, method, exit), precedes(method, at, exit), calls(method, at, callee);
    runs(first, first_exit, callee, Exit::Any) <--
        runs(first, first_exit, method, exit), precedes(method, at, exit), recovers(method, at), calls(method, at, callee);

    hands_on(method, given, method, given) <-- precedes(method, _, _), for given in [Given::Receiver, Given::Arguments];
    hands_on(first, first_given, callee, to) <--
        hands_on(first, first_given, method, given), passes(method, at, to, given), calls(method, at, callee);
}
