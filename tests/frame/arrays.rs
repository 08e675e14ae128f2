//! Arrays like those of real sensors and tables. Every CPU draws the same.

use fastrand::Rng;

/// About normal, with a deviation of `scale`. That takes 3.84 bits for a scale of 3, 6.98 for 30, and 10.28 for 300.
pub fn normal(rng: &mut Rng, scale: i64) -> i64 {
    (0..3).map(|_| rng.i64(-scale..=scale)).sum()
}

pub fn array(width: usize, len: usize, mut element: impl FnMut(usize, &mut Rng) -> i64) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(1), Vec::new());
    for at in 0..len / width {
        bytes.extend_from_slice(&element(at, &mut rng).to_le_bytes()[..width]);
    }
    bytes
}

/// Interleaved walks with steps of about 3, each level written as its `form`.
fn walks_as(width: usize, len: usize, channels: usize, form: impl Fn(i64) -> i64) -> Vec<u8> {
    let mut levels = vec![0; channels];
    array(width, len, |at, rng| {
        levels[at % channels] += normal(rng, if at < channels { 3000 } else { 3 });
        form(levels[at % channels])
    })
}

/// The bits of a float of `width` bytes.
pub fn float(width: usize, value: f64) -> i64 {
    if width == 4 { (value as f32).to_bits().into() } else { value.to_bits() as i64 }
}

pub fn decimals(width: usize, len: usize) -> Vec<u8> {
    walks_as(width, len, 1, |level| float(width, level as f64 / 100.0))
}

/// Decimals, among which are some of all the floats that are none.
pub fn hostile_decimals(width: usize, len: usize) -> Vec<u8> {
    let (sign, infinity) = (1 << (8 * width - 1), float(width, f64::INFINITY));
    let least_normal = infinity & -infinity;
    let positive = [
        0,
        1,
        least_normal - 1,
        least_normal,
        infinity - 1,
        infinity,
        infinity + 1,
        infinity + least_normal / 2 + 77,
        float(width, 1e30),
    ];
    let mut hostile = positive.into_iter().flat_map(|bits| [bits, bits | sign]).cycle();
    let mut bytes = decimals(width, len);
    for element in bytes.chunks_exact_mut(width).step_by(397) {
        element.copy_from_slice(&hostile.next().unwrap().to_le_bytes()[..width]);
    }
    bytes
}

fn big_endian(width: usize, mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.chunks_mut(width).for_each(<[u8]>::reverse);
    bytes
}

/// Records with one element of each column, whose width comes first.
pub fn table(columns: &[(usize, Vec<u8>)]) -> Vec<u8> {
    let (rows, mut bytes) = (columns[0].1.len() / columns[0].0, Vec::new());
    for row in 0..rows {
        columns.iter().for_each(|(width, column)| bytes.extend(&column[row * width..][..*width]));
    }
    bytes
}

fn floats_from(width: usize, count: usize) -> Vec<i64> {
    let mut rng = Rng::with_seed(2);
    (0..count).map(|_| float(width, normal(&mut rng, 1 << 55) as f64 / 3e16)).collect()
}

fn few_values(width: usize, len: usize, count: u32) -> Vec<u8> {
    let values = floats_from(width, count as usize);
    array(width, len, |_, rng| values[rng.u32(..count) as usize])
}

fn gain(width: usize, len: usize) -> Vec<u8> {
    array(width, len, |_, rng| float(width, normal(rng, 300) as f64 * (9.81 / 16_383.0)))
}

fn trades(len: usize) -> Vec<u8> {
    let rows = len / 13;
    let times = array(8, 8 * rows, |at, _| 1_700_000_000_000 + 1000 * at as i64);
    table(&[(8, times), (4, decimals(4, 4 * rows)), (1, array(1, rows, |_, rng| rng.i64(0..4)))])
}

fn tiled_row(len: usize) -> Vec<u8> {
    let row = floats_from(4, 768);
    array(4, len, |at, _| row[at % row.len()])
}

pub struct Kind {
    pub name: &'static str,
    /// Of an item.
    pub width: usize,
    /// The most that an item of a whole block may take: a little over its entropy.
    pub bits: f64,
    /// Makes up to so many bytes.
    pub make: fn(usize) -> Vec<u8>,
}

const fn kind(name: &'static str, width: usize, bits: f64, make: fn(usize) -> Vec<u8>) -> Kind {
    Kind { name, width, bits, make }
}

/// Those that need the passes of version 3, or its search.
pub const KINDS: [Kind; 17] = [
    kind("f32 decimals", 4, 4.0, |len| decimals(4, len)),
    kind("f64 decimals", 8, 4.05, |len| decimals(8, len)),
    kind("f32 counts times a gain", 4, 10.7, |len| gain(4, len)),
    kind("f64 counts times a gain", 8, 10.7, |len| gain(8, len)),
    kind("minutes in nanoseconds", 8, 4.05, |len| {
        walks_as(8, len, 1, |level| (level + 28_000_000) * 60_000_000_000)
    }),
    kind("thousands", 4, 7.15, |len| array(4, len, |_, rng| 1000 * normal(rng, 30) + 7)),
    kind("50 values", 8, 6.05, |len| few_values(8, len, 50)),
    kind("1000 values", 4, 11.1, |len| few_values(4, len, 1000)),
    kind("big-endian i16", 2, 4.0, |len| big_endian(2, walks_as(2, len, 1, |level| level))),
    kind("big-endian i32", 4, 7.3, |len| {
        big_endian(4, array(4, len, |at, rng| 900 * at as i64 + normal(rng, 21)))
    }),
    kind("big-endian decimals", 8, 4.05, |len| big_endian(8, decimals(8, len))),
    kind("records", 13, 6.2, trades),
    kind("24-bit", 3, 4.0, |len| walks_as(3, len, 1, |level| level)),
    kind("24-bit big-endian stereo", 3, 4.0, |len| {
        big_endian(3, walks_as(3, len, 2, |level| level))
    }),
    kind("65 channels", 2, 4.05, |len| walks_as(2, len, 65, |level| level)),
    kind("384 channels", 2, 4.15, |len| walks_as(2, len, 384, |level| level)),
    kind("a tiled row", 4, 0.96, tiled_row),
];
