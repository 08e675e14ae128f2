//! Gives each field of a record, or each channel, a column of its own. Three bytes widen to four.

use core::fmt;
use core::ops::Range;

use super::transform::{Pull, Tile, Transform};
use crate::Backend;
use crate::kernel::numbers::{self as kernel, MAX_WIDTH, Mapping, Word};
use crate::numbers::column::{Column, Emit, Origin, Shape, Unfit, take};
use crate::numbers::floats::{are_measured_floats, are_short_decimals};
use crate::numbers::gaps::{gap_bits, swapped, unsigned};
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

/// Each field costs time, and a cut within a number loses its carries: two bits for each record.
const CHARGE: u32 = 2 * PAIRS as u32;

/// Fields of three bytes are rare, so they must save three bits more in each record.
const RARITY: u32 = 3 * PAIRS as u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Fields(FieldLens);

impl Fields {
    /// The fields in order, as many in each word as have one length and fit.
    fn words(&self, stride: usize) -> impl Iterator<Item = Word> {
        let (mut nth, mut at) = (0, 0);
        core::iter::from_fn(move || {
            let code = self.0.get(nth)?;
            let most = if len_of(code) == 3 { 1 } else { MAX_WIDTH / len_of(code) };
            let fields = 1
                << (0..most)
                    .take_while(|later| self.0.get(nth + later) == Some(code))
                    .count()
                    .ilog2();
            let word = Word {
                stride,
                at,
                len: fields * len_of(code),
                fields,
                big_endian: code == THREE_BIG_ENDIAN,
            };
            (nth, at) = (nth + fields, at + word.len);
            Some(word)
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
        let mut at = 0;
        for len in lens.iter() {
            let is_reversed = len == 3 && {
                let pairs = pairs_at(records, stride, at);
                cost(&pairs, THREE_BIG_ENDIAN) < cost(&pairs, 3)
            };
            codes.push(if is_reversed { THREE_BIG_ENDIAN } else { len });
            at += usize::from(len);
        }
        Self(codes)
    }

    /// The likeliest fields of records of `stride` bytes, and where in `bytes` the first record begins. Of
    /// nearly equal places, that is `aligned`. `width` is that of most of the numbers.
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
            let pairs = pairs_at(bytes, stride, (aligned + place) % stride);
            for (total, code) in
                costs.iter_mut().zip(CODES).filter(|&(_, code)| len_of(code) <= stride)
            {
                // Most records keep their fields aligned, as far as their own length allows.
                let alignment = 1 << (len_of(code) | stride).trailing_zeros();
                let penalty = if place.is_multiple_of(alignment) { 0 } else { PAIRS as u32 };
                *total = cost(&pairs, code) + penalty;
            }
        }
        // Some field begins within any eight bytes.
        let cuts = (0..stride.min(8)).map(|start| (cheapest_cut(&costs[..stride], start), start));
        // Samples of 24 bits come all in a row, and are then neither rare nor slow.
        let threes = [3, THREE_BIG_ENDIAN].into_iter().filter(|_| stride.is_multiple_of(3));
        let all_threes = threes.flat_map(|code| (0..3).map(move |start| (code, start))).filter_map(
            |(code, start)| {
                let nth = CODES.iter().position(|&other| other == code)?;
                let bits = costs[start..stride]
                    .iter()
                    .step_by(3)
                    .map(|costs| costs[nth] - RARITY - CHARGE);
                // None of them is all but constant.
                let total =
                    bits.clone().all(|bits| bits >= CHARGE).then(|| bits.sum::<u32>() + CHARGE)?;
                Some(((total, FieldLens::alike(code.into(), stride / 3)?), start))
            },
        );
        let ((_, codes), start) = cuts
            .chain(all_threes)
            .min_by_key(|&((cost, _), start)| cost + if start == 0 { 0 } else { CHARGE })?;
        Some(((aligned + start) % stride, Self(codes)))
    }
}

fn len_of(code: u8) -> usize {
    usize::from(if code == THREE_BIG_ENDIAN { 3 } else { code })
}

/// Eight bytes from `at` on in some records of `bytes`, and in those after them. There are many records.
fn pairs_at(bytes: &[u8], stride: usize, at: usize) -> [[u64; 2]; PAIRS] {
    let places = Scatter::new((bytes.len() - MAX_WIDTH) / stride - 2, PAIRS);
    let word = |at: usize| bytes[at..].first_chunk().copied().map_or(0, u64::from_le_bytes);
    core::array::from_fn(|nth| [0, stride].map(|later| word(at + places.get(nth) * stride + later)))
}

