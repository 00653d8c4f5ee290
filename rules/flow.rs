//! From one point to the next. What a step forgets is input, so no rule needs negation.

ascent::ascent_source! { flow:
    /// All that holds at the first point holds at the second. A loop's head has two such rows:
    /// from its start, and from the join of every way in.
    relation next(At, At);
    /// The same, but for the paths that the step forgets.
    relation next_forgetting(At, At, Forgetting<'a>);
    /// The point is one of the two that a join intersects.
    relation joins(At, At, Side);
    /// The pair holds on this way into the join.
    relation arrives(At, Side, Path, Path);
    /// The path with this field appended is in use on some way into the join.
    relation wants_field(At, Path, FieldId);

    must_alias(at, p, q) <-- must_alias(from, p, q), next(from, at);
    must_alias(at, p, q) <-- must_alias(from, p, q), next_forgetting(from, at, step), if step.keeps(*p) && step.keeps(*q);
    // Points-to sets spare a field of a variable, and so the same field of each alias.
    introduces(at, p) <-- in_use(from, p), next_forgetting(from, at, step), if step.spares_some() && step.keeps(*p);

    // "On every predecessor", two at a time. One side may only imply what the other spells out.
    arrives(at, side, p, q) <-- must_alias(from, p, q), joins(from, at, side);
    wants_field(at, p, f) <-- has_field(from, p, f), joins(from, at, _);
    arrives(at, side, pf, qf) <-- arrives(at, side, p, q), wants_field(at, p, f), if let Some((pf, qf)) = p.dot(*f).zip(q.dot(*f));
    must_alias(at, p, q) <-- arrives(at, Side::Left, p, q), arrives(at, Side::Right, p, q);
}
