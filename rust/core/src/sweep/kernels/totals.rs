//! Per-vertex totals, which the kernels add to for the tables.

use std::sync::{Mutex, MutexGuard};

use super::by_edge::ByEdge;
use super::sparse::Sparse;
use crate::model::{Counts, Vertex};
use crate::runtime::parallel::{lock, thread_number};

/// What the kernels do with the butterflies of one start.
pub enum Wanted<'a> {
    /// Return their sum.
    Total,
    /// Also add them to per-vertex totals.
    ByVertex(Grouping<'a>),
    /// Add them to per-edge totals, and return nothing.
    ByEdge(ByEdge<'a>),
}

impl<'a> Wanted<'a> {
    pub fn grouping(&self) -> Option<&Grouping<'a>> {
        if let Self::ByVertex(grouping) = self { Some(grouping) } else { None }
    }

    pub fn by_edge(&self) -> Option<&ByEdge<'a>> {
        if let Self::ByEdge(by_edge) = self { Some(by_edge) } else { None }
    }
}

/// Which vertices get the butterflies that are found from a start, and in which of their totals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GroupBy {
    /// The end vertex, in total 0.
    End,
    /// The end vertex: in total 1 if it is on the earliest edge, and in total 0 if not.
    EndAndLeader,
    /// Each of the two middles, in total 1.
    Middle,
}

/// Two totals for each vertex. Types are named as the kernels name them, from the start's side.
#[derive(Default)]
pub struct VertexTotals {
    /// So no lock is waited for. None is held while a kernel runs, since a thread that waits for a
    /// kernel's pieces takes on other tasks.
    by_thread: Vec<Mutex<Sparse<Counts>>>,
}

/// One thread's part of [`VertexTotals`].
pub struct ThreadTotals<'a>(MutexGuard<'a, Sparse<Counts>>);

impl ThreadTotals<'_> {
    #[inline(always)]
    pub fn add(&mut self, vertex: Vertex, total: usize, counts: Counts) {
        *self.0.at(vertex << 1 | total as u32) += counts;
    }
}

impl VertexTotals {
    pub fn set_threads(&mut self, threads: usize) {
        self.by_thread.resize_with(threads, Mutex::default);
    }

    pub fn of_this_thread(&self) -> ThreadTotals<'_> {
        ThreadTotals(lock(&self.by_thread[thread_number() % self.by_thread.len()]))
    }

    /// Hands over each total that has been added to, once, and leaves them all zero.
    pub fn drain(&mut self, mut take: impl FnMut(Vertex, usize, Counts)) {
        let mut parts = self.by_thread.iter().map(lock);
        let Some(mut first) = parts.next() else { return };
        parts.for_each(|mut part| part.drain(|key, counts| *first.at(key) += counts));
        first.drain(|key, counts| take(key >> 1, key as usize & 1, counts));
    }
}

/// Where the butterflies of one start go. A *group* is a stretch or, by middle, a middle.
#[derive(Clone, Copy)]
pub struct Grouping<'a> {
    pub totals: &'a VertexTotals,
    pub by: GroupBy,
    /// The vertex of each group.
    pub vertices: &'a [Vertex],
}

impl Grouping<'_> {
    /// Adds a group's butterflies whose first event is on `side`.
    #[inline(always)]
    pub fn add(&self, totals: &mut ThreadTotals, group: u32, side: usize, counts: Counts) {
        let total = match self.by {
            GroupBy::End => 0,
            GroupBy::EndAndLeader => side,
            GroupBy::Middle => 1,
        };
        totals.add(self.vertices[group as usize], total, counts);
    }
}
