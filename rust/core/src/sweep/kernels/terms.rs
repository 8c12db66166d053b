//! Sums that are on their way to being counts.

use std::ops::AddAssign;

use super::word::Word;
use crate::model::{Counts, OPPOSITE};
use crate::runtime::buffers;

/// By the side of the first event and by type. Only the whole is sure not to have wrapped.
#[derive(Clone, Copy, Default)]
pub(super) struct Terms<W>(pub [[W; 6]; 2]);

impl<W: Word> Terms<W> {
    /// `by_coverage` takes the direction of the first wedge and that of the second.
    #[inline(always)]
    pub fn sum(by_coverage: impl Fn(usize, usize) -> [W; 3]) -> Self {
        let mut terms = Self::default();
        for (first, second) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            terms.add(first, second, by_coverage(first, second));
        }
        terms
    }

    /// Adds pairs of wedges with these two directions.
    #[inline(always)]
    pub fn add(&mut self, first: usize, second: usize, by_coverage: [W; 3]) {
        let sums = self.0[first][(first ^ second) * OPPOSITE..].iter_mut();
        sums.zip(by_coverage).for_each(|(sum, term)| *sum += term);
    }

    /// A kernel's result: from the terms of each middle, its counts. Or, from the terms of all as
    /// one, the counts by the side of the first event.
    pub fn counts(all: Vec<Self>, by_middle: bool) -> Vec<Counts> {
        let counts = |terms: [W; 6]| Counts(terms.map(W::get));
        let both_sides = |Self([a, b])| counts(std::array::from_fn(|at| a[at] + b[at]));
        match all.first() {
            Some(terms) if !by_middle => terms.0.map(counts).into(),
            _ => buffers::collect(all.into_iter().map(both_sides)),
        }
    }
}

impl<W: Word> AddAssign for Terms<W> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        let sums = self.0.as_flattened_mut().iter_mut();
        sums.zip(other.0.as_flattened()).for_each(|(sum, &term)| *sum += term);
    }
}
