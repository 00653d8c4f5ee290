//! Shares the search for a write among the calls that have the same targets.

use crate::analysis::must::plan::Planner;
use crate::lowered::{Operation, Resolver};
use crate::program::{FieldId, Insn, MethodId};
use crate::query::Chain;
use foldhash::HashMap;
use std::sync::Mutex;

/// The planner's address, the call's resolution, and the fields.
type Key = (usize, usize, Vec<FieldId>);

#[derive(Default)]
pub struct ChainCache(Mutex<HashMap<Key, Option<Chain>>>);

impl ChainCache {
    /// As `Chain::of`.
    pub fn chain(&self, planner: &Planner, method: MethodId, at: Insn, fields: &[FieldId]) -> Option<Chain> {
        let search = || Chain::of(planner, method, at, fields);
        let Some(key) = key(planner, method, at, fields) else { return search() };
        let cache = || self.0.lock().expect("no thread panics with the lock");
        let known = cache().get(&key).cloned();
        let mut chain = known.unwrap_or_else(|| {
            let found = search();
            cache().insert(key, found.clone());
            found
        })?;
        (chain.steps[0].method, chain.steps[0].at) = (method, at);
        Some(chain)
    }
}

/// Only for a call that does nothing but run known targets. Then its place makes no difference.
fn key(planner: &Planner, method: MethodId, at: Insn, fields: &[FieldId]) -> Option<Key> {
    let operations = planner.calls.body(method).at(at);
    let mut acting = operations.iter().filter(|it| !matches!(it, Operation::MayThrow | Operation::Escape(_)));
    let (Some(&Operation::Call { target, .. }), None) = (acting.next(), acting.next()) else { return None };
    let resolution = &planner.calls.resolutions[target];
    (!resolution.runs_unknown_code).then(|| (std::ptr::from_ref(planner).addr(), target.index(), fields.to_vec()))
}
