//! A tally for each wedge of a batch.

use fearless_simd::prelude::*;

use super::batch::{Accumulator, CAPACITY, PADDING};
use super::tally::{Columns, Tally};
use crate::sweep::kernels::by_edge::Role;

/// [`ByWedge`] writes two vectors beyond the last wedge that it meets.
const ROOM: usize = CAPACITY + 2 * PADDING;

/// For each wedge, the three parts of a [`Tally`]. A wedge meets fewer than 2^16 others in a batch.
pub(super) struct Tallies(pub [[i32; ROOM]; 3]);

impl Tallies {
    pub const ZERO: Self = Self([[0; ROOM]; 3]);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, at: usize) -> Tally<S::i32s> {
        let [any, disjoint, nested] = &self.0;
        Tally {
            any: S::i32s::from_slice(simd, &any[at..at + S::i32s::LEN]),
            disjoint: S::i32s::from_slice(simd, &disjoint[at..at + S::i32s::LEN]),
            nested: S::i32s::from_slice(simd, &nested[at..at + S::i32s::LEN]),
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, at: usize, tally: &Tally<S::i32s>) {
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

/// Tallies a butterfly at each wedge with an edge that has the `role`, in the first of `tallies`.
///
/// The later wedges move on by one lane at each step, and their tally slides with them. It is only
/// stored meanwhile: to load a vector that overlaps the last store would stall the CPU.
pub(super) struct ByWedge<'a, S: Simd> {
    tallies: &'a mut [Tallies; 2],
    i: Tally<S::i32s>,
    j: Tally<S::i32s>,
    role: Role,
}

impl<'a, S: Simd> ByWedge<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, tallies: &'a mut [Tallies; 2], role: Role) -> Self {
        Self { tallies, i: Tally::new(simd), j: Tally::new(simd), role }
    }
}

impl<S: Simd> Accumulator<S, S::i32s> for ByWedge<'_, S> {
    #[inline(always)]
    fn add(&mut self, i: &Columns<S::i32s>, j: &Columns<S::i32s>, later: usize) {
        let found = Tally::of(i, j);
        let split = |is_at_j: S::i32s| (found.only(!is_at_j), found.only(is_at_j));
        let (at_i, at_j) = match self.role {
            Role::Any => (found, found),
            Role::First => split(i.first.simd_gt(j.first).to_vector()),
            Role::Last => split(j.last.simd_gt(i.last).to_vector()),
        };
        self.i.add(&at_i);
        self.j = Tally {
            any: self.j.any.shift_elements_left::<1>(0),
            disjoint: self.j.disjoint.shift_elements_left::<1>(0),
            nested: self.j.nested.shift_elements_left::<1>(0),
        };
        self.j.add(&at_j);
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
