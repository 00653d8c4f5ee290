//! Landi and Ryder's conditional may-aliases.
//!
//! A pair says that two names may hold the same object, and with it that their extensions by the
//! same fields may. In the comments `<a, b>` is a pair, and `w` a row of fields that may be empty.

ascent::ascent_source! { #[doc(hidden)] conditional:
    /// The points, the names and the questions about them. It has one row.
    relation chart(Shared<'a>);
    /// The second point can come right after the first, and is no followed call.
    relation leads_to(Point, Point);
    /// Between the points, the first name is assigned the second: a variable, or a field of one.
    relation assigns(Point, Point, Name, Name);
    /// Between the points, the first name is assigned this cell of the second.
    relation loads(Point, Point, Name, Name, Cell);
    /// Up to the point, this cell of the first name is assigned the second.
    relation stores(Point, Name, Cell, Name);
    /// The name is about to be passed to a followed call.
    relation passes(Point, Name);
    /// Between the points, this method may be called. The second point stands for the call.
    relation calls(Point, Point, Callee);
    /// The method has this entry and this exit.
    relation procedure(Callee, Point, Point);

    /// The pair may hold at the point, if the assumed one holds when the method is entered.
    relation may_hold(Point, Assumed, Name, Name, Age);
    may_hold(n, aa, b, a, age) <-- may_hold(n, aa, a, b, age);

    // A pair lasts until one of its names is assigned, or a test refutes it.
    may_hold(n, aa, a, b, age) <-- may_hold(p, aa, a, b, age), leads_to(p, n), chart(c), if c.keeps_pair(*n, *a, *b);

    // x = y gives <x, y>, and x = y.f gives <x, y.f>.
    may_hold(n, None, x, y, Age::New) <-- assigns(_, n, x, y), chart(c), if c.names.bare_variable(*y).is_some();
    may_hold(n, None, x, y_f, Age::New) <--
        loads(_, n, x, y, f), if x != y, chart(c), if let Some(y_f) = c.names.dot(*y, *f);
    // x = e turns <e.w, b> into <x.w, b>.
    may_hold(n, aa, x_w, b_now, Age::New) <--
        may_hold(p, aa, a, b, _), assigns(p, n, x, e), chart(c),
        for x_w in c.names.rebased(*a, *e, *x), for b_now in c.renamed(*n, *b, *e, *x), if c.admits(*n, x_w, b_now);
    // x = y.f turns <y, b> into <x, b.f>.
    may_hold(n, aa, x, b_now, Age::New) <--
        may_hold(p, aa, y, b, _), loads(p, n, x, y, f), assigns(p, n, x, e), chart(c),
        if let Some(b_f) = c.names.dot(*b, *f), for b_now in c.renamed(*n, b_f, *e, *x), if c.admits(*n, *x, b_now);

    /// Up to the point, the first name may be assigned the second.
    relation written(Point, Assumed, Name, Name);
    // x.f = y writes r.f for x itself, and for each <x, r>.
    written(n, None, x_f, y) <-- stores(n, x, f, y), chart(c), if let Some(x_f) = c.names.dot(*x, *f);
    written(n, aa, r_f, y) <--
        may_hold(n, aa, x, r, _), stores(n, x, f, y), chart(c), if let Some(r_f) = c.names.dot(*r, *f);
    // That gives <r.f, y>, and turns <y.w, b> into <r.f.w, b>. Both premises are read after the
    // store, so a path may go through the new edge more than once.
    may_hold(n, aa, r_f, y, Age::New) <-- written(n, aa, r_f, y);
    may_hold(n, aa.or(*bb), r_f_w, b, Age::New) <--
        written(n, aa, r_f, y), may_hold(n, bb, a, b, _), chart(c), if c.fuel.spend(1),
        for r_f_w in c.names.rebased(*a, *y, *r_f), if c.admits(*n, r_f_w, *b);

    // The outside, which the paper does not have. y escapes by being written to `OUTSIDE`.
    /// Between the points, the name may be assigned anything that the outside has.
    relation reads_outside(Point, Point, Assumed, Name);
    reads_outside(p, n, aa, x) <-- may_hold(p, aa, y, b, _), if *b == OUTSIDE, loads(p, n, x, y, _);
    may_hold(n, aa, x, OUTSIDE, Age::New) <-- reads_outside(_, n, aa, x);
    may_hold(n, aa.or(*bb), x, b, Age::New) <--
        reads_outside(p, n, aa, x), may_hold(p, bb, b, o, _), if *o == OUTSIDE, chart(c),
        if c.keeps(*n, *b) && c.admits(*n, *x, *b);
    // A callee has no name for what lies past a cut, so an actual with one escapes.
    written(n, aa, OUTSIDE, x) <--
        may_hold(n, aa, a, _, _), passes(n, x), chart(c), if c.names.is_cut(*a) && c.names.starts_with(*a, *x);

    // Calls.
    /// If the caller's assumption holds, the call may enter the method with this pair.
    relation bound(Point, Callee, Pair, Assumed);
    bound(n, m, ordered(a_in, b_in), aa) <--
        may_hold(p, aa, a, b, _), calls(p, n, m), chart(c),
        for a_in in c.bind(*n, *m, *a), for b_in in c.bind(*n, *m, *b), if a_in != b_in;
    bound(n, m, (f, g), None) <--
        calls(_, n, m), chart(c), for (f, x) in c.bindings(*n, *m), for (g, y) in c.bindings(*n, *m), if f < g && x == y;
    /// A name that the method cannot see may hold what the path that it can see does.
    relation unseen(Point, Callee, Name, Name, Assumed);
    unseen(n, m, z, v_in, aa) <--
        may_hold(p, aa, z, v, _), calls(p, n, m), chart(c),
        if c.keeps(*n, *z) && c.bind(*n, *m, *z).is_empty(), for v_in in c.bind(*n, *m, *v);

    // Entries.
    /// In the method, the second name stands for what the first held at the entry.
    relation stand_in(Callee, Name, Name);
    stand_in(m, OUTSIDE, OUTSIDE) <-- procedure(m, _, _);
    stand_in(m, f, f) <-- calls(_, n, m), chart(c), for (f, _) in c.bindings(*n, *m);
    stand_in(m, v, c.names.at_entry(*v)) <-- unseen(_, m, _, v, _), if *v != OUTSIDE, chart(c);
    /// The second pair is the assumed one, or an extension of it as far as a path with a stand-in.
    relation entered(Callee, Pair, Name, Name);
    entered(m, pair, pair.0, pair.1), entered(m, pair, pair.1, pair.0) <-- bound(_, m, pair, _);
    entered(m, pair, v, b_w) <--
        entered(m, pair, a, b), if ordered(*a, *b) == *pair, stand_in(m, v, _), chart(c), for b_w in c.names.rebased(*v, *a, *b);
    may_hold(entry, Some(*pair), a_in, b_in, Age::FromEntry) <--
        entered(m, pair, a, b), stand_in(m, u, was_u), chart(c), for a_in in c.names.rebased(*a, *u, *was_u),
        stand_in(m, v, was_v), for b_in in c.names.rebased(*b, *v, *was_v),
        procedure(m, entry, _), if c.admits(*entry, a_in, b_in);
    may_hold(entry, None, was_v, v_in, Age::FromEntry) <--
        stand_in(m, v, was_v), stand_in(m, u, was_u), if u != v, procedure(m, entry, _), chart(c),
        for v_in in c.names.rebased(*v, *u, *was_u);
    may_hold(entry, None, WAS_OUTSIDE, OUTSIDE, Age::FromEntry) <-- procedure(_, entry, _);

    // Returns. An exit's pair goes back only to the calls that bind its assumption.
    /// The method has made this pair, in its own names, by the time that it returns to the call.
    relation returned(Point, Callee, Name, Name, Name, Assumed);
    /// The method has made this pair by the time that it returns.
    relation made(Callee, Assumed, Name, Name);
    made(m, aa, a, b) <-- may_hold(exit, aa, a, b, age), if *age == Age::New, procedure(m, _, exit);
    returned(n, m, c.names.root(*a), a, b, None) <-- made(m, assumed, a, b), if assumed.is_none(), calls(_, n, m), chart(c);
    returned(n, m, c.names.root(*a), a, b, aa) <-- made(m, assumed, a, b), if let Some(pair) = assumed, bound(n, m, pair, aa), chart(c);
    /// After the call, the second name is the caller's for the method's first.
    relation back(Point, Callee, Name, Name, Assumed);
    back(n, m, OUTSIDE, OUTSIDE, None) <-- calls(_, n, m);
    back(n, m, f, x, None) <-- calls(_, n, m), chart(c), for (f, x) in c.bindings(*n, *m), if c.keeps(*n, x);
    back(n, m, r, x, None) <-- calls(_, n, m), chart(c), if let Some((r, x)) = c.result(*n, *m);
    back(n, m, c.names.at_entry(*v), z, aa) <-- unseen(n, m, z, v, aa), chart(c);
    /// The same as `returned`, with the first name of the pair in the caller's terms.
    relation half_back(Point, Callee, Name, Name, Name, Assumed);
    half_back(n, m, c.names.root(*b), a_out, b, aa.or(*bb)) <--
        returned(n, m, root, a, b, aa), back(n, m, root, z, bb), chart(c), if c.fuel.spend(1),
        for a_out in c.names.rebased(*a, *root, *z);
    may_hold(n, aa.or(*bb), a, b_out, Age::New) <--
        half_back(n, m, root, a, b, aa), back(n, m, root, z, bb), chart(c),
        for b_out in c.names.rebased(*b, *root, *z), if c.admits(*n, *a, b_out);

    // A pair from before a call lasts, unless the method overwrites one of its names on every way.
    /// It matters whether the method overwrites this name of the caller's.
    relation at_stake(Point, Callee, Name);
    /// On some way through the method, it does not.
    relation spared(Point, Callee, Name);
    /// It matters whether the method overwrites the second name, its own for the caller's first.
    relation watched(Point, Callee, Name, Name);
    /// On some way from its method's entry to the point, the name is not overwritten.
    relation intact(Point, Name);
    at_stake(n, m, a) <-- may_hold(p, _, a, _, _), calls(p, n, m), chart(c), if c.keeps(*n, *a);
    spared(n, m, a) <-- at_stake(n, m, a), chart(c), if c.in_reach(*n, *m, *a).is_none();
    watched(n, m, a, a_in), intact(entry, a_in) <--
        at_stake(n, m, a), procedure(m, entry, _), chart(c), if let Some(a_in) = c.in_reach(*n, *m, *a);
    intact(n, a) <-- intact(p, a), leads_to(p, n), chart(c), if c.fuel.spend(1) && c.keeps(*n, *a);
    at_stake(n, m, a) <-- intact(p, a), calls(p, n, m);
    intact(n, a) <-- spared(n, m, a), calls(p, n, m), intact(p, a);
    /// On some way through the method, it does not overwrite this name of its own.
    relation left_intact(Callee, Name);
    left_intact(m, a) <-- intact(exit, a), procedure(m, _, exit);
    spared(n, m, a) <-- watched(n, m, a, a_in), left_intact(m, a_in);
    /// The pair may hold right before the call.
    relation before(Point, Callee, Assumed, Name, Name, Age);
    before(n, m, aa, a, b, age) <-- may_hold(p, aa, a, b, age), calls(p, n, m);
    may_hold(n, aa, a, b, age) <-- before(n, m, aa, a, b, age), spared(n, m, a), spared(n, m, b), chart(c), if c.fuel.spend(1);
}
