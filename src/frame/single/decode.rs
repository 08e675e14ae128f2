//! Decodes one block of a frame: checks it, decodes its parts, and joins its planes.

use crate::frame::buffer::Buffer;
use crate::frame::header::{HEADER_LEN, Header, checksum};
use crate::{Backend, Error, block, kernel};

/// What is known of a block before its contents are read.
#[derive(Clone, Copy, Debug)]
pub(in crate::frame) struct Block {
    pub header: Header,
    pub checksums: bool,
    /// Counted from 1, through all the frames of the input.
    pub number: u64,
    /// The number of original bytes before it in its frame.
    pub offset: u64,
}

impl Block {
    pub fn record_len(&self) -> usize {
        self.header.record_len(self.checksums)
    }

    /// Checks the block's checksum, and returns what lies between that and the header.
    pub fn body<'a>(&self, record: &'a [u8]) -> Result<&'a [u8], Error> {
        let (covered, stored) = record.split_at(HEADER_LEN + self.header.size);
        if self.checksums && *stored != checksum(covered, self.offset) {
            return Err(Error::ChecksumMismatch { block: self.number });
        }
        Ok(&covered[HEADER_LEN..])
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct Unpacker {
    codec: block::Decoder,
    backend: Backend,
    planes: Buffer,
}

impl Unpacker {
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { codec: self.codec.with_backend(backend), backend, ..self }
    }

    /// Decodes `record` into `dst`, which has the block's original length.
    pub fn unpack(&mut self, block: &Block, record: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        let body = block.body(record)?;
        let Header { width, more, .. } = block.header;
        let result = if width == 1 {
            decode_parts(&mut self.codec, more, body, dst)
        } else {
            let planes = self.planes.room(dst.len())?;
            decode_parts(&mut self.codec, more, body, planes)
                .map(|()| kernel::planes::join(self.backend, width, planes, dst))
        };
        result.map_err(|error| match error {
            Error::UnknownBlockForm { .. } | Error::OutOfMemory => error,
            _ => Error::CorruptFrame { block: block.number },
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
        let part = Header::parse(header)
            .filter(|part| part.width == 1 && part.size < rest.len() && part.len < dst.len())
            .ok_or(Error::CorruptBlock)?;
        codec.decode(&rest[..part.size], &mut dst[..part.len])?;
        (more, body, dst) = (part.more, &rest[part.size..], &mut dst[part.len..]);
    }
    codec.decode(body, dst)
}
