//! Elements as floats, for the tests that find passes. These look at bits first, so that no subnormal and no
//! NaN ever reaches the arithmetic.

const F64_MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const F64_BIAS: i32 = f64::MAX_EXP - 1;

/// `f32` or `f64`.
#[derive(Clone, Copy)]
pub(super) struct Floats {
    pub(super) width: usize,
    mantissa_bits: u32,
    /// The format keeps a pass's constants from 2 to the minus this, up to but not including 2 to the this.
    /// Then a product with a count, and its sum with another constant, are normal.
    max_exponent: i32,
}

impl Floats {
    pub(super) fn of_width(width: usize) -> Option<Self> {
        match width {
            4 => Some(Self { width, mantissa_bits: f32::MANTISSA_DIGITS - 1, max_exponent: 64 }),
            8 => Some(Self { width, mantissa_bits: F64_MANTISSA_BITS, max_exponent: 256 }),
            _ => None,
        }
    }

    /// The exponent's field of an element, and its bias.
    fn exponent(self, bits: u64) -> (i32, i32) {
        let all_ones = (1 << (8 * self.width as u32 - 1 - self.mantissa_bits)) - 1;
        ((bits >> self.mantissa_bits) as i32 & all_ones, all_ones / 2)
    }

    /// Infinities count too.
    pub(super) fn is_zero_or_nan(self, bits: u64) -> bool {
        let (field, bias) = self.exponent(bits);
        bits << (65 - 8 * self.width) == 0 || field > 2 * bias
    }

    /// Whether it is an infinity, or a NaN with no payload. Small negative integers are NaNs with one.
    pub(super) fn is_usual_nan(self, bits: u64) -> bool {
        let (field, bias) = self.exponent(bits);
        field > 2 * bias && bits.trailing_zeros() >= self.mantissa_bits - 1
    }

    /// The element's value, if a constant may have that size.
    pub(super) fn usual(self, bits: u64) -> Option<f64> {
        let (field, bias) = self.exponent(bits);
        (-self.max_exponent..self.max_exponent).contains(&(field - bias)).then(|| {
            match self.width {
                4 => f32::from_bits(bits as u32).into(),
                _ => f64::from_bits(bits),
            }
        })
    }

    pub(super) fn is_in_range(self, constant: f64) -> bool {
        (-self.max_exponent..self.max_exponent).contains(&exponent_of(constant))
    }

    /// Counts below this leave four bits of the mantissa to show that a value is on their grid.
    pub(super) fn most_counts(self) -> f64 {
        (1u64 << (self.mantissa_bits + 1 - 4)) as f64
    }

    /// The gap from a usual `value` to the next of this type.
    pub(super) fn ulp(self, value: f64) -> f64 {
        let exponent = exponent_of(value) - self.mantissa_bits as i32;
        f64::from_bits(((exponent + F64_BIAS) as u64) << F64_MANTISSA_BITS)
    }
}

/// Whether elements of `width` bytes are floats of sizes that people measure, but for zeros and NaNs.
pub(super) fn are_measured_floats(width: usize, elements: impl Iterator<Item = u64>) -> bool {
    const MEASURED: core::ops::Range<f64> = 1e-9..1e12;
    Floats::of_width(width).is_some_and(|floats| {
        let mut others = elements.filter(|&bits| !floats.is_zero_or_nan(bits)).peekable();
        others.peek().is_some()
            && others
                .all(|bits| floats.usual(bits).is_some_and(|value| MEASURED.contains(&value.abs())))
    })
}

/// Whether they are also decimals, with a few digits fewer than their type holds.
pub(super) fn are_short_decimals(
    width: usize,
    elements: impl Iterator<Item = u64> + Clone,
) -> bool {
    are_measured_floats(width, elements.clone())
        && Floats::of_width(width).is_some_and(|floats| {
            elements.filter_map(|bits| floats.usual(bits)).all(|value| {
                let powers =
                    powers_of_ten().take_while(|power| value.abs() * power < floats.most_counts());
                powers.last().is_some_and(|power| {
                    (libm::rint(value * power) / power - value).abs() <= floats.ulp(value)
                })
            })
        })
}

/// From 1 up to the highest that an `f64` holds exactly.
pub(super) fn powers_of_ten() -> impl Iterator<Item = f64> {
    const MAX_EXPONENT: usize = 22;
    core::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(MAX_EXPONENT + 1)
}

fn exponent_of(value: f64) -> i32 {
    (value.to_bits() << 1 >> (F64_MANTISSA_BITS + 1)) as i32 - F64_BIAS
}
