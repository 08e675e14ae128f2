//! The tree that a code's codewords spell, ready to draw.

use super::explanation::Explanation;
use super::text::join;

/// Parents come before their children, and smaller digits first.
pub struct Tree {
    pub nodes: Vec<Node>,
}

pub struct Node {
    pub depth: usize,
    /// The parent, and the digit that leads from it.
    pub edge: Option<(usize, String)>,
    /// The sum of the counts here and below, where they are known.
    pub weight: Option<String>,
    /// The symbols whose codeword ends here, and that codeword with its weight.
    pub label: Option<(String, String)>,
    /// Whether a symbol here shares its codeword, or has others below it.
    pub clashes: bool,
}

impl Tree {
    pub fn new(code: &Explanation) -> Self {
        let mut order: Vec<_> = code.used().collect();
        order.sort_by_key(|&index| &code.codewords[index]);
        let mut tree = Self { nodes: Vec::new() };
        tree.add(code, &order, 0, None);
        tree
    }

    /// Adds the node at `depth` that all of `symbols` pass through, and what hangs from it.
    fn add(
        &mut self,
        code: &Explanation,
        symbols: &[usize],
        depth: usize,
        edge: Option<(usize, String)>,
    ) {
        let digits = |index: usize| &code.codewords[index];
        let (here, below) =
            symbols.split_at(symbols.partition_point(|&i| digits(i).len() == depth));
        let weight = code
            .weights
            .as_ref()
            .map(|weights| weights.sum(symbols.iter().map(|&index| (index, 1))));
        let label = here.first().map(|&first| {
            let names = join(here.iter().map(|&index| &code.symbols[index]), ", ");
            let aside = weight.as_ref().map(|weight| format!(" ({weight})")).unwrap_or_default();
            (names, code.spell(digits(first)) + &aside)
        });
        let clashes = !here.is_empty() && symbols.len() > 1;

        let this = self.nodes.len();
        self.nodes.push(Node { depth, edge, weight, label, clashes });
        for branch in below.chunk_by(|&a, &b| digits(a)[depth] == digits(b)[depth]) {
            let digit = code.spell(&digits(branch[0])[depth..=depth]);
            self.add(code, branch, depth + 1, Some((this, digit)));
        }
    }
}
