//! The states of the methods that have been asked about, for threads to share.
//!
//! A backend's own states belong to one thread, so these are copies: a shape for each point.

use super::redundant::{Redundant, redundant};
use crate::analysis::must::{self, Engine, Moment, Repeat, Shape};
use crate::program::MethodId;
use anyhow::Result;
use foldhash::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// In variables and edges, of about 10 bytes each. Past that in all, what is kept is dropped.
/// A method that takes a quarter of it alone is solved for each question instead.
const MAX_SIZE: usize = 40_000_000;

#[derive(Default)]
struct Method {
    /// Before and after each instruction, in turn. It is empty for a method that is too large.
    shapes: Option<Vec<Arc<Shape>>>,
    reads: Option<Arc<Reads>>,
}

/// The loads and calls whose result another variable holds, and those of them that someone could act on.
pub struct Reads {
    pub repeats: Vec<Repeat>,
    pub redundant: Vec<Redundant>,
}

impl Reads {
    fn of(engine: &Engine, solution: &mut dyn must::Solution) -> Arc<Reads> {
        let planner = engine.planner(solution.scope().method);
        Arc::new(Reads { repeats: must::repeats(engine.program, solution), redundant: redundant(planner, solution) })
    }
}

#[derive(Default)]
pub struct Solved {
    /// Each has a lock of its own, so that a thread waits only for the method that it asks about.
    methods: Mutex<HashMap<MethodId, Arc<Mutex<Method>>>>,
    size: AtomicUsize,
    /// How often a method has been solved.
    pub runs: AtomicUsize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Solved {
    fn method(&self, id: MethodId) -> Arc<Mutex<Method>> {
        let mut methods = lock(&self.methods);
        if self.size.load(Relaxed) > MAX_SIZE {
            methods.clear();
            self.size.store(0, Relaxed);
        }
        methods.entry(id).or_default().clone()
    }

    fn solve<'e>(&self, engine: &'e Engine, id: MethodId) -> Result<Box<dyn must::Solution + 'e>> {
        self.runs.fetch_add(1, Relaxed);
        engine.solve(id, engine.options.backend, false)
    }

    pub fn reads(&self, engine: &Engine, id: MethodId) -> Result<Arc<Reads>> {
        let method = self.method(id);
        let reads = &mut lock(&method).reads;
        match reads {
            Some(reads) => Ok(reads.clone()),
            None => Ok(reads.insert(Reads::of(engine, &mut *self.solve(engine, id)?)).clone()),
        }
    }

    pub fn shape(&self, engine: &Engine, id: MethodId, moment: Moment) -> Result<Arc<Shape>> {
        let method = self.method(id);
        let mut method = lock(&method);
        if method.shapes.is_none() {
            *method = self.keep_all(engine, id)?;
        }
        let (Moment::Before(at) | Moment::After(at)) = moment;
        match method.shapes.as_ref().and_then(|it| it.get(2 * at.index() + usize::from(moment == Moment::After(at)))) {
            Some(shape) => Ok(shape.clone()),
            None => Ok(Arc::new(Shape::clone(&self.solve(engine, id)?.aliases(moment)))),
        }
    }

    fn keep_all(&self, engine: &Engine, id: MethodId) -> Result<Method> {
        let (mut solution, mut shapes, mut size) = (self.solve(engine, id)?, Vec::<Arc<Shape>>::new(), 0);
        for moment in
            engine.program.methods[id].instructions.indices().flat_map(|at| [Moment::Before(at), Moment::After(at)])
        {
            let shape = solution.aliases(moment);
            let same = shapes.last().filter(|last| ***last == *shape).cloned();
            size += 1 + if same.is_some() { 0 } else { 8 + shape.variables.len() + shape.edges.len() };
            shapes.push(same.unwrap_or_else(|| Arc::new(Shape::clone(&shape))));
            if size > MAX_SIZE / 4 {
                (shapes, size) = (Vec::new(), 0);
                break;
            }
        }
        self.size.fetch_add(size, Relaxed);
        Ok(Method { shapes: Some(shapes), reads: Some(Reads::of(engine, &mut *solution)) })
    }
}