/// About the bits that a field takes, if it is at the front of these `pairs`.
fn cost(pairs: &[[u64; 2]; PAIRS], code: u8) -> u32 {
    /// A short decimal takes one part in this many of the bits that its gaps show, and other floats save one.
    const DECIMAL_SHARE: u32 = 3;
    const FLOAT_SHARE: u32 = 8;
    let len = len_of(code);
    // A counter's gaps are all the same, and cost nothing.
    let bits_of = |pairs: [[u64; 2]; PAIRS]| {
        let changes = pairs
            .iter()
            .fold(0, |changes, [earlier, later]| changes | unsigned(len, earlier ^ later));
        // A constant below a number is more often a field of its own.
        let penalty = if changes != 0 && changes as u8 == 0 { CHARGE + CHARGE / 2 } else { 0 };
        let usual = pairs[0][1].wrapping_sub(pairs[0][0]);
        let less_usual = pairs.iter().map(|&[earlier, later]| [earlier, later.wrapping_sub(usual)]);
        gap_bits(len, pairs.iter().copied()).min(gap_bits(len, less_usual)) + penalty
    };
    let (forwards, backwards) =
        (|| bits_of(*pairs), || bits_of(pairs.map(|pair| pair.map(|value| swapped(len, value)))));
    let bits = match code {
        1 => forwards(),
        3 => forwards() + RARITY,
        THREE_BIG_ENDIAN => backwards() + RARITY,
        _ => forwards().min(backwards() + PAIRS as u32),
    };
    let values = |len| pairs.iter().map(move |pair| unsigned(len, pair[0]));
    // The low half of a double is noise or zero, and never a float itself.
    let is_two = len == 8
        && are_measured_floats(4, values(4))
        && values(8).any(|value| value > u32::MAX.into());
    CHARGE
        + match are_measured_floats(len, values(len)) {
            _ if is_two => bits + 3 * CHARGE,
            true if are_short_decimals(len, values(len)) => bits / DECIMAL_SHARE,
            true => bits - bits / FLOAT_SHARE,
            false => bits,
        }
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
        spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        for word in self.words(input.width) {
            let (len, mut spare) = (word.width() * input.count(), &mut *spare);
            let words = &mut take(&mut spare, len)?[..len];
            kernel::read_words(word, input.bytes, words);
            emit_fields(Column::new(input.backend, word.width(), words), word.fields, spare, emit)?;
        }
        Ok(())
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let (count, mut first) = (tile.out.len() / tile.shape.width, 0);
        for word in self.words(tile.shape.width) {
            let (words, spare) = Tile::room(tile.spare, word.width() * count);
            pull_fields(
                tile.backend,
                word.width(),
                first..first + word.fields,
                columns,
                words,
                spare,
            )?;
            kernel::write_words(word, words, tile.out);
            first += word.fields;
        }
        Ok(())
    }
}

/// Halves `words` until they are so many `fields`.
fn emit_fields(
    words: Column<'_>,
    fields: usize,
    mut spare: &mut [u8],
    emit: &mut Emit<'_>,
) -> Result<(), Unfit> {
    if fields == 1 {
        return emit(words, spare);
    }
    let len = words.bytes.len() / 2;
    let (low, high) = (&mut take(&mut spare, len)?[..len], &mut take(&mut spare, len)?[..len]);
    kernel::cut_words(words.backend, words.width, words.bytes, [low, high]);
    [low, high].into_iter().try_for_each(|half| {
        emit_fields(Column::new(words.backend, words.width / 2, half), fields / 2, spare, emit)
    })
}

/// Undoes [`emit_fields`], for `words` of this `width`.
fn pull_fields(
    backend: Backend,
    width: usize,
    fields: Range<usize>,
    columns: &mut dyn Pull,
    words: &mut [u8],
    spare: &mut [u8],
) -> Result<(), Fault> {
    if fields.len() == 1 {
        return columns.pull(fields.start, Mapping::NONE, words, spare);
    }
    let (low, spare) = Tile::room(spare, words.len() / 2);
    let (high, spare) = Tile::room(spare, words.len() / 2);
    let middle = fields.start.midpoint(fields.end);
    pull_fields(backend, width / 2, fields.start..middle, columns, low, spare)?;
    pull_fields(backend, width / 2, middle..fields.end, columns, high, spare)?;
    kernel::join_words(backend, width, [low, high], words);
    Ok(())
}

impl fmt::Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} field{}", self.0.len(), if self.0.len() == 1 { "" } else { "s" })
    }
}
