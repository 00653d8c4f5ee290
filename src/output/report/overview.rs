//! The index of the report: every method, and the totals that the page opens on.

use super::causes::lost_edges;
use super::places::Places;
use crate::analysis::must::plan::Cause;
use crate::analysis::must::{Engine, Shape};
use crate::program::{Insn, MethodId, Op};
use crate::query::Labels;
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MAX_CULPRITS: usize = 10;

/// What one method adds to the overview.
pub struct Tally {
    pub method: MethodId,
    pub pairs: u64,
    pub repeats: usize,
    pub endings: Vec<Ending>,
}

/// An instruction at which a path ends.
pub struct Ending {
    at: Insn,
    cause: Cause,
    /// The method or field to blame.
    culprit: String,
    /// Whether a variable of the source had the path's value, which makes it the better example.
    is_named: bool,
}

impl Tally {
    /// `shapes` are the states before and after it, unless one is large.
    pub fn count_ending(&mut self, labels: Labels, at: Insn, cause: Cause, shapes: Option<(&Shape, &Shape)>) {
        let op = &labels.program.methods[labels.method].instructions[at].op;
        let mut is_named = false;
        if let Some((before, after)) = shapes {
            let lost = lost_edges(before, after, op.defined());
            if lost.is_empty() {
                return;
            }
            let mut named = before.variables.iter().filter(|(slot, _)| !labels.is_temporary(slot.variable()));
            is_named = named.any(|&(_, node)| lost.iter().any(|&(_, to)| to == node));
        }
        let culprit = match op {
            Op::Call(call) if let Some(method) = call.callee.named_methods().next() => {
                Labels { method, ..labels }.method()
            }
            Op::Call(call) => labels.callee(call),
            &(Op::Store { field, .. } | Op::Load { field, .. }) => labels.field(field),
            Op::StoreElement { .. } => "an element".into(),
            Op::EnterMonitor(_) | Op::ExitMonitor(_) => "synchronized".into(),
            _ => labels.computed_at(at),
        };
        self.endings.push(Ending { at, cause, culprit, is_named });
    }
}

/// Whether a method's locals are all named by their slots, as they are without `javac -g`.
fn lacks_names(labels: Labels) -> bool {
    let variables = labels.program.methods[labels.method].variables.indices().filter(|&it| !labels.is_temporary(it));
    let mut names =
        variables.map(|it| Labels::source_name(labels.variable(it))).filter(|&it| it != "this" && it != "…").peekable();
    names.peek().is_some()
        && names.all(|name| name.strip_prefix('l').is_some_and(|slot| slot.parse::<u16>().is_ok()))
        && labels.program.methods[labels.method].scopes.is_empty()
}

pub fn cause_name(cause: Cause) -> &'static str {
    match cause {
        Cause::Loop => "loop",
        Cause::Handler => "handler",
        Cause::Join => "join",
        Cause::Initializer => "initializer",
        Cause::Synchronization => "sync",
        Cause::UnknownCode => "unknown",
        Cause::Call => "call",
        Cause::Store => "store",
    }
}

/// `chunks` has the tallies of each chunk's methods.
pub fn index(title: &str, engine: &Engine, places: &Places, chunks: &[Vec<Tally>]) -> Value {
    let (program, options) = (engine.program, &engine.options);
    let tallies = || chunks.iter().flatten();
    let entry = |chunk: usize, tally: &Tally| {
        let class = program.signature(tally.method).map_or("", |signature| signature.class);
        json!([
            program.method_name(tally.method),
            class,
            Labels { program, method: tally.method }.member(),
            chunk,
            tally.repeats,
            lacks_names(Labels { program, method: tally.method })
        ])
    };
    let methods = chunks.iter().enumerate().flat_map(|(chunk, tallies)| tallies.iter().map(move |it| entry(chunk, it)));
    json!({
        "title": title,
        "assumed": options.assumptions().names(),
        "methods": methods.collect::<Value>(),
        "instructions": tallies().map(|it| program.methods[it.method].named_instructions().count()).sum::<usize>(),
        "pairs": tallies().map(|it| it.pairs).sum::<u64>(),
        "endings": endings(tallies(), places),
        // Facts were made with their own libraries.
        "absent": program.absent_classes().filter(|_| program.known.bytecode).collect::<Vec<_>>(),
    })
}

/// The counts by cause, and the most frequent culprits with an example of each.
fn endings<'a>(tallies: impl Iterator<Item = &'a Tally>, places: &Places) -> Value {
    let (mut causes, mut culprits) = (BTreeMap::new(), BTreeMap::new());
    for tally in tallies {
        for ending in &tally.endings {
            let cause = cause_name(ending.cause);
            *causes.entry(cause).or_insert(0) += 1;
            let (count, example) = culprits.entry((&ending.culprit, cause)).or_insert((0, (tally.method, ending)));
            *count += 1;
            if ending.is_named && !example.1.is_named {
                *example = (tally.method, ending);
            }
        }
    }
    let mut culprits: Vec<_> = culprits.into_iter().collect();
    culprits.sort_by_key(|&(_, (count, _))| Reverse(count));
    let culprits = culprits.into_iter().take(MAX_CULPRITS).map(|((name, cause), (count, (method, ending)))| {
        json!({ "name": name, "cause": cause, "count": count, "place": places.describe(method, ending.at) })
    });
    json!({ "causes": causes, "culprits": culprits.collect::<Value>() })
}
