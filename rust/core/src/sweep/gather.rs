//! From one start vertex, find every edge that ends a wedge, once each.

use prefetch_index::prefetch_index;

use super::index::{Descent, Entry, Index};
use crate::priority::Vertex;
use crate::timeline::Stamp;

/// How many edges ahead to prefetch a middle's list: enough work to hide a trip to main memory.
const PREFETCH_DISTANCE: usize = 8;

/// A window is prefetched a cache line to either side of its spoke, which covers most short ones.
const ENTRIES_PER_LINE: isize = 64 / size_of::<Entry>() as isize;

/// An edge from the start vertex to a middle.
#[derive(Clone, Copy)]
pub(super) struct Spoke {
    pub stamp: Stamp,
    /// The middle, numbered from 0 among this start vertex's.
    pub middle: u32,
}

/// An edge from a middle to an end vertex, within `delta` of one or more spokes to that middle.
#[derive(Clone, Copy, Default)]
pub(super) struct Hit {
    pub end: Vertex,
    pub stamp: Stamp,
    /// Those spokes are `first_spoke..first_spoke + wedges`.
    pub first_spoke: u32,
    pub wedges: u32,
}

impl Hit {
    pub fn spokes(&self) -> std::ops::Range<usize> {
        self.first_spoke as usize..self.first_spoke as usize + self.wedges as usize
    }

    /// Its spokes from `next` on, which it then moves past them. A middle's hits come in time
    /// order, so with one `next` for each middle, every spoke is taken once.
    pub fn take_new_spokes(&self, next: &mut u32) -> std::ops::Range<usize> {
        let end = self.first_spoke + self.wedges;
        std::mem::replace(next, end).max(self.first_spoke) as usize..end as usize
    }
}

/// How far the scan of one middle has come.
#[derive(Clone, Copy, Default)]
struct Scan {
    /// The spoke whose window is next.
    spoke: u32,
    /// The first spoke beyond the reach of the last hit.
    spoke_beyond: u32,
    /// The first entry of the middle's list that has not been scanned.
    entry: u32,
}

pub(super) struct Gather {
    /// For each vertex, one more than its number as a middle. All zero between runs.
    numbers: Vec<u32>,
    scans: Vec<Scan>,
    spokes: Vec<Spoke>,
    hits: Vec<Hit>,
    hit_count: usize,
}

impl Gather {
    pub fn new(vertex_count: usize) -> Self {
        let numbers = vec![0; vertex_count];
        Self { numbers, scans: vec![], spokes: vec![], hits: vec![], hit_count: 0 }
    }

    /// The spokes by middle and then by time, each middle's followed by a [`Stamp::NEVER`].
    pub fn spokes(&self) -> &[Spoke] {
        &self.spokes
    }

    pub fn middle_count(&self) -> usize {
        self.scans.len()
    }

    /// The hits, by the time of their first spoke. Those of one middle are also in time order.
    pub fn hits(&self) -> &[Hit] {
        &self.hits[..self.hit_count]
    }

    /// The number of `vertex` as a middle of `start`, if it is one.
    pub fn middle_of(index: &Index, start: Vertex, vertex: Vertex) -> Option<u32> {
        let descents = index.descents(start);
        let first = descents.iter().position(|descent| descent.middle == vertex)?;
        let mut earlier: Vec<Vertex> = descents[..first].iter().map(|d| d.middle).collect();
        earlier.sort_unstable();
        earlier.dedup();
        Some(earlier.len() as u32)
    }

    pub fn run(&mut self, index: &Index, start: Vertex) {
        let descents = index.descents(start);
        self.hit_count = 0;
        self.number_middles(descents);
        if self.middle_count() >= 2 {
            self.lay_out_spokes(index, descents);
            self.scan(index, descents, start);
        }
        for descent in descents {
            self.numbers[descent.middle as usize] = 0;
        }
    }

    /// Leaves the number of each middle's spokes in its `Scan::spoke`.
    fn number_middles(&mut self, descents: &[Descent]) {
        self.scans.clear();
        self.scans.resize(descents.len(), Scan::default());
        let mut middles = 0;
        for descent in descents {
            let number = &mut self.numbers[descent.middle as usize];
            middles += u32::from(*number == 0);
            *number = std::hint::select_unpredictable(*number == 0, middles, *number);
            self.scans[*number as usize - 1].spoke += 1;
        }
        self.scans.truncate(middles as usize);
    }

    fn lay_out_spokes(&mut self, index: &Index, descents: &[Descent]) {
        let mut size = 0;
        for scan in &mut self.scans {
            size += scan.spoke + 1;
            scan.spoke = size - 1;
        }
        self.spokes.clear();
        self.spokes.resize(size as usize, Spoke { stamp: Stamp::NEVER, middle: 0 });
        // Filled backwards, which leaves each scan at its first spoke.
        for descent in descents.iter().rev() {
            let middle = self.numbers[descent.middle as usize] - 1;
            let scan = &mut self.scans[middle as usize];
            scan.spoke -= 1;
            let stamp = index.entries[descent.entry as usize].stamp;
            self.spokes[scan.spoke as usize] = Spoke { stamp, middle };
        }
    }

    /// Takes the spokes in time order, and scans the part of each one's window that is new.
    #[inline(never)]
    fn scan(&mut self, index: &Index, descents: &[Descent], start: Vertex) {
        let (entries, spokes) = (&index.entries[..], &self.spokes[..]);
        let mut count = 0;
        for (position, descent) in descents.iter().enumerate() {
            if let Some(ahead) = descents.get(position + PREFETCH_DISTANCE) {
                for offset in [-ENTRIES_PER_LINE, 0, ENTRIES_PER_LINE] {
                    prefetch_index(entries, (ahead.entry as usize).wrapping_add_signed(offset));
                }
            }
            let scan = &mut self.scans[self.numbers[descent.middle as usize] as usize - 1];
            let first_spoke = scan.spoke;
            let spoke = spokes[first_spoke as usize].stamp;
            let mut beyond = scan.spoke_beyond.max(first_spoke + 1);

            let scanned = scan.entry as usize;
            let mut at = scanned.max(descent.entry as usize);
            while at > scanned && entries[at - 1].stamp.reach >= spoke.order {
                at -= 1;
            }
            while entries[at].stamp.order <= spoke.reach {
                let entry = entries[at];
                while spokes[beyond as usize].stamp.order <= entry.stamp.reach {
                    beyond += 1;
                }
                if count >= self.hits.len() {
                    grow(&mut self.hits);
                }
                // Written always and kept by arithmetic: both tests are unpredictable.
                let (end, wedges) = (entry.neighbour, beyond - first_spoke);
                self.hits[count] = Hit { end, stamp: entry.stamp, first_spoke, wedges };
                let only_tied = (wedges == 1) & (entry.stamp.order == spoke.order);
                count += usize::from((end < start) & !only_tied);
                at += 1;
            }
            *scan = Scan { spoke: first_spoke + 1, spoke_beyond: beyond, entry: at as u32 };
        }
        self.hit_count = count;
    }
}

#[cold]
fn grow(hits: &mut Vec<Hit>) {
    hits.resize(hits.len() + hits.len() / 4 + 16, Hit::default());
}
