//! For the tables: a tally for each wedge of a batch, summed by its stretch or its middle.

use fearless_simd::prelude::*;

use super::batch::{Accumulator, Batch, CAPACITY, PADDING};
use super::tally::{Columns, Tally, counts_of};
use crate::model::Counts;
use crate::sweep::kernels::sparse::Sparse;
use crate::sweep::kernels::totals::{GroupBy, Grouping};

/// [`ByMiddle`] writes two vectors beyond the last wedge that it meets.
const ROOM: usize = CAPACITY + 2 * PADDING;

/// For each wedge, the three parts of a [`Tally`]. A wedge meets fewer than 2^16 others in a batch.
struct Tallies([[i32; ROOM]; 3]);

impl Tallies {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, at: usize) -> Tally<S::i32s> {
        let [any, disjoint, nested] = &self.0;
        Tally {
            any: S::i32s::from_slice(simd, &any[at..at + S::i32s::LEN]),
            disjoint: S::i32s::from_slice(simd, &disjoint[at..at + S::i32s::LEN]),
            nested: S::i32s::from_slice(simd, &nested[at..at + S::i32s::LEN]),
        }
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, at: usize, tally: &Tally<S::i32s>) {
        let [any, disjoint, nested] = &mut self.0;
        tally.any.store_slice(&mut any[at..at + S::i32s::LEN]);
        tally.disjoint.store_slice(&mut disjoint[at..at + S::i32s::LEN]);
        tally.nested.store_slice(&mut nested[at..at + S::i32s::LEN]);
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, at: usize, tally: &Tally<S::i32s>) {
        let mut sum = self.load(simd, at);
        sum.add(tally);
        self.store::<S>(at, &sum);
    }
}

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
        let tallies = Box::new([0, 1].map(|_| Tallies([[0; ROOM]; 3])));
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
                        batch.compare(simd, done, &mut ByMiddle { tallies, i: zero, j: zero });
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

/// Tallies a butterfly at both its wedges.
///
/// The later wedges move on by one lane at each step, and their tally slides with them. It is only
/// stored meanwhile: to load a vector that overlaps the last store would stall the CPU.
struct ByMiddle<'a, S: Simd> {
    tallies: &'a mut [Tallies; 2],
    i: Tally<S::i32s>,
    j: Tally<S::i32s>,
}

impl<S: Simd> Accumulator<S, S::i32s> for ByMiddle<'_, S> {
    #[inline(always)]
    fn add(&mut self, i: &Columns<S::i32s>, j: &Columns<S::i32s>, later: usize) {
        let found = Tally::of(i, j);
        self.i.add(&found);
        self.j = Tally {
            any: self.j.any.shift_elements_left::<1>(0),
            disjoint: self.j.disjoint.shift_elements_left::<1>(0),
            nested: self.j.nested.shift_elements_left::<1>(0),
        };
        self.j.add(&found);
        self.tallies[1].store::<S>(later, &self.j);
    }

    #[inline(always)]
    fn end_block(&mut self, simd: S, at: usize, beyond: usize) {
        let ([sums, scratch], zero) = (&mut *self.tallies, Tally::new(simd));
        if beyond > at + 1 {
            let unwritten = beyond + S::i32s::LEN - 1;
            scratch.store::<S>(unwritten, &zero);
            scratch.0.iter_mut().for_each(|part| part[at] = 0);
            sums.add(simd, at, &self.i);
            for block in (at..unwritten).step_by(S::i32s::LEN) {
                sums.add(simd, block, &scratch.load(simd, block));
            }
        }
        (self.i, self.j) = (zero, zero);
    }
}
