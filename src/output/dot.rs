//! An alias graph, or an instruction's diagrams, in Graphviz's language.

use crate::analysis::flow::Picture;
use crate::analysis::must::Shape;
use crate::query::Labels;

pub fn dot(labels: Labels, shape: &Shape) -> String {
    let mut members = vec![Vec::new(); shape.node_count as usize];
    shape.members().into_iter().for_each(|(node, root)| members[node as usize].push(escaped(&labels.root(root))));
    let nodes = members
        .iter()
        .enumerate()
        .skip(1)
        .map(|(node, names)| format!("  {node} [label=\"{}\"];\n", names.join("\\n")));
    let edges = shape
        .field_edges()
        .iter()
        .map(|&(from, field, to)| format!("  {from} -> {to} [label=\"{}\"];\n", escaped(&labels.field(field))));
    format!(
        "digraph aliases {{\n  rankdir=LR;\n  node [shape=box, style=rounded];\n{}}}\n",
        nodes.chain(edges).collect::<String>()
    )
}

/// A box for each way that is kept apart.
pub fn dot_of_diagrams(labels: Labels, pictures: &[Picture]) -> String {
    let mut text = String::from("digraph diagrams {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (way, picture) in (1..).zip(pictures) {
        text += &format!("  subgraph cluster_{way} {{\n");
        for (number, node) in picture.nodes.iter().enumerate() {
            let lines = node.holders.iter().map(|&root| labels.root(root)).chain([labels.caption(node)]);
            let label = lines.map(|line| escaped(&line)).collect::<Vec<_>>().join("\\n");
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
