//! Write sets: what each call and each class initialiser may change, transitively.

use super::calls::{Calls, ResolutionId};
use super::construction::written_in_view;
use super::direct::{Direct, DirectWrites, Part, Writes, node};
use super::elements::Elements;
use super::field_set::FieldSet;
use super::fields::{Fields, Stability};
use super::getters::Getters;
use super::heap::{FieldTraits, Heap};
use super::origins::lets_this_escape;
use super::outside::Outside;
use crate::analysis::points_to::PointsTo;
use crate::java::{Hierarchy, Initializer, Initializers, initializer};
use crate::options::{Options, Precision};
use crate::program::*;
use crate::support::{Adjacency, Bits, close};
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::Arc;

/// How a method ends. What it does only on the way to a `throw` does not concern a normal return.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Return,
    Any,
}

pub struct ModRef {
    pub heap: Heap,
    pub traits: IndexVec<FieldId, FieldTraits>,
    pub initializers: Arc<Initializers>,
    /// By `node`.
    writes: Vec<Writes>,
    methods: usize,
    /// What each step of initialisation writes, with those that it triggers.
    on_initializing: IndexVec<TypeId, FieldSet>,
}

impl ModRef {
    pub fn new(hierarchy: &Hierarchy, calls: &Calls, points_to: Option<&PointsTo>, options: &Options) -> ModRef {
        let (program, assume) = (hierarchy.program, options.assumptions());
        let initializers = hierarchy.initializers.clone();
        let outside = assume.no_reflection.then(|| Outside::new(hierarchy, &initializers, calls, points_to));
        let is_out_of_reach = |field| outside.as_ref().is_some_and(|outside| !outside.may_write(field));
        let fields = Fields::new(hierarchy, calls, assume, is_out_of_reach);
        let follows_calls = options.precision == Precision::Full && options.context_depth > 0;
        let getters = || follows_calls.then(|| Getters::new(program, calls, &fields, options.looks_beyond_depth()));
        let (elements, getters) = rayon::join(|| Elements::new(program), getters);
        let heap = Heap::new(hierarchy, fields, elements, getters.unwrap_or_default());

        let library_state = heap.library_state(program);
        // With other threads, unknown code may synchronise, and so show all that they write.
        let outside = outside.filter(|_| assume.one_thread);
        let direct =
            DirectWrites { program, calls, heap: &heap, initializers: &initializers, library_state: &library_state };
        let writes = transitive_writes(&direct, outside.as_ref());
        let (methods, (traits, on_initializing)) = (program.methods.len(), Default::default());
        let mut mod_ref = ModRef { heap, traits, initializers, writes, methods, on_initializing };
        let unknown = outside.map(|_| methods + calls.resolutions.len() + Outside::ANY_CALL);
        mod_ref.on_initializing = mod_ref.close_initializers(program, unknown);

        let constructors = program
            .methods
            .raw
            .par_iter()
            .enumerate()
            .filter(|(_, it)| it.modifiers.is_constructor && !assume.one_thread);
        let in_view: Vec<FieldId> =
            constructors.flat_map_iter(|(id, _)| mod_ref.finals_written_in_view(program, calls, id.into())).collect();
        in_view.into_iter().for_each(|field| mod_ref.heap.fields.stability[field] = Stability::Mutable);
        mod_ref.traits = mod_ref.heap.describe(program);
        mod_ref
    }

    /// Adds all that an instruction may write, to any object, if it completes.
    pub fn add_written_by(&self, program: &Program, calls: &Calls, id: MethodId, at: Insn, written: &mut FieldSet) {
        let (method, op) = (&program.methods[id], &program.methods[id].instructions[at].op);
        let begun = || self.initializers.begun_in(program, method);
        written.all_mutable |= self.heap.fields.synchronizes(method, op);
        let mut steps = self.initializers.triggered_by(program, op);
        match *op {
            Op::Store { field, .. } => written.listed.add(self.heap.killed_by_store(field)),
            Op::Call(_) => {
                let (writes, to_receiver) =
                    (self.of_call(calls.at(id, at), Exit::Return), self.to_receiver(calls.at(id, at)));
                [writes, to_receiver].into_iter().for_each(|writes| written.add(&writes.fields));
                steps.add(&writes.initializes);
            }
            _ => {}
        }
        self.heap.written_array(program, calls, id, at).into_iter().for_each(|(_, ended)| written.listed.add(ended));
        if !steps.is_empty() {
            written.add(&self.of_initializing(&steps, &begun()));
        }
    }

    /// What a call may write, other than the fields of its receiver.
    pub fn of_call(&self, resolution: ResolutionId, exit: Exit) -> &Writes {
        let part = if exit == Exit::Return { Part::OnReturn } else { Part::OnAnyExit };
        &self.writes[node(self.methods + resolution.index(), part)]
    }

