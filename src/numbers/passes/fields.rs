//! Gives each field of a record, or each channel, a column of its own. Three bytes widen to four.

use core::fmt;

use super::transform::{Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, Field, Mapping};
use crate::numbers::column::{Column, Emit, Origin, Shape, Unfit, number, take};
use crate::numbers::floats::Floats;
use crate::numbers::gaps::{gap_bits, swapped};
use crate::numbers::hint::FieldLens;
use crate::numbers::survey::Scatter;
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

/// A field's code is its length, but for this one. Other lengths leave byte order to a pass of their own.
const THREE_BIG_ENDIAN: u8 = 11;
const CODES: [u8; 6] = [8, 4, 2, 1, 3, THREE_BIG_ENDIAN];

/// Longer records are taken for rows of one type, since finding fields takes time for each byte.
const MAX_SEARCHED_LEN: usize = 96;

/// Fields are judged by the gaps within this many pairs of records.
const PAIRS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Fields(FieldLens);

impl Fields {
    /// Each field, with where it is in a record of `stride` bytes.
    fn each(&self, stride: usize) -> impl Iterator<Item = Field> {
        self.0.iter().scan(0, move |at, code| {
            let field =
                Field { stride, at: *at, len: len_of(code), big_endian: code == THREE_BIG_ENDIAN };
            *at += field.len;
            Some(field)
        })
    }

    pub(in crate::numbers) fn record_len(&self) -> usize {
        self.0.iter().map(len_of).sum()
    }

    /// Whether the record is a single number, which needs no such pass.
    pub(in crate::numbers) fn is_one_number(&self) -> bool {
        self.0.len() == 1 && self.record_len().is_power_of_two()
    }

    /// The fields that a caller gave, of records that begin `records`.
    pub(in crate::numbers) fn told(lens: FieldLens, records: &[u8]) -> Self {
        let (mut codes, stride) = (FieldLens::default(), Self(lens).record_len());
        for Field { at, len, .. } in Self(lens).each(stride) {
            let cost = |code| cost(records, stride, at, code);
            codes.push(if len == 3 && cost(THREE_BIG_ENDIAN) < cost(3) {
                THREE_BIG_ENDIAN
            } else {
                len as u8
            });
        }
        Self(codes)
    }

    /// The likeliest fields of records of `stride` bytes, and where in `bytes` the first record begins. Of
    /// equally likely places, that is `aligned`. `width` is that of most of the numbers.
    pub(in crate::numbers) fn find(
        bytes: &[u8],
        stride: usize,
        width: usize,
        aligned: usize,
    ) -> Option<(usize, Self)> {
        if stride > MAX_SEARCHED_LEN {
            return FieldLens::alike(width, stride / width)
                .filter(|_| stride.is_multiple_of(width))
                .map(|lens| (aligned, Self(lens)));
        }
        let mut costs = [[0; CODES.len()]; MAX_SEARCHED_LEN];
        for (place, costs) in costs[..stride].iter_mut().enumerate() {
            for (total, code) in
                costs.iter_mut().zip(CODES).filter(|&(_, code)| len_of(code) <= stride)
            {
                // Most records keep their fields aligned, as far as their own length allows.
                let alignment = 1 << (len_of(code) | stride).trailing_zeros();
                let penalty = if place.is_multiple_of(alignment) { 0 } else { PAIRS as u32 };
                *total = cost(bytes, stride, (aligned + place) % stride, code) + penalty;
            }
        }
        // Some field begins within any eight bytes.
        let cuts = (0..stride.min(8)).map(|start| (cheapest_cut(&costs[..stride], start), start));
        let ((_, codes), start) = cuts.min_by_key(|&((cost, _), _)| cost)?;
        Some(((aligned + start) % stride, Self(codes)))
    }
}

fn len_of(code: u8) -> usize {
    usize::from(if code == THREE_BIG_ENDIAN { 3 } else { code })
}

