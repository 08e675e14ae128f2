//! Blocks on their way through a coder, which come out in the order that they went in.

use alloc::{collections::VecDeque, vec::Vec};

use super::coder::Coder;
#[cfg(feature = "rayon")]
use super::crew::Crew;
use crate::Error;
use crate::frame::buffer::Buffer;

/// A shorter block is coded sooner than another thread wakes.
#[cfg(feature = "rayon")]
const MIN_SHARED_LEN: usize = 16 * 1024;

struct Slot<C: Coder> {
    context: C::Context,
    /// `None` while the crew has the block.
    output: Option<Result<Buffer, Error>>,
}

pub(super) struct Pipeline<C: Coder> {
    /// The calling thread's.
    coder: C,
    #[cfg(feature = "rayon")]
    crew: Option<Crew<C>>,
    /// The most blocks under way at once.
    depth: usize,
    queue: VecDeque<Slot<C>>,
    /// The output that is being handed out.
    current: Option<Buffer>,
    spare: Vec<Buffer>,
}

impl<C: Coder> Pipeline<C> {
    pub fn new(coder: C) -> Self {
        Self {
            coder,
            #[cfg(feature = "rayon")]
            crew: None,
            depth: 1,
            queue: VecDeque::new(),
            current: None,
            spare: Vec::new(),
        }
    }

    #[cfg(feature = "rayon")]
    pub fn with_threads(self, threads: crate::frame::threads::Threads) -> Self {
        // Enough that no thread runs dry while the caller is in a system call.
        const BLOCKS_PER_THREAD: usize = 4;
        match threads.count() {
            1 => self,
            count => {
                Self { depth: count * BLOCKS_PER_THREAD, crew: Some(Crew::new(count - 1)), ..self }
            }
        }
    }

    pub fn coder(&mut self) -> &mut C {
        &mut self.coder
    }

    pub fn is_full(&self) -> bool {
        self.queue.len() >= self.depth
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty() && self.current.is_none()
    }

    /// Starts on the block in `input`, and leaves `input` empty. `len` is its original length.
    pub fn push(
        &mut self,
        context: C::Context,
        input: &mut Buffer,
        len: usize,
    ) -> Result<(), Error> {
        self.queue.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        let buffer = self.spare.pop().unwrap_or_default();
        let output = match len {
            #[cfg(feature = "rayon")]
            MIN_SHARED_LEN.. if let Some(crew) = &mut self.crew => {
                crew.give(&self.coder, context.clone(), input, buffer);
                None
            }
            _ => Some(self.coder.code_into(context.clone(), input, buffer)),
        };
        input.clear();
        self.queue.push_back(Slot { context, output });
        Ok(())
    }

    /// Drops the current output.
    pub fn release(&mut self) {
        if let Some(buffer) = self.current.take()
            && self.spare.try_reserve(1).is_ok()
        {
            self.spare.push(buffer);
        }
    }

    /// Finishes the oldest block, and makes its output current.
    pub fn pop(&mut self) -> Result<Option<(C::Context, &mut Buffer)>, Error> {
        let Some(Slot { context, output }) = self.queue.pop_front() else { return Ok(None) };
        #[cfg(feature = "rayon")]
        let output = output.or_else(|| self.crew.as_mut()?.collect(&mut self.coder));
        let output = output.expect("a block is coded, or the crew has it")?;
        Ok(Some((context, self.current.insert(output))))
    }

    pub fn output(&self) -> &[u8] {
        self.current.as_deref().unwrap_or_default()
    }
}

#[cfg(all(test, feature = "rayon"))]
mod tests {
    use alloc::sync::Arc;
    use core::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use core::time::Duration;

    use super::*;
    use crate::frame::threads::Threads;

    /// Takes its time, counts how many of its copies are at work, and panics on request.
    #[derive(Clone, Default)]
    struct Watched {
        at_work: Arc<AtomicUsize>,
        most_at_work: Arc<AtomicUsize>,
    }

    impl Coder for Watched {
        type Context = Option<u8>;

        fn code(&mut self, byte: Option<u8>, _: &[u8], dst: &mut Buffer) -> Result<(), Error> {
            self.most_at_work.fetch_max(self.at_work.fetch_add(1, SeqCst) + 1, SeqCst);
            std::thread::sleep(Duration::from_millis(2));
            self.at_work.fetch_sub(1, SeqCst);
            dst.append(&[byte.expect("a bug in the coder")])
        }
    }

    /// Returns the most blocks that were coded at once.
    fn run_in_pool_of_eight(threads: usize, blocks: &[Option<u8>]) -> usize {
        let coder = Watched::default();
        rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap().install(|| {
            let mut pipeline = Pipeline::new(coder.clone()).with_threads(Threads(threads));
            for batch in blocks.chunks(pipeline.depth) {
                for &block in batch {
                    pipeline.push(block, &mut Buffer::default(), MIN_SHARED_LEN).unwrap();
                }
                for &block in batch {
                    assert_eq!(pipeline.pop().unwrap().map(|(_, output)| output[0]), block);
                }
            }
        });
        coder.most_at_work.load(SeqCst)
    }

    #[test]
    fn a_number_of_threads_is_a_limit() {
        let blocks: Vec<_> = (0..100).map(Some).collect();
        for threads in [2, 3] {
            assert!((2..=threads).contains(&run_in_pool_of_eight(threads, &blocks)));
        }
    }

    #[test]
    #[should_panic(expected = "a bug in the coder")]
    fn a_panic_in_a_helper_reaches_the_caller() {
        run_in_pool_of_eight(4, &[Some(0), None, None, None]);
    }
}
