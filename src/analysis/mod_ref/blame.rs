//! Follows an instruction that ends a path down to what writes its fields.

use super::calls::Calls;
use super::direct::Writes;
use super::field_set::FieldSet;
use super::writes::{Exit, ModRef};
use crate::java::{Initializer, initializer};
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
    pub program: &'a Program,
    pub calls: &'a Calls,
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
        let mut written = FieldSet::default();
        self.mod_ref.add_written_by(self.program, self.calls, method, at, &mut written);
        self.is_among(&written)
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
                    let returns = self.program.methods[method].reaching_return().into_iter_enumerated();
                    leads.extend(returns.filter(|(_, (returns, _))| *returns).map(|(at, _)| Lead {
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
        lead.caller.is_none() || origin.is_none_or(|it| it.may_be_foreign || it.may_be_this && lead.counts_this)
    }

    fn culprit(&self, lead: Lead) -> Option<Culprit> {
        let (program, heap, method) = (self.program, &self.mod_ref.heap, &self.program.methods[lead.method]);
        let op = &method.instructions[lead.at].op;
        let stored = match *op {
            Op::Store { base, field, .. } => Some((base, heap.killed_by_store(field))),
            _ => {
                heap.written_array(program, self.calls, lead.method, lead.at).map(|(array, ended)| (Some(array), ended))
            }
        };
        if stored.is_some_and(|(base, ended)| self.counts(lead, base) && self.is_among(&FieldSet::of(ended.clone()))) {
            return Some(Culprit::Store);
        }
        if !self.may_write(lead.method, lead.at) {
            return None;
        }
        let resolution =
            matches!(op, Op::Call(_)).then(|| &self.calls.resolutions[self.calls.at(lead.method, lead.at)]);
        let unknown = self.initialized_by(lead).find(|&class| initializer(program, class) == Initializer::UnknownCode);
        match resolution {
            Some(resolution) if resolution.runs_unknown_code => Some(Culprit::UnknownCode),
            Some(resolution)
                if resolution.harmless.is_some_and(|it| it.locks_receiver) && heap.fields.has_threads() =>
            {
                Some(Culprit::Synchronization)
            }
            _ if heap.fields.synchronizes(method, op) => Some(Culprit::Synchronization),
            _ => unknown.map(Culprit::UnknownInitializer),
        }
    }

    fn initialized_by(&self, lead: Lead) -> impl Iterator<Item = TypeId> {
        let (program, initializers, method) =
            (self.program, &self.mod_ref.initializers, &self.program.methods[lead.method]);
        let steps = initializers
            .triggered_by(program, &method.instructions[lead.at].op)
            .without(&initializers.begun_in(program, method));
        initializers.run_by(program, &steps).collect::<Vec<_>>().into_iter()
    }

    /// The methods that an instruction runs and that may lead to a write, each with `counts_this`.
    fn run_by(&self, lead: Lead) -> Vec<(MethodId, bool)> {
        let program = self.program;
        let mut methods = Vec::new();
        for class in self.initialized_by(lead) {
            if let Initializer::Method(method) = initializer(program, class) {
                methods.push((method, false));
            }
        }
        if let Op::Call(call) = &program.methods[lead.method].instructions[lead.at].op {
            let (id, counts_this) = (self.calls.at(lead.method, lead.at), self.counts(lead, call.receiver));
            let writes = |it: &Writes| {
                self.is_among(&it.fields) || self.is_among(&self.mod_ref.of_initializing(&it.initializes, &Bits::EMPTY))
            };
            if writes(self.mod_ref.of_call(id, Exit::Return)) || counts_this && writes(self.mod_ref.to_receiver(id)) {
                methods.extend(self.calls.resolutions[id].methods.iter().map(|&method| (method, counts_this)));
            }
        }
        methods
    }
}
