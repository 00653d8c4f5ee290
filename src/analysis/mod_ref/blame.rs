//! Follows an instruction that ends a path down to what writes its fields.

use super::direct::Writes;
use super::field_set::FieldSet;
use super::kills::ModRef;
use super::write_sets::Exit;
use crate::analysis::calls::{Calls, Resolved};
use crate::java::Initializer;
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use crate::support::Bits;
use foldhash::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Culprit {
    Store,
    UnknownCode,
    /// The initialiser of a class whose code is not shown.
    UnknownInitializer(TypeId),
    Synchronization,
}

pub struct Blame {
    /// The first instruction, then each that the one before runs. The last is the culprit.
    pub chain: Vec<(MethodId, Insn)>,
    pub culprit: Culprit,
}

pub struct Suspects<'a> {
    pub calls: &'a Calls<'a>,
    pub mod_ref: &'a ModRef,
    /// Those of the paths that have ended.
    pub fields: &'a [FieldId],
}

/// An instruction that the search has come to.
#[derive(Clone, Copy)]
struct Lead {
    method: MethodId,
    at: Insn,
    /// Whether the method's `this` may be an object that the paths go through.
    counts_this: bool,
    /// A position in the list of leads.
    caller: Option<usize>,
}

impl Suspects<'_> {
    pub fn may_write(&self, method: MethodId, at: Insn) -> bool {
        let body = self.calls.body(method);
        body.at(at).iter().any(|operation| self.is_among(&self.mod_ref.all_written_by(&body, operation)))
    }

    fn is_among(&self, written: &FieldSet) -> bool {
        self.fields.iter().any(|&field| written.contains(field, self.mod_ref.traits[field].is_final))
    }

    /// The shortest chain. Of several, one to a store, which no assumption can lift.
    pub fn blame(&self, method: MethodId, at: Insn) -> Option<Blame> {
        let mut leads = vec![Lead { method, at, counts_this: true, caller: None }];
        let (mut level, mut seen) = (0..1, HashSet::default());
        while !level.is_empty() {
            if let Some((culprit, last)) = level.clone().filter_map(|n| Some((self.culprit(leads[n])?, n))).min() {
                let chain =
                    std::iter::successors(Some(last), |&n| leads[n].caller).map(|n| (leads[n].method, leads[n].at));
                return Some(Blame { chain: chain.collect::<Vec<_>>().into_iter().rev().collect(), culprit });
            }
            for caller in level.clone() {
                for (method, counts_this) in self.run_by(leads[caller]).into_iter().filter(|&it| seen.insert(it)) {
                    let outlooks = self.calls.world.program.methods[method].outlooks().into_iter_enumerated();
                    leads.extend(outlooks.filter(|(_, outlook)| outlook.returns).map(|(at, _)| Lead {
                        method,
                        at,
                        counts_this,
                        caller: Some(caller),
                    }));
                }
            }
            level = level.end..leads.len();
        }
        None
    }

    /// An object that a callee makes is on none of its caller's paths.
    fn counts(&self, lead: Lead, base: Option<Var>) -> bool {
        let origin = base.map(|base| self.calls.origins[lead.method][base]);
        lead.caller.is_none()
            || origin.is_none_or(|it| it.may_be_foreign || it.may_be_argument || it.may_be_this && lead.counts_this)
    }

    fn culprit(&self, lead: Lead) -> Option<Culprit> {
        let body = self.calls.body(lead.method);
        let culprit = |operation: &Resolved| {
            let written = self.mod_ref.written_by(&body, operation, Exit::Return, body.linkage.begun);
            match *operation {
                Operation::Store { cell: Cell::Internal | Cell::Contents, .. } => None,
                Operation::Store { .. } | Operation::CopyElements { .. } => {
                    (self.counts(lead, written.base) && self.is_among(&written.of_base)).then_some(Culprit::Store)
                }
                _ if !self.is_among(&written.all()) => None,
                Operation::Call { target, .. } => {
                    self.calls.resolutions[target].runs_unknown_code.then_some(Culprit::UnknownCode)
                }
                Operation::Initialize(used) => {
                    let steps = body.linkage.steps(used);
                    let unknown =
                        self.calls.world.initializers.run_by(&steps).find(|&(_, it)| it == Initializer::UnknownCode);
                    unknown.map(|(class, _)| Culprit::UnknownInitializer(class))
                }
                _ => Some(Culprit::Synchronization),
            }
        };
        body.at(lead.at).iter().filter_map(culprit).min()
    }

    /// The methods that an instruction runs and that may lead to a write, each with `counts_this`.
    fn run_by(&self, lead: Lead) -> Vec<(MethodId, bool)> {
        let (body, sets, mut methods) = (self.calls.body(lead.method), &self.mod_ref.sets, Vec::new());
        let writes = |it: &Writes| {
            self.is_among(&it.fields) || self.is_among(&sets.of_initializing(&it.initializes, &Bits::EMPTY))
        };
        for operation in body.at(lead.at) {
            match operation {
                Operation::Initialize(used) => methods.extend(
                    self.calls.world.initializers.methods_run_by(&body.linkage.steps(used)).map(|it| (it, false)),
                ),
                Operation::Call { call, target, .. } => {
                    let counts_this = self.counts(lead, call.receiver);
                    if writes(sets.of_call(target, Exit::Return)) || counts_this && writes(sets.to_receiver(target)) {
                        methods
                            .extend(self.calls.resolutions[target].methods.iter().map(|&method| (method, counts_this)));
                    }
                }
                _ => {}
            }
        }
        methods
    }
}
