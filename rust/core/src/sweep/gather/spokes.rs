//! A start vertex's edges to vertices of lower priority: its *spokes*, which lead to *middles*.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use crate::model::{Order, Vertex};
use crate::runtime::buffers::{grow, reserve};
use crate::runtime::checkpoint;
use crate::sweep::index::{Index, PADDING};

/// A spoke, as a scan needs it.
#[derive(Clone, Copy, Default)]
pub struct Spoke {
    /// The middle's number.
    pub middle: u32,
    /// Where the edge stands in the middle's list.
    pub entry: u32,
    /// The first order of its window.
    pub earliest: Order,
    /// Its place in the columns of [`Spokes`].
    pub place: u32,
}

#[derive(Default)]
pub struct Spokes {
    pub by_time: Vec<Spoke>,
    pub len: usize,
    /// Middles are numbered from 0, in the order of their first spokes.
    pub middles: Vec<Vertex>,
    /// Columns of the spokes, by middle and then by time, with room to load a vector at any.
    pub order: Vec<Order>,
    pub reach: Vec<Order>,
    /// Where the window of the middle's next spoke begins, or `Order::MAX`.
    pub next_window: Vec<Order>,
    /// Columns of the spokes by time, from which the others are made.
    found: Found,
    /// For each vertex, its number of spokes. All zero between fills.
    counts: Vec<u32>,
    /// For each vertex that is a middle.
    groups: Vec<Group>,
}

#[derive(Default)]
struct Found {
    middle: Vec<Vertex>,
    order: Vec<Order>,
    entry: Vec<u32>,
    /// How many spokes to its middle come before it.
    rank: Vec<u32>,
}

/// A middle's number, and the place of its first spoke. An array, so that it comes zeroed for free.
type Group = [u32; 2];

impl Spokes {
    /// Returns whether there are two middles. If not, the spokes are not laid out.
    #[inline(never)]
    pub fn fill<S: Simd>(&mut self, simd: S, index: &Index, start: Vertex) -> bool {
        simd.vectorize(
            #[inline(always)]
            || {
                self.collect(simd, index, start);
                checkpoint(self.len);
                self.middles.clear();
                if self.len >= 2 {
                    self.find_middles(simd, index.degrees.len());
                }
            },
        );
        if self.middles.len() >= 2 {
            self.lay_out(index);
        }
        self.middles.len() >= 2
    }

    #[inline(always)]
    fn collect<S: Simd>(&mut self, simd: S, index: &Index, start: Vertex) {
        let (list, found) = (index.list(start), &mut self.found);
        let room = list.len() + PADDING;
        grow(&mut found.middle, room);
        grow(&mut found.order, room);
        grow(&mut found.entry, room);
        let (middles, orders) = (&mut found.middle[..room], &mut found.order[..room]);
        let (entries, start) = (&mut found.entry[..room], S::i32s::splat(simd, start as i32));
        let (lanes, mut len) = (S::i32s::from_fn(simd, |lane| lane as i32), 0);
        for at in list.clone().step_by(S::i32s::LEN) {
            let (from, to) = (at..at + S::i32s::LEN, len..len + S::i32s::LEN);
            let (low, high) = index.entries[from.clone()].as_flattened().split_at(S::i32s::LEN);
            let (middle, order) =
                S::i32s::from_slice(simd, low).deinterleave(S::i32s::from_slice(simd, high));
            let keep = start.simd_gt(middle) & lanes.simd_lt((list.end - at) as i32);
            middle.bitcast::<S::u32s>().compress(keep).store_slice(&mut middles[to.clone()]);
            order.compress(keep).store_slice(&mut orders[to.clone()]);
            let entry = S::u32s::from_slice(simd, &index.twins[from]);
            entry.compress(keep).store_slice(&mut entries[to]);
            len += keep.to_bitmask().count_ones() as usize;
        }
        self.len = len;
    }

    #[inline(always)]
    fn find_middles<S: Simd>(&mut self, simd: S, vertex_count: usize) {
        let room = self.room();
        grow(&mut self.counts, vertex_count);
        grow(&mut self.groups, vertex_count);
        grow(&mut self.found.rank, room);
        let (counts, groups) = (&mut self.counts[..vertex_count], &mut self.groups[..vertex_count]);
        let (middles, ranks) = (&self.found.middle[..room], &mut self.found.rank[..room]);
        for (&middle, rank) in middles[..self.len].iter().zip(&mut *ranks) {
            *rank = counts[middle as usize];
            counts[middle as usize] += 1;
        }
        // The padding is no middle's first spoke.
        ranks[self.len..][..PADDING].fill(1);
        reserve(&mut self.middles, self.len.min(vertex_count) + PADDING);
        for at in (0..self.len).step_by(S::i32s::LEN) {
            let (from, count) = (at..at + S::i32s::LEN, self.middles.len());
            let is_first = S::u32s::from_slice(simd, &ranks[from.clone()]).simd_eq(0);
            let firsts = S::u32s::from_slice(simd, &middles[from]).compress(is_first);
            self.middles.extend_from_slice(firsts.as_slice());
            self.middles.truncate(count + is_first.to_bitmask().count_ones() as usize);
        }
        // Place 0 is spare, so that each spoke has one before it.
        let mut first = 1;
        for (&middle, number) in self.middles.iter().zip(0..) {
            groups[middle as usize] = [number, first];
            first += std::mem::take(&mut counts[middle as usize]);
        }
    }

    #[inline(never)]
    fn lay_out(&mut self, index: &Index) {
        let (len, room, found) = (self.len, self.room(), &self.found);
        for column in [&mut self.order, &mut self.reach, &mut self.next_window] {
            grow(column, room);
        }
        grow(&mut self.by_time, len);
        let (orders, reaches) = (&mut self.order[..room], &mut self.reach[..room]);
        let (next_window, groups) = (&mut self.next_window[..room], &self.groups[..]);
        let (near, by_time) = (&index.near[..], &mut self.by_time[..len]);
        next_window[len] = Order::MAX;
        let times = found.order[..len].iter().zip(&found.entry[..len]);
        let middles = found.middle[..len].iter().zip(&found.rank[..len]);
        for (((&order, &entry), (&middle, &rank)), spoke) in times.zip(middles).zip(by_time) {
            let ([middle, first], near) = (groups[middle as usize], near[order as u32 as usize]);
            let place = first + rank;
            *spoke = Spoke { middle, entry, earliest: near.earliest, place };
            let at = place as usize;
            (orders[at], reaches[at]) = (order, near.reach);
            next_window[at - 1] = select_unpredictable(rank == 0, Order::MAX, near.earliest);
        }
    }

    /// The length of the columns that is in use.
    pub fn room(&self) -> usize {
        self.len + PADDING
    }
}
