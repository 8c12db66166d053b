//! The pairs of hits, grouped by their middles.

use std::ops::Range;

use super::table::Table;
use crate::model::Counts;
use crate::runtime::{buffers, checkpoint, sorting};
use crate::sweep::gather::{Hit, Start};
use crate::sweep::kernels::job::Job;
use crate::sweep::kernels::totals::{GroupBy, Grouping};

/// A task of this many takes a hundred times as long as handing it over.
const PAIRS_PER_TASK: usize = 2048;

/// Two hits of one stretch, within `delta` and at different times.
#[derive(Clone, Copy)]
pub struct HitPair<'a> {
    /// Theirs, the smaller first.
    middles: [u32; 2],
    pub(super) hits: [&'a Hit; 2],
}

#[derive(Default)]
pub struct HitPairs<'a>(Vec<HitPair<'a>>);

impl<'a> HitPairs<'a> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, stretch: &'a [Hit], from: &Start) {
        for (at, a) in stretch.iter().enumerate() {
            // Keys ascend, and a butterfly's spokes are no earlier than its hits' keys.
            for b in stretch[at + 1..].iter().take_while(|b| from.segment(b).key <= a.reach) {
                checkpoint(1);
                let [m, n] = [a, b].map(|hit| from.segment(hit).middle);
                if m != n && a.order != b.order && a.order.max(b.order) <= a.reach.min(b.reach) {
                    let hits = if m < n { [a, b] } else { [b, a] };
                    buffers::push(&mut self.0, HitPair { middles: [m.min(n), m.max(n)], hits });
                }
            }
        }
    }

    /// The pairs, in groups that have the same two middles.
    pub fn groups(&mut self, from: &Start) -> Vec<Group<'_>> {
        sorting::sort_unstable_by_key(&mut self.0, |pair| pair.middles);
        let mut groups = Vec::new();
        for pairs in self.0.chunk_by(|a, b| a.middles == b.middles) {
            checkpoint(pairs.len());
            let spokes = [0, 1].map(|which| {
                let windows = pairs.iter().map(|pair| from.segment(pair.hits[which]).spokes());
                windows.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
            });
            buffers::push(&mut groups, Group { pairs, spokes });
        }
        groups
    }
}

pub struct Group<'a> {
    pub(super) pairs: &'a [HitPair<'a>],
    /// Of each middle, all that its hits can meet.
    spokes: [Range<usize>; 2],
}

impl Group<'_> {
    /// The length of its table, which has a row for each spoke of the middle with fewer.
    pub fn rows(&self) -> usize {
        self.spokes[0].len().min(self.spokes[1].len())
    }

    /// Its table, and which of a pair's hits is at the middle of the rows.
    pub(super) fn table(&self, from: &Start) -> (Table, usize) {
        let x = usize::from(self.spokes[1].len() < self.spokes[0].len());
        (Table::new(from.spokes, self.spokes[x].clone(), self.spokes[x ^ 1].clone()), x)
    }

    /// With a `grouping` by middle, each butterfly counts twice.
    pub fn count(&self, job: &Job, from: &Start, grouping: Option<&Grouping>) -> Counts {
        let (table, x) = self.table(from);
        let count = |pair: &HitPair| {
            pair.add_up(table.count([pair.hits[x], pair.hits[x ^ 1]], from), grouping)
        };
        job.sum(self.pairs.chunks(PAIRS_PER_TASK), &mut (), |(), pairs| {
            pairs.iter().map(count).sum()
        })
    }
}

impl HitPair<'_> {
    /// Adds its butterflies to the totals, if there are any, and returns the sum of what it adds.
    fn add_up(&self, by_side: [Counts; 2], grouping: Option<&Grouping>) -> Counts {
        let by_middle = grouping.is_some_and(|grouping| grouping.by == GroupBy::Middle);
        let (stretch, mut total) = ([self.hits[0].stretch], Counts::default());
        for &group in if by_middle { &self.middles[..] } else { &stretch } {
            for (side, counts) in by_side.into_iter().enumerate() {
                total += counts;
                if let Some(grouping) = grouping.filter(|_| counts != Counts::default()) {
                    grouping.add(&mut grouping.totals.of_this_thread(), group, side, counts);
                }
            }
        }
        total
    }
}
