//! From a stretch's hits to its events: add their spokes, sort, find where each window ends, and
//! merge runs.

use std::hint::select_unpredictable;

use fearless_simd::{i32x8, i32x16, prelude::*};

use super::events::Events;
use super::runs::Merger;
use super::sort::Sort;
use crate::model::Order;
use crate::runtime::buffers::grow;
use crate::runtime::checkpoint;
use crate::sweep::gather::{EdgeNumbers, Hit, Start};

const VECTOR_LEN: usize = 8;

/// How far a loop may go beyond the end of a column.
const PADDING: usize = 2 * VECTOR_LEN;

#[derive(Clone, Copy, Default)]
struct MiddleState {
    /// The first spoke that is not yet an event. Zero between fills.
    next_spoke: u32,
    lane: u32,
}

/// Some spokes of one lane.
#[derive(Clone, Copy, Default)]
struct SpokeRange {
    first: u32,
    len: u32,
    slot: i32,
}

/// Columns of a stretch's edges.
#[derive(Default)]
struct Edges {
    len: usize,
    order: Vec<Order>,
    slot: Vec<i32>,
    /// Each edge's reach. Once they are sorted, the place of the first edge beyond it.
    beyond: Vec<i32>,
}

impl Edges {
    fn resize(&mut self, len: usize) {
        self.len = len;
        for column in [&mut self.order, &mut self.slot, &mut self.beyond] {
            grow(column, len + PADDING);
        }
    }
}

#[derive(Default)]
pub(super) struct Collector {
    states: Vec<MiddleState>,
    ranges: Vec<SpokeRange>,
    unsorted: Edges,
    sort: Sort,
    sorted: Edges,
    merger: Merger,
    /// The middle in each of so many `lanes`.
    pub middles: Vec<u32>,
    lanes: usize,
    len: usize,
    /// For counts by edge: as `unsorted`, and as `sorted`.
    numbers: [Vec<u32>; 2],
}

impl Collector {
    /// Makes `runs` those of `hits` and of their spokes, which `find_spokes` has listed.
    #[inline(never)]
    pub fn fill<S: Simd>(&mut self, simd: S, runs: &mut Events, hits: &[Hit], from: &Start) {
        let len = self.len;
        self.unsorted.resize(len);
        self.sorted.resize(len);
        simd.vectorize(
            #[inline(always)]
            || {
                self.copy_edges(simd, hits, from);
                self.sort_edges(simd);
                checkpoint(len);
                find_window_ends(simd, &mut self.sorted);
                let Edges { order, slot, beyond, .. } = &self.sorted;
                self.merger.fill(runs, [&order[..=len], &slot[..len], &beyond[..len]]);
            },
        );
        runs.lanes = self.lanes;
    }

    /// The number of each edge of the runs that were filled from `hits`, in order.
    #[inline(never)]
    pub fn edge_numbers(&mut self, hits: &[Hit], numbers: EdgeNumbers) -> &[u32] {
        self.numbers.iter_mut().for_each(|column| grow(column, self.len + PADDING));
        let ([unsorted, sorted], mut len) = (&mut self.numbers, hits.len());
        unsorted[..len].copy_from_slice(numbers.of_hits(hits));
        let mut ranges = self.ranges.iter();
        while len < self.len
            && let Some(&SpokeRange { first, len: more, .. }) = ranges.next()
        {
            for at in (0..more as usize).step_by(VECTOR_LEN) {
                let spokes = &numbers.of_spokes[first as usize + at..][..VECTOR_LEN];
                unsorted[len + at..][..VECTOR_LEN].copy_from_slice(spokes);
            }
            len += more as usize;
        }
        let places = &self.sort.places()[..len];
        sorted.iter_mut().zip(places).for_each(|(to, &at)| *to = unsorted[at as usize]);
        &sorted[..len]
    }

