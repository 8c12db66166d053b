//! Few wedges: compare each with those that lie near it in time, eight at once.
//!
//! The wedges of many stretches share one batch, and a vector holds eight neighbouring wedges
//! whatever their stretch. So a stretch of two or three wedges costs no set-up of its own.

mod credits;

use fearless_simd::{i32x4, i32x8, prelude::*};

use self::credits::Credits;
use super::Start;
use super::buckets::Hit;
use super::ledger::Payees;
use super::tuning::Tuning;
use crate::Counts;
use crate::counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};
use crate::run::checkpoint_if_long;
use crate::timeline::Order;

const LANES: usize = 8;

/// A hit's wedges are made this many at once. Most hits have no more.
const SPOKES: usize = 4;

/// A batch is counted when it has this many new wedges, so that its columns stay in L1.
const BATCH_WEDGES: usize = 768;

/// The most wedges that are kept at once. With the padding, columns lie in different cache sets.
const CAPACITY: usize = 2184;

/// A stretch with no more wedges than this always fits, beside what is left of earlier ones.
pub(super) const SURE_WEDGES: usize = CAPACITY / 2 - LANES;

/// A lane of a tally holds two counts of 16 bits, a step adds at most 1 to either, and a block
/// takes fewer steps than there are wedges.
const STEPS_PER_TALLY: usize = u16::MAX as usize - CAPACITY;

/// What a pair of wedges adds to a tally: 1 if they run the same way, and `1 << 16` if not.
const SAME_WAY: i32 = 1;

/// The `way` of a backward wedge. That of a forward one is 0.
const BACKWARD: i32 = SAME_WAY | 1 << 16;

/// Wedges, stretch by stretch, each stretch's by ascending `key`.
#[derive(Clone, Copy, Default)]
struct Columns<T> {
    stretch: T,
    /// The order of the first spoke of the wedge's hit: no later than the wedge's own spoke.
    key: T,
    first: T,
    last: T,
    /// The reach of `first`, or -1 if the two edges tie.
    reach: T,
    middle: T,
    way: T,
}

/// Applies an expression to each column. A closure would not be compiled for the instruction set.
macro_rules! each_column {
    ($columns:expr, $column:ident => $body:expr) => {{
        let Columns { stretch, key, first, last, reach, middle, way } = $columns;
        each_column!(@ $column => $body; stretch, key, first, last, reach, middle, way)
    }};
    (@ $column:ident => $body:expr; $($name:ident),*) => {
        Columns { $($name: { let $column = $name; $body }),* }
    };
}

/// Of a fixed size, so that one register addresses all the columns.
type Batch = Columns<[i32; CAPACITY + LANES]>;

pub(super) struct AllPairs {
    batch: Box<Batch>,
    len: usize,
    counts: Counts,
    /// In place of `counts`, for the tables.
    credits: Option<Credits>,
}

impl Default for AllPairs {
    fn default() -> Self {
        let batch = each_column!(Columns::<()>::default(), _column => [0; CAPACITY + LANES]);
        Self { batch: Box::new(batch), len: 0, counts: Counts::default(), credits: None }
    }
}

impl AllPairs {
    /// Says who is paid by `finish`. Buffers that have had payees always have them.
    pub fn begin(&mut self, payees: Option<&Payees>) {
        if let Some(&Payees { grain, .. }) = payees {
            self.credits.get_or_insert_with(|| Credits::new(grain)).grain = grain;
        }
    }

