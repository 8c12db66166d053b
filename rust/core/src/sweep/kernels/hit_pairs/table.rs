//! Counts the pairs of spokes of two hits.

use std::ops::Range;

use crate::model::{CROSSING, Counts, DISJOINT, NESTED, OPPOSITE};
use crate::runtime::{buffers, checkpoint};
use crate::sweep::gather::{Hit, Spokes, Start};

/// Where a spoke `x` stands among the spokes `y` of another middle, as places in their columns.
/// Or the sum of that over several `x`.
#[derive(Clone, Copy, Default)]
pub(super) struct Places {
    /// The first `y` within `delta`, the first that is not earlier, the first that is later, and
    /// the first that is more than `delta` later.
    pub near: u64,
    pub not_earlier: u64,
    pub later: u64,
    pub beyond: u64,
}

/// For each spoke of one middle, the sum of [`Places`] over those before it.
pub(super) struct Table {
    pub first: usize,
    sums: Vec<Places>,
}

/// A middle's spokes in each part of a window.
pub(super) struct Parts {
    pub before: Range<usize>,
    pub between: Range<usize>,
    pub after: Range<usize>,
}

impl Parts {
    /// `spokes` hold all of the middle's that are within `delta` of both hits.
    pub fn new(all: &Spokes, spokes: Range<usize>, [early, late]: [&Hit; 2]) -> Self {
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
    pub fn new(all: &Spokes, xs: Range<usize>, ys: Range<usize>) -> Self {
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

    /// The sum of `place` over `xs`.
    pub fn sum(&self, xs: &Range<usize>, place: fn(&Places) -> u64) -> u64 {
        place(&self.sums[xs.end - self.first]) - place(&self.sums[xs.start - self.first])
    }

    /// The sum over `xs` of how far `place` is from `y`. It is on the same side of `y` for all.
    fn distance(&self, xs: &Range<usize>, place: fn(&Places) -> u64, y: usize) -> u64 {
        self.sum(xs, place).abs_diff(xs.len() as u64 * y as u64)
    }

    /// The butterflies of a hit at the middle of the rows and one at the other, by the side of
    /// their first event.
    pub fn count(&self, hits: [&Hit; 2], from: &Start) -> [Counts; 2] {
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