    /// Gives out the lanes, and lists each spoke once. Returns the number of edges.
    #[inline(never)]
    pub fn find_spokes(&mut self, hits: &[Hit], from: &Start) -> usize {
        grow(&mut self.states, from.spokes.middles.len());
        grow(&mut self.middles, hits.len());
        grow(&mut self.ranges, hits.len());
        let (states, ranges) = (&mut self.states[..], &mut self.ranges[..hits.len()]);
        let mut lanes = 0;
        for (hit, range) in hits.iter().zip(&mut *ranges) {
            let segment = from.segment(hit);
            let state = &mut states[segment.middle as usize];
            state.lane = select_unpredictable(state.next_spoke == 0, lanes, state.lane);
            self.middles[lanes as usize] = segment.middle;
            lanes += u32::from(state.next_spoke == 0);
            let new = segment.take_new_spokes(&mut state.next_spoke);
            let (first, len) = (new.start as u32, (new.end - new.start) as u32);
            *range = SpokeRange { first, len, slot: 2 * state.lane as i32 };
        }
        self.lanes = lanes as usize;
        self.middles[..self.lanes]
            .iter()
            .for_each(|&middle| states[middle as usize].next_spoke = 0);
        self.len = hits.len() + ranges.iter().map(|range| range.len as usize).sum::<usize>();
        self.len
    }

    /// The hits, and then the spokes.
    #[inline(always)]
    fn copy_edges<S: Simd>(&mut self, simd: S, hits: &[Hit], from: &Start) {
        let Edges { order, slot, beyond: reach, len } = &mut self.unsorted;
        let [order, slot, reach] = [order, slot, reach].map(|column| &mut column[..*len + PADDING]);
        let (ranges, mut count) = (&mut self.ranges[..hits.len()], 0);
        for (at, hit) in hits.iter().enumerate() {
            let range = ranges[at];
            (order[at], reach[at], slot[at]) = (hit.order, hit.reach, range.slot + 1);
            ranges[count] = range;
            count += usize::from(range.len > 0);
        }
        let (spokes, mut len) = (from.spokes, hits.len());
        let (orders, reaches) = (&spokes.order[..spokes.room()], &spokes.reach[..spokes.room()]);
        for range in &ranges[..count] {
            let (mut from, end) = (range.first as usize, len + range.len as usize);
            loop {
                let (source, to) = (from..from + VECTOR_LEN, len..len + VECTOR_LEN);
                order[to.clone()].copy_from_slice(&orders[source.clone()]);
                reach[to.clone()].copy_from_slice(&reaches[source]);
                i32x8::splat(simd, range.slot).store_slice(&mut slot[to]);
                (from, len) = (from + VECTOR_LEN, len + VECTOR_LEN);
                if len >= end {
                    break;
                }
            }
            len = end;
        }
    }

    #[inline(always)]
    fn sort_edges<S: Simd>(&mut self, simd: S) {
        let (from, to, len) = (&self.unsorted, &mut self.sorted, self.unsorted.len);
        let (orders, slots, reaches) = (&from.order[..len], &from.slot[..len], &from.beyond[..len]);
        let columns = to.order.iter_mut().zip(&mut to.slot).zip(&mut to.beyond);
        let places = self.sort.run(simd, orders);
        checkpoint(len);
        for (((order, slot), reach), &at) in columns.zip(places) {
            (*order, *slot, *reach) =
                (orders[at as usize], slots[at as usize], reaches[at as usize]);
        }
        to.order[len..len + PADDING].fill(Order::MAX);
        let last = to.beyond[len - 1];
        to.beyond[len..len + PADDING].fill(last);
    }
}

/// Turns each reach into the number of edges up to it, for eight edges at once.
#[inline(always)]
fn find_window_ends<S: Simd>(simd: S, edges: &mut Edges) {
    // All the edges before `next` are within the reach of the block's first.
    let (orders, mut next) = (&edges.order[..edges.len + PADDING], 0);
    for block in edges.beyond[..edges.len.next_multiple_of(VECTOR_LEN)].chunks_exact_mut(VECTOR_LEN)
    {
        let (reaches, furthest) = (i32x8::from_slice(simd, block), block[VECTOR_LEN - 1]);
        let mut ends = i32x8::splat(simd, next as i32);
        // A block moves `next` on by its own length on average, so one round is mostly enough.
        loop {
            let later = &orders[next..next + PADDING];
            ends += PADDING as i32;
            for &order in later {
                ends += i32x8::splat(simd, order).simd_gt(reaches).to_vector();
            }
            let passed = i32x16::from_slice(simd, later).simd_le(furthest).to_bitmask().count_ones()
                as usize;
            next += passed;
            if passed < PADDING {
                break;
            }
        }
        ends.store_slice(block);
    }
}
