//! Few middles, few runs and no ties: the formulas of `prefix`, with no sliding window.
//!
//! One pass notes the prefix counts of eight lanes after every event. A second takes each event as
//! a first one, and reads them at `i` and at `R`. The sums over its partners `j` are differences of
//! running sums. Neither pass has a branch, which is most of what a window costs with few lanes.
//!
//! Without ties, another lane has the same counts at `j-` as at `j`, and `A * B` is the sum of its
//! `F` in the two directions.

use fearless_simd::{prelude::*, u32x8};

use super::events::Events;
use crate::model::{CROSSING, Counts, DISJOINT, NESTED, OPPOSITE};
use crate::runtime::buffers::{filled, grow, refill};
use crate::runtime::checkpoint;

/// The lanes in one pass.
pub(super) const BLOCK: usize = 8;

/// So many snapshots are about an L2 cache.
const MOST_RUNS: usize = 3000;

/// With fewer wedges than this, one lane's make fewer than 2^32 pairs with all the others'.
const WEDGE_LIMIT: u64 = 1 << 17;

/// Whether this kernel can count `runs`, which have at most so many `wedges`.
pub(super) fn can_count(runs: &Events, wedges: u64) -> bool {
    !runs.has_ties && runs.len() <= MOST_RUNS && wedges < WEDGE_LIMIT
}

/// A count for each lane of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Block([u32; BLOCK]);

/// `A` and `F`, each by the side on which the wedges start.
type Prefixes = [[Block; 2]; 2];

#[derive(Clone, Copy, Default)]
struct Snapshot {
    at: Prefixes,
    /// The sum of those over the edges of the event's slot, up to the event.
    summed: Prefixes,
}

/// An event's partners are the events of one slot after `from`, up to `to`. Both are places among
/// the snapshots.
#[derive(Clone, Copy, Default)]
struct Partners {
    from: u32,
    to: u32,
}

#[derive(Default)]
pub(super) struct Snapshots {
    /// One before any event, and one after each.
    snapshots: Vec<Snapshot>,
    /// For each snapshot: the previous one of its slot or 0, and the slot's edges up to it.
    previous: Vec<u32>,
    edges: Vec<u32>,
    partners: Vec<Partners>,
    latest: Vec<u32>,
    /// For each slot, the butterflies that start there, by the other lane, direction and coverage.
    found: Vec<[[Block; 3]; 2]>,
}

impl Snapshots {
    /// The counts by the side of the first event or, if the runs ask for that, by middle.
    #[inline(never)]
    pub fn count<S: Simd>(&mut self, simd: S, runs: &Events) -> Vec<Counts> {
        self.link(runs);
        grow(&mut self.snapshots, runs.len() + 1);
        let mut counts = filled(Counts::default(), runs.middle_count.max(2));
        for first_lane in (0..runs.lanes).step_by(BLOCK) {
            checkpoint(runs.len() + runs.lanes);
            refill(&mut self.found, 2 * runs.lanes, Default::default());
            simd.vectorize(
                #[inline(always)]
                || {
                    self.take(simd, runs, first_lane);
                    self.read(simd, runs);
                    self.add_to(simd, &mut counts, first_lane, runs.is_by_middle());
                },
            );
        }
        counts
    }

