//! Instruction counts of the hot loops, which stay steady where timings drift.
//!
//! Needs valgrind, and the runner in the version that Cargo.lock has for `iai-callgrind`:
//!
//! ```sh
//! cargo install iai-callgrind-runner --version 0.16.1
//! cargo bench --bench instructions
//! ```
//!
//! Each count is of one pass with warm coders over up to 128 KiB: the start of the corpus's middle
//! file. Valgrind's CPU decides which backend is the fastest.

// The macros make public items without documentation.
#![allow(missing_docs)]

mod common;

use std::env;
use std::hint::black_box;

use huffkraft::Backend;
use huffkraft::block::{Decoder, Encoder, Goal, Layout, MAX_LEN, TrainedTable, max_encoded_len};
use iai_callgrind::{LibraryBenchmarkConfig, library_benchmark, library_benchmark_group};

/// Work whose preparation is done. It is handed back, so that freeing it is not counted either.
type Pass = Box<dyn FnMut()>;

#[derive(Clone, Copy)]
enum Direction {
    Encode,
    Decode,
}
use Direction::{Decode, Encode};

fn fastest() -> Backend {
    Backend::default()
}

fn scalar() -> Backend {
    Backend::available().last().expect("every CPU has it")
}

fn sample() -> Vec<u8> {
    let mut corpus = common::corpus();
    let (_, mut bytes) = corpus.swap_remove(corpus.len() / 2);
    bytes.truncate(MAX_LEN);
    bytes
}

/// A pass over `bytes` in pieces of `len`, after a round trip that checks and warms both coders.
fn pass(
    direction: Direction,
    bytes: Vec<u8>,
    len: usize,
    mut encode: impl FnMut(&[u8], &mut [u8]) -> usize + 'static,
    mut decode: impl FnMut(&[u8], &mut [u8]) + 'static,
) -> Pass {
    let mut dst = vec![0; 2 * max_encoded_len(len)];
    let mut coded = Vec::new();
    for piece in bytes.chunks(len) {
        let coded_len = encode(piece, &mut dst);
        let block = dst[..coded_len].to_vec();
        decode(&block, &mut dst[..piece.len()]);
        assert_eq!(&dst[..piece.len()], piece);
        coded.push(block);
    }
    Box::new(move || {
        for (piece, coded) in bytes.chunks(len).zip(&coded) {
            match direction {
                Encode => _ = black_box(encode(piece, &mut dst)),
                Decode => decode(coded, black_box(&mut dst[..piece.len()])),
            }
        }
    })
}

fn block_pass(
    direction: Direction,
    bytes: Vec<u8>,
    len: usize,
    encoder: Encoder,
    backend: Backend,
) -> Pass {
    let mut encoder = encoder.with_backend(backend);
    let mut decoder = Decoder::new().with_backend(backend);
    pass(
        direction,
        bytes,
        len,
        move |src, dst| encoder.encode(src, dst).expect("the block fits"),
        move |src, dst| decoder.decode(src, dst).expect("the block is valid"),
    )
}

fn blocks(direction: Direction, layout: Layout, backend: Backend, len: usize) -> Pass {
    block_pass(direction, sample(), len, Encoder::new().with_layout(layout), backend)
}

/// With this goal, a block of one symbol has every byte counted, and nothing else done.
fn one_symbol(backend: Backend) -> Pass {
    block_pass(Encode, vec![b'a'; MAX_LEN], MAX_LEN, Encoder::new().with_goal(Goal::Size), backend)
}

fn records(direction: Direction, len: usize) -> Pass {
    let bytes = sample();
    let [writer, reader] = [(); 2].map(|()| TrainedTable::from_samples([&bytes]));
    pass(
        direction,
        bytes,
        len,
        move |src, dst| writer.encode(src, dst).expect("the record fits"),
        move |src, dst| reader.decode(src, dst).expect("the record is valid"),
    )
}

#[library_benchmark]
#[bench::streams_128k(blocks(Encode, Layout::Streams, fastest(), MAX_LEN))]
#[bench::streams_1k(blocks(Encode, Layout::Streams, fastest(), 1024))]
#[bench::streams_128k_scalar(blocks(Encode, Layout::Streams, scalar(), MAX_LEN))]
#[bench::pivot_128k(blocks(Encode, Layout::Pivot, fastest(), MAX_LEN))]
#[bench::pivot_4k(blocks(Encode, Layout::Pivot, fastest(), 4096))]
#[bench::pivot_128k_scalar(blocks(Encode, Layout::Pivot, scalar(), MAX_LEN))]
#[bench::trained_64(records(Encode, 64))]
#[bench::trained_4k(records(Encode, 4096))]
#[bench::one_symbol_128k(one_symbol(fastest()))]
fn encode(mut pass: Pass) -> Pass {
    pass();
    pass
}

#[library_benchmark]
#[bench::streams_128k(blocks(Decode, Layout::Streams, fastest(), MAX_LEN))]
#[bench::streams_1k(blocks(Decode, Layout::Streams, fastest(), 1024))]
#[bench::streams_128k_scalar(blocks(Decode, Layout::Streams, scalar(), MAX_LEN))]
#[bench::pivot_128k(blocks(Decode, Layout::Pivot, fastest(), MAX_LEN))]
#[bench::pivot_4k(blocks(Decode, Layout::Pivot, fastest(), 4096))]
#[bench::pivot_128k_scalar(blocks(Decode, Layout::Pivot, scalar(), MAX_LEN))]
#[bench::trained_64(records(Decode, 64))]
#[bench::trained_4k(records(Decode, 4096))]
fn decode(mut pass: Pass) -> Pass {
    pass();
    pass
}

library_benchmark_group!(name = block; benchmarks = encode, decode);

fn main() {
    // This defines a `main`, which shadows the outer one here.
    iai_callgrind::main!(
        config = LibraryBenchmarkConfig::default().pass_through_env("HUFFKRAFT_CORPUS");
        library_benchmark_groups = block
    );

    // `cargo bench` passes the first flag and the runner the second. `cargo test` passes neither,
    // and must work without the runner.
    if env::args().any(|arg| arg == "--bench" || arg == "--iai-run") {
        main();
    }
}
