//! The test of two wedges for a butterfly, and a count of its types in each lane of a vector.
//!
//! A lane holds two counts: in its low half, of the wedges that run the same way, and in its high
//! half, of those that do not.

use fearless_simd::prelude::*;

use crate::model::{CROSSING, Counts, DISJOINT, NESTED, OPPOSITE};

/// Wedges, stretch by stretch, each stretch's by ascending `key`.
#[derive(Clone, Copy, Default)]
pub(super) struct Columns<T> {
    pub stretch: T,
    /// The order of the first spoke of the wedge's hit: no later than the wedge's own spoke.
    pub key: T,
    pub first: T,
    pub last: T,
    /// The reach of `first`, or -1 if the two edges tie.
    pub reach: T,
    pub middle: T,
    /// 0 for a forward wedge, and [`backward`] for the others.
    pub direction: T,
}

/// What a pair of wedges that run the same way adds to a lane.
pub(super) const SAME_WAY: i8 = 1;

/// The `direction` of a backward wedge, in lanes whose halves have so many bits.
pub(super) const fn backward(half_bits: u32) -> i32 {
    SAME_WAY as i32 | 1 << half_bits
}

/// A vector of 16 or 32 bits to a lane.
pub(super) trait Vector<S: Simd>: SimdInt<S, Element: From<i8> + Into<i32>> {
    const HALF_BITS: u32 = 4 * size_of::<Self::Element>() as u32;

    /// The sum of the lanes' low halves, and of their high halves.
    #[inline(always)]
    fn sum_halves(self) -> [u64; 2] {
        let high = self >> Self::HALF_BITS;
        let low = self - (high << Self::HALF_BITS);
        // The shift took the top bit for a sign.
        let high = high - (high >> Self::HALF_BITS << Self::HALF_BITS);
        [low.reduce_sum().into() as u64, high.reduce_sum().into() as u64]
    }
}

impl<S: Simd, V: SimdInt<S, Element: From<i8> + Into<i32>>> Vector<S> for V {}

/// Butterflies per lane.
#[derive(Clone, Copy)]
pub(super) struct Tally<V> {
    pub any: V,
    pub disjoint: V,
    pub nested: V,
}

impl<V> Tally<V> {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S) -> Self
    where
        V: Vector<S>,
    {
        let zero = V::splat(simd, 0.into());
        Self { any: zero, disjoint: zero, nested: zero }
    }

    #[inline(always)]
    pub fn of<S: Simd>(i: &Columns<V>, j: &Columns<V>) -> Self
    where
        V: Vector<S>,
    {
        let (later_first, earlier_last) = (i.first.max(j.first), i.last.min(j.last));
        let is_too_long = i.last.max(j.last).simd_gt(i.reach.min(j.reach));
        let is_tied =
            i.first.simd_eq(j.first) | i.last.simd_eq(j.last) | later_first.simd_eq(earlier_last);
        let is_butterfly =
            i.stretch.simd_eq(j.stretch) & !(is_too_long | is_tied | i.middle.simd_eq(j.middle));
        let zero = V::splat(i.first.token(), 0.into());
        let any = is_butterfly.select(i.direction ^ j.direction, zero);
        let is_disjoint = later_first.simd_gt(earlier_last);
        let is_nested = i.first.simd_gt(j.first) ^ i.last.simd_gt(j.last);
        Self { any, disjoint: is_disjoint.select(any, zero), nested: is_nested.select(any, zero) }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, other: &Self)
    where
        V: Vector<S>,
    {
        self.any += other.any;
        self.disjoint += other.disjoint;
        self.nested += other.nested;
    }

    #[inline(always)]
    pub fn only<S: Simd>(&self, items: V) -> Self
    where
        V: Vector<S>,
    {
        Self { any: self.any & items, disjoint: self.disjoint & items, nested: self.nested & items }
    }
}

/// From the sums of each half of a [`Tally`]'s three parts.
#[inline(always)]
pub(super) fn counts_of([any, disjoint, nested]: [[u64; 2]; 3]) -> Counts {
    let mut counts = Counts::default();
    for (half, direction) in [(0, 0), (1, OPPOSITE)] {
        counts.0[direction + DISJOINT] = disjoint[half].into();
        counts.0[direction + CROSSING] = (any[half] - disjoint[half] - nested[half]).into();
        counts.0[direction + NESTED] = nested[half].into();
    }
    counts
}
