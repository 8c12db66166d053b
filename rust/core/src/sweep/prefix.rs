//! Many repeats: prefix counts for each middle, and no wedges at all.
//!
//! Take a first event `i`, a partner `j` (same middle, other side, later) and the end `R` of `i`'s
//! window. For a second wedge that starts on side `d`, let the vectors `P(t)` and `Q(t)` count each
//! *other* lane's events on side `d` and on the other side up to time `t`. Let `F(t)` count those
//! lanes' wedges up to `t`, and let `t-` mean strictly before `t`. Then the second wedges that are
//!
//! ```text
//! disjoint:  F(R) - F(j) - P(j) . (Q(R) - Q(j))
//! crossing:  (P(j-) - P(i)) . (Q(R) - Q(j))
//! nested:    F(j-) - F(i) - P(i) . (Q(j-) - Q(i))
//! ```
//!
//! A term without `j`, or with nothing else, is a running scalar: those are the `Scalars`. The rest
//! need only sums of vectors over the partners in the window, which grow as a partner enters and
//! shrink as it leaves: those are the `Vectors`. So an event costs a few passes over the lanes.

mod scalars;
mod seconds;
mod vectors;
mod window;

use std::hint::select_unpredictable;
use std::ops::AddAssign;

use fearless_simd::{Fallback, Simd};

use self::window::Sums;
use super::events::{Event, Events};
use super::ledger::Shares;
use super::tuning::{Tuning, Width};
use super::word::{W64, W128, Word};
use crate::counts::OPPOSITE;
use crate::run::memory;
use crate::team::Team;
use crate::{Counts, Error};

/// Lanes in one AVX2 vector of 64-bit words.
pub(super) const CHUNK: usize = 4;

/// The sums take a word or two for each slot and lane. Past this many bytes, which is about an L2
/// cache, the second wedge's lanes are taken a block at a time.
const BLOCK_BYTES: usize = 1 << 20;

/// Each block slides the window anew, which costs more than a pass over this many chunks.
const LEAST_CHUNKS: usize = 4;

/// Whether 64-bit words hold every result, and their halves every sum of counts.
///
/// `wedges` is no less than the number of wedges.
pub(super) fn fits_64_bits(events: &Events, wedges: u64) -> bool {
    const MOST_IN_A_SLOT: usize = u16::MAX as usize;
    let slots_are_small = || {
        let mut sizes = vec![0; 2 * events.lanes];
        events.all().iter().for_each(|event| sizes[event.slot()] += 1);
        sizes.into_iter().all(|size: usize| size <= MOST_IN_A_SLOT)
    };
    wedges <= u32::MAX.into() && (events.all().len() <= MOST_IN_A_SLOT || slots_are_small())
}

/// How many chunks of lanes a block may have, with words of `word_bytes`.
pub(super) fn chunks_in_cache(events: &Events, word_bytes: usize) -> usize {
    let rows = (1 + usize::from(events.has_ties)) * 2 * events.lanes;
    (BLOCK_BYTES / (rows * CHUNK * word_bytes)).max(LEAST_CHUNKS)
}

/// Makes about `pieces` tasks or more, if there are lanes enough.
pub(super) fn count<S: Simd>(
    simd: S,
    team: &Team,
    events: &Events,
    (wedges, pieces): (u64, usize),
    tuning: Tuning,
) -> Result<Shares<Counts>, Error> {
    let is_narrow = tuning.min_width < Width::U128 && fits_64_bits(events, wedges);
    match (is_narrow, events.homes().is_empty()) {
        (true, true) => count_in::<S, W64, false>(simd, team, events, pieces, tuning),
        (true, false) => count_in::<S, W64, true>(simd, team, events, pieces, tuning),
        (false, true) => count_in::<_, W128, false>(Fallback::new(), team, events, pieces, tuning),
        (false, false) => count_in::<_, W128, true>(Fallback::new(), team, events, pieces, tuning),
    }
}

