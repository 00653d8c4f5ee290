//! Steensgaard's analysis: an assignment unites both sides instead of including one in the other.

use super::constraints::*;
use super::objects::Objects;
use super::sets::PointsTo;
use super::system::System;
use super::unification::{Class, Classes, ESCAPED};
use crate::program::{FieldId, TypeId, Var};
use crate::support::{BitSet, Bits};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use std::rc::Rc;

struct Frame {
    procedure: Procedure,
    body: Rc<Body>,
    first: Class,
}

/// A call with a receiver, and how much of its `Group`'s targets it has been linked to.
struct Waiting {
    frame: usize,
    call: usize,
    receiver: Class,
    /// With the root that the receiver had when it joined.
    group: Option<(usize, Class)>,
    linked: usize,
}

/// The calls with the same dispatch on the same class. They all have the same targets.
#[derive(Default)]
struct Group {
    seen: BitSet,
    /// Positions among the frames.
    targets: IndexSet<usize, RandomState>,
}

struct UnificationSolver<'a> {
    system: &'a System<'a>,
    objects: Objects<'a>,
    classes: Classes,
    frames: Vec<Frame>,
    frame_ids: HashMap<Procedure, usize>,
    statics: HashMap<FieldId, Class>,
    waiting: Vec<Waiting>,
    /// By the receiver's class, the dispatch and the receiver's declared type.
    groups: IndexMap<(Class, Dispatch, Option<TypeId>), Group, RandomState>,
    called_back: BitSet,
    result: PointsTo,
}

pub fn solve<'a>(system: &'a System<'a>) -> PointsTo {
    let mut solver = UnificationSolver {
        system,
        objects: Objects::new(system.world),
        classes: Classes::new(),
        frames: Vec::new(),
        frame_ids: HashMap::default(),
        statics: HashMap::default(),
        waiting: Vec::new(),
        groups: IndexMap::default(),
        called_back: BitSet::default(),
        result: PointsTo::empty(system.world.program),
    };
    system.entries.methods.iter().for_each(|&method| solver.call_from_outside(Procedure::Method(method)));
    let mut constrained = 0;
    while system.budget.allows_step() {
        if constrained < solver.frames.len() {
            solver.constrain(constrained);
            constrained += 1;
        } else if !(solver.call_back() | solver.dispatch_all()) {
            break;
        }
    }
    solver.finish()
}

