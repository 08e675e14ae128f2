//! Turns a chunk into a frame, and back.

use std::fmt;

use huffkraft::Error;
use huffkraft::frame::{self, Decoder, Encoder};

use crate::memory::Memory;
use crate::parameters::Parameters;

/// HDF5 keeps a chunk's length in 32 bits.
const MAX_LEN: u64 = u32::MAX as u64;

pub enum Failure {
    Frame(Error),
    WrongLen { len: u64, expected: u32 },
    ImpossibleLen(u64),
    Panic,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Frame(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Frame(error) => error.fmt(f),
            Self::WrongLen { len, expected } => {
                write!(f, "a chunk holds {len} bytes, where the dataset's have {expected}")
            }
            Self::ImpossibleLen(len) => write!(f, "a chunk cannot hold {len} bytes"),
            Self::Panic => f.write_str("internal error"),
        }
    }
}

/// Returns the frame, and its length. What `decode` would refuse is not encoded.
pub fn encode(parameters: &Parameters, chunk: &[u8]) -> Result<(Memory, usize), Failure> {
    check_len(parameters, chunk.len() as u64)?;
    let mut memory = Memory::zeroed(frame::max_encoded_len(chunk.len()))?;
    let mut encoder = parameters.apply(Encoder::warm());
    let len = encoder.encode(chunk, memory.bytes())?;
    encoder.keep();
    Ok((memory, len))
}

/// Returns the chunk, and its length.
pub fn decode(parameters: &Parameters, frame: &[u8]) -> Result<(Memory, usize), Failure> {
    let mut decoder = Decoder::warm();
    let len = check_len(parameters, decoder.measure(frame)?.decoded_len())?;
    let mut memory = Memory::zeroed(len)?;
    decoder.decode(frame, memory.bytes())?;
    decoder.keep();
    Ok((memory, len))
}

/// HDF5 does not check this, and would read past the end of a chunk that is too short.
fn check_len(parameters: &Parameters, len: u64) -> Result<usize, Failure> {
    match parameters.chunk_len() {
        Some(expected) if len != u64::from(expected) => Err(Failure::WrongLen { len, expected }),
        _ if (1..=MAX_LEN).contains(&len) => Ok(len as usize),
        _ => Err(Failure::ImpossibleLen(len)),
    }
}
