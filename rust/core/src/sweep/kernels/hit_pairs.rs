//! Few hits among many spokes: take every two hits, and count their spokes by binary search.
//!
//! A busy start meets thousands of quiet ends at the same few middles. The other kernels would go
//! through all its spokes to those middles for each end.
//!
//! Two hits part their window into *before*, *between* and *after*. For a spoke of each, the two
//! parts name the type, but for the spokes' order if they are in one part. And one before and one
//! after may be more than `delta` apart. Both depend on the two middles alone. So the pairs of hits
//! of many stretches are sorted by their middles, and one [`Table`] serves all of a kind.

use std::ops::Range;

use super::job::Job;
use super::totals::{GroupBy, Grouping};
use crate::model::{CROSSING, Counts, DISJOINT, NESTED, OPPOSITE};
use crate::runtime::{buffers, checkpoint, sorting};
use crate::sweep::gather::{Hit, Spokes, Start};

/// A task of this many takes a hundred times as long as handing it over.
const PAIRS_PER_TASK: usize = 2048;

/// Two hits of one stretch, within `delta` and at different times.
#[derive(Clone, Copy)]
pub(super) struct HitPair<'a> {
    /// Theirs, the smaller first.
    middles: [u32; 2],
    hits: [&'a Hit; 2],
}

#[derive(Default)]
pub(super) struct HitPairs<'a>(Vec<HitPair<'a>>);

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

pub(super) struct Group<'a> {
    pairs: &'a [HitPair<'a>],
    /// Of each middle, all that its hits can meet.
    spokes: [Range<usize>; 2],
}

