//! Buffers that start or end at an unmapped page: any access outside them kills the test.

use super::*;
use fastrand::Rng;
use huffkraft::block::TrainedTable;
use std::cell::RefCell;

/// A multiple of every page size in use.
const GUARD: usize = 64 * 1024;
const ROOM: usize = 3 * GUARD;

/// Memory between two guards. It stays mapped until the process ends.
struct Fenced(&'static mut [u8]);

impl Fenced {
    fn new() -> Self {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new, checked and never unmapped, and the slice is its open part.
        unsafe {
            let all =
                libc::mmap(std::ptr::null_mut(), ROOM + 2 * GUARD, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(all, libc::MAP_FAILED);
            let open = all.byte_add(GUARD);
            assert_eq!(libc::mprotect(open, ROOM, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self(std::slice::from_raw_parts_mut(open.cast(), ROOM))
        }
    }

    fn against_guard(&mut self, at_end: bool, len: usize) -> &mut [u8] {
        &mut self.0[if at_end { ROOM - len } else { 0 }..][..len]
    }
}

struct Bench([Fenced; 2]);

impl Bench {
    fn new() -> Self {
        Self([Fenced::new(), Fenced::new()])
    }

    /// Runs `code` against either guard on every backend, and returns the bytes that it wrote.
    fn run(
        &mut self,
        input: &[u8],
        room: usize,
        code: impl Fn(Backend, &[u8], &mut [u8]) -> Result<usize, Error>,
    ) -> Result<Vec<u8>, Error> {
        let [first, second] = [false, true].map(|at_end| {
            on_every_backend(|backend| {
                let [src, dst] = &mut self.0;
                let (src, dst) =
                    (src.against_guard(at_end, input.len()), dst.against_guard(at_end, room));
                src.copy_from_slice(input);
                code(backend, src, dst).map(|len| dst[..len].to_vec())
            })
        });
        assert!(first == second);
        first
    }

    /// Decodes `coded` whole, and then damaged.
    fn decode(
        &mut self,
        rng: &mut Rng,
        (coded, data): (&[u8], &[u8]),
        decode: impl Fn(Backend, &[u8], &mut [u8]) -> Result<(), Error>,
    ) {
        let decode =
            |backend, src: &[u8], dst: &mut [u8]| decode(backend, src, dst).map(|()| dst.len());
        assert!(self.run(coded, data.len(), decode).unwrap() == data);
        for _ in 0..if data.len() < 8192 { 3 } else { 1 } {
            let mut coded = coded.to_vec();
            samples::damage(rng, &mut coded);
            let _ = self.run(&coded, data.len(), decode);
        }
    }
}

// Coders are kept, since a debug build takes longer to make their scratch space than to use it.
thread_local! {
    static ENCODER: RefCell<Encoder> = RefCell::default();
    static DECODER: RefCell<Decoder> = RefCell::default();
}

fn encode_block(
    (layout, goal): (Layout, Goal),
    backend: Backend,
    src: &[u8],
    dst: &mut [u8],
) -> Result<usize, Error> {
    ENCODER.set(ENCODER.take().with_layout(layout).with_goal(goal).with_backend(backend));
    ENCODER.with_borrow_mut(|encoder| encoder.encode(src, dst))
}

fn decode_block(backend: Backend, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
    DECODER.set(DECODER.take().with_backend(backend));
    DECODER.with_borrow_mut(|decoder| decoder.decode(src, dst))
}

/// Every tail of the longest unit, a tile of 512 bytes, for short blocks; and every tail of the widest
/// step for blocks that are long enough to be decoded in place, with multi-symbol tables.
fn lens() -> impl Iterator<Item = usize> {
    (0..580).chain(8200..8264).chain([65_537])
}

#[test]
fn blocks_stay_inside_their_buffers() {
    let (mut rng, mut bench) = (Rng::with_seed(1), Bench::new());
    for len in lens() {
        let data = samples::data(&mut rng, len);
        for options in [OPTIONS[2], OPTIONS[4]] {
            let encode =
                |backend, src: &[u8], dst: &mut [u8]| encode_block(options, backend, src, dst);
            let block = bench.run(&data, max_encoded_len(len), encode).unwrap();
            let room = block.len() + rng.u32(..80) as usize;
            assert!(bench.run(&data, room, encode).unwrap() == block);
            bench.decode(&mut rng, (&block, &data), decode_block);
        }
    }
}

#[test]
fn tuples_stay_inside_their_buffers() {
    let (mut rng, mut bench) = (Rng::with_seed(5), Bench::new());
    for len in (0..330).chain(8200..8264).chain([40_001]) {
        let percent = [50, 85, 99][len % 3];
        let data = samples::geometric(&mut rng, percent, len);
        let options = OPTIONS[usize::from(len < 8200)];
        let encode = |backend, src: &[u8], dst: &mut [u8]| encode_block(options, backend, src, dst);
        let block = bench.run(&data, max_encoded_len(len), encode).unwrap();
        assert!(bench.run(&data, block.len(), encode).unwrap() == block);
        let block = if len % 2 == 0 { block } else { samples::tuples_block(&mut rng, &data, true) };
        bench.decode(&mut rng, (&block, &data), decode_block);
    }
}

#[test]
fn blocks_in_any_code_stay_inside_their_buffers() {
    let (mut rng, mut bench) = (Rng::with_seed(2), Bench::new());
    for len in lens().step_by(3) {
        for (form, limit) in [(2, 11), (3, 15)] {
            let lengths = samples::lengths(&mut rng, limit);
            let data = samples::data_in(&mut rng, &lengths, len);
            bench.decode(
                &mut rng,
                (&reference::encode(form, &lengths, &data), &data),
                decode_block,
            );
        }
    }
}

/// Random data stays far from the bounds, which are set by the shortest and the longest codewords.
#[test]
fn blocks_at_either_extreme_stay_inside_their_buffers() {
    let (mut rng, mut bench) = (Rng::with_seed(4), Bench::new());
    for (form, limit, lens) in [(2, 11, &[100, 8200][..]), (3, 15, &[33, 4096])] {
        for (&len, symbol) in lens.iter().flat_map(|len| [(len, 0), (len, limit as u8)]) {
            let data = vec![symbol; len];
            let block = reference::encode(form, &samples::ladder(limit), &data);
            bench.decode(&mut rng, (&block, &data), decode_block);
            // A stream that is cut short runs at full speed into the end of the input.
            for cut in 1..9 {
                let decode = |b, src: &[u8], dst: &mut [u8]| decode_block(b, src, dst).map(|()| 0);
                assert_eq!(
                    bench.run(&block[..block.len() - cut], len, decode),
                    Err(Error::Truncated)
                );
            }
        }
    }
}

/// With codewords of one bit a round yields its most, 30 bytes, so each remainder is a case.
#[test]
fn the_fullest_rounds_stay_inside_their_runs() {
    let mut bench = Bench::new();
    for run in 820..850 {
        let data = vec![0; 6 * run];
        let block = reference::encode(2, &samples::ladder(11), &data);
        let decode = |b, src: &[u8], dst: &mut [u8]| decode_block(b, src, dst).map(|()| dst.len());
        assert!(bench.run(&block, data.len(), decode).unwrap() == data);
    }
}

#[test]
fn records_stay_inside_their_buffers() {
    let (mut rng, mut bench) = (Rng::with_seed(3), Bench::new());
    for lens in Vec::from_iter(lens()).chunks(40) {
        let data = samples::data(&mut rng, 66_000);
        let tables: Vec<_> = Backend::available()
            .map(|b| (b, TrainedTable::from_samples([&data[..2000]]).with_backend(b)))
            .collect();
        let table = |backend| &tables.iter().find(|(b, _)| *b == backend).unwrap().1;
        for &len in lens {
            let coded =
                bench.run(&data[..len], len, |b, src, dst| table(b).encode(src, dst)).unwrap();
            bench.decode(&mut rng, (&coded, &data[..len]), |b, src, dst| table(b).decode(src, dst));
        }
    }
}