    /// Takes whole stretches, and keeps only the wedges that later ones may still meet.
    ///
    /// Returns false if too many of those lie near each other. Then all since `finish` is lost.
    #[inline(never)]
    #[must_use]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        mut hits: &[Hit],
        from: &Start,
        tuning: Tuning,
    ) -> bool {
        let least = if tuning.tiny_blocks { 3 } else { BATCH_WEDGES };
        while let Some(hit) = hits.first() {
            checkpoint_if_long(hits.len());
            let needed = self.len + from.segment(hit).wedges as usize;
            let room = needed.max(2 * self.len).max(least);
            if room > CAPACITY {
                (self.len, self.counts) = (0, Counts::default());
                self.credits.as_mut().map(Credits::forget);
                return false;
            }
            let taken = simd.vectorize(
                #[inline(always)]
                || self.expand(simd, hits, from, room),
            );
            hits = &hits[taken..];
            if !hits.is_empty() || self.len >= least {
                self.count_batch(
                    simd,
                    hits.first().map(|hit| (hit.stretch, from.segment(hit).key)),
                );
            }
        }
        true
    }

    /// The butterflies among all that was added since the last call.
    pub fn finish<S: Simd>(&mut self, simd: S, payees: Option<&Payees>) -> Counts {
        if self.len > 0 {
            self.count_batch(simd, None);
        }
        match self.credits.as_mut().zip(payees) {
            Some((credits, payees)) => credits.pay(payees),
            None => std::mem::take(&mut self.counts),
        }
    }

    /// Makes the wedges of as many hits as there is `room` for, and returns how many that is.
    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, hits: &[Hit], from: &Start, room: usize) -> usize {
        let (out, spokes, segments) = (&mut *self.batch, from.spokes, from.segments);
        let (orders, reaches) = (&spokes.order[..spokes.room()], &spokes.reach[..spokes.room()]);
        let (mut len, room, mut rest) = (self.len as u32, room.min(CAPACITY) as u32, hits);
        while let [hit, later @ ..] = rest {
            let segment = &segments[hit.segment as usize];
            let (mut spoke, end) = (segment.first_spoke, len + segment.wedges);
            if end > room {
                break;
            }
            let (other, other_reach) =
                (i32x4::splat(simd, hit.order), i32x4::splat(simd, hit.reach));
            while len < end {
                let (from, to) = (spoke as usize, len as usize);
                let own = i32x4::from_slice(simd, &orders[from..from + SPOKES]);
                let reach = i32x4::from_slice(simd, &reaches[from..from + SPOKES]);
                let wedges = Columns {
                    stretch: i32x4::splat(simd, hit.stretch as i32),
                    key: i32x4::splat(simd, segment.key),
                    first: own.min(other),
                    last: own.max(other),
                    reach: reach.min(other_reach) | own.simd_eq(other).to_vector(),
                    middle: i32x4::splat(simd, segment.middle as i32),
                    way: own.simd_gt(other).to_vector() & BACKWARD,
                };
                wedges.stretch.store_slice(&mut out.stretch[to..to + SPOKES]);
                wedges.key.store_slice(&mut out.key[to..to + SPOKES]);
                wedges.first.store_slice(&mut out.first[to..to + SPOKES]);
                wedges.last.store_slice(&mut out.last[to..to + SPOKES]);
                wedges.reach.store_slice(&mut out.reach[to..to + SPOKES]);
                wedges.middle.store_slice(&mut out.middle[to..to + SPOKES]);
                wedges.way.store_slice(&mut out.way[to..to + SPOKES]);
                (spoke, len) = (spoke + SPOKES as u32, len + SPOKES as u32);
            }
            (len, rest) = (end, later);
        }
        self.len = len as usize;
        hits.len() - rest.len()
    }

    /// Counts and drops the wedges that cannot meet the `next`, given by its stretch and key.
    #[inline(never)]
    fn count_batch<S: Simd>(&mut self, simd: S, next: Option<(u32, Order)>) {
        let (batch, len) = (&mut *self.batch, self.len);
        // Padding that reaches nothing, and that nothing reaches.
        batch.key[len..len + LANES].fill(Order::MAX);
        batch.reach[len..len + LANES].fill(-1);
        let open = next.and_then(|(stretch, key)| {
            let same = batch.stretch[..len].iter().rev().take_while(|&&id| id == stretch as i32);
            (len - same.count()..len).find(|&at| batch.reach[at] >= key)
        });
        let done = open.map_or(len, |open| open - open % LANES);
        if let Some(credits) = &mut self.credits {
            credits.count(simd, batch, done, len);
        } else {
            self.counts += simd.vectorize(
                #[inline(always)]
                || {
                    let (counts, tally) = (Counts::default(), Tally::new(simd));
                    let mut total = Total { counts, tally, steps: 0 };
                    batch.compare(simd, done, &mut total);
                    total.counts += total.tally.counts();
                    total.counts
                },
            );
        }
        if done < len {
            each_column!(batch, column => column.copy_within(done..len, 0));
        }
        self.len = len - done;
    }
}

