//! The write sets, on top of the call closure. `analysis/mod_ref/` finds the same with bit sets, one
//! component of the call graph at a time, and is tested against these rules.

ascent::ascent_source! {
    #[doc(hidden)]
    writes:

    /// The instruction itself may write this field of its base, which counts as its receiver.
    relation stores(MethodId, Insn, FieldId);
    /// The instruction synchronises, or runs unknown code.
    relation opens(MethodId, Insn);
    /// The instruction may start this step of initialisation.
    relation starts(MethodId, Insn, TypeId);

    /// The method may write this field of its receiver, or of an argument.
    relation writes_given(MethodId, Given, FieldId);
    /// By this exit, it may have written this field of another object that its caller can have.
    relation writes(MethodId, Exit, FieldId);
    /// By this exit, every field that is not final may have been written.
    relation writes_anything(MethodId, Exit);
    /// By this exit, it may have started this step.
    relation initializes(MethodId, Exit, TypeId);

    /// The same, by what the method's own instructions do to an object that it has not been given.
    relation writes_here(MethodId, Exit, FieldId);

    writes_given(first, first_given, field) <--
        hands_on(first, first_given, method, given), passes(method, at, Given::Receiver, given), stores(method, at, field);

    writes_here(method, exit, field) <-- precedes(method, at, exit), passes_foreign(method, at, Given::Receiver), stores(method, at, field);
    writes_here(method, exit, field) <--
        precedes(method, at, exit), passes_foreign(method, at, given), calls(method, at, callee), writes_given(callee, given, field);

    writes(first, first_exit, field) <-- runs(first, first_exit, method, exit), writes_here(method, exit, field);
    writes_anything(first, first_exit) <-- runs(first, first_exit, method, exit), precedes(method, at, exit), opens(method, at);
    initializes(first, first_exit, step) <-- runs(first, first_exit, method, exit), precedes(method, at, exit), starts(method, at, step);
}
