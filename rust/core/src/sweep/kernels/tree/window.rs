//! The state of `tree` as its window slides.
//!
//! The tree holds the wedges that have entered, by their starts. So it says how many lie strictly
//! after a moment, and no later than the window's lead. For a first wedge `(i, j)`, those after `i`
//! just before `j` enters are nested in it, and those after `j` when `i` leaves are disjoint from
//! it. Every other wedge that is in the window when `i` has left crosses it, or ties with `j`.

use std::num::Wrapping;

use fearless_simd::Simd;

use super::questions::{Answer, Partners, Questions};
use super::slots::{self, Lane, STEPS};
use crate::model::{CROSSING, DISJOINT, NESTED, OPPOSITE};
use crate::runtime::buffers::filled;
use crate::sweep::kernels::events::{Event, Events, Moment, Window};
use crate::sweep::kernels::terms::Terms;
use crate::sweep::kernels::word::{W128, Word};

/// When the tree is asked about a wedge `(i, j)`.
#[derive(Clone, Copy, PartialEq)]
enum When {
    /// About `i`, as the wedge is added, if `j` is alone in its moment. Partners come in time order,
    /// so that is before the others that end at `j` and start later.
    Alone,
    /// If not: about `i`, before all the wedges that end at that moment are added, and after. The
    /// answers while they are added mean nothing.
    Before,
    Adding,
    After,
    /// About `j`, when `i` has left.
    Leaving,
}

/// One for each [`When`] and direction.
const SINKS: usize = 10;

/// Pairs of wedges that are counted without the tree. One is a wedge `(i, j)`, at a given middle if
/// that is asked for. Each array is by the direction of the other, and then by its own.
///
/// A word twice as wide as the tree's holds them: each of under a billion edges starts at most
/// `HALF_MAX` wedges, and each of those pairs with no more than as many.
#[derive(Clone, Copy, Default)]
struct PairSums<W> {
    /// The other starts later, and lies within reach.
    later: [[W; 2]; 2],
    /// Only `INNER`: the other starts before `i`, less those that end by `j`.
    open: [[W; 2]; 2],
    /// The other starts later and ends at `j`, which is alone in its moment. By direction.
    same_end: [W; 2],
    /// See [`Lane::starting_at`].
    same_middle: [[W; 2]; 3],
}

/// With `INNER`, a nested pair is also counted at its inner wedge.
pub(super) struct Tree<S, W: Word, const LEVELS: usize, const INNER: bool> {
    lanes: Box<[Lane<W>]>,
    /// The events, slot by slot.
    queues: Partners<Vec<u32>>,
    questions: Questions<S, W, LEVELS>,
    /// By direction, the wedges in the window. Only `INNER`, also those that have left.
    live: [u64; 2],
    left: [u64; 2],
    /// Each bit that `live` has had.
    live_bits: u64,
    /// For each middle, or for all as one.
    sums: Box<[PairSums<W::Wide>]>,
    /// Turns a lane into its place in `sums`.
    lane_mask: usize,
}

impl<S: Simd, W: Word, const LEVELS: usize, const INNER: bool> Tree<S, W, LEVELS, INNER> {
    /// For a window that `entering` will enter, which are `moments`.
    #[inline(always)]
    pub fn new(simd: S, events: &Events, entering: &[Event], moments: usize) -> Self {
        let (lanes, queues) = slots::lay_out(entering, events.lanes);
        let groups = events.middle_count.max(1);
        Self {
            lanes: lanes.into(),
            queues,
            questions: Questions::new(simd, moments, SINKS * groups),
            live: [0; 2],
            left: [0; 2],
            live_bits: 0,
            sums: filled(Default::default(), groups).into(),
            lane_mask: if events.is_by_middle() { usize::MAX } else { 0 },
        }
    }

    /// Forgets what has been counted, but not the window.
    #[inline(always)]
    pub fn clear_sums(&mut self) {
        self.questions.answers().fill(Default::default());
        self.sums.fill(Default::default());
    }

    /// Whether a window has had more wedges than the counters hold, so that all is lost.
    pub fn has_overflowed(&self) -> bool {
        self.live_bits > W::HALF_MAX
    }

