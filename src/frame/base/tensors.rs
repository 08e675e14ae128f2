//! Pairs two safetensors files by their tensors, which seldom lie at the same offsets.

use alloc::collections::BTreeMap;
use alloc::{vec, vec::Vec};

use super::listing::{PREFIX_LEN, Tensor, header_len, tensors};
use crate::Error;
use crate::frame::single::{BaseBytes, Pair};

/// How many parts of a name, such as `bert.`, may be dropped from its front.
const MAX_DROPPED: usize = 4;

/// The pairs for a file with this `header`. `None` if either header is malformed, or no tensor has its like.
pub(super) fn pair(header: &[u8], base: &dyn BaseBytes) -> Result<Option<Vec<Pair>>, Error> {
    let Some(base_header) = read_header(base)? else { return Ok(None) };
    let Some((ours, theirs)) = tensors(header).zip(tensors(&base_header)) else { return Ok(None) };
    let by_name = by_name(&theirs);
    // Until the header is whole, its bytes are paired by offset.
    let mut pairs = vec![Pair { own: 0..base.size().min(header.len() as u64), from: 0 }];
    let mut is_any_paired = false;
    for tensor in &ours {
        let found = endings(&tensor.name).find_map(|ending| by_name.get(&key(ending, tensor)));
        let Some((_, Some(like))) = found else { continue };
        let (own, from) = (&tensor.bytes, &like.bytes);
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
type Key<'a> = (&'a str, &'a str, &'a [u64]);

fn key<'a>(ending: &'a str, tensor: &'a Tensor) -> Key<'a> {
    (ending, &tensor.dtype, tensor.shape.get(1..).unwrap_or_default())
}

/// `name`, and then what is left of it after each dot.
fn endings(name: &str) -> impl Iterator<Item = &str> {
    core::iter::successors(Some(name), |name| Some(name.split_once('.')?.1)).take(1 + MAX_DROPPED)
}

/// For each key: the fewest parts that any name drops to have it, and that tensor if there is only one.
fn by_name<'a>(tensors: &'a [Tensor]) -> BTreeMap<Key<'a>, (usize, Option<&'a Tensor<'a>>)> {
    let mut by_name = BTreeMap::new();
    for tensor in tensors {
        for (dropped, ending) in endings(&tensor.name).enumerate() {
            let best = by_name.entry(key(ending, tensor)).or_insert((usize::MAX, None));
            if dropped <= best.0 {
                *best = (dropped, (dropped < best.0).then_some(tensor));
            }
        }
    }
    by_name
}
