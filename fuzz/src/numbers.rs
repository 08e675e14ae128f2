//! Arrays and tables that call for any of the passes.

use arbitrary::Arbitrary;
use fastrand::Rng;

#[derive(Arbitrary, Debug)]
pub struct Numbers {
    width: u8,
    /// The bytes of the first element that are left out.
    skip: u8,
    noise_bits: u8,
    form: Form,
    big_endian: bool,
    /// The noise is summed at each of these lags.
    lags: [Option<(u16, u8)>; 3],
    slope: i8,
    base: u64,
    /// A fill value, and how many elements in 256 it replaces.
    holes: Option<(Fill, u8)>,
}

/// What is written for a count.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Form {
    Integer,
    Decimal {
        places: u8,
    },
    Gain {
        gain: f32,
        offset: Option<f32>,
    },
    /// Near the ends of what a float can hold, or of what Scale allows.
    Extreme {
        exponent: u16,
        offset: Option<f64>,
    },
    Steps {
        step: u32,
        shift: u8,
    },
    /// Each count stands for some value of its own.
    Scattered,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Fill {
    Small(i8),
    /// The top bits, which make NaNs, infinities and negative zeros, and the lowest.
    Top(u16, bool),
}

impl Numbers {
    fn width(&self) -> usize {
        [1, 2, 4, 8, 4, 8, 2, 3][usize::from(self.width % 8)]
    }

    pub fn bytes(&self, len: usize) -> Vec<u8> {
        table(&[self], len)
    }

    fn elements(&self, count: usize) -> Vec<u64> {
        let (mut rng, scale) = (Rng::with_seed(self.base), 1i64 << (self.noise_bits % 24) >> 1);
        let noise = |_| rng.i64(-scale..=scale) + rng.i64(-scale..=scale) + i64::from(self.slope);
        let mut counts = Vec::from_iter((0..count).map(noise));
        for &(lag, shift) in self.lags.iter().flatten() {
            let lag = 1 + (usize::from(lag) >> (shift % 16));
            (lag..count).for_each(|i| counts[i] = counts[i].wrapping_add(counts[i - lag]));
        }
        let unused = 64 - 8 * self.width();
        let element = |count| match self.holes.filter(|&(_, share)| rng.u8(..) < share) {
            Some((Fill::Small(fill), _)) => fill as u64,
            Some((Fill::Top(top, low), _)) => u64::from(top) << 48 >> unused | u64::from(low),
            None => self.element(count),
        };
        let ordered = |x: u64| if self.big_endian { x.swap_bytes() >> unused } else { x };
        counts.into_iter().map(element).map(ordered).collect()
    }

    fn element(&self, count: i64) -> u64 {
        let value = match self.form {
            Form::Integer => return self.base.wrapping_add_signed(count),
            Form::Steps { step, shift } => {
                let step = u64::from(step) << 32 >> (shift % 64);
                return (count as u64).wrapping_mul(step).wrapping_add(self.base);
            }
            Form::Scattered => return Rng::with_seed(count as u64).u64(..),
            Form::Decimal { places } => count as f64 / 10f64.powi((places % 24).into()),
            Form::Gain { gain, offset } => {
                count as f64 * f64::from(gain) + f64::from(offset.unwrap_or(0.0))
            }
            Form::Extreme { exponent, offset } => {
                count as f64 * f64::from_bits(u64::from(exponent) << 48) + offset.unwrap_or(0.0)
            }
        };
        match self.width() {
            8 => value.to_bits(),
            width => ((value as f32).to_bits() >> (32 - 8 * width)).into(),
        }
    }
}

/// `len` bytes of records, with a field from each of the `columns`.
pub fn table(columns: &[&Numbers], len: usize) -> Vec<u8> {
    let record_len: usize = columns.iter().map(|column| column.width()).sum();
    let skip = usize::from(columns[0].skip) % record_len;
    let (rows, mut bytes) = ((skip + len).div_ceil(record_len), Vec::new());
    let fields =
        Vec::from_iter(columns.iter().map(|column| (column.width(), column.elements(rows))));
    for row in 0..rows {
        for (width, elements) in &fields {
            bytes.extend_from_slice(&elements[row].to_le_bytes()[..*width]);
        }
    }
    bytes[skip..][..len].to_vec()
}
