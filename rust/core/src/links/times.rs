//! The gaps between edges, which orders alone do not give. They are exact at any size.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// Whole numbers up to this are exact as floats.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// A time, as a whole number of ticks.
pub trait Tick: Sync {
    /// The distance between two.
    type Gap: Ord + Clone + Into<BigInt> + ToPrimitive;

    /// The distance between this and `other`.
    fn gap(&self, other: &Self) -> Self::Gap;
}

impl Tick for i64 {
    type Gap = u64;

    fn gap(&self, other: &Self) -> u64 {
        self.abs_diff(*other)
    }
}

impl Tick for BigInt {
    type Gap = BigUint;

    fn gap(&self, other: &Self) -> BigUint {
        (self - other).into_parts().1
    }
}

/// A graph's real times.
pub struct Times<'a, T> {
    /// The time of each order.
    pub ticks: &'a [T],
    /// How many ticks make a unit of time.
    pub scale: &'a BigUint,
    /// In that unit. It may be infinite.
    pub lag: f64,
}

impl<T: Tick> Times<'_, T> {
    /// The median of `gaps` in units of time, rounded once, so that it does not depend on the scale.
    pub(super) fn median(&self, gaps: &mut [T::Gap]) -> f64 {
        let (is_even, middle) = (gaps.len().is_multiple_of(2), gaps.len() / 2);
        let (below, high, _) = gaps.select_nth_unstable(middle);
        let low = is_even.then(|| below.iter().max()).flatten().unwrap_or(high);
        let small = |number: Option<u64>| number.filter(|&number| number <= EXACT / 2);
        match [low.to_u64(), high.to_u64(), self.scale.to_u64()].map(small) {
            [Some(low), Some(high), Some(scale)] => (low + high) as f64 / (2 * scale) as f64,
            _ => {
                let sum: BigInt = low.clone().into() + high.clone().into();
                let exact = BigRational::new_raw(sum, (self.scale * 2u8).into());
                exact.to_f64().map_or(f64::MAX, |median| median.min(f64::MAX))
            }
        }
    }
}
