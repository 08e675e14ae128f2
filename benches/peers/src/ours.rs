//! huffkraft's entrants, through its public interface.

use huffkraft::block::{self, Goal, Layout, TrainedTable};
use huffkraft::{Backend, frame};

use crate::race::{Codec, Entrant};

pub fn backend(name: &str) -> Option<Backend> {
    Backend::available().find(|backend| backend.name() == name)
}

pub fn scalar() -> Backend {
    backend("scalar").expect("every CPU has it")
}

pub fn blocks(name: &'static str, layout: Layout, goal: Goal, backend: Backend) -> Entrant {
    let encoder = block::Encoder::new().with_layout(layout).with_goal(goal).with_backend(backend);
    Entrant::new(name, (encoder, block::Decoder::new().with_backend(backend)))
}

/// A checksummed frame of plain bytes: splitting them into planes would be modelling.
pub fn frames(name: &'static str, goal: Goal, backend: Backend) -> Entrant {
    let encoder = frame::Encoder::new().with_width(frame::Width::One).with_goal(goal);
    let coders = (encoder.with_backend(backend), frame::Decoder::new().with_backend(backend));
    Entrant { takes_whole_file: true, ..Entrant::new(name, coders) }
}

impl Codec for (block::Encoder, block::Decoder) {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        self.0.encode(src, dst).expect("the block fits")
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        self.1.decode(src, dst).expect("the block is valid");
    }
}

impl Codec for (frame::Encoder, frame::Decoder) {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        self.0.encode(src, dst).expect("the frame fits")
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        self.1.decode(src, dst).expect("the frame is valid");
    }
}

impl Codec for TrainedTable {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        TrainedTable::encode(self, src, dst).expect("the record fits")
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        TrainedTable::decode(self, src, dst).expect("the record is valid");
    }
}
