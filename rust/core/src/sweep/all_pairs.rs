//! Few wedges: compare each with those that lie near it in time, eight at once.
//!
//! The wedges of many pairs of vertices share one batch, and a vector holds eight neighbouring
//! wedges whatever their pair. So a pair of two or three wedges costs no set-up of its own.

use fearless_simd::{i32x8, prelude::*};

use super::gather::{Hit, Spoke};
use super::tuning::Tuning;
use crate::Counts;
use crate::counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};

const LANES: usize = 8;

/// A batch is counted at the first new pair past this many wedges: six columns of them stay in L1.
const BATCH_WEDGES: usize = 1024;

/// A step adds at most 1 to a lane, and the lanes are emptied after a block that brings the steps
/// to this many. A block takes fewer steps than its pair has wedges, which `plan` keeps below
/// `2^30`, so no lane overflows.
const STEPS_PER_TALLY: usize = 1 << 16;

/// The wedges of a batch, pair by pair, each pair's by ascending `key`.
#[derive(Default)]
pub(super) struct AllPairs {
    batch_wedges: usize,
    len: usize,
    /// The end vertex.
    pair: Vec<i32>,
    /// The order of the first spoke of the wedge's hit: no later than the wedge's own spoke.
    key: Vec<i32>,
    first: Vec<i32>,
    last: Vec<i32>,
    /// The reach of `first`.
    reach: Vec<i32>,
    /// The middle, with the sign bit set on a backward wedge.
    tag: Vec<i32>,
    counts: Counts,
}

impl AllPairs {
    pub fn new(tuning: Tuning) -> Self {
        Self { batch_wedges: if tuning.tiny_blocks { 3 } else { BATCH_WEDGES }, ..Self::default() }
    }

    /// Takes the wedges of whole pairs, or of a whole stretch of one.
    #[inline(never)]
    pub fn add<S: Simd>(&mut self, simd: S, mut hits: &[Hit], spokes: &[Spoke]) {
        while !hits.is_empty() {
            let (mut taken, mut wedges) = (0, self.len);
            while let Some(hit) = hits.get(taken) {
                if wedges >= self.batch_wedges && taken > 0 && hit.end != hits[taken - 1].end {
                    break;
                }
                wedges += hit.wedges as usize;
                taken += 1;
            }
            self.expand(&hits[..taken], spokes, wedges);
            hits = &hits[taken..];
            if self.len >= self.batch_wedges {
                self.count_batch(simd);
            }
        }
    }

    /// The butterflies among all that was added since the last call.
    pub fn finish<S: Simd>(&mut self, simd: S) -> Counts {
        self.count_batch(simd);
        std::mem::take(&mut self.counts)
    }

    fn columns(&mut self, len: usize) -> [&mut [i32]; 6] {
        let Self { pair, key, first, last, reach, tag, .. } = self;
        [pair, key, first, last, reach, tag].map(|column| {
            if column.len() < len {
                column.resize(len, 0);
            }
            &mut column[..len]
        })
    }

    fn expand(&mut self, hits: &[Hit], spokes: &[Spoke], room: usize) {
        let mut len = self.len;
        let [pair, key, first, last, reach, tag] = self.columns(room);
        for hit in hits {
            let spokes = &spokes[hit.spokes()];
            for spoke in spokes {
                let (own, other) = (spoke.stamp, hit.stamp);
                pair[len] = hit.end as i32;
                key[len] = spokes[0].stamp.order;
                first[len] = own.order.min(other.order);
                last[len] = own.order.max(other.order);
                reach[len] = own.reach.min(other.reach);
                tag[len] = spoke.middle as i32 | (other.order - own.order) & i32::MIN;
                len += usize::from(own.order != other.order);
            }
        }
        self.len = len;
    }

    #[inline(never)]
    fn count_batch<S: Simd>(&mut self, simd: S) {
        let len = std::mem::take(&mut self.len);
        if len < 2 {
            return;
        }
        // Padding that reaches nothing, and that nothing reaches.
        let [pair, key, first, last, reach, tag] = self.columns(len + LANES);
        key[len..].fill(i32::MAX);
        reach[len..].fill(-1);
        let batch = Batch { pair, key, first, last, reach, tag };
        let counts = simd.vectorize(
            #[inline(always)]
            || batch.count(simd, len),
        );
        self.counts += counts;
    }
}

struct Batch<'a> {
    pair: &'a [i32],
    key: &'a [i32],
    first: &'a [i32],
    last: &'a [i32],
    reach: &'a [i32],
    tag: &'a [i32],
}

