//! Encoding as a stream: gathers input into blocks, and puts the frame around them.

use alloc::sync::Arc;

use super::coder::Coder;
use super::machine::Machine;
use super::pipeline::Pipeline;
use crate::Error;
use crate::frame::base::Pairer;
use crate::frame::buffer::Buffer;
use crate::frame::encoder::Encoder;
use crate::frame::header::{BLOCK_LEN, HEADER_LEN};
use crate::frame::index::Index;
use crate::frame::options::Options;
use crate::frame::single::{Job, Lead, Pairing, SharedBase, SingleEncoder};

/// A block's place in its frame, and how to encode it. Only the last may be empty, and is then left out.
#[derive(Clone)]
pub(super) struct Span {
    options: Options,
    lead: Arc<Lead>,
    pairing: Option<Arc<Pairing>>,
    offset: u64,
    len: usize,
    last: bool,
}

impl Coder for SingleEncoder {
    type Context = Span;

    fn code(&mut self, span: Span, src: &[u8], dst: &mut Buffer) -> Result<(), Error> {
        if span.offset == 0 {
            dst.append(&span.options.frame_header().to_bytes())?;
        }
        let job = Job {
            options: &span.options,
            src,
            offset: span.offset,
            pairing: span.pairing.as_deref(),
        };
        if src.is_empty() { Ok(()) } else { self.append(job, &span.lead, dst) }
    }
}

pub(super) struct EncodeMachine {
    pipeline: Pipeline<SingleEncoder>,
    options: Options,
    /// Shared with the blocks of its group that are under way.
    lead: Arc<Lead>,
    /// The base waits for the first block, which can report an error.
    base: Option<SharedBase>,
    pairer: Option<Pairer>,
    pairing: Option<Arc<Pairing>>,
    index: Index,
    input: Buffer,
    offset: u64,
    draining: bool,
}

impl EncodeMachine {
    pub fn new(encoder: Encoder) -> Self {
        let mut index = encoder.index;
        index.begin_frame(encoder.options.frame_header());
        let pipeline = Pipeline::new(encoder.single);
        #[cfg(feature = "rayon")]
        let pipeline = pipeline.with_threads(encoder.threads);
        Self {
            pipeline,
            options: encoder.options,
            lead: Arc::default(),
            base: encoder.base,
            pairer: None,
            pairing: None,
            index,
            input: Buffer::default(),
            offset: 0,
            draining: false,
        }
    }

    fn close_block(&mut self, last: bool) -> Result<(), Error> {
        let (options, offset, len) = (self.options, self.offset, self.input.len());
        if let Some(base) = self.base.take() {
            self.pairer = Pairer::new(&options, Some(&base))?;
        }
        if let Some(pairer) = &mut self.pairer
            && (pairer.feed(&self.input)? || self.pairing.is_none())
        {
            self.pairing = Some(Arc::new(pairer.pairing.clone()));
        }
        let pairing = self.pairing.clone();
        if self.lead.gives_way_to(offset, len) {
            let job =
                Job { options: &options, src: &self.input, offset, pairing: pairing.as_deref() };
            self.pipeline.coder().update(Arc::make_mut(&mut self.lead), job)?;
        }
        self.offset += len as u64;
        self.pipeline.push(
            Span { options, lead: self.lead.clone(), pairing, offset, len, last },
            &mut self.input,
            len,
        )
    }
}

impl Machine for EncodeMachine {
    fn room(&mut self) -> Result<&mut [u8], Error> {
        self.input.room(BLOCK_LEN - self.input.len())
    }

    fn commit(&mut self, len: usize) -> Result<(), Error> {
        self.draining = false;
        self.input.commit(len);
        if self.input.len() == BLOCK_LEN { self.close_block(false) } else { Ok(()) }
    }

    fn hurry(&mut self) {
        self.draining = true;
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.hurry();
        if self.input.is_empty() { Ok(()) } else { self.close_block(false) }
    }

    fn end(&mut self) -> Result<(), Error> {
        self.hurry();
        self.close_block(true)
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.pipeline.release();
        if !self.draining && !self.pipeline.is_full() {
            return Ok(false);
        }
        let Some((span, output)) = self.pipeline.pop()? else { return Ok(false) };
        if span.len > 0 {
            let block_start = if span.offset == 0 { HEADER_LEN } else { 0 };
            self.index.push(&output[block_start..], span.len)?;
        }
        self.index.append_due(span.last, output)?;
        Ok(true)
    }

    fn output(&self) -> &[u8] {
        self.pipeline.output()
    }
}
