//! A batch of wedges in columns, and the loop that compares them.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::model::{CROSSING, Counts, DISJOINT, NESTED, OPPOSITE};
use crate::runtime::LONGEST_VECTOR;

/// The most wedges that are kept at once. With the padding, columns lie in different cache sets.
pub(super) const CAPACITY: usize = 2176;

/// A lane of a tally holds two counts of 16 bits, a step adds at most 1 to either, and a block
/// takes fewer steps than there are wedges.
const STEPS_PER_TALLY: usize = u16::MAX as usize - CAPACITY;

/// What a pair of wedges adds to a tally: 1 if they run the same way, and `1 << 16` if not.
const SAME_WAY: i32 = 1;

/// The `direction` of a backward wedge. That of a forward one is 0.
pub(super) const BACKWARD: i32 = SAME_WAY | 1 << 16;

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
    pub direction: T,
}

/// Applies an expression to each column. A closure would not be compiled for the instruction set.
macro_rules! each_column {
    ($columns:expr, $column:ident => $body:expr) => {{
        let Columns { stretch, key, first, last, reach, middle, direction } = $columns;
        each_column!(@ $column => $body; stretch, key, first, last, reach, middle, direction)
    }};
    (@ $column:ident => $body:expr; $($name:ident),*) => {
        Columns { $($name: { let $column = $name; $body }),* }
    };
}

/// Of a fixed size, so that one register addresses all the columns.
pub(super) type Batch = Columns<[i32; CAPACITY + LONGEST_VECTOR]>;

impl Batch {
    pub fn new() -> Box<Self> {
        Box::new(each_column!(Columns::<()>::default(), _column => [0; CAPACITY + LONGEST_VECTOR]))
    }

    pub fn move_to_front(&mut self, wedges: Range<usize>) {
        each_column!(self, column => column.copy_within(wedges.clone(), 0));
    }

    /// The butterflies of the wedges before `done` with those after them.
    #[inline(always)]
    pub fn count<S: Simd>(&self, simd: S, done: usize) -> Counts {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut total =
                    Total { counts: Counts::default(), tally: Tally::new(simd), steps: 0 };
                self.compare(simd, done, &mut total);
                total.counts += total.tally.counts();
                total.counts
            },
        )
    }

    /// A vector of wedges, from `at` on.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, at: usize) -> Columns<S::i32s> {
        each_column!(self, column => S::i32s::from_slice(simd, &column[at..at + S::i32s::LEN]))
    }

    /// Compares each block before `done` with itself moved on by 1, 2, 3... places. Keys ascend, so
    /// once a lane meets another stretch or a key beyond its reach, it has met all its butterflies.
    /// That is so at the padding, at the latest.
    #[inline(always)]
    pub fn compare<S: Simd>(&self, simd: S, done: usize, accumulator: &mut impl Accumulator<S>) {
        for at in (0..done.min(CAPACITY)).step_by(S::i32s::LEN) {
            let mut i = self.block(simd, at);
            i.direction ^= SAME_WAY;
            let mut later = at + 1;
            while later <= CAPACITY {
                let j = self.block(simd, later);
                let near = i.stretch.simd_eq(j.stretch) & !j.key.simd_gt(i.reach);
                if !near.any_true() {
                    break;
                }
                accumulator.add(&i, &j, later);
                later += 1;
            }
            accumulator.end_block(simd, at, later);
        }
    }
}

/// What [`Batch::compare`] does with the wedges that it brings together.
pub(super) trait Accumulator<S: Simd> {
    /// `j` is the block from `later` on. The `direction` of `i` has been flipped by [`SAME_WAY`].
    fn add(&mut self, i: &Columns<S::i32s>, j: &Columns<S::i32s>, later: usize);
    /// The block at `at` has met all those before `beyond`.
    fn end_block(&mut self, simd: S, at: usize, beyond: usize);
}

struct Total<S: Simd> {
    counts: Counts,
    tally: Tally<S>,
    steps: usize,
}

impl<S: Simd> Accumulator<S> for Total<S> {
    #[inline(always)]
    fn add(&mut self, i: &Columns<S::i32s>, j: &Columns<S::i32s>, _: usize) {
        self.tally.add(&Tally::of(i, j));
    }

    #[inline(always)]
    fn end_block(&mut self, simd: S, at: usize, beyond: usize) {
        self.steps += beyond - at;
        if self.steps >= STEPS_PER_TALLY {
            self.counts += self.tally.counts();
            (self.tally, self.steps) = (Tally::new(simd), 0);
        }
    }
}

/// Butterflies per lane.
#[derive(Clone, Copy)]
pub(super) struct Tally<S: Simd> {
    pub any: S::i32s,
    pub disjoint: S::i32s,
    pub nested: S::i32s,
}

impl<S: Simd> Tally<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = S::i32s::splat(simd, 0);
        Self { any: zero, disjoint: zero, nested: zero }
    }

    #[inline(always)]
    pub fn of(i: &Columns<S::i32s>, j: &Columns<S::i32s>) -> Self {
        let (later_first, earlier_last) = (i.first.max(j.first), i.last.min(j.last));
        // Negative unless all four times lie within `delta`. A sign bit is cheaper than a mask.
        let slack = (i.reach - j.last) | (j.reach - i.last);
        let tied =
            i.first.simd_eq(j.first) | i.last.simd_eq(j.last) | later_first.simd_eq(earlier_last);
        let distinct = i.stretch.simd_eq(j.stretch) & !(tied | i.middle.simd_eq(j.middle));
        let any = (i.direction ^ j.direction) & ((distinct.to_vector() & !slack) >> 31);
        let disjoint = later_first.simd_gt(earlier_last);
        let nested = i.first.simd_gt(j.first) ^ i.last.simd_gt(j.last);
        Self { any, disjoint: any & disjoint.to_vector(), nested: any & nested.to_vector() }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.any += other.any;
        self.disjoint += other.disjoint;
        self.nested += other.nested;
    }

    #[inline(always)]
    pub fn only(&self, items: S::i32s) -> Self {
        Self { any: self.any & items, disjoint: self.disjoint & items, nested: self.nested & items }
    }

    #[inline(always)]
    fn counts(&self) -> Counts {
        let mut halves = [[0; 2]; 3];
        for (halves, items) in halves.iter_mut().zip([self.any, self.disjoint, self.nested]) {
            halves[0] = (items & 0xffff).reduce_sum() as u64;
            halves[1] = ((items >> 16) & 0xffff).reduce_sum() as u64;
        }
        counts_of(halves)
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