/// About the bits that a field takes in [`PAIRS`] records, if it lies `at` bytes into `bytes` and then every
/// `stride`. They hold several records.
fn cost(bytes: &[u8], stride: usize, at: usize, code: u8) -> u32 {
    /// Each field costs time, and a cut within a number loses its carries. In bits for each record.
    const CHARGE: u32 = 2;
    let (len, places) = (len_of(code), Scatter::new(bytes.len() / stride - 3, PAIRS));
    let pairs: [[u64; 2]; PAIRS] = core::array::from_fn(|nth| {
        let first = at + places.get(nth) * stride;
        [number(&bytes[first..][..len]), number(&bytes[first + stride..][..len])]
    });
    let forwards = || gap_bits(len, pairs.into_iter());
    let backwards =
        || gap_bits(len, pairs.into_iter().map(|pair| pair.map(|value| swapped(len, value))));
    let bits = match code {
        1 => forwards(),
        // These are rare, so they must save more.
        3 => forwards() + PAIRS as u32,
        THREE_BIG_ENDIAN => backwards() + PAIRS as u32,
        _ => forwards().min(backwards() + PAIRS as u32),
    };
    // A float's gaps can look like noise where it is a short decimal, which only the whole of it shows.
    let is_float = Floats::of_width(len).is_some_and(|floats| {
        let near_one =
            |bits| floats.usual(bits).is_some_and(|value| (1e-9..1e12).contains(&value.abs()));
        let mut values = pairs
            .iter()
            .map(|pair| pair[0])
            .filter(|&bits| !floats.is_zero_or_nan(bits))
            .peekable();
        values.peek().is_some() && values.all(near_one)
    });
    bits - if is_float { bits / 6 } else { 0 } + CHARGE * PAIRS as u32
}

/// The cheapest fields for a record that begins at `start`, given what each code `costs` at each place.
fn cheapest_cut(costs: &[[u32; CODES.len()]], start: usize) -> (u32, FieldLens) {
    // From each place to the record's end: the least cost, and the first field's code.
    let (stride, mut best) = (costs.len(), [(0, 0); MAX_SEARCHED_LEN + 1]);
    for at in (0..stride).rev() {
        let choices = costs[(start + at) % stride]
            .into_iter()
            .zip(CODES)
            .filter(|&(_, code)| at + len_of(code) <= stride);
        let totals = choices.map(|(cost, code)| (cost + best[at + len_of(code)].0, code));
        best[at] = totals.min_by_key(|&(total, _)| total).expect("one byte always fits");
    }
    let (mut codes, mut at) = (FieldLens::default(), 0);
    while at < stride {
        codes.push(best[at].1);
        at += len_of(best[at].1);
    }
    (best[0].0, codes)
}

impl Transform for Fields {
    const NUMBER: u8 = 11;
    const SINCE: Version = Version::Three;
    const MARGINS: u32 = 2;

    fn takes(shape: Shape) -> bool {
        shape.origin == Origin::Records
    }

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let mut codes = FieldLens::default();
        for _ in 0..get(src, 1)? {
            let code = get(src, 1)? as u8;
            check(CODES.contains(&code) && codes.push(code))?;
        }
        check(Self(codes).record_len() == shape.width).map(|()| Self(codes))
    }

    fn write(&self, _: usize, dst: &mut Writer<'_>) {
        dst.put(self.0.len() as u64, 1);
        self.0.iter().for_each(|code| dst.put(code.into(), 1));
    }

    fn column(&self, shape: Shape, nth: usize) -> Option<Shape> {
        self.0.get(nth).map(|code| Shape::derived(len_of(code).next_power_of_two(), shape.count))
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let widest = self.each(input.width).map(|field| field.width()).max().unwrap_or(0);
        let room = take(&mut spare, widest * input.count())?;
        for field in self.each(input.width) {
            let column = &mut room[..field.width() * input.count()];
            kernel::read_field(field, input.bytes, column);
            emit(Column::new(input.backend, field.width(), column), spare)?;
        }
        Ok(())
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let count = tile.out.len() / tile.shape.width;
        for (nth, field) in self.each(tile.shape.width).enumerate() {
            let (column, spare) = Tile::room(tile.spare, field.width() * count);
            columns.pull(nth, Mapping::NONE, column, spare)?;
            kernel::write_field(field, column, tile.out);
        }
        Ok(())
    }
}

impl fmt::Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} field{}", self.0.len(), if self.0.len() == 1 { "" } else { "s" })
    }
}
