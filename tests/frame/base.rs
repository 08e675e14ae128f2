//! Coding against a base, whose bytes are paired by offset.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use huffkraft::block::{Compatibility, Goal};
use huffkraft::frame::{Base, Decoder, Encoder, ReadAt, max_encoded_len};
use huffkraft::{Backend, Error, compress, decompress};

use crate::arrays::{KINDS, float, normal};
use crate::common::{BLOCK, cause, decode_every_way, flushed, noise, read_all, skewed, verdict};

/// Those of a model, as `f32`.
pub fn weights(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut weight = |_| (float(4, normal(&mut rng, 1 << 30) as f64 / 5e10) as u32).to_le_bytes();
    Vec::from_iter((0..len / 4).map(&mut weight)).into_flattened()
}

/// After a step of training, whose changes take an eighth of the bytes.
pub fn tuned(weights: &[u8]) -> Vec<u8> {
    let mut rng = Rng::with_seed(9);
    let moved =
        |&old| i32::from_le_bytes(old).wrapping_add(normal(&mut rng, 3) as i32).to_le_bytes();
    Vec::from_iter(weights.as_chunks().0.iter().map(moved)).into_flattened()
}

pub fn encoder(base: &[u8]) -> Encoder {
    Encoder::new().with_base(Base::new(base.to_vec()).unwrap())
}

pub fn decoder(base: &[u8]) -> Decoder {
    Decoder::new().with_base(Base::new(base.to_vec()).unwrap())
}

/// The frame of `new`, which is the same through a pipe and comes back.
#[track_caller]
pub fn against(base: &[u8], new: &[u8]) -> Vec<u8> {
    let frame = encoder(base).encode_to_vec(new).unwrap();
    assert!(frame.len() <= max_encoded_len(new.len()));
    assert!(read_all(encoder(base).into_reader(new)).unwrap() == frame);
    assert!(decoder(base).decode_to_vec(&frame).unwrap() == new);
    frame
}

#[test]
fn a_changed_copy_takes_only_its_changes() {
    let old = weights(BLOCK + 9000, 1);
    let (new, most) = (tuned(&old), old.len() * 127 / 1000);
    let frame = against(&old, &new);
    assert!(frame.len() <= most, "{}", frame.len());
    assert!(verdict(Some(&old), &frame).unwrap() == new);
    assert!(
        decode_every_way(&decoder(&old), &frame).iter().all(|result| result.as_ref() == Ok(&new))
    );
    for backend in Backend::available() {
        assert!(encoder(&old).with_backend(backend).encode_to_vec(&new).unwrap() == frame);
    }
    // A flush may cut elements in two.
    let pieces = flushed(encoder(&old), [&new[..3], &new[3..50_001], &new[50_001..]]);
    assert!(pieces.len() <= most + 200, "{}", pieces.len());
    assert!(decoder(&old).decode_to_vec(&pieces).unwrap() == new);
}

#[test]
fn either_file_may_have_any_length() {
    let old = weights(3000, 1);
    let new = tuned(&old);
    let lens = [0, 1, 4, 5, 255, 256, 257, 1001, 3000];
    for (old_len, new_len) in lens.into_iter().flat_map(|old| lens.map(|new| (old, new))) {
        let frame = against(&old[..old_len], &new[..new_len]);
        assert!(verdict(Some(&old[..old_len]), &frame).unwrap() == new[..new_len]);
    }
}

#[test]
fn a_stretch_that_equals_the_base_costs_next_to_nothing() {
    let kinds =
        [weights(BLOCK, 1), noise(BLOCK), skewed(BLOCK, b'a'), (KINDS[11].make)(BLOCK + 13)];
    let old = Vec::from_iter(kinds.iter().flat_map(|kind| &kind[..BLOCK]).copied());
    let size = against(&old, &old).len();
    assert!(size <= 24 + 4 * 64, "{size}");

    let mut new = old.clone();
    new.iter_mut().step_by(50_001).for_each(|byte| *byte ^= 0x5A);
    let size = against(&old, &new).len();
    assert!(size <= old.len() / 200, "{size}");
}

