//! Counts a stretch by edge from its runs, with the kernels that a plan picks.
//!
//! The edges of a run have the same counts. Those of a heavy lane come from `heavy`. A light lane's
//! come from `tree`, and from `one_lane` for each heavy one. `one_lane` also subtracts the pairs of
//! wedges in one lane, which the other two count.

use fearless_simd::{Fallback, Simd};

use super::role::{Role, Row, with_role};
use super::totals::ByEdge;
use super::{heavy, one_lane, tree};
use crate::runtime::buffers::{self, filled};
use crate::runtime::{Switches, Width, checkpoint};
use crate::sweep::kernels::events::Events;
use crate::sweep::kernels::lanes::Lanes;
use crate::sweep::kernels::plan::Plan;
use crate::sweep::kernels::tree::levels_for;
use crate::sweep::kernels::word::{W32, W64, W128, Word};

pub struct Stretch<'a> {
    pub runs: &'a mut Events,
    /// The number of each of their edges, in order.
    pub edges: &'a [u32],
    /// No fewer than there are.
    pub wedges: u64,
    pub plan: Plan,
    /// As the plan left them.
    pub lanes: &'a mut Lanes,
    pub switches: Switches,
}

impl Stretch<'_> {
    pub fn count<S: Simd>(mut self, simd: S, by_edge: &ByEdge) {
        if let Plan::Prefix { is_packed: true } = self.plan {
            self.runs.relabel(self.lanes.of_events(self.runs.len()), self.lanes.count());
        }
        let mut sizes = filled([[0u32; 2]; 2], self.runs.lanes);
        for run in self.runs.all() {
            let [runs, edges] = &mut sizes[run.lane()][run.side()];
            (*runs, *edges) = (*runs + 1, *edges + run.weight);
        }
        let have_repeats = buffers::collect(sizes.iter().map(|[a, b]| a[0].min(b[0]) > 1));
        let partners = sizes.as_flattened().iter().map(|size| size[1]).max().unwrap_or(0);
        // No edge has more butterflies than `most`. The tree counts in half a word.
        let in_tree = match &self.plan {
            Plan::Tree => self.wedges,
            Plan::Split(split) => split.light_wedges,
            Plan::Prefix { .. } | Plan::Snapshots => 0,
        };
        let most = (u128::from(partners) * u128::from(self.wedges)).max(u128::from(in_tree).pow(2));
        let levels = if in_tree == 0 { 0 } else { levels_for(tree::positions(self.runs)) };
        let repeats = &have_repeats[..];
        with_role!(by_edge.role, ROLE => match (self.switches.min_width, most.checked_ilog2().unwrap_or(0), levels) {
            (Width::U32, ..32, ..=4) => self.count_in::<S, W32, 4, ROLE>(simd, repeats, by_edge),
            (Width::U32 | Width::U64, ..64, ..=6) => self.count_in::<S, W64, 6, ROLE>(simd, repeats, by_edge),
            _ => self.count_in::<_, W128, 8, ROLE>(Fallback::new(), repeats, by_edge),
        });
    }

    fn count_in<S: Simd, W: Word, const LEVELS: usize, const ROLE: usize>(
        &mut self,
        simd: S,
        have_repeats: &[bool],
        by_edge: &ByEdge,
    ) {
        let (runs, is_tiny) = (&*self.runs, self.switches.tiny);
        let rows = &mut filled(Row::<W>::default(), runs.len())[..];
        match &self.plan {
            Plan::Tree => tree::count::<S, W, LEVELS, ROLE>(simd, runs, rows),
            Plan::Prefix { .. } | Plan::Snapshots => {
                let columns = buffers::collect(runs.all().iter().map(|run| run.slot));
                heavy::count::<S, W, ROLE>(simd, runs, (&columns, 2 * runs.lanes), is_tiny, rows);
            }
            Plan::Split(split) => {
                let light = runs.select(|lane| !split.is_heavy[lane]);
                tree::count::<S, W, LEVELS, ROLE>(simd, &light, rows);
                self.lanes.pack(&runs.select(|lane| split.is_heavy[lane]), usize::MAX);
                let mut lanes = self.lanes.of_events(runs.len() - light.len()).rev();
                // The light runs' rows move up to their own places.
                let (mut columns, mut light_left) = (filled(u32::MAX, runs.len()), light.len());
                for (place, run) in runs.all().iter().enumerate().rev() {
                    if split.is_heavy[run.lane()] {
                        columns[place] =
                            2 * lanes.next().expect("one for each") + run.side() as u32;
                    } else {
                        light_left -= 1;
                        rows.swap(light_left, place);
                    }
                }
                heavy::count::<S, W, ROLE>(
                    simd,
                    runs,
                    (&columns, 2 * self.lanes.count()),
                    is_tiny,
                    rows,
                );
                one_lane::add_heavy::<W, ROLE>(runs, split, rows);
            }
        }
        if have_repeats.contains(&true) {
            one_lane::subtract_own::<W, ROLE>(runs, have_repeats, rows);
        }
        add_rows(simd, runs, rows, self.edges, by_edge);
    }
}

/// How many edges ahead to prefetch a total: enough work to hide a trip to the L3 cache.
const PREFETCH_DISTANCE: usize = 16;

#[inline(never)]
fn add_rows<S: Simd, W: Word>(
    simd: S,
    runs: &Events,
    rows: &[Row<W>],
    mut edges: &[u32],
    by_edge: &ByEdge,
) {
    let mut totals = by_edge.totals_of_this_thread();
    checkpoint(edges.len());
    simd.vectorize(
        #[inline(always)]
        || {
            for (run, &[[a, b, c], [d, e, f]]) in runs.all().iter().zip(rows) {
                let own;
                (own, edges) = edges.split_at(run.weight as usize);
                if let Some(&ahead) = edges.get(PREFETCH_DISTANCE) {
                    totals.prefetch(ahead);
                }
                totals.add(simd, own, [a.get(), b.get(), c.get(), d.get(), e.get(), f.get()]);
            }
        },
    );
}
