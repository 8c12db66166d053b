//! `hit_pairs` by edge.
//!
//! The pairs of spokes `x`, `y` that put the four edges in one order are a [`Region`]: a range of
//! `x`, each with a range of `y`. Both ends of that are fixed, or one is among the [`Places`] of `x`.
//! A fixed end adds the same to a range of spokes, which takes two entries in a table of differences.
//! For the other ends, it is enough to know in how many such regions each `x` lies.

use std::num::Wrapping;
use std::ops::Range;

use fearless_simd::Fallback;

use super::pairs::Group;
use super::table::{Parts, Places};
use crate::model::{CROSSING, Counts, DISJOINT, NESTED, OPPOSITE};
use crate::runtime::buffers::filled;
use crate::runtime::checkpoint;
use crate::sweep::gather::Start;
use crate::sweep::kernels::by_edge::{ByEdge, Role};

/// A sum of counts and their negatives. A spoke has fewer than 2^64 butterflies from one batch.
type Sum = Wrapping<u64>;

/// One end of a range of `y`.
#[derive(Clone, Copy)]
enum End {
    /// That of their part.
    Fixed,
    Moving(fn(&Places) -> u64),
}

#[derive(Clone, Copy)]
struct Region {
    /// Where `x` and `y` lie: before the hits, between them or after them.
    parts: [usize; 2],
    ends: [End; 2],
    kind: usize,
    /// How many edges of the butterfly come before `x`, `y`, and their two hits.
    places: [usize; 4],
}

/// The twelve regions, for each of the two orders of the hits.
fn regions() -> Vec<Region> {
    let mut all = Vec::new();
    for (x_is_late, x, y, y_is_first) in (0..36).map(|n| (n / 18, n / 6 % 3, n / 2 % 3, n % 2)) {
        let ends = match (x, y, y_is_first) {
            _ if x != y && (y < x) != (y_is_first == 1) => continue,
            (_, _, 0) if x == y => [End::Moving(|of| of.later), End::Fixed],
            (_, _, _) if x == y => [End::Fixed, End::Moving(|of| of.not_earlier)],
            (0, 2, _) => [End::Fixed, End::Moving(|of| of.beyond)],
            (2, 0, _) => [End::Moving(|of| of.near), End::Fixed],
            _ => [End::Fixed; 2],
        };
        let times =
            [3 * x + y_is_first, 3 * y + 1 - y_is_first, 2 + 3 * x_is_late, 5 - 3 * x_is_late];
        let places = times.map(|time| times.iter().filter(|&&other| other < time).count());
        // The other edge of the wedge that has the first one.
        let first = places.iter().position(|&place| place == 0).expect("one is first");
        let coverage = [DISJOINT, CROSSING, NESTED][places[first ^ 2] - 1];
        let is_opposite = (times[0] < times[2]) != (times[1] < times[3]);
        all.push(Region {
            parts: [x, y],
            ends,
            kind: coverage + OPPOSITE * usize::from(is_opposite),
            places,
        });
    }
    all
}

/// For each spoke and type, how many more butterflies it has than the one before it.
struct Differences(Vec<[Sum; 6]>);

impl Differences {
    fn add(&mut self, spokes: Range<usize>, kind: usize, count: Sum) {
        self.0[spokes.start][kind] += count;
        self.0[spokes.end][kind] -= count;
    }

    /// For each of `xs`, a range of `y` starts at `y`. Or ends there, if `times` is negative.
    fn add_end(&mut self, region: &Region, role: Role, xs: Range<usize>, y: u64, times: Sum) {
        if role.has_place(region.places[1]) {
            self.0[y as usize][region.kind] += times * Wrapping(xs.len() as u64);
        }
        if role.has_place(region.places[0]) {
            self.add(xs, region.kind, -times * Wrapping(y));
        }
    }
}

/// For the start of a range, and for its end.
const SIGNS: [Sum; 2] = [Wrapping(1), Wrapping(u64::MAX)];

pub fn count_by_edge(groups: &[Group], from: &Start, by_edge: &ByEdge) {
    let (regions, role, mut totals) = (regions(), by_edge.role, by_edge.totals_of_this_thread());
    let simd = Fallback::new();
    let mut spokes = Differences(filled(Default::default(), from.spokes.room()));
    for group in groups {
        let (table, x) = group.table(from);
        // For each row and region, in how many more of those it lies than the row before it.
        let mut changes = filled([Sum::default(); 24], group.rows() + 1);
        for pair in group.pairs {
            checkpoint(regions.len());
            let hits = [pair.hits[x], pair.hits[x ^ 1]];
            let x_is_late = usize::from(hits[0].order > hits[1].order);
            let in_time = [hits[x_is_late], hits[x_is_late ^ 1]];
            let parts =
                hits.map(|hit| Parts::new(from.spokes, from.segment(hit).spokes(), in_time));
            let parts = parts.map(|Parts { before, between, after }| [before, between, after]);
            let mut of_hits = [Counts::default(); 2];
            for (number, region) in regions.iter().enumerate().skip(12 * x_is_late).take(12) {
                let (xs, ys) = (&parts[0][region.parts[0]], &parts[1][region.parts[1]]);
                if xs.is_empty() || ys.is_empty() {
                    continue;
                }
                let mut sums = [0; 2];
                for (at, y) in [ys.start as u64, ys.end as u64].into_iter().enumerate() {
                    if let End::Moving(place) = region.ends[at] {
                        sums[at] = table.sum(xs, place);
                        changes[xs.start - table.first][number] += 1;
                        changes[xs.end - table.first][number] -= 1;
                    } else {
                        sums[at] = xs.len() as u64 * y;
                        spokes.add_end(region, role, xs.clone(), y, SIGNS[at]);
                    }
                }
                for (counts, &place) in of_hits.iter_mut().zip(&region.places[2..]) {
                    if role.has_place(place) {
                        counts.0[region.kind] += u128::from(sums[1] - sums[0]);
                    }
                }
            }
            for (hit, counts) in hits.into_iter().zip(of_hits) {
                totals.add(simd, by_edge.numbers.of_hits(std::slice::from_ref(hit)), counts.0);
            }
        }
        let mut times = [Sum::default(); 24];
        for (row, changes) in (table.first..).zip(&changes[..group.rows()]) {
            checkpoint(regions.len());
            for ((region, times), change) in regions.iter().zip(&mut times).zip(changes) {
                *times += change;
                for (end, sign) in region.ends.into_iter().zip(SIGNS) {
                    if let (End::Moving(place), 1..) = (end, times.0) {
                        let xs = row..row + 1;
                        spokes.add_end(
                            region,
                            role,
                            xs.clone(),
                            table.sum(&xs, place),
                            sign * *times,
                        );
                    }
                }
            }
        }
    }
    let mut counts = [Sum::default(); 6];
    for (spoke, differences) in spokes.0[..=from.spokes.len].iter().enumerate() {
        checkpoint(1);
        counts.iter_mut().zip(differences).for_each(|(count, more)| *count += more);
        if counts != [Sum::default(); 6] {
            totals.add(
                simd,
                &by_edge.numbers.of_spokes[spoke..=spoke],
                counts.map(|count| count.0.into()),
            );
        }
    }
}
