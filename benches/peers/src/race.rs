//! Timing codecs side by side on one file.

use std::hint::black_box;
use std::time::Instant;

/// Room past the worst case, so that no codec falls back to its careful loops for lack of it.
const SPARE_ROOM: usize = 1 << 20;

/// Codes pieces that are independent of each other. The caller keeps both lengths of each.
pub trait Codec {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize;

    /// `dst` has the original length.
    fn decode(&mut self, src: &[u8], dst: &mut [u8]);

    // These loops are compiled for each codec, so that a short piece pays for no virtual call.
    fn encode_all(&mut self, pieces: &[&[u8]], dst: &mut [u8], lens: &mut [usize]) -> usize {
        let mut written = 0;
        for (piece, len) in pieces.iter().zip(lens) {
            *len = self.encode(piece, &mut dst[written..]);
            written += *len;
        }
        written
    }

    fn decode_all(&mut self, src: &[u8], lens: &[usize], pieces: &[&[u8]], dst: &mut [u8]) {
        let (mut read, mut written) = (0, 0);
        for (piece, &len) in pieces.iter().zip(lens) {
            self.decode(&src[read..][..len], &mut dst[written..][..piece.len()]);
            read += len;
            written += piece.len();
        }
    }
}

/// One column of the results.
pub struct Entrant {
    pub name: &'static str,
    /// Ways to run one format. The fastest in each direction counts.
    pub variants: Vec<Box<dyn Codec>>,
    /// Whether it takes the file whole, as a container does.
    pub takes_whole_file: bool,
}

impl Entrant {
    pub fn new(name: &'static str, codec: impl Codec + 'static) -> Self {
        Self { name, variants: vec![Box::new(codec)], takes_whole_file: false }
    }
}

/// The output's share of the input, and speeds in millions of original bytes a second.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub size: f64,
    pub encode: f64,
    pub decode: f64,
}

/// Each entrant's best of `rounds`. They take turns, so that a drifting clock treats all alike.
pub fn race(entrants: &mut [Entrant], pieces: &[&[u8]], rounds: usize) -> Vec<Score> {
    let original = pieces.concat();
    let whole = [&original[..]];
    let mut encoded = vec![0; 2 * original.len() + pieces.len() + SPARE_ROOM];
    let mut lens = vec![0; pieces.len()];
    let mut restored = vec![0; original.len()];
    let speed_since = |start: Instant| original.len() as f64 / 1e6 / start.elapsed().as_secs_f64();

    let mut scores = vec![Score::default(); entrants.len()];
    for _ in 0..rounds {
        for (entrant, score) in entrants.iter_mut().zip(&mut scores) {
            let pieces = if entrant.takes_whole_file { &whole } else { pieces };
            for codec in &mut entrant.variants {
                let start = Instant::now();
                let len = codec.encode_all(black_box(pieces), &mut encoded, &mut lens);
                score.encode = score.encode.max(speed_since(start));
                score.size = len as f64 / original.len() as f64;

                // Every byte starts wrong, so a decoder cannot live off the one before it.
                restored.iter_mut().zip(&original).for_each(|(byte, right)| *byte = !right);
                let start = Instant::now();
                codec.decode_all(&encoded, &lens, pieces, &mut restored);
                score.decode = score.decode.max(speed_since(start));
                assert!(restored == original, "{} did not restore its input", entrant.name);
            }
        }
    }
    scores
}
