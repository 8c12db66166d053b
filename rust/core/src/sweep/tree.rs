//! Many wedges, few repeats: keep the window's wedges in counting trees, and ask TBC++'s three
//! questions of each wedge as its first event leaves.
//!
//! A wedge's *direction* is the side of its first event. Wedges enter in order of their ends and
//! leave in order of their starts, so neither tree ever needs a deletion.

use std::ops::Range;

use fearless_simd::{Fallback, Simd};

use super::events::{Events, Moment, Window};
use super::same_middle::SameMiddle;
use super::tuning::{Tuning, Width};
use super::wide_tree::{WideTrees, levels_for};
use super::word::{W32, W64, W128, Word};
use crate::Counts;
use crate::counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};

/// The tree of the wedges that have entered, by their starts.
const ENTERED: usize = 0;
/// The tree of the wedges that have left, by their ends.
const LEFT: usize = 1;

/// The butterflies whose first event is in the `piece`th of `pieces` parts of `events`.
pub(super) fn count<S: Simd>(
    simd: S,
    events: &Events,
    (piece, pieces): (usize, usize),
    tuning: Tuning,
) -> Counts {
    let cut = |piece: usize| match (events.all().len() * piece / pieces).checked_sub(1) {
        Some(last) => events.after(events.all()[last].order),
        None => 0,
    };
    let firsts = cut(piece)..cut(piece + 1);
    if firsts.is_empty() {
        return Counts::default();
    }
    let entering = firsts.start..events.after(events.reach()[firsts.end - 1]);
    let part = Part { events, firsts, entering };
    // Each choice of word and levels is another copy of the kernel, so the rare ones share.
    let least_levels = if tuning.tiny_blocks { 3 + piece } else { 0 };
    let levels = levels_for(part.entering.len()).max(least_levels);
    let attempt = |width| match (width, levels) {
        _ if width < tuning.min_width => None,
        (Width::U32, ..=3) => part.count::<S, W32, 3>(simd),
        (Width::U32, 4) => part.count::<S, W32, 4>(simd),
        (Width::U32, 5) => part.count::<S, W32, 5>(simd),
        (Width::U32, _) => None,
        (Width::U64, ..=5) => part.count::<S, W64, 5>(simd),
        (Width::U64, _) => part.count::<S, W64, 8>(simd),
        (Width::U128, _) => part.count::<Fallback, W128, 8>(Fallback::new()),
    };
    let counts = [Width::U32, Width::U64, Width::U128].into_iter().find_map(attempt);
    counts.expect("a billion edges have fewer than 2^64 wedges")
}

struct Part<'a> {
    events: &'a Events,
    firsts: Range<usize>,
    /// Those, and the events within their reach.
    entering: Range<usize>,
}

impl Part<'_> {
    /// Gives up as soon as a window has more wedges than half of `W` holds.
    #[inline(never)]
    fn count<S: Simd, W: Word, const LEVELS: usize>(&self, simd: S) -> Option<Counts> {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut trees = Trees::<W, LEVELS>::new(self.events, self.entering.clone());
                self.events.slide(self.firsts.clone(), &mut trees);
                if trees.has_failed() {
                    return None;
                }
                let [[a, b], [c, d]] =
                    trees.pairs.map(|by_side| by_side.map(|sums| sums.map(Word::get)));
                let pair = |kind: usize| match kind.checked_sub(OPPOSITE) {
                    None => a[kind] + d[kind],
                    Some(coverage) => b[coverage] + c[coverage],
                };
                Some(Counts(std::array::from_fn(pair)) - trees.same_middle.pairs())
            },
        )
    }
}

/// Wedges by one moment. Like every count of wedges here, a word has a half for each direction.
#[derive(Clone, Copy, Default)]
struct AtMoment<W> {
    /// Have entered, and start here.
    starting: W,
    /// Have entered, and end before here.
    ended_before: W,
    /// Are in the window, and end here.
    ending: W,
}

/// The part of `Trees::ranks` that is in the window.
#[derive(Clone, Copy, Default)]
struct Queue {
    head: u32,
    tail: u32,
}

impl Queue {
    fn range(self) -> Range<usize> {
        self.head as usize..self.tail as usize
    }
}

