//! The write sets, on top of the call closure. `analysis/mod_ref/` finds the same with bit sets, one
//! component of the call graph at a time, and is tested against these rules.

ascent::ascent_source! {
    #[doc(hidden)]
    writes:

    /// The instruction itself may write this field of its base.
    relation stores(MethodId, Insn, FieldId);
    /// The instruction synchronises, or runs unknown code.
    relation opens(MethodId, Insn);
    /// The instruction may start this step of initialisation.
    relation starts(MethodId, Insn, TypeId);

    /// The method may write this field of its receiver.
    relation writes_receiver(MethodId, FieldId);
    /// By this exit, it may have written this field of another object that its caller can have.
    relation writes(MethodId, Exit, FieldId);
    /// By this exit, every field that is not final may have been written.
    relation writes_anything(MethodId, Exit);
    /// By this exit, it may have started this step.
    relation initializes(MethodId, Exit, TypeId);

    /// The same, by what the method's own instructions do to an object other than its receiver.
    relation writes_here(MethodId, Exit, FieldId);

    writes_receiver(first, field) <-- runs_on_receiver(first, method), on_this(method, at), stores(method, at, field);

    writes_here(method, exit, field) <-- precedes(method, at, exit), on_foreign(method, at), stores(method, at, field);
    writes_here(method, exit, field) <--
        precedes(method, at, exit), on_foreign(method, at), calls(method, at, callee), writes_receiver(callee, field);

    writes(first, first_exit, field) <-- runs(first, first_exit, method, exit), writes_here(method, exit, field);
    writes_anything(first, first_exit) <-- runs(first, first_exit, method, exit), precedes(method, at, exit), opens(method, at);
    initializes(first, first_exit, step) <-- runs(first, first_exit, method, exit), precedes(method, at, exit), starts(method, at, step);
}
