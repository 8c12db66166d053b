//! A list for each id, all in one vector.

use std::ops::Index;

use crate::runtime::{blocks, buffers, sorting};

pub(super) struct Lists<T> {
    /// Where each list starts, and where the last one ends.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Clone + Default> Lists<T> {
    /// A counting sort: list `id` holds `value(at)` for each `at` with `ids[at] == id`, in order.
    pub fn new(count: usize, ids: &[u32], value: impl Fn(usize) -> T) -> Self {
        let mut starts = buffers::filled(0, count + 1);
        let next = &mut starts[1..];
        blocks(ids.len()).for_each(|part| ids[part].iter().for_each(|&id| next[id as usize] += 1));
        sorting::sizes_to_starts(next, 0);
        let mut values = Vec::new();
        buffers::grow(&mut values, ids.len());
        for part in blocks(ids.len()) {
            for (at, &id) in part.clone().zip(&ids[part]) {
                values[next[id as usize] as usize] = value(at);
                next[id as usize] += 1;
            }
        }
        Self { starts, values }
    }
}

impl<T> Lists<T> {
    /// How many lists there are.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many values come before list `id`.
    pub fn start(&self, id: usize) -> usize {
        self.starts[id] as usize
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.count()).map(|id| &self[id])
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: usize) -> &[T] {
        &self.values[self.start(id)..self.start(id + 1)]
    }
}
