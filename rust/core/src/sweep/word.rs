//! The integers that kernels count in.
//!
//! Running sums may wrap. That is harmless: a kernel only adds, subtracts and multiplies, so each
//! result is right modulo the word size, and is exact if a checked bound says that it fits.

use std::num::Wrapping;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

pub(super) type W32 = Wrapping<u32>;
pub(super) type W64 = Wrapping<u64>;
pub(super) type W128 = Wrapping<u128>;

pub(super) trait Word:
    Copy
    + Default
    + PartialEq
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
    + 'static
{
    const ZERO: Self;
    const ONE: Self;
    fn of(count: usize) -> Self;
    fn get(self) -> u128;
}

macro_rules! impl_word {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const ZERO: Self = Wrapping(0);
            const ONE: Self = Wrapping(1);
            #[inline(always)]
            fn of(count: usize) -> Self {
                Wrapping(count as _)
            }
            #[inline(always)]
            fn get(self) -> u128 {
                self.0.into()
            }
        }
    )*};
}

impl_word!(W32, W64, W128);
