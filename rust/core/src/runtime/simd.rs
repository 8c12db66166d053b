//! The instruction sets that the sweep is compiled for. One is chosen at run time.

use fearless_simd::{Fallback, Level};

/// An instruction set, with the proof that this CPU has it.
///
/// Each one is another copy of every kernel, so the list is short.
#[derive(Clone, Copy, Debug)]
pub enum SimdLevel {
    /// Most x86 CPUs since 2013.
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    /// Every x86-64 CPU.
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    /// Every 64-bit ARM CPU.
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    /// Plain Rust, for any CPU.
    Portable(Fallback),
}

impl SimdLevel {
    /// The levels that this CPU can run, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_sse2().map(Self::Sse2),
            #[cfg(target_arch = "aarch64")]
            Level::new().as_neon().map(Self::Neon),
            Some(Self::Portable(Fallback::new())),
        ];
        levels.into_iter().flatten()
    }

    /// The level's name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Sse2(_) => "sse2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable(_) => "portable",
        }
    }
}

impl Default for SimdLevel {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self::Portable(Fallback::new()))
    }
}

/// Evaluates `$body` with `$simd` bound to the token of `$level`, so once for each instruction set.
macro_rules! with_simd {
    ($level:expr, $simd:ident => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::runtime::SimdLevel::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::runtime::SimdLevel::Sse2($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::runtime::SimdLevel::Neon($simd) => $body,
            $crate::runtime::SimdLevel::Portable($simd) => $body,
        }
    };
}

pub(crate) use with_simd;
