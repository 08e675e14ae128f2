//! The tree as a picture. The root is on the left and each symbol has a row, so that nothing
//! overlaps however many there are.

use unicode_width::UnicodeWidthStr;

use super::tree::{Node, Tree};

const MARGIN: usize = 24;
const ROW_HEIGHT: usize = 28;
const BOX_HEIGHT: usize = 20;
/// A little above that of common monospace fonts at 13 pixels.
const CHAR_WIDTH: usize = 8;
const PADDING: usize = 7;
/// The room for an edge and its digit, between the boxes of two depths.
const EDGE_WIDTH: usize = DIGIT_WIDTH + 10;
const DIGIT_WIDTH: usize = 3 * CHAR_WIDTH + 6;

const STYLE: &str = "\
text { font: 13px 'DejaVu Sans Mono', Menlo, Consolas, monospace; fill: #1f2933; white-space: pre }
path { fill: none; stroke: #7b8794; stroke-width: 1.3 }
.inner { fill: #f0f3f6; stroke: #7b8794 }
.leaf { fill: #dcecfb; stroke: #2f6fb3 }
.clash { fill: #fde0dd; stroke: #c62828 }
.digit { font-size: 11px; fill: #a34700 }
.note { fill: #52606d }";

pub fn draw(tree: &Tree) -> String {
    let (columns, rows) = (columns(tree), rows(tree));
    let (mut edges, mut boxes, mut right) = (String::new(), String::new(), 0);
    for (node, &y) in tree.nodes.iter().zip(&rows) {
        let x = columns[node.depth];
        if let Some((parent, digit)) = &node.edge {
            let (from_x, from_y) = (columns[node.depth - 1] + PADDING, rows[*parent]);
            // A symbol's note is to its right, so its edges leave downwards.
            let bend = if tree.nodes[*parent].label.is_some() { from_x } else { x - DIGIT_WIDTH };
            edges += &format!("<path d=\"M{from_x} {from_y}H{bend}V{y}H{x}\"/>\n");
            edges += &text(x - 5 - CHAR_WIDTH * digit.len(), y - 4, "digit", digit);
        }
        right = right.max(draw_node(node, x, y, &mut boxes));
    }
    let width = right + MARGIN;
    let height = rows.iter().max().unwrap_or(&0) + MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" xml:space=\"preserve\">\n\
         <title>The tree of a prefix code</title>\n<style>\n{STYLE}\n</style>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{edges}{boxes}</svg>\n"
    )
}

/// Returns how far right the node reaches.
fn draw_node(node: &Node, x: usize, y: usize, svg: &mut String) -> usize {
    let (class, inside) = match (&node.label, &node.weight) {
        (Some((symbols, _)), _) => (if node.clashes { "clash" } else { "leaf" }, symbols),
        (None, Some(weight)) => ("inner", weight),
        (None, None) => {
            *svg += &format!(
                "<circle class=\"inner\" cx=\"{}\" cy=\"{y}\" r=\"{PADDING}\"/>\n",
                x + PADDING
            );
            return x + box_width("");
        }
    };
    let (top, baseline, width) = (y - BOX_HEIGHT / 2, y + 5, box_width(inside));
    *svg += &format!(
        "<rect class=\"{class}\" x=\"{x}\" y=\"{top}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" rx=\"4\"/>\n"
    );
    *svg += &text(x + PADDING, baseline, "name", inside);

    let Some((_, note)) = &node.label else { return x + width };
    *svg += &text(x + width + PADDING, baseline, "note", note);
    x + width + box_width(note)
}

/// The left edge of each depth. A symbol has its row to itself, so only weights need room.
fn columns(tree: &Tree) -> Vec<usize> {
    let mut widths = vec![box_width(""); tree.nodes.iter().map(|n| n.depth + 1).max().unwrap_or(0)];
    for node in tree.nodes.iter().filter(|node| node.label.is_none()) {
        let width = box_width(node.weight.as_deref().unwrap_or_default());
        widths[node.depth] = widths[node.depth].max(width);
    }
    let advance = |x: &mut usize, width: usize| Some(std::mem::replace(x, *x + width + EDGE_WIDTH));
    widths.into_iter().scan(MARGIN, advance).collect()
}

/// The middle of each node: its own row if it has a symbol, or else midway between its children.
fn rows(tree: &Tree) -> Vec<usize> {
    let mut labelled = tree.nodes.iter().filter(|node| node.label.is_some()).count();
    let mut rows = vec![MARGIN; tree.nodes.len()];
    let mut children: Vec<Option<(usize, usize)>> = vec![None; tree.nodes.len()];
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        if node.label.is_some() {
            labelled -= 1;
            rows[index] += labelled * ROW_HEIGHT;
        } else if let Some((first, last)) = children[index] {
            rows[index] = first.midpoint(last);
        }
        if let Some((parent, _)) = node.edge {
            let last = children[parent].map_or(rows[index], |(_, last)| last);
            children[parent] = Some((rows[index], last));
        }
    }
    rows
}

fn box_width(text: &str) -> usize {
    text.width() * CHAR_WIDTH + 2 * PADDING
}

fn text(x: usize, y: usize, class: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{text}</text>\n")
}
