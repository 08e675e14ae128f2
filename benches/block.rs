//! Throughput of the block codec and its stages, by backend, layout and block size.
//!
//! `cargo bench --bench block -- decode/avx2` runs a part. The stages are private, so each is
//! measured through a public call that does little else, and is named for that call.

mod common;
#[allow(dead_code, reason = "only its encoder is needed")]
#[path = "../tests/block/reference.rs"]
mod reference;

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use huffkraft::block::{Decoder, Encoder, Goal, Layout, MAX_LEN, TrainedTable, max_encoded_len};
use huffkraft::{Backend, code};

const BLOCK_LENS: [usize; 4] = [1024, 4096, 32 * 1024, MAX_LEN];
const LAYOUTS: [(&str, Layout); 3] =
    [("auto", Layout::Auto), ("streams", Layout::Streams), ("pivot", Layout::Pivot)];

/// The start of each file, so that a long one does not outweigh the rest.
fn samples() -> Vec<Vec<u8>> {
    common::corpus().iter().map(|(_, bytes)| bytes[..bytes.len().min(MAX_LEN)].to_vec()).collect()
}

fn encoded(encoder: &mut Encoder, src: &[u8]) -> Vec<u8> {
    let mut block = vec![0; max_encoded_len(src.len())];
    let len = encoder.encode(src, &mut block).expect("the block fits");
    block[..len].to_vec()
}

/// Measures one pass over `blocks` in each direction, as `encode/{id}` and `decode/{id}`.
fn both_ways(c: &mut Criterion, id: &str, backend: Backend, layout: Layout, blocks: &[&[u8]]) {
    let mut encoder = Encoder::new().with_backend(backend).with_layout(layout);
    let mut decoder = Decoder::new().with_backend(backend);
    let bytes = Throughput::BytesDecimal(blocks.iter().map(|block| block.len() as u64).sum());
    let mut dst = vec![0; max_encoded_len(MAX_LEN)];

    let mut group = c.benchmark_group("encode");
    group.sampling_mode(SamplingMode::Flat).throughput(bytes.clone()).bench_function(id, |b| {
        b.iter(|| {
            for block in blocks {
                black_box(encoder.encode(black_box(block), &mut dst).expect("the block fits"));
            }
        });
    });
    group.finish();

    let mut group = c.benchmark_group("decode");
    group.sampling_mode(SamplingMode::Flat).throughput(bytes).bench_function(id, |b| {
        let coded: Vec<_> = blocks.iter().map(|block| encoded(&mut encoder, block)).collect();
        b.iter(|| {
            for (coded, block) in coded.iter().zip(blocks) {
                let dst = black_box(&mut dst[..block.len()]);
                decoder.decode(coded, dst).expect("the block is valid");
            }
        });
    });
}

/// Whole blocks: counting, table building and headers included.
fn blocks(c: &mut Criterion) {
    let samples = samples();
    for backend in Backend::available() {
        for (name, layout) in LAYOUTS {
            for len in BLOCK_LENS {
                let blocks: Vec<_> = samples.iter().flat_map(|bytes| bytes.chunks(len)).collect();
                both_ways(c, &format!("{}/{name}/{len}", backend.name()), backend, layout, &blocks);
            }
        }
    }
}

/// A block of one symbol is counted and no more: the histogram's worst case, as increments collide.
/// Training counts real data, and builds one table at the end.
fn histogram(c: &mut Criterion) {
    let mut group = c.benchmark_group("histogram");
    for backend in Backend::available() {
        // This goal counts every byte, where the default may sample.
        let mut encoder = Encoder::new().with_backend(backend).with_goal(Goal::Size);
        for len in BLOCK_LENS {
            let block = vec![b'a'; len];
            group.throughput(Throughput::BytesDecimal(len as u64));
            group.bench_function(format!("one_symbol_block/{}/{len}", backend.name()), |b| {
                b.iter(|| encoder.encode(black_box(&block), &mut [0; 2]).expect("the block fits"));
            });
        }
    }
    let bytes: Vec<u8> = samples().concat().into_iter().cycle().take(32 * MAX_LEN).collect();
    group.throughput(Throughput::BytesDecimal(bytes.len() as u64));
    group.bench_function("trained_from_samples", |b| {
        b.iter(|| TrainedTable::from_samples([black_box(&bytes)]));
    });
}

