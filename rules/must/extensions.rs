//! What the analysis adds to Figure 3.2. A loop needs no rule: its head has a second row in `next`,
//! from the join of every way in.

ascent::ascent_source! { #[doc(hidden)] extensions:
    // Partial kills. In the figure, a store or a call ends every pair.
    /// The second point follows the first, and kills some paths.
    relation next_killing(At, At, Killing<'a>);
    must_alias(at, p, q) <--
        must_alias(from, p, q), next_killing(from, at, step), if has_fuel() && step.keeps(*p) && step.keeps(*q);

    // Points-to sets and classes spare a field of a variable, and so the same field of each alias.
    introduces(at, p) <-- in_use(from, p), next_killing(from, at, step), if step.tells_objects_apart(*p) && step.keeps(*p);

    // Tests for equality are moves and loads.
    /// Both sides of what the step equates may have aliases already.
    relation merges(At);

    // One side of a join may only imply what the other spells out: x ~ y there gives x.f ~ y.f.
    /// The path with this field appended is in use on some way into the join.
    relation wants_field(At, Path, FieldId);
    wants_field(at, p, f) <-- has_field(from, p, f), (joins_left(from, at) | joins_right(from, at));
    holds_left(at, pf, qf) <--
        holds_left(at, p, q), wants_field(at, p, f), if has_fuel(), if let Some((pf, qf)) = both_dot(p, q, f);
    holds_right(at, pf, qf) <--
        holds_right(at, p, q), wants_field(at, p, f), if has_fuel(), if let Some((pf, qf)) = both_dot(p, q, f);

    // One variable passed as two arguments.
    rebased(entry, first, second) <--
        rebase_at_call(entry, actual, first), rebase_at_call(entry, actual, second), if first != second;

    // The caller's variables stay in a callee's state, as the old values of the paths that they alias.
    /// At this entry, the callee's path has the value of the caller's variable.
    relation holds_old_value(At, Path, Path);
    holds_old_value(entry, p.rebase(*to), variable) <--
        must_alias(before, p, variable), call_edge(before, entry, reach),
        if p.has_fields() && !variable.has_fields() && reach.covers(*p),
        rebase_at_call(entry, p.root(), to);
    rebased(entry, p, p.old(*entry)), rebase_at_return(entry, p.old(*entry), variable) <--
        holds_old_value(entry, p, variable);
}