struct Trees<W: Word, const LEVELS: usize> {
    /// The moments of the events, slot by slot.
    ranks: Vec<u32>,
    queues: Vec<Queue>,
    trees: WideTrees<W, LEVELS>,
    moments: Vec<AtMoment<W>>,
    entered: W,
    left: W,
    /// The wedges in the window, and the most that there have been.
    live: u64,
    most_live: u64,
    /// Pairs of wedges whatever their middles, by the direction of each and by coverage. Under a
    /// billion events each start at most `HALF_MAX` wedges, which each meet at most as many.
    pairs: Box<[[[W::Wide; 3]; 2]; 2]>,
    same_middle: SameMiddle<W>,
}

impl<W: Word, const LEVELS: usize> Trees<W, LEVELS> {
    #[inline(always)]
    fn new(events: &Events, entering: Range<usize>) -> Self {
        let mut queues = vec![Queue::default(); 2 * events.lanes];
        for event in &events.all()[entering.clone()] {
            queues[event.slot()].tail += 1;
        }
        let same_middle =
            SameMiddle::new(queues.chunks(2).map(|lane| [lane[0].tail, lane[1].tail]));
        let mut offset = 0;
        for queue in &mut queues {
            let size = queue.tail;
            *queue = Queue { head: offset, tail: offset };
            offset += size;
        }
        Self {
            ranks: vec![0; entering.len()],
            queues,
            trees: WideTrees::new(entering.len()),
            moments: vec![AtMoment::default(); entering.len()],
            entered: W::ZERO,
            left: W::ZERO,
            live: 0,
            most_live: 0,
            pairs: Box::default(),
            same_middle,
        }
    }
}

impl<W: Word, const LEVELS: usize> Window for Trees<W, LEVELS> {
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        let ended_before = self.entered;
        for event in moment.events {
            let direction = event.side() ^ 1;
            let starts = &self.ranks[self.queues[event.partner_slot()].range()];
            for &start in starts {
                self.trees.add(ENTERED, direction, start);
                self.moments[start as usize].starting += W::UNITS[direction];
            }
            self.entered += W::UNITS[direction] * W::of(starts.len() as u32);
            self.live += starts.len() as u64;
        }
        self.moments[moment.rank] =
            AtMoment { starting: W::ZERO, ended_before, ending: self.entered - ended_before };
        for event in moment.events {
            let queue = &mut self.queues[event.slot()];
            self.ranks[queue.tail as usize] = moment.rank as u32;
            queue.tail += 1;
        }
        self.same_middle.enter(moment);
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        self.most_live = self.most_live.max(self.live);
        self.same_middle.leave(moment);
        for event in moment.events {
            self.queues[event.slot()].head += 1;
        }
        for event in moment.events {
            let ends = &self.ranks[self.queues[event.partner_slot()].range()];
            for &end in ends {
                self.trees.add(LEFT, event.side(), end);
                self.moments[end as usize].ending -= W::UNITS[event.side()];
            }
            self.left += W::UNITS[event.side()] * W::of(ends.len() as u32);
            self.live -= ends.len() as u64;
        }
        // Now the wedges that have entered and not left are exactly those that start after this
        // moment and end within its reach.
        for event in moment.events {
            let mut found = [[W::Wide::ZERO; 3]; 2];
            for &end in &self.ranks[self.queues[event.partner_slot()].range()] {
                let at_end = self.moments[end as usize];
                let [started, left_before] = self.trees.before(end);
                let disjoint = self.entered - started - at_end.starting;
                let nested = at_end.ended_before - left_before;
                let crossing = started - self.left - nested - at_end.ending;
                for (d, found) in found.iter_mut().enumerate() {
                    found[DISJOINT] += disjoint.half(d).widen();
                    found[CROSSING] += crossing.half(d).widen();
                    found[NESTED] += nested.half(d).widen();
                }
            }
            let pairs = self.pairs[event.side()].as_flattened_mut();
            pairs.iter_mut().zip(found.as_flattened()).for_each(|(sum, &count)| *sum += count);
        }
    }

    #[inline(always)]
    fn has_failed(&self) -> bool {
        self.most_live > W::HALF_MAX
    }
}
