//! The numeric passes that a file's blocks went through, for `--list` and `--bench`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek};

use huffkraft::frame::SeekReader;

/// Each look is a read, so a long file is sampled.
const MAX_LOOKS: u64 = 256;
const MAX_LINES: usize = 5;

/// A line for each of the commonest choices, with its share of the blocks. There are none if every block
/// is plain bytes.
pub fn lines(reader: &mut SeekReader<impl Read + Seek>) -> io::Result<String> {
    let summary = reader.summary();
    let looks = summary.blocks().min(MAX_LOOKS);
    let (mut counts, mut numeric) = (BTreeMap::<String, u64>::new(), false);
    for look in 0..looks {
        let position =
            u128::from(summary.decoded_len()) * u128::from(2 * look + 1) / u128::from(2 * looks);
        match reader.passes_at(position as u64) {
            Ok(Some(passes)) => {
                numeric |= passes.width() > 1 || passes.lags().next().is_some();
                *counts.entry(passes.to_string()).or_default() += 1;
            }
            // Finding damage is the job of `--test`.
            Err(error) if error.kind() != io::ErrorKind::InvalidData => return Err(error),
            _ => {}
        }
    }
    let mut counts = Vec::from_iter(counts.into_iter().filter(|_| numeric));
    counts.sort_by_key(|&(_, count)| Reverse(count));
    if counts.len() > MAX_LINES {
        let rest = counts.drain(MAX_LINES - 1..).map(|(_, count)| count).sum();
        counts.push(("other".into(), rest));
    }
    let (names, counts): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
    let lines = names.iter().zip(percentages(&counts));
    Ok(lines.map(|(name, share)| format!("  {share:>3}% {name}\n")).collect())
}

/// Whole numbers that add up to 100: those with the largest remainders are rounded up.
fn percentages(counts: &[u64]) -> Vec<u64> {
    let total: u64 = counts.iter().sum();
    let mut shares: Vec<_> = counts.iter().map(|count| 100 * count / total).collect();
    let mut places = Vec::from_iter(0..counts.len());
    places.sort_by_key(|&place| Reverse(100 * counts[place] % total));
    let missing = 100 - shares.iter().sum::<u64>();
    places.iter().take(missing as usize).for_each(|&place| shares[place] += 1);
    shares
}
