//! The index of the report: every method, and the totals that the page opens on.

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
    /// The instructions at which a path ends, each with why and with the method or field to blame.
    pub endings: Vec<(Insn, Cause, String)>,
}

impl Tally {
    pub fn count_ending(&mut self, labels: Labels, at: Insn, cause: Cause, before: &Shape, after: &Shape) {
        if matches!(cause, Cause::Loop | Cause::Handler | Cause::Join) || keeps_every_edge(before, after) {
            return;
        }
        let culprit = match &labels.program.methods[labels.method].instructions[at].op {
            Op::Call(call) if let Some(method) = call.callee.named_methods().next() => {
                Labels { method, ..labels }.method()
            }
            Op::Call(call) => labels.callee(call),
            &(Op::Store { field, .. } | Op::Load { field, .. }) => labels.field(field),
            Op::StoreElement { .. } => "an element".into(),
            Op::EnterMonitor(_) | Op::ExitMonitor(_) => "synchronized".into(),
            _ => labels.computed_at(at),
        };
        self.endings.push((at, cause, culprit));
    }
}

/// Whether each edge that a variable or the static fields lead to is still there.
fn keeps_every_edge(before: &Shape, after: &Shape) -> bool {
    let later = |slot| after.variables.iter().find(|it| it.0 == slot).map(|it| it.1);
    let with_edges = before.variables.iter().filter(|&&(_, node)| !before.edges_from(node).is_empty());
    let mut pending: Vec<_> = with_edges.map(|&(slot, node)| (node, later(slot))).collect();
    pending.push((Shape::STATICS, Some(Shape::STATICS)));
    let mut is_seen = vec![false; before.node_count as usize];
    while let Some((node, counterpart)) = pending.pop() {
        let Some(counterpart) = counterpart else { return false };
        if !std::mem::replace(&mut is_seen[node as usize], true) {
            pending
                .extend(before.edges_from(node).iter().map(|&(_, field, to)| (to, after.follow(counterpart, field))));
        }
    }
    true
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
pub fn index(title: &str, engine: &Engine, chunks: &[Vec<Tally>]) -> Value {
    let (program, options) = (engine.program, &engine.options);
    let tallies = || chunks.iter().flatten();
    let entry = |chunk: usize, tally: &Tally| {
        let class = program.signature(tally.method).map_or("", |signature| signature.class);
        json!([
            program.method_name(tally.method),
            class,
            Labels { program, method: tally.method }.member(),
            chunk,
            tally.repeats
        ])
    };
    let methods = chunks.iter().enumerate().flat_map(|(chunk, tallies)| tallies.iter().map(move |it| entry(chunk, it)));
    json!({
        "title": title,
        "assumed": options.assumptions().names(),
        "methods": methods.collect::<Value>(),
        "instructions": tallies().map(|it| program.methods[it.method].named_instructions().count()).sum::<usize>(),
        "pairs": tallies().map(|it| it.pairs).sum::<u64>(),
        "endings": endings(tallies()),
        // Facts were made with their own libraries.
        "absent": program.absent_classes().filter(|_| program.known.bytecode).collect::<Vec<_>>(),
    })
}

/// The counts by cause, and the most frequent culprits with the first place of each.
fn endings<'a>(tallies: impl Iterator<Item = &'a Tally>) -> Value {
    let (mut causes, mut culprits) = (BTreeMap::new(), BTreeMap::new());
    for (method, tally) in tallies.enumerate() {
        for (at, cause, culprit) in &tally.endings {
            *causes.entry(cause_name(*cause)).or_insert(0) += 1;
            culprits.entry((culprit, cause_name(*cause))).or_insert((0, method, at.index())).0 += 1;
        }
    }
    let mut culprits: Vec<_> = culprits.into_iter().collect();
    culprits.sort_by_key(|&(_, (count, ..))| Reverse(count));
    let culprits = culprits.into_iter().take(MAX_CULPRITS).map(|((name, cause), (count, method, at))| {
        json!({ "name": name, "cause": cause, "count": count, "method": method, "at": at })
    });
    json!({ "causes": causes, "culprits": culprits.collect::<Value>() })
}
