//! A method's may-alias diagrams, for the page.

use crate::analysis::flow::{Diagrams, FlowView, Picture};
use crate::options::May;
use crate::query::Labels;
use serde_json::{Value, json};

/// More cannot be taken in at a glance, and would swell the page.
const MAX_PICTURES: usize = 4;
const MAX_NODES: usize = 24;

/// The diagrams, or why the method has none. Null unless they were asked for.
pub fn describe(labels: Labels, flow: FlowView) -> Value {
    if flow.engine.options.may != May::Diagrams {
        return Value::Null;
    }
    let is_covered = flow.pre_analysis.points_to.as_deref().is_some_and(|it| it.covers(labels.program, labels.method));
    match flow.diagrams(labels.method) {
        Some(diagrams) => json!({ "changes": changes(labels, &diagrams), "isPartial": diagrams.is_partial }),
        None if is_covered => json!({ "lack": "budget" }),
        None if labels.program.methods[labels.method].is_application => json!({ "lack": "unreached" }),
        None => json!({ "lack": "library" }),
    }
}

/// Each statement at which they change, with how many there are and the first few.
fn changes(labels: Labels, diagrams: &Diagrams) -> Value {
    let (mut changes, mut previous) = (Vec::new(), None);
    for at in labels.program.methods[labels.method].instructions.indices() {
        let pictures = diagrams.pictures(at, &|variable| !labels.is_temporary(variable));
        if previous.as_ref() != Some(&pictures) {
            let first: Value = pictures.iter().take(MAX_PICTURES).map(|it| picture(labels, it)).collect();
            changes.push(json!([at.index(), pictures.len(), first]));
            previous = Some(pictures);
        }
    }
    changes.into()
}

fn picture(labels: Labels, picture: &Picture) -> Value {
    let nodes = picture.nodes.iter().take(MAX_NODES).map(|node| {
        [labels.caption(node)].into_iter().chain(node.holders.iter().map(|&root| labels.root(root))).collect::<Value>()
    });
    let edges = picture.edges.iter().filter(|&&(from, _, to)| from.max(to) < MAX_NODES);
    let edges = edges.map(|&(from, field, to)| json!([from, field.map_or("[]".into(), |it| labels.field(it)), to]));
    json!([nodes.collect::<Value>(), edges.collect::<Value>(), picture.nodes.len().saturating_sub(MAX_NODES)])
}
