//! Chooses the methods to report on, and spreads them over the threads.

use super::Engine;
use crate::program::{MethodId, Program};
use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The methods with instructions, of the application or of everything, that one of `only` picks if that
/// is not empty: by a part of the full name, or as `Class.method`.
pub fn select_roots(program: &Program, all: bool, only: &[String]) -> Result<Vec<MethodId>> {
    let with_body = program.methods.indices().filter(|&id| program.methods[id].has_body());
    let roots: Vec<MethodId> = with_body.filter(|&id| all || program.methods[id].is_application).collect();
    // A jar may hold only interfaces and annotations.
    ensure!(
        !roots.is_empty() || program.known.bytecode,
        "ApplicationClass.facts names no class with instructions: pass --roots all to report on every method"
    );
    if only.is_empty() {
        return Ok(roots);
    }
    let names: Vec<String> = roots.iter().map(|&root| program.method_name(root)).collect();
    let picks = |text: &str, at: usize| {
        let named = text.rsplit_once('.').zip(program.signature(roots[at]));
        names[at].contains(text)
            || named.is_some_and(|((class, name), it)| it.name == name && names_class(class, it.class))
    };
    if let Some(text) = only.iter().find(|text| !(0..roots.len()).any(|at| picks(text, at))) {
        let closest: Vec<String> =
            closest_methods(program, text, roots.into_iter()).into_iter().map(|id| program.method_name(id)).collect();
        bail!("--only {text:?} matches no root method. The closest are:\n  {}", closest.join("\n  "));
    }
    Ok((0..roots.len()).filter(|&at| only.iter().any(|text| picks(text, at))).map(|at| roots[at]).collect())
}

/// Whether `typed` is the class's name, or its end from a package or an outer class on.
pub fn names_class(typed: &str, class: &str) -> bool {
    class
        .replace('$', ".")
        .strip_suffix(&typed.replace('$', "."))
        .is_some_and(|start| start.is_empty() || start.ends_with('.'))
}

/// The few methods that someone who typed `text` may have meant.
pub fn closest_methods(program: &Program, text: &str, methods: impl Iterator<Item = MethodId>) -> Vec<MethodId> {
    closest(text, methods, |id| {
        let Some(signature) = program.signature(id) else { return vec![program.method_name(id)] };
        let class = signature.class.rsplit('.').next().unwrap_or_default();
        let qualified = [class, signature.class].map(|class| format!("{class}.{}", signature.name));
        [signature.name, class]
            .map(String::from)
            .into_iter()
            .chain(qualified)
            .chain(text.starts_with('<').then(|| program.method_name(id)))
            .collect()
    })
}

/// The few candidates with a spelling nearest to `text`.
pub fn closest<T: Copy>(text: &str, among: impl Iterator<Item = T>, spellings: impl Fn(T) -> Vec<String>) -> Vec<T> {
    const SHOWN: usize = 5;
    // Comparing takes quadratic time, and a name can be a megabyte long.
    let clipped = |text: &str| text.chars().take(300).collect::<String>().to_lowercase();
    let text = clipped(text);
    let likeness = |candidate| {
        spellings(candidate).iter().map(|it| strsim::normalized_levenshtein(&text, &clipped(it))).fold(0.0, f64::max)
    };
    let ranked = among.map(|candidate| (likeness(candidate), candidate)).sorted_by(|a, b| b.0.total_cmp(&a.0));
    ranked.take(SHOWN).map(|(_, candidate)| candidate).collect()
}

/// Runs `work` on `0..count`, started in that order on all threads, and returns the results in
/// order. After an error nothing more is started.
pub fn in_parallel<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let take = |_| {
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&at| at < count);
        taken.map(|at| (at, work(at).inspect_err(|_| next.store(count, Relaxed)))).collect::<Vec<_>>()
    };
    let mut results: Vec<_> =
        (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).flat_map_iter(take).collect();
    results.sort_unstable_by_key(|&(at, _)| at);
    results.into_iter().map(|(_, result)| result).collect()
}

impl Engine<'_> {
    /// Runs `work` on each root, the largest first so that no thread is left with one at the end.
    pub fn largest_first<T: Send>(
        &self,
        roots: &[MethodId],
        work: impl Fn(MethodId) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut roots = roots.to_vec();
        roots.sort_by_cached_key(|&root| Reverse(self.planner(root).cost(root)));
        in_parallel(roots.len(), |at| work(roots[at]))
    }
}