impl UnificationSolver<'_> {
    fn frame(&mut self, procedure: Procedure) -> usize {
        *self.frame_ids.entry(procedure).or_insert_with(|| {
            let body = self.system.body(procedure);
            self.frames.push(Frame { procedure, first: self.classes.add(body.types.len()), body });
            self.frames.len() - 1
        })
    }

    fn call_from_outside(&mut self, procedure: Procedure) {
        let frame = self.frame(procedure);
        let Frame { body, first, .. } = &self.frames[frame];
        body.formals()
            .chain([body.returned])
            .for_each(|variable| self.classes.unite(ESCAPED, *first + variable.index()));
    }

    fn constrain(&mut self, frame: usize) {
        let (body, first) = (self.frames[frame].body.clone(), self.frames[frame].first);
        let class = |variable: Var| first + variable.index();
        for &constraint in &body.constraints {
            let (variable, other) = match constraint {
                Constraint::New { to, site, kind } => {
                    self.classes.insert(class(to), self.objects.id(self.system.object(site, &Context::new(), kind)));
                    continue;
                }
                Constraint::Initialize(method) => {
                    self.frame(Procedure::Method(method));
                    continue;
                }
                Constraint::Unknown { to: variable } | Constraint::Escape { from: variable } => (variable, ESCAPED),
                Constraint::Copy { to, from } | Constraint::Sift { to, from, .. } => (to, class(from)),
                Constraint::Load { to: variable, base, cell } | Constraint::Store { base, cell, from: variable } => {
                    (variable, self.classes.cell(class(base), cell))
                }
                Constraint::LoadStatic { to: variable, field } | Constraint::StoreStatic { field, from: variable } => {
                    (variable, *self.statics.entry(field).or_insert_with(|| self.classes.add(1)))
                }
            };
            self.classes.unite(class(variable), other);
        }
        for (call, site) in body.calls.iter().enumerate() {
            match (site.dispatch, site.receiver) {
                (Dispatch::Direct(procedure), _) => {
                    let callee = self.frame(procedure);
                    self.link(frame, call, callee);
                }
                (_, receiver) => {
                    let receiver = receiver.map_or(ESCAPED, class);
                    self.waiting.push(Waiting { frame, call, receiver, group: None, linked: 0 });
                }
            }
        }
    }

    fn link(&mut self, caller: usize, call: usize, callee: usize) {
        let (caller, callee) = (&self.frames[caller], &self.frames[callee]);
        let call = &caller.body.calls[call];
        let receiver = callee.body.this.zip(call.receiver).map(|(this, receiver)| (this, Some(receiver)));
        let result = call.result.map(|result| (callee.body.returned, Some(result)));
        for (inner, outer) in callee.body.bind(call).chain(receiver).chain(result) {
            self.classes
                .unite(callee.first + inner.index(), outer.map_or(ESCAPED, |outer| caller.first + outer.index()));
        }
        self.result.add_call_edge(self.system.world, call.site, callee.procedure);
    }

    /// Returns whether any object has newly escaped.
    fn call_back(&mut self) -> bool {
        let escaped =
            self.classes.objects(ESCAPED).map(|escaped| escaped.without(&self.called_back)).unwrap_or_default();
        for kind in self.objects.kinds(&escaped) {
            self.system.entries.callbacks(kind).into_iter().for_each(|callback| self.call_from_outside(callback));
        }
        self.called_back.add(&escaped);
        !escaped.is_empty()
    }

    /// Links each call to the targets that its receiver's class has gained. Returns whether any had.
    fn dispatch_all(&mut self) -> bool {
        let mut has_linked = false;
        let mut is_current = vec![false; self.groups.len()];
        for at in 0..self.waiting.len() {
            let group = self.group_of(at);
            is_current.resize(self.groups.len(), false);
            if !std::mem::replace(&mut is_current[group], true) {
                self.update(group);
            }
            let Waiting { frame, call, linked, .. } = self.waiting[at];
            for target in linked..self.groups[group].targets.len() {
                self.link(frame, call, self.groups[group].targets[target]);
                has_linked = true;
            }
            self.waiting[at].linked = self.groups[group].targets.len();
        }
        has_linked
    }

    fn group_of(&mut self, at: usize) -> usize {
        let waiting = &mut self.waiting[at];
        let root = self.classes.find(waiting.receiver);
        if let Some((group, _)) = waiting.group.filter(|&(_, known)| known == root) {
            return group;
        }
        let body = &self.frames[waiting.frame].body;
        let CallSite { dispatch, receiver, .. } = body.calls[waiting.call];
        let declared = receiver.and_then(|receiver| body.types[receiver.index()]);
        let entry = self.groups.entry((root, dispatch, declared));
        let group = entry.index();
        entry.or_default();
        (waiting.group, waiting.linked) = (Some((group, root)), 0);
        group
    }

    fn update(&mut self, id: usize) {
        let (&(root, dispatch, declared), group) = self.groups.get_index_mut(id).expect("groups stay");
        let Some(held) = self.classes.objects(root) else { return };
        let fitting = self.objects.fitting(declared).map_or_else(|| held.clone(), |fitting| held.within(fitting));
        let new = fitting.without(&group.seen);
        group.seen.add(&new);
        for kind in self.objects.kinds(&new) {
            for &procedure in self.system.targets(dispatch, kind).iter() {
                let callee = self.frame(procedure);
                self.groups[id].targets.insert(callee);
            }
        }
    }

    fn finish(mut self) -> PointsTo {
        let cells = self.classes.cells();
        let mut sets: HashMap<(Class, Option<TypeId>), Bits> = HashMap::default();
        let mut held = |class: Class, declared: Option<TypeId>| {
            let root = self.classes.find(class);
            let filtered = || {
                let Some(objects) = self.classes.objects(root) else { return Bits::default() };
                self.objects.fitting(declared).map_or_else(|| objects.clone(), |fitting| objects.within(fitting)).into()
            };
            sets.entry((root, declared)).or_insert_with(filtered).clone()
        };
        let mut result = self.result;
        for Frame { procedure, body, first } in &self.frames {
            result.add_frame(self.system.world.program, *procedure, body, |variable| {
                held(*first + variable.index(), body.types[variable.index()])
            });
        }
        result.fields = cells.into_iter().map(|(object, cell, class)| ((object, cell), held(class, None))).collect();
        result.statics = self.statics.iter().map(|(&field, &class)| (field, held(class, None))).collect();
        result.escaped = held(ESCAPED, None);
        result.objects = self.objects.list;
        result
    }
}
