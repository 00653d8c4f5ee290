//! Closure and PathExtension as Figure 3.2 has them. They join every pair anew at every point, so
//! `fast.rs` runs in their place, and is tested against them.

ascent::ascent_source! { #[doc(hidden)] plain:
    // Closure. That a path equals itself is left unsaid.
    must_alias(at, p, q) <-- equates(at, p, q), if p != q;
    must_alias(at, q, p) <-- must_alias(at, p, q);
    must_alias(at, p, r) <-- must_alias(at, p, q), must_alias(at, q, r), if p != r;

    // PathExtension
    must_alias(at, pf, qf) <-- must_alias(at, p, q), has_field(at, p, f), if let Some((pf, qf)) = both_dot(p, q, f);
}
