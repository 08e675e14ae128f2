//! The choice of CPU instructions, made at run time.

use super::simd::Simd;
use core::fmt;

/// A set of CPU instructions to code with. Every backend writes and accepts the same bytes.
///
/// A value exists only for a backend that this CPU runs, so forcing one is safe. The default is the
/// fastest.
///
/// ```
/// use huffkraft::{Backend, block::Encoder};
///
/// let scalar = Backend::available().find(|backend| backend.name() == "scalar").unwrap();
/// let encoder = Encoder::new().with_backend(scalar);
/// ```
#[derive(Clone, Copy)]
pub struct Backend(pub(in crate::kernel) Cpu);

#[derive(Clone, Copy)]
pub(crate) enum Cpu {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512(super::avx512::Avx512),
    Narrow(Narrow),
}

/// The CPUs whose step is 32 bytes.
#[derive(Clone, Copy)]
pub(crate) enum Narrow {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(super::avx2::Avx2),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(super::neon::Neon),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Sse4(super::sse4::Sse4),
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(super::simd128::Simd128),
    Scalar(super::scalar::Scalar),
}

/// Evaluates `$body` with `$simd` bound to the backend's primitives. With `narrow`, their step is
/// always 32 bytes. It is for their constants: a loop needs [`dispatch`].
macro_rules! on_cpu {
    (narrow $backend:expr, |$simd:ident| $body:expr) => {
        match $backend.narrow() {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::kernel::cpu::Narrow::Avx2($simd) => $body,
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            $crate::kernel::cpu::Narrow::Neon($simd) => $body,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::kernel::cpu::Narrow::Sse4($simd) => $body,
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            $crate::kernel::cpu::Narrow::Simd128($simd) => $body,
            $crate::kernel::cpu::Narrow::Scalar($simd) => $body,
        }
    };
    ($backend:expr, |$simd:ident| $body:expr) => {
        match $backend.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::kernel::cpu::Cpu::Avx512($simd) => $body,
            _ => $crate::kernel::cpu::on_cpu!(narrow $backend, |$simd| $body),
        }
    };
}
pub(crate) use on_cpu;

/// As [`on_cpu`], with `$body` compiled for that CPU.
macro_rules! dispatch {
    (narrow $backend:expr, |$simd:ident| $body:expr) => {
        $crate::kernel::cpu::on_cpu!(narrow $backend, |$simd| {
            $simd.vectorize(#[inline(always)] move || $body)
        })
    };
    ($backend:expr, |$simd:ident| $body:expr) => {
        $crate::kernel::cpu::on_cpu!($backend, |$simd| {
            $simd.vectorize(#[inline(always)] move || $body)
        })
    };
}
pub(crate) use dispatch;

impl Backend {
    const SCALAR: Self = Self(Cpu::Narrow(Narrow::Scalar(super::scalar::Scalar)));

    /// The backends that this CPU runs, fastest first. The scalar one is always there.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            super::avx512::Avx512::detect().map(|simd| Self(Cpu::Avx512(simd))),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            super::avx2::Avx2::detect().map(|simd| Self(Cpu::Narrow(Narrow::Avx2(simd)))),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            super::neon::Neon::detect().map(|simd| Self(Cpu::Narrow(Narrow::Neon(simd)))),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            super::sse4::Sse4::detect().map(|simd| Self(Cpu::Narrow(Narrow::Sse4(simd)))),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Some(Self(Cpu::Narrow(Narrow::Simd128(super::simd128::Simd128)))),
            Some(Self::SCALAR),
        ]
        .into_iter()
        .flatten()
    }

    /// The backend's name: today `"avx512"`, `"avx2"`, `"sse4"`, `"neon"`, `"simd128"` or `"scalar"`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Cpu::Avx512(_) => "avx512",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Cpu::Narrow(Narrow::Avx2(_)) => "avx2",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Cpu::Narrow(Narrow::Neon(_)) => "neon",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Cpu::Narrow(Narrow::Sse4(_)) => "sse4",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Cpu::Narrow(Narrow::Simd128(_)) => "simd128",
            Cpu::Narrow(Narrow::Scalar(_)) => "scalar",
        }
    }

    #[inline(always)]
    pub(in crate::kernel) fn narrow(self) -> Narrow {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Cpu::Avx512(simd) => Narrow::Avx2(simd.narrow),
            Cpu::Narrow(narrow) => narrow,
        }
    }

    /// Runs `work` with this backend's instructions, as far down as it is `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(narrow self, |simd| work())
    }

    /// As [`vectorize`](Self::vectorize), for work on whole tables, which gains from the widest vectors.
    #[inline(always)]
    pub(crate) fn vectorize_widely<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self, |simd| work())
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self::SCALAR)
    }
}

impl PartialEq for Backend {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Backend {}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