#[inline(never)]
fn count_in<S: Simd, W: Word, const BY_MIDDLE: bool>(
    simd: S,
    team: &Team,
    events: &Events,
    pieces: usize,
    tuning: Tuning,
) -> Result<Shares<Counts>, Error> {
    let chunks = events.lanes.div_ceil(CHUNK);
    let in_cache = if tuning.tiny_blocks { 1 } else { chunks_in_cache(events, size_of::<W>()) };
    let block = in_cache.min(chunks.div_ceil(pieces));
    let count_block = |(): &mut (), number: usize| {
        let chunks = number * block..chunks.min((number + 1) * block);
        Ok(simd.vectorize(
            #[inline(always)]
            || {
                let mut sums = Sums::<W, BY_MIDDLE>::new(team.run, events, chunks);
                events.slide(0..events.all().len(), &mut sums);
                sums.finish()
            },
        ))
    };
    let Shares(terms) = team.sum(chunks.div_ceil(block), &mut (), count_block)?;
    team.run.check()?;
    let counts = |terms: [W; 6]| Counts(terms.map(W::get));
    let both_sides = |Terms([a, b]): Terms<W>| counts(std::array::from_fn(|at| a[at] + b[at]));
    Ok(Shares(match BY_MIDDLE {
        true => terms.into_iter().map(both_sides).collect(),
        false => terms[0].0.map(counts).into(),
    }))
}

/// Part of the formulas' sums, by the side of the first event and by type. Only the whole is sure
/// not to have wrapped.
#[derive(Clone, Copy, Default)]
struct Terms<W>([[W; 6]; 2]);

impl<W: Word> Terms<W> {
    /// `by_coverage` takes the side of the first event and the direction `d`.
    #[inline(always)]
    fn sum(by_coverage: impl Fn(usize, usize) -> [W; 3]) -> Self {
        let mut terms = Self::default();
        for (side, d) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            terms.0[side][(side ^ d) * OPPOSITE..][..3].copy_from_slice(&by_coverage(side, d));
        }
        terms
    }
}

impl<W: Word> AddAssign for Terms<W> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        let sums = self.0.as_flattened_mut().iter_mut();
        sums.zip(other.0.as_flattened()).for_each(|(sum, &term)| *sum += term);
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Chunk<W>([W; CHUNK]);

/// The prefix counts at one end of the window.
struct Prefix<W> {
    /// Each lane's events, with a half of the word for each side.
    counts: Box<[Chunk<W>]>,
    /// `F` for each direction and then `P . Q`: over each lane, and over all.
    of_lanes: Box<[[W; 3]]>,
    of_all: [W; 3],
}

/// The place of `P . Q`, which is the same in both directions.
const PRODUCT: usize = 2;

/// `value` for the direction `d`, and zero for the other.
#[inline(always)]
fn only<W: Word>(d: usize, value: W) -> [W; 2] {
    let forward = select_unpredictable(d == 0, value, W::ZERO);
    [forward, value - forward]
}

impl<W: Word> Prefix<W> {
    #[inline(always)]
    fn new(lanes: usize) -> Self {
        let chunks = lanes.div_ceil(CHUNK);
        memory::claim(chunks * 4 * size_of::<Chunk<W>>());
        Self {
            counts: vec![Chunk::default(); chunks].into(),
            of_lanes: vec![[W::ZERO; 3]; CHUNK * chunks].into(),
            of_all: [W::ZERO; 3],
        }
    }

    #[inline(always)]
    fn both(&self, lane: usize) -> W {
        self.counts[lane / CHUNK].0[lane % CHUNK]
    }

    #[inline(always)]
    fn count(&self, lane: usize, side: usize) -> W {
        self.both(lane).half(side)
    }

    #[inline(always)]
    fn advance(&mut self, events: &[Event]) {
        for event in events {
            let new = only(event.side() ^ 1, self.count(event.lane(), event.side() ^ 1));
            for sums in [&mut self.of_lanes[event.lane()], &mut self.of_all] {
                sums[0] += new[0];
                sums[1] += new[1];
            }
        }
        for event in events {
            let new = self.count(event.lane(), event.side() ^ 1);
            self.of_lanes[event.lane()][PRODUCT] += new;
            self.of_all[PRODUCT] += new;
            self.counts[event.lane() / CHUNK].0[event.lane() % CHUNK] += W::UNITS[event.side()];
        }
    }

    /// `F` for each direction and then `P . Q`, over the lanes other than `lane`.
    #[inline(always)]
    fn outside(&self, lane: usize) -> [W; 3] {
        let (all, own) = (self.of_all, self.of_lanes[lane]);
        [all[0] - own[0], all[1] - own[1], all[PRODUCT] - own[PRODUCT]]
    }
}
