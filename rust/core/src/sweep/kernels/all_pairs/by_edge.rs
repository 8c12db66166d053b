//! For counts by edge: a tally for each wedge of a batch, added to one of its edges or both.

use std::ops::Range;

use fearless_simd::{prelude::*, u32x8};

use super::batch::{Batch, CAPACITY, PADDING, SPOKES};
use super::by_wedge::{ByWedge, Tallies};
use super::tally::Tally;
use crate::sweep::gather::{Hit, Start};
use crate::sweep::kernels::by_edge::{ByEdge, Role};

pub(super) struct WedgeEdges {
    /// For each wedge of the batch, the number of its spoke, and that of its hit.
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
        for block in (0..len.min(CAPACITY)).step_by(S::i32s::LEN) {
            let tally = tallies.load(simd, block);
            let mut found = (!tally.any.simd_eq(0)).to_bitmask();
            if found == 0 {
                continue;
            }
            tallies.store::<S>(block, &Tally::new(simd));
            let rows = by_type::<S>(tally, by_edge.starts_in_lower_layer);
            while found != 0 {
                let lane = found.trailing_zeros() as usize % S::i32s::LEN;
                let counts = u32x8::from_fn(simd, |kind| rows[lane][kind].into());
                let early = usize::from(batch.direction[block + lane] != 0);
                for (side, place) in [(early, 0), (early ^ 1, 3)] {
                    if role.has_place(place) {
                        totals.add_small(self.edges[side][block + lane], counts);
                    }
                }
                found &= found - 1;
            }
        }
    }
}

/// For each lane, its six counts as named from the upper layer's side, and two zeros.
#[inline(always)]
fn by_type<S: Simd>(
    Tally { any, disjoint, nested }: Tally<S::i32s>,
    is_lower: bool,
) -> [[u16; 8]; PADDING] {
    let [disjoint, crossing, nested]: [S::u32s; 3] =
        [disjoint.bitcast(), (any - disjoint - nested).bitcast(), nested.bitcast()];
    let (same, zero) = (S::u32s::splat(any.token(), 0xffff), S::u32s::splat(any.token(), 0));
    let mut pairs = [
        (disjoint & same) | (crossing << 16),
        (nested & same) | (disjoint & !same),
        (crossing >> 16) | (nested & !same),
    ];
    if is_lower {
        for pair in &mut pairs {
            *pair = (*pair << 16) | (*pair >> 16);
        }
    }
    let ((a, b), (c, d)) = (pairs[0].interleave(pairs[2]), pairs[1].interleave(zero));
    let (first, second, mut rows) = (a.interleave(c), b.interleave(d), [[0; 8]; PADDING]);
    let parts = rows.as_flattened_mut().chunks_exact_mut(S::u16s::LEN);
    for (part, counts) in parts.zip([first.0, first.1, second.0, second.1]) {
        counts.bitcast::<S::u16s>().store_slice(part);
    }
    rows
}
