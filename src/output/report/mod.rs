//! The interactive report: one HTML page with its data, style and script inside.
//!
//! A method's data is a list of statements. Each carries only how the alias graph differs from
//! that of the statement above, and `page.js` adds the changes up.

mod changes;
mod layout;
mod statements;

use super::destination::Destination;
use super::ordered::{Listener, write_in_order};
use super::staging::commit;
use crate::must::plan::Cause;
use crate::must::{Engine, Root, Shape};
use crate::program::{Blocks, Insn, Method, MethodId, Op};
use crate::query::Labels;
use anyhow::Result;
use changes::Changes;
use layout::Layouts;
use serde_json::{Value, json};

/// Enough to explain a join. A handler can have hundreds.
const MAX_PREDECESSORS: usize = 12;

pub fn write_report(
    destination: &Destination,
    title: &str,
    engine: &Engine,
    roots: &[MethodId],
    listener: &Listener,
) -> Result<()> {
    let page = include_str!("page/page.html").replace("/*STYLE*/", include_str!("page/page.css"));
    let page = page.replace(
        "/*SCRIPT*/",
        &[include_str!("page/state.js"), include_str!("page/drawing.js"), include_str!("page/page.js")].concat(),
    );
    let (before, after) = page.split_once("/*DATA*/").expect("the page has a place for the data");
    let options = &engine.options;
    let settings =
        format!("{:?} precision, context depth {}, {}", options.precision, options.context_depth, options.may)
            .to_lowercase();
    let settings = options.assumptions().names().iter().fold(settings, |text, name| format!("{text}, assuming {name}"));

    let mut file = destination.file()?;
    file.write(
        format!("{before}{{\"title\":{},\"settings\":{},\"methods\":[", embedded(&json!(title)), json!(settings))
            .as_bytes(),
    )?;
    let layouts = Layouts::default();
    let (mut files, _) = write_in_order(vec![file], roots.len(), listener, |at, part| {
        let comma: &[u8] = if at == 0 { b"\n" } else { b",\n" };
        part.write(0, &[comma, embedded(&method_data(engine, roots[at], &layouts)?).as_bytes()])?;
        Ok(())
    })?;
    files[0].write(format!("]}}{after}").as_bytes())?;
    commit(files, &[])
}

/// JSON in which no name can end the `<script>` element or open a comment.
fn embedded(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

fn method_data(engine: &Engine, id: MethodId, layouts: &Layouts) -> Result<Value> {
    let program = engine.program;
    let (method, labels) = (&program.methods[id], Labels { program, method: id });
    let (blocks, plan) = (Blocks::of(method), engine.planner(id).plan(id));
    let mut solution = engine.solve(id, engine.options.backend, false)?;
    let mut changes = Changes::new(labels, layouts);

    let mut rows = Vec::new();
    for (at, instruction) in method.instructions.iter_enumerated() {
        let shape = solution.aliases_after(at);
        let causes =
            plan.causes[plan.causes.partition_point(|&(it, _)| it < at)..].iter().take_while(|&&(it, _)| it == at);
        let predecessors = predecessors(&blocks, at);
        // What is empty or usual is left out, to keep the page small.
        let optional = [
            ("l", json!(instruction.line)),
            ("w", causes.map(|&(_, cause)| cause_name(cause)).collect()),
            ("r", json!(repeated_value(method, at, &shape).map(|variable| [variable]))),
            ("p", json!((predecessors.len() != 1 || predecessors[0] + 1 != at.index()).then_some([predecessors]))),
        ];
        let mut row = changes.next(shape);
        row.extend(
            optional
                .into_iter()
                .filter(|(_, value)| !(value.is_null() || *value == 0 || *value == json!([])))
                .map(|(key, value)| (key.into(), value)),
        );
        row.insert("i".into(), instruction.index.into());
        row.insert("t".into(), statements::tokens(labels, at));
        rows.push(row);
    }
    Ok(json!({
        "name": program.method_name(id),
        "class": program.signature(id).map_or("", |signature| signature.class),
        "member": labels.member(),
        "variableCount": method.variables.len(),
        "primitives": method.variables.indices().filter(|&it| !method.is_reference(it)).map(usize::from).collect::<Vec<_>>(),
        "names": changes.names,
        "statements": rows,
    }))
}

fn predecessors(blocks: &Blocks, at: Insn) -> Vec<usize> {
    let block = blocks.of_instruction[at];
    if blocks.list[block].first() != at {
        return vec![at.index() - 1];
    }
    blocks
        .predecessors
        .of(block)
        .iter()
        .take(MAX_PREDECESSORS)
        .map(|edge| blocks.list[edge.block].last().index())
        .collect()
}

/// For a load: another variable that already holds what it loads.
fn repeated_value(method: &Method, at: Insn, shape: &Shape) -> Option<usize> {
    let Op::Load { to, .. } = method.instructions[at].op else { return None };
    let node = shape.node_of(Root::Variable(to))?;
    shape.variables.iter().find(|&&(slot, it)| it == node && slot.variable() != to).map(|(slot, _)| slot.index())
}

fn cause_name(cause: Cause) -> &'static str {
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
