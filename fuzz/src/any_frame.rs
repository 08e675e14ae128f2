//! Blocks of versions 1 and 2 with any passes and parts, as no encoder would write them.
//!
//! Any planes are legal under any passes. So they are drawn first, and decide what the original is.

use arbitrary::Arbitrary;
use fastrand::Rng;
use huffkraft::block::MAX_LEN;

use crate::any_block::Form;
use crate::data::{self, Stretch};
use crate::len::{Len, MAX_LAG};
use crate::mend::{Header, Record};

#[derive(Arbitrary, Debug)]
pub struct Block {
    len: Len,
    width_log: u8,
    passes: Option<Passes>,
    /// Repeated to fill the planes.
    planes: Stretch,
    last_part: Form,
    /// Each has this length, or else that of a plane.
    parts: Vec<(Option<Len>, Form)>,
}

#[derive(Arbitrary, Debug)]
struct Passes {
    skip: u8,
    /// The fill, and how many elements in 255 are kept.
    mask: Option<(u64, u8)>,
    rotation: Option<u8>,
    /// The lags, the base and the centre.
    prediction: Option<([Option<Lag>; 3], u64, u64)>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Lag {
    Short(u8),
    Long(Len),
}

/// What a list of passes leaves for the parts.
struct Listed {
    edges_len: usize,
    plane_len: usize,
    bitmap: Vec<u8>,
}

impl Block {
    /// The record is valid unless its body or its last part is too long, or tuples nest further than they may.
    pub fn write(&self, version: u8) -> Record {
        let (width, len) = (1 << (self.width_log % 4), self.len.get().clamp(1, MAX_LEN));
        let pattern = [data::bytes(std::slice::from_ref(&self.planes), len), vec![0]].concat();
        let mut drawn = pattern.into_iter().cycle();
        let mut body = Vec::new();
        // In version 2, only a list of passes can say that there are several parts.
        let (more, parts) = match &self.passes {
            Some(passes) if version == 2 && len >= 2 * width => {
                let Listed { edges_len, plane_len, bitmap } = passes.list(width, len, &mut body);
                let planes = drawn.by_ref().take(width * plane_len);
                let (more, parts) = self.parts(&Vec::from_iter(planes.chain(bitmap)), plane_len);
                body.push(more.into());
                body.extend(drawn.take(edges_len));
                (true, parts)
            }
            _ if version == 2 => (false, self.last_part.write(&Vec::from_iter(drawn.take(len)))),
            _ => self.parts(&Vec::from_iter(drawn.take(len)), len / width),
        };
        body.extend(parts);
        Record { header: Header { width, more, len, size: body.len() }, body }
    }

    /// Also returns whether the first part has a header.
    fn parts(&self, mut bytes: &[u8], plane_len: usize) -> (bool, Vec<u8>) {
        let mut headed = Vec::new();
        for (len, form) in self.parts.iter().take(12) {
            let len = len.map_or(plane_len, Len::get);
            if (1..bytes.len().min(MAX_LEN + 1)).contains(&len) {
                headed.push((len, form.write(bytes.split_off(..len).unwrap())));
            }
        }
        let mut parts = Vec::new();
        for (nth, &(len, ref coded)) in headed.iter().enumerate() {
            let more = nth + 1 < headed.len();
            parts.extend(Header { width: 1, more, len, size: coded.len() }.to_bytes());
            parts.extend(coded);
        }
        // With a bitmap, more may be left than a block can hold.
        parts.extend(self.last_part.write(&bytes[..bytes.len().min(MAX_LEN)]));
        (!headed.is_empty(), parts)
    }
}

impl Passes {
    fn list(&self, width: usize, len: usize, body: &mut Vec<u8>) -> Listed {
        let mut put = |fields: &[(u64, usize)]| {
            fields.iter().for_each(|&(value, len)| body.extend(&value.to_le_bytes()[..len]));
        };
        let skip = usize::from(self.skip) % width;
        let count = (len - skip) / width;
        let mut listed =
            Listed { edges_len: len - count * width, plane_len: count, bitmap: vec![] };
        if skip > 0 {
            put(&[(2, 1), (skip as u64, 1)]);
        }
        if let Some((fill, share)) = self.mask {
            let mut rng = Rng::with_seed(fill);
            (listed.plane_len, listed.bitmap) = (0, vec![0; count.div_ceil(8)]);
            for kept in (0..count).filter(|_| rng.u8(..255) < share) {
                listed.bitmap[kept / 8] |= 1 << (kept % 8);
                listed.plane_len += 1;
            }
            put(&[(3, 1), (fill, width), (listed.plane_len as u64, 3)]);
        }
        if let Some(bits) = self.rotation {
            put(&[(4, 1), (1 + u64::from(bits) % (8 * width as u64 - 1), 1)]);
        }
        if let Some((lags, base, centre)) = self.prediction {
            let order = lags.iter().flatten().count();
            put(&[(5, 1), (order as u64, 1)]);
            lags.iter().flatten().for_each(|lag| put(&[(lag.get() as u64, 2)]));
            put(&[(base, if order > 0 { width } else { 0 }), (centre, width)]);
        }
        listed
    }
}

impl Lag {
    fn get(self) -> usize {
        match self {
            Self::Short(lag) => 1 + usize::from(lag % 80),
            Self::Long(lag) => lag.get().clamp(1, MAX_LAG),
        }
    }
}
