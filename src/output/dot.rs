//! An alias graph, or an instruction's diagrams, in Graphviz's language.

use crate::analysis::flow::Picture;
use crate::analysis::must::Shape;
use crate::query::Labels;
use itertools::Itertools;

pub fn dot(labels: Labels, shape: &Shape) -> String {
    let mut text = String::from("digraph aliases {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    let members = shape.members().into_iter().into_group_map();
    for node in Shape::STATICS + 1..shape.node_count {
        let label = members.get(&node).into_iter().flatten().map(|&root| escaped(&labels.root(root))).join("\\n");
        text += &format!("  {node} [label=\"{label}\"];\n");
    }
    for &(from, field, to) in shape.field_edges() {
        text += &format!("  {from} -> {to} [label=\"{}\"];\n", escaped(&labels.field(field)));
    }
    text + "}\n"
}

/// A box for each way that is kept apart.
pub fn dot_of_diagrams(labels: Labels, pictures: &[Picture]) -> String {
    let mut text = String::from("digraph diagrams {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (way, picture) in (1..).zip(pictures) {
        text += &format!("  subgraph cluster_{way} {{\n");
        for (number, node) in picture.nodes.iter().enumerate() {
            let lines = node.holders.iter().map(|&root| labels.root(root)).chain([labels.caption(node)]);
            let label = lines.map(|line| escaped(&line)).join("\\n");
            text += &format!("    n{way}_{number} [label=\"{label}\"];\n");
        }
        for &(from, field, to) in &picture.edges {
            let label = field.map_or("[]".into(), |field| escaped(&labels.field(field)));
            text += &format!("    n{way}_{from} -> n{way}_{to} [label=\"{label}\"];\n");
        }
        text += "  }\n";
    }
    text + "}\n"
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
