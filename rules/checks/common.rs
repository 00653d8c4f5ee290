//! What all checks share: the relations of `export` that they read, what is known of null, which
//! code can run, and when a suspicion becomes a finding.

ascent::ascent_source! {
    #[doc(hidden)]
    common:

    relation types(TypeId, String);
    relation subtype(TypeId, TypeId);
    relation method(MethodId, TypeId, String, String);
    relation parameter(MethodId, u32, String);
    relation field(FieldId, TypeId, String, String);
    relation stored_class(FieldId, TypeId);
    relation instruction(InstructionId, MethodId, u32, u32, String);
    relation operand(InstructionId, u32, VariableId);
    relation result(InstructionId, VariableId);
    relation moves(InstructionId);
    relation allocation(InstructionId, TypeId);

    relation literal(InstructionId, String);
    relation field_load(InstructionId, FieldId);
    relation field_store(InstructionId, FieldId);
    relation comparison(InstructionId);
    relation null_test(InstructionId);
    relation when_equal(InstructionId, InstructionId);
    relation when_unequal(InstructionId, InstructionId);
    relation when_true(InstructionId, InstructionId);
    relation when_false(InstructionId, InstructionId);
    relation never_returns(InstructionId);
    relation returns(InstructionId);
    relation throw(InstructionId);
    relation call(InstructionId, MethodId);
    relation virtual_call(InstructionId, TypeId);
    relation setter_call(InstructionId, FieldId);
    relation entry(MethodId, InstructionId);
    relation successor(InstructionId, InstructionId);
    relation handler(InstructionId, InstructionId);
    relation dominance(InstructionId, Rank, Rank);
    relation finally_copy(InstructionId, InstructionId);
    relation made_up(InstructionId);
    relation assigns(InstructionId, ValueId);
    relation merges(InstructionId, ValueId);
    relation formal(MethodId, u32, ValueId);
    relation equals(InstructionId, u32, ValueId);
    relation is_null(InstructionId, u32);
    relation equals_path(InstructionId, u32, PathId);
    relation field_path(PathId, ValueId, FieldId);
    relation static_path(PathId, FieldId);

    /// The method is a member of this set of `models/checks.txt`.
    relation plays(MethodId, Role);
    /// The instruction calls such a method.
    relation calls(InstructionId, Role);
    plays(method, role) <--
        method(method, ty, name, _), subtype(ty, above), types(above, class), for role in Role::of(class, name),
        types(ty, own), if role == Role::Compares || sets::JDK.has(own);
    calls(at, role) <-- plays(method, role), call(at, method);

    /// More than one instruction leads there.
    relation join(InstructionId);
    join(at) <-- successor(one, at), successor(other, at), if one != other;

    /// The value is not null wherever the second instruction dominates, as the first has shown.
    relation shown_non_null(ValueId, InstructionId, InstructionId);
    /// The null test's operand is not null, as the second instruction has shown.
    relation tests_non_null(InstructionId, InstructionId);
    /// Some null test is about the value.
    relation tested(ValueId);
    tested(value) <-- null_test(test), equals(test, 1, value);
    shown_non_null(value, test, next) <--
        null_test(test), equals(test, 1, value), when_unequal(test, next), !join(next);
    shown_non_null(value, at, next) <-- tested(value), equals(at, 0, value), successor(at, next), !join(next);
    shown_non_null(value, at, at) <-- tested(value), assigns(at, value), (allocation(at, _) | literal(at, _));
    shown_non_null(value, start, start) <-- tested(value), formal(method, 0, value), entry(method, start);
    tests_non_null(test, by) <--
        shown_non_null(value, by, from), equals(test, 1, value), null_test(test), dominance(from, start, end),
        dominance(test, rank, _), if start <= rank && rank <= end;

    /// The instruction's operands at these positions are one object.
    relation same(InstructionId, u32, u32);
    same(at, 0, 1) <-- equals(at, 1, value), equals(at, 0, value);
    same(at, 1, 2) <-- equals(at, 2, value), equals(at, 1, value);

    /// The instruction never completes.
    relation stops(InstructionId);
    stops(at) <-- (is_null(at, 0) | never_returns(at) | calls(at, Role::Exits));

    /// Control never takes this edge. What holds beyond it is true only because nothing gets there.
    relation never(InstructionId, InstructionId);
    never(test, next) <-- is_null(test, 1), null_test(test), when_unequal(test, next);
    never(test, next) <-- tests_non_null(test, _), when_equal(test, next);
    never(test, next) <-- same(test, 1, 2), comparison(test), when_unequal(test, next);
    never(at, next) <-- stops(at), successor(at, next);

    /// The instruction may run.
    relation live(InstructionId);
    live(at) <-- entry(_, at);
    live(next) <-- live(at), successor(at, next), !never(at, next);
    live(next) <-- live(at), handler(at, next);

    /// The instruction is in an `assert`, which is meant to be certain.
    relation asserts(InstructionId);
    asserts(at) <--
        field(flag, _, name, _), if name == "$assertionsDisabled", field_load(load, flag), when_false(load, first),
        !join(first), dominance(first, start, end), instruction(load, method, _, _, _), instruction(at, method, _, _, _),
        dominance(at, rank, _), if start <= rank && rank <= end;
    asserts(at) <--
        allocation(failure, ty), types(ty, class), if sets::ASSERTION_FAILURES.has(class),
        instruction(failure, method, _, line, _), instruction(at, method, _, line, _);

    /// The instruction tests the value for null, or stores it as null.
    relation nulls(InstructionId, ValueId);
    nulls(at, value) <-- null_test(at), equals(at, 1, value);
    nulls(at, value) <-- field_store(at, _), is_null(at, 1), equals(at, 1, value);

    /// The value is a new object of this class, or comes from a field that holds only such.
    relation made_as(ValueId, TypeId);
    /// The same by the class's name, and for every value that a call shows to equal such a one.
    relation has_class(ValueId, String);
    /// A call on the value names this class, or the value is the `this` of a method of this class.
    relation is_called_as(ValueId, String);
    made_as(value, ty) <-- allocation(at, ty), assigns(at, value);
    made_as(value, ty) <-- stored_class(field, ty), field_load(at, field), assigns(at, value);
    has_class(value, class.clone()) <-- made_as(value, ty), types(ty, class);
    has_class(value, class.clone()) <-- calls(at, _), equals(at, 0, made), made_as(made, ty), types(ty, class), equals(at, 0, value);
    has_class(value, class.clone()) <--
        calls(at, _), equals_path(at, 0, path), (field_path(path, _, field) | static_path(path, field)),
        stored_class(field, ty), types(ty, class), equals(at, 0, value);
    is_called_as(value, class.clone()) <-- calls(at, _), virtual_call(at, ty), types(ty, class), equals(at, 0, value);
    is_called_as(value, class.clone()) <--
        formal(method, 0, this), method(method, ty, _, _), types(ty, class), equals(at, 0, this), calls(at, _), equals(at, 0, value);

    /// The rule holds at the instruction.
    relation suspect(Fault, InstructionId);
    /// The other instruction is part of the reason.
    relation because(Fault, InstructionId, InstructionId);
    /// It does not hold in some copy of the instruction.
    relation only_in_some_copies(Fault, InstructionId);
    /// It holds wherever the source's code runs.
    relation finding(Fault, InstructionId);
    only_in_some_copies(fault, at) <--
        suspect(fault, at), finally_copy(at, original), finally_copy(copy, original), !suspect(fault, copy);
    finding(fault, at) <-- suspect(fault, at), live(at), !made_up(at), !asserts(at), !only_in_some_copies(fault, at);
}
