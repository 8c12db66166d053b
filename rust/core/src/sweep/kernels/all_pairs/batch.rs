//! A batch of wedges in columns, and the loop that compares them.

use std::ops::Range;

use fearless_simd::{SimdIntElement, prelude::*};

use super::tally::{Columns, SAME_WAY, Tally, Vector, counts_of};
use crate::model::Counts;

/// The most wedges that are kept at once. With the padding, columns lie in different cache sets.
pub(super) const CAPACITY: usize = 2176;

/// The most wedges in a vector, which is when they have 16 bits.
pub(super) const PADDING: usize = 16;

/// A hit's wedges are made this many at once. Most hits have no more.
pub(super) const SPOKES: usize = 4;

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
pub(super) type Batch = Columns<[i32; CAPACITY + PADDING]>;

impl<E: SimdIntElement + From<i8> + Into<i32>, const N: usize> Columns<[E; N]> {
    pub fn new() -> Box<Self> {
        Box::new(each_column!(Columns::<()>::default(), _column => [E::from(0); N]))
    }

    pub fn move_to_front(&mut self, wedges: Range<usize>) {
        each_column!(self, column => column.copy_within(wedges.clone(), 0));
    }

    /// The butterflies of the wedges before `done` with those after them.
    #[inline(always)]
    pub fn count<S: Simd, V: Vector<S, Element = E>>(&self, simd: S, done: usize) -> Counts {
        let mut total = Total { simd, sums: [[0; 2]; 3], tally: Tally::<V>::new(simd), steps: 0 };
        self.compare(simd, done, &mut total);
        total.empty_tally();
        counts_of(total.sums)
    }

    /// A vector of wedges, from `at` on.
    #[inline(always)]
    fn block<S: Simd, V: Vector<S, Element = E>>(&self, simd: S, at: usize) -> Columns<V> {
        each_column!(self, column => V::from_slice(simd, &column[at..at + V::LEN]))
    }

    /// Compares each block before `done` with itself moved on by 1, 2, 3... places. Keys ascend, so
    /// once a lane meets another stretch or a key beyond its reach, it has met all its butterflies.
    /// That is so at the padding, at the latest.
    #[inline(always)]
    pub fn compare<S: Simd, V: Vector<S, Element = E>>(
        &self,
        simd: S,
        done: usize,
        accumulator: &mut impl Accumulator<S, V>,
    ) {
        for at in (0..done.min(CAPACITY)).step_by(V::LEN) {
            let mut i = self.block::<S, V>(simd, at);
            i.direction ^= E::from(SAME_WAY);
            let mut later = at + 1;
            while later <= CAPACITY {
                let j = self.block::<S, V>(simd, later);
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

/// What [`Columns::compare`] does with the wedges that it brings together.
pub(super) trait Accumulator<S, V> {
    /// `j` is the block from `later` on. The `direction` of `i` has been flipped by [`SAME_WAY`].
    fn add(&mut self, i: &Columns<V>, j: &Columns<V>, later: usize);
    /// The block at `at` has met all those before `beyond`.
    #[inline(always)]
    fn end_block(&mut self, _simd: S, _at: usize, _beyond: usize) {}
}

struct Total<S, V> {
    simd: S,
    sums: [[u64; 2]; 3],
    tally: Tally<V>,
    /// A step adds at most 1 to either half of a lane.
    steps: u32,
}

impl<S: Simd, V: Vector<S>> Total<S, V> {
    #[inline(always)]
    fn empty_tally(&mut self) {
        let Tally { any, disjoint, nested } =
            std::mem::replace(&mut self.tally, Tally::new(self.simd));
        for ([same, opposite], part) in self.sums.iter_mut().zip([any, disjoint, nested]) {
            let [low, high] = V::sum_halves(part);
            (*same, *opposite) = (*same + low, *opposite + high);
        }
        self.steps = 0;
    }
}

impl<S: Simd, V: Vector<S>> Accumulator<S, V> for Total<S, V> {
    #[inline(always)]
    fn add(&mut self, i: &Columns<V>, j: &Columns<V>, _: usize) {
        self.tally.add(&Tally::of(i, j));
        self.steps += 1;
        if self.steps == (1 << V::HALF_BITS) - 1 {
            self.empty_tally();
        }
    }
}
