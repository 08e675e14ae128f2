//! Columns, and what each pass means.

use super::require;

#[derive(Clone, Debug)]
pub enum Pass {
    Mask { fill: u64 },
    Rotate { bits: usize },
    Predict { lags: Vec<usize>, seed: u64, centre: u64 },
    Swap,
    Scale { multiplies: bool, factor: f64, offset: f64 },
    Step { step: u64, offset: u64 },
    Palette { index_width: usize },
    Fields { codes: Vec<u8> },
    Subtract,
}

/// A column with all that comes of it. A bitmap is a column of bytes.
#[derive(Clone, Debug, Default)]
pub struct Column {
    pub width: usize,
    pub count: usize,
    pub pass: Option<Pass>,
    pub made: Vec<Column>,
    /// Only without a pass.
    pub elements: Vec<u64>,
}

impl Pass {
    pub fn number(&self) -> u8 {
        match self {
            Self::Mask { .. } => 3,
            Self::Rotate { .. } => 4,
            Self::Predict { .. } => 5,
            Self::Swap => 7,
            Self::Scale { .. } => 8,
            Self::Step { .. } => 9,
            Self::Palette { .. } => 10,
            Self::Fields { .. } => 11,
            Self::Subtract => 12,
        }
    }
}

/// The length of a field, and the width of its column.
pub fn field(code: u8) -> Option<(usize, usize)> {
    match code {
        1 | 2 | 4 | 8 => Some((code.into(), code.into())),
        3 | 11 => Some((3, 4)),
        _ => None,
    }
}

pub fn wrapped(x: u64, width: usize) -> u64 {
    x & u64::MAX >> (64 - 8 * width)
}

pub fn turned_left(x: u64, bits: usize, width: usize) -> u64 {
    let wide = u128::from(x) << bits;
    wrapped((wide | wide >> (8 * width)) as u64, width)
}

pub fn swapped(x: u64, width: usize) -> u64 {
    x.swap_bytes() >> (64 - 8 * width)
}

/// The bits of the float that Scale makes of `y`.
pub fn scaled(y: u64, width: usize, multiplies: bool, factor: f64, offset: f64) -> u64 {
    let unused = if width == 4 { 32 } else { 12 };
    let n = ((y << unused) as i64 >> unused) as f64;
    let sum = if multiplies { n * factor } else { n / factor } + offset;
    if width == 4 { (sum as f32).to_bits().into() } else { sum.to_bits() }
}

pub fn element(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

impl Column {
    pub fn of(width: usize, elements: Vec<u64>) -> Self {
        Self { width, count: elements.len(), elements, ..Self::default() }
    }

    /// This one and all that come of it, in the plan's order.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.made.iter().flat_map(Self::all)).collect()
    }

    pub fn depth(&self) -> usize {
        self.made.iter().map(|column| 1 + column.depth()).max().unwrap_or(0)
    }

    /// The bytes of all its columns together.
    pub fn total_len(&self) -> usize {
        self.all().iter().map(|column| column.width * column.count).sum()
    }

    /// Its elements one after another. `base` is the base's bytes for them.
    pub fn bytes(&self, base: &[u8]) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        let Some(Pass::Fields { codes }) = &self.pass else {
            for x in self.restore(base)? {
                bytes.extend_from_slice(&x.to_le_bytes()[..self.width]);
            }
            return Some(bytes);
        };
        let fields: Vec<_> = self.made.iter().map(|y| y.restore(&[])).collect::<Option<_>>()?;
        for i in 0..self.count {
            for (&code, y) in codes.iter().zip(&fields) {
                let x = if code == 11 { swapped(y[i], 3) } else { y[i] };
                bytes.extend_from_slice(&x.to_le_bytes()[..field(code)?.0]);
            }
        }
        Some(bytes)
    }

    /// Not for records, which may be too wide for a number.
    pub fn restore(&self, base: &[u8]) -> Option<Vec<u64>> {
        let Some(pass) = &self.pass else { return Some(self.elements.clone()) };
        let made: Vec<_> = self.made.iter().map(|y| y.restore(&[])).collect::<Option<_>>()?;
        let (width, y) = (self.width, &made[0]);
        let each = |x: &dyn Fn(usize) -> u64| Vec::from_iter((0..self.count).map(x));
        let x = match *pass {
            Pass::Mask { fill } => {
                let (bit, mut kept) = (|i: usize| made[1][i / 8] >> (i % 8) & 1 == 1, y.iter());
                let next = |i| if bit(i) { kept.next().copied() } else { Some(fill) };
                let x = (0..self.count).map(next).collect::<Option<_>>()?;
                require(kept.len() == 0 && !(self.count..8 * made[1].len()).any(bit))?;
                x
            }
            Pass::Rotate { bits } => each(&|i| turned_left(y[i], 8 * width - bits, width)),
            Pass::Predict { ref lags, seed, centre } => {
                let signed = |y: u64| [y / 2, y.div_ceil(2).wrapping_neg()][(y % 2) as usize];
                let mut x = each(&|i| signed(y[i]).wrapping_add(centre));
                for (nth, &lag) in lags.iter().enumerate().rev() {
                    for i in 0..self.count {
                        let outside = if nth == 0 { seed } else { 0 };
                        x[i] = x[i].wrapping_add(if i < lag { outside } else { x[i - lag] });
                    }
                }
                x
            }
            Pass::Swap => each(&|i| swapped(y[i], width)),
            Pass::Scale { multiplies, factor, offset } => {
                each(&|i| scaled(y[i], width, multiplies, factor, offset).wrapping_add(made[1][i]))
            }
            Pass::Step { step, offset } => {
                let t = step.trailing_zeros() as usize;
                each(&|i| turned_left(y[i], t, width).wrapping_mul(step >> t).wrapping_add(offset))
            }
            Pass::Palette { .. } => {
                y.iter().map(|&at| made[1].get(at as usize).copied()).collect::<Option<_>>()?
            }
            Pass::Subtract => each(&|i| y[i].wrapping_add(element(&base[i * width..][..width]))),
            Pass::Fields { .. } => unreachable!("only records have fields"),
        };
        Some(x.into_iter().map(|x| wrapped(x, width)).collect())
    }
}
