//! Decoding as a stream: gathers input into records, and passes the blocks on.

use super::pipeline::{Coder, Pipeline};
use super::pump::Stream;
use crate::Error;
use crate::frame::buffer::Buffer;
use crate::frame::decoder::Decoder;
use crate::frame::header::HEADER_LEN;
use crate::frame::parser::{Parser, Step};
use crate::frame::single::{BlockInfo, Record, SingleDecoder};

/// Asking for the next header along with each record makes it one read for each block.
const LOOKAHEAD: usize = HEADER_LEN;

impl Coder for SingleDecoder {
    type Context = BlockInfo;

    fn code(&mut self, block: BlockInfo, src: &[u8], dst: &mut Buffer) -> Result<(), Error> {
        let record = Record { info: block, bytes: &src[..block.record_len()] };
        self.decode(record, dst.room(block.header.len)?)?;
        dst.commit(block.header.len);
        Ok(())
    }
}

pub(super) struct DecodeStream {
    pipeline: Pipeline<SingleDecoder>,
    parser: Parser,
    /// The front of the next record, which is at least `needed` bytes long.
    input: Buffer,
    needed: usize,
    draining: bool,
    /// Held back until the blocks before it are out.
    fault: Option<Error>,
}

impl DecodeStream {
    pub fn new(decoder: Decoder) -> Self {
        let mut parser = decoder.parser;
        parser.reset();
        let pipeline = Pipeline::new(decoder.single);
        #[cfg(feature = "rayon")]
        let pipeline = pipeline.with_threads(decoder.threads);
        let input = Buffer::default();
        Self { pipeline, parser, input, needed: HEADER_LEN, draining: false, fault: None }
    }

    fn take_records(&mut self) -> Result<(), Error> {
        loop {
            let (record_len, block) = match self.parser.step(&self.input)? {
                Step::Need(needed) => {
                    self.needed = needed;
                    return Ok(());
                }
                Step::Framing(len) => (len, None),
                Step::Block(block) => (block.record_len(), Some(block)),
            };
            let mut ahead = [0; HEADER_LEN + LOOKAHEAD];
            let ahead = &mut ahead[..self.input.len() - record_len];
            ahead.copy_from_slice(&self.input[record_len..]);
            match block {
                Some(block) => self.pipeline.push(block, &mut self.input, block.header.len),
                None => self.input.clear(),
            }
            self.input.append(ahead)?;
        }
    }
}

impl Stream for DecodeStream {
    fn room(&mut self) -> Result<&mut [u8], Error> {
        self.input.room(self.needed + LOOKAHEAD - self.input.len())
    }

    fn commit(&mut self, len: usize) {
        self.input.commit(len);
        self.fault = self.take_records().err();
        // Input that stops between records may have been flushed by a peer who now waits for an answer.
        self.draining = self.input.is_empty() || self.fault.is_some();
    }

    fn flush(&mut self) {
        self.draining = true;
    }

    fn end(&mut self) {
        self.fault = self.parser.end(&self.input).err();
        self.draining = true;
    }

    fn advance(&mut self) -> Result<bool, Error> {
        match self.pipeline.pop(self.draining)? {
            Some(_) => Ok(true),
            None => self.fault.clone().map_or(Ok(false), Err),
        }
    }

    fn output(&self) -> &[u8] {
        self.pipeline.output()
    }
}
