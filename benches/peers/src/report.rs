//! The results of one race over some files, as plain text and as Markdown.

use crate::race::Score;

/// How many entrants, from the first on, are peers.
pub const PEERS: usize = 2;

pub type Figure = fn(&Score) -> f64;
pub const SPEEDS: [(&str, Figure); 2] = [("encode", |s| s.encode), ("decode", |s| s.decode)];

pub struct Report {
    /// What was coded, such as "4096-byte blocks".
    pub title: String,
    /// The CPU, the backend and the number of rounds.
    pub conditions: String,
    pub entrants: Vec<&'static str>,
    /// The peers, from the first on, whose sizes are worth comparing with.
    pub size_peers: usize,
    /// Each file's name, and a score for each entrant.
    pub files: Vec<(String, Vec<Score>)>,
}

impl Report {
    pub fn text(&self) -> String {
        let width = self.files.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let mut text = format!("{}\n{:width$}", self.caption(), "");
        text.extend(self.entrants.iter().map(|name| format!(" | {name:>18}")));
        for (name, scores) in &self.files {
            text += &format!("\n{name:width$}");
            text.extend(scores.iter().map(|score| {
                format!(" | {:6.2} {:5.0} {:5.0}", 100.0 * score.size, score.encode, score.decode)
            }));
        }
        for (label, [mean, low, high]) in self.ratios() {
            text += &format!("\n{label:<28} mean {mean:.4}  low {low:.4}  high {high:.4}");
        }
        text + "\n"
    }

    pub fn markdown(&self) -> String {
        let mut text = format!("{}\n\n| File |", escape_markdown(&self.caption()));
        text.extend(self.entrants.iter().map(|name| format!(" {name} size | encode | decode |")));
        text += &format!("\n| --- |{}", " ---: |".repeat(3 * self.entrants.len()));
        for (name, scores) in &self.files {
            text += &format!("\n| {} |", escape_markdown(name));
            text.extend(scores.iter().map(|score| {
                format!(" {:.2} | {:.0} | {:.0} |", 100.0 * score.size, score.encode, score.decode)
            }));
        }
        text += "\n\n| Ratio | Geometric mean | Low | High |\n| --- | ---: | ---: | ---: |\n";
        for (label, [mean, low, high]) in self.ratios() {
            text += &format!("| `{label}` | {mean:.3} | {low:.3} | {high:.3} |\n");
        }
        text
    }

    fn caption(&self) -> String {
        format!(
            "{}; {}.\nSize in %, then encoding and decoding in MB/s.",
            self.title, self.conditions
        )
    }

    /// Each of our entrants against the peers. `best` is the faster peer on each file.
    fn ratios(&self) -> Vec<(String, [f64; 3])> {
        let mut ratios = Vec::new();
        for (ours, name) in self.entrants.iter().enumerate().skip(PEERS) {
            for (peer, rival) in self.entrants[..self.size_peers].iter().enumerate() {
                let summary = self.summarize(|scores| scores[ours].size / scores[peer].size);
                ratios.push((format!("{name}.size/{rival}"), summary));
            }
            for (direction, speed) in SPEEDS {
                for (rival, peers) in [(self.entrants[0], 1), ("best", PEERS)] {
                    let summary = self.summarize(|scores| {
                        speed(&scores[ours]) / scores[..peers].iter().map(speed).fold(0.0, f64::max)
                    });
                    ratios.push((format!("{name}.{direction}/{rival}"), summary));
                }
            }
        }
        ratios
    }

    /// The geometric mean of `ratio` over the files, its lowest value and its highest.
    fn summarize(&self, ratio: impl Fn(&[Score]) -> f64) -> [f64; 3] {
        let ratios = || self.files.iter().map(|(_, scores)| ratio(scores));
        let mean = (ratios().map(f64::ln).sum::<f64>() / self.files.len() as f64).exp();
        [mean, ratios().fold(f64::INFINITY, f64::min), ratios().fold(0.0, f64::max)]
    }
}

/// `name` without the characters that would steer a terminal, or that XML forbids.
pub fn printable(name: &str) -> String {
    name.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

fn escape_markdown(text: &str) -> String {
    let escape = |c| "\\`*_[]<>|&~$".contains(c).then_some('\\');
    text.chars().flat_map(|c| escape(c).into_iter().chain([c])).collect()
}
