//! Decodes one block of a frame: checks it, decodes its parts, and joins its planes.

use crate::frame::buffer::Buffer;
use crate::frame::header::{BlockHeader, FrameHeader, HEADER_LEN, checksum};
use crate::{Backend, Error, block, kernel};

/// What is known of a block before its contents are read.
#[derive(Clone, Copy, Debug)]
pub(in crate::frame) struct BlockInfo {
    pub header: BlockHeader,
    pub frame: FrameHeader,
    /// Counted from 1, through all the frames of the input.
    pub number: u64,
    /// The number of original bytes before it in its frame.
    pub offset: u64,
}

impl BlockInfo {
    pub fn record_len(&self) -> usize {
        self.header.record_len(self.frame.checksums)
    }
}

/// A block as its frame stores it.
#[derive(Clone, Copy, Debug)]
pub(in crate::frame) struct Record<'a> {
    pub info: BlockInfo,
    /// From the header to the checksum.
    pub bytes: &'a [u8],
}

impl<'a> Record<'a> {
    /// Checks the block's checksum, and returns what lies between that and the header.
    fn body(self) -> Result<&'a [u8], Error> {
        let BlockInfo { header, frame, number, offset } = self.info;
        let (covered, stored) = self.bytes.split_at(HEADER_LEN + header.size);
        if frame.checksums && *stored != checksum(covered, offset) {
            return Err(Error::ChecksumMismatch { block: number });
        }
        Ok(&covered[HEADER_LEN..])
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct SingleDecoder {
    codec: block::Decoder,
    backend: Backend,
    planes: Buffer,
}

impl SingleDecoder {
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { codec: self.codec.with_backend(backend), backend, ..self }
    }

    /// Checks the checksum of a block for whose original bytes the caller has no room.
    pub fn verify(&mut self, record: Record<'_>) -> Result<(), Error> {
        record.body().map(drop)
    }

    /// Decodes `record` into `dst`, which has the block's original length.
    pub fn decode(&mut self, record: Record<'_>, dst: &mut [u8]) -> Result<(), Error> {
        let body = record.body()?;
        let BlockHeader { width, more, .. } = record.info.header;
        let result = if width == 1 {
            decode_parts(&mut self.codec, more, body, dst)
        } else {
            let planes = self.planes.room(dst.len())?;
            decode_parts(&mut self.codec, more, body, planes)
                .map(|()| kernel::planes::join(self.backend, width, planes, dst))
        };
        result.map_err(|error| match error {
            Error::UnknownBlockForm { .. } | Error::OutOfMemory => error,
            _ => Error::CorruptFrame { block: record.info.number },
        })
    }
}

fn decode_parts(
    codec: &mut block::Decoder,
    mut more: bool,
    mut body: &[u8],
    mut dst: &mut [u8],
) -> Result<(), Error> {
    while more {
        let (header, rest) = body.split_first_chunk().ok_or(Error::Truncated)?;
        // Something must be left for the last part.
        let part = BlockHeader::parse(header)
            .filter(|part| part.width == 1 && part.size < rest.len() && part.len < dst.len())
            .ok_or(Error::CorruptBlock)?;
        codec.decode(&rest[..part.size], &mut dst[..part.len])?;
        (more, body, dst) = (part.more, &rest[part.size..], &mut dst[part.len..]);
    }
    codec.decode(body, dst)
}