/// A short block with every byte value spends much of its time on the code, header and tables.
fn tables(c: &mut Criterion) {
    let skewed = (0..768u32).map(|at| at.trailing_zeros() as u8);
    let mut block: Vec<u8> = (0..=255).chain(skewed).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut block);
    for backend in Backend::available() {
        for (name, layout) in &LAYOUTS[1..] {
            let id = format!("{}/{name}/short_full_alphabet", backend.name());
            both_ways(c, &id, backend, *layout, &[&block]);
        }
    }

    let mut counts = [0; 256];
    samples().concat().into_iter().for_each(|byte| counts[usize::from(byte)] += 1);
    let saved = TrainedTable::from_counts(&counts).to_bytes();
    c.benchmark_group("tables")
        .throughput(Throughput::Elements(1))
        .bench_function("lengths_from_counts", |b| {
            b.iter(|| code::lengths_from_counts(black_box(&counts), Some(11)).expect("bytes fit"));
        })
        .bench_function("trained_from_counts", |b| {
            b.iter(|| TrainedTable::from_counts(black_box(&counts)));
        })
        .bench_function("trained_from_bytes", |b| {
            b.iter(|| TrainedTable::from_bytes(black_box(&saved)).expect("the table is valid"));
        });
}

/// Legal blocks that no encoder would write, with throughput in bytes of input plus output.
fn hostile(c: &mut Criterion) {
    // The deepest tree that each layout allows, with every byte at the bottom.
    let chain = |limit| std::array::from_fn(|at| if at <= limit { limit.min(at + 1) } else { 0 });
    let mut group = c.benchmark_group("hostile");
    for (name, form, limit) in [("streams", 2, 11), ("pivot", 3, 15)] {
        for (len, symbol) in [(1, limit), (MAX_LEN, limit), (MAX_LEN, 0)] {
            let block = reference::encode(form, &chain(limit), &vec![symbol as u8; len]);
            group.throughput(Throughput::BytesDecimal((block.len() + len) as u64));
            for backend in Backend::available() {
                let (mut decoder, mut dst) = (Decoder::new().with_backend(backend), vec![0; len]);
                let bits = limit.min(symbol + 1);
                group.bench_function(format!("{backend}/{name}/{len}_bytes_of_{bits}_bits"), |b| {
                    b.iter(|| decoder.decode(black_box(&block), &mut dst).expect("it is valid"));
                });
            }
        }
    }
    // Pairs of nothing but escapes, the tuples among them as pairs again, and all in the deepest trees.
    let deepest = |bytes: &[u8]| {
        let mut lengths: [usize; 256] = chain(15);
        lengths.swap(15, bytes[0].into());
        reference::encode(3, &lengths, bytes)
    };
    let block = reference::encode_tuples(&[0; 15], &vec![15; MAX_LEN], |inner| match inner.len() {
        MAX_LEN => deepest(inner),
        _ => reference::encode_tuples(&[0; 15], inner, deepest),
    });
    group.throughput(Throughput::BytesDecimal((block.len() + MAX_LEN) as u64));
    for backend in Backend::available() {
        let (mut decoder, mut dst) = (Decoder::new().with_backend(backend), vec![0; MAX_LEN]);
        group.bench_function(format!("{backend}/tuples/{MAX_LEN}_bytes"), |b| {
            b.iter(|| decoder.decode(black_box(&block), &mut dst).expect("it is valid"));
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(300))
        .sample_size(10)
        .nresamples(2000);
    targets = blocks, histogram, tables, hostile
}
criterion_main!(benches);
