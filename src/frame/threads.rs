//! How many threads help the caller, and where they come from.
//!
//! The caller must be able to finish alone, so it may wait only for a thread that is at work on a block.
//! A stream's helpers own their blocks, and are tasks of rayon's pool that nobody needs to run. A slice's
//! helpers borrow theirs. A rayon scope could lend them, but it waits until the pool has run every task,
//! and runs other people's meanwhile. So those helpers are threads of their own, for the one call.

use alloc::vec::Vec;
use core::error::Error;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::{panic, thread};

use super::header::BLOCK_LEN;

/// Starting a thread pays from about this many original bytes.
const MIN_LEN_TO_ENCODE: usize = 4 * BLOCK_LEN;
const MIN_LEN_TO_DECODE: usize = 8 * BLOCK_LEN;

/// The most threads to use, the caller's among them, or 0 for as many as the pool has.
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
            0 => pool_size(),
            // Asking rayon would start its pool.
            1 => 1,
            most => most.min(pool_size()),
        }
    }

    /// The number of threads for a slice of `len` original bytes.
    pub fn for_encoding(self, len: usize) -> usize {
        self.at_most(len / MIN_LEN_TO_ENCODE)
    }

    pub fn for_decoding(self, len: usize) -> usize {
        self.at_most(len / MIN_LEN_TO_DECODE)
    }

    fn at_most(self, most: usize) -> usize {
        if most < 2 { 1 } else { most.min(self.count()) }
    }
}

/// Tells a process from the one that forked it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Process(u32);

impl Process {
    pub fn current() -> Self {
        Self(if cfg!(unix) { std::process::id() } else { 0 })
    }
}

/// The process that has the threads of rayon's global pool, unless the system refused to start them.
fn global_pool_owner() -> Option<Process> {
    static OWNER: OnceLock<Option<Process>> = OnceLock::new();
    *OWNER.get_or_init(|| {
        // Left to start the pool itself, rayon panics if it cannot. One that runs already is an error
        // with no source.
        let refused = cfg!(any(unix, windows))
            && rayon::ThreadPoolBuilder::new().build_global().is_err_and(|e| e.source().is_some());
        (!refused).then(Process::current)
    })
}

/// Whether this process has the threads of the current pool. A fork copies the pool's locks as they are,
/// without the threads that would release them.
fn has_pool() -> bool {
    rayon::current_thread_index().is_some() || global_pool_owner() == Some(Process::current())
}

fn pool_size() -> usize {
    if has_pool() { rayon::current_num_threads() } else { 1 }
}

/// Offers `task` to the current pool, which may run it late or never.
pub(super) fn offer(task: impl FnOnce() + Send + 'static) {
    if has_pool() {
        rayon::spawn_fifo(task);
    }
}

/// Runs `own` on the calling thread, and `help` on a new thread for each of `coders` that can get one.
pub(super) fn with_helpers<C: Send>(
    coders: &mut [C],
    help: impl Fn(&mut C) + Sync,
    own: impl FnOnce(),
) {
    let (help, most) = (&help, pool_size().max(cores()));
    thread::scope(|scope| {
        let start = |coder| {
            let seat = Seat::take(most)?;
            let work = move || {
                help(coder);
                drop(seat);
            };
            thread::Builder::new().name("huffkraft".into()).spawn_scoped(scope, work).ok()
        };
        let helpers: Vec<_> = coders.iter_mut().map_while(start).collect();
        own();
        // The scope alone would let them outlive the call, holding locks that a fork could copy.
        for helper in helpers {
            helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    });
}

fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// The right to run a helper. Without a common limit, every task of a pool could start a pool's worth.
struct Seat(());

static SEATS_TAKEN: AtomicUsize = AtomicUsize::new(0);

impl Seat {
    fn take(most: usize) -> Option<Self> {
        let one_more = |taken| (taken < most).then_some(taken + 1);
        SEATS_TAKEN.fetch_update(Relaxed, Relaxed, one_more).ok().map(|_| Self(()))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        SEATS_TAKEN.fetch_sub(1, Relaxed);
    }
}

/// A helper's panic reaches the caller in another way, so poison needs no handling.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
