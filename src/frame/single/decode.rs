//! Decodes one block of a frame: decodes its parts, undoes its passes, and checks it.

use super::parts::{Part, Parts};
use super::record::{BlockInfo, Digest, Preamble, Record};
use crate::frame::buffer::Buffer;
use crate::kernel::cache::{bypass_pays, copy_past_cache};
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::{Streams, restore, room_len};
use crate::version::Checksum;
use crate::{Backend, Error, block};

/// With its input, an output this long pushes itself out of a last-level cache of the usual size.
/// Fuzzing would seldom get that far.
pub(in crate::frame) const LONG_OUTPUT_LEN: usize = if cfg!(fuzzing) { 1 << 16 } else { 12 << 20 };

/// A shorter block does not repay the wait for its last stores.
const MIN_STAGED_LEN: usize = 16 * 1024;

#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct SingleDecoder {
    codec: block::Decoder,
    backend: Backend,
    /// The streams, and then room for the passes.
    work: Buffer,
    /// A whole block, on its way past the cache.
    staged: Buffer,
}

impl SingleDecoder {
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { codec: self.codec.with_backend(backend), backend, ..self }
    }

    #[cfg(feature = "std")]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Checks a block for whose original bytes the caller has no room.
    pub fn verify(&mut self, record: Record<'_>) -> Result<(), Error> {
        match record.info.frame.version.allows().checksum {
            Checksum::OfCoded => record.check_coded(),
            Checksum::OfOriginal => {
                self.decode(record, Buffer::default().room(record.info.header.len)?)
            }
        }
    }

    /// Decodes `record` into `dst`, which has the block's original length.
    pub fn decode(&mut self, record: Record<'_>, dst: &mut [u8]) -> Result<(), Error> {
        let mut digest = Digest::new(record.info.frame, record.info.offset);
        self.decode_unchecked(record, dst, &mut digest)?;
        record.check_original(digest)
    }

    /// Whether the blocks of an output of `len` bytes are better given to [`Self::decode_past_cache`].
    pub fn bypasses_cache(&self, len: usize) -> bool {
        len >= LONG_OUTPUT_LEN && bypass_pays(self.backend)
    }

    /// As [`Self::decode`], but leaves `dst` out of the cache, and brings in the `upcoming` input.
    pub fn decode_past_cache(
        &mut self,
        record: Record<'_>,
        dst: &mut [u8],
        upcoming: &[u8],
    ) -> Result<(), Error> {
        if dst.len() < MIN_STAGED_LEN {
            return self.decode(record, dst);
        }
        let mut digest = Digest::new(record.info.frame, record.info.offset);
        let mut staged = core::mem::take(&mut self.staged);
        let result = staged.room(dst.len()).and_then(|block| {
            self.decode_unchecked(record, block, &mut Digest::idle())?;
            copy_past_cache(self.backend, block, dst, upcoming, &mut |piece| digest.add(piece));
            record.check_original(digest)
        });
        self.staged = staged;
        result
    }

    /// All but comparing the `digest` with the block's checksum.
    fn decode_unchecked(
        &mut self,
        record: Record<'_>,
        dst: &mut [u8],
        digest: &mut Digest,
    ) -> Result<(), Error> {
        record.check_coded()?;
        let BlockInfo { frame, number: block, .. } = record.info;
        self.decode_body(record, dst, digest).map_err(|error| match error {
            Error::UnknownPass { .. } | Error::InvalidPass { .. } | Error::OutOfMemory => error,
            // With no original bytes, their checksum cannot be right.
            _ if frame.checksum() == Some(Checksum::OfOriginal) => {
                Error::ChecksumMismatch { block }
            }
            Error::UnknownBlockForm { .. } => error,
            _ => Error::CorruptFrame { block },
        })
    }

    fn decode_body(
        &mut self,
        record: Record<'_>,
        dst: &mut [u8],
        digest: &mut Digest,
    ) -> Result<(), Error> {
        let Preamble { passes, has_edges, more, rest: mut body } =
            record.info.preamble(record.body())?;
        let (len, whole) = (dst.len(), passes.elements(dst.len()));
        // Taken for any block, so that the data does not decide whether a call allocates.
        let (bytes, work) = self.work.room(2 * room_len(len))?.split_at_mut(room_len(len));
        if passes.is_plain() {
            return read_parts(&mut self.codec, Parts { more, body, len }, dst, |_, _| false)
                .map(|()| digest.add(dst));
        }
        let (head, rest) = dst.split_at_mut(whole.start);
        let (elements, tail) = rest.split_at_mut(whole.len());
        let streams = Streams::of(&passes, whole.len());
        if has_edges {
            for edge in [&mut *head, &mut *tail] {
                edge.copy_from_slice(body.split_off(..edge.len()).ok_or(Error::Truncated)?);
            }
        }
        let parts =
            Parts { more, body, len: streams.len() + if has_edges { 0 } else { tail.len() } };
        // Planes of noise are stored, and are joined from where they lie.
        let mut stored = [None; MAX_WIDTH];
        let borrow = |at: usize, bytes| {
            let bytes: &[u8] = bytes;
            let is_plane = bytes.len() == streams.plane_len
                && at.is_multiple_of(bytes.len())
                && at < streams.planes_len();
            is_plane && stored[at / bytes.len()].replace(bytes).is_none()
        };
        let (filled, after) = bytes.split_at_mut(parts.len);
        read_parts(&mut self.codec, parts, filled, borrow)?;
        if !has_edges {
            tail.copy_from_slice(&filled[streams.len()..]);
        }
        after[..8].fill(0);
        let (decoded, bitmap) = bytes[..streams.len() + 8].split_at(streams.planes_len());
        let planes = core::array::from_fn(|nth| {
            stored[nth].or(decoded.get(nth * streams.plane_len..)).unwrap_or_default()
        });
        digest.add(head);
        restore(self.backend, &passes, &planes, bitmap, work, elements, |done| digest.add(done))
            .map_err(|fault| record.info.error_for(fault))?;
        digest.add(tail);
        Ok(())
    }
}

/// Fills `dst`, but for those stored parts that `borrow` takes, given their place and their bytes.
fn read_parts<'a>(
    codec: &mut block::Decoder,
    mut parts: Parts<'a>,
    dst: &mut [u8],
    mut borrow: impl FnMut(usize, &'a [u8]) -> bool,
) -> Result<(), Error> {
    while parts.len != 0 {
        let at = dst.len() - parts.len;
        let Part { coded, len } = parts.take()?;
        if !block::stored_bytes(coded, len).is_some_and(|bytes| borrow(at, bytes)) {
            codec.decode(coded, &mut dst[at..][..len])?;
        }
    }
    Ok(())
}
