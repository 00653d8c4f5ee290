//! The relations, and the rules that make `must_alias` an equivalence over access paths.

ascent::ascent_source! { #[doc(hidden)] alias:
    /// The two paths are certain to be equal at the point. It is symmetric and transitive.
    relation must_alias(At, Path, Path);
    /// The step at this point makes the two paths equal.
    relation equates(At, Path, Path);
    /// Both sides of what the step equates may have aliases already, as after a test for equality.
    relation merges(At);
    /// A pair that comes from something that the step equates.
    relation gains(At, Path, Path);
    /// The path has an alias at the point.
    relation in_use(At, Path);
    /// The path with this field appended is in use at the point, or is the start of one that is.
    relation has_field(At, Path, FieldId);
    /// The step brings this path into use, and with it the same path from each alias of its start.
    relation introduces(At, Path);
    /// The same, one field at a time.
    relation introduces_field(At, Path, FieldId);

    // Transitivity. What comes from the point before is closed already, so only new pairs join in.
    equates(at, q, p) <-- equates(at, p, q);
    gains(at, p, q) <-- equates(at, p, q), if p != q;
    gains(at, p, r), gains(at, r, p) <-- equates(at, p, q), must_alias(at, q, r), if p != r;
    equates(at, r, q) <-- merges(at), equates(at, p, q), must_alias(at, p, r), if r != q;
    must_alias(at, p, q) <-- gains(at, p, q);

    // Access-path extension: p ~ q gives p.f ~ q.f, for the fields that are in use.
    in_use(at, p) <-- must_alias(at, p, _), if p.has_fields();
    has_field(at, base, field) <-- in_use(at, p), for (base, field) in p.steps();
    introduces_field(at, base, field) <-- introduces(at, p), for (base, field) in p.steps();
    equates(at, pf, qf) <-- gains(at, p, q), has_field(at, p, f), if let Some((pf, qf)) = both_dot(p, q, f);
    equates(at, pf, qf) <--
        must_alias(at, p, q), introduces_field(at, p, f), if let Some((pf, qf)) = both_dot(p, q, f);
}
