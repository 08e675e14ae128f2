//! Logarithms in integers, so that choices made by entropy are the same on every platform.

/// The result of [`fixed_log2`] has this many bits after the point.
pub(crate) const LOG_SHIFT: u32 = 10;

/// Within 0.002 of `log2(n)` for `n` from 1 to 2<sup>24</sup>, and some number for zero.
///
/// Free of branches and tables, so it vectorises.
#[inline(always)]
pub(crate) fn fixed_log2(n: u32) -> u32 {
    const ONE: u32 = 1 << 15;
    // The conversion is exact, and only serves to find the top bit and the bits below it.
    let float = (n as i32 as f32).to_bits() >> 8;
    let fraction = float % ONE;
    // log2(1 + x) is close to x + x (1 - x) (0.4229 - 0.1592 x).
    let bulge = fraction * (ONE - fraction) / ONE * (13_857 - 5_217 * fraction / ONE) / ONE;
    (float + bulge).wrapping_sub(127 * ONE) / (ONE >> LOG_SHIFT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_close() {
        for n in (1..1 << 18).chain((1 << 18..=1 << 24).step_by(256)) {
            let log = f64::from(fixed_log2(n)) / f64::from(1 << LOG_SHIFT);
            assert!((log - f64::from(n).log2()).abs() < 0.002, "log2({n}) is not {log}");
        }
    }
}
