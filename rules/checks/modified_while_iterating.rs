//! `modified-while-iterating`: a change to a fail-fast collection, or through a view of it, after which
//! its iterator goes on whichever way the code takes.

ascent::ascent_source! {
    #[doc(hidden)]
    modified_while_iterating:

    /// The first value is a view of the second, such as its `keySet()`.
    relation view_of(ValueId, ValueId);
    /// The call is on this collection, or on a view of it.
    relation acts_on(InstructionId, ValueId);
    /// The value is a collection of this fail-fast class, and no other is known of it.
    relation fail_fast(ValueId, String);
    relation is_of_other_class(ValueId);
    view_of(view, collection) <-- calls(at, Role::Views), equals(at, 0, collection), assigns(at, view);
    acts_on(at, collection) <-- calls(at, _), equals(at, 0, collection);
    acts_on(at, collection) <-- view_of(view, collection), acts_on(at, view);
    is_of_other_class(value) <-- has_class(value, class), if !sets::FAIL_FAST.has(class);
    is_of_other_class(value) <-- is_called_as(value, class), if !sets::JDK.has(class);
    fail_fast(value, class.clone()) <--
        (has_class(value, class) | is_called_as(value, class)), if sets::FAIL_FAST.has(class), !is_of_other_class(value);

    /// The call adds to the collection or takes from it. A set or a map may have a key already, unless that is joined on the spot.
    relation changes(InstructionId, ValueId);
    changes(at, collection) <--
        calls(at, Role::Changes), acts_on(at, collection), fail_fast(collection, class), call(at, method), method(method, _, name, _),
        if !(name.starts_with("add") && class.ends_with("Set") || name == "clear" && sets::STOPS_WHEN_CLEARED.has(class));
    changes(at, collection) <--
        (calls(at, Role::Puts) | calls(at, Role::Changes)), acts_on(at, collection), fail_fast(collection, _),
        equals(at, 1, key), assigns(source, key), calls(source, Role::JoinsStrings);

    /// The change comes after the second instruction has made this iterator over the same collection.
    relation invalidates(InstructionId, InstructionId, ValueId);
    /// The iterator has just said that it is at its end.
    relation is_exhausted(ValueId, InstructionId);
    invalidates(change, made, iterator) <--
        calls(made, Role::Iterates), acts_on(made, collection), changes(change, collection), assigns(made, iterator),
        dominance(made, start, end), dominance(change, rank, _), if start <= rank && rank <= end;
    is_exhausted(iterator, change) <--
        invalidates(change, _, iterator), equals(look, 0, iterator), calls(look, Role::LooksAhead), when_false(look, next),
        dominance(next, start, end), dominance(change, rank, _), if start <= rank && rank <= end;

    /// From here the code goes to the iterator's `next()` without a branch, or asks `hasNext()` and then does.
    relation goes_on(ValueId, InstructionId);
    relation branches(InstructionId);
    branches(at) <-- successor(at, one), successor(at, other), if one != other;
    goes_on(iterator, at) <-- invalidates(_, _, iterator), equals(at, 0, iterator), calls(at, Role::Advances);
    goes_on(iterator, at) <-- goes_on(iterator, next), successor(at, next), !branches(at), !stops(at), !assigns(at, iterator);
    goes_on(iterator, at) <--
        goes_on(iterator, next), when_true(at, next), calls(at, Role::LooksAhead), equals(at, 0, iterator);

    /// The instruction can follow the change before the iterator goes on.
    relation after_change(InstructionId, ValueId, InstructionId);
    /// On some way the iterator is dropped instead.
    relation is_dropped(InstructionId, ValueId);
    after_change(change, iterator, next) <-- invalidates(change, _, iterator), successor(change, next);
    after_change(change, iterator, next) <--
        after_change(change, iterator, at), !goes_on(iterator, at), successor(at, next);
    is_dropped(change, iterator) <--
        after_change(change, iterator, at), (returns(at) | throw(at) | stops(at) | assigns(at, iterator));

    suspect(Fault::ModifiedWhileIterating, change), because(Fault::ModifiedWhileIterating, change, made) <--
        invalidates(change, made, iterator), !is_dropped(change, iterator), !is_exhausted(iterator, change),
        after_change(change, iterator, at), goes_on(iterator, at);
}
