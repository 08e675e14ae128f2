//! Blocks and trained tables, on every backend, against the reference.

mod differential;
mod errors;
mod golden;
#[cfg(unix)]
mod guard_pages;
mod pitfalls;
mod reference;
mod samples;
mod trained;
mod tuples;

use huffkraft::block::{Decoder, Encoder, Goal, Layout, max_encoded_len};
use huffkraft::{Backend, Error};

const OPTIONS: [(Layout, Goal); 6] = [
    (Layout::Auto, Goal::Speed),
    (Layout::Auto, Goal::Size),
    (Layout::Streams, Goal::Speed),
    (Layout::Streams, Goal::Size),
    (Layout::Pivot, Goal::Speed),
    (Layout::Pivot, Goal::Size),
];

/// The one result that `run` gives on every backend.
#[track_caller]
fn on_every_backend<T: PartialEq>(run: impl FnMut(Backend) -> T) -> T {
    let mut results: Vec<T> = Backend::available().map(run).collect();
    assert!(results.iter().all(|result| *result == results[0]), "the backends disagree");
    results.swap_remove(0)
}

fn encoder((layout, goal): (Layout, Goal), backend: Backend) -> Encoder {
    Encoder::new().with_layout(layout).with_goal(goal).with_backend(backend)
}

#[track_caller]
fn encode(options: (Layout, Goal), data: &[u8]) -> Vec<u8> {
    on_every_backend(|backend| {
        let mut block = vec![0xA5; max_encoded_len(data.len())];
        let len = encoder(options, backend).encode(data, &mut block).unwrap();
        block[..len].to_vec()
    })
}

#[track_caller]
fn decode(block: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    on_every_backend(|backend| {
        let mut data = vec![0xA5; len];
        Decoder::new().with_backend(backend).decode(block, &mut data).map(|()| data)
    })
}

/// The code lengths in a block's header.
fn lengths_in(block: &[u8]) -> Option<(u8, reference::Lengths)> {
    reference::read_header(&mut reference::Reader(block, 0))
}

fn counts_of(data: &[u8]) -> [u64; 256] {
    let mut counts = [0; 256];
    data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts
}
