//! For the tables: a tally for each wedge of a batch, summed by its stretch or its middle.

use fearless_simd::prelude::*;

use super::batch::{Accumulator, Batch, CAPACITY};
use super::by_wedge::{ByWedge, Tallies};
use super::tally::{Columns, Tally, counts_of};
use crate::model::Counts;
use crate::sweep::kernels::by_edge::Role;
use crate::sweep::kernels::sparse::Sparse;
use crate::sweep::kernels::totals::{GroupBy, Grouping};

/// What has not yet been added to the totals. 64 bits hold it: each butterfly took a comparison.
pub(super) struct Grouped {
    pub by: GroupBy,
    /// By the first event's side for [`GroupBy::EndAndLeader`]. Otherwise the second is scratch.
    tallies: Box<[Tallies; 2]>,
    /// By twice the number of a stretch or a middle, plus the side. The halves of each tally.
    pending: Sparse<[[u64; 2]; 3]>,
}

impl Grouped {
    pub fn new(by: GroupBy) -> Self {
        let tallies = Box::new([Tallies::ZERO; 2]);
        Self { by, tallies, pending: Sparse::default() }
    }

    /// Compares the wedges before `done` with the later ones of the batch, which has `len`.
    #[inline(never)]
    pub fn count<S: Simd>(&mut self, simd: S, batch: &Batch, done: usize, len: usize) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (tallies, zero) = (&mut *self.tallies, Tally::new(simd));
                let (groups, sides, tallied) = match self.by {
                    GroupBy::End => {
                        batch.compare(simd, done, &mut ByEnd::<S, false>::new(tallies, zero));
                        (&batch.stretch, 1, done)
                    }
                    GroupBy::EndAndLeader => {
                        batch.compare(simd, done, &mut ByEnd::<S, true>::new(tallies, zero));
                        (&batch.stretch, 2, done)
                    }
                    GroupBy::Middle => {
                        batch.compare(simd, done, &mut ByWedge::new(simd, tallies, Role::Any));
                        (&batch.middle, 1, len)
                    }
                };
                for side in 0..sides {
                    self.collect(simd, side, &groups[..tallied]);
                }
            },
        );
    }

    /// Moves one side's tallies into `pending`, and leaves them zero.
    #[inline(always)]
    fn collect<S: Simd>(&mut self, simd: S, side: usize, groups: &[i32]) {
        let tallies = &mut self.tallies[side];
        for block in (0..groups.len().min(CAPACITY)).step_by(S::i32s::LEN) {
            let mut found = (!tallies.load(simd, block).any.simd_eq(0)).to_bitmask();
            while found != 0 {
                let at = block + found.trailing_zeros() as usize % S::i32s::LEN;
                let pending = self.pending.at((groups[at] as u32) << 1 | side as u32);
                for ([same, opposite], part) in pending.iter_mut().zip(&tallies.0) {
                    *same += u64::from(part[at] as u16);
                    *opposite += u64::from(part[at] as u32 >> 16);
                }
                found &= found - 1;
            }
            tallies.store::<S>(block, &Tally::new(simd));
        }
    }

    pub fn clear(&mut self) {
        self.pending.drain(|_, _| ());
    }

    /// Returns the sum of all that it adds.
    #[inline(never)]
    pub fn add_to_totals(&mut self, grouping: &Grouping) -> Counts {
        let (mut sum, mut totals) = (Counts::default(), grouping.totals.of_this_thread());
        self.pending.drain(|key, halves| {
            let counts = counts_of(halves);
            grouping.add(&mut totals, key >> 1, key as usize & 1, counts);
            sum += counts;
        });
        sum
    }
}

/// Tallies a butterfly at its earlier wedge in the batch: with `SIDES`, by its first event's side.
struct ByEnd<'a, S: Simd, const SIDES: bool> {
    tallies: &'a mut [Tallies; 2],
    by_side: [Tally<S::i32s>; 2],
}

impl<'a, S: Simd, const SIDES: bool> ByEnd<'a, S, SIDES> {
    #[inline(always)]
    fn new(tallies: &'a mut [Tallies; 2], zero: Tally<S::i32s>) -> Self {
        Self { tallies, by_side: [zero; 2] }
    }
}

impl<S: Simd, const SIDES: bool> Accumulator<S, S::i32s> for ByEnd<'_, S, SIDES> {
    #[inline(always)]
    fn add(&mut self, i: &Columns<S::i32s>, j: &Columns<S::i32s>, _: usize) {
        let found = Tally::of(i, j);
        if SIDES {
            // The end vertex leads if the earlier wedge is backward, which bit 16 says.
            let end_leads = (i.first.simd_gt(j.first).select(j.direction, i.direction) << 15) >> 31;
            self.by_side[0].add(&found.only(!end_leads));
            self.by_side[1].add(&found.only(end_leads));
        } else {
            self.by_side[0].add(&found);
        }
    }

    #[inline(always)]
    fn end_block(&mut self, simd: S, at: usize, _: usize) {
        for side in 0..=usize::from(SIDES) {
            self.tallies[side].store::<S>(at, &self.by_side[side]);
            self.by_side[side] = Tally::new(simd);
        }
    }
}
