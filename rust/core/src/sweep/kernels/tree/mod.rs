//! Many wedges, few repeats: keep the window's wedges in a counting tree, and ask it twice for each.
//!
//! A wedge's *direction* is the side of its first event. Wedges enter in order of their ends, and
//! the tree is only asked for those that start in the window, so it never needs a deletion.

mod fenwick;
mod seconds;
mod slots;
mod sums;
mod window;

use std::ops::Range;

use fearless_simd::{Fallback, Simd};

pub(super) use self::fenwick::{Fenwick, levels_for};
use self::window::Tree;
use super::events::Events;
use super::terms::Terms;
use super::word::{W32, W64, W128, Word};
use crate::model::Counts;
use crate::runtime::{STEPS_PER_CHECK, Switches, Width, checkpoint, parallel};

/// How often to look for an overflow or a stop. An event of a light lane takes microseconds.
const EVENTS_PER_CHECK: usize = 1024;

/// The butterflies of `runs`, whose orders count their moments, as about `pieces` tasks.
pub(super) fn count<S: Simd>(
    simd: S,
    runs: &Events,
    pieces: usize,
    threads: usize,
    switches: Switches,
) -> Vec<Counts> {
    // The second wedges' sums have no pieces.
    let pieces = if runs.is_by_middle() { 1 } else { pieces };
    let last_before = |piece: usize| (runs.len() * piece / pieces).checked_sub(1);
    let cut = |piece| last_before(piece).map_or(0, |last| runs.end_of_moment(last));
    let count_piece = |(): &mut (), piece| {
        let piece = Piece::new(runs, cut(piece)..cut(piece + 1), switches);
        match runs.is_by_middle() {
            true => piece.count::<S, true>(simd, switches),
            false => piece.count::<S, false>(simd, switches),
        }
    };
    let terms = parallel::sum(threads, 0..pieces, &mut (), |_| (), count_piece);
    Terms::counts(terms, runs.is_by_middle())
}

/// A part of the window's slide. Its terms mean something only when added to the other parts'.
struct Piece<'a> {
    runs: &'a Events,
    entering: Range<usize>,
    leaving: Range<usize>,
    /// How many events may enter or leave between two looks for an overflow.
    step: usize,
}

impl<'a> Piece<'a> {
    fn new(runs: &'a Events, entering: Range<usize>, switches: Switches) -> Self {
        let leaving = runs.left_before(entering.start)..runs.left_before(entering.end);
        Self { runs, entering, leaving, step: if switches.tiny { 2 } else { EVENTS_PER_CHECK } }
    }

    fn count<S: Simd, const BY_MIDDLE: bool>(
        &self,
        simd: S,
        switches: Switches,
    ) -> Vec<Terms<W128>> {
        if self.entering.is_empty() {
            return Vec::new();
        }
        let all = self.runs.all();
        let moments =
            (all[self.entering.end - 1].order - all[self.leaving.start].order) as usize + 1;
        // Each choice of word and levels is another copy of the kernel, so rare cases take a larger.
        let levels = levels_for(moments).max(if switches.tiny { 2 + moments % 6 } else { 0 });
        let attempt = |width| match (width, levels) {
            _ if width < switches.min_width => None,
            (Width::U32, ..=3) => self.slide::<S, W32, 3, BY_MIDDLE>(simd, moments),
            (Width::U32, 4) => self.slide::<S, W32, 4, BY_MIDDLE>(simd, moments),
            (Width::U64, ..=4) if !BY_MIDDLE => self.slide::<S, W64, 4, false>(simd, moments),
            (Width::U64, ..=6) => self.slide::<S, W64, 6, BY_MIDDLE>(simd, moments),
            (Width::U128, _) => self.slide::<_, W128, 8, BY_MIDDLE>(Fallback::new(), moments),
            _ => None,
        };
        let terms = [Width::U32, Width::U64, Width::U128].into_iter().find_map(attempt);
        terms.expect("a billion edges have fewer than 2^64 wedges")
    }

    /// Gives up as soon as a window has more wedges than half of `W` holds.
    #[inline(never)]
    fn slide<S: Simd, W: Word, const LEVELS: usize, const BY_MIDDLE: bool>(
        &self,
        simd: S,
        moments: usize,
    ) -> Option<Vec<Terms<W128>>> {
        let Self { runs, entering, leaving, step } = self;
        simd.vectorize(
            #[inline(always)]
            || {
                let first = leaving.start;
                let all = &runs.all()[first..entering.end];
                let mut tree = Tree::<W, LEVELS, BY_MIDDLE>::new(runs, all, moments);
                let (mut lead, mut trail) = (first, first);
                while lead < entering.end || trail < leaving.end {
                    // First the window is filled, up to where the piece before left it.
                    let goal = if lead < entering.start { entering.start } else { entering.end };
                    let step_from =
                        |place: usize, end: usize| runs.end_of_moment(end.min(place + step) - 1);
                    let most_left = step_from(trail, entering.end);
                    let end = step_from(lead, goal).min(runs.beyond(most_left));
                    let left = runs.left_before(end).clamp(first, most_left);
                    runs.slide(lead..end, trail..left, &mut tree);
                    checkpoint((end - lead + left - trail) * STEPS_PER_CHECK / EVENTS_PER_CHECK);
                    if tree.has_overflowed() {
                        return None;
                    }
                    if lead < end && end == entering.start {
                        tree.clear_sums();
                    }
                    (lead, trail) = (end, left);
                }
                Some(tree.terms())
            },
        )
    }
}
