//! Pairs two safetensors files by their tensors, which seldom lie at the same offsets.

use alloc::collections::BTreeMap;
use alloc::{string::String, vec, vec::Vec};

use safetensors::Dtype;
use safetensors::tensor::{Metadata, TensorInfo};

use crate::Error;
use crate::frame::single::{BaseBytes, Pair};

/// The length of a header's JSON, and its first character.
const PREFIX_LEN: usize = size_of::<u64>() + 1;

/// That lists some 20,000 tensors. Parsing can take ten times as much memory, so longer ones go by offset.
const MAX_JSON_LEN: u64 = 3 << 20;

/// How many parts of a name, such as `bert.`, may be dropped from its front.
const MAX_DROPPED: usize = 4;

/// How many bytes to have of a file that begins with `front`, or `None` if it has no header to read.
pub(super) fn header_len(front: &[u8]) -> Option<usize> {
    let Some(&[json_len @ .., first]) = front.first_chunk::<PREFIX_LEN>() else {
        return Some(PREFIX_LEN);
    };
    let json_len = Some(u64::from_le_bytes(json_len))
        .filter(|len| first == b'{' && (2..=MAX_JSON_LEN).contains(len))?;
    Some(size_of::<u64>() + json_len as usize)
}

/// The pairs for a file with this `header`. `None` if either header is malformed, or no tensor has its like.
pub(super) fn pair(header: &[u8], base: &dyn BaseBytes) -> Result<Option<Vec<Pair>>, Error> {
    let Some(theirs) = read_header(base)?.and_then(|header| Tensors::parse(&header)) else {
        return Ok(None);
    };
    let Some(ours) = Tensors::parse(header) else { return Ok(None) };
    let by_name = theirs.by_name();
    // Until the header is whole, its bytes are paired by offset.
    let mut pairs = vec![Pair { own: 0..ours.start.min(base.size()), from: 0 }];
    let mut is_any_paired = false;
    for (name, own) in &ours.all {
        let found = endings(name).find_map(|ending| by_name.get(&key(ending, own)));
        let Some((own, from)) = found.and_then(|found| ours.range(own).zip(theirs.range(found.1?)))
        else {
            continue;
        };
        // One of them may have more rows, as the embeddings of a larger vocabulary have.
        let len = (own.end - own.start).min(from.end.min(base.size()).saturating_sub(from.start));
        let pair = Pair { own: own.start..own.start + len, from: from.start };
        is_any_paired |= len > 0;
        match pairs.last_mut() {
            _ if len == 0 => {}
            Some(last)
                if last.own.end == pair.own.start
                    && last.from + (last.own.end - last.own.start) == pair.from =>
            {
                last.own.end = pair.own.end;
            }
            _ => pairs.push(pair),
        }
    }
    Ok(is_any_paired.then_some(pairs))
}

fn read_header(base: &dyn BaseBytes) -> Result<Option<Vec<u8>>, Error> {
    let front = |len: Option<usize>| {
        let Some(len) = len.filter(|&len| len as u64 <= base.size()) else { return Ok(None) };
        let mut front = bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory)?;
        base.read(&mut front, 0).map(|()| Some(front))
    };
    front(front(Some(PREFIX_LEN))?.and_then(|prefix| header_len(&prefix)))
}

/// What two tensors must share: an ending of the name, the type, and the shape of a row.
type Key<'a> = (&'a str, Dtype, &'a [usize]);

fn key<'a>(ending: &'a str, tensor: &'a TensorInfo) -> Key<'a> {
    (ending, tensor.dtype, tensor.shape.get(1..).unwrap_or_default())
}

/// `name`, and then what is left of it after each dot.
fn endings(name: &str) -> impl Iterator<Item = &str> {
    core::iter::successors(Some(name), |name| Some(name.split_once('.')?.1)).take(1 + MAX_DROPPED)
}

struct Tensors {
    /// In the order of their bytes, which the parser has checked to follow each other.
    all: Vec<(String, TensorInfo)>,
    /// Where the first begins in the file.
    start: u64,
}

impl Tensors {
    fn parse(header: &[u8]) -> Option<Self> {
        let metadata: Metadata = serde_json::from_slice(&header[size_of::<u64>()..]).ok()?;
        let mut all = Vec::from_iter(
            metadata.tensors().into_iter().map(|(name, tensor)| (name, tensor.clone())),
        );
        all.sort_unstable_by(|a, b| (a.1.data_offsets, &a.0).cmp(&(b.1.data_offsets, &b.0)));
        Some(Self { all, start: header.len() as u64 })
    }

    fn range(&self, tensor: &TensorInfo) -> Option<core::ops::Range<u64>> {
        let (start, end) = tensor.data_offsets;
        Some(self.start.checked_add(start as u64)?..self.start.checked_add(end as u64)?)
    }

    /// For each key: the fewest parts that any name drops to have it, and that tensor if there is only one.
    fn by_name(&self) -> BTreeMap<Key<'_>, (usize, Option<&TensorInfo>)> {
        let mut by_name = BTreeMap::new();
        for (name, tensor) in &self.all {
            for (dropped, ending) in endings(name).enumerate() {
                let best = by_name.entry(key(ending, tensor)).or_insert((usize::MAX, None));
                if dropped <= best.0 {
                    *best = (dropped, (dropped < best.0).then_some(tensor));
                }
            }
        }
        by_name
    }
}
