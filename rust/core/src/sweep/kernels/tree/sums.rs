//! The pairs of wedges that `tree` has met, and how they make the six types.

use std::num::Wrapping;

use super::slots;
use crate::model::{CROSSING, DISJOINT, NESTED, OPPOSITE};
use crate::sweep::kernels::events::Event;
use crate::sweep::kernels::terms::Terms;
use crate::sweep::kernels::word::{W128, Word};

/// Pairs of wedges, whatever their middles. One is at a given middle, if that is asked for. Each
/// array is by the direction of the other, and then by its own.
///
/// A word twice as wide as the tree's holds them: each of under a billion edges starts at most
/// `HALF_MAX` wedges, and each of those pairs with no more than a few times as many.
#[derive(Clone, Copy, Default)]
pub(super) struct PairSums<W> {
    pub disjoint: [[W; 2]; 2],
    pub nested: [[W; 2]; 2],
    /// They start apart, and end at one moment.
    pub same_end: [[W; 2]; 2],
    /// Those three, and the pairs that cross.
    pub any: [[W; 2]; 2],
    /// See [`slots::Lane::starting_at`].
    pub same_middle: [[W; 2]; 3],
}

/// Adds `found`, which one edge of `event` has in `direction`, for all its edges.
#[inline(always)]
pub(super) fn add<W: Word, const N: usize>(
    sums: &mut [[W::Wide; 2]; N],
    direction: usize,
    event: Event,
    found: [W; N],
) {
    for (sums, found) in sums.iter_mut().zip(found) {
        sums[direction] += W::Wide::of(event.weight) * found.widen();
    }
}

impl<W: Word> PairSums<W> {
    /// By middle, a pair within one middle has been met at both its wedges.
    pub fn terms(&self, by_middle: bool) -> Terms<W128> {
        Terms::sum(|side, d| {
            let wide = |sums: [W; 2]| Wrapping(sums[side].get());
            let [disjoint, nested, same_end, any] =
                [self.disjoint, self.nested, self.same_end, self.any].map(|sums| wide(sums[d]));
            let own =
                slots::by_type(self.same_middle.map(|sums| wide(sums) << usize::from(by_middle)));
            let own = &own[(side ^ d) * OPPOSITE..];
            let mut terms = [W128::ZERO; 3];
            terms[DISJOINT] = disjoint - own[DISJOINT];
            terms[CROSSING] = any - disjoint - nested - same_end - own[CROSSING];
            terms[NESTED] = nested - own[NESTED];
            terms
        })
    }
}

/// Adds to one direction without an index, so that both can stay in registers.
#[inline(always)]
pub(super) fn add_to(totals: &mut [u64; 2], direction: usize, count: u64) {
    let backward = count & (direction as u64).wrapping_neg();
    *totals = [totals[0].wrapping_add(count ^ backward), totals[1].wrapping_add(backward)];
}
