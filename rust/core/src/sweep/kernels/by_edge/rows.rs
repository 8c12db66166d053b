//! Each run's counts, while the kernels add to them.

use std::ops::AddAssign;

use fearless_simd::Simd;

use super::totals::ByEdge;
use crate::runtime::checkpoint;
use crate::sweep::kernels::events::Events;
use crate::sweep::kernels::word::Word;

/// How many edges ahead to prefetch a total: enough work to hide a trip to the L3 cache.
const PREFETCH_DISTANCE: usize = 16;

/// The counts of each edge of a run: by whether the two wedges run opposite ways, and by coverage.
/// That is the order of the types. Only the sum over all kernels is sure not to have wrapped.
#[derive(Clone, Copy, Default)]
pub(super) struct Row<W>(pub [[W; 3]; 2]);

impl<W: Word> AddAssign for Row<W> {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sums, terms)| add(sums, W::of(1), terms));
    }
}

/// Adds `terms` to one half of a [`Row`], so many `times`.
#[inline(always)]
pub(super) fn add<W: Word>(sums: &mut [W; 3], times: W, terms: [W; 3]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += times * term);
}

/// `edges` has the number of each edge of the `runs`, in order.
#[inline(never)]
pub(super) fn add_to_totals<S: Simd, W: Word>(
    simd: S,
    runs: &Events,
    rows: &[Row<W>],
    mut edges: &[u32],
    by_edge: &ByEdge,
) {
    let mut totals = by_edge.totals_of_this_thread();
    simd.vectorize(
        #[inline(always)]
        || {
            for (run, &Row([[a, b, c], [d, e, f]])) in runs.all().iter().zip(rows) {
                let own;
                (own, edges) = edges.split_at(run.weight as usize);
                checkpoint(own.len());
                if let Some(&ahead) = edges.get(PREFETCH_DISTANCE) {
                    totals.prefetch(ahead);
                }
                totals.add(simd, own, [a.get(), b.get(), c.get(), d.get(), e.get(), f.get()]);
            }
        },
    );
}
