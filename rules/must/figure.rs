//! The rules of the thesis's Figure 3.2, in its order and each under its name.
//!
//! The figure's `(i, ctx)` is one point here, since each followed call has its own copy of the
//! callee's steps. `datalog/facts.rs` makes those copies, and so does the work of the figure's rules
//! Root, MustCallGraphEdge and Reachable. Closure and PathExtension are in `plain.rs`.
//! `has_fuel()` is true until the budget is spent, and the result is then thrown away.

ascent::ascent_source! { #[doc(hidden)] figure:
    /// The two paths are certain to be equal at the point.
    relation must_alias(At, Path, Path);
    /// The step at this point makes the two paths equal.
    relation equates(At, Path, Path);
    /// The step at this point brings the path into use.
    relation introduces(At, Path);

    // Move
    /// At the point, the first variable is assigned the second.
    relation moves(At, Path, Path);
    equates(at, to, from) <-- moves(at, to, from);

    // Phi. "Every operand" is counted, one operand at a time.
    /// At the point, the first variable is a phi of the second and of this many more.
    relation phi(At, Path, Path, usize);
    /// The phi at the point has this first operand, and this further one with this number.
    relation phi_operand(At, Path, Path, usize);
    /// The phi's first operand aliases its further one with this number.
    relation operand_agrees(At, usize);
    /// The phi's first operand aliases this many of the next ones.
    relation operands_agree(At, usize);
    operand_agrees(at, n) <-- must_alias(at, first, operand), phi_operand(at, first, operand, n);
    operands_agree(at, 0) <-- phi(at, _, _, _);
    operands_agree(at, n + 1) <-- operands_agree(at, n), operand_agrees(at, n);
    equates(at, to, first) <-- operands_agree(at, n), phi(at, to, first, n);

    // Load
    /// At the point, the first variable is assigned this field of the second.
    relation loads(At, Path, Path, FieldId);
    equates(at, to, path), introduces(at, path) <-- loads(at, to, base, field), if let Some(path) = base.dot(*field);

    // Store
    /// At the point, this field of the first variable is assigned the second.
    relation stores(At, Path, FieldId, Path);
    equates(at, from, path), introduces(at, path) <-- stores(at, base, field, from), if let Some(path) = base.dot(*field);

    // RebaseAtCall
    /// The call of this entry passes the caller's variable as the callee's. Static fields count as one.
    relation passes(At, Path, Path);
    /// At this entry, a path from the caller's root becomes one from the callee's.
    relation rebase_at_call(At, Path, Path);
    rebase_at_call(entry, actual, formal) <-- passes(entry, actual, formal);

    // RebaseAtReturn
    /// The call of this entry puts the callee's variable into the caller's.
    relation returns(At, Path, Path);
    /// When the callee with this entry returns, a path from its root becomes one from the caller's.
    relation rebase_at_return(At, Path, Path);
    rebase_at_return(entry, returned, result) <-- returns(entry, returned, result);
    rebase_at_return(entry, formal, actual) <-- passes(entry, actual, formal);

    // CallEntry
    /// The point before a call leads to the entry of a callee, which can reach these fields.
    relation call_edge(At, At, Reach<'a>);
    /// The pair comes to an entry from its caller, or to the point after a call from its callee.
    relation rebased(At, Path, Path);
    rebased(entry, p.rebase(*p_to), q.rebase(*q_to)) <--
        must_alias(before, p, q), call_edge(before, entry, reach), if reach.covers(*p) && reach.covers(*q),
        rebase_at_call(entry, p.root(), p_to), rebase_at_call(entry, q.root(), q_to);
    equates(at, p, q), introduces(at, p), introduces(at, q) <-- rebased(at, p, q);

    // CallReturn, one side of the pair at a time. A callee's locals cannot be rebased, and end here.
    /// What holds at all returns of the callee with this entry leads to the point after the call.
    relation return_edge(At, At, At);
    /// The pair holds at the returns of the callee with this entry, and its first path has this root.
    relation leaves(At, Path, At, Path, Path);
    /// The same with the first path rebased, and with the root of the second.
    relation half_rebased(At, Path, At, Path, Path);
    leaves(entry, p.root(), after, p, q) <--
        must_alias(exit, p, q), return_edge(exit, entry, after), if p < q && !(p.is_old() && q.is_old());
    half_rebased(entry, q.root(), after, p.rebase(*to), q) <--
        leaves(entry, root, after, p, q), rebase_at_return(entry, root, to);
    rebased(after, p, q.rebase(*to)) <-- half_rebased(entry, root, after, p, q), rebase_at_return(entry, root, to);

    // NextInstruction. Which steps kill is input, so it needs no negation.
    /// The second point follows the first, and kills nothing.
    relation next(At, At);
    must_alias(at, p, q) <-- must_alias(from, p, q), next(from, at), if has_fuel();
    // "On every predecessor", two at a time. With a column for the side instead of two relations,
    // ascent would scan all of one side whenever the other grows.
    /// The first point is the left one of the two that the second intersects.
    relation joins_left(At, At);
    /// The first point is the right one.
    relation joins_right(At, At);
    /// The pair holds on the left way into the join.
    relation holds_left(At, Path, Path);
    /// The pair holds on the right way.
    relation holds_right(At, Path, Path);
    holds_left(at, p, q) <-- must_alias(from, p, q), joins_left(from, at);
    holds_right(at, p, q) <-- must_alias(from, p, q), joins_right(from, at);
    must_alias(at, p, q) <-- holds_left(at, p, q), holds_right(at, p, q), if has_fuel();

    // The paths that "exist" for PathExtension.
    /// The path has a field and an alias at the point.
    relation in_use(At, Path);
    /// The path with this field appended is in use at the point, or is the start of one that is.
    relation has_field(At, Path, FieldId);
    in_use(at, p) <-- must_alias(at, p, _), if p.has_fields();
    has_field(at, base, field) <-- in_use(at, p), for (base, field) in p.steps();
}
