//! What the checks of an input's columns are made of.

use fearless_simd::Simd;

use crate::runtime::{Error, SimdLevel, with_simd};

pub(super) fn require(holds: bool, rule: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invalid(rule)) }
}

/// Runs a check with the CPU's vectors. The compiler can use them only if no pass ends early.
#[inline(always)]
pub(super) fn vectorized<T>(check: impl FnOnce() -> T) -> T {
    with_simd!(SimdLevel::default(), simd => simd.vectorize(check))
}

#[inline(always)]
pub(super) fn ascends<T: PartialOrd>(values: &[T]) -> bool {
    let later = values.get(1..).unwrap_or_default();
    values.iter().zip(later).fold(true, |all, (value, next)| all & (value <= next))
}
