//! An alias graph in Graphviz's language.

use crate::must::Shape;
use crate::query::Labels;

pub fn dot(labels: Labels, shape: &Shape) -> String {
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"");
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
