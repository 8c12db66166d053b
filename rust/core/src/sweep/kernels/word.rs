//! The integers that kernels count in.
//!
//! Running sums may wrap. That is harmless: a kernel only adds, subtracts and multiplies, so each
//! result is right modulo the word size, and is exact if a checked bound says that it fits.
//!
//! A word may also hold two counts, one in each half, so that one addition serves both.

use std::hint::select_unpredictable;
use std::num::Wrapping;
use std::ops::{Add, AddAssign, BitAnd, Mul, Sub, SubAssign};

pub(super) type W32 = Wrapping<u32>;
pub(super) type W64 = Wrapping<u64>;
pub(super) type W128 = Wrapping<u128>;

pub trait Word:
    Copy
    + Default
    + Send
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
    + 'static
{
    /// Twice as wide, up to 128 bits.
    type Wide: Word;
    type Half: Copy
        + Default
        + AddAssign
        + Add<Output = Self::Half>
        + BitAnd<Output = Self::Half>
        + 'static;
    const ZERO: Self;
    /// 1 in the low half, and 1 in the high half.
    const UNITS: [Self; 2];
    /// The most that a half holds.
    const HALF_MAX: u64;
    fn of(count: u32) -> Self;
    fn of_u64(count: u64) -> Self;
    /// The low half for 0, and the high half for 1.
    fn half(self, which: usize) -> Self;
    fn half_of(count: u64) -> Self::Half;
    fn of_half(half: Self::Half) -> Self;
    fn widen(self) -> Self::Wide;
    fn get(self) -> u128;
}

/// `value` for the direction `d`, and zero for the other.
#[inline(always)]
pub(super) fn only<W: Word>(d: usize, value: W) -> [W; 2] {
    let forward = select_unpredictable(d == 0, value, W::ZERO);
    [forward, value - forward]
}

/// Keeps the compiler from making its vectors across chunks of words, which costs more in shuffles than the
/// arithmetic does.
#[inline(always)]
pub(super) fn one_chunk_at_a_time() {
    std::hint::black_box(());
}

macro_rules! impl_word {
    ($($word:ty: $half:ty, $wide:ty);*) => {$(
        impl Word for $word {
            type Wide = $wide;
            type Half = Wrapping<$half>;
            const ZERO: Self = Wrapping(0);
            const UNITS: [Self; 2] = [Wrapping(1), Wrapping(1 << <$half>::BITS)];
            const HALF_MAX: u64 = <$half>::MAX as u64;
            #[inline(always)]
            fn of(count: u32) -> Self {
                Wrapping(count as _)
            }
            #[inline(always)]
            fn of_u64(count: u64) -> Self {
                Wrapping(count as _)
            }
            #[inline(always)]
            fn half(self, which: usize) -> Self {
                Wrapping((self.0 >> (which as u32 * <$half>::BITS)) as $half as _)
            }
            #[inline(always)]
            fn half_of(count: u64) -> Self::Half {
                Wrapping(count as _)
            }
            #[inline(always)]
            fn of_half(half: Self::Half) -> Self {
                Wrapping(half.0.into())
            }
            #[inline(always)]
            fn widen(self) -> $wide {
                Wrapping(self.0.into())
            }
            #[inline(always)]
            fn get(self) -> u128 {
                self.0.into()
            }
        }
    )*};
}

impl_word!(W32: u16, W64; W64: u32, W128; W128: u64, W128);
