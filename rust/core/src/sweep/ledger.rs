//! Butterflies by vertex, for the tables: what kernels credit, and where it is summed.

use std::ops::AddAssign;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::sparse::Sparse;
use crate::Counts;
use crate::priority::Vertex;

/// Who is credited with a butterfly that is found from a start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// The end vertex, in its account 0.
    End,
    /// The end vertex: in its account 1 if it is on the earliest edge, and in account 0 if not.
    Leader,
    /// Each of the two middles, in its account 1.
    Middle,
}

/// The result of `tree` or `prefix`: by the side of the first event or, if asked, by middle.
#[derive(Default)]
pub(super) struct Shares<T>(pub Vec<T>);

impl<T: AddAssign> AddAssign for Shares<T> {
    fn add_assign(&mut self, other: Self) {
        if self.0.is_empty() {
            *self = other;
        } else {
            self.0.iter_mut().zip(other.0).for_each(|(sum, share)| *sum += share);
        }
    }
}

/// Two accounts for each vertex. Types are named as the kernels name them, from the start's side.
#[derive(Default)]
pub(super) struct Ledger {
    /// One for each thread, so no lock is waited for. None is held while a kernel runs, since a
    /// thread that waits for a kernel's pieces takes on other tasks.
    pages: Vec<Mutex<Sparse<Counts>>>,
}

pub(super) struct Page<'a>(MutexGuard<'a, Sparse<Counts>>);

impl Page<'_> {
    #[inline(always)]
    pub fn credit(&mut self, vertex: Vertex, account: usize, counts: Counts) {
        *self.0.at(vertex << 1 | account as u32) += counts;
    }
}

impl Ledger {
    pub fn open(&mut self, threads: usize) {
        self.pages.resize_with(threads, Mutex::default);
    }

    pub fn page(&self) -> Page<'_> {
        let thread = rayon::current_thread_index().unwrap_or(0);
        Page(self.pages[thread % self.pages.len()].lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Hands over each account that has been credited, once, and leaves the ledger empty.
    pub fn drain(&mut self, mut take: impl FnMut(Vertex, usize, Counts)) {
        let pages = self.pages.iter_mut();
        let mut pages = pages.map(|page| page.get_mut().unwrap_or_else(PoisonError::into_inner));
        let Some(first) = pages.next() else { return };
        pages.for_each(|page| page.drain(|key, counts| *first.at(key) += counts));
        first.drain(|key, counts| take(key >> 1, key as usize & 1, counts));
    }
}

/// Where the credits from one start go.
#[derive(Clone, Copy)]
pub(super) struct Payees<'a> {
    pub ledger: &'a Ledger,
    pub grain: Grain,
    /// Each stretch's end vertex or, for [`Grain::Middle`], each middle's vertex.
    pub vertices: &'a [Vertex],
}

impl Payees<'_> {
    /// Each credit is a stretch or a middle, by its number; the first event's side; and counts.
    #[inline(always)]
    pub fn pay(&self, page: &mut Page, number: u32, side: usize, counts: Counts) {
        let account = match self.grain {
            Grain::End => 0,
            Grain::Leader => side,
            Grain::Middle => 1,
        };
        page.credit(self.vertices[number as usize], account, counts);
    }
}
