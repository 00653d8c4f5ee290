//! `self-assignment`: a store of the value that the place already holds.

ascent::ascent_source! {
    #[doc(hidden)]
    self_assignment:

    /// The instruction stores operand 1 in this field, and does nothing else.
    relation sets(InstructionId, FieldId);
    sets(at, field) <-- (field_store(at, field) | setter_call(at, field));

    /// What it stores is null or a literal.
    relation stores_constant(InstructionId);
    // Setting a field to its default once more is a habit, and no slip.
    stores_constant(at) <-- sets(at, _), is_null(at, 1);
    stores_constant(at) <-- sets(at, _), equals(at, 1, value), assigns(source, value), literal(source, _);

    suspect(Fault::SelfAssignment, at) <--
        sets(at, field), equals_path(at, 1, path), field_path(path, base, field), equals(at, 0, base),
        !stores_constant(at);
    suspect(Fault::SelfAssignment, at) <--
        field_store(at, field), equals_path(at, 1, path), static_path(path, field), !stores_constant(at);
    suspect(Fault::SelfAssignment, at) <-- moves(at), operand(at, 1, variable), result(at, variable);

    because(Fault::SelfAssignment, at, earlier) <--
        suspect(Fault::SelfAssignment, at), sets(at, field), equals(at, 1, value), equals(earlier, 1, value),
        sets(earlier, field),
        if earlier != at, dominance(earlier, start, end), dominance(at, rank, _), if start <= rank && rank <= end;
}
