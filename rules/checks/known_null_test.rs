//! `known-null-test`: a test for null whose outcome is certain.

ascent::ascent_source! {
    #[doc(hidden)]
    known_null_test:

    suspect(Fault::AlwaysNull, test) <-- is_null(test, 1), null_test(test);

    // A test after the object has been used, or made, is mere caution.
    suspect(Fault::NeverNull, test), because(Fault::NeverNull, test, earlier) <--
        tests_non_null(test, earlier), null_test(earlier), !made_up(earlier), !asserts(earlier);

    because(Fault::AlwaysNull, test, earlier) <--
        suspect(Fault::AlwaysNull, test), equals(test, 1, value), nulls(earlier, value),
        dominance(earlier, start, end), dominance(test, rank, _), if start <= rank && rank <= end;
}
