//! Goes forwards through frames, a record at a time, and checks everything but the blocks' contents.

use super::header::{BlockHeader, FrameHeader, HEADER_LEN, Kind};
use super::index::Index;
use super::single::{BlockInfo, Framed};
use crate::Error;

/// What the parser found at the front of its input.
pub(super) enum Step {
    /// The record is not whole, and is at least this long.
    Need(#[cfg_attr(not(feature = "std"), expect(dead_code))] usize),
    /// A frame header or an index, of this length.
    Framing(usize),
    /// This many zeros after a frame.
    Padding(usize),
    Block(BlockInfo),
    /// The only frame that is wanted has ended.
    Done,
}

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Start,
    InFrame(FrameHeader),
    AfterFrame,
}

/// The size of some frames, from [`Decoder::measure`](super::Decoder::measure).
///
/// ```
/// let frame = huffkraft::compress(&[1; 300_000]);
/// let lengths = huffkraft::frame::Decoder::new().measure(&frame)?;
/// assert_eq!((lengths.encoded_len(), lengths.decoded_len()), (frame.len(), 300_000));
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    encoded_len: usize,
    decoded_len: u64,
}

impl Lengths {
    /// The number of bytes that the frames take, with any padding that was skipped.
    pub fn encoded_len(&self) -> usize {
        self.encoded_len
    }

    /// The number of original bytes that they claim to hold.
    pub fn decoded_len(&self) -> u64 {
        self.decoded_len
    }
}

/// What the caller accepts as input.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rules {
    pub limit: Option<u64>,
    pub zero_padding: bool,
    pub single_frame: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Parser {
    pub rules: Rules,
    state: State,
    index: Index,
    blocks: u64,
    decoded_len: u64,
}

impl Parser {
    pub fn reset(&mut self) {
        (self.state, self.blocks, self.decoded_len) = (State::Start, 0, 0);
    }

    /// Takes the record at the front of `input`, if it is whole.
    pub fn step(&mut self, input: &[u8]) -> Result<Step, Error> {
        let State::InFrame(frame) = self.state else {
            if self.is_done() {
                return Ok(Step::Done);
            }
            if self.skips_zeros() && input.first() == Some(&0) {
                return Ok(Step::Padding(input.iter().take_while(|&&byte| byte == 0).count()));
            }
            if input.len() < HEADER_LEN {
                return Ok(Step::Need(HEADER_LEN));
            }
            let frame = self.frame_header(input)?;
            self.index.begin_frame(frame);
            self.state = State::InFrame(frame);
            return Ok(Step::Framing(HEADER_LEN));
        };
        let Some(&first_byte) = input.first() else { return Ok(Step::Need(1)) };
        match (Kind::of(first_byte)?, self.index.is_full()) {
            (Kind::Block, false) => self.block(input, frame),
            (kind @ Kind::Index, true) | (kind @ Kind::End, false) => self.index(input, kind),
            _ => Err(Error::CorruptIndex),
        }
    }

    pub fn is_after_frame(&self) -> bool {
        matches!(self.state, State::AfterFrame)
    }

    pub fn is_done(&self) -> bool {
        self.rules.single_frame && self.is_after_frame()
    }

    /// Whether padding may come next.
    fn skips_zeros(&self) -> bool {
        self.rules.zero_padding && self.is_after_frame()
    }

    /// Checks that the input may end with `rest`, for which [`Self::step`] needed more.
    pub fn end(&self, rest: &[u8]) -> Result<(), Error> {
        match (self.state, rest.first()) {
            (State::AfterFrame, None) => Ok(()),
            (State::InFrame(_), Some(&byte)) if Kind::of(byte) == Ok(Kind::Block) => {
                Err(Error::TruncatedFrame { block: Some(self.blocks + 1) })
            }
            (State::InFrame(_), _) => Err(Error::TruncatedFrame { block: None }),
            _ => self.frame_header(rest).map(drop),
        }
    }

    /// Takes the next block of `input`, which holds all that is left.
    pub fn next_block<'a>(&mut self, input: &mut &'a [u8]) -> Result<Option<Framed<'a>>, Error> {
        loop {
            match self.step(input)? {
                Step::Need(_) => return self.end(input).map(|()| None),
                Step::Done => return Ok(None),
                Step::Framing(len) | Step::Padding(len) => *input = &input[len..],
                Step::Block(info) => {
                    let bytes;
                    (bytes, *input) = input.split_at(info.framed_len());
                    return Ok(Some(Framed { info, bytes }));
                }
            }
        }
    }

    /// Goes through `input` without decoding it.
    pub fn measure(&mut self, input: &[u8]) -> Result<Lengths, Error> {
        self.reset();
        let mut rest = input;
        while self.next_block(&mut rest)?.is_some() {}
        Ok(Lengths { encoded_len: input.len() - rest.len(), decoded_len: self.decoded_len })
    }

    fn frame_header(&self, input: &[u8]) -> Result<FrameHeader, Error> {
        match (FrameHeader::parse(input), self.state) {
            (Err(Error::NotAFrame { .. }), State::AfterFrame) => Err(Error::TrailingBytes),
            (result, _) => result,
        }
    }

    fn block(&mut self, input: &[u8], frame: FrameHeader) -> Result<Step, Error> {
        let Some(header) = input.first_chunk() else { return Ok(Step::Need(HEADER_LEN)) };
        let number = self.blocks + 1;
        let header = BlockHeader::parse(header).ok_or(Error::CorruptFrame { block: number })?;
        let offset = self.index.frame_len();
        let block = BlockInfo { header, frame, number, offset };
        let Some(record) = input.get(..block.framed_len()) else {
            return Ok(Step::Need(block.framed_len()));
        };
        self.decoded_len += header.len as u64;
        if let Some(limit) = self.rules.limit.filter(|&limit| self.decoded_len > limit) {
            return Err(Error::LimitExceeded { limit });
        }
        self.index.push(record, header.len)?;
        self.blocks = number;
        Ok(Step::Block(block))
    }

    fn index(&mut self, input: &[u8], kind: Kind) -> Result<Step, Error> {
        let len = self.index.footer().index_len();
        let Some(record) = input.get(..len) else { return Ok(Step::Need(len)) };
        if record != self.index.finish()? {
            return Err(Error::CorruptIndex);
        }
        if kind == Kind::End {
            self.state = State::AfterFrame;
        }
        Ok(Step::Framing(len))
    }
}
