//! `self-assignment`: a store of the value that the place already holds.

ascent::ascent_source! {
    #[doc(hidden)]
    self_assignment:

    /// The instruction stores operand 1 in this field, and does nothing else.
    relation sets(InstructionId, FieldId);
    sets(at, field) <-- (field_store(at, field) | setter_call(at, field));

    /// The second instruction gives what the first stores.
    relation stores_result_of(InstructionId, InstructionId);
    stores_result_of(at, source) <-- sets(at, _), operand(at, 1, variable), result(source, variable);

    /// It is a habit, and no slip.
    relation is_idiom(InstructionId);
    // Setting a field to its default once more.
    is_idiom(at) <-- sets(at, _), is_null(at, 1);
    is_idiom(at) <-- sets(at, _), equals(at, 1, value), assigns(source, value), literal(source, _);
    // `list = list.with(x)`, where the call gives back what it is given.
    is_idiom(at) <-- stores_result_of(at, source), call(source, _), equals(source, _, given), equals(at, 1, given);
    // A `?:`, whose ways a made-up copy joins, or a new object whose constructor has stored it.
    is_idiom(at) <-- stores_result_of(at, source), (made_up(source) | allocation(source, _));

    suspect(Fault::SelfAssignment, at) <--
        sets(at, field), equals_path(at, 1, path), field_path(path, base, field), equals(at, 0, base),
        !is_idiom(at);
    suspect(Fault::SelfAssignment, at) <--
        field_store(at, field), equals_path(at, 1, path), static_path(path, field), !is_idiom(at);
    suspect(Fault::SelfAssignment, at) <-- moves(at), operand(at, 1, variable), result(at, variable);

    because(Fault::SelfAssignment, at, earlier) <--
        suspect(Fault::SelfAssignment, at), sets(at, field), equals(at, 1, value), equals(earlier, 1, value),
        sets(earlier, field),
        if earlier != at, dominance(earlier, start, end), dominance(at, rank, _), if start <= rank && rank <= end;
}
