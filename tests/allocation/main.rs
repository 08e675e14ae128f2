//! Warm coders allocate nothing, whatever data comes next, and stay small.

#[allow(dead_code, reason = "the tests of frames use the rest")]
#[path = "../frame/arrays.rs"]
mod arrays;
mod meter;

use huffkraft::block::{self, Goal, Layout, MAX_LEN, TrainedTable};
use huffkraft::frame::{self, Width};
use huffkraft::{Backend, Error};
use meter::usage_of;

/// Data of each kind that takes its own path through the coders.
fn kinds(len: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let draws: [fn(u32, usize) -> u32; 8] = [
        |random, _| (random & 255) * (random >> 24) / 700,
        |random, _| random.leading_zeros(),
        |random, _| if random & 7 == 0 { random >> 24 } else { random.leading_zeros() },
        |random, _| random & 1,
        |random, _| random,
        |_, _| 7,
        |random, i| random % 5 + (i % 4) as u32 * 60,
        |random, i| random % 9 + (i / 9000) as u32 * 16,
    ];
    draws.iter().map(|draw| (0..len).map(|i| draw(rng.u32(..), i) as u8).collect()).collect()
}

/// One set of each length, the longest first.
fn inputs(lens: &[usize], seed: u64) -> Vec<Vec<u8>> {
    lens.iter().flat_map(|&len| kinds(len, seed)).collect()
}

fn options() -> impl Iterator<Item = (Backend, Layout, Goal)> {
    Backend::available().flat_map(|backend| {
        let layouts = [Layout::Auto, Layout::Streams, Layout::Pivot].into_iter();
        layouts
            .flat_map(move |layout| [Goal::Speed, Goal::Size].map(|goal| (backend, layout, goal)))
    })
}

struct Buffers {
    packed: Vec<u8>,
    restored: Vec<u8>,
}

impl Buffers {
    fn new(len: usize) -> Self {
        Self { packed: vec![0; 2 * len], restored: vec![0; len] }
    }

    /// Encodes into a roomy buffer and an exact one, and decodes half of the result and all of it.
    fn exercise(
        &mut self,
        src: &[u8],
        mut encode: impl FnMut(&[u8], &mut [u8]) -> Result<usize, Error>,
        mut decode: impl FnMut(&[u8], &mut [u8]) -> Result<(), Error>,
    ) {
        let size = encode(src, &mut self.packed).unwrap();
        assert_eq!(encode(src, &mut self.packed[..size]), Ok(size));
        let restored = &mut self.restored[..src.len()];
        let _ = decode(&self.packed[..size / 2], restored);
        decode(&self.packed[..size], restored).unwrap();
        assert!(restored == src);
    }
}

#[test]
fn the_meter_counts() {
    let usage = usage_of(|| (0..3).for_each(|_| drop(std::hint::black_box(vec![0u8; 100]))));
    assert_eq!((usage.total, usage.peak), (300, 100));
}

#[test]
fn warm_block_coders_allocate_nothing() {
    let (first, later) = (inputs(&[20_000, 100], 1), inputs(&[20_000, 3000, 300, 40, 1, 0], 2));
    let mut buffers = Buffers::new(20_000);
    for (backend, layout, goal) in options() {
        let mut encoder =
            block::Encoder::new().with_backend(backend).with_layout(layout).with_goal(goal);
        let mut decoder = block::Decoder::new().with_backend(backend);
        let mut code = |src: &Vec<u8>| {
            buffers.exercise(
                src,
                |src, dst| encoder.encode(src, dst),
                |src, dst| decoder.decode(src, dst),
            );
        };
        first.iter().for_each(&mut code);
        assert_eq!(
            usage_of(|| later.iter().for_each(code)).total,
            0,
            "{backend} {layout:?} {goal:?}"
        );
    }
}

#[test]
fn a_block_coder_holds_under_768_kib() {
    // Rising lengths make every buffer grow, when its old and its new memory are both held.
    let mut inputs = kinds(100, 3);
    inputs.extend(
        [MAX_LEN - 1, MAX_LEN].into_iter().flat_map(|len| kinds(len, 3).into_iter().take(3)),
    );
    let mut packed = vec![0; block::max_encoded_len(MAX_LEN)];
    let mut restored = vec![0; MAX_LEN];

    let mut blocks = Vec::new();
    let jobs = || {
        [Layout::Streams, Layout::Pivot, Layout::Auto]
            .into_iter()
            .flat_map(|layout| inputs.iter().map(move |src| (layout, src)))
    };
    let new_encoder = || block::Encoder::new().with_goal(Goal::Size);
    for (layout, src) in jobs() {
        let size = new_encoder().with_layout(layout).encode(src, &mut packed).unwrap();
        blocks.push(packed[..size].to_vec());
    }

    let encoding = usage_of(|| {
        jobs().zip(&blocks).fold(new_encoder(), |encoder, ((layout, src), block)| {
            let mut encoder = encoder.with_layout(layout);
            assert_eq!(encoder.encode(src, &mut packed[..block.len()]), Ok(block.len()));
            encoder
        });
    });
    let decoding = usage_of(|| {
        let mut decoder = block::Decoder::new();
        for ((_, src), block) in jobs().zip(&blocks) {
            decoder.decode(block, &mut restored[..src.len()]).unwrap();
        }
    });
    let encoder = size_of::<block::Encoder>() + encoding.peak as usize;
    let decoder = size_of::<block::Decoder>() + decoding.peak as usize;
    println!("at most {encoder} bytes for an encoder, and {decoder} for a decoder");
    assert!(encoder < 768 << 10 && decoder < 768 << 10);
}

