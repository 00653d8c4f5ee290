//! Runs `rules/may/points_to.rs`: the specification that the worklist solver is tested against.

use super::constraints::*;
use super::objects::{Object, Objects};
use super::sets::PointsTo;
use super::system::System;
use crate::program::{FieldId, TypeId, Var};
use crate::support::Bits;
use by_address::ByAddress;
use foldhash::HashMap;

#[path = "../../../rules/may/points_to.rs"]
mod source;

type Shared<'a> = ByAddress<&'a System<'a>>;

/// A procedure in a context.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Frame {
    procedure: Procedure,
    context: Context,
}

impl Frame {
    fn outermost(procedure: Procedure) -> Frame {
        Frame { procedure, context: Context::new() }
    }

    fn local(&self, variable: Var) -> Node {
        Node::Local(self.clone(), variable)
    }

    fn callees(&self, system: &System, call: &CallSite, receiver: Option<&Object>) -> Vec<Frame> {
        let frame =
            |&procedure| Frame { procedure, context: system.context(procedure, &self.context, call.site, receiver) };
        system.targets(call.dispatch, receiver.map_or(Kind::Unknown, |object| object.kind)).iter().map(frame).collect()
    }
}

/// Anything that holds objects.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Local(Frame, Var),
    Cell(Object, Cell),
    Static(FieldId),
    /// Holds the unknown object alone.
    Unknown,
    /// Holds all that unknown code can reach.
    Escaped,
}

impl Node {
    fn admits(&self, system: &System, object: &Object) -> bool {
        let declared = match self {
            Node::Local(frame, variable) => system.body(frame.procedure).types[variable.index()],
            _ => None,
        };
        system.budget.allows_step() && declared.is_none_or(|declared| object.fits(system.world, declared))
    }
}

ascent::ascent! {
    struct Rules<'a>;
    include_source!(source::points_to);
}

pub fn solve<'a>(system: &'a System<'a>) -> PointsTo {
    let program = system.world.program;
    let entries = system.entries.methods.iter().map(|&method| (Procedure::Method(method),)).collect();
    let mut rules = Rules { system: vec![(ByAddress(system),)], called_from_outside: entries, ..Rules::default() };
    rules.run();

    let mut objects = Objects::new(system.world);
    let mut sets: HashMap<&Node, Bits> = HashMap::default();
    for (node, object) in &rules.points_to {
        sets.entry(node).or_default().insert(objects.id(object.clone()));
    }
    let mut result = PointsTo::empty(program);
    for (frame,) in &rules.reachable {
        result.add_frame(program, frame.procedure, &system.body(frame.procedure), |variable| {
            sets.remove(&frame.local(variable)).unwrap_or_default()
        });
    }
    for (frame, number, callee) in &rules.call_edge {
        result.add_call_edge(system.world, system.body(frame.procedure).calls[*number].site, callee.procedure);
    }
    for (node, set) in sets {
        match node {
            Node::Cell(object, cell) => _ = result.fields.insert((objects.id(object.clone()), *cell), set),
            Node::Static(field) => _ = result.statics.insert(*field, set),
            Node::Escaped => result.escaped = set,
            Node::Local(..) | Node::Unknown => {}
        }
    }
    result.objects = objects.list;
    result
}
