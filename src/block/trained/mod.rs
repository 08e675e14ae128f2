//! A code made beforehand, so that small records need carry none.

mod record_code;
mod saved;

use super::check_len;
use super::streams::MAX_LENGTH;
use crate::kernel::{ByteSet, count_bytes};
use crate::{Backend, Error, code};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use record_code::RecordCode;

/// A code trained on samples, for many small records that resemble them.
///
/// A record carries no table and neither of its lengths, and is never longer than its original. Any
/// bytes round-trip, also those that the samples lacked. The table is immutable: threads share it
/// without a lock, a clone is cheap, and coding allocates nothing.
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
    codes: Arc<Codes>,
}

/// Room for all 256 bytes would cost every record a few percent, so a record's first bit chooses
/// between a code for the bytes that were seen and one for them all.
struct Codes {
    by_first_bit: [RecordCode; 2],
    /// The bytes of the first code, unless it has them all.
    seen: Option<ByteSet>,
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
        Self::new([seen, all].map(|counts| {
            let lengths = code::lengths_from_counts(&counts, Some(MAX_LENGTH as u8));
            lengths
                .ok()
                .and_then(|lengths| lengths.try_into().ok())
                .expect("256 symbols fit in 11 bits")
        }))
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
        saved::write(self.codes.by_first_bit.each_ref().map(RecordCode::lengths))
    }

    /// Forces a backend. The results stay the same.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    fn new(lengths: [[u8; 256]; 2]) -> Self {
        let seen = ByteSet::counted_in(&lengths[0].map(u32::from));
        let seen = lengths[0].contains(&0).then_some(seen);
        let codes = Codes { by_first_bit: lengths.map(RecordCode::new), seen };
        Self { backend: Backend::default(), codes: Arc::new(codes) }
    }

    /// Encodes `src` into the front of `dst`, and returns the record's length, at most `src.len()`.
    /// The rest of `dst` may be overwritten too, and 64 spare bytes there make short records faster.
    ///
    /// # Errors
    ///
    /// [`Error::BlockTooLong`] if `src` is longer than [`MAX_LEN`](super::MAX_LEN), and
    /// [`Error::BufferTooSmall`] if the record does not fit.
    pub fn encode(&self, src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        check_len(src.len())?;
        let unseen =
            self.codes.seen.as_ref().is_some_and(|seen| !seen.holds_all(self.backend, src));
        let code = &self.codes.by_first_bit[usize::from(unseen)];
        let coded = code.encode(self.backend, unseen, src, dst).filter(|&len| len < src.len());
        coded.map_or_else(
            || {
                dst.get_mut(..src.len()).ok_or(Error::BufferTooSmall)?.copy_from_slice(src);
                Ok(src.len())
            },
            Ok,
        )
    }

    /// Decodes `src`, which is exactly one record, into `dst`, which has exactly the original length.
    ///
    /// # Errors
    ///
    /// As for [`Decoder::decode`](super::Decoder::decode). A record has no checksum, and does not say
    /// which table it was made with.
    pub fn decode(&self, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        check_len(dst.len())?;
        match src.first() {
            _ if src.len() > dst.len() => Err(Error::TrailingBytes),
            _ if src.len() == dst.len() => {
                dst.copy_from_slice(src);
                Ok(())
            }
            Some(first) => {
                self.codes.by_first_bit[usize::from(first & 1)].decode(self.backend, src, dst)
            }
            None => Err(Error::Truncated),
        }
    }
}

impl fmt::Debug for TrainedTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TrainedTable").field("backend", &self.backend).finish_non_exhaustive()
    }
}
