//! Solves the rules of `rules/may/points_to.rs` with bit sets, in waves (Pereira and Berlin, 2009).
//!
//! A wave first lets the sets settle along the edges, and then does the loads, stores and calls of all
//! that they have gained. Many variables gain the same objects in a wave, and share that work.

use super::constraints::*;

use super::equivalence::leaders;
use super::objects::{Objects, UNKNOWN};
use super::sets::PointsTo;
use super::subsets::{NodeId, Subsets};
use super::system::System;
use crate::options::May;
use crate::program::{FieldId, TypeId, Var, ids};
use crate::support::{BitSet, Bits};
use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use indexmap::IndexMap;
use std::mem::take;
use std::rc::Rc;

ids! {
    /// A procedure in a context.
    FrameId;
}

/// Holds all that unknown code can reach.
const ESCAPED: NodeId = NodeId::from_raw_unchecked(0);

/// What is done with each object that a node gets.
#[derive(Clone, Copy)]
enum Use {
    Access { way: Way, cell: Cell, value: NodeId },
    Sift { without: TypeId, to: NodeId },
    Receive { frame: FrameId, call: u32 },
    Escape,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Way {
    Load,
    Store,
}

struct Frame {
    procedure: Procedure,
    context: Context,
    body: Rc<Body>,
    nodes: IndexVec<Var, NodeId>,
    /// The variables whose node is another's.
    followers: BitSet,
}

/// Some objects, with what has been worked out for them.
#[derive(Default)]
struct Group {
    objects: BitSet,
    /// Each node stands for one cell of all the objects: it gets what they hold, or passes its own on to them.
    cells: HashMap<(Way, Cell), NodeId>,
    callees: HashMap<Dispatch, Vec<(Procedure, BitSet)>>,
    /// Empty until a call needs it.
    by_kind: IndexMap<Kind, BitSet, RandomState>,
}

struct WorklistSolver<'a> {
    system: &'a System<'a>,
    sets: Subsets<'a>,
    uses: IndexVec<NodeId, Vec<Use>>,
    frames: IndexVec<FrameId, Frame>,
    frame_ids: HashMap<(Procedure, Context), FrameId>,
    cells: HashMap<u32, Vec<(Cell, NodeId)>>,
    /// By one word of a set of objects. Sets that differ still have most words in common.
    cells_of_words: HashMap<(Way, Cell, BitSet), NodeId>,
    statics: HashMap<FieldId, NodeId>,
    call_edges: HashSet<(FrameId, u32, FrameId)>,
    called_back: HashSet<Kind>,
}

pub fn solve<'a>(system: &'a System<'a>) -> PointsTo {
    let mut solver = WorklistSolver {
        system,
        sets: Subsets::new(Objects::new(system.world), &system.budget),
        uses: IndexVec::new(),
        frames: IndexVec::new(),
        frame_ids: HashMap::default(),
        cells: HashMap::default(),
        cells_of_words: HashMap::default(),
        statics: HashMap::default(),
        call_edges: HashSet::default(),
        called_back: HashSet::default(),
    };
    let escaped = solver.sets.add_node(None);
    solver.add_use(escaped, Use::Escape);
    solver.sets.add_object(ESCAPED, UNKNOWN);
    system.entries.methods.iter().for_each(|&method| solver.call_from_outside(Procedure::Method(method)));

    let mut constrained = FrameId::new(0);
    loop {
        // A frame's constraints go in before its nodes pass anything on, so no use misses an object.
        while constrained < solver.frames.len_idx() && system.budget.allows_step() {
            solver.constrain(constrained);
            constrained += 1;
        }
        let gains = solver.settle();
        if gains.is_empty() || !system.budget.allows_step() {
            return solver.finish();
        }
        for (objects, nodes) in gains {
            let mut group = Group { objects, ..Group::default() };
            for node in nodes {
                for at in (0..solver.uses[node].len()).take_while(|_| system.budget.allows_step()) {
                    solver.apply(solver.uses[node][at], &mut group);
                }
            }
        }
    }
}

