//! The best rows so far, of all threads.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::parallel::lock;
use super::{buffers, sorting};

/// What makes one row better than another.
pub(crate) trait Ranking<Row>: Copy {
    type Key: Ord;

    /// Sorts the best first, and is different for each row.
    fn key(self, row: &Row) -> Self::Key;

    /// From 0 up. It may be rounded, but never so that the better of two rows has the smaller.
    fn measure(self, row: &Row) -> f64;
}

pub(crate) struct Best<Row, R> {
    ranking: R,
    top: usize,
    /// In no order. They are cut back to `top` once there are a quarter more.
    rows: Mutex<Vec<Row>>,
    threshold: AtomicU64,
}

impl<Row, R: Ranking<Row>> Best<Row, R> {
    pub fn new(ranking: R, top: Option<NonZeroUsize>) -> Self {
        let top = top.map_or(usize::MAX, NonZeroUsize::get);
        Self { ranking, top, rows: Mutex::default(), threshold: AtomicU64::new(0f64.to_bits()) }
    }

    /// A row that measures less than this is not among the best.
    pub fn threshold(&self) -> f64 {
        f64::from_bits(self.threshold.load(Relaxed))
    }

    /// Leaves `new` empty.
    pub fn offer(&self, new: &mut Vec<Row>) {
        if new.is_empty() {
            return;
        }
        let mut rows = lock(&self.rows);
        buffers::reserve(&mut rows, new.len());
        rows.append(new);
        if rows.len() >= self.top.saturating_add(self.top / 4) {
            let key = |row: &Row| self.ranking.key(row);
            let (_, last, _) = rows.select_nth_unstable_by_key(self.top - 1, key);
            self.threshold.store(self.ranking.measure(last).to_bits(), Relaxed);
            rows.truncate(self.top);
        }
    }

    pub fn finish(self) -> Vec<Row> {
        let mut rows = std::mem::take(&mut *lock(&self.rows));
        sorting::sort_unstable_by_key(&mut rows, |row| self.ranking.key(row));
        rows.truncate(self.top);
        rows
    }
}
