//! From one start vertex, find every edge that ends a wedge, once each: the *hits*.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{i32x8, prelude::*, u32x8};
use prefetch_index::prefetch_index;

use super::spokes::{Spoke, Spokes};
use crate::model::{Order, Vertex};
use crate::runtime::buffers::{grow, refill};
use crate::sweep::index::{Entry, Index, PADDING};

/// How many spokes ahead to prefetch a middle's list: enough work to hide a trip to main memory.
const PREFETCH_DISTANCE: usize = 8;

const VECTOR_LEN: usize = PADDING;

/// Hits that lie within `delta` of the same spokes, `first_spoke..first_spoke + wedges`.
#[derive(Clone, Copy, Default)]
pub struct Segment {
    pub first_spoke: u32,
    pub wedges: u32,
    /// The order of the first of those spokes.
    pub key: Order,
    /// The reach of the last.
    pub reach: Order,
    pub middle: u32,
}

impl Segment {
    /// Their places in the columns of [`Spokes`].
    pub fn spokes(&self) -> Range<usize> {
        self.first_spoke as usize..(self.first_spoke + self.wedges) as usize
    }

    /// Its spokes from `next` on, which it then moves past them. A middle's hits come in time
    /// order, so with one `next` for each middle, every spoke is taken once.
    pub fn take_new_spokes(&self, next: &mut u32) -> Range<usize> {
        let end = self.first_spoke + self.wedges;
        std::mem::replace(next, end).max(self.first_spoke) as usize..end as usize
    }
}

/// How far the scan of one middle has come.
#[derive(Clone, Copy, Default)]
struct Scan {
    /// The last spoke whose window has begun.
    spoke: u32,
    /// The first entry of the middle's list that has not been scanned.
    entry: u32,
}

/// Columns of the hits, by ascending `Segment::key`. Those of one middle are also in time order.
#[derive(Default)]
pub struct Gather {
    /// Ends below this are passed over.
    pub least_end: Vertex,
    pub len: usize,
    pub end: Vec<i32>,
    pub order: Vec<Order>,
    pub segment: Vec<u32>,
    /// If the index numbers its edges.
    pub edge: Vec<u32>,
    pub segments: Vec<Segment>,
    scans: Vec<Scan>,
}

impl Gather {
    #[inline(never)]
    pub fn run<S: Simd>(&mut self, simd: S, index: &Index, spokes: &Spokes, start: Vertex) {
        // A segment ends where a spoke's window ends, or where another's begins.
        grow(&mut self.segments, 2 * spokes.len);
        let room = index.edge_count + PADDING;
        grow(&mut self.end, room);
        grow(&mut self.order, room);
        grow(&mut self.segment, room);
        refill(&mut self.scans, spokes.middles.len(), Scan::default());
        if index.numbers_edges {
            grow(&mut self.edge, room);
            return simd.vectorize(
                #[inline(always)]
                || self.scan::<S, true>(simd, index, spokes, start),
            );
        }
        simd.vectorize(
            #[inline(always)]
            || self.scan::<S, false>(simd, index, spokes, start),
        );
    }

