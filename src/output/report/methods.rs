//! A method's data: a list of statements. Each carries only how the alias graph differs from that
//! of the statement above, and `state.js` adds the changes up.

use super::causes::{self, Causes, MAX_WAYS};
use super::chain_cache::ChainCache;
use super::changes::Changes;
use super::diagrams;
use super::layout::Layouts;
use super::overview::{Tally, cause_name};
use super::places::Places;
use super::statements;
use crate::analysis::must::{Delta, Shape, Solution, repeats};
use crate::api::Analysis;
use crate::program::{Blocks, FieldId, Insn, Method, MethodId};
use crate::query::{Labels, ends_in};
use anyhow::Result;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Reading each state of a method whole takes quadratic time, so one with more entries is read by its changes.
const LARGE_STATE: usize = 1000;

/// The state after an instruction: whole, unless it is large, and as a change if it or the one above is.
struct Current {
    shape: Option<Rc<Shape>>,
    delta: Delta,
}

impl Current {
    fn after(at: Insn, solution: &mut dyn Solution, was_large: bool) -> Current {
        let mut delta = Delta::with_edges();
        if was_large {
            solution.delta(Some(at - 1), at, &mut delta);
        }
        let is_large = solution.size_after(at).is_some_and(|size| size > LARGE_STATE);
        if is_large && !was_large {
            solution.delta(None, at, &mut delta);
        }
        Current { shape: (!is_large).then(|| solution.aliases_after(at)), delta }
    }

    /// The fields whose paths may have ended. `previous` is the state above, unless that is large.
    fn fields_in_question(&self, previous: Option<&Shape>) -> impl Iterator<Item = FieldId> {
        let of_previous = previous.into_iter().flat_map(|shape| &shape.edges).map(|&(_, field, _)| field);
        of_previous.chain(self.delta.edges.iter().flatten().filter(|edge| edge.2.is_none()).map(|edge| edge.1))
    }
}

pub fn describe(
    analysis: &Analysis,
    id: MethodId,
    layouts: &Layouts,
    cache: &ChainCache,
    places: &Places,
    has_source: bool,
) -> Result<(Value, Tally)> {
    let (engine, program) = (&analysis.engine, analysis.engine.program);
    let (method, labels) = (&program.methods[id], Labels { program, method: id });
    let (blocks, plan) = (Blocks::of(method), engine.planner(id).plan(id));
    let mut solution = engine.solve(id, engine.options.backend, false)?;
    let repeats = repeats(program, &mut *solution);
    let mut tally = Tally { method: id, pairs: solution.pair_count(), repeats: repeats.len(), endings: Vec::new() };
    let (mut changes, mut previous) = (Changes::new(labels, layouts), Some(Rc::<Shape>::default()));

    let causes = Causes { planner: engine.planner(id), cache, method: id, blocks: &blocks, kinds: &plan.causes };

    let mut rows = Vec::new();
    for (at, instruction) in method.instructions.iter_enumerated() {
        let predecessors = predecessors(&blocks, at);
        let follows = predecessors.len() == 1 && predecessors[0] + 1 == at.index();
        let state = Current::after(at, &mut *solution, previous.is_none());
        let own = causes.of_instruction(at, &mut *solution, state.fields_in_question(previous.as_deref()));
        let of_ways = causes.of_ways(at, &mut *solution);
        if follows
            && !own.is_empty()
            && let Some(cause) = causes.kinds_at(at).last()
        {
            let shapes = previous.as_deref().zip(state.shape.as_deref());
            tally.count_ending(labels, at, cause, shapes);
        }
        let repeat = repeats.binary_search_by_key(&at, |it| it.at).ok().map(|it| [repeats[it].earlier.raw()]);
        // What is empty or usual is left out, to keep the page small.
        let optional = [
            ("l", json!(instruction.line)),
            ("w", causes.kinds_at(at).map(cause_name).collect()),
            ("c", causes::describe(&own, &mut changes, places)),
            ("o", causes::describe(&of_ways, &mut changes, places)),
            ("r", json!(repeat)),
            ("p", json!((!follows).then_some([predecessors]))),
            ("s", json!(statements::source_word(labels, at))),
        ];
        let mut row = match &state.shape {
            Some(shape) => changes.next(shape.clone()),
            None => changes.next_large(&state.delta),
        };
        previous = state.shape;
        let given = optional.into_iter().filter(|(_, value)| !(value.is_null() || *value == 0 || *value == json!([])));
        row.extend(given.map(|(key, value)| (key.into(), value)));
        row.insert("i".into(), instruction.index.into());
        row.insert("t".into(), statements::tokens(labels, at));
        rows.push(row);
    }
    let those = |is_wanted: &dyn Fn(_) -> bool| {
        method.variables.indices().filter(|&it| is_wanted(it)).map(usize::from).collect::<Value>()
    };
    let data = json!({
        "variableCount": method.variables.len(),
        "primitives": those(&|it| !method.is_reference(it)),
        "temporaries": those(&|it| labels.is_temporary(it)),
        "names": changes.names,
        "statements": rows,
        "diagrams": analysis.flow().map(|flow| diagrams::describe(labels, flow)),
        "lineEnds": if has_source { line_ends(method) } else { json!([]) },
    });
    Ok((data, tally))
}

/// Each line with the statements after which it is done.
fn line_ends(method: &Method) -> Value {
    let lines: BTreeSet<u32> = method.instructions.iter().map(|it| it.line).filter(|&line| line != 0).collect();
    let ends = |line| ends_in(method, line).into_iter().map(usize::from).collect::<Vec<_>>();
    lines.into_iter().map(|line| json!([line, ends(line)])).collect()
}

fn predecessors(blocks: &Blocks, at: Insn) -> Vec<usize> {
    let block = blocks.of_instruction[at];
    if blocks.list[block].first() != at {
        return vec![at.index() - 1];
    }
    blocks.predecessors.of(block).iter().take(MAX_WAYS).map(|edge| blocks.list[edge.block].last().index()).collect()
}
