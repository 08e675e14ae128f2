//! The numeric passes that a file's blocks went through, for `--list` and `--bench`.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek};

use huffkraft::frame::SeekReader;

/// Each look is a read, so a long file is sampled.
const MAX_LOOKS: u64 = 256;
const MAX_LINES: usize = 4;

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
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let line = |(passes, count): &(String, u64)| {
        format!("  {:>3}% {passes}\n", (100 * count).div_ceil(looks))
    };
    Ok(counts.iter().take(MAX_LINES).map(line).collect())
}
