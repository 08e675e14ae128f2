//! Writes any plan, as no encoder would.

use super::column::{Column, Pass, element, field, scaled, swapped, turned_left, wrapped};
use super::{crc, require};

/// The descriptors of frames with checksums.
pub const VERSION_2: u8 = 0x12;
pub const VERSION_3: u8 = 0x33;
pub const WITH_BASE: u8 = 0x53;

const MAX_PART_LEN: usize = 128 * 1024;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub own: Column,
    pub head: Vec<u8>,
    pub tail: Vec<u8>,
    pub link: Vec<u8>,
}

fn put(out: &mut Vec<u8>, fields: &[(u64, usize)]) {
    fields.iter().for_each(|&(value, len)| out.extend(&value.to_le_bytes()[..len]));
}

fn header(width: usize, more: bool, len: usize, size: usize) -> [u8; 5] {
    let flags = u64::from(width.ilog2()) << 2 | u64::from(more) << 4;
    *(flags | (len as u64 - 1) << 5 | (size as u64) << 22).to_le_bytes().first_chunk().unwrap()
}

/// Each stretch is a length, and where it is in the base.
pub fn link(base: &[u8], stretches: &[(usize, u64)]) -> Vec<u8> {
    let (mut out, tail) = (Vec::new(), crc32fast::hash(&base[base.len().saturating_sub(65_536)..]));
    put(&mut out, &[(base.len() as u64, 8), (tail.into(), 4), (stretches.len() as u64, 1)]);
    stretches.iter().for_each(|&(len, from)| put(&mut out, &[(len as u64, 3), (from, 8)]));
    out
}

/// What the base has for each byte of a block.
pub fn paired(base: &[u8], stretches: &[(usize, u64)]) -> Vec<u8> {
    let bytes = |&(len, from): &(usize, u64)| match from {
        u64::MAX => vec![0; len],
        _ => base[from as usize..][..len].to_vec(),
    };
    stretches.iter().flat_map(bytes).collect()
}

impl Plan {
    /// Each of `passes` takes the first column of the one before. Subtract takes `paired`, and leaves the link to be set.
    pub fn of(original: &[u8], paired: &[u8], width: usize, skip: usize, passes: &[Pass]) -> Self {
        let whole = original[skip..].chunks_exact(width);
        let (head, tail) = (original[..skip].to_vec(), whole.remainder().to_vec());
        let Some((pass @ Pass::Fields { codes }, later)) = passes.split_first() else {
            let base = paired.get(skip..).unwrap_or_default().chunks_exact(width).map(element);
            let own = Column::of(width, whole.map(element).collect());
            return Self {
                own: apply(own, passes, &Vec::from_iter(base)),
                head,
                tail,
                link: vec![],
            };
        };
        let (count, pass, mut at) = (whole.len(), Some(pass.clone()), 0);
        let mut own = Column { width, count, pass, ..Column::default() };
        for &code in codes {
            let (len, width) = field(code).unwrap();
            let x = whole.clone().map(|record| element(&record[at..at + len]));
            let y = x.map(|x| if code == 11 { swapped(x, 3) } else { x }).collect();
            own.made.push(apply(Column::of(width, y), if at == 0 { later } else { &[] }, &[]));
            at += len;
        }
        Self { own, head, tail, link: vec![] }
    }

    fn is_of_records(&self) -> bool {
        matches!(self.own.pass, Some(Pass::Fields { .. }))
    }

    /// For the block's header.
    pub fn width(&self) -> usize {
        if self.is_of_records() { 1 } else { self.own.width }
    }

    pub fn original(&self, paired: &[u8]) -> Option<Vec<u8>> {
        let middle = self.own.bytes(paired.get(self.head.len()..).unwrap_or_default())?;
        Some([&self.head[..], &middle, &self.tail].concat())
    }

    /// All of a body before its parts. `more` says that the first has a header.
    pub fn front(&self, more: bool) -> Vec<u8> {
        let (mut out, skip) = (Vec::new(), self.head.len() as u64);
        if self.is_of_records() {
            put(&mut out, &[(6, 1), (self.own.width as u64, 2), (skip, 2)]);
        } else if skip > 0 {
            put(&mut out, &[(2, 1), (skip, 1)]);
        }
        list(&self.own, &mut out);
        *out.last_mut().unwrap() = more.into();
        [&out[..], &self.link, &self.head, &self.tail].concat()
    }

    pub fn planes(&self) -> Vec<Vec<u8>> {
        let ends = self.own.all().into_iter().filter(|column| column.pass.is_none());
        let plane =
            |y: &Column, p: usize| y.elements.iter().map(|y| (y >> (8 * p)) as u8).collect();
        ends.flat_map(|y| (0..y.width).map(move |p| plane(y, p))).collect()
    }

    /// With as few parts as can be.
    pub fn body(&self) -> Vec<u8> {
        self.body_in_parts(|| MAX_PART_LEN)
    }

    pub fn body_in_parts(&self, mut next_len: impl FnMut() -> usize) -> Vec<u8> {
        let (planes, mut coded) = (self.planes().concat(), Vec::new());
        let (mut rest, mut encoder) = (&planes[..], huffkraft::block::Encoder::new());
        while !rest.is_empty() {
            let src = rest.split_off(..next_len().clamp(1, MAX_PART_LEN).min(rest.len())).unwrap();
            let mut part = vec![0; src.len() + 1];
            let size = encoder.encode(src, &mut part).unwrap();
            coded.push((src.len(), part[..size].to_vec()));
        }
        let mut out = self.front(coded.len() > 1);
        for (nth, (len, part)) in coded.iter().enumerate() {
            if nth + 1 < coded.len() {
                out.extend(header(1, nth + 2 < coded.len(), *len, part.len()));
            }
            out.extend(part);
        }
        out
    }
}

