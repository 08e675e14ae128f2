//! Reads the tensors that a safetensors header lists.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::mem::take;
use core::ops::Range;

// Not `serde_json`, which the `safetensors` crate uses too. Linking that makes `assert_eq!(n, m.into())`
// ambiguous in a user's own code, so programs that were written against release 0.2 would stop compiling.
use json_event_parser::{JsonEvent, SliceJsonParser};

/// The length of a header's JSON, and its first character.
pub(super) const PREFIX_LEN: usize = size_of::<u64>() + 1;

/// That lists some 20,000 tensors. Parsing can take ten times as much memory, so longer ones go by offset.
const MAX_JSON_LEN: u64 = 3 << 20;

/// How many bytes to have of a file that begins with `front`, or `None` if it has no header to read.
pub(super) fn header_len(front: &[u8]) -> Option<usize> {
    let Some(&[json_len @ .., first]) = front.first_chunk::<PREFIX_LEN>() else {
        return Some(PREFIX_LEN);
    };
    let json_len = Some(u64::from_le_bytes(json_len))
        .filter(|len| first == b'{' && (2..=MAX_JSON_LEN).contains(len))?;
    Some(size_of::<u64>() + json_len as usize)
}

#[derive(Default)]
pub(super) struct Tensor<'a> {
    pub name: Cow<'a, str>,
    pub dtype: Cow<'a, str>,
    pub shape: Vec<u64>,
    /// Its place in the file.
    pub bytes: Range<u64>,
}

/// In the order of their bytes. `None` unless those follow the header and each other with no gap.
pub(super) fn tensors(header: &[u8]) -> Option<Vec<Tensor<'_>>> {
    let mut tensors = parse(header)?;
    tensors.sort_by_key(|tensor| (tensor.bytes.start, tensor.bytes.end));
    let follow = |end, Tensor { bytes, .. }: &Tensor| {
        (bytes.start == end && bytes.end >= end).then_some(bytes.end)
    };
    tensors.iter().try_fold(header.len() as u64, follow).map(|_| tensors)
}

/// Takes each `"name": {"dtype": "F32", "shape": [2, 3], "data_offsets": [0, 24]}`, and skips all else.
fn parse(header: &[u8]) -> Option<Vec<Tensor<'_>>> {
    let (mut tensors, mut tensor, mut offsets) = (Vec::new(), Tensor::default(), Vec::new());
    let (mut depth, mut member) = (0, Cow::default());
    for event in SliceJsonParser::new(&header[size_of::<u64>()..]) {
        match (depth, &*member, event.ok()?) {
            (1, _, JsonEvent::ObjectKey(name)) => tensor = Tensor { name, ..Tensor::default() },
            (2, _, JsonEvent::ObjectKey(key)) => member = key,
            (2, "dtype", JsonEvent::String(dtype)) => tensor.dtype = dtype,
            (3, "shape", JsonEvent::Number(len)) => tensor.shape.push(len.parse().ok()?),
            (3, "data_offsets", JsonEvent::Number(offset)) => {
                offsets.push(offset.parse::<u64>().ok()?.checked_add(header.len() as u64)?);
            }
            (_, _, JsonEvent::StartObject | JsonEvent::StartArray) => depth += 1,
            (_, _, JsonEvent::EndObject | JsonEvent::EndArray) => {
                depth -= 1;
                if depth == 1
                    && let [start, end] = take(&mut offsets)[..]
                {
                    tensors.push(Tensor { bytes: start..end, ..take(&mut tensor) });
                }
            }
            _ => {}
        }
    }
    Some(tensors)
}