/// Eight neighbouring wedges of a [`Batch`].
struct Block<S: Simd> {
    pair: i32x8<S>,
    key: i32x8<S>,
    first: i32x8<S>,
    last: i32x8<S>,
    reach: i32x8<S>,
    tag: i32x8<S>,
}

impl Batch<'_> {
    /// The blocks that start at `from`, at `from + 1`, and so on.
    #[inline(always)]
    fn blocks<S: Simd>(&self, simd: S, from: usize) -> impl Iterator<Item = Block<S>> {
        let Self { pair, key, first, last, reach, tag } = *self;
        let [pair, key, first, last, reach, tag] =
            [pair, key, first, last, reach, tag].map(|column| column[from..].windows(LANES));
        pair.zip(key).zip(first.zip(last)).zip(reach.zip(tag)).map(
            #[inline(always)]
            move |(((pair, key), (first, last)), (reach, tag))| Block {
                pair: i32x8::from_slice(simd, pair),
                key: i32x8::from_slice(simd, key),
                first: i32x8::from_slice(simd, first),
                last: i32x8::from_slice(simd, last),
                reach: i32x8::from_slice(simd, reach),
                tag: i32x8::from_slice(simd, tag),
            },
        )
    }

    /// Compares each block with itself moved on by 1, 2, 3... places. Keys ascend, so once a lane
    /// meets another pair or a key beyond its reach, it has met all its butterflies.
    #[inline(always)]
    fn count<S: Simd>(&self, simd: S, len: usize) -> Counts {
        let mut counts = Counts::default();
        let mut tally = Tally::new(simd);
        let mut steps = 0;
        for at in (0..len).step_by(LANES) {
            let mut blocks = self.blocks(simd, at);
            let Some(i) = blocks.next() else { break };
            for j in blocks {
                if !(i.pair.simd_eq(j.pair) & !j.key.simd_gt(i.reach)).any_true() {
                    break;
                }
                tally.add(&i, &j);
                steps += 1;
            }
            if steps >= STEPS_PER_TALLY {
                counts += tally.counts();
                (tally, steps) = (Tally::new(simd), 0);
            }
        }
        counts += tally.counts();
        counts
    }
}

/// Butterflies per lane: `[of both directions, of opposite directions]`.
struct Tally<S: Simd> {
    any: [i32x8<S>; 2],
    disjoint: [i32x8<S>; 2],
    nested: [i32x8<S>; 2],
}

impl<S: Simd> Tally<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zero = [i32x8::splat(simd, 0); 2];
        Self { any: zero, disjoint: zero, nested: zero }
    }

    /// A true lane is -1, so subtracting a mask counts it.
    #[inline(always)]
    fn add(&mut self, i: &Block<S>, j: &Block<S>) {
        let (later_first, earlier_last) = (i.first.max(j.first), i.last.min(j.last));
        let tags = i.tag ^ j.tag;
        // Negative unless all four times lie within `delta`. A sign bit is cheaper than a mask.
        let slack = (i.reach - j.last) | (j.reach - i.last);
        let tied =
            i.first.simd_eq(j.first) | i.last.simd_eq(j.last) | later_first.simd_eq(earlier_last);
        let same_middle = (tags << 1).simd_eq(0);
        let distinct = (i.pair.simd_eq(j.pair) & !(tied | same_middle)).to_vector();
        let valid = (distinct & !slack) >> 31;
        let disjoint = later_first.simd_gt(earlier_last).to_vector();
        let nested = (i.first.simd_gt(j.first) ^ i.last.simd_gt(j.last)).to_vector();
        for (direction, valid) in [valid, valid & (tags >> 31)].into_iter().enumerate() {
            self.any[direction] -= valid;
            self.disjoint[direction] -= valid & disjoint;
            self.nested[direction] -= valid & nested;
        }
    }

    #[inline(always)]
    fn counts(&self) -> Counts {
        let crossing = [0, 1].map(
            #[inline(always)]
            |d| self.any[d] - self.disjoint[d] - self.nested[d],
        );
        let mut counts = Counts::default();
        for (coverage, [both, opposite]) in
            [(DISJOINT, self.disjoint), (CROSSING, crossing), (NESTED, self.nested)]
        {
            for (direction, lanes) in [(0, both - opposite), (OPPOSITE, opposite)] {
                let sum: u64 = lanes.iter().map(|&lane| lane as u64).sum();
                counts.0[direction + coverage] = sum.into();
            }
        }
        counts
    }
}