impl Group<'_> {
    /// The length of its table, which has a row for each spoke of the middle with fewer.
    pub fn rows(&self) -> usize {
        self.spokes[0].len().min(self.spokes[1].len())
    }

    /// With a `grouping` by middle, each butterfly counts twice.
    pub fn count(&self, job: &Job, from: &Start, grouping: Option<&Grouping>) -> Counts {
        let x = usize::from(self.spokes[1].len() < self.spokes[0].len());
        let table = Table::new(from.spokes, self.spokes[x].clone(), self.spokes[x ^ 1].clone());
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

/// Where a spoke `x` stands among the spokes `y` of another middle, as places in their columns.
/// Or the sum of that over several `x`.
#[derive(Clone, Copy, Default)]
struct Places {
    /// The first `y` within `delta`, the first that is not earlier, the first that is later, and
    /// the first that is more than `delta` later.
    near: u64,
    not_earlier: u64,
    later: u64,
    beyond: u64,
}

/// For each spoke of one middle, the sum of [`Places`] over those before it.
struct Table {
    first: usize,
    sums: Vec<Places>,
}

/// A middle's spokes in each part of a window.
struct Parts {
    before: Range<usize>,
    between: Range<usize>,
    after: Range<usize>,
}

impl Parts {
    /// `spokes` hold all of the middle's that are within `delta` of both hits.
    fn new(all: &Spokes, spokes: Range<usize>, [early, late]: [&Hit; 2]) -> Self {
        let find = |column: &[i32], from: usize, least| match &column[from..spokes.end] {
            // Where `delta` is long, the window holds all the spokes.
            [first, ..] if *first >= least => from,
            [.., last] if *last < least => spokes.end,
            values => from + values.partition_point(|&value| value < least),
        };
        let first = find(&all.reach, spokes.start, late.order);
        // Both search all the spokes, so that they run at once, and their first steps are cached.
        let [at_early, at_late] =
            [early, late].map(|hit| find(&all.order, spokes.start, hit.order));
        let before = first..at_early;
        let between = gallop(&all.order, at_early..spokes.end, early.order + 1)..at_late;
        let first = gallop(&all.order, between.end..spokes.end, late.order + 1);
        Self { before, between, after: first..find(&all.order, first, early.reach + 1) }
    }
}

/// The first of `places` whose value is at least `least`, in time that follows how far on it is.
fn gallop(column: &[i32], places: Range<usize>, least: i32) -> usize {
    let (values, mut end) = (&column[places.clone()], 1);
    while end < values.len() && values[end - 1] < least {
        end *= 2;
    }
    let part = &values[end / 2..end.min(values.len())];
    places.start + end / 2 + part.partition_point(|&value| value < least)
}

impl Table {
    fn new(all: &Spokes, xs: Range<usize>, ys: Range<usize>) -> Self {
        let mut sums = buffers::filled(Places::default(), xs.len() + 1);
        let [mut near, mut not_earlier, mut later, mut beyond] = [ys.start; 4];
        for (row, x) in xs.clone().enumerate() {
            checkpoint(1);
            let advance = |place: &mut usize, column, least| {
                *place = gallop(column, *place..ys.end, least);
                *place as u64
            };
            let (sum, order, reach) = (sums[row], all.order[x], all.reach[x]);
            sums[row + 1] = Places {
                near: sum.near + advance(&mut near, &all.reach, order),
                not_earlier: sum.not_earlier + advance(&mut not_earlier, &all.order, order),
                later: sum.later + advance(&mut later, &all.order, order + 1),
                beyond: sum.beyond + advance(&mut beyond, &all.order, reach + 1),
            };
        }
        Self { first: xs.start, sums }
    }

    /// The sum over `xs` of how far `place` is from `y`. It is on the same side of `y` for all.
    fn distance(&self, xs: &Range<usize>, place: fn(&Places) -> u64, y: usize) -> u64 {
        let sum = place(&self.sums[xs.end - self.first]) - place(&self.sums[xs.start - self.first]);
        sum.abs_diff(xs.len() as u64 * y as u64)
    }

    /// The butterflies of a hit at the middle of the rows and one at the other, by the side of
    /// their first event.
    fn count(&self, hits: [&Hit; 2], from: &Start) -> [Counts; 2] {
        let x_is_early = hits[0].order < hits[1].order;
        let in_time = if x_is_early { hits } else { [hits[1], hits[0]] };
        let [x, y] = hits.map(|hit| Parts::new(from.spokes, from.segment(hit).spokes(), in_time));
        // From here on, each pair of counts has first that in which the early hit's spoke is first.
        let early_first = |[x, y]: [u64; 2]| if x_is_early { [x, y] } else { [y, x] };
        let within = |xs: &Range<usize>, ys: &Range<usize>| {
            let x_first = self.distance(xs, |of| of.later, ys.end);
            early_first([x_first, self.distance(xs, |of| of.not_earlier, ys.start)])
        };
        let across = |first: fn(&Parts) -> &Range<usize>, second: fn(&Parts) -> &Range<usize>| {
            let pairs = |a: &Parts, b: &Parts| first(a).len() as u64 * second(b).len() as u64;
            early_first([pairs(&x, &y), pairs(&y, &x)])
        };
        let around = early_first([
            self.distance(&x.before, |of| of.beyond, y.after.start),
            self.distance(&x.after, |of| of.near, y.before.end),
        ]);
        let mut by_side = [Counts::default(); 2];
        for (side, counts, types) in [
            (0, within(&x.before, &y.before), [CROSSING, NESTED]),
            (0, across(|of| &of.before, |of| &of.between), [DISJOINT, OPPOSITE + NESTED]),
            (0, around, [OPPOSITE + DISJOINT, OPPOSITE + CROSSING]),
            (1, within(&x.between, &y.between), [OPPOSITE + DISJOINT, OPPOSITE + CROSSING]),
            (1, across(|of| &of.between, |of| &of.after), [DISJOINT, OPPOSITE + NESTED]),
            (1, within(&x.after, &y.after), [CROSSING, NESTED]),
        ] {
            (0..2).for_each(|which| by_side[side].0[types[which]] = counts[which].into());
        }
        by_side
    }
}
