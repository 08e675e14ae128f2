//! Decoding as a stream: gathers input into records, and passes the blocks on.

use super::coder::Coder;
use super::machine::Machine;
use super::pipeline::Pipeline;
use crate::Error;
use crate::frame::buffer::Buffer;
use crate::frame::decoder::Decoder;
use crate::frame::header::{HEADER_LEN, Kind};
use crate::frame::parser::{Parser, Step};
use crate::frame::single::{BlockInfo, Framed, SingleDecoder};

/// Asking for the next header along with each record makes it one read for each block.
const LOOKAHEAD: usize = HEADER_LEN;
/// Padding has no length to go by.
const PADDING_LOOKAHEAD: usize = 4096;

impl Coder for SingleDecoder {
    type Context = BlockInfo;

    fn code(&mut self, block: BlockInfo, src: &[u8], dst: &mut Buffer) -> Result<(), Error> {
        let record = Framed { info: block, bytes: &src[..block.framed_len()] };
        self.decode(record, dst.room(block.header.len)?)?;
        dst.commit(block.header.len);
        Ok(())
    }
}

pub(super) struct DecodeMachine {
    pipeline: Pipeline<SingleDecoder>,
    parser: Parser,
    /// Starts with the next record.
    input: Buffer,
    /// Holds what follows a record while the record is passed on.
    ahead: Buffer,
    /// How long `input` may grow, or `None` while it may hold a whole record.
    wanted: Option<usize>,
    in_padding: bool,
    draining: bool,
    ended: bool,
    /// Held back until the blocks before it are out.
    fault: Option<Error>,
}

impl DecodeMachine {
    pub fn new(decoder: Decoder) -> Self {
        let mut parser = decoder.parser;
        parser.reset();
        let pipeline = Pipeline::new(decoder.single);
        #[cfg(feature = "rayon")]
        let pipeline = pipeline.with_threads(decoder.threads);
        let (input, ahead, in_padding, draining, ended) = Default::default();
        let wanted = Some(HEADER_LEN);
        Self { pipeline, parser, input, ahead, wanted, in_padding, draining, ended, fault: None }
    }

    /// Whether the input so far ends with a whole frame, all of whose output is out.
    pub fn is_at_frame_end(&self) -> bool {
        self.parser.is_after_frame() && self.input.is_empty() && self.pipeline.is_empty()
    }

    /// Takes the record at the front of the input, or finds how much more is wanted.
    fn step(&mut self) -> Result<(), Error> {
        let step = self.parser.step(&self.input)?;
        let record_len = match step {
            Step::Done => {
                self.wanted = Some(self.input.len());
                return Ok(());
            }
            Step::Need(needed) => {
                self.wanted = Some(needed + self.lookahead(needed));
                return if self.ended { self.parser.end(&self.input) } else { Ok(()) };
            }
            Step::Framing(len) | Step::Padding(len) => len,
            Step::Block(block) => block.framed_len(),
        };
        self.in_padding = matches!(step, Step::Padding(_));
        self.ahead.clear();
        self.ahead.append(&self.input[record_len..])?;
        match step {
            Step::Block(block) => self.pipeline.push(block, &mut self.input, block.header.len)?,
            _ => self.input.clear(),
        }
        self.input.append(&self.ahead)
    }

    /// How far to read past the `needed` bytes of the next record.
    fn lookahead(&self, needed: usize) -> usize {
        if self.parser.rules.single_frame {
            // Only after a block is the frame sure to go on that far.
            let is_block = needed > HEADER_LEN && Kind::of(self.input[0]) == Ok(Kind::Block);
            if is_block { LOOKAHEAD } else { 0 }
        } else if self.in_padding {
            PADDING_LOOKAHEAD
        } else {
            LOOKAHEAD
        }
    }
}

impl Machine for DecodeMachine {
    fn room(&mut self) -> Result<&mut [u8], Error> {
        let wanted = self.wanted.expect("every whole record has been taken");
        self.input.room(wanted - self.input.len())
    }

    fn commit(&mut self, len: usize) -> Result<(), Error> {
        self.input.commit(len);
        (self.wanted, self.draining) = (None, false);
        Ok(())
    }

    fn hurry(&mut self) {
        self.draining = true;
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.hurry();
        Ok(())
    }

    fn end(&mut self) -> Result<(), Error> {
        (self.wanted, self.ended) = (None, true);
        self.flush()
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.pipeline.release();
        while self.wanted.is_none() && self.fault.is_none() && !self.pipeline.is_full() {
            self.fault = self.step().err();
        }
        // Input that stops between records may have been flushed by a peer who now waits for an answer.
        let due = self.draining || self.input.is_empty() || self.fault.is_some();
        if (due || self.pipeline.is_full()) && self.pipeline.pop()?.is_some() {
            return Ok(true);
        }
        self.fault.clone().map_or(Ok(false), Err)
    }

    fn output(&self) -> &[u8] {
        self.pipeline.output()
    }
}
