//! Every backend agrees on a raw record, which follows three bytes of length. The high bits of the
//! third pick the table.

#![no_main]

use std::array::from_fn;
use std::cell::RefCell;

use huffkraft::Backend;
use huffkraft::block::TrainedTable;
use huffkraft_fuzz::lean::{assert_agree, mutate, with_len};

/// The golden records' table, and those with the deepest, the flattest and the shortest codes.
fn tables() -> [TrainedTable; 4] {
    [
        TrainedTable::from_bytes(include_bytes!("../../tests/golden/block/trained.table")).unwrap(),
        TrainedTable::from_counts(&from_fn(|byte| 1 << 40 >> byte.min(40))),
        TrainedTable::from_counts(&from_fn(|byte| 1000 * u64::from(byte >= 128))),
        TrainedTable::from_counts(&from_fn(|byte| 1000 * u64::from(byte < 2))),
    ]
}

thread_local! {
    static TABLES: RefCell<[Vec<TrainedTable>; 4]> = RefCell::new(
        tables().map(|table| Backend::available().map(|cpu| table.clone().with_backend(cpu)).collect()),
    );
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let ((len, record), nth) = (with_len(input), input.get(2).map_or(0, |high| high >> 6));
    TABLES.with_borrow_mut(|tables| {
        assert_agree(&mut tables[usize::from(nth)], len, |table, dst| table.decode(record, dst));
    });
});

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate(room, (len, max_len), seed, |input, _| with_len(input).0)
});
