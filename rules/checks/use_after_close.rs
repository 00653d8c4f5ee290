//! `use-after-close`: a use of a resource that is closed on every way there.

ascent::ascent_source! {
    #[doc(hidden)]
    use_after_close:

    /// The call closes the value.
    relation closes(InstructionId, ValueId);
    /// The call needs the value to be open, and some other call closes it.
    relation needs_open(InstructionId, ValueId);
    /// The receiver's class keeps its data in memory, or is not the JDK's and may have any `close`.
    relation may_survive_closing(InstructionId);
    closes(at, value) <-- calls(at, Role::Closes), equals(at, 0, value);
    may_survive_closing(at) <--
        calls(at, Role::NeedsOpen), (receiver_class(at, ty) | virtual_call(at, ty)), types(ty, class),
        if sets::IN_MEMORY.has(class) || !sets::JDK.has(class);
    needs_open(at, value) <--
        calls(at, Role::NeedsOpen), equals(at, 0, value), closes(_, value), !may_survive_closing(at);

    /// On some way to the instruction, no `close` of the value has completed since the value was made.
    relation may_be_open(ValueId, InstructionId);
    may_be_open(value, start) <-- needs_open(at, value), instruction(at, method, _, _, _), entry(method, start);
    may_be_open(value, next) <-- needs_open(_, value), assigns(at, value), successor(at, next);
    may_be_open(value, at) <-- needs_open(_, value), merges(at, value);
    may_be_open(value, next) <-- may_be_open(value, at), successor(at, next), !closes(at, value);
    may_be_open(value, next) <-- may_be_open(value, at), handler(at, next);

    suspect(Fault::UseAfterClose, at), because(Fault::UseAfterClose, at, close) <--
        needs_open(at, value), !may_be_open(value, at), closes(close, value);
}
