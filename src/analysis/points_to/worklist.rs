//! Solves the rules of `rules/may/points_to.rs` with bit sets, passing on only what is new.

use super::constraints::*;
use super::objects::{Objects, UNKNOWN};
use super::sets::PointsTo;
use super::system::System;
use crate::program::{FieldId, TypeId, Var, ids};
use crate::support::BitSet;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use std::collections::VecDeque;
use std::mem::take;
use std::rc::Rc;

ids! {
    /// Anything that holds objects.
    NodeId;
    /// A procedure in a context.
    FrameId;
}

/// Holds all that unknown code can reach.
const ESCAPED: NodeId = NodeId::from_raw_unchecked(0);

#[derive(Default)]
struct Node {
    held: BitSet,
    /// The part of `held` that has not been passed on yet.
    new: BitSet,
    declared: Option<TypeId>,
    successors: Vec<NodeId>,
    uses: Vec<Use>,
}

/// What is done with each object that a node gets.
#[derive(Clone, Copy)]
enum Use {
    Load { cell: Cell, to: NodeId },
    Store { cell: Cell, from: NodeId },
    Sift { without: TypeId, to: NodeId },
    Receive { frame: FrameId, call: u32 },
    Escape,
}

struct Frame {
    procedure: Procedure,
    context: Context,
    body: Rc<Body>,
    first_node: NodeId,
}

struct WorklistSolver<'a> {
    system: &'a System<'a>,
    objects: Objects<'a>,
    nodes: IndexVec<NodeId, Node>,
    edges: HashSet<(NodeId, NodeId)>,
    frames: IndexVec<FrameId, Frame>,
    frame_ids: HashMap<(Procedure, Context), FrameId>,
    cells: HashMap<u32, Vec<(Cell, NodeId)>>,
    statics: HashMap<FieldId, NodeId>,
    call_edges: HashSet<(FrameId, u32, FrameId)>,
    called_back: HashSet<Kind>,
    changed: VecDeque<NodeId>,
}

pub fn solve<'a>(system: &'a System<'a>) -> PointsTo {
    let mut solver = WorklistSolver {
        system,
        objects: Objects::new(system.world),
        nodes: vec![Node { uses: vec![Use::Escape], ..Node::default() }].into(),
        edges: HashSet::default(),
        frames: IndexVec::new(),
        frame_ids: HashMap::default(),
        cells: HashMap::default(),
        statics: HashMap::default(),
        call_edges: HashSet::default(),
        called_back: HashSet::default(),
        changed: VecDeque::new(),
    };
    solver.add_object(ESCAPED, UNKNOWN);
    system.entries.methods.iter().for_each(|&method| solver.call_from_outside(Procedure::Method(method)));

    // A frame's constraints go in before its nodes pass anything on, so no use misses an object.
    let mut constrained = FrameId::new(0);
    while system.budget.allows_step() {
        if constrained < solver.frames.len_idx() {
            solver.constrain(constrained);
            constrained += 1;
        } else if let Some(node) = solver.changed.pop_front() {
            solver.propagate(node);
        } else {
            break;
        }
    }
    solver.finish()
}

