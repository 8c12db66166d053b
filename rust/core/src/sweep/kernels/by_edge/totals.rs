//! Per-edge totals, which the kernels add to.

use std::sync::{Mutex, MutexGuard};

use super::role::Role;
use crate::model::Counts;
use crate::runtime::buffers::grow;
use crate::runtime::checkpoint;
use crate::runtime::parallel::{lock, thread_number};
use crate::sweep::gather::EdgeNumbers;
use crate::sweep::kernels::sparse::Sparse;

/// What a count may have in [`Part::low`] after [`ThreadTotals::add`].
const LOW_BITS: u128 = (1 << 63) - 1;

/// The counts of each edge of an index, with types named from the upper layer's side.
#[derive(Default)]
pub struct EdgeTotals {
    edge_count: usize,
    /// As for the per-vertex totals, so that no lock is waited for.
    by_thread: Vec<Mutex<Part>>,
}

/// All zero between slabs.
#[derive(Default)]
struct Part {
    low: Vec<[u64; 6]>,
    /// The rest, for the few edges that have any. It takes an index of millions of edges.
    high: Sparse<Counts>,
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
        let mut parts: Vec<_> =
            self.by_thread.iter().map(lock).filter(|part| part.is_used).collect();
        for part in &mut parts {
            for (edge, low) in part.low[..self.edge_count].iter_mut().enumerate() {
                checkpoint(1);
                if *low != [0; 6] {
                    take(edge, Counts(std::mem::take(low).map(u128::from)));
                }
            }
            part.high.drain(|edge, counts| take(edge as usize, counts));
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
        grow(&mut part.low, *edge_count);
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
    /// For counts that were found one at a time, and so cannot come to 2^63. Their types must be
    /// named from the upper layer's side.
    #[inline(always)]
    pub fn rows(&mut self) -> &mut [[u64; 6]] {
        &mut self.part.low
    }

    /// Adds `counts`, with types named from the start's side, to each of `edges`.
    #[inline(always)]
    pub fn add(&mut self, edges: &[u32], counts: Counts) {
        let (Part { low, high, .. }, counts) = (&mut *self.part, counts.seen_from(self.is_lower));
        for &edge in edges {
            let low = &mut low[edge as usize];
            let sums: [u128; 6] = std::array::from_fn(|at| counts.0[at] + u128::from(low[at]));
            *low = sums.map(|sum| (sum & LOW_BITS) as u64);
            if sums.into_iter().fold(0, |bits, sum| bits | sum) > LOW_BITS {
                *high.at(edge) += Counts(sums.map(|sum| sum & !LOW_BITS));
            }
        }
    }
}
