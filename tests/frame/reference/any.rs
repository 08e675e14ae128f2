//! Draws any legal plan of version 3.
//!
//! Nearly any planes are legal under any passes. So they are drawn first, and decide what the original is.

use fastrand::Rng;

use super::column::{Column, Pass, field, wrapped};
use super::write::{self, Plan};

const CODES: [u8; 6] = [1, 2, 3, 4, 8, 11];

pub struct Drawn {
    /// For the block's header.
    pub width: usize,
    /// It may be too long for its block.
    pub body: Vec<u8>,
    pub original: Vec<u8>,
    pub plan: Plan,
}

/// A block of `len` bytes. A fuzzer steers it with `choices`, and `seed` decides the rest.
pub fn block(choices: &[u8], seed: u64, len: usize, base: Option<&[u8]>) -> Drawn {
    let rng = Rng::with_seed(seed);
    let (columns_left, bytes_left, noise_left) = (512, 16 * len, len / 2);
    let mut drawer = Drawer { choices, rng, zeal: 0, columns_left, bytes_left, noise_left };
    drawer.zeal = drawer.one_of(&[3, 4, 5, 6, 7, 8]);
    let (plan, paired) = drawer.plan(len, base);

    let mut plane_lens = plan.planes().into_iter().map(|plane| plane.len()).filter(|&len| len > 0);
    let body = match drawer.below(4) {
        0 => plan.body(),
        1 => plan.body_in_parts(|| 1 + drawer.below(len)),
        _ => plan.body_in_parts(|| plane_lens.next().unwrap()),
    };
    Drawn { width: plan.width(), body, original: plan.original(&paired).unwrap(), plan }
}

struct Drawer<'a> {
    choices: &'a [u8],
    rng: Rng,
    /// How many columns in eight get a pass, as far as the limits allow.
    zeal: usize,
    columns_left: usize,
    bytes_left: usize,
    /// The coded bytes that planes may still take.
    noise_left: usize,
}