#[test]
fn a_trained_table_never_allocates() {
    let records = inputs(&[20_000, 3000, 300, 40, 1, 0], 4);
    let mut buffers = Buffers::new(20_000);
    for (backend, sample) in
        Backend::available().flat_map(|backend| (0..3).map(move |i| (backend, i)))
    {
        let table = TrainedTable::from_samples([&records[sample]]).with_backend(backend);
        let code = |src: &Vec<u8>| {
            buffers.exercise(
                src,
                |src, dst| table.encode(src, dst),
                |src, dst| table.decode(src, dst),
            );
        };
        assert_eq!(usage_of(|| records.iter().for_each(code)).total, 0, "{backend}");
    }
}

#[test]
fn warm_frame_coders_allocate_nothing() {
    let with_two_blocks = |mut inputs: Vec<Vec<u8>>| {
        inputs.insert(0, inputs[..7].concat());
        inputs
    };
    let first = with_two_blocks(inputs(&[20_000, 100], 5));
    let later = with_two_blocks(inputs(&[19_000, 300, 0], 6));
    let mut buffers = Buffers::new(first[0].len());
    for (goal, width) in
        [(Goal::Speed, Width::One), (Goal::Speed, Width::Auto), (Goal::Size, Width::Four)]
    {
        let mut encoder = frame::Encoder::new().with_goal(goal).with_width(width);
        let mut decoder = frame::Decoder::new();
        let mut code = |src: &Vec<u8>| {
            buffers.exercise(
                src,
                |src, dst| encoder.encode(src, dst),
                |src, dst| decoder.decode(src, dst).map(drop),
            );
        };
        first.iter().for_each(&mut code);
        assert_eq!(usage_of(|| later.iter().for_each(code)).total, 0, "{goal:?} {width:?}");
    }
}

/// Arrays that call for every pass.
fn columns(len: usize) -> Vec<Vec<u8>> {
    let hostile = [4, 8].map(|width| arrays::hostile_decimals(width, len));
    arrays::KINDS.iter().map(|kind| (kind.make)(len)).chain(hostile).collect()
}

#[test]
fn warm_frame_coders_allocate_nothing_for_passes_that_they_have_not_met() {
    for (goal, len) in [(Goal::Speed, MAX_LEN), (Goal::Size, 12_000)] {
        let (first, later, mut buffers) = (inputs(&[len, 100], 7), columns(len), Buffers::new(len));
        let (mut encoder, mut decoder) =
            (frame::Encoder::new().with_goal(goal), frame::Decoder::new());
        let mut code = |src: &Vec<u8>| {
            buffers.exercise(
                src,
                |src, dst| encoder.encode(src, dst),
                |src, dst| decoder.decode(src, dst).map(drop),
            );
        };
        first.iter().for_each(&mut code);
        let allocated = Vec::from_iter(later.iter().map(|src| usage_of(|| code(src)).total));
        assert!(allocated.iter().all(|&total| total == 0), "{goal:?} {allocated:?}");
    }
}

#[cfg(feature = "std")]
#[test]
fn a_frame_coder_stays_small() {
    // Rising lengths make every buffer grow, when its old and its new memory are both held.
    let mut inputs = columns(3000);
    inputs.extend(
        columns(MAX_LEN).into_iter().step_by(3).chain(kinds(MAX_LEN, 8).into_iter().take(3)),
    );
    let base = frame::Base::new(inputs[inputs.len() - 1].clone()).unwrap();
    let mut frames = vec![vec![0; frame::max_encoded_len(MAX_LEN)]; inputs.len()];
    let mut restored = vec![0; MAX_LEN];
    let encoding = usage_of(|| {
        let mut encoder = frame::Encoder::new().with_base(base.clone());
        for (nth, (src, frame)) in inputs.iter().zip(&mut frames).enumerate() {
            encoder = encoder.with_goal(if nth % 5 == 0 { Goal::Size } else { Goal::Speed });
            let size = encoder.encode(src, frame).unwrap();
            frame.truncate(size);
        }
    });
    let decoding = usage_of(|| {
        let mut decoder = frame::Decoder::new().with_base(base.clone());
        for (src, frame) in inputs.iter().zip(&frames) {
            assert_eq!(decoder.decode(frame, &mut restored), Ok(src.len()));
        }
    });
    let encoder = size_of::<frame::Encoder>() + encoding.peak as usize;
    let decoder = size_of::<frame::Decoder>() + decoding.peak as usize;
    println!("at most {encoder} bytes for a frame encoder, and {decoder} for a decoder");
    assert!(encoder < 3 << 20 && decoder < 2 << 20);
}
