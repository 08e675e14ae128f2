//! Shares a stream's blocks with rayon's pool, without depending on it.
//!
//! Blocks wait on a board. A limited number of helpers are offered to the pool, and each codes blocks
//! until none waits. The caller takes from the same board, and sleeps only when a helper is at work on
//! the block that it needs. So a pool that is busy, blocked or gone costs nothing but speed.

use alloc::{collections::VecDeque, sync::Arc, vec::Vec};
use core::panic::AssertUnwindSafe;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{panic, thread};

use super::coder::Coder;
use crate::Error;
use crate::frame::buffer::Buffer;
use crate::frame::threads::{Process, lock, offer};

/// A block to code.
#[derive(Clone)]
struct Order<C: Coder> {
    number: u64,
    context: C::Context,
    input: Arc<Buffer>,
}

struct Job<C: Coder> {
    order: Order<C>,
    output: Buffer,
}

struct Outcome {
    number: u64,
    output: thread::Result<Result<Buffer, Error>>,
}

struct Board<C: Coder> {
    waiting: VecDeque<Job<C>>,
    outcomes: Vec<Outcome>,
    /// The helpers that are at work or on offer.
    helpers: usize,
    /// The coders of those that are neither.
    idle: Vec<C>,
}

struct Shared<C: Coder> {
    board: Mutex<Board<C>>,
    new_outcome: Condvar,
}

impl<C: Coder> Shared<C> {
    fn new(waiting: VecDeque<Job<C>>) -> Arc<Self> {
        let board = Board { waiting, outcomes: Vec::new(), helpers: 0, idle: Vec::new() };
        Arc::new(Self { board: Mutex::new(board), new_outcome: Condvar::new() })
    }

    /// Does `job` with the board unlocked, and posts the outcome.
    fn work(&self, coder: &mut C, job: Job<C>) -> MutexGuard<'_, Board<C>> {
        let Job { order: Order { number, context, input }, output } = job;
        let code = move || coder.code_into(context, &{ input }, output);
        // A panic is the caller's to see. Rayon would abort the process.
        let output = panic::catch_unwind(AssertUnwindSafe(code));
        let mut board = lock(&self.board);
        board.outcomes.push(Outcome { number, output });
        self.new_outcome.notify_one();
        board
    }

    fn help(&self, mut coder: C) {
        let mut board = lock(&self.board);
        while let Some(job) = board.waiting.pop_front() {
            drop(board);
            board = self.work(&mut coder, job);
        }
        board.helpers -= 1;
        board.idle.push(coder);
    }
}

pub(super) struct Crew<C: Coder> {
    shared: Arc<Shared<C>>,
    /// The process whose threads use `shared`.
    process: Process,
    most_helpers: usize,
    /// Those that have not been collected, oldest first.
    orders: VecDeque<Order<C>>,
    given: u64,
    spare_inputs: Vec<Buffer>,
}

impl<C: Coder> Crew<C> {
    pub fn new(most_helpers: usize) -> Self {
        let (shared, process) = (Shared::new(VecDeque::new()), Process::current());
        let (orders, spare_inputs) = Default::default();
        Self { shared, process, most_helpers, orders, given: 0, spare_inputs }
    }

    /// Takes the block in `input`, to be coded into `output`. A new helper gets a copy of `coder`.
    pub fn give(&mut self, coder: &C, context: C::Context, input: &mut Buffer, output: Buffer) {
        self.survive_fork();
        let input = core::mem::replace(input, self.spare_inputs.pop().unwrap_or_default());
        let order = Order { number: self.given, context, input: Arc::new(input) };
        self.given += 1;
        self.orders.push_back(order.clone());

        let mut board = lock(&self.shared.board);
        board.waiting.push_back(Job { order, output });
        if board.helpers < self.most_helpers {
            board.helpers += 1;
            let idle = board.idle.pop();
            drop(board);
            let coder = idle.unwrap_or_else(|| coder.clone());
            // An offer that is never taken up must not keep the blocks alive.
            let shared = Arc::downgrade(&self.shared);
            offer(move || shared.upgrade().map_or((), |shared| shared.help(coder)));
        }
    }

    /// The output of the oldest block. Until it is there, the caller codes blocks with `coder`.
    pub fn collect(&mut self, coder: &mut C) -> Option<Result<Buffer, Error>> {
        self.survive_fork();
        let order = self.orders.pop_front()?;
        let mut board = lock(&self.shared.board);
        let outcome = loop {
            if let Some(at) = board.outcomes.iter().position(|done| done.number == order.number) {
                break board.outcomes.swap_remove(at);
            }
            board = match board.waiting.pop_front() {
                Some(job) => {
                    drop(board);
                    self.shared.work(coder, job)
                }
                None => self.shared.new_outcome.wait(board).unwrap_or_else(PoisonError::into_inner),
            };
        };
        drop(board);
        self.spare_inputs.extend(Arc::into_inner(order.input));
        Some(outcome.output.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    }

    /// A forked child has none of the helpers, which may have held blocks or the lock. So it starts
    /// those blocks again, on a new board.
    fn survive_fork(&mut self) {
        let process = Process::current();
        if self.process != process {
            let job = |order: &Order<C>| Job { order: order.clone(), output: Buffer::default() };
            let shared = Shared::new(self.orders.iter().map(job).collect());
            // The old one may have been copied in the middle of a change.
            core::mem::forget(core::mem::replace(&mut self.shared, shared));
            self.process = process;
        }
    }
}

impl<C: Coder> Drop for Crew<C> {
    fn drop(&mut self) {
        self.survive_fork();
        lock(&self.shared.board).waiting.clear();
    }
}
