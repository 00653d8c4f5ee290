//! Write sets: what each call and each class initialiser may change, transitively.

use super::direct::{Counted, Direct, Part, Writes, node};
use super::field_set::FieldSet;
use foldhash::{HashMap, HashSet};

use crate::analysis::calls::{Calls, Outside, ResolutionId};
use crate::java::Initializer;
use crate::program::*;
use crate::support::{Adjacency, Bits, close};
use index_vec::IndexVec;
use rayon::prelude::*;

/// How a method ends. What it does only on the way to a `throw` does not concern a normal return.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    Return,
    Any,
}

pub struct WriteSets {
    /// By `node`.
    writes: Vec<Writes>,
    methods: usize,
    /// What each step of initialisation writes, with those that it triggers.
    on_initializing: IndexVec<TypeId, FieldSet>,
}

/// Each method's frame: every field that it, or anything that it calls, may store to.
pub fn frames(calls: &Calls) -> IndexVec<MethodId, FieldSet> {
    let sets = WriteSets::new(calls, Counted::Changes, None);
    let of_methods = || (0..sets.methods).map(|method| &sets.writes[node(method, Part::OnAnyExit)]);
    // Most methods reach one large cycle of calls, and so start the same steps.
    let distinct: HashSet<&Bits> = of_methods().map(|writes| &writes.initializes).collect();
    let by_initializers = |steps: &Bits| {
        let mut fields = FieldSet::default();
        steps.iter().for_each(|step| fields.add(&sets.on_initializing[step as usize]));
        fields
    };
    let initialized: HashMap<&Bits, FieldSet> = distinct.into_par_iter().map(|it| (it, by_initializers(it))).collect();
    let frame = |writes: &Writes| {
        let mut fields = writes.fields.clone();
        fields.add(&initialized[&writes.initializes]);
        fields
    };
    of_methods().map(frame).collect()
}

impl WriteSets {
    /// Without an `outside`, unknown code may write anything.
    pub fn new(calls: &Calls, counted: Counted, outside: Option<&Outside>) -> WriteSets {
        let methods = calls.world.program.methods.len();
        let first_entry = methods + calls.resolutions.len();
        let of_methods =
            (0..methods).into_par_iter().with_max_len(256).map(|id| Direct::of_method(calls, counted, id.into()));
        let of_resolutions = calls.resolutions.raw.par_iter().map(|resolution| {
            Direct::of_resolution(
                calls,
                counted,
                resolution,
                outside.map(|it| first_entry + it.entry_of(resolution.reflects.as_ref())),
            )
        });
        let mut owners: Vec<Direct> = of_methods.chain(of_resolutions).collect();
        if let (Some(outside), Counted::Kills(heap)) = (outside, counted) {
            owners.extend(
                outside.entries.iter().map(|entry| Direct::of_entry(calls.world.program, heap, entry, first_entry)),
            );
        }
        let edges = Adjacency::from_lists(owners.iter().flat_map(|it| &it.0).map(|node| node.includes.iter().copied()));
        let mut writes: Vec<Writes> = owners.into_iter().flat_map(|it| it.0).map(|node| node.own).collect();
        close(&mut writes, &edges, |own, other| counted.add(own, other));

        // The caller's own paths may go through any argument.
        for call in methods..first_entry {
            let to_arguments = std::mem::take(&mut writes[node(call, Part::ToArguments)]);
            [Part::OnReturn, Part::OnAnyExit]
                .into_iter()
                .for_each(|part| counted.add(&mut writes[node(call, part)], &to_arguments));
        }
        let unknown = outside.map(|_| &writes[node(first_entry + Outside::ANY_CALL, Part::OnAnyExit)]);
        WriteSets { on_initializing: close_initializers(calls, counted, &writes, unknown), writes, methods }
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
        // A step runs at most once, and one that this thread is still in is not waited for.
        for step in steps.iter().filter(|&step| !begun.contains(step)) {
            fields.add(&self.on_initializing[step as usize]);
            if fields.all_mutable {
                return FieldSet::ALL_MUTABLE;
            }
        }
        fields
    }
}

/// `unknown` has the writes of a library's unknown code, if they are bounded.
fn close_initializers(
    calls: &Calls,
    counted: Counted,
    writes: &[Writes],
    unknown: Option<&Writes>,
) -> IndexVec<TypeId, FieldSet> {
    let (program, initializers) = (calls.world.program, &calls.world.initializers);
    let writes_of = |class: TypeId| match initializers.of[class] {
        Initializer::Nothing => Writes::default(),
        Initializer::UnknownCode if let Some(unknown) = unknown.filter(|_| !program.types[class].is_application) => {
            unknown.clone()
        }
        Initializer::UnknownCode => Writes { fields: FieldSet::ALL_MUTABLE, ..Writes::default() },
        Initializer::Method(method) => {
            let mut writes = writes[node(method.index(), Part::OnAnyExit)].clone();
            if let Counted::Kills(_) = counted {
                // Nothing can be known about the static fields that a class declares before it is initialised.
                let is_own = |it: &Field| it.kind == FieldKind::Static && it.is_declared() && it.class == Some(class);
                writes.fields.listed.retain(|field| !program.fields.get(field as usize).is_some_and(is_own));
            }
            writes
        }
    };
    let writes: Vec<Writes> = program.types.indices().map(writes_of).collect();
    let along = |step: usize| initializers.coming_along(TypeId::new(step)).iter();
    let edges =
        Adjacency::from_lists(writes.iter().enumerate().map(|(step, it)| it.initializes.iter().chain(along(step))));
    let mut fields: Vec<FieldSet> = writes.into_iter().map(|writes| writes.fields).collect();
    close(&mut fields, &edges, FieldSet::add);
    fields.into()
}