    /// The terms of each middle, or of all as one.
    #[inline(always)]
    pub fn terms(&mut self) -> Vec<Terms<W128>> {
        let terms = |(sums, answers): (&PairSums<W::Wide>, &[Answer<W::Wide>])| {
            Terms::sum(|side, d| {
                let wide = |sum: W::Wide| Wrapping(sum.get());
                let answer = |when| answers[2 * when as usize + side].map(|sums| sums[d]);
                let ([alone, _], [before, _]) = (answer(When::Alone), answer(When::Before));
                let ([after, at_i], [disjoint, at_j]) =
                    (answer(When::After), answer(When::Leaving));
                let same_end = if d == side { sums.same_end[d] } else { W::Wide::ZERO };
                let not_crossing = wide(alone + same_end + after) + wide(disjoint + at_j);
                let own = sums.same_middle.map(|sums| wide(sums[side]));
                let own = &slots::by_type(own)[(side ^ d) * OPPOSITE..];
                let mut terms = [W128::ZERO; 3];
                terms[DISJOINT] = wide(disjoint) - own[DISJOINT];
                terms[CROSSING] = wide(sums.later[d][side]) - not_crossing - own[CROSSING];
                terms[NESTED] = wide(alone + before) - own[NESTED];
                if INNER {
                    // What covers `(i, j)` starts before `i`, and has not ended by `j`. Of those
                    // that have ended, the ones within `i..=j` did not start before `i`.
                    terms[NESTED] += wide(sums.open[d][side] + after + at_i) - own[NESTED];
                }
                terms
            })
        };
        self.sums.iter().zip(self.questions.answers().chunks(SINKS)).map(terms).collect()
    }

    /// Asks about the wedges in `direction` that `event` makes with the window.
    #[inline(always)]
    fn ask(&mut self, event: Event, direction: usize, when: When, unit: W) {
        let range = self.lanes[event.lane()].partners(event);
        let Partners { positions, weights } = &self.queues;
        let from =
            Partners { positions: &positions[range.start..], weights: &weights[range.start..] };
        let sink = SINKS * (event.lane() & self.lane_mask) + 2 * when as usize + direction;
        self.questions.ask(from, range.end - range.start, event.weight, unit, sink);
    }
}

impl<S: Simd, W: Word, const LEVELS: usize, const INNER: bool> Window
    for Tree<S, W, LEVELS, INNER>
{
    #[inline(always)]
    fn enter(&mut self, Moment { events, .. }: Moment) {
        for &event in events {
            add_to(&mut self.live, event.side() ^ 1, self.lanes[event.lane()].wedges(event));
        }
        self.live_bits |= self.live[0] | self.live[1];
        if let [event] = *events
            && !INNER
        {
            let (direction, weight) = (event.side() ^ 1, W::of(event.weight));
            let same_end = (weight * self.lanes[event.lane()].aa[direction]).widen();
            self.sums[event.lane() & self.lane_mask].same_end[direction] +=
                weight.widen() * same_end;
            self.ask(event, direction, When::Alone, W::UNITS[direction]);
        } else {
            for when in [When::Before, When::Adding, When::After] {
                for &event in events {
                    let unit =
                        if when == When::Adding { W::UNITS[event.side() ^ 1] } else { W::ZERO };
                    self.ask(event, event.side() ^ 1, when, unit);
                }
            }
        }
        for &event in events.iter().filter(|_| INNER) {
            let wedges = W::Wide::of_u64(self.lanes[event.lane()].wedges(event));
            for (d, open) in self.sums[event.lane() & self.lane_mask].open.iter_mut().enumerate() {
                open[event.side() ^ 1] -= wedges * W::Wide::of_u64(self.left[d] + self.live[d]);
            }
        }
        for step in 0..STEPS {
            events.iter().for_each(|&event| self.lanes[event.lane()].enter(step, event));
        }
    }

    #[inline(always)]
    fn leave(&mut self, Moment { events, .. }: Moment) {
        for step in 0..STEPS {
            events.iter().for_each(|&event| self.lanes[event.lane()].leave(step, event));
        }
        let started_before = self.left;
        for &event in events {
            let wedges = self.lanes[event.lane()].wedges(event);
            add_to(&mut self.live, event.side(), wedges.wrapping_neg());
            if INNER {
                add_to(&mut self.left, event.side(), wedges);
            }
        }
        for &event in events {
            let (lane, direction) = (&self.lanes[event.lane()], event.side());
            let sums = &mut self.sums[event.lane() & self.lane_mask];
            let wedges = W::Wide::of_u64(lane.wedges(event));
            for d in 0..2 {
                sums.later[d][direction] += wedges * W::Wide::of_u64(self.live[d]);
                if INNER {
                    sums.open[d][direction] += wedges * W::Wide::of_u64(started_before[d]);
                }
            }
            for (sums, found) in sums.same_middle.iter_mut().zip(lane.starting_at(event)) {
                sums[direction] += W::Wide::of(event.weight) * found.widen();
            }
            self.ask(event, direction, When::Leaving, W::ZERO);
        }
    }
}

/// Adds to one direction without an index, so that both can stay in registers.
#[inline(always)]
fn add_to(totals: &mut [u64; 2], direction: usize, count: u64) {
    let backward = count & (direction as u64).wrapping_neg();
    *totals = [totals[0].wrapping_add(count ^ backward), totals[1].wrapping_add(backward)];
}
