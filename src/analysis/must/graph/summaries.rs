//! What the threads remember of the methods that they have run.

use crate::analysis::must::Shape;
use crate::analysis::must::plan::Scope;
use crate::program::MethodId;
use foldhash::HashMap;
use index_vec::IndexVec;
use std::collections::BTreeSet;
use std::sync::{Arc, RwLock};

/// Keeps memory bounded when a method is called with ever new states.
const MAX_SUMMARIES_PER_METHOD: usize = 256;
const NOT_POISONED: &str = "no thread panics with the lock";

/// What a method returns, by its depth and what it was handed.
type Results = HashMap<(usize, Shape), Arc<Shape>>;

pub struct Summaries {
    results: IndexVec<MethodId, RwLock<Results>>,
    over_budget: RwLock<BTreeSet<MethodId>>,
}

impl Summaries {
    pub fn new(method_count: usize) -> Summaries {
        Summaries { results: (0..method_count).map(|_| RwLock::default()).collect(), over_budget: RwLock::default() }
    }

    pub fn get_or_find(&self, callee: Scope, handed: Shape, find: impl FnOnce(&Shape) -> Shape) -> Arc<Shape> {
        let (known, key) = (&self.results[callee.method], (callee.depth, handed));
        if let Some(shape) = known.read().expect(NOT_POISONED).get(&key) {
            return shape.clone();
        }
        let shape = Arc::new(find(&key.1));
        let mut known = known.write().expect(NOT_POISONED);
        if known.len() == MAX_SUMMARIES_PER_METHOD {
            known.clear();
        }
        known.insert(key, shape.clone());
        shape
    }

    pub fn note_over_budget(&self, method: MethodId) {
        self.over_budget.write().expect(NOT_POISONED).insert(method);
    }

    /// The methods so far whose graphs have lost paths to a budget.
    pub fn over_budget(&self) -> BTreeSet<MethodId> {
        self.over_budget.read().expect(NOT_POISONED).clone()
    }
}
