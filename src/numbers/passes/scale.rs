//! Turns floats into integers, if they are decimals or counts times a gain: x = n / factor + offset.
//!
//! A second column has each element's *correction*: its bits less those that the formula gives. So any
//! bytes come back, and an element that does not fit costs only size.
//!
//! Every step is one that IEEE 754 fixes. The bounds on the constants keep all results normal, so it makes
//! no difference whether the CPU flushes subnormals to zero.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, Formula, Mapping};
use crate::numbers::column::{Column, Emit, Shape, Unfit, take};
use crate::numbers::floats::{Floats, powers_of_ten};
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

const INTEGERS: usize = 0;
const CORRECTIONS: usize = 1;

/// Measurements seldom have more than ten digits.
const MAX_SHORT_COUNT: f64 = 1e10;

/// A candidate is judged on this many elements.
const PICKS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Scale(Formula);

impl Transform for Scale {
    const NUMBER: u8 = 8;
    const SINCE: Version = Version::Three;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let floats = Floats::of_width(shape.width).ok_or(Fault::Invalid)?;
        let (operation, factor, offset) = (get(src, 1)?, get(src, 8)?, get(src, 8)?);
        let [factor, offset] = [factor, offset].map(f64::from_bits);
        let formula = Formula { multiplies: operation == 1, factor, offset };
        check(operation <= 1 && is_bounded(floats, formula)).map(|()| Self(formula))
    }

    fn write(&self, _: usize, dst: &mut Writer<'_>) {
        dst.put(self.0.multiplies.into(), 1);
        dst.put(self.0.factor.to_bits(), 8);
        dst.put(self.0.offset.to_bits(), 8);
    }

    fn column(&self, shape: Shape, nth: usize) -> Option<Shape> {
        (nth <= CORRECTIONS).then(|| shape.alike())
    }

    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        let floats = Floats::of_width(survey.column.width)?;
        let picks = survey.scattered(PICKS);
        let decimal = decimal(floats, picks.clone());
        // Long decimals are mostly counts times a gain that was written as a decimal.
        let is_short = decimal.is_some_and(|formula| {
            picks
                .clone()
                .filter_map(|bits| floats.usual(bits))
                .filter(|value| value.abs() * formula.factor > MAX_SHORT_COUNT)
                .count()
                < PICKS / 2
        });
        // Model weights would spend a tenth of their time on the other test.
        let tries_grid = !is_short && (floats.width == 8 || !survey.looks_random());
        let formula = tries_grid.then(|| on_a_grid(floats, survey)).flatten().or(decimal)?;
        // A palette needs no corrections, so it may yet do better.
        let is_exact = picks
            .filter(|&bits| floats.usual(bits).is_some())
            .all(|bits| error(floats, formula, bits) == 0);
        Some(if is_exact {
            Proposal::Likely(Self(formula))
        } else {
            Proposal::Rival(Self(formula))
        })
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let len = input.bytes.len();
        let corrections = &mut take(&mut spare, len)?[..len];
        let mut rest = &mut *spare;
        let integers = &mut take(&mut rest, len)?[..len];
        kernel::scale(input.backend, input.width, self.0, input.bytes, integers, corrections);
        emit(input.with(integers), rest)?;
        emit(input.with(corrections), spare)
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        columns.pull(INTEGERS, Mapping::NONE, tile.out, tile.spare)?;
        let (corrections, spare) = Tile::room(tile.spare, tile.out.len());
        columns.pull(CORRECTIONS, Mapping::NONE, corrections, spare)?;
        kernel::unscale(tile.backend, tile.shape.width, self.0, corrections, tile.out);
        Ok(())
    }
}

/// Whether the format allows these constants.
fn is_bounded(floats: Floats, Formula { factor, offset, .. }: Formula) -> bool {
    factor.is_sign_positive()
        && floats.is_in_range(factor)
        && (offset.to_bits() == 0 || floats.is_in_range(offset))
}

/// The size of the correction for an element, in ULPs.
fn error(floats: Floats, formula: Formula, bits: u64) -> u64 {
    kernel::correction(floats.width, formula, bits).unsigned_abs()
}

/// The least power of ten that makes whole numbers of nearly all the `picks`.
fn decimal(floats: Floats, picks: impl Iterator<Item = u64>) -> Option<Formula> {
    /// This many picks may be no decimals, or have more places than the rest.
    const MISFITS: usize = 2;
    /// Sums of decimals drift by many ULPs, but only by so much of a last place.
    const MAX_DRIFT: f64 = 1e-6;
    let formula = |factor| Formula { multiplies: false, factor, offset: 0.0 };
    // The most places that any needs, in falling order.
    let (mut most, mut fitted) = ([0; MISFITS + 1], 0);
    for bits in picks.filter(|&bits| !floats.is_zero_or_nan(bits)) {
        let places = floats.usual(bits).and_then(|value| {
            let mut exact =
                powers_of_ten().take_while(|power| value.abs() * power < floats.most_counts());
            exact.position(|power| {
                let count = libm::rint(value * power);
                count != 0.0 && (value * power - count).abs() < MAX_DRIFT
                    || error(floats, formula(power), bits) <= 1
            })
        });
        fitted += usize::from(places.is_some());
        most[MISFITS] = most[MISFITS].max(places.unwrap_or(usize::MAX));
        most.sort_unstable_by(|a, b| b.cmp(a));
        if most[MISFITS] == usize::MAX {
            return None;
        }
    }
    // Misfits are worth a place at most, if they are decimals.
    let places = most.into_iter().find(|&places| places <= most[MISFITS] + 1)?;
    let found = formula(powers_of_ten().nth(places)?);
    (fitted > 2 * MISFITS && is_bounded(floats, found)).then_some(found)
}