    /// Fills `previous`, `edges` and `partners`.
    #[inline(never)]
    fn link(&mut self, runs: &Events) {
        let all = runs.all();
        grow(&mut self.previous, all.len() + 1);
        grow(&mut self.edges, all.len() + 1);
        grow(&mut self.partners, all.len());
        refill(&mut self.latest, 2 * runs.lanes, 0);
        let (latest, edges) = (&mut self.latest[..], &mut self.edges[..=all.len()]);
        let links = self.partners.iter_mut().zip(&mut self.previous[1..]);
        for ((event, (partners, previous)), place) in all.iter().zip(links).zip(1..) {
            partners.from = latest[event.partner_slot()];
            *previous = std::mem::replace(&mut latest[event.slot()], place);
            edges[place as usize] = edges[*previous as usize] + event.weight;
        }
        // Going back, `latest` follows the end of the window. A step moves that end or the event.
        let (mut first, mut lead) = (all.len(), all.len());
        let (partners, previous) = (&mut self.partners[..first], &self.previous[..=lead]);
        while let Some(event) = all.get(first.wrapping_sub(1)) {
            partners[first - 1].to = latest[event.partner_slot()];
            let is_beyond = lead > event.beyond as usize;
            latest[all[lead - 1].slot()] =
                std::hint::select_unpredictable(is_beyond, previous[lead], lead as u32);
            lead -= usize::from(is_beyond);
            first -= usize::from(!is_beyond);
        }
    }

    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, runs: &Events, first_lane: usize) {
        let slots = u32x8::from_fn(simd, |lane| 2 * (first_lane + lane) as u32);
        let zero = u32x8::splat(simd, 0);
        let (snapshots, [mut a, mut f]) = (&mut self.snapshots[..=runs.len()], [[zero; 2]; 2]);
        for ((event, &previous), place) in runs.all().iter().zip(&self.previous[1..]).zip(1..) {
            let weight = u32x8::splat(simd, event.weight);
            let new = [
                slots.simd_eq(event.slot).select(weight, zero),
                (slots + 1).simd_eq(event.slot).select(weight, zero),
            ];
            f = [f[0] + a[0] * new[1], f[1] + a[1] * new[0]];
            a = [a[0] + new[0], a[1] + new[1]];
            let before = snapshots[previous as usize].summed;
            let Snapshot { at, summed } = &mut snapshots[place];
            for (which, d, counts) in [(0, 0, a[0]), (0, 1, a[1]), (1, 0, f[0]), (1, 1, f[1])] {
                at[which][d].0 = counts.to_array();
                summed[which][d].0 = (before[which][d].load(simd) + counts * weight).to_array();
            }
        }
    }

    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, runs: &Events) {
        let (snapshots, edges) = (&self.snapshots[..=runs.len()], &self.edges[..=runs.len()]);
        let found = &mut self.found[..];
        for ((event, partners), own) in runs.all().iter().zip(&self.partners).zip(&snapshots[1..]) {
            let (from, to) = (partners.from as usize, partners.to as usize);
            let (n, weight) = (edges[to] - edges[from], event.weight);
            let [a_i, f_i] = load(simd, &own.at);
            let [a_r, f_r] = load(simd, &snapshots[event.beyond as usize].at);
            let [before, up_to] =
                [load(simd, &snapshots[from].summed), load(simd, &snapshots[to].summed)];
            let a_j = [up_to[0][0] - before[0][0], up_to[0][1] - before[0][1]];
            let f_j = [up_to[1][0] - before[1][0], up_to[1][1] - before[1][1]];
            for (d, found) in found[event.slot()].iter_mut().enumerate() {
                let (b_j, b_r) = (a_j[d ^ 1], a_r[d ^ 1]);
                let mut new = [a_i[d]; 3];
                new[DISJOINT] = f_r[d] * n + f_j[d ^ 1] - a_j[d] * b_r;
                new[CROSSING] = (a_j[d] - a_i[d] * n) * b_r + a_i[d] * b_j - f_j[0] - f_j[1];
                new[NESTED] = f_j[d] + f_i[d ^ 1] * n - a_i[d] * b_j;
                for (sum, new) in found.iter_mut().zip(new) {
                    sum.0 = (sum.load(simd) + new * weight).to_array();
                }
            }
        }
    }

    /// Moves `found` to `counts`, but for the pairs of wedges in one lane.
    #[inline(always)]
    fn add_to<S: Simd>(&self, simd: S, counts: &mut [Counts], first_lane: usize, by_middle: bool) {
        let lanes = u32x8::from_fn(simd, |lane| (first_lane + lane) as u32);
        for (slot, found) in self.found.iter().enumerate() {
            let (lane, side) = (slot / 2, slot % 2);
            let is_other = lanes.simd_ne(lane as u32);
            for kind in 0..6 {
                let found = found[side ^ (kind / OPPOSITE)][kind % OPPOSITE].load(simd);
                let found = is_other.select(found, u32x8::splat(simd, 0));
                counts[if by_middle { lane } else { side }].0[kind] +=
                    u128::from(found.reduce_sum());
                if by_middle {
                    for (other, found) in counts[first_lane..].iter_mut().zip(found.to_array()) {
                        other.0[kind] += u128::from(found);
                    }
                }
            }
        }
    }
}

impl Block {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> u32x8<S> {
        u32x8::from_slice(simd, &self.0)
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [a, f]: &Prefixes) -> [[u32x8<S>; 2]; 2] {
    [[a[0].load(simd), a[1].load(simd)], [f[0].load(simd), f[1].load(simd)]]
}