impl Batch {
    /// The eight wedges from `at` on.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, at: usize) -> Columns<i32x8<S>> {
        each_column!(self, column => i32x8::from_slice(simd, &column[at..at + LANES]))
    }

    /// Compares each block before `done` with itself moved on by 1, 2, 3... places. Keys ascend, so
    /// once a lane meets another stretch or a key beyond its reach, it has met all its butterflies.
    /// That is so at the padding, at the latest.
    #[inline(always)]
    fn compare<S: Simd>(&self, simd: S, done: usize, scorer: &mut impl Scorer<S>) {
        for at in (0..done.min(CAPACITY)).step_by(LANES) {
            let mut i = self.block(simd, at);
            i.way ^= SAME_WAY;
            let mut later = at + 1;
            while later <= CAPACITY {
                let j = self.block(simd, later);
                let near = i.stretch.simd_eq(j.stretch) & !j.key.simd_gt(i.reach);
                if !near.any_true() {
                    break;
                }
                scorer.meet(&i, &j, later);
                later += 1;
            }
            scorer.end_block(simd, at, later);
        }
    }
}

/// What [`Batch::compare`] does with the wedges that it brings together.
trait Scorer<S: Simd> {
    /// `j` is the block from `later` on. The `way` of `i` has been flipped by [`SAME_WAY`].
    fn meet(&mut self, i: &Columns<i32x8<S>>, j: &Columns<i32x8<S>>, later: usize);
    /// The block at `at` has met all those before `beyond`.
    fn end_block(&mut self, simd: S, at: usize, beyond: usize);
}

struct Total<S: Simd> {
    counts: Counts,
    tally: Tally<S>,
    steps: usize,
}

impl<S: Simd> Scorer<S> for Total<S> {
    #[inline(always)]
    fn meet(&mut self, i: &Columns<i32x8<S>>, j: &Columns<i32x8<S>>, _: usize) {
        self.tally.add(&Tally::of(i, j));
    }

    #[inline(always)]
    fn end_block(&mut self, simd: S, at: usize, beyond: usize) {
        self.steps += beyond - at;
        if self.steps >= STEPS_PER_TALLY {
            self.counts += self.tally.counts();
            (self.tally, self.steps) = (Tally::new(simd), 0);
        }
    }
}

/// Butterflies per lane.
#[derive(Clone, Copy)]
struct Tally<S: Simd> {
    any: i32x8<S>,
    disjoint: i32x8<S>,
    nested: i32x8<S>,
}

impl<S: Simd> Tally<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zero = i32x8::splat(simd, 0);
        Self { any: zero, disjoint: zero, nested: zero }
    }

    #[inline(always)]
    fn of(i: &Columns<i32x8<S>>, j: &Columns<i32x8<S>>) -> Self {
        let (later_first, earlier_last) = (i.first.max(j.first), i.last.min(j.last));
        // Negative unless all four times lie within `delta`. A sign bit is cheaper than a mask.
        let slack = (i.reach - j.last) | (j.reach - i.last);
        let tied =
            i.first.simd_eq(j.first) | i.last.simd_eq(j.last) | later_first.simd_eq(earlier_last);
        let distinct = i.stretch.simd_eq(j.stretch) & !(tied | i.middle.simd_eq(j.middle));
        let any = (i.way ^ j.way) & ((distinct.to_vector() & !slack) >> 31);
        let disjoint = later_first.simd_gt(earlier_last);
        let nested = i.first.simd_gt(j.first) ^ i.last.simd_gt(j.last);
        Self { any, disjoint: any & disjoint.to_vector(), nested: any & nested.to_vector() }
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.any += other.any;
        self.disjoint += other.disjoint;
        self.nested += other.nested;
    }

    #[inline(always)]
    fn only(&self, lanes: i32x8<S>) -> Self {
        Self { any: self.any & lanes, disjoint: self.disjoint & lanes, nested: self.nested & lanes }
    }

    #[inline(always)]
    fn counts(&self) -> Counts {
        let mut halves = [[0; 2]; 3];
        for (halves, lanes) in halves.iter_mut().zip([self.any, self.disjoint, self.nested]) {
            halves[0] = (lanes & 0xffff).reduce_sum() as u64;
            halves[1] = ((lanes >> 16) & 0xffff).reduce_sum() as u64;
        }
        counts_of(halves)
    }
}

/// From the sums of each half of a [`Tally`]'s three parts.
#[inline(always)]
fn counts_of([any, disjoint, nested]: [[u64; 2]; 3]) -> Counts {
    let mut counts = Counts::default();
    for (half, direction) in [(0, 0), (1, OPPOSITE)] {
        counts.0[direction + DISJOINT] = disjoint[half].into();
        counts.0[direction + CROSSING] = (any[half] - disjoint[half] - nested[half]).into();
        counts.0[direction + NESTED] = nested[half].into();
    }
    counts
}
