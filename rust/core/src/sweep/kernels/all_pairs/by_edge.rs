//! For counts by edge: a tally for each wedge of a batch, added to one of its edges or both.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::batch::{Batch, CAPACITY, PADDING, SPOKES};
use super::by_wedge::{ByWedge, Tallies};
use super::tally::Tally;
use crate::sweep::gather::{Hit, Start};
use crate::sweep::kernels::by_edge::{ByEdge, Role};

pub(super) struct WedgeEdges {
    /// Beside the batch: each wedge's spoke, and its hit. So by direction, its early edge.
    edges: [[u32; CAPACITY + PADDING]; 2],
    /// The second is scratch.
    tallies: [Tallies; 2],
}

impl WedgeEdges {
    pub fn new() -> Box<Self> {
        Box::new(Self { edges: [[0; CAPACITY + PADDING]; 2], tallies: [Tallies::ZERO; 2] })
    }

    /// The wedges of `hits` have been put in the batch from `len` on.
    #[inline(never)]
    pub fn expand(&mut self, mut len: usize, hits: &[Hit], from: &Start, by_edge: &ByEdge) {
        let ([spokes, others], numbers) = (&mut self.edges, by_edge.numbers);
        for (hit, &number) in hits.iter().zip(numbers.of_hits(hits)) {
            let segment = from.segment(hit);
            let (mut spoke, end) = (segment.first_spoke as usize, len + segment.wedges as usize);
            while len < end {
                spokes[len..len + SPOKES]
                    .copy_from_slice(&numbers.of_spokes[spoke..spoke + SPOKES]);
                others[len..len + SPOKES].fill(number);
                (spoke, len) = (spoke + SPOKES, len + SPOKES);
            }
            len = end;
        }
    }

    pub fn move_to_front(&mut self, wedges: Range<usize>) {
        self.edges.iter_mut().for_each(|column| column.copy_within(wedges.clone(), 0));
    }

    /// Compares the wedges before `done` with the later ones of the batch, which has `len`.
    #[inline(never)]
    pub fn count<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        [done, len]: [usize; 2],
        by_edge: &ByEdge,
    ) {
        simd.vectorize(
            #[inline(always)]
            || match by_edge.role {
                Role::Any => self.count_for(simd, batch, [done, len], by_edge, Role::Any),
                Role::First => self.count_for(simd, batch, [done, len], by_edge, Role::First),
                Role::Last => self.count_for(simd, batch, [done, len], by_edge, Role::Last),
            },
        );
    }

    #[inline(always)]
    fn count_for<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        [done, len]: [usize; 2],
        by_edge: &ByEdge,
        role: Role,
    ) {
        batch.compare(simd, done, &mut ByWedge::new(simd, &mut self.tallies, role));
        let (mut totals, tallies) = (by_edge.totals_of_this_thread(), &mut self.tallies[0]);
        let (rows, swap) = (totals.rows(), usize::from(by_edge.starts_in_lower_layer));
        for block in (0..len.min(CAPACITY)).step_by(S::i32s::LEN) {
            let Tally { any, disjoint, nested } = tallies.load(simd, block);
            let mut found = (!any.simd_eq(0)).to_bitmask();
            if found == 0 {
                continue;
            }
            tallies.store::<S>(block, &Tally::new(simd));
            let mut types = [[0; PADDING]; 6];
            for (kind, both) in [disjoint, any - disjoint - nested, nested].into_iter().enumerate()
            {
                let both = both.bitcast::<S::u32s>();
                (both & 0xffff).store_slice(&mut types[kind ^ swap][..S::i32s::LEN]);
                (both >> 16).store_slice(&mut types[(kind + 3) ^ swap][..S::i32s::LEN]);
            }
            while found != 0 {
                let lane = found.trailing_zeros() as usize % S::i32s::LEN;
                let (at, counts) = (block + lane, types.each_ref().map(|column| column[lane]));
                let early = usize::from(batch.direction[at] != 0);
                for (side, place) in [(early, 0), (early ^ 1, 3)] {
                    if role.has_place(place) {
                        let row = &mut rows[self.edges[side][at] as usize];
                        *row = std::array::from_fn(|kind| row[kind] + u64::from(counts[kind]));
                    }
                }
                found &= found - 1;
            }
        }
    }
}