impl WorklistSolver<'_> {
    /// Returns the nodes with uses, by what they have gained.
    fn settle(&mut self) -> IndexMap<BitSet, Vec<NodeId>, RandomState> {
        let mut gains = IndexMap::<NodeId, BitSet, RandomState>::default();
        while self.system.budget.allows_step()
            && let Some((node, new)) = self.sets.propagate()
        {
            if self.uses.get(node).is_some_and(|uses| !uses.is_empty()) {
                gains.entry(node).or_default().add(&new);
            }
        }
        let mut by_gain = IndexMap::<_, Vec<_>, _>::default();
        gains.into_iter().for_each(|(node, gain)| by_gain.entry(gain).or_default().push(node));
        by_gain
    }

    fn add_use(&mut self, node: NodeId, used: Use) {
        if self.uses.len_idx() <= node {
            self.uses.resize(node.index() + 1, Vec::new());
        }
        self.uses[node].push(used);
    }

    fn frame(&mut self, procedure: Procedure, context: Context) -> FrameId {
        *self.frame_ids.entry((procedure, context)).or_insert_with_key(|(_, context)| {
            const STEPS_PER_NODE: usize = 8;
            let body = self.system.body(procedure);
            self.system.budget.allows((STEPS_PER_NODE * body.types.len()) as u64);
            let (leaders, mut followers) = (leaders(&body), BitSet::default());
            let own_node = |(variable, &leader): (Var, &Var)| {
                followers.extend((leader != variable).then_some(variable.raw()));
                (leader == variable).then(|| self.sets.add_node(body.types[variable.index()]))
            };
            let own: IndexVec<Var, Option<NodeId>> = leaders.iter_enumerated().map(own_node).collect();
            let nodes = leaders.iter().map(|&leader| own[leader].expect("a leader leads itself")).collect();
            self.frames.push(Frame { procedure, context: context.clone(), body, nodes, followers })
        })
    }

    fn local(&self, frame: FrameId, variable: Var) -> NodeId {
        self.frames[frame].nodes[variable]
    }

    fn static_node(&mut self, field: FieldId) -> NodeId {
        *self.statics.entry(field).or_insert_with(|| self.sets.add_node(None))
    }

    fn cell(&mut self, object: u32, cell: Cell) -> NodeId {
        let cells = self.cells.entry(object).or_default();
        if let Some(&(_, node)) = cells.iter().find(|(known, _)| *known == cell) {
            return node;
        }
        let node = self.sets.add_node(None);
        cells.push((cell, node));
        if self.sets.holds(ESCAPED, object) {
            self.expose(node);
        }
        node
    }

    /// Unknown code reads and writes this cell.
    fn expose(&mut self, cell: NodeId) {
        self.sets.add_object(cell, UNKNOWN);
        self.sets.add_edge(cell, ESCAPED);
    }

    fn call_from_outside(&mut self, procedure: Procedure) {
        let frame = self.frame(procedure, Context::new());
        let body = self.frames[frame].body.clone();
        body.formals().for_each(|formal| self.sets.add_object(self.local(frame, formal), UNKNOWN));
        self.sets.add_edge(self.local(frame, body.returned), ESCAPED);
    }

    fn constrain(&mut self, frame: FrameId) {
        let Frame { body, nodes, followers, .. } = &mut self.frames[frame];
        let (body, node, followers) = (body.clone(), nodes.clone(), take(followers));
        for &constraint in &body.constraints {
            match constraint {
                _ if constraint.assigned().is_some_and(|to| followers.contains(to.raw())) => {}
                Constraint::New { to, site, kind } => {
                    let object = self.sets.objects.id(self.system.object(site, &self.frames[frame].context, kind));
                    self.sets.add_object(node[to], object);
                }
                Constraint::Unknown { to } => self.sets.add_object(node[to], UNKNOWN),
                Constraint::Escape { from } => self.sets.add_edge(node[from], ESCAPED),
                Constraint::Copy { to, from } => self.sets.add_edge(node[from], node[to]),
                Constraint::Sift { to, from, without } => self.add_use(node[from], Use::Sift { without, to: node[to] }),
                Constraint::Load { to, base, cell } => {
                    self.add_use(node[base], Use::Access { way: Way::Load, cell, value: node[to] })
                }
                Constraint::Store { base, cell, from } => {
                    self.add_use(node[base], Use::Access { way: Way::Store, cell, value: node[from] })
                }
                Constraint::LoadStatic { to, field } => {
                    let field = self.static_node(field);
                    self.sets.add_edge(field, node[to]);
                }
                Constraint::StoreStatic { field, from } => {
                    let field = self.static_node(field);
                    self.sets.add_edge(node[from], field);
                }
                Constraint::Initialize(method) => _ = self.frame(Procedure::Method(method), Context::new()),
            }
        }
        for (call, site) in (0..).zip(&body.calls) {
            match site.receiver {
                Some(receiver) => self.add_use(node[receiver], Use::Receive { frame, call }),
                None => {
                    let procedures = self.system.targets(site.dispatch, Kind::Unknown);
                    procedures.iter().for_each(|&procedure| _ = self.call(frame, call, procedure, None));
                }
            }
        }
    }

    fn apply(&mut self, used: Use, Group { objects, cells, callees, by_kind }: &mut Group) {
        match used {
            Use::Access { way, cell, value } => {
                let shared = *cells.entry((way, cell)).or_insert_with(|| self.cell_of_all(way, cell, objects));
                self.connect(way, shared, value);
            }
            Use::Sift { without, to } => {
                let (world, list) = (self.system.world, &self.sets.objects.list);
                let passing = objects.iter().filter(|&it| !list[it as usize].is_certainly(world, without)).collect();
                self.sets.add_objects(to, &passing);
            }
            Use::Receive { frame, call } => {
                let dispatch = self.frames[frame].body.calls[call as usize].dispatch;
                let callees = callees.entry(dispatch).or_insert_with(|| self.by_callee(dispatch, objects, by_kind));
                callees.iter().for_each(|(procedure, receivers)| self.receive(frame, call, *procedure, receivers));
            }
            Use::Escape => objects.iter().for_each(|object| self.escape(object)),
        }
    }

    fn connect(&mut self, way: Way, cell: NodeId, value: NodeId) {
        match way {
            Way::Load => self.sets.add_edge(cell, value),
            Way::Store => self.sets.add_edge(value, cell),
        }
    }

    /// A node that stands for one cell of all the objects.
    fn cell_of_all(&mut self, way: Way, cell: Cell, objects: &BitSet) -> NodeId {
        let key = (objects.word_count() == 1).then(|| (way, cell, objects.clone()));
        if let Some(&known) = key.as_ref().and_then(|key| self.cells_of_words.get(key)) {
            return known;
        }
        let is_loaded_unknown = |object| object == UNKNOWN && way == Way::Load;
        if let Some(only) = objects.only().filter(|&it| !is_loaded_unknown(it)) {
            return self.cell(only, cell);
        }
        let all = self.sets.add_node(None);
        if let Some(key) = key {
            self.cells_of_words.insert(key, all);
            for object in objects.iter() {
                if is_loaded_unknown(object) {
                    self.sets.add_object(all, UNKNOWN);
                } else {
                    let one = self.cell(object, cell);
                    self.connect(way, one, all);
                }
            }
        } else {
            for word in objects.words() {
                let some = self.cell_of_all(way, cell, &word);
                self.connect(way, some, all);
            }
        }
        all
    }

    fn escape(&mut self, object: u32) {
        self.cells.get(&object).cloned().into_iter().flatten().for_each(|(_, cell)| self.expose(cell));
        let kind = self.sets.objects.list[object as usize].kind;
        if self.called_back.insert(kind) {
            self.system.entries.callbacks(kind).into_iter().for_each(|callback| self.call_from_outside(callback));
        }
    }

    /// What a call runs on some receivers, each with those that it runs on.
    fn by_callee(
        &self,
        dispatch: Dispatch,
        receivers: &BitSet,
        by_kind: &mut IndexMap<Kind, BitSet, RandomState>,
    ) -> Vec<(Procedure, BitSet)> {
        if let Dispatch::Direct(only) = dispatch {
            return vec![(only, receivers.clone())];
        }
        if by_kind.is_empty() {
            let kind = |object: u32| self.sets.objects.list[object as usize].kind;
            receivers.iter().for_each(|it| _ = by_kind.entry(kind(it)).or_default().insert(it));
        }
        let mut callees = IndexMap::<Procedure, BitSet, RandomState>::default();
        for (&kind, receivers) in by_kind.iter().take_while(|_| self.system.budget.allows_step()) {
            self.system.targets(dispatch, kind).iter().for_each(|&it| callees.entry(it).or_default().add(receivers));
        }
        callees.into_iter().collect()
    }

    fn receive(&mut self, caller: FrameId, call: u32, procedure: Procedure, receivers: &BitSet) {
        if let May::Objects(_) = self.system.may {
            for receiver in receivers.iter().take_while(|_| self.system.budget.allows_step()) {
                let this = self.call(caller, call, procedure, Some(receiver));
                this.into_iter().for_each(|this| self.sets.add_object(this, receiver));
            }
        } else if let Some(this) = self.call(caller, call, procedure, receivers.iter().next()) {
            self.sets.add_objects(this, receivers);
        }
    }

    /// Returns the node that takes the receiver.
    fn call(&mut self, caller: FrameId, call: u32, procedure: Procedure, receiver: Option<u32>) -> Option<NodeId> {
        let body = self.frames[caller].body.clone();
        let (site, object) = (&body.calls[call as usize], receiver.map(|it| &self.sets.objects.list[it as usize]));
        let callee =
            self.frame(procedure, self.system.context(procedure, &self.frames[caller].context, site.site, object));
        if self.call_edges.insert((caller, call, callee)) {
            self.pass_arguments(caller, site, callee);
        }
        Some(self.local(callee, self.frames[callee].body.this?))
    }

    fn pass_arguments(&mut self, caller: FrameId, call: &CallSite, callee: FrameId) {
        let body = self.frames[callee].body.clone();
        for (formal, actual) in body.bind(call) {
            match actual {
                Some(actual) => self.sets.add_edge(self.local(caller, actual), self.local(callee, formal)),
                None => self.sets.add_object(self.local(callee, formal), UNKNOWN),
            }
        }
        if let Some(result) = call.result {
            self.sets.add_edge(self.local(callee, body.returned), self.local(caller, result));
        }
    }

    fn finish(self) -> PointsTo {
        let (program, (objects, sets)) = (self.system.world.program, self.sets.finish());
        let held: IndexVec<NodeId, Bits> = sets.into_iter().map(Bits::from).collect();
        let mut result = PointsTo::empty(program);
        for Frame { procedure, body, nodes, .. } in &self.frames {
            result.add_frame(program, *procedure, body, |variable| held[nodes[variable]].clone());
        }
        for &(caller, call, callee) in &self.call_edges {
            let site = self.frames[caller].body.calls[call as usize].site;
            result.add_call_edge(self.system.world, site, self.frames[callee].procedure);
        }
        for (&object, cells) in &self.cells {
            result.fields.extend(cells.iter().map(|&(cell, node)| ((object, cell), held[node].clone())));
        }
        result.statics = self.statics.iter().map(|(&field, &node)| (field, held[node].clone())).collect();
        result.escaped = held[ESCAPED].clone();
        result.objects = objects.list;
        result
    }
}
