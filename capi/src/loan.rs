//! The caller's bytes for a base, which are lent for only as long as a C object stands for them.
//!
//! A stream that is dropped does not wait for its helpers, and they keep the base. So they are locked out.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;
use std::{io, process, thread};

use huffkraft::frame::ReadAt;

use super::status::READ_FAILED;

/// The number of reads under way, and above it the process that they are in: a fork copies none of them.
type Reads = Arc<AtomicU64>;

const ENDED: u64 = u64::MAX;
const COUNT: u64 = u32::MAX as u64;

/// Once this is dropped, no thread reads the bytes.
#[derive(Debug)]
pub(super) struct Loan(Reads);

pub(super) struct Lent<R> {
    bytes: R,
    reads: Reads,
}

pub(super) fn lend<R>(bytes: R) -> (Lent<R>, Arc<Loan>) {
    let reads = Reads::default();
    (Lent { bytes, reads: reads.clone() }, Arc::new(Loan(reads)))
}

fn this_process() -> u64 {
    if cfg!(unix) { u64::from(process::id()) << u32::BITS } else { 0 }
}

fn count_in(process: u64, reads: u64) -> u64 {
    if reads & !COUNT == process { reads & COUNT } else { 0 }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let end = |reads| (count_in(this_process(), reads) == 0).then_some(ENDED);
        // Only a helper's last block can still be under way.
        while self.0.fetch_update(SeqCst, SeqCst, end).is_err() {
            thread::sleep(Duration::from_micros(100));
        }
    }
}

impl<R: ReadAt> ReadAt for Lent<R> {
    fn size(&self) -> io::Result<u64> {
        self.reading(R::size)
    }

    fn read_exact_at(&self, dst: &mut [u8], offset: u64) -> io::Result<()> {
        self.reading(|bytes| bytes.read_exact_at(dst, offset))
    }
}

impl<R> Lent<R> {
    /// `read` must not panic, or the loan would never end.
    fn reading<T>(&self, read: impl FnOnce(&R) -> io::Result<T>) -> io::Result<T> {
        let process = this_process();
        let begin = |reads| (reads != ENDED).then(|| process + count_in(process, reads) + 1);
        self.reads.fetch_update(SeqCst, SeqCst, begin).map_err(|_| READ_FAILED)?;
        let result = read(&self.bytes);
        let finish = |reads| (count_in(process, reads) > 0).then(|| reads - 1);
        self.reads.fetch_update(SeqCst, SeqCst, finish).ok();
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_read_after_the_loan() {
        let (lent, loan) = lend(&b"ab"[..]);
        let mut byte = [0];
        lent.read_exact_at(&mut byte, 1).unwrap();
        drop(loan);
        assert!(lent.read_exact_at(&mut byte, 0).is_err());
        assert_eq!(&byte, b"b");
    }

    #[test]
    fn the_reads_of_a_forks_parent_are_not_awaited() {
        let (lent, loan) = lend(());
        lent.reads.store((this_process() ^ 1 << u32::BITS) + 3, SeqCst);
        drop(loan);
        assert_eq!(lent.reads.load(SeqCst), ENDED);
    }
}
