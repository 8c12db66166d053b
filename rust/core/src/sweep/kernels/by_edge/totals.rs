//! Per-edge totals, which the kernels add to.

use std::sync::{Mutex, MutexGuard};

use fearless_simd::{prelude::*, u32x8};
use prefetch_index::prefetch_index;

use super::role::Role;
use crate::model::Counts;
use crate::runtime::buffers::refill;
use crate::runtime::parallel::{lock, thread_number};
use crate::runtime::{Switches, checkpoint};
use crate::sweep::gather::EdgeNumbers;
use crate::sweep::kernels::sparse::Sparse;

/// A *small* count is at most this, so that the sum of two fits a word.
const SMALL: u32 = i32::MAX as u32;

/// Each part has a row for every edge. Threads have one each up to this many bytes in all. Beyond
/// that they share a few, which they need for about a sixth of their time.
const BYTES_OF_PARTS: usize = 64 << 20;
const FEW_PARTS: usize = 4;

/// The counts of each edge of an index, with types named from the upper layer's side.
#[derive(Default)]
pub struct EdgeTotals {
    edge_count: usize,
    /// None is held while a thread waits for other tasks, since it takes on more meanwhile.
    parts: Vec<Mutex<Part>>,
}

/// Six small counts, as one vector.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(align(32))]
struct Row([u32; 8]);

impl Row {
    #[inline(always)]
    fn take(&mut self) -> Counts {
        let Self(row) = std::mem::take(self);
        Counts(std::array::from_fn(|kind| row[kind].into()))
    }
}

/// All zero between slabs.
#[derive(Default)]
struct Part {
    small: Vec<Row>,
    /// The rest, for the edges that have any.
    large: Sparse<Counts>,
    is_used: bool,
}

impl EdgeTotals {
    pub fn begin(&mut self, edge_count: usize, threads: usize, switches: Switches) {
        let most = (BYTES_OF_PARTS / size_of::<Row>() / edge_count.max(1)).max(FEW_PARTS);
        self.edge_count = edge_count;
        self.parts.resize_with(threads.min(if switches.tiny { 2 } else { most }), Mutex::default);
    }

    /// Hands over the counts of each edge that has any, in one part or more, and leaves them zero.
    #[inline(always)]
    pub fn drain(&mut self, mut take: impl FnMut(usize, Counts)) {
        for mut part in self.parts.iter().map(lock).filter(|part| part.is_used) {
            for (edge, row) in part.small[..self.edge_count].iter_mut().enumerate() {
                checkpoint(1);
                if *row != Row::default() {
                    take(edge, row.take());
                }
            }
            part.large.drain(|edge, counts| {
                checkpoint(1);
                take(edge as usize, counts);
            });
            part.is_used = false;
        }
    }
}

/// Where the butterflies of one start go.
#[derive(Clone, Copy)]
pub struct ByEdge<'a> {
    pub role: Role,
    pub totals: &'a EdgeTotals,
    pub numbers: EdgeNumbers<'a>,
    pub starts_in_lower_layer: bool,
}

impl<'a> ByEdge<'a> {
    pub fn totals_of_this_thread(&self) -> ThreadTotals<'a> {
        let EdgeTotals { edge_count, parts } = self.totals;
        let (earlier, from_own) = parts.split_at(thread_number() % parts.len());
        let free = from_own.iter().chain(earlier).find_map(|part| part.try_lock().ok());
        let mut part = free.unwrap_or_else(|| lock(&from_own[0]));
        if part.small.len() < *edge_count {
            refill(&mut part.small, *edge_count, Row::default());
        }
        part.is_used = true;
        ThreadTotals { part, is_lower: self.starts_in_lower_layer }
    }
}

/// A part of [`EdgeTotals`], which one thread holds.
pub struct ThreadTotals<'a> {
    part: MutexGuard<'a, Part>,
    is_lower: bool,
}

impl ThreadTotals<'_> {
    #[inline(always)]
    pub fn prefetch(&self, edge: u32) {
        prefetch_index(&self.part.small, edge as usize);
    }

    /// Adds six small counts and two zeros, with types named from the upper layer's side.
    #[inline(always)]
    pub fn add_small<S: Simd>(&mut self, edge: u32, counts: u32x8<S>) {
        let Row(row) = &mut self.part.small[edge as usize];
        let sums = u32x8::from_slice(counts.simd, row) + counts;
        sums.store_slice(row);
        if sums.simd_gt(SMALL).any_true() {
            self.add_large(edge, Counts::default());
        }
    }

    /// Also moves the edge's small counts to the large.
    #[cold]
    fn add_large(&mut self, edge: u32, counts: Counts) {
        let small = self.part.small[edge as usize].take();
        *self.part.large.at(edge) += [small, counts].into_iter().sum();
    }

    /// Adds `counts`, with types named from the start's side, to each of `edges`.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, edges: &[u32], counts: [u128; 6]) {
        let [a, b, c, d, e, f] = counts;
        if a | b | c | d | e | f > SMALL.into() {
            let counts = Counts(counts).seen_from(self.is_lower);
            return edges.iter().for_each(|&edge| self.add_large(edge, counts));
        }
        let [a, b, c, d, e, f] = [a, b, c, d, e, f].map(|count| count as u32);
        let row = if self.is_lower { [b, a, d, c, f, e, 0, 0] } else { [a, b, c, d, e, f, 0, 0] };
        let row = u32x8::from_slice(simd, &row);
        for &edge in edges {
            self.add_small(edge, row);
        }
    }
}
