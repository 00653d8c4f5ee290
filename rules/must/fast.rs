//! Closure and PathExtension as they are run. What comes from the point before is closed already,
//! so only what a step adds has to be joined.

ascent::ascent_source! { #[doc(hidden)] fast:
    // Closure
    /// The pair comes from something that the step at this point equates.
    relation gains(At, Path, Path);
    equates(at, q, p) <-- equates(at, p, q);
    gains(at, p, q) <-- equates(at, p, q), if p != q;
    // These joins are cubic, and ascent may take either clause for the outer loop, so both have the guard.
    gains(at, p, r), gains(at, r, p) <-- equates(at, p, q) if has_fuel(), must_alias(at, q, r) if has_fuel(), if p != r;
    equates(at, r, q) <-- merges(at), equates(at, p, q) if has_fuel(), must_alias(at, p, r) if has_fuel(), if r != q;
    must_alias(at, p, q) <-- gains(at, p, q), if has_fuel();

    // PathExtension: new pairs by the fields in use, and all pairs by the fields that are new.
    /// The step at this point brings the path with this field appended into use.
    relation introduces_field(At, Path, FieldId);
    introduces_field(at, base, field) <-- introduces(at, p), for (base, field) in p.steps();
    equates(at, pf, qf) <--
        gains(at, p, q), has_field(at, p, f), if has_fuel(), if let Some((pf, qf)) = both_dot(p, q, f);
    equates(at, pf, qf) <--
        must_alias(at, p, q), introduces_field(at, p, f), if has_fuel(), if let Some((pf, qf)) = both_dot(p, q, f);
}
