//! Making arrays in constants and in hot loops.

/// Builds a byte array in a constant, from an expression in the index.
macro_rules! const_bytes {
    ($len:expr, |$index:ident| $byte:expr) => {{
        let mut bytes = [0; $len];
        let mut $index = 0usize;
        while $index < $len {
            bytes[$index] = $byte as u8;
            $index += 1;
        }
        bytes
    }};
}
pub(crate) use const_bytes;

/// Like `map` on an array, but always inlined, which a hot loop cannot do without.
pub(crate) trait Each<T, const N: usize> {
    fn each<U: Copy>(self, change: impl FnMut(T) -> U) -> [U; N];
}

impl<T: Copy, const N: usize> Each<T, N> for [T; N] {
    #[inline(always)]
    fn each<U: Copy>(self, mut change: impl FnMut(T) -> U) -> [U; N] {
        let mut changed = [change(self[0]); N];
        for at in 1..N {
            changed[at] = change(self[at]);
        }
        changed
    }
}
