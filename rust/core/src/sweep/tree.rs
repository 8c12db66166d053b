//! Many wedges, few repeats: keep the window's wedges in counting trees, and ask TBC++'s three
//! questions of each wedge as its first event leaves.
//!
//! A wedge's *direction* is the side of its first event. Wedges enter in order of their ends and
//! leave in order of their starts, so neither tree ever needs a deletion.

use fearless_simd::Simd;

use super::events::{Events, Moment, Window};
use super::same_middle::SameMiddle;
use super::tuning::{Tuning, Width};
use super::wide_tree::WideTree;
use super::word::{W32, W64, W128, Word};
use crate::Counts;
use crate::counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};

pub(super) fn count<S: Simd>(simd: S, events: &Events, tuning: Tuning) -> Counts {
    let narrow = Width::holding(events.shape.live_wedges.into()).max(tuning.min_width)
        == Width::U32
        && events.shape.width() <= Width::U64;
    let fits = |capacity| events.moment_count() as u64 <= capacity;
    if !narrow {
        count_in::<S, W64, W128, 8>(simd, events)
    } else if fits(WideTree::<W32, 2>::CAPACITY) {
        count_in::<S, W32, W64, 2>(simd, events)
    } else if fits(WideTree::<W32, 3>::CAPACITY) {
        count_in::<S, W32, W64, 3>(simd, events)
    } else if fits(WideTree::<W32, 5>::CAPACITY) {
        count_in::<S, W32, W64, 5>(simd, events)
    } else {
        count_in::<S, W32, W64, 8>(simd, events)
    }
}

/// `W` holds the wedges of a window, and `Sum` the pairs of wedges that start at one event.
#[inline(never)]
fn count_in<S: Simd, W: Word, Sum: Word, const LEVELS: usize>(simd: S, events: &Events) -> Counts {
    let mut window = (Trees::<W, LEVELS>::new(events), SameMiddle::<Sum>::new(events.lanes()));
    simd.vectorize(
        #[inline(always)]
        || events.slide(&mut window),
    );
    window.1.subtract_from(window.0.pairs)
}

/// Wedges of each direction, by one moment.
#[derive(Clone, Copy, Default)]
struct AtMoment<W> {
    /// Have entered, and start here.
    starting: [W; 2],
    /// Have entered, and end before here.
    ended_before: [W; 2],
    /// Are in the window, and end here.
    ending: [W; 2],
}

/// The part of `Trees::ranks` that is in the window.
#[derive(Clone, Copy, Default)]
struct Queue {
    head: u32,
    tail: u32,
}

impl Queue {
    fn range(self) -> std::ops::Range<usize> {
        self.head as usize..self.tail as usize
    }
}

struct Trees<W, const LEVELS: usize> {
    /// The moments of the events, slot by slot.
    ranks: Vec<u32>,
    queues: Vec<Queue>,
    entered_by_start: WideTree<W, LEVELS>,
    left_by_end: WideTree<W, LEVELS>,
    moments: Vec<AtMoment<W>>,
    entered: [W; 2],
    left: [W; 2],
    /// Pairs of wedges by type, whatever their middles.
    pairs: Counts,
}

impl<W: Word, const LEVELS: usize> Trees<W, LEVELS> {
    fn new(events: &Events) -> Self {
        let mut queues = vec![Queue::default(); 2 * events.lanes()];
        for event in events.all() {
            queues[event.slot()].tail += 1;
        }
        let mut offset = 0;
        for queue in &mut queues {
            let size = queue.tail;
            *queue = Queue { head: offset, tail: offset };
            offset += size;
        }
        Self {
            ranks: vec![0; events.all().len()],
            queues,
            entered_by_start: WideTree::new(events.moment_count()),
            left_by_end: WideTree::new(events.moment_count()),
            moments: vec![AtMoment::default(); events.moment_count()],
            entered: [W::ZERO; 2],
            left: [W::ZERO; 2],
            pairs: Counts::default(),
        }
    }
}

impl<W: Word, const LEVELS: usize> Window for Trees<W, LEVELS> {
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        self.moments[moment.rank].ended_before = self.entered;
        for event in moment.events {
            let direction = event.side() ^ 1;
            let starts = &self.ranks[self.queues[event.partner_slot()].range()];
            for &start in starts {
                self.entered_by_start.add(direction, start as usize);
                self.moments[start as usize].starting[direction] += W::ONE;
            }
            self.entered[direction] += W::of(starts.len());
            self.moments[moment.rank].ending[direction] += W::of(starts.len());
        }
        for event in moment.events {
            let queue = &mut self.queues[event.slot()];
            self.ranks[queue.tail as usize] = moment.rank as u32;
            queue.tail += 1;
        }
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        for event in moment.events {
            self.queues[event.slot()].head += 1;
        }
        for event in moment.events {
            let ends = &self.ranks[self.queues[event.partner_slot()].range()];
            for &end in ends {
                self.left_by_end.add(event.side(), end as usize);
                self.moments[end as usize].ending[event.side()] -= W::ONE;
            }
            self.left[event.side()] += W::of(ends.len());
        }
        // Now the wedges that have entered and not left are exactly those that start after this
        // moment and end within its reach.
        for event in moment.events {
            for &end in &self.ranks[self.queues[event.partner_slot()].range()] {
                let at_end = self.moments[end as usize];
                let started = self.entered_by_start.before(end as usize);
                let left_before = self.left_by_end.before(end as usize);
                for d in 0..2 {
                    let disjoint = self.entered[d] - started[d] - at_end.starting[d];
                    let nested = at_end.ended_before[d] - left_before[d];
                    let crossing = started[d] - self.left[d] - nested - at_end.ending[d];
                    let pairs = &mut self.pairs.0[(d ^ event.side()) * OPPOSITE..];
                    pairs[DISJOINT] += disjoint.get();
                    pairs[CROSSING] += crossing.get();
                    pairs[NESTED] += nested.get();
                }
            }
        }
    }
}
