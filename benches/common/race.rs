//! Timing rivals side by side.

use std::time::{Duration, Instant};

const MIN_ROUNDS: usize = 5;
const MIN_TIME: Duration = Duration::from_millis(300);

/// The best time of each, in seconds. They take turns, so that a drifting clock treats all alike.
pub fn race<const N: usize>(mut rivals: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (mut best, mut rounds, start) = ([f64::INFINITY; N], 0, Instant::now());
    while rounds < MIN_ROUNDS || start.elapsed() < MIN_TIME {
        for (rival, best) in rivals.iter_mut().zip(&mut best) {
            let start = Instant::now();
            rival();
            *best = best.min(start.elapsed().as_secs_f64());
        }
        rounds += 1;
    }
    best
}
