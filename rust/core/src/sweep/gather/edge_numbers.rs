//! Which edge of the index each spoke and each hit is. Only the counts by edge need to know.

use super::buckets::{Buckets, Hit};
use super::hits::Gather;
use super::spokes::Spokes;
use crate::runtime::buffers::grow;
use crate::sweep::index::Index;

/// One thread's buffers for [`EdgeNumbers`].
#[derive(Default)]
pub struct EdgeNumberBuffers {
    of_spokes: Vec<u32>,
    of_hits: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct EdgeNumbers<'a> {
    /// As the columns of [`Spokes`].
    pub of_spokes: &'a [u32],
    /// Beside `hits`, which are all those of the buckets.
    of_hits: &'a [u32],
    hits: &'a [Hit],
}

impl EdgeNumberBuffers {
    /// `index` must number its edges.
    #[inline(never)]
    pub fn fill<'a>(
        &'a mut self,
        index: &Index,
        spokes: &Spokes,
        gather: &Gather,
        buckets: &'a Buckets,
    ) -> EdgeNumbers<'a> {
        grow(&mut self.of_spokes, spokes.room());
        for spoke in &spokes.by_time[..spokes.len] {
            self.of_spokes[spoke.place as usize] = index.edges[spoke.entry as usize];
        }
        let hits = buckets.sort_beside(&gather.edge[..gather.len], &mut self.of_hits);
        EdgeNumbers { of_spokes: &self.of_spokes, of_hits: &self.of_hits, hits }
    }
}

impl<'a> EdgeNumbers<'a> {
    /// `hits` must be borrowed from the buckets, since their place in those says which they are. A
    /// number in each [`Hit`] would slow every count.
    #[inline(always)]
    pub fn of_hits(&self, hits: &[Hit]) -> &'a [u32] {
        let first = (hits.as_ptr().addr() - self.hits.as_ptr().addr()) / size_of::<Hit>();
        &self.of_hits[first..first + hits.len()]
    }
}