fn list(column: &Column, out: &mut Vec<u8>) {
    let Some(pass) = &column.pass else { return out.push(0) };
    let (w, mut made) = (column.width, &column.made[..]);
    out.push(pass.number());
    match *pass {
        Pass::Mask { fill } => {
            made = &made[..1];
            put(out, &[(fill, w), (made[0].count as u64, 3)]);
        }
        Pass::Rotate { bits } => out.push(bits as u8),
        Pass::Predict { ref lags, seed, centre } => {
            out.push(lags.len() as u8);
            lags.iter().for_each(|&lag| put(out, &[(lag as u64, 2)]));
            put(out, &[(seed, if lags.is_empty() { 0 } else { w }), (centre, w)]);
        }
        Pass::Scale { multiplies, factor, offset } => {
            put(out, &[(multiplies.into(), 1), (factor.to_bits(), 8), (offset.to_bits(), 8)]);
        }
        Pass::Step { step, offset } => put(out, &[(step, w), (offset, w)]),
        Pass::Palette { index_width } => {
            put(out, &[(index_width as u64, 1), (made[1].count as u64 - 1, 2)]);
        }
        Pass::Fields { ref codes } => out.extend([codes.len() as u8].iter().chain(codes)),
        Pass::Swap | Pass::Subtract => {}
    }
    made.iter().for_each(|made| list(made, out));
}

/// The inverse of [`Column::restore`].
fn apply(column: Column, passes: &[Pass], base: &[u64]) -> Column {
    let Some((pass, later)) = passes.split_first() else { return column };
    let (width, count, x) = (column.width, column.count, &column.elements);
    let each = |y: &dyn Fn(usize) -> u64| {
        Column::of(width, (0..count).map(|i| wrapped(y(i), width)).collect())
    };
    let mut made = match *pass {
        Pass::Mask { fill } => {
            let bits = |eight: &[u64]| eight.iter().rfold(0, |b, &x| 2 * b + u64::from(x != fill));
            let kept = x.iter().copied().filter(|&x| x != fill).collect();
            vec![Column::of(width, kept), Column::of(1, x.chunks(8).map(bits).collect())]
        }
        Pass::Rotate { bits } => vec![each(&|i| turned_left(x[i], bits, width))],
        Pass::Predict { ref lags, seed, centre } => {
            let mut y = x.clone();
            for (nth, &lag) in lags.iter().enumerate() {
                for i in (0..count).rev() {
                    let outside = if nth == 0 { seed } else { 0 };
                    y[i] = y[i].wrapping_sub(if i < lag { outside } else { y[i - lag] });
                }
            }
            let unsigned = |y: u64| if y >> (8 * width - 1) & 1 == 0 { y << 1 } else { !(y << 1) };
            vec![each(&|i| unsigned(y[i].wrapping_sub(centre)))]
        }
        Pass::Swap => vec![each(&|i| swapped(x[i], width))],
        Pass::Scale { multiplies, factor, offset } => {
            let counts = each(&|i| {
                let narrow = f32::from_bits(x[i] as u32).into();
                let x = if width == 4 { narrow } else { f64::from_bits(x[i]) } - offset;
                if multiplies { x / factor } else { x * factor }.round() as i64 as u64
            });
            let near = |i: usize| scaled(counts.elements[i], width, multiplies, factor, offset);
            let corrections = each(&|i| x[i].wrapping_sub(near(i)));
            vec![counts, corrections]
        }
        Pass::Step { step, offset } => {
            let (t, odd) = (step.trailing_zeros() as usize, step >> step.trailing_zeros());
            // An odd number to the power of 2^63 - 1 is its inverse.
            let inverse = (1..63).fold(odd, |power, _| power.wrapping_mul(power).wrapping_mul(odd));
            let divided = |x: u64| wrapped(x.wrapping_sub(offset).wrapping_mul(inverse), width);
            vec![each(&|i| turned_left(divided(x[i]), 8 * width - t, width))]
        }
        Pass::Palette { index_width } => {
            let values = Vec::from_iter(std::collections::BTreeSet::from_iter(x.iter().copied()));
            let indices = x.iter().map(|x| values.binary_search(x).unwrap() as u64).collect();
            vec![Column::of(index_width, indices), Column::of(width, values)]
        }
        Pass::Subtract => vec![each(&|i| x[i].wrapping_sub(base[i]))],
        Pass::Fields { .. } => unreachable!("only records have fields"),
    };
    made[0] = apply(made[0].clone(), later, &[]);
    Column { width, count, pass: Some(pass.clone()), made, elements: Vec::new() }
}

/// A frame whose one block lists a plan in `body`. `None` if that is too long.
pub fn frame(descriptor: u8, width: usize, body: &[u8], original: &[u8]) -> Option<Vec<u8>> {
    require(body.len() <= original.len() + 1)?;
    let (header, checksums) =
        (header(width, true, original.len(), body.len()), descriptor >> 4 & 1);
    let record = [&header, body].concat();
    let checksum = &crc(0, original, &record).to_le_bytes()[..4 * usize::from(checksums)];
    let index = [&[2][..], &header, &[1, 8 * checksums]].concat();
    Some([&b"\x89HKF"[..], &[descriptor], &record, checksum, &index].concat())
}
