//! Many repeats: prefix counts for each middle, and no wedges at all.
//!
//! Take a first event `i`, a partner `j` (same middle, other side, later) and the end `R` of `i`'s
//! window. For a second wedge that starts on side `d`, let the vectors `A(t)` and `B(t)` count each
//! *other* lane's events on side `d` and on the other side up to time `t`. Let `F(t)` count those
//! lanes' wedges up to `t`, and let `t-` mean strictly before `t`. Then the second wedges that are
//!
//! ```text
//! disjoint:  F(R) - F(j) - A(j) . (B(R) - B(j))
//! crossing:  (A(j-) - A(i)) . (B(R) - B(j))
//! nested:    F(j-) - F(i) - A(i) . (B(j-) - B(i))
//! ```
//!
//! A term without `j`, or with nothing else, is a running scalar: those are the `Scalars`. The rest
//! need only sums of vectors over the partners in the window, which grow as a partner enters and
//! shrink as it leaves: those are the `Vectors`. So an event costs a few passes over the lanes.

mod counts;
mod scalars;
mod second_wedges;
mod vectors;
mod window;

use fearless_simd::{Fallback, Simd};

pub(super) use self::counts::CHUNK;
use self::window::Sums;
use super::events::Events;
use super::terms::Terms;
use super::word::{W64, W128, Word};
use crate::model::Counts;
use crate::runtime::{Switches, Width, parallel};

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
        events.all().iter().for_each(|event| sizes[event.slot()] += event.weight as usize);
        sizes.into_iter().all(|size: usize| size <= MOST_IN_A_SLOT)
    };
    wedges <= u32::MAX.into() && (events.edges <= MOST_IN_A_SLOT || slots_are_small())
}

/// How many chunks of lanes a block may have, with words of `word_bytes`.
pub(super) fn chunks_in_cache(lanes: usize, has_ties: bool, word_bytes: usize) -> usize {
    let rows = (1 + usize::from(has_ties)) * 2 * lanes.max(1);
    (BLOCK_BYTES / (rows * CHUNK * word_bytes)).max(LEAST_CHUNKS)
}

/// Makes about `pieces` tasks or more, if there are lanes enough.
pub(super) fn count<S: Simd>(
    simd: S,
    events: &Events,
    wedges: u64,
    pieces: usize,
    threads: usize,
    switches: Switches,
) -> Vec<Counts> {
    let is_narrow = switches.min_width < Width::U128 && fits_64_bits(events, wedges);
    let portable = Fallback::new();
    match (is_narrow, events.is_by_middle()) {
        (true, false) => count_in::<S, W64, false>(simd, events, pieces, threads, switches),
        (true, true) => count_in::<S, W64, true>(simd, events, pieces, threads, switches),
        (false, false) => count_in::<_, W128, false>(portable, events, pieces, threads, switches),
        (false, true) => count_in::<_, W128, true>(portable, events, pieces, threads, switches),
    }
}

#[inline(never)]
fn count_in<S: Simd, W: Word, const BY_MIDDLE: bool>(
    simd: S,
    events: &Events,
    pieces: usize,
    threads: usize,
    switches: Switches,
) -> Vec<Counts> {
    let chunks = events.lanes.div_ceil(CHUNK);
    let in_cache = if switches.tiny {
        1
    } else {
        chunks_in_cache(events.lanes, events.has_ties, size_of::<W>())
    };
    let block = in_cache.min(chunks.div_ceil(pieces));
    let count_block = |(): &mut (), number: usize| {
        let chunks = number * block..chunks.min((number + 1) * block);
        simd.vectorize(
            #[inline(always)]
            || {
                let mut sums = Sums::<W, BY_MIDDLE>::new(events, chunks);
                events.slide(0..events.len(), 0..events.len(), &mut sums);
                sums.finish()
            },
        )
    };
    let terms = parallel::sum(threads, 0..chunks.div_ceil(block), &mut (), |_| (), count_block);
    Terms::counts(terms, BY_MIDDLE)
}
