//! Codes the blocks of a slice on several threads.
//!
//! Each thread takes the next block from under a lock. None waits for another to finish a block, so
//! blocks that differ in speed, and threads that are descheduled, hold nothing up.

use alloc::{collections::BTreeMap, vec::Vec};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::buffer::Buffer;
use super::header::BLOCK_LEN;
use super::options::Options;
use super::output::Output;
use super::single::SingleDecoder;
use super::single::SingleEncoder;
use super::tasks::Tasks;
use crate::Error;

/// Waking a thread pays from about this many bytes.
const MIN_LEN_PER_THREAD: usize = 2 * BLOCK_LEN;

/// The most threads to use, or 0 for all that the pool has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Threads(pub usize);

impl Default for Threads {
    fn default() -> Self {
        Self(1)
    }
}

impl Threads {
    pub fn count(self) -> usize {
        match self.0 {
            0 => rayon::current_num_threads(),
            // Asking rayon would start its pool.
            1 => 1,
            most => most.min(rayon::current_num_threads()),
        }
    }

    /// The number of threads for `len` original bytes.
    pub fn for_len(self, len: usize) -> usize {
        match len / MIN_LEN_PER_THREAD {
            0 | 1 => 1,
            most => most.min(self.count()),
        }
    }
}

/// Runs `work` on the calling thread with `coder`, and on the other threads with copies of it.
fn on_threads<C: Clone + Send>(coder: &mut C, threads: usize, work: impl Fn(&mut C) + Sync) {
    let work = &work;
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            let mut copy = coder.clone();
            scope.spawn(move |_| work(&mut copy));
        }
        work(coder);
    });
}

/// A panic reaches the caller through the scope, so poison needs no handling.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Encoding<'a, 'dst> {
    output: &'a mut Output<'dst>,
    /// How many original bytes have been given to a thread, and how many have their place.
    taken: usize,
    placed: usize,
    /// Blocks that were finished before an earlier one, by offset.
    early: BTreeMap<usize, Buffer>,
    spare: Vec<Buffer>,
    result: Result<(), Error>,
}

/// Encodes the blocks of `src` into `output`.
pub(super) fn encode(
    single: &mut SingleEncoder,
    options: &Options,
    threads: usize,
    src: &[u8],
    output: &mut Output<'_>,
) -> Result<(), Error> {
    let (early, spare) = (BTreeMap::new(), Vec::new());
    let shared = Mutex::new(Encoding { output, taken: 0, placed: 0, early, spare, result: Ok(()) });
    on_threads(single, threads, |single| {
        if let Err(error) = encode_some(single, options, src, &shared) {
            lock(&shared).result = Err(error);
        }
    });
    lock(&shared).result.clone()
}

fn encode_some(
    single: &mut SingleEncoder,
    options: &Options,
    src: &[u8],
    shared: &Mutex<Encoding<'_, '_>>,
) -> Result<(), Error> {
    let block_at = |offset: usize| &src[offset..src.len().min(offset + BLOCK_LEN)];
    let mut guard = lock(shared);
    while guard.result.is_ok() {
        let state = &mut *guard;
        if let Some(record) = state.early.remove(&state.placed) {
            let len = block_at(state.placed).len();
            let place = state.output.place(&record, len)?;
            state.placed += len;
            drop(guard);
            place.copy_from_slice(&record);
            guard = lock(shared);
            guard.spare.push(record);
        } else if state.taken < src.len() {
            let (offset, mut record) = (state.taken, state.spare.pop().unwrap_or_default());
            state.taken += block_at(offset).len();
            drop(guard);
            record.clear();
            single.append(options, block_at(offset), offset as u64, &mut record)?;
            guard = lock(shared);
            guard.early.insert(offset, record);
        } else {
            // Whoever is still encoding will place the blocks that wait for theirs.
            break;
        }
    }
    Ok(())
}

/// Decodes all the `tasks`. The error is the one that a single thread would meet.
pub(super) fn decode(
    single: &mut SingleDecoder,
    threads: usize,
    tasks: &mut Tasks<'_, '_>,
) -> Result<(), Error> {
    // With each fault goes its block's number. A fault in parsing lies after every block taken.
    let shared = Mutex::new((tasks, None::<(u64, Error)>));
    let take = || match &mut *lock(&shared) {
        (tasks, fault @ None) => tasks.take().unwrap_or_else(|error| {
            *fault = Some((u64::MAX, error));
            None
        }),
        _ => None,
    };
    on_threads(single, threads, |single| {
        while let Some(task) = take() {
            if let Err(error) = single.decode(task.record, task.dst) {
                let fault = &mut lock(&shared).1;
                if fault.as_ref().is_none_or(|&(number, _)| task.record.info.number < number) {
                    *fault = Some((task.record.info.number, error));
                }
            }
        }
    });
    lock(&shared).1.take().map_or(Ok(()), |(_, error)| Err(error))
}
