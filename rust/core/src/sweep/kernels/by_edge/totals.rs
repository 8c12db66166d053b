//! Per-edge totals, which the kernels add to.

use std::sync::{Mutex, MutexGuard};

use fearless_simd::{prelude::*, u32x8};
use prefetch_index::prefetch_index;

use super::role::Role;
use crate::model::Counts;
use crate::runtime::buffers::grow;
use crate::runtime::checkpoint;
use crate::runtime::parallel::{lock, thread_number};
use crate::sweep::gather::EdgeNumbers;
use crate::sweep::kernels::sparse::Sparse;

/// A *small* count is at most this, so that the sum of two fits a word.
const SMALL: u32 = i32::MAX as u32;

/// The counts of each edge of an index, with types named from the upper layer's side.
#[derive(Default)]
pub struct EdgeTotals {
    edge_count: usize,
    /// As for the per-vertex totals, so that no lock is waited for.
    by_thread: Vec<Mutex<Part>>,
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
    pub fn begin(&mut self, edge_count: usize, threads: usize) {
        self.edge_count = edge_count;
        self.by_thread.resize_with(threads, Mutex::default);
    }

    /// Hands over the counts of each edge that has any, in one part or more, and leaves them zero.
    #[inline(always)]
    pub fn drain(&mut self, mut take: impl FnMut(usize, Counts)) {
        for mut part in self.by_thread.iter().map(lock).filter(|part| part.is_used) {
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
        let EdgeTotals { edge_count, by_thread } = self.totals;
        let mut part = lock(&by_thread[thread_number() % by_thread.len()]);
        grow(&mut part.small, *edge_count);
        part.is_used = true;
        ThreadTotals { part, is_lower: self.starts_in_lower_layer }
    }
}

/// One thread's part of [`EdgeTotals`].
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
