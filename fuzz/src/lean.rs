//! What keeps the lean targets quick, and their check of each backend against the others.

use std::cell::RefCell;
use std::fmt::Debug;

use fastrand::Rng;
use huffkraft::Error;
use huffkraft::block::MAX_LEN;

use crate::base::GOLDEN;
use crate::frame_reference::write::WITH_BASE;
use crate::mend;

/// An input that makes a decoder touch `n` times this many bytes is tried one time in `n`.
const BUDGET: usize = 256;

/// What the frames of one input may decode to: more than any golden file does.
pub const FRAME_LIMIT: usize = 3 * MAX_LEN;

/// libFuzzer's own mutation, followed by `amend`, which also gives the input's cost in bytes.
///
/// Most costly inputs make way for a mutation of the last cheap one, or they would take all the time.
/// That happens here and not in the target, so that every input that is counted has been decoded.
pub fn mutate(
    room: &mut [u8],
    (len, max_len): (usize, usize),
    seed: u32,
    amend: impl Fn(&mut Vec<u8>, &mut Rng) -> usize,
) -> usize {
    thread_local! {
        static CHEAP: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }
    let (mut rng, mut len) = (Rng::with_seed(seed.into()), len);
    CHEAP.with_borrow_mut(|cheap| {
        loop {
            len = libfuzzer_sys::fuzzer_mutate(room, len, max_len);
            let mut input = room[..len].to_vec();
            let cost = amend(&mut input, &mut rng).max(len);
            let is_kept = rng.usize(..=cost) <= BUDGET;
            let next = if is_kept { &input } else { &*cheap };
            len = next.len().min(max_len);
            room[..len].copy_from_slice(&next[..len]);
            if cost <= BUDGET {
                *cheap = input;
            }
            if is_kept {
                return len;
            }
        }
    })
}

/// For [`mutate`]. Half of the frames get a sound index and no checksums, so that they still decode.
/// Those that need a base need checksums too.
pub fn amend_frame(input: &mut Vec<u8>, rng: &mut Rng) -> usize {
    let (descriptor, records) = mend::take_apart(input);
    if rng.bool() {
        let kept = if descriptor == WITH_BASE { descriptor } else { descriptor & !mend::CHECKSUMS };
        *input = mend::frame(kept, &records, &GOLDEN);
    }
    let first: usize = records.iter().map(|record| record.header.len).sum();
    huffkraft::frame::decoded_len(input).map_or(first, |all| all as usize).min(FRAME_LIMIT)
}

/// Three bytes of length and then the coded bytes, for forms that do not record their length.
pub fn with_len(input: &[u8]) -> (usize, &[u8]) {
    let Some((&[low, middle, high], coded)) = input.split_first_chunk() else { return (0, input) };
    ((u32::from_le_bytes([low, middle, high % 4, 0]) as usize).min(MAX_LEN + 1), coded)
}

/// All `decoders` give the same error, or the same result and the same `len` bytes.
pub fn assert_agree<D, T: PartialEq + Debug>(
    decoders: &mut [D],
    len: usize,
    decode: impl Fn(&mut D, &mut [u8]) -> Result<T, Error>,
) {
    // Each has exactly the room that it needs, and the two differ wherever a byte is not written.
    let (mut expected, mut found) = (vec![0x55; len], vec![0xAA; len]);
    let (first, others) = decoders.split_first_mut().unwrap();
    let verdict = decode(first, &mut expected);
    for decoder in others {
        assert_eq!(decode(decoder, &mut found), verdict);
        assert!(verdict.is_err() || found == expected);
        found.fill(0xAA);
    }
}
