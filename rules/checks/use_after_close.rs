//! `use-after-close`: a use of a resource that is closed on every way there.

ascent::ascent_source! {
    #[doc(hidden)]
    use_after_close:

    /// The call closes the value.
    relation closes(InstructionId, ValueId);
    /// The call needs the value to be open, and some other call closes it.
    relation needs_open(InstructionId, ValueId);
    /// The value's class, or the one that a call names, is known to fail once it is closed.
    relation fails_when_closed(ValueId);
    /// The value's class is not the JDK's, and may have any `close`.
    relation is_foreign(ValueId);
    closes(at, value) <-- calls(at, Role::Closes), equals(at, 0, value);
    fails_when_closed(value) <-- (has_class(value, class) | is_called_as(value, class)), if sets::FAILS_WHEN_CLOSED.has(class);
    fails_when_closed(value) <-- calls(at, Role::Opens), assigns(at, value);
    fails_when_closed(wrapper) <--
        fails_when_closed(wrapped), equals(at, 1, wrapped), call(at, method), method(method, ty, name, _),
        types(ty, class), if name == "<init>" && sets::WRAPPERS.has(class), equals(at, 0, wrapper);
    is_foreign(value) <-- (has_class(value, class) | is_called_as(value, class)), if !sets::JDK.has(class);
    needs_open(at, value) <--
        calls(at, Role::NeedsOpen), equals(at, 0, value), closes(_, value), fails_when_closed(value), !is_foreign(value);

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