#[test]
fn a_base_that_does_not_help_costs_under_a_thousandth() {
    assert_harmless(&weights(BLOCK, 2));
}

#[test]
fn so_does_a_base_of_zeros() {
    assert_harmless(&[0; BLOCK]);
}

fn assert_harmless(base: &[u8]) {
    let mut misses = Vec::new();
    let kinds = KINDS.iter().step_by(2).map(|kind| (kind.name, (kind.make)(BLOCK / 2)));
    let others =
        [("weights", weights(BLOCK, 1)), ("noise", noise(BLOCK)), ("text", skewed(BLOCK, b'a'))];
    for (name, new) in kinds.chain(others) {
        let (size, alone) =
            (encoder(base).encode_to_vec(&new).unwrap().len(), compress(&new).len());
        misses.extend((size > alone + alone / 1000).then_some((name, size, alone)));
    }
    assert!(misses.is_empty(), "{misses:?}");
}

#[test]
fn the_smallest_is_no_larger() {
    let old = weights(30_000, 1);
    let half_new = [&old[..15_000], &weights(15_000, 2)].concat();
    for new in [tuned(&old), old.clone(), half_new, weights(30_000, 3), skewed(30_000, 0)] {
        let smallest = encoder(&old).with_goal(Goal::Size).encode_to_vec(&new).unwrap();
        assert!(smallest.len() <= against(&old, &new).len());
        assert!(decoder(&old).decode_to_vec(&smallest).unwrap() == new);
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_change_nothing() {
    let (old, new) = (weights(BLOCK + 4, 1), |old: &[u8]| [tuned(old), old.to_vec()].concat());
    let (old, new) = (old.repeat(17), new(&old).repeat(9));
    let frame = encoder(&old).encode_to_vec(&new).unwrap();
    crate::threads::in_pool(3, || {
        assert!(encoder(&old).with_threads(3).encode_to_vec(&new).unwrap() == frame);
        assert!(flushed(encoder(&old).with_threads(2), [&new[..]]) == frame);
        let mut decoder = decoder(&old).with_threads(3);
        assert!(decoder.decode_to_vec(&frame).unwrap() == new);
        assert!(read_all(decoder.into_reader(&frame[..])).unwrap() == new);
    });
}

/// Notes what is read of it. It fails once it has lost its bytes.
#[derive(Clone)]
pub struct Watched(Arc<Mutex<(Vec<u8>, Reads)>>);

type Reads = Vec<Range<usize>>;

impl Watched {
    pub fn new(bytes: &[u8]) -> Self {
        Self(Arc::new(Mutex::new((bytes.to_vec(), Vec::new()))))
    }

    pub fn take_reads(&self) -> Reads {
        std::mem::take(&mut self.0.lock().unwrap().1)
    }
}

impl ReadAt for Watched {
    fn size(&self) -> io::Result<u64> {
        self.0.lock().unwrap().0.size()
    }

    fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()> {
        let (bytes, reads) = &mut *self.0.lock().unwrap();
        reads.push(offset as usize..offset as usize + buf.len());
        bytes.read_exact_at(buf, offset)
    }
}

#[test]
fn a_seek_reads_only_its_part_of_the_base() {
    let old = weights(3 * BLOCK, 1);
    let (new, watched) = (tuned(&old), Watched::new(&old));
    let (frame, base) = (against(&old, &new), Base::new(watched.clone()).unwrap());
    let (id, decoder) = (base.id().unwrap(), Decoder::new().with_base(base));
    watched.take_reads();

    let (mut reader, mut bytes) =
        (decoder.clone().into_seek_reader(Cursor::new(&frame)).unwrap(), [0; 100]);
    assert_eq!(reader.needed_base().unwrap(), Some(id));
    reader.seek(SeekFrom::Start(BLOCK as u64 + 7)).unwrap();
    reader.read_exact(&mut bytes).unwrap();
    assert_eq!(bytes, new[BLOCK + 7..][..100]);
    decoder.into_shared_reader(&frame[..]).unwrap().read_exact_at(&mut bytes, 9).unwrap();
    assert_eq!(bytes, new[9..][..100]);
    assert_eq!(watched.take_reads(), [BLOCK..2 * BLOCK, 0..BLOCK]);
}

#[test]
fn a_base_may_be_frames_that_need_none() {
    let old = weights(BLOCK + 9000, 1);
    let (new, packed) = (tuned(&old), [compress(&old[..777]), compress(&old[777..])].concat());
    let frame = against(&packed, &new);
    assert!(frame == against(&old, &new));
    assert_eq!(Base::new(frame.clone()).map(drop).map_err(cause), Err(Error::BaseNeedsBase));

    let mut damaged = packed.clone();
    damaged[2000] ^= 1;
    assert_eq!(
        decoder(&damaged).decode_to_vec(&frame),
        Err(Error::UnreadableBase { os_error: None })
    );
    assert!(Base::new(packed[..packed.len() - 1].to_vec()).is_err());
}

#[test]
fn a_missing_or_wrong_base_is_named_and_no_wrong_byte_is_handed_out() {
    let old = weights(BLOCK + 9000, 1);
    let (new, mut flipped) = (tuned(&old), old.clone());
    let frame = against(&old, &new);
    flipped[BLOCK + 4321] ^= 0x10;
    for (decoder, error, sound_len) in [
        (Decoder::new(), Error::MissingBase { block: 1 }, 0),
        (decoder(&old[..old.len() - 1]), Error::WrongBase { block: 1 }, 0),
        (decoder(&[&old[..], &[0]].concat()), Error::WrongBase { block: 1 }, 0),
        (decoder(&flipped), Error::WrongBase { block: 2 }, BLOCK),
    ] {
        assert!(error.to_string().contains("base"));
        assert!(
            decode_every_way(&decoder, &frame).iter().all(|result| *result == Err(error.clone()))
        );
        let mut received = Vec::new();
        assert!(decoder.into_reader(&frame[..]).read_to_end(&mut received).is_err());
        assert!(received == new[..sound_len]);
    }
}

#[test]
fn a_base_that_shrinks_is_an_error() {
    let old = weights(9000, 1);
    let (frame, watched) = (against(&old, &old), Watched::new(&old));
    let base = Base::new(watched.clone()).unwrap();
    watched.0.lock().unwrap().0.pop();
    let expected = Err(Error::UnreadableBase { os_error: None });
    assert_eq!(Encoder::new().with_base(base.clone()).encode_to_vec(&old), expected);
    assert_eq!(Decoder::new().with_base(base).decode_to_vec(&frame), expected);
}

#[test]
fn a_base_needs_checksums_and_the_latest_version() {
    let old = weights(1000, 1);
    let older = [Compatibility::V0_1, Compatibility::V0_2]
        .map(|old_one| encoder(&old).with_compatibility(old_one));
    for mut encoder in older.into_iter().chain([encoder(&old).with_checksums(false)]) {
        assert_eq!(encoder.encode_to_vec(&old), Err(Error::BaseNotAllowed));
        assert_eq!(read_all(encoder.into_reader(&old[..])), Err(Error::BaseNotAllowed));
    }
}

#[test]
fn frames_with_and_without_a_base_may_be_joined() {
    let old = weights(1000, 1);
    let frames = [compress(b"first"), against(&old, &old)].concat();
    assert_eq!(decoder(&old).decode_to_vec(&frames).unwrap(), [b"first", &old[..]].concat());
    assert_eq!(decompress(&frames), Err(Error::MissingBase { block: 2 }));
}
