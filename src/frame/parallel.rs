//! Codes the blocks of a slice on several threads.
//!
//! Each thread takes the next blocks from under a lock. None waits for another to finish a block, so
//! blocks that differ in speed, and threads that are descheduled, hold nothing up.

use alloc::{collections::BTreeMap, vec::Vec};
use std::sync::Mutex;

use super::buffer::Buffer;
use super::cancel::Cancellation;
use super::header::BLOCK_LEN;
use super::output::Output;
use super::single::{GROUP_LEN, Job, Lead, SingleDecoder, SingleEncoder};
use super::tasks::{Task, Tasks};
use super::threads::{lock, with_helpers};
use crate::Error;

/// A group waits for the one before it. More pile up only while a thread is descheduled.
const BUFFERS_KEPT_PER_THREAD: usize = GROUP_LEN / BLOCK_LEN + 2;

/// The memory of the other threads, kept from one call to the next.
#[derive(Debug, Default)]
pub(super) struct Helpers<C> {
    coders: Vec<C>,
    buffers: Vec<Buffer>,
}

/// There is nothing but scratch space to copy.
impl<C: Default> Clone for Helpers<C> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<C: Clone + Send> Helpers<C> {
    /// Runs `work` on up to `threads` threads. Only the calling one gets `own` and `cancellation`.
    fn run(
        &mut self,
        threads: usize,
        own: &mut C,
        cancellation: &Cancellation,
        work: impl Fn(&mut C, &Cancellation) + Sync,
    ) {
        while self.coders.len() < threads - 1 {
            self.coders.push(own.clone());
        }
        let help = |coder: &mut C| work(coder, &Cancellation::default());
        with_helpers(&mut self.coders[..threads - 1], help, || work(own, cancellation));
    }
}

struct Encoding<'a, 'index, 'dst> {
    output: &'a mut Output<'index, &'dst mut [u8]>,
    /// How many original bytes have been given to a thread, and how many have their place.
    taken: usize,
    placed: usize,
    /// Blocks that were finished before an earlier one, by offset.
    early: BTreeMap<usize, Buffer>,
    spare: Vec<Buffer>,
    result: Result<(), Error>,
}

impl Helpers<SingleEncoder> {
    /// Encodes the blocks of a `whole` frame into `output`.
    pub fn encode(
        &mut self,
        threads: usize,
        own: &mut SingleEncoder,
        cancellation: &Cancellation,
        whole: Job<'_>,
        output: &mut Output<'_, &mut [u8]>,
    ) -> Result<(), Error> {
        let (early, spare) = (BTreeMap::new(), core::mem::take(&mut self.buffers));
        let shared =
            Mutex::new(Encoding { output, taken: 0, placed: 0, early, spare, result: Ok(()) });
        self.run(threads, own, cancellation, |single, cancellation| {
            if let Err(error) = encode_some(single, cancellation, whole, threads, &shared) {
                lock(&shared).result = Err(error);
            }
        });
        let mut state = lock(&shared);
        self.buffers = core::mem::take(&mut state.spare);
        self.buffers.truncate(threads * BUFFERS_KEPT_PER_THREAD);
        state.result.clone()
    }
}

fn encode_some(
    single: &mut SingleEncoder,
    cancellation: &Cancellation,
    whole: Job<'_>,
    threads: usize,
    shared: &Mutex<Encoding<'_, '_, '_>>,
) -> Result<(), Error> {
    let src = whole.src;
    let block_at = |offset: usize| &src[offset..src.len().min(offset + BLOCK_LEN)];
    let job_at = |offset: usize| Job { src: block_at(offset), offset: offset as u64, ..whole };
    // The blocks that this thread has taken and not yet encoded.
    let (mut own, mut lead) = (0..0, Lead::default());
    cancellation.check()?;
    let mut guard = lock(shared);
    while guard.result.is_ok() {
        let state = &mut *guard;
        if let Some(framed) = state.early.remove(&state.placed) {
            let len = block_at(state.placed).len();
            let place = state.output.place(&framed, len)?;
            state.placed += len;
            drop(guard);
            place.copy_from_slice(&framed);
            // The check may be slow, so it comes where no block waits for this thread.
            cancellation.check()?;
            guard = lock(shared);
            guard.spare.push(framed);
        } else if !own.is_empty() || state.taken < src.len() {
            if own.is_empty() {
                // Every thread that has a share of a group searches its lead, so only the last groups are shared.
                let left = src.len() - state.taken;
                let share = (left / threads / 2).next_multiple_of(BLOCK_LEN).max(BLOCK_LEN);
                own = state.taken
                    ..state.taken + share.min(GROUP_LEN - state.taken % GROUP_LEN).min(left);
                state.taken = own.end;
            }
            let (offset, mut framed) = (own.start, state.spare.pop().unwrap_or_default());
            own.start += block_at(offset).len();
            drop(guard);
            framed.clear();
            single.update(&mut lead, job_at(offset - offset % GROUP_LEN))?;
            single.append(job_at(offset), &lead, &mut framed)?;
            guard = lock(shared);
            guard.early.insert(offset, framed);
            if guard.placed != offset {
                drop(guard);
                cancellation.check()?;
                guard = lock(shared);
            }
        } else {
            // Whoever is still encoding will place the blocks that wait for theirs.
            break;
        }
    }
    Ok(())
}

struct Decoding<'a, 'src, 'dst> {
    tasks: &'a mut Tasks<'src, 'dst>,
    /// The fault in the earliest block, and that block's number.
    result: Result<(), Error>,
    faulty_block: u64,
}

/// Stands for a block's number in an error that belongs to no block, and so gives way to any that does.
const NO_BLOCK: u64 = u64::MAX;

impl<'src, 'dst> Decoding<'_, 'src, 'dst> {
    /// The next task, unless there has been a fault or a thread is not to `go_on`.
    fn take(&mut self, go_on: Result<(), Error>) -> Option<Task<'src, 'dst>> {
        let task = go_on.and(self.result.clone()).and_then(|()| self.tasks.take());
        task.unwrap_or_else(|error| {
            self.fail(NO_BLOCK, error);
            None
        })
    }

    fn fail(&mut self, block: u64, error: Error) {
        if self.result.is_ok() || block < self.faulty_block {
            (self.result, self.faulty_block) = (Err(error), block);
        }
    }
}

impl Helpers<SingleDecoder> {
    /// Decodes all the `tasks`. The error is the one that a single thread would meet.
    pub fn decode(
        &mut self,
        threads: usize,
        past_cache: bool,
        own: &mut SingleDecoder,
        cancellation: &Cancellation,
        tasks: &mut Tasks<'_, '_>,
    ) -> Result<(), Error> {
        let shared = Mutex::new(Decoding { tasks, result: Ok(()), faulty_block: NO_BLOCK });
        self.run(threads, own, cancellation, |single, cancellation| {
            let take = || {
                let go_on = cancellation.check();
                lock(&shared).take(go_on)
            };
            let mut next = None;
            while let Some(Task { framed, dst }) = next.take().or_else(take) {
                let result = if past_cache {
                    // Only the thread that will decode a block may fetch it, so it takes that one early.
                    next = take();
                    let upcoming = next.as_ref().map(|task| task.framed.bytes);
                    single.decode_past_cache(framed, dst, upcoming.unwrap_or_default())
                } else {
                    single.decode(framed, dst)
                };
                if let Err(error) = result {
                    lock(&shared).fail(framed.info.number, error);
                }
            }
        });
        lock(&shared).result.clone()
    }
}
