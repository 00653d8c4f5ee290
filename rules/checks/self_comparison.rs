//! `self-comparison`: `==`, `equals`, `compareTo`, `removeAll` and their like, on one object.

ascent::ascent_source! {
    #[doc(hidden)]
    self_comparison:

    /// The instruction compares its operands at these positions.
    relation compares(InstructionId, u32, u32);
    compares(at, 1, 2) <-- comparison(at);
    compares(at, 1, 2) <-- plays(method, Role::Compares), parameter(method, 2, _), !parameter(method, 3, _), call(at, method);
    compares(at, 0, 1) <-- plays(method, Role::Compares), !parameter(method, 2, _), call(at, method);

    suspect(Fault::SelfComparison, at) <-- same(at, left, right), compares(at, left, right), !is_null(at, right);

    // The two are one object because an earlier comparison has said so.
    because(Fault::SelfComparison, at, earlier) <--
        suspect(Fault::SelfComparison, at), equals(at, 1, value), equals(earlier, _, value), comparison(earlier),
        if earlier != at,
        when_equal(earlier, next), dominance(next, start, end), dominance(at, rank, _), if start <= rank && rank <= end;
}
