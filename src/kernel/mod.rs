//! The hot loops, and the choice of CPU instructions to run them with.

pub(crate) mod planes;
pub(crate) mod wide;

/// A set of CPU instructions to code with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(());

impl Backend {
    /// The backends that this CPU runs, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self(())].into_iter()
    }

    /// The backend's name: `"avx2"`, `"neon"` or `"scalar"`.
    pub fn name(self) -> &'static str {
        "scalar"
    }

    /// Runs `work`, which must be `#[inline(always)]` all the way down, with this backend's instructions.
    #[inline(always)]
    #[allow(dead_code)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self(())
    }
}

/// Adds the number of times that each byte value occurs in `bytes` to `counts`.
#[allow(dead_code)]
pub(crate) fn count_bytes(bytes: &[u8], counts: &mut [u32; 256]) {
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}
