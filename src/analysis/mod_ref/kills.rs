//! What each operation may write: the question that later analyses ask.

use super::construction::written_in_view;
use super::direct::Counted;
use super::elements::Elements;
use super::field_set::FieldSet;
use super::getters::Getters;
use super::heap::{FieldTraits, Heap, Write};

use super::stability::{Stability, stability};
use super::write_sets::{Exit, WriteSets};
use crate::analysis::calls::{Body, Calls, Resolved};

use crate::lowered::{Cell, Operation, Resolver};
use crate::options::{Options, Precision};
use crate::program::*;
use crate::support::Bits;
use index_vec::IndexVec;
use rayon::prelude::*;

pub struct ModRef {
    pub heap: Heap,
    pub traits: IndexVec<FieldId, FieldTraits>,
    pub sets: WriteSets,
}

/// What an operation may write.
#[derive(Default)]
pub struct Written {
    pub of_any_object: FieldSet,
    /// Of the object in `base`, or of the static fields.
    pub of_base: FieldSet,
    pub base: Option<Var>,
}

impl Written {
    pub fn all(mut self) -> FieldSet {
        self.of_any_object.add(&self.of_base);
        self.of_any_object
    }
}

impl ModRef {
    pub fn new(calls: &Calls, options: &Options) -> ModRef {
        let (program, assume) = (calls.world.program, options.assumptions());
        let outside = calls.outside.as_ref();
        let stability = stability(calls, |field| outside.is_some_and(|outside| !outside.may_write(field)));
        let follows_calls = options.precision == Precision::Full && options.context_depth > 0;
        let getters = || follows_calls.then(|| Getters::new(calls, options.looks_beyond_depth()));
        let (elements, getters) = rayon::join(|| Elements::new(calls), getters);
        let heap = Heap::new(&calls.world, stability, elements, getters.unwrap_or_default());

        // With other threads, unknown code may synchronise, and so show all that they write.
        let sets = WriteSets::new(calls, Counted::Kills(&heap), outside.filter(|_| assume.one_thread));
        let mut mod_ref = ModRef { heap, traits: IndexVec::new(), sets };
        let constructors = program
            .methods
            .raw
            .par_iter()
            .enumerate()
            .filter(|(_, it)| it.modifiers.is_constructor && !assume.one_thread);
        let in_view: Vec<FieldId> =
            constructors.flat_map_iter(|(id, _)| mod_ref.finals_written_in_view(&calls.body(id.into()))).collect();
        in_view.into_iter().for_each(|field| mod_ref.heap.stability[field] = Stability::Mutable);
        mod_ref.traits = mod_ref.heap.describe(program);
        mod_ref
    }

    /// The same analysis over `Heap::of_every_field`, for those who want to know more than what is killed.
    pub fn of_every_field(&self, calls: &Calls) -> ModRef {
        let heap = self.heap.of_every_field(&calls.world);
        let outside = calls.outside.as_ref().filter(|_| !calls.detail.has_threads);
        ModRef { sets: WriteSets::new(calls, Counted::Kills(&heap), outside), heap, traits: self.traits.clone() }
    }

    /// `begun` are the steps of initialisation that have certainly begun, and `exit` is how a call ends.
    pub fn written_by(&self, body: &Body, operation: &Resolved, exit: Exit, begun: &Bits) -> Written {
        let (world, mut written) = (&body.linkage.resolver.world, Written::default());
        match *operation {
            Operation::Initialize(used) => {
                written.of_any_object = self.sets.of_initializing(world.initializers.started_by(used), begun)
            }
            Operation::Synchronize(_) => written.of_any_object = FieldSet::ALL_MUTABLE,
            Operation::Call { call, target, .. } => {
                let writes = self.sets.of_call(target, exit);
                written.of_any_object = self.sets.of_initializing(&writes.initializes, begun);
                written.of_any_object.add(&writes.fields);
                (written.base, written.of_base) = (call.receiver, self.sets.to_receiver(target).fields.clone());
            }
            _ if let Some(Write { base, fields }) = self.heap.write(world.program, body.method, operation) => {
                (written.base, written.of_base) = (base, FieldSet::of(fields.clone()))
            }
            _ => {}
        }
        written
    }

    /// All that an operation may write if it completes, wherever in its method it stands.
    pub fn all_written_by(&self, body: &Body, operation: &Resolved) -> FieldSet {
        self.written_by(body, operation, Exit::Return, body.linkage.begun).all()
    }

    /// Like `Operation::escaping`, with the receiver of a call whose targets let that escape.
    pub fn escaping(&self, operation: &Resolved) -> impl Iterator<Item = Var> {
        let receiver = match *operation {
            Operation::Call { call, target, .. } => {
                call.receiver.filter(|_| self.sets.to_receiver(target).receiver_escapes)
            }
            _ => None,
        };
        operation.escaping().chain(receiver)
    }

    fn finals_written_in_view(&self, constructor: &Body) -> Vec<FieldId> {
        let origins = &constructor.linkage.resolver.origins[constructor.linkage.id];
        let publishes = |operation: &Resolved| {
            // An object that only refers to itself is in no other thread's view.
            !matches!(operation, Operation::Store { cell: Cell::Internal, .. })
                && self.escaping(operation).any(|it| origins[it].may_be_this)
        };
        let synchronizes = |operation: &Resolved| {
            self.written_by(constructor, operation, Exit::Any, constructor.linkage.begun).of_any_object.all_mutable
        };
        let mut fields = written_in_view(constructor, publishes, synchronizes);
        fields.retain(|&field| self.heap.stability[field] == Stability::Final);
        fields
    }
}
