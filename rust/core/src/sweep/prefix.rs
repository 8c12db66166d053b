//! Many repeats: prefix counts for each middle, and no wedges at all.
//!
//! Take a first event `i`, a partner `j` (same middle, other side, later) and the end `R` of `i`'s
//! window. For a second wedge that starts on side `d`, let the vectors `P(t)` and `Q(t)` count each
//! lane's events on side `d` and on the other side up to time `t`. Let `F(t)` count all such wedges
//! up to `t`, and let `t-` mean strictly before `t`. Then the second wedges that are
//!
//! ```text
//! disjoint:  F(R) - F(j) - P(j) . (Q(R) - Q(j))
//! crossing:  (P(j-) - P(i)) . (Q(R) - Q(j))
//! nested:    F(j-) - F(i) - P(i) . (Q(j-) - Q(i))
//! ```
//!
//! Summed over `j`, these need only sums over the partners in the window, which grow as a partner
//! enters and shrink as it leaves. So an event costs a few passes over the lanes.

use std::ops::Range;

use fearless_simd::Simd;

use super::events::{Events, Moment, Window};
use super::same_middle::SameMiddle;
use super::tuning::{Tuning, Width};
use super::word::{W32, W64, W128, Word};
use crate::Counts;
use crate::counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};

/// Lanes in one AVX2 vector of 32-bit words.
pub(super) const CHUNK: usize = 8;

/// The sums take `lanes * lanes * 8` words. Past this many bytes, which is about an L2 cache, the
/// second wedge's lanes are taken a block at a time.
const BLOCK_BYTES: usize = 1 << 20;

pub(super) fn count<S: Simd>(simd: S, events: &Events, tuning: Tuning) -> Counts {
    match events.shape.width().max(tuning.min_width) {
        Width::U32 => count_in::<S, W32>(simd, events, tuning),
        Width::U64 => count_in::<S, W64>(simd, events, tuning),
        Width::U128 => count_in::<S, W128>(simd, events, tuning),
    }
}

/// `W` holds the pairs of wedges that start at one event.
#[inline(never)]
fn count_in<S: Simd, W: Word>(simd: S, events: &Events, tuning: Tuning) -> Counts {
    let lanes = events.lanes();
    let chunks = BLOCK_BYTES / (2 * lanes * size_of::<PartnerChunk<W>>());
    let block = if tuning.tiny_blocks { 2 } else { chunks.max(1) * CHUNK };
    let mut pairs = Counts::default();
    for first in (0..lanes).step_by(block) {
        let mut sums = Sums::<W>::new(lanes, first..lanes.min(first + block));
        simd.vectorize(
            #[inline(always)]
            || events.slide(&mut sums),
        );
        pairs += sums.pairs;
    }
    let mut same_middle = SameMiddle::<W>::new(lanes);
    events.slide(&mut same_middle);
    same_middle.subtract_from(pairs)
}

/// A few lanes of a vector, for each side.
type Sides<W> = [[W; CHUNK]; 2];

/// The terms of the formulas that depend on `j` alone, by direction and coverage.
type Terms<W> = [[W; 3]; 2];

/// The prefix counts at one end of the window, over the lanes of one block.
struct Prefix<W> {
    counts: Vec<Sides<W>>,
    /// `F`, by direction.
    wedges: [W; 2],
    /// `P . Q`, the same in both directions.
    product: W,
}

impl<W: Word> Prefix<W> {
    #[inline(always)]
    fn count(&self, lane: usize, side: usize) -> W {
        self.counts[lane / CHUNK][side][lane % CHUNK]
    }

    /// Moves past `moment`, and returns the terms of a partner there.
    #[inline(always)]
    fn advance(&mut self, moment: Moment, block: &Range<usize>) -> Terms<W> {
        let (wedges_before, product_before) = (self.wedges, self.product);
        for (lane, side) in in_block(moment, block) {
            let new = self.count(lane, side ^ 1);
            self.wedges[side ^ 1] += new;
        }
        for (lane, side) in in_block(moment, block) {
            self.product += self.count(lane, side ^ 1);
            self.counts[lane / CHUNK][side][lane % CHUNK] += W::ONE;
        }
        let mut terms = Terms::<W>::default();
        for (d, terms) in terms.iter_mut().enumerate() {
            terms[DISJOINT] = self.product - self.wedges[d];
            // `P(j-) . Q(j)` is the old product and the wedges that end here.
            terms[CROSSING] = wedges_before[d] - self.wedges[d] - product_before;
            terms[NESTED] = wedges_before[d];
        }
        terms
    }
}

/// The lane within `block`, and the side, of each event that falls in it.
#[inline(always)]
fn in_block(moment: Moment, block: &Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    let events = moment.events.iter().filter(|event| block.contains(&event.lane()));
    events.map(|event| (event.lane() - block.start, event.side()))
}

/// Sums of the prefix counts over the events of one slot that are in the window.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct PartnerChunk<W> {
    /// At `j-`.
    before: Sides<W>,
    /// At `j`.
    after: Sides<W>,
}

