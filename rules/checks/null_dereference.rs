//! `null-dereference`: a use of a value that is certainly null.

ascent::ascent_source! {
    #[doc(hidden)]
    null_dereference:

    suspect(Fault::NullDereference, at) <-- is_null(at, 0);

    because(Fault::NullDereference, at, earlier) <--
        suspect(Fault::NullDereference, at), equals(at, 0, value), nulls(earlier, value),
        dominance(earlier, start, end), dominance(at, rank, _), if start <= rank && rank <= end;
}
