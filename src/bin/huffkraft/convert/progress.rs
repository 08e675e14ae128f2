//! The progress bar.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::report::Name;

/// A bar that appears on a terminal once the work has lasted long enough to want one.
pub struct Progress {
    /// When to show the bar, while it is hidden.
    due: Option<Instant>,
    bar: ProgressBar,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(500);

    pub fn new(path: &Path, total: Option<u64>, wanted: bool) -> Self {
        let template = match total {
            Some(_) => "{prefix} {wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{prefix} {bytes}, {bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_prefix(Name(path).to_string())
            .with_finish(ProgressFinish::AndClear);
        let due = (wanted && io::stderr().is_terminal()).then(|| Instant::now() + Self::DELAY);
        Self { due, bar }
    }

    pub fn advance(&mut self, len: usize) {
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(len as u64);
    }

    pub fn position(&self) -> u64 {
        self.bar.position()
    }
}