    pub fn to_receiver(&self, resolution: ResolutionId) -> &Writes {
        &self.writes[node(self.methods + resolution.index(), Part::ToReceiver)]
    }

    /// What these steps of initialisation write, except those that have `begun`.
    pub fn of_initializing(&self, steps: &Bits, begun: &Bits) -> FieldSet {
        let mut fields = FieldSet::default();
        for step in steps.iter().filter(|&step| !begun.contains(step)) {
            fields.add(&self.on_initializing[step as usize]);
            if fields.all_mutable {
                return FieldSet::ALL_MUTABLE;
            }
        }
        fields
    }

    fn finals_written_in_view(&self, program: &Program, calls: &Calls, id: MethodId) -> Vec<FieldId> {
        let (constructor, origins) = (&program.methods[id], &calls.origins[id]);
        let begun = self.initializers.begun_in(program, constructor);
        let publishes = |at, op: &Op| {
            let is_leaked_by = |call: &Call| {
                let resolution = calls.at(id, at);
                call.receiver.is_some_and(|receiver| origins[receiver].may_be_this)
                    && calls.resolutions[resolution].only_harmless().is_none()
                    && self.to_receiver(resolution).receiver_escapes
            };
            lets_this_escape(op, origins) || matches!(op, Op::Call(call) if is_leaked_by(call))
        };
        let synchronizes = |at, op: &Op| {
            let is_unknown = |steps: &Bits| self.of_initializing(steps, &begun).all_mutable;
            let called = matches!(op, Op::Call(_)).then(|| self.of_call(calls.at(id, at), Exit::Any));
            self.heap.fields.synchronizes(constructor, op)
                || is_unknown(&self.initializers.triggered_by(program, op))
                || called.is_some_and(|writes| writes.fields.all_mutable || is_unknown(&writes.initializes))
        };
        let mut fields = written_in_view(constructor, publishes, synchronizes);
        fields.retain(|&field| self.heap.fields.stability[field] == Stability::Final);
        fields
    }

    /// `unknown` is the owner whose writes are those of unknown code, if they are bounded.
    fn close_initializers(&self, program: &Program, unknown: Option<usize>) -> IndexVec<TypeId, FieldSet> {
        let writes_of = |class| match initializer(program, class) {
            Initializer::Nothing => Writes::default(),
            Initializer::UnknownCode if let Some(owner) = unknown.filter(|_| !program.types[class].is_application) => {
                self.writes[node(owner, Part::OnAnyExit)].clone()
            }
            Initializer::UnknownCode => Writes { fields: FieldSet::ALL_MUTABLE, ..Writes::default() },
            Initializer::Method(method) => {
                // Nothing can be known about a class's own static fields before it is initialised.
                let is_own = |field: &Field| field.kind == FieldKind::Static && field.class == Some(class);
                let mut writes = self.writes[node(method.index(), Part::OnAnyExit)].clone();
                writes.fields.listed.retain(|field| !program.fields.get(field as usize).is_some_and(is_own));
                writes
            }
        };
        let writes: Vec<Writes> = program.types.indices().map(writes_of).collect();
        let along = |step: usize| self.initializers.coming_along(program, TypeId::new(step)).iter();
        let edges =
            Adjacency::from_lists(writes.iter().enumerate().map(|(step, it)| it.initializes.iter().chain(along(step))));
        let mut fields: Vec<FieldSet> = writes.into_iter().map(|writes| writes.fields).collect();
        close(&mut fields, &edges, FieldSet::add);
        fields.into()
    }
}

/// By `node`.
fn transitive_writes(direct: &DirectWrites, outside: Option<&Outside>) -> Vec<Writes> {
    let (methods, resolutions) = (direct.program.methods.len(), &direct.calls.resolutions.raw);
    let first_entry = methods + resolutions.len();
    let of_methods = (0..methods).into_par_iter().with_max_len(256).map(|id| direct.of_method(MethodId::new(id)));
    let of_resolutions = resolutions.par_iter().enumerate().map(|(id, resolution)| {
        direct.of_resolution(resolution, outside.map(|outside| first_entry + outside.entry_of(id.into())))
    });
    let entries = outside.map_or(&[][..], |outside| &outside.entries);
    let of_entries = entries.par_iter().map(|entry| direct.of_entry(entry, first_entry));
    let owners: Vec<Direct> = of_methods.chain(of_resolutions).chain(of_entries).collect();
    let includes = owners.iter().flat_map(|owner| owner.includes.iter().map(|nodes| nodes.iter().copied()));
    let edges = Adjacency::from_lists(includes);
    let mut writes: Vec<Writes> = owners.into_iter().flat_map(|owner| owner.writes).collect();
    close(&mut writes, &edges, Writes::add);
    writes
}
