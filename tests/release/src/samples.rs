//! Data that today's encoder turns into tuples and passes.

use fastrand::Rng;

/// Long enough for the default goal to consider tuples, and no whole number of elements.
const LEN: usize = 14_003;

fn array(width: usize, len: usize, mut element: impl FnMut(&mut Rng) -> i64) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let elements = std::iter::repeat_with(|| element(&mut rng).to_le_bytes());
    elements.flat_map(|bytes| bytes.into_iter().take(width)).take(len).collect()
}

fn skewed(len: usize) -> Vec<u8> {
    array(1, len, |rng| (0..).take_while(|_| rng.u8(..10) == 0).count() as i64)
}

fn walk(width: usize, len: usize) -> Vec<u8> {
    let mut level = 1 << 50;
    array(width, len, |rng| {
        level += rng.i64(-3..=3) + rng.i64(-3..=3);
        level
    })
}

fn weight(rng: &mut Rng) -> i64 {
    ((rng.f32() + rng.f32() - 1.0).to_bits() >> 16).into()
}

pub fn short() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("empty", vec![]),
        ("one-byte", vec![7]),
        ("skewed", skewed(LEN)),
        ("few-values", array(1, LEN, |rng| rng.i64(0..3) * 50)),
        ("walk", walk(4, LEN)),
        ("shifted-walk", walk(8, LEN)[3..].to_vec()),
        ("signed-noise", array(4, LEN, |rng| rng.i64(-3000..3000) + rng.i64(-3000..3000))),
        ("weights", array(2, LEN, weight)),
        ("prices", array(8, LEN, |rng| (f64::from(rng.u16(..5000)) / 100.0).to_bits() as i64)),
        ("multiples", array(4, LEN, |rng| rng.i64(..) % 4000 * 60)),
        ("pruned", array(2, LEN, |rng| if rng.u8(..10) == 0 { weight(rng) } else { 0 })),
    ]
}

/// Three blocks, of which one changes its kind midway.
pub fn long() -> Vec<u8> {
    [skewed(200_000), walk(2, 70_001)].concat()
}
