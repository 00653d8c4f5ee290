//! Figure 3.2's base rules: what a move, a load, a store and a phi make equal.

ascent::ascent_source! { #[doc(hidden)] instructions:
    /// `to = from`
    relation moves(At, Path, Path);
    /// `to = base.field`
    relation loads(At, Path, Path, FieldId);
    /// `base.field = from`
    relation stores(At, Path, FieldId, Path);
    /// `to = phi(first, ...)`, which has this many more operands.
    relation phi(At, Path, Path, usize);
    /// The phi's first operand and its further one with this number.
    relation phi_operand(At, Path, Path, usize);
    /// The phi's first operand aliases its further one with this number.
    relation operand_agrees(At, usize);
    /// The phi's first operand aliases this many of the next ones.
    relation operands_agree(At, usize);

    equates(at, to, from) <-- moves(at, to, from);
    equates(at, to, path), introduces(at, path) <--
        loads(at, to, base, field), if let Some(path) = base.dot(*field);
    equates(at, from, path), introduces(at, path) <--
        stores(at, base, field, from), if let Some(path) = base.dot(*field);

    operand_agrees(at, n) <-- must_alias(at, first, operand), phi_operand(at, first, operand, n);
    operands_agree(at, 0) <-- phi(at, _, _, _);
    operands_agree(at, n + 1) <-- operands_agree(at, n), operand_agrees(at, n);
    equates(at, to, first) <-- operands_agree(at, n), phi(at, to, first, n);
}
