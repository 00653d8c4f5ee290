//! From one point to the next. What a step forgets is input, so no rule needs negation.

ascent::ascent_source! { #[doc(hidden)] flow:
    /// All that holds at the first point holds at the second. A loop's head has two such rows:
    /// from its start, and from the join of every way in.
    relation next(At, At);
    /// The same, but for the paths that the step forgets.
    relation next_forgetting(At, At, Forgetting<'a>);
    /// The first point is the left one of the two that the second intersects.
    relation joins_left(At, At);
    relation joins_right(At, At);
    /// The pair holds on the left way into the join.
    relation holds_left(At, Path, Path);
    relation holds_right(At, Path, Path);
    /// The path with this field appended is in use on some way into the join.
    relation wants_field(At, Path, FieldId);

    must_alias(at, p, q) <-- must_alias(from, p, q), next(from, at);
    must_alias(at, p, q) <--
        must_alias(from, p, q), next_forgetting(from, at, step), if step.keeps(*p) && step.keeps(*q);
    // Points-to sets spare a field of a variable, and so the same field of each alias.
    introduces(at, p) <-- in_use(from, p), next_forgetting(from, at, step), if step.spares_some() && step.keeps(*p);

    // "On every predecessor", two at a time. With a column for the side instead of two relations,
    // ascent would scan all of one side whenever the other grows.
    must_alias(at, p, q) <-- holds_left(at, p, q), holds_right(at, p, q);
    holds_left(at, p, q) <-- must_alias(from, p, q), joins_left(from, at);
    holds_right(at, p, q) <-- must_alias(from, p, q), joins_right(from, at);

    // One side may only imply what the other spells out: x ~ y there gives x.f ~ y.f.
    wants_field(at, p, f) <-- has_field(from, p, f), (joins_left(from, at) | joins_right(from, at));
    holds_left(at, pf, qf) <-- holds_left(at, p, q), wants_field(at, p, f), if let Some((pf, qf)) = both_dot(p, q, f);
    holds_right(at, pf, qf) <-- holds_right(at, p, q), wants_field(at, p, f), if let Some((pf, qf)) = both_dot(p, q, f);
}
