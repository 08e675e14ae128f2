//! A plan is chosen once for a group of blocks. That costs no size, and nothing else shows it.

use std::io::Write;
use std::sync::LazyLock;

use fastrand::Rng;
use huffkraft::frame::{Encoder, Hint};
use huffkraft::{compress, decompress};

use crate::arrays::KINDS;
use crate::common::{BLOCK, flushed, read_all, skewed};
use crate::numbers::kinds;

const GROUP: usize = 16 * BLOCK;

/// Over two groups of arrays of every kind, which end at odd places, and their frame.
static CHANGING: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let mut rng = Rng::with_seed(5);
    let mut arrays =
        Vec::from_iter(KINDS.iter().map(|kind| (kind.make)(rng.u32(90_000..330_000) as usize)));
    arrays.extend(kinds(150_000).into_iter().step_by(2).map(|kind| kind.1));
    arrays.push(skewed(200_001, b'a'));
    arrays.sort_by_cached_key(|_| rng.u32(..));
    let src = arrays.concat();
    assert!(src.len() > 2 * GROUP + BLOCK);
    let frame = compress(&src);
    (src, frame)
});

/// How much larger the `frame` of `src` is than its blocks coded one by one, as a share.
fn loss(src: &[u8], frame: &[u8]) -> f64 {
    // A frame of one block has 8 bytes of its own, and a longer one 24.
    let apart = src.chunks(BLOCK).map(|block| compress(block).len() - 8).sum::<usize>() + 24;
    frame.len() as f64 / apart as f64 - 1.0
}

#[test]
fn a_change_of_type_costs_no_size() {
    let (src, frame) = &*CHANGING;
    let loss = loss(src, frame);
    assert!(loss <= 0.002, "{loss}");
}

/// For a block of each of these kinds.
fn assert_no_loss(names: [&str; 3]) {
    let src = names
        .map(|name| (KINDS.iter().find(|kind| kind.name == name).unwrap().make)(BLOCK))
        .concat();
    let loss = loss(&src, &compress(&src));
    assert!(loss <= 0.002, "{loss} for {names:?}");
}

/// These look much alike from afar.
#[test]
fn nor_does_a_change_to_a_like_type() {
    assert_no_loss(["f64 counts times a gain", "50 values", "f64 decimals"]);
    assert_no_loss(["384 channels", "65 channels", "big-endian i16"]);
}

#[test]
fn nor_does_a_change_among_noisy_floats() {
    assert_no_loss(["1000 values", "f32 counts times a gain", "1000 values"]);
    assert_no_loss(["1000 values", "f32 counts times a gain", "a tiled row"]);
}

#[test]
fn streams_give_the_bytes_of_slices() {
    let (src, frame) = &*CHANGING;
    assert!(decompress(frame).unwrap() == *src);
    assert!(read_all(Encoder::new().into_reader(&src[..])).unwrap() == *frame);
    let mut writer = Encoder::new().into_writer(Vec::new());
    src.chunks(3 * BLOCK - 77).for_each(|chunk| writer.write_all(chunk).unwrap());
    assert!(writer.finish().unwrap() == *frame);
}

#[cfg(feature = "rayon")]
#[test]
fn any_thread_count_gives_the_same_bytes() {
    let (src, frame) = &*CHANGING;
    crate::threads::in_pool(3, || {
        let encoder = |threads| Encoder::new().with_threads(threads);
        assert!(encoder(2).encode_to_vec(src).unwrap() == *frame);
        assert!(encoder(3).encode_to_vec(src).unwrap() == *frame);
        assert!(read_all(encoder(2).into_reader(&src[..])).unwrap() == *frame);
        assert!(flushed(encoder(3), [&src[..]]) == *frame);
    });
}

#[test]
fn an_encoder_remembers_nothing_of_its_last_frame() {
    let (mut encoder, sources) =
        (Encoder::new(), KINDS[..3].iter().map(|kind| (kind.make)(BLOCK + 9000)));
    for src in sources {
        for src in [&src[..], &src[..9000]] {
            assert!(
                encoder.encode_to_vec(src).unwrap() == Encoder::new().encode_to_vec(src).unwrap()
            );
        }
    }
}

#[test]
fn a_plan_is_lent_to_blocks_that_begin_and_end_anywhere() {
    for kind in KINDS.iter().step_by(2).chain(&KINDS[11..12]) {
        let src = (kind.make)(BLOCK + 30_000);
        let mut rest = &src[..];
        let mut pieces = Vec::from(
            [5, BLOCK, 1, 2100, 2303, 12, 4097, 9001].map(|len| rest.split_off(..len).unwrap()),
        );
        pieces.push(rest);
        let encoder = Encoder::new().with_hint(Hint::item(kind.width));
        let frame = flushed(encoder.clone(), pieces.iter().copied());
        assert!(decompress(&frame).unwrap() == src, "{}", kind.name);
        #[cfg(feature = "rayon")]
        assert!(flushed(encoder.with_threads(2), pieces) == frame, "{}", kind.name);
    }
}
