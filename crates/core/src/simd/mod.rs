//! One small vector trait and its back ends: the only place that knows an instruction set.
//!
//! Write an algorithm once as an `#[inline(always)]` function over [`Simd`], and call it through
//! [`dispatch!`]. Everything between the macro and the vector operations must be inlined too, or
//! it is compiled without the back end's instructions: still correct, and much slower.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub mod halves;
mod kernels;
pub mod loads;
mod portable;
pub mod rows;
mod scalar;

pub use kernels::{
    BATCH, GapScores, Kernels, WIDE, carried, code_points, count_ones, ramp, window, window_mut, within_64,
};
pub use portable::Portable;
pub use scalar::Scalar;
#[cfg(target_arch = "x86_64")]
pub use {avx2::Avx2, avx512::Avx512};

use crate::error::{Error, Result};

/// The number of scores in a [`Simd::Row`].
pub const LANES: usize = 16;

/// Arithmetic on rows of [`LANES`] 32-bit scores. It wraps, because scores come from files.
///
/// A value of an implementing type proves that the processor has its instructions.
pub trait Simd: Copy {
    type Row: Copy;

    /// Runs `work` with this back end's instructions enabled.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, score: i32) -> Self::Row;
    fn load(self, scores: &[i32; LANES]) -> Self::Row;
    fn widen(self, scores: &[i16; LANES]) -> Self::Row;
    fn store(self, row: Self::Row) -> [i32; LANES];
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row;
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row;
    /// In each lane, `then` where `a > b` and `otherwise` elsewhere.
    fn where_greater(self, a: Self::Row, b: Self::Row, then: Self::Row, otherwise: Self::Row) -> Self::Row;
    /// Bit `i` is set where lane `i` of `a` is greater than that of `b`.
    fn greater_mask(self, a: Self::Row, b: Self::Row) -> u16;
    fn max_lane(self, row: Self::Row) -> i32;
}

/// Asks for an item to be cached. Any index is harmless.
#[inline(always)]
pub fn prefetch<T>(table: &[T], index: usize) {
    let address = table.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the same holds for this one.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Reads a lane from memory, which is cheaper than the extraction that the compiler would choose.
#[inline(always)]
fn reload<T: Copy>(lane: &T) -> T {
    // SAFETY: it is a reference.
    unsafe { std::ptr::read_volatile(lane) }
}

/// The instruction set that a handle scores with. All give the same tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest one that the processor has.
    #[default]
    Auto,
    /// No vector instructions: the reference.
    Scalar,
    /// What the build's target always has, such as SSE2 or NEON.
    Portable,
    /// AVX2 with BMI2.
    Avx2,
    /// AVX-512 with VBMI2.
    Avx512,
}

impl Backend {
    #[doc(hidden)]
    pub const EXPLICIT: [Backend; 4] = [Backend::Avx512, Backend::Avx2, Backend::Portable, Backend::Scalar];

    /// Each back end is a copy of the hot code, and the small edition has room for two. WebAssembly is compiled at
    /// each start, so it has one.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn is_built(self) -> bool {
        !(cfg!(any(small_edition, target_feature = "simd128")) && matches!(self, Backend::Scalar | Backend::Avx512))
    }

    /// The name that the command takes and prints.
    pub const fn name(self) -> &'static str {
        ["auto", "scalar", "portable", "avx2", "avx512"][self as usize]
    }
}

/// A back end that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Scalar(Scalar),
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Engine {
    pub fn new(backend: Backend) -> Result<Self> {
        let build = if cfg!(small_edition) { "the small edition of duanci" } else { "this build of duanci" };
        let lacking = if backend.is_built() { "this processor" } else { build };
        Self::detect(backend).ok_or_else(|| Error::unsupported(format!("{lacking} has no {} back end", backend.name())))
    }

    pub fn best() -> Self {
        Self::available().next().unwrap_or(Engine::Portable(Portable))
    }

    /// Every back end that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Backend::EXPLICIT.into_iter().filter_map(Self::detect)
    }

    fn detect(backend: Backend) -> Option<Self> {
        match backend {
            _ if !backend.is_built() => None,
            Backend::Auto => Some(Self::best()),
            Backend::Scalar => Some(Engine::Scalar(Scalar)),
            Backend::Portable => Some(Engine::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => Avx2::detect().map(Engine::Avx2),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => Avx512::detect().map(Engine::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            Backend::Avx2 | Backend::Avx512 => None,
        }
    }

    #[inline(always)]
    pub fn backend(self) -> Backend {
        match self {
            Engine::Scalar(_) => Backend::Scalar,
            Engine::Portable(_) => Backend::Portable,
            #[cfg(target_arch = "x86_64")]
            Engine::Avx2(_) => Backend::Avx2,
            #[cfg(target_arch = "x86_64")]
            Engine::Avx512(_) => Backend::Avx512,
        }
    }
}

/// `dispatch!(engine, |simd| body)` compiles `body` once a back end, and runs the engine's.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    ($engine:expr, |$simd:ident| $body:expr) => {
        match $engine {
            engine if !engine.backend().is_built() => unreachable!(),
            $crate::simd::Engine::Scalar($simd) => $crate::simd::dispatch!(@run $simd, $body),
            $crate::simd::Engine::Portable($simd) => $crate::simd::dispatch!(@run $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Engine::Avx2($simd) => $crate::simd::dispatch!(@run $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Engine::Avx512($simd) => $crate::simd::dispatch!(@run $simd, $body),
        }
    };
    (@run $simd:ident, $body:expr) => {
        $crate::simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub use dispatch;

#[cfg(test)]
mod tests;