#[derive(Clone, Copy, Default)]
struct PartnerTerms<W> {
    terms: Terms<W>,
    count: W,
}

struct Sums<W> {
    block: Range<usize>,
    /// At `R`.
    lead: Prefix<W>,
    /// At `i`.
    trail: Prefix<W>,
    /// `P(i) . Q(R)`, by direction.
    across: [W; 2],
    /// Slot by slot.
    chunks: Vec<PartnerChunk<W>>,
    terms: Vec<PartnerTerms<W>>,
    /// Pairs of wedges by type, whatever their middles.
    pairs: Counts,
}

impl<W: Word> Sums<W> {
    fn new(lanes: usize, block: Range<usize>) -> Self {
        let chunks = block.len().div_ceil(CHUNK);
        let prefix = || Prefix {
            counts: vec![Sides::<W>::default(); chunks],
            wedges: [W::ZERO; 2],
            product: W::ZERO,
        };
        Self {
            block,
            lead: prefix(),
            trail: prefix(),
            across: [W::ZERO; 2],
            chunks: vec![PartnerChunk::default(); 2 * lanes * chunks],
            terms: vec![PartnerTerms::default(); 2 * lanes],
            pairs: Counts::default(),
        }
    }

    /// Moves one end of the window past `moment`, and adds its events to the sums, or takes them out.
    #[inline(always)]
    fn pass<const ENTER: bool>(&mut self, moment: Moment) {
        let apply = |sum: &mut W, value: W| *sum = if ENTER { *sum + value } else { *sum - value };
        let apply_sides = |sums: &mut Sides<W>, values: Sides<W>| {
            let pairs = sums.as_flattened_mut().iter_mut().zip(values.as_flattened());
            pairs.for_each(|(sum, &value)| apply(sum, value));
        };
        let prefix = if ENTER { &mut self.lead } else { &mut self.trail };
        let size = prefix.counts.len();
        for event in moment.events {
            let row = &mut self.chunks[event.slot() * size..][..size];
            for (chunk, &counts) in row.iter_mut().zip(&prefix.counts) {
                apply_sides(&mut chunk.before, counts);
            }
        }
        let terms = prefix.advance(moment, &self.block);
        for event in moment.events {
            let row = &mut self.chunks[event.slot() * size..][..size];
            for (chunk, &counts) in row.iter_mut().zip(&prefix.counts) {
                apply_sides(&mut chunk.after, counts);
            }
            let sums = &mut self.terms[event.slot()];
            apply(&mut sums.count, W::ONE);
            for (sum, &term) in sums.terms.as_flattened_mut().iter_mut().zip(terms.as_flattened()) {
                apply(sum, term);
            }
        }
    }

    /// The formulas for the wedges that start at a first event, summed over its partners.
    #[inline(always)]
    fn query(&self, partners: usize) -> Terms<W> {
        let size = self.lead.counts.len();
        let row = &self.chunks[partners * size..][..size];
        let PartnerTerms { mut terms, count } = self.terms[partners];
        for (d, terms) in terms.iter_mut().enumerate() {
            let [mut disjoint, mut crossing, mut nested] = [[W::ZERO; CHUNK]; 3];
            for ((sums, lead), trail) in row.iter().zip(&self.lead.counts).zip(&self.trail.counts) {
                let (p_i, q_r) = (trail[d], lead[d ^ 1]);
                for x in 0..CHUNK {
                    disjoint[x] += sums.after[d][x] * q_r[x];
                    crossing[x] += sums.before[d][x] * q_r[x] + p_i[x] * sums.after[d ^ 1][x];
                    nested[x] += p_i[x] * sums.before[d ^ 1][x];
                }
            }
            let sum = |lanes: [W; CHUNK]| lanes.into_iter().fold(W::ZERO, |sum, lane| sum + lane);
            terms[DISJOINT] += count * self.lead.wedges[d] - sum(disjoint);
            terms[CROSSING] += sum(crossing) - count * self.across[d];
            terms[NESTED] += count * (self.trail.product - self.trail.wedges[d]) - sum(nested);
        }
        terms
    }
}

impl<W: Word> Window for Sums<W> {
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        for (lane, side) in in_block(moment, &self.block) {
            self.across[side ^ 1] += self.trail.count(lane, side ^ 1);
        }
        self.pass::<true>(moment);
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        for (lane, side) in in_block(moment, &self.block) {
            self.across[side] += self.lead.count(lane, side ^ 1);
        }
        self.pass::<false>(moment);
        for event in moment.events {
            if self.terms[event.partner_slot()].count == W::ZERO {
                continue;
            }
            for (d, found) in self.query(event.partner_slot()).into_iter().enumerate() {
                let pairs = &mut self.pairs.0[(d ^ event.side()) * OPPOSITE..];
                for (total, count) in pairs.iter_mut().zip(found) {
                    *total += count.get();
                }
            }
        }
    }
}