    /// Takes the spokes in time order, and scans the part of each one's window that is new.
    ///
    /// Each entry of a middle's list before its `Scan::entry` is a hit already, or can be none.
    #[inline(always)]
    fn scan<S: Simd, const NUMBERED: bool>(
        &mut self,
        simd: S,
        index: &Index,
        spokes: &Spokes,
        start: Vertex,
    ) {
        let (entries, by_time) = (&index.entries[..], &spokes.by_time[..spokes.len]);
        let (orders, reaches) = (&spokes.order[..spokes.room()], &spokes.reach[..spokes.room()]);
        let next_windows = &spokes.next_window[..spokes.room()];
        let room = index.edge_count + PADDING;
        let (out_end, out_order) = (&mut self.end[..room], &mut self.order[..room]);
        let (out_segment, segments) = (&mut self.segment[..room], &mut self.segments[..]);
        let (scans, start) = (&mut self.scans[..], i32x8::splat(simd, start as i32));
        let least_end = i32x8::splat(simd, self.least_end as i32);
        let (mut len, mut segment) = (0u32, 0u32);
        for (position, next) in by_time.iter().enumerate() {
            if let Some(ahead) = by_time.get(position + PREFETCH_DISTANCE) {
                for offset in (0..=4 * VECTOR_LEN).step_by(VECTOR_LEN) {
                    prefetch_index(
                        entries,
                        (ahead.entry as usize + offset).wrapping_sub(2 * VECTOR_LEN),
                    );
                }
            }
            let Spoke { middle, entry, earliest, place: spoke } = *next;
            let scan = &mut scans[middle as usize];
            let (key, reach) = (orders[spoke as usize], reaches[spoke as usize]);
            let mut last_spoke = scan.spoke.max(spoke);
            let mut at = window_start(simd, entries, scan.entry..entry, earliest);
            loop {
                let (next_window, found) = (next_windows[last_spoke as usize], len);
                // An edge at the time of its only spoke is in no wedge.
                let tied = i32x8::splat(simd, select_unpredictable(last_spoke == spoke, key, -1));
                let last = i32x8::splat(simd, reach.min(next_window - 1));
                loop {
                    let (end, order) = load(simd, entries, at);
                    let keep = start.simd_gt(end) & !(order.simd_eq(tied) | least_end.simd_gt(end));
                    let place = len as usize..len as usize + VECTOR_LEN;
                    end.compress(keep).store_slice(&mut out_end[place.clone()]);
                    order.compress(keep).store_slice(&mut out_order[place.clone()]);
                    if NUMBERED {
                        let edges = &index.edges[at as usize..at as usize + VECTOR_LEN];
                        let edges = u32x8::from_slice(simd, edges).compress(keep);
                        edges.store_slice(&mut self.edge[place.clone()]);
                    }
                    out_segment[place].fill(segment);
                    // While all are within, the next load need not wait for this one.
                    let (beyond, keep) = (order.simd_gt(last).to_bitmask(), keep.to_bitmask());
                    if beyond != 0 {
                        len += (keep & (beyond - 1) & !beyond).count_ones();
                        at += beyond.trailing_zeros();
                        break;
                    }
                    len += keep.count_ones();
                    at += VECTOR_LEN as u32;
                }
                segments[segment as usize] = Segment {
                    first_spoke: spoke,
                    wedges: last_spoke - spoke + 1,
                    key,
                    reach: reaches[last_spoke as usize],
                    middle,
                };
                segment += u32::from(len > found);
                if next_window > reach {
                    break;
                }
                last_spoke += 1;
            }
            *scan = Scan { spoke: last_spoke, entry: at };
        }
        self.len = len as usize;
    }
}

/// The neighbours and the orders of a vector of entries.
#[inline(always)]
fn load<S: Simd>(simd: S, entries: &[Entry], at: u32) -> (i32x8<S>, i32x8<S>) {
    let (low, high) =
        entries[at as usize..at as usize + VECTOR_LEN].as_flattened().split_at(VECTOR_LEN);
    i32x8::from_slice(simd, low).deinterleave(i32x8::from_slice(simd, high))
}

/// Walks back over `unscanned`, to the first entry of that list with an order from `earliest` on.
#[inline(always)]
fn window_start<S: Simd>(
    simd: S,
    entries: &[Entry],
    unscanned: Range<u32>,
    earliest: Order,
) -> u32 {
    let mut at = unscanned.end;
    loop {
        // Adding 1 wraps the order of a list's end round to the past.
        let within = (load(simd, entries, at - VECTOR_LEN as u32).1 + 1).simd_gt(earliest);
        if !within.all_true() {
            let steps = (within.to_bitmask() << (64 - VECTOR_LEN)).leading_ones();
            return (at - steps).max(unscanned.start);
        }
        at -= VECTOR_LEN as u32;
        if at <= unscanned.start {
            return unscanned.start;
        }
    }
}
