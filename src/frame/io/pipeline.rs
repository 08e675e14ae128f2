//! Blocks on their way through a coder, which come out in the order that they went in.
//!
//! With threads, rayon's pool does the coding while the caller reads and writes.

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};

use crate::Error;
use crate::frame::buffer::Buffer;

/// Encodes or decodes one block.
pub(super) trait Coder: Clone + Send + 'static {
    /// What must be known of a block besides its bytes.
    type Context: Copy + Send;

    fn code(&mut self, context: Self::Context, src: &[u8], dst: &mut Buffer) -> Result<(), Error>;
}

struct Job<C: Coder> {
    coder: C,
    output: Buffer,
    /// The block's bytes, when another thread codes them.
    #[cfg(feature = "rayon")]
    input: Buffer,
}

struct Outcome<C: Coder>(Box<Job<C>>, Result<(), Error>);

enum Slot<C: Coder> {
    Done(Outcome<C>),
    /// The mutex only keeps the adapters `Sync`.
    #[cfg(feature = "rayon")]
    Running(std::sync::Mutex<std::sync::mpsc::Receiver<Outcome<C>>>),
}

pub(super) struct Pipeline<C: Coder> {
    /// Copied into each new job.
    coder: C,
    /// The most blocks under way at once.
    depth: usize,
    queue: VecDeque<(C::Context, Slot<C>)>,
    /// The job whose output is being handed out.
    current: Option<Box<Job<C>>>,
    spare: Vec<Box<Job<C>>>,
}

impl<C: Coder> Pipeline<C> {
    pub fn new(coder: C) -> Self {
        Self { coder, depth: 1, queue: VecDeque::new(), current: None, spare: Vec::new() }
    }

    /// Starts on the block in `input`, and leaves `input` empty. `len` is its original length.
    pub fn push(&mut self, context: C::Context, input: &mut Buffer, len: usize) {
        let mut job = self.spare.pop().unwrap_or_else(|| {
            Box::new(Job {
                coder: self.coder.clone(),
                output: Buffer::default(),
                #[cfg(feature = "rayon")]
                input: Buffer::default(),
            })
        });
        job.output.clear();
        let slot = match len {
            #[cfg(feature = "rayon")]
            MIN_SPAWNED_LEN.. if self.depth > 1 => spawn(job, context, input),
            _ => {
                let result = job.coder.code(context, input, &mut job.output);
                Slot::Done(Outcome(job, result))
            }
        };
        input.clear();
        self.queue.push_back((context, slot));
    }

    /// Drops the current output. Then, if the pipeline is full or `drain` is set, waits for the oldest
    /// block and makes its output current.
    pub fn pop(&mut self, drain: bool) -> Result<Option<(C::Context, &mut Buffer)>, Error> {
        self.spare.extend(self.current.take());
        if !drain && self.queue.len() < self.depth {
            return Ok(None);
        }
        let (context, Outcome(job, result)) = match self.queue.pop_front() {
            None => return Ok(None),
            Some((context, Slot::Done(outcome))) => (context, outcome),
            #[cfg(feature = "rayon")]
            Some((context, Slot::Running(receiver))) => (context, wait(receiver)),
        };
        result?;
        Ok(Some((context, &mut self.current.insert(job).output)))
    }

    pub fn output(&self) -> &[u8] {
        self.current.as_ref().map_or(&[], |job| &job.output)
    }
}

/// A shorter block is coded sooner than another thread wakes.
#[cfg(feature = "rayon")]
const MIN_SPAWNED_LEN: usize = 16 * 1024;

#[cfg(feature = "rayon")]
impl<C: Coder> Pipeline<C> {
    pub fn with_threads(self, threads: crate::frame::parallel::Threads) -> Self {
        // Enough that no thread runs dry while the caller is in a system call.
        const BLOCKS_PER_THREAD: usize = 4;
        match threads.count() {
            1 => self,
            threads => Self { depth: threads * BLOCKS_PER_THREAD, ..self },
        }
    }
}

#[cfg(feature = "rayon")]
fn spawn<C: Coder>(mut job: Box<Job<C>>, context: C::Context, input: &mut Buffer) -> Slot<C> {
    core::mem::swap(&mut job.input, input);
    let (sender, receiver) = std::sync::mpsc::sync_channel(1);
    rayon::spawn_fifo(move || {
        let result = job.coder.code(context, &job.input, &mut job.output);
        // Nobody listens if the adapter was dropped.
        sender.send(Outcome(job, result)).ok();
    });
    Slot::Running(receiver.into())
}

#[cfg(feature = "rayon")]
fn wait<T>(receiver: std::sync::Mutex<std::sync::mpsc::Receiver<T>>) -> T {
    let receiver = receiver.into_inner().expect("the mutex is never locked");
    loop {
        if let Ok(outcome) = receiver.try_recv() {
            return outcome;
        }
        // A caller inside the pool may be the only thread that is free to run the job.
        if rayon::yield_now() != Some(rayon::Yield::Executed) {
            return receiver.recv().expect("every job sends its outcome");
        }
    }
}
