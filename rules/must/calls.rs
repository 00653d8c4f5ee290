//! Rebasing at calls and returns. A point is a step in a context, so each followed call has its
//! own copy of the callee's points, and a variable carries the depth of its call.

ascent::ascent_source! { #[doc(hidden)] calls:
    /// From the point before a call, to the entry of a callee that can reach these fields.
    relation call_edge(At, At, Reach<'a>);
    /// From what holds at all returns of the callee with this entry, to the point after the call.
    relation return_edge(At, At, At);
    /// At this entry, a path from the caller's root becomes one from the callee's.
    relation rebase_at_call(At, Path, Path);
    /// When the callee with this entry returns, a path from its root becomes one from the caller's.
    relation rebase_at_return(At, Path, Path);
    /// At this entry, the callee's path has the value of the caller's variable.
    relation holds_old_value(At, Path, Path);
    /// A pair that holds at the entry, or after the call.
    relation rebased(At, Path, Path);
    /// A pair at the callee's returns, with the first path's root, waiting for that to be rebased.
    relation leaves(At, Path, At, Path, Path);
    /// The same, with the first path rebased and the root of the second.
    relation half_rebased(At, Path, At, Path, Path);

    rebased(entry, p.rebase(*p_to), q.rebase(*q_to)) <--
        must_alias(before, p, q), call_edge(before, entry, reach), if reach.covers(*p) && reach.covers(*q),
        rebase_at_call(entry, p.root(), p_to), rebase_at_call(entry, q.root(), q_to);
    // One variable passed as two arguments.
    rebased(entry, first, second) <--
        rebase_at_call(entry, actual, first), rebase_at_call(entry, actual, second), if first != second;

    // The caller's variables stay in the state, as the old values of the paths that they alias.
    holds_old_value(entry, p.rebase(*to), variable) <--
        must_alias(before, p, variable), call_edge(before, entry, reach),
        if p.has_fields() && !variable.has_fields() && reach.covers(*p),
        rebase_at_call(entry, p.root(), to);
    rebased(entry, p, p.old(*entry)), rebase_at_return(entry, p.old(*entry), variable) <--
        holds_old_value(entry, p, variable);

    // A callee's locals have no row in `rebase_at_return`, and end here.
    leaves(entry, p.root(), after, p, q) <--
        must_alias(exit, p, q), return_edge(exit, entry, after), if p < q && !(p.is_old() && q.is_old());
    half_rebased(entry, q.root(), after, p.rebase(*to), q) <--
        leaves(entry, root, after, p, q), rebase_at_return(entry, root, to);
    rebased(after, p, q.rebase(*to)) <-- half_rebased(entry, root, after, p, q), rebase_at_return(entry, root, to);

    equates(at, p, q), introduces(at, p), introduces(at, q) <-- rebased(at, p, q);
}
