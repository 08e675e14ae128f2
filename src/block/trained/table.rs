//! The trained table, and its choice of a layout for each record.

use super::long_code::{self, LongCode};
use super::saved;
use super::short_code::{ShortCode, encode_quickly};
use crate::block::input::check_len;
use crate::block::streams::MAX_LENGTH;
use crate::kernel::count_bytes;
use crate::kernel::records::Pairs;
use crate::{Backend, Error, code};
use alloc::vec::Vec;
use core::fmt;

/// A code trained on samples, for many small records that resemble them.
///
/// A record carries no table and neither of its lengths, and is never longer than its original. Any
/// bytes round-trip, also those that the samples lacked. The table is immutable: threads share it
/// without a lock, a clone is cheap, and coding allocates nothing. It takes about 310 KiB. On a CPU
/// without atomic compare-and-swap, so does each clone.
///
/// ```
/// use huffkraft::block::TrainedTable;
///
/// let table = TrainedTable::from_samples(["GET /index.html 200", "GET /about.html 404"]);
/// let line = b"GET /about/index.html 200";
/// let mut record = [0; 25];
/// let len = table.encode(line, &mut record)?;
/// assert!(len < 16);
///
/// // Later, or elsewhere.
/// let table = TrainedTable::from_bytes(&table.to_bytes())?;
/// let mut restored = [0; 25];
/// table.decode(&record[..len], &mut restored)?;
/// assert_eq!(&restored, line);
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone)]
pub struct TrainedTable {
    backend: Backend,
    codes: Shared<Codes>,
}

#[cfg(target_has_atomic = "ptr")]
type Shared<T> = alloc::sync::Arc<T>;
/// Without atomic counters, a table can be `Send` and `Sync` only if each clone has its own codes.
#[cfg(not(target_has_atomic = "ptr"))]
type Shared<T> = alloc::boxed::Box<T>;

struct Codes {
    /// Room for all 256 bytes in 11 bits would cost a few percent, so a short record's first bit
    /// chooses between a code for the bytes that were seen and one for them all.
    short: [ShortCode; 2],
    /// The first of those again, in the form that encodes fastest.
    pairs: Pairs,
    long: LongCode,
}

impl Codes {
    fn new([seen, all, long]: [[u8; 256]; 3]) -> Self {
        let short = [seen, all].map(ShortCode::new);
        Self { pairs: short[0].pairs(), short, long: LongCode::new(long) }
    }

    fn lengths(&self) -> [[u8; 256]; 3] {
        [self.short[0].lengths, self.short[1].lengths, self.long.lengths]
    }
}

#[cfg(not(target_has_atomic = "ptr"))]
impl Clone for Codes {
    fn clone(&self) -> Self {
        Self::new(self.lengths())
    }
}

impl TrainedTable {
    /// The most bytes that [`to_bytes`](Self::to_bytes) returns.
    pub const MAX_SAVED_LEN: usize = 512;

    /// Trains a table on the bytes of `samples`. There may be none.
    pub fn from_samples(samples: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut totals = [0; 256];
        for sample in samples {
            for part in sample.as_ref().chunks(1 << 30) {
                let mut counts = [0; 256];
                count_bytes(part, &mut counts);
                totals.iter_mut().zip(counts).for_each(|(total, count)| *total += u64::from(count));
            }
        }
        Self::from_counts(&totals)
    }

    /// Makes the best table for records in which each byte value occurs about as often as in `counts`.
    ///
    /// ```
    /// let mut counts = [0; 256];
    /// counts[b'0'.into()..=b'9'.into()].fill(1);
    /// let digits = huffkraft::block::TrainedTable::from_counts(&counts);
    /// assert_eq!(digits.encode(b"0123456789", &mut [0; 10]), Ok(5));
    /// ```
    pub fn from_counts(counts: &[u64; 256]) -> Self {
        // A complete code has at least two symbols.
        let mut seen = *counts;
        let lacking = 2usize.saturating_sub(seen.iter().filter(|&&count| count != 0).count());
        seen.iter_mut().filter(|count| **count == 0).take(lacking).for_each(|count| *count = 1);
        let all = counts.map(|count| count.max(1));
        let [seen, all] = [seen, all].map(|counts| {
            let lengths = code::lengths_from_counts(&counts, Some(MAX_LENGTH as u8));
            lengths
                .ok()
                .and_then(|lengths| lengths.try_into().ok())
                .expect("256 symbols fit in 11 bits")
        });
        Self::new([seen, all, LongCode::lengths_for(counts)])
    }

    /// Loads a table that [`to_bytes`](Self::to_bytes) saved.
    ///
    /// # Errors
    ///
    /// [`Error::NotATrainedTable`], [`Error::UnknownTableVersion`], or one that names the damage.
    pub fn from_bytes(saved: &[u8]) -> Result<Self, Error> {
        saved::read(saved).map(Self::new)
    }

    /// The table in a form to store. Records can be decoded only with the table that encoded them.
    pub fn to_bytes(&self) -> Vec<u8> {
        saved::write(self.codes.lengths().each_ref())
    }

    /// Forces a backend. The results stay the same.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    fn new(lengths: [[u8; 256]; 3]) -> Self {
        Self { backend: Backend::default(), codes: Shared::new(Codes::new(lengths)) }
    }

    /// Encodes `src` into the front of `dst`, and returns the record's length, at most `src.len()`.
    /// The rest of `dst` may be overwritten too.
    ///
    /// # Errors
    ///
    /// [`Error::BlockTooLong`] if `src` is longer than [`MAX_LEN`](crate::block::MAX_LEN), and
    /// [`Error::BufferTooSmall`] if the record does not fit.
    pub fn encode(&self, src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        check_len(src.len())?;
        let coded = if src.len() < long_code::MIN_LEN {
            encode_quickly(self.backend, &self.codes.short[0], &self.codes.pairs, src, dst)
                .or_else(|| self.encode_in_either_code(src, dst))
        } else {
            self.codes.long.encode(self.backend, src, dst)
        };
        match coded {
            Some(len) if len < src.len() => Ok(len),
            _ => {
                dst.get_mut(..src.len()).ok_or(Error::BufferTooSmall)?.copy_from_slice(src);
                Ok(src.len())
            }
        }
    }

    #[cold]
    fn encode_in_either_code(&self, src: &[u8], dst: &mut [u8]) -> Option<usize> {
        let codes = &self.codes.short;
        let unseen = src.iter().any(|&byte| codes[0].lengths[usize::from(byte)] == 0);
        codes[usize::from(unseen)].encode(self.backend, unseen, src, dst)
    }

    /// Decodes `src`, which is exactly one record, into `dst`, which has exactly the original length.
    ///
    /// # Errors
    ///
    /// As for [`Decoder::decode`](crate::block::Decoder::decode). A record has no checksum, and does not say
    /// which table it was made with.
    pub fn decode(&self, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        check_len(dst.len())?;
        match src.first() {
            _ if src.len() > dst.len() => Err(Error::TrailingBytes),
            _ if src.len() == dst.len() => {
                dst.copy_from_slice(src);
                Ok(())
            }
            _ if dst.len() >= long_code::MIN_LEN => self.codes.long.decode(self.backend, src, dst),
            Some(first) => self.codes.short[usize::from(first & 1)].decode(self.backend, src, dst),
            None => Err(Error::Truncated),
        }
    }
}

impl fmt::Debug for TrainedTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TrainedTable").field("backend", &self.backend).finish_non_exhaustive()
    }
}