impl WorklistSolver<'_> {
    fn frame(&mut self, procedure: Procedure, context: Context) -> FrameId {
        *self.frame_ids.entry((procedure, context)).or_insert_with_key(|(_, context)| {
            let (body, first_node) = (self.system.body(procedure), self.nodes.next_idx());
            const STEPS_PER_NODE: usize = 8;
            self.system.budget.allows((STEPS_PER_NODE * body.types.len()) as u64);
            self.nodes.extend(body.types.iter().map(|&declared| Node { declared, ..Node::default() }));
            self.frames.push(Frame { procedure, context: context.clone(), body, first_node })
        })
    }

    fn local(&self, frame: FrameId, variable: Var) -> NodeId {
        self.frames[frame].first_node + variable.index()
    }

    fn static_node(&mut self, field: FieldId) -> NodeId {
        *self.statics.entry(field).or_insert_with(|| self.nodes.push(Node::default()))
    }

    fn cell(&mut self, object: u32, cell: Cell) -> NodeId {
        let cells = self.cells.entry(object).or_default();
        if let Some(&(_, node)) = cells.iter().find(|(known, _)| *known == cell) {
            return node;
        }
        let node = self.nodes.push(Node::default());
        cells.push((cell, node));
        if self.nodes[ESCAPED].held.contains(object) {
            self.expose(node);
        }
        node
    }

    /// Unknown code reads and writes this cell.
    fn expose(&mut self, cell: NodeId) {
        self.add_object(cell, UNKNOWN);
        self.add_edge(cell, ESCAPED);
    }

    fn call_from_outside(&mut self, procedure: Procedure) {
        let frame = self.frame(procedure, Context::new());
        let body = self.frames[frame].body.clone();
        body.formals().for_each(|formal| self.add_object(self.local(frame, formal), UNKNOWN));
        self.add_edge(self.local(frame, body.returned), ESCAPED);
    }

    fn constrain(&mut self, frame: FrameId) {
        let (body, first_node) = (self.frames[frame].body.clone(), self.frames[frame].first_node);
        let node = |variable: Var| first_node + variable.index();
        for &constraint in &body.constraints {
            match constraint {
                Constraint::New { to, site, kind } => {
                    let object = self.objects.id(self.system.object(site, &self.frames[frame].context, kind));
                    self.add_object(node(to), object);
                }
                Constraint::Unknown { to } => self.add_object(node(to), UNKNOWN),
                Constraint::Escape { from } => self.add_edge(node(from), ESCAPED),
                Constraint::Copy { to, from } => self.add_edge(node(from), node(to)),
                Constraint::Sift { to, from, without } => {
                    self.nodes[node(from)].uses.push(Use::Sift { without, to: node(to) })
                }
                Constraint::Load { to, base, cell } => {
                    self.nodes[node(base)].uses.push(Use::Load { cell, to: node(to) })
                }
                Constraint::Store { base, cell, from } => {
                    self.nodes[node(base)].uses.push(Use::Store { cell, from: node(from) })
                }
                Constraint::LoadStatic { to, field } => {
                    let field = self.static_node(field);
                    self.add_edge(field, node(to));
                }
                Constraint::StoreStatic { field, from } => {
                    let field = self.static_node(field);
                    self.add_edge(node(from), field);
                }
                Constraint::Initialize(method) => _ = self.frame(Procedure::Method(method), Context::new()),
            }
        }
        for (call, site) in (0..).zip(&body.calls) {
            match site.receiver {
                Some(receiver) => self.nodes[node(receiver)].uses.push(Use::Receive { frame, call }),
                None => self.dispatch(frame, call, None),
            }
        }
    }

    fn add_object(&mut self, to: NodeId, object: u32) {
        let node = &mut self.nodes[to];
        if self.objects.fitting(node.declared).is_none_or(|fitting| fitting.contains(object))
            && node.held.insert(object)
        {
            self.changed.extend(node.new.is_empty().then_some(to));
            node.new.insert(object);
        }
    }

    fn add_objects(&mut self, to: NodeId, objects: &BitSet) {
        const WORDS_PER_STEP: usize = 8;
        let node = &mut self.nodes[to];
        if !self.system.budget.allows(1 + (objects.word_count() / WORDS_PER_STEP) as u64) {
            return;
        }
        let mut new = objects.without(&node.held);
        if !new.is_empty()
            && let Some(fitting) = self.objects.fitting(node.declared)
        {
            new = new.within(fitting);
        }
        if !new.is_empty() {
            self.changed.extend(node.new.is_empty().then_some(to));
            node.held.add(&new);
            node.new.add(&new);
        }
    }

    fn add_edge(&mut self, from: NodeId, to: NodeId) {
        if from != to && self.edges.insert((from, to)) {
            self.nodes[from].successors.push(to);
            let held = take(&mut self.nodes[from].held);
            self.add_objects(to, &held);
            self.nodes[from].held = held;
        }
    }

    fn propagate(&mut self, node: NodeId) {
        let new = take(&mut self.nodes[node].new);
        for at in 0..self.nodes[node].successors.len() {
            self.add_objects(self.nodes[node].successors[at], &new);
        }
        for at in 0..self.nodes[node].uses.len() {
            let used = self.nodes[node].uses[at];
            new.iter().take_while(|_| self.system.budget.allows_step()).for_each(|object| self.apply(used, object));
        }
    }

    fn apply(&mut self, used: Use, object: u32) {
        match used {
            Use::Load { to, .. } if object == UNKNOWN => self.add_object(to, UNKNOWN),
            Use::Load { cell, to } => {
                let cell = self.cell(object, cell);
                self.add_edge(cell, to);
            }
            Use::Store { cell, from } => {
                let cell = self.cell(object, cell);
                self.add_edge(from, cell);
            }
            Use::Sift { without, .. }
                if self.objects.list[object as usize].is_certainly(self.system.world, without) => {}
            Use::Sift { to, .. } => self.add_object(to, object),
            Use::Receive { frame, call } => self.dispatch(frame, call, Some(object)),
            Use::Escape => {
                self.cells.get(&object).cloned().into_iter().flatten().for_each(|(_, cell)| self.expose(cell));
                let kind = self.objects.list[object as usize].kind;
                if self.called_back.insert(kind) {
                    for callback in self.system.entries.callbacks(kind) {
                        self.call_from_outside(callback);
                    }
                }
            }
        }
    }

    fn dispatch(&mut self, caller: FrameId, call: u32, receiver: Option<u32>) {
        let body = self.frames[caller].body.clone();
        let site = &body.calls[call as usize];
        let kind = self.objects.list[receiver.unwrap_or(UNKNOWN) as usize].kind;
        for &procedure in self.system.targets(site.dispatch, kind).iter() {
            let object = receiver.map(|receiver| &self.objects.list[receiver as usize]);
            let context = self.system.context(procedure, &self.frames[caller].context, site.site, object);
            let callee = self.frame(procedure, context);
            if let Some((this, receiver)) = self.frames[callee].body.this.zip(receiver) {
                self.add_object(self.local(callee, this), receiver);
            }
            if self.call_edges.insert((caller, call, callee)) {
                self.pass_arguments(caller, site, callee);
            }
        }
    }

    fn pass_arguments(&mut self, caller: FrameId, call: &CallSite, callee: FrameId) {
        let body = self.frames[callee].body.clone();
        for (formal, actual) in body.bind(call) {
            match actual {
                Some(actual) => self.add_edge(self.local(caller, actual), self.local(callee, formal)),
                None => self.add_object(self.local(callee, formal), UNKNOWN),
            }
        }
        if let Some(result) = call.result {
            self.add_edge(self.local(callee, body.returned), self.local(caller, result));
        }
    }

    fn finish(mut self) -> PointsTo {
        let program = self.system.world.program;
        let mut result = PointsTo::empty(program);
        let mut held = |node: NodeId| take(&mut self.nodes[node].held).into();
        for Frame { procedure, body, first_node, .. } in &self.frames {
            result.add_frame(program, *procedure, body, |variable| held(*first_node + variable.index()));
        }
        for &(caller, call, callee) in &self.call_edges {
            let site = self.frames[caller].body.calls[call as usize].site;
            result.add_call_edge(self.system.world, site, self.frames[callee].procedure);
        }
        for (&object, cells) in &self.cells {
            result.fields.extend(cells.iter().map(|&(cell, node)| ((object, cell), held(node))));
        }
        result.statics = self.statics.iter().map(|(&field, &node)| (field, held(node))).collect();
        result.escaped = held(ESCAPED);
        result.objects = self.objects.list;
        result
    }
}