impl Drawer<'_> {
    fn below(&mut self, end: usize) -> usize {
        let chosen = self.choices.split_off(..if end <= 256 { 1 } else { 3 });
        (chosen.map_or(self.rng.u64(..), super::column::element) % end as u64) as usize
    }

    fn one_of<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())]
    }

    /// From 1 to one of `mosts`.
    fn up_to(&mut self, mosts: &[usize]) -> usize {
        let most = self.one_of(mosts);
        if self.below(8) == 0 { most } else { 1 + self.below(most) }
    }

    fn number(&mut self, width: usize) -> u64 {
        let any = self.rng.u64(..);
        wrapped(self.one_of(&[0, 1, u64::MAX, 1 << (8 * width - 1), any % 9, any, any, any]), width)
    }

    /// A positive float within Scale's bounds, and often at one.
    fn constant(&mut self, width: usize) -> f64 {
        let most = if width == 4 { 64 } else { 256 };
        let any = self.rng.u64(..2 * most);
        let exponent = 1023 - most + self.one_of(&[0, 2 * most - 1, most, most + 6, any, any]);
        f64::from_bits(exponent << 52 | self.number(8) >> 12)
    }

    /// Also returns what the base has for each byte.
    fn plan(&mut self, len: usize, base: Option<&[u8]>) -> (Plan, Vec<u8>) {
        let (mut codes, mut width) = (Vec::new(), 1 << self.below(4).min(len.ilog2() as usize));
        if self.below(4) == 0 && len >= 32 {
            let n = self.up_to(&[3, 12, 128]).min(len / 32);
            codes = (0..n).map(|_| self.one_of(&CODES)).collect();
            width = codes.iter().map(|&code| field(code).unwrap().0).sum();
        }
        let skip = self.below(2) * self.below(width.min(len - width + 1));
        let count = (len - skip) / width;
        self.takes(&[(width, count)]);
        let (mut plan, mut paired) = (Plan::default(), Vec::new());
        plan.head = (0..skip).map(|_| self.rng.u8(..)).collect();
        plan.tail = (0..(len - skip) % width).map(|_| self.rng.u8(..)).collect();
        plan.own = if !codes.is_empty() {
            let shapes = Vec::from_iter(codes.iter().map(|&code| (field(code).unwrap().1, count)));
            self.with_pass((width, count), 0, Pass::Fields { codes }, &shapes).unwrap()
        } else if let Some(base) = base.filter(|_| self.below(4) > 0) {
            let stretches = self.stretches(len, base.len());
            (plan.link, paired) = (write::link(base, &stretches), write::paired(base, &stretches));
            self.with_pass((width, count), 0, Pass::Subtract, &[(width, count)]).unwrap()
        } else {
            self.column((width, count), 0)
        };
        (plan, paired)
    }

    fn stretches(&mut self, mut left: usize, size: usize) -> Vec<(usize, u64)> {
        let (n, mut stretches) = (self.up_to(&[1, 4, 255]).min(left.div_ceil(44)), Vec::new());
        for later in (0..n).rev() {
            let len = if later == 0 { left } else { 1 + self.below(left / (later + 1)) };
            let from = size.checked_sub(len).filter(|_| self.below(8) > 0);
            let from = from.map(|last| self.up_to(&[last + 1]) as u64 - 1);
            stretches.push((len, from.unwrap_or(u64::MAX)));
            left -= len;
        }
        stretches
    }

    /// Counts columns of these widths and counts against the limits, unless they would pass one.
    fn takes(&mut self, shapes: &[(usize, usize)]) -> bool {
        let bytes: usize = shapes.iter().map(|(width, count)| width * count).sum();
        let fits = shapes.len() <= self.columns_left && bytes <= self.bytes_left;
        if fits {
            self.columns_left -= shapes.len();
            self.bytes_left -= bytes;
        }
        fits
    }

    fn with_pass(
        &mut self,
        (width, count): (usize, usize),
        depth: usize,
        pass: Pass,
        shapes: &[(usize, usize)],
    ) -> Option<Column> {
        let fits = self.takes(shapes);
        let made =
            fits.then(|| shapes.iter().map(|&shape| self.column(shape, depth + 1)).collect())?;
        Some(Column { width, count, pass: Some(pass), made, elements: Vec::new() })
    }

    fn column(&mut self, shape: (usize, usize), depth: usize) -> Column {
        let has_pass = depth < 8 && self.below(8) < self.zeal;
        has_pass.then(|| self.passed(shape, depth)).flatten().unwrap_or_else(|| self.end(shape))
    }

    fn passed(&mut self, shape @ (w, count): (usize, usize), depth: usize) -> Option<Column> {
        let pass = match self.below(8) {
            0 => return self.masked(shape, depth),
            1 if count > 0 => return self.indexed(shape, depth),
            2 => Pass::Rotate { bits: self.up_to(&[8 * w - 1]) },
            3 if w > 1 => Pass::Swap,
            4 if w >= 4 => {
                let (multiplies, factor) = (self.below(2) == 1, self.constant(w));
                let offset = self.constant(w);
                let offset = self.one_of(&[0.0, offset, -offset, -factor]);
                let pass = Pass::Scale { multiplies, factor, offset };
                return self.with_pass(shape, depth, pass, &[shape; 2]);
            }
            5 => Pass::Step { step: self.number(w).max(2), offset: self.number(w) },
            _ => {
                let lags = (0..self.below(4)).map(|_| self.up_to(&[4, 20, 70, 9000, 32_768]));
                Pass::Predict { lags: lags.collect(), seed: self.number(w), centre: self.number(w) }
            }
        };
        self.with_pass(shape, depth, pass, &[shape])
    }

    fn masked(&mut self, (width, count): (usize, usize), depth: usize) -> Option<Column> {
        let is_affordable = self.affords(count / 8);
        let share =
            self.one_of(&[0, 256, 1, 255, 30, 128, 230][..if is_affordable { 7 } else { 4 }]);
        let (mut bitmap, mut kept) = (vec![0; count.div_ceil(8)], 0);
        for i in (0..count).filter(|_| self.rng.u16(..256) < share) {
            bitmap[i / 8] |= 1 << (i % 8);
            kept += 1;
        }
        self.takes(&[(width, kept), (1, bitmap.len())]).then_some(())?;
        let pass = Some(Pass::Mask { fill: self.number(width) });
        let made = vec![self.column((width, kept), depth + 1), Column::of(1, bitmap)];
        Some(Column { width, count, pass, made, elements: Vec::new() })
    }

    fn indexed(&mut self, (width, count): (usize, usize), depth: usize) -> Option<Column> {
        let index_width = 1 + self.below(2);
        let values =
            self.up_to(&[5, 256, 256, 256, 4000, 65_536]).min(count).min(1 << (8 * index_width));
        let shapes = [(index_width, count), (width, values)];
        let mut column =
            self.with_pass((width, count), depth, Pass::Palette { index_width }, &shapes)?;
        if column.made[0].restore(&[])?.iter().any(|&index| index >= values as u64) {
            // These are the only planes that can be illegal.
            column.made[0] = self.end(shapes[0]);
            column.made[0].elements.iter_mut().for_each(|index| *index %= values as u64);
        }
        Some(column)
    }

    fn affords(&mut self, coded_len: usize) -> bool {
        self.noise_left.checked_sub(coded_len).map(|left| self.noise_left = left).is_some()
    }

    /// A column with no pass. Each plane is zeros, one value, or noise of some bits.
    fn end(&mut self, (width, count): (usize, usize)) -> Column {
        let (mut elements, live) = (vec![0; count], self.up_to(&[width]));
        for plane in 0..live {
            let bits = self.one_of(&[0, 1, 1, 2, 3, 8]);
            let is_affordable = self.affords(count * bits / 8 + 8);
            let varying = if is_affordable { (1 << bits) - 1 } else { 0 };
            let fixed = if is_affordable { self.number(1) } else { 0 };
            for element in &mut elements {
                *element |= (self.rng.u64(..) & varying ^ fixed) << (8 * plane);
            }
        }
        Column::of(width, elements)
    }
}
