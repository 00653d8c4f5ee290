//! `modified-while-iterating`: a change to a fail-fast collection, or through a view of it, after which
//! its iterator goes on whichever way the code takes.

ascent::ascent_source! {
    #[doc(hidden)]
    modified_while_iterating:

    /// The first value is a view of the second, such as its `keySet()`.
    relation view_of(ValueId, ValueId);
    /// The call is on this collection, or on a view of it.
    relation acts_on(InstructionId, ValueId);
    /// Some call shows that the value is a fail-fast collection.
    relation fail_fast(ValueId);
    view_of(view, collection) <-- calls(at, Role::Views), equals(at, 0, collection), assigns(at, view);
    acts_on(at, collection) <-- calls(at, _), equals(at, 0, collection);
    acts_on(at, collection) <-- view_of(view, collection), acts_on(at, view);
    fail_fast(collection) <--
        (receiver_class(at, ty) | virtual_call(at, ty)), calls(at, _), types(ty, class), if sets::FAIL_FAST.has(class),
        equals(at, 0, collection);

    /// The call adds or takes away elements. A `put` does only if its key is new, and an `add` not of what it iterates over.
    relation changes(InstructionId);
    relation adds_element_again(InstructionId);
    adds_element_again(at) <--
        calls(at, Role::Changes), call(at, method), method(method, ty, name, _), types(ty, class),
        if name == "add" && class.ends_with("Set"),
        equals(at, 1, element), assigns(next, element), calls(next, Role::Advances);
    changes(at) <-- calls(at, Role::Changes), !adds_element_again(at);
    changes(at) <--
        calls(at, Role::Puts), equals(at, 1, key), assigns(source, key),
        (allocation(source, _) | calls(source, Role::JoinsStrings));

    /// The change comes after the second instruction has made this iterator over the same collection.
    relation invalidates(InstructionId, InstructionId, ValueId);
    invalidates(change, made, iterator) <--
        calls(made, Role::Iterates), acts_on(made, collection), fail_fast(collection), acts_on(change, collection),
        changes(change),
        assigns(made, iterator), dominance(made, start, end), dominance(change, rank, _),
        if start <= rank && rank <= end;

    /// From here the code goes to the iterator's `next()` without a branch, or asks `hasNext()` and then does.
    relation goes_on(ValueId, InstructionId);
    relation branches(InstructionId);
    branches(at) <-- successor(at, one), successor(at, other), if one != other;
    goes_on(iterator, at) <-- invalidates(_, _, iterator), equals(at, 0, iterator), calls(at, Role::Advances);
    goes_on(iterator, at) <-- goes_on(iterator, next), successor(at, next), !branches(at), !assigns(at, iterator);
    goes_on(iterator, at) <--
        goes_on(iterator, next), successor(branch, next), successor(at, branch), calls(at, Role::LooksAhead),
        equals(at, 0, iterator);

    /// The instruction can follow the change before the iterator goes on.
    relation after_change(InstructionId, ValueId, InstructionId);
    /// On some way the iterator is dropped instead.
    relation is_dropped(InstructionId, ValueId);
    after_change(change, iterator, next) <-- invalidates(change, _, iterator), successor(change, next);
    after_change(change, iterator, next) <--
        after_change(change, iterator, at), !goes_on(iterator, at), successor(at, next);
    is_dropped(change, iterator) <--
        after_change(change, iterator, at), (returns(at) | throw(at) | assigns(at, iterator));

    suspect(Fault::ModifiedWhileIterating, change), because(Fault::ModifiedWhileIterating, change, made) <--
        invalidates(change, made, iterator), !is_dropped(change, iterator), after_change(change, iterator, at),
        goes_on(iterator, at);
}
