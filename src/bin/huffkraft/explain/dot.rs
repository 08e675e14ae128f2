//! The tree for Graphviz, with the root at the top.

use super::tree::Tree;

/// Above this many nodes the tree lies on its side, where it stays narrow enough to read.
const MAX_UPRIGHT_NODES: usize = 63;

pub fn draw(tree: &Tree) -> String {
    let direction = if tree.nodes.len() > MAX_UPRIGHT_NODES { "LR" } else { "TB" };
    let mut dot = format!("digraph code {{\n  graph [ordering=out, rankdir={direction}];\n");
    dot += "  node [fontname=monospace];\n  edge [fontname=monospace, arrowhead=none];\n";
    for (index, node) in tree.nodes.iter().enumerate() {
        let label = match &node.label {
            Some((symbols, note)) => format!("{}\\n{note}", escape(symbols)),
            None => node.weight.clone().unwrap_or_default(),
        };
        let shape = match (&node.label, &node.weight) {
            (Some(_), _) if node.clashes => "box, color=red",
            (Some(_), _) => "box",
            (None, Some(_)) => "ellipse",
            (None, None) => "point",
        };
        dot += &format!("  n{index} [label=\"{label}\", shape={shape}];\n");
        if let Some((parent, digit)) = &node.edge {
            dot += &format!("  n{parent} -> n{index} [label=\" {digit}\"];\n");
        }
    }
    dot + "}\n"
}

/// Graphviz reads entities even in plain labels.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
