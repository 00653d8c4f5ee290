//! Andersen's analysis, with the call graph found on the way. `callK` and `objectK` are the same
//! rules: only `System::context` differs.

ascent::ascent_source! { #[doc(hidden)] points_to:
    /// The program's constraints and dispatch. It has one row.
    relation system(Shared<'a>);
    /// Unknown code may call this procedure.
    relation called_from_outside(Procedure);
    /// The procedure may run in the frame's context.
    relation reachable(Frame);
    /// A constraint holds in a frame.
    relation constraint(Frame, Constraint);
    /// The node may hold the object.
    relation points_to(Node, Object);
    /// The object comes to the node, which takes it if it fits the node's declared type.
    relation offered(Node, Object);
    /// All that the first node holds comes to the second.
    relation flows(Node, Node);
    /// The same, but for the objects that are certain to be of this class.
    relation sifts(Node, TypeId, Node);
    /// The first node is the base of a load of this cell into the second.
    relation loads(Node, Cell, Node);
    /// The first node is the base of a store of the second into this cell.
    relation stores(Node, Cell, Node);
    /// The node is the receiver of the frame's call with this number.
    relation receives(Node, Frame, usize);
    /// The first frame's call with this number may run the second frame.
    relation call_edge(Frame, usize, Frame);
    /// The same, with this object as the receiver.
    relation dispatched(Frame, usize, Frame, Object);
    /// This cell of the object is loaded or stored.
    relation accessed(Object, Cell);
    /// Unknown code can reach the object.
    relation escaped(Object);

    constraint(frame, *c) <-- reachable(frame), system(s), for c in &s.body(frame.procedure).constraints;
    points_to(node, object) <-- offered(node, object), system(s), if node.admits(s, object);
    offered(to, object) <-- points_to(from, object), flows(from, to);

    // Allocations, copies and static fields.
    offered(frame.local(*to), s.object(*site, &frame.context, *kind)) <--
        constraint(frame, ?Constraint::New { to, site, kind }), system(s);
    flows(frame.local(*from), frame.local(*to)) <-- constraint(frame, ?Constraint::Copy { to, from });
    sifts(frame.local(*from), without, frame.local(*to)) <-- constraint(frame, ?Constraint::Sift { to, from, without });
    offered(to, object) <--
        points_to(from, object), sifts(from, without, to), system(s), if !object.is_certainly(s.world, *without);
    flows(Node::Static(*field), frame.local(*to)) <-- constraint(frame, ?Constraint::LoadStatic { to, field });
    flows(frame.local(*from), Node::Static(*field)) <-- constraint(frame, ?Constraint::StoreStatic { field, from });
    reachable(Frame::outermost(Procedure::Method(*method))) <-- constraint(_, ?Constraint::Initialize(method));

    // Fields and array elements.
    loads(frame.local(*base), cell, frame.local(*to)) <-- constraint(frame, ?Constraint::Load { to, base, cell });
    stores(frame.local(*base), cell, frame.local(*from)) <-- constraint(frame, ?Constraint::Store { base, cell, from });
    flows(Node::Cell(object.clone(), *cell), to), accessed(object, cell) <--
        points_to(base, object), loads(base, cell, to), if object.kind != Kind::Unknown;
    // What is stored into the unknown object escapes, so that object stands for it in turn. To pass
    // it on as well would fill most sets with most objects.
    flows(Node::Unknown, to) <-- points_to(base, Object::unknown()), loads(base, _, to);
    flows(from, Node::Cell(object.clone(), *cell)), accessed(object, cell) <--
        points_to(base, object), stores(base, cell, from);

    // Calls: without a receiver, and once for each object that the receiver may hold.
    call_edge(frame, number, callee) <--
        reachable(frame), system(s),
        for (number, call) in s.body(frame.procedure).calls.iter().enumerate(),
        if call.receiver.is_none(),
        for callee in frame.callees(s, call, None);
    receives(frame.local(receiver), frame, number) <--
        reachable(frame), system(s),
        for (number, call) in s.body(frame.procedure).calls.iter().enumerate(),
        if let Some(receiver) = call.receiver;
    dispatched(frame, number, callee, object) <--
        points_to(receiver, object), receives(receiver, frame, number), system(s),
        for callee in frame.callees(s, &s.body(frame.procedure).calls[*number], Some(object));
    call_edge(frame, number, callee) <-- dispatched(frame, number, callee, _);
    offered(callee.local(this), object) <--
        dispatched(_, _, callee, object), system(s), if let Some(this) = s.body(callee.procedure).this;

    // Arguments and results.
    reachable(callee) <-- call_edge(_, _, callee);
    flows(actual.map_or(Node::Unknown, |actual| frame.local(actual)), callee.local(formal)) <--
        call_edge(frame, number, callee), system(s),
        for (formal, actual) in s.body(callee.procedure).bind(&s.body(frame.procedure).calls[*number]);
    flows(callee.local(s.body(callee.procedure).returned), frame.local(result)) <--
        call_edge(frame, number, callee), system(s),
        if let Some(result) = s.body(frame.procedure).calls[*number].result;

    // Unknown code can return, read, write and call back whatever has escaped to it.
    offered(Node::Unknown, Object::unknown());
    flows(Node::Unknown, Node::Escaped);
    flows(Node::Unknown, frame.local(*to)) <-- constraint(frame, ?Constraint::Unknown { to });
    flows(frame.local(*from), Node::Escaped) <-- constraint(frame, ?Constraint::Escape { from });
    escaped(object) <-- points_to(?Node::Escaped, object);
    flows(Node::Unknown, Node::Cell(object.clone(), *cell)), flows(Node::Cell(object.clone(), *cell), Node::Escaped) <--
        escaped(object), accessed(object, cell);
    called_from_outside(procedure) <-- escaped(object), system(s), for procedure in s.entries.callbacks(object.kind);
    reachable(frame.clone()), flows(frame.local(s.body(*procedure).returned), Node::Escaped) <--
        called_from_outside(procedure), system(s), let frame = Frame::outermost(*procedure);
    flows(Node::Unknown, Frame::outermost(*procedure).local(formal)) <--
        called_from_outside(procedure), system(s), for formal in s.body(*procedure).formals();
}