/// The formula for elements that lie whole steps apart, whatever the step and wherever zero is.
fn on_a_grid(floats: Floats, survey: &Survey<'_>) -> Option<Formula> {
    const VALUES: usize = 192;
    /// Fewer are a palette's business.
    const MIN_VALUES: usize = 16;
    let (mut values, mut len) = ([0.0; VALUES], 0);
    // Neighbours give short gaps, and the others long ones.
    let picks = survey.values().take(VALUES / 3).chain(survey.scattered(VALUES - VALUES / 3));
    for value in picks.filter_map(|bits| floats.usual(bits)) {
        values[len] = value;
        len += 1;
    }
    let values = Some(&mut values[..len]).filter(|_| len >= MIN_VALUES)?;
    values.sort_unstable_by(f64::total_cmp);
    // The ends may be fill values.
    let values = &values[len / 32..len - len / 32];
    let (lowest, highest) = (values[0], values[values.len() - 1]);
    let largest = if lowest.abs() > highest.abs() { lowest } else { highest };
    let ulp = floats.ulp(largest);

    let mut step = common_step(values, ulp)?;
    let counts: f64 = values.windows(2).map(|pair| libm::rint((pair[1] - pair[0]) / step)).sum();
    step = (highest - lowest) / counts;
    // The largest value tells the step more exactly, if the grid goes through zero.
    let to_zero = libm::rint(largest / step);
    let slack = 2.0 * ulp * (1.0 + to_zero.abs() / counts);
    let has_zero =
        to_zero != 0.0 && (largest - to_zero * step).abs() <= slack && slack < step / 4.0;
    let (step, offset) =
        if has_zero { (largest / to_zero, 0.0) } else { (step, values[values.len() / 2]) };

    let nearby = |factor: f64| {
        (-2..=2).map(move |ulps| f64::from_bits(factor.to_bits().wrapping_add_signed(ulps)))
    };
    let dividing = [libm::rint(1.0 / step)]
        .into_iter()
        .chain(nearby(1.0 / step))
        .map(|factor| (false, factor));
    let candidates = dividing.chain(nearby(step).map(|factor| (true, factor)));
    let candidates = candidates.map(|(multiplies, factor)| Formula { multiplies, factor, offset });
    let bits_of_corrections = |&formula: &Formula| {
        let errors = survey.scattered(PICKS / 2).map(|bits| error(floats, formula, bits));
        errors.map(|error| u64::BITS - error.leading_zeros()).sum::<u32>()
    };
    candidates.filter(|&formula| is_bounded(floats, formula)).min_by_key(bits_of_corrections)
}

/// A length that nearly every gap between the sorted `values` is a multiple of, where each is off by an `ulp`
/// at most. This is Euclid's algorithm, with a bound on the error of each number.
fn common_step(values: &[f64], ulp: f64) -> Option<f64> {
    /// A step must be this many times its error. Among shorter ones, some fit by chance.
    const CLEARANCE: f64 = 8.0;
    /// One gap in this many need not fit.
    const MISFIT_SHARE: usize = 20;
    let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 4.0 * ulp);
    let (mut step, mut error) = (gaps().min_by(f64::total_cmp)?, ulp);
    let (mut fits, mut misfits) = (0, 0);
    // The second sweep can judge the long gaps that came too early in the first.
    for gap in gaps().chain(gaps()) {
        let (mut long, mut short) = ((gap, ulp), (step, error));
        let common = loop {
            let times = libm::rint(long.0 / short.0);
            let rest = ((long.0 - times * short.0).abs(), long.1 + times * short.1);
            if rest.1 * CLEARANCE > 2.0 * short.0 {
                break None;
            } else if rest.0 <= rest.1 {
                break Some(short.0);
            }
            (long, short) = (short, rest);
        };
        match common {
            Some(common) => {
                // The longer a gap, the more exactly it tells the step.
                let (times, old_times) = (libm::rint(gap / common), libm::rint(step / common));
                (step, error) = if ulp * old_times < error * times {
                    (gap / times, ulp / times)
                } else {
                    (step / old_times, error / old_times)
                };
                fits += 1;
            }
            // The step is not known well enough yet to judge so long a gap.
            None if short.0 == step && step > CLEARANCE * ulp => {}
            None if misfits < (fits + values.len()) / MISFIT_SHARE => misfits += 1,
            None => return None,
        }
    }
    (fits >= 16 + 4 * misfits).then_some(step)
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Formula { multiplies, factor, .. } = self.0;
        // Seven digits tell a reader enough.
        match if multiplies { factor } else { 1.0 / factor } as f32 {
            1.0 => f.write_str("whole numbers"),
            step @ 1e-6..1e6 => write!(f, "multiples of {step}"),
            step => write!(f, "multiples of {step:e}"),
        }
    }
}
