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
    /// The instruction's base or receiver may be its method's own `this`.
    relation on_this(MethodId, Insn);
    /// It may be any other object that its method has not made, or the instruction has none.
    relation on_foreign(MethodId, Insn);

    /// By the time that the first ends by its exit, the second may have run and ended by its own.
    relation runs(MethodId, Exit, MethodId, Exit);
    /// The second may run on the first's own receiver.
    relation runs_on_receiver(MethodId, MethodId);

    runs(method, exit, method, exit) <-- precedes(method, _, exit);
    runs(first, first_exit, callee, exit) <-- runs(first, first_exit, method, exit), precedes(method, at, exit), calls(method, at, callee);
    runs(first, first_exit, callee, Exit::Any) <--
        runs(first, first_exit, method, exit), precedes(method, at, exit), recovers(method, at), calls(method, at, callee);

    runs_on_receiver(method, method) <-- precedes(method, _, _);
    runs_on_receiver(first, callee) <-- runs_on_receiver(first, method), on_this(method, at), calls(method, at, callee);
}
