//! The state of `tree` as its window slides.
//!
//! The tree holds the wedges that have entered, by their starts. So it says how many lie strictly
//! after a moment, and no later than the window's lead. For a first wedge `(i, j)`, those after `i`
//! just before `j` enters are nested in it, and those after `j` when `i` leaves are disjoint from
//! it. Every other wedge that is in the window when `i` has left crosses it, or ties with `j`.

use prefetch_index::prefetch_index;

use super::fenwick::Fenwick;
use super::seconds::SecondWedges;
use super::slots::{self, Lane, Partner, STEPS};
use super::sums::{PairSums, add, add_to};
use crate::model::Order;
use crate::runtime::buffers::{self, filled};
use crate::runtime::checkpoint;
use crate::sweep::kernels::events::{Event, Events, Moment, PREFETCH_DISTANCE, Window};
use crate::sweep::kernels::terms::Terms;
use crate::sweep::kernels::word::{W128, Word};

/// A tree of no more levels, with its lanes, fits the L2 cache.
const CACHED_LEVELS: usize = 4;

pub(super) struct Tree<W: Word, const LEVELS: usize, const BY_MIDDLE: bool> {
    lanes: Box<[Lane<W>]>,
    /// The events, slot by slot.
    queues: Box<[Partner]>,
    first_order: Order,
    starts: Fenwick<W, LEVELS>,
    /// By direction, the wedges in the window.
    live: [u64; 2],
    /// Each bit of each count that a tree has had to hold.
    held_bits: u64,
    /// For each middle, or for all as one.
    sums: Box<[PairSums<W::Wide>]>,
    seconds: Option<SecondWedges<W, LEVELS>>,
}

impl<W: Word, const LEVELS: usize, const BY_MIDDLE: bool> Tree<W, LEVELS, BY_MIDDLE> {
    /// For a window that `entering` will enter, which are `moments`.
    #[inline(always)]
    pub fn new(events: &Events, entering: &[Event], moments: usize) -> Self {
        let (lanes, queues) = slots::lay_out(entering, events.lanes);
        Self {
            lanes: lanes.into(),
            queues: queues.into(),
            first_order: entering[0].order,
            starts: Fenwick::new(moments),
            live: [0; 2],
            held_bits: 0,
            sums: filled(Default::default(), events.middle_count.max(1)).into(),
            seconds: if BY_MIDDLE { Some(SecondWedges::new(moments)) } else { None },
        }
    }

    /// Forgets what has been counted, but not the window.
    #[inline(always)]
    pub fn clear_sums(&mut self) {
        self.sums.fill(Default::default());
    }

    /// Whether there have been more wedges than the counters hold, so that all is lost.
    #[inline(always)]
    pub fn has_overflowed(&self) -> bool {
        self.held_bits > W::HALF_MAX
    }

    /// The terms of each middle, or of all as one.
    #[inline(always)]
    pub fn terms(&self) -> Vec<Terms<W128>> {
        buffers::collect(self.sums.iter().map(|sums| sums.terms(BY_MIDDLE)))
    }

    /// The place of `event` in `sums`.
    #[inline(always)]
    fn group(event: Event) -> usize {
        if BY_MIDDLE { event.lane() } else { 0 }
    }

    /// A moment of one event. Its wedges start in ascending order, so none meets another's start.
    #[inline(always)]
    fn enter_one(&mut self, event: Event) {
        let (lane, direction) = (&mut self.lanes[event.lane()], event.side() ^ 1);
        let sums = &mut self.sums[Self::group(event)];
        add_to(&mut self.live, direction, lane.wedges(event));
        let same_end = (W::of(event.weight) * lane.aa[direction]).widen();
        sums.same_end[direction][direction] += W::Wide::of(event.weight) * same_end;
        (0..STEPS).for_each(|step| lane.enter(step, event));
        let mut nested = [W::ZERO; 2];
        for start in lane.partners(event, &self.queues) {
            start.meet(&mut nested, self.starts.after(start.position));
            self.starts.add(direction, start.position, start.weight * event.weight);
        }
        add(&mut sums.nested, direction, event, nested);
    }

    /// Asks before and after the moment's wedges are added. The difference ends at the moment.
    #[inline(always)]
    fn enter_tied(&mut self, events: &[Event]) {
        for &event in events {
            let (before, direction) = (self.after_partners(event), event.side() ^ 1);
            let sums = &mut self.sums[Self::group(event)];
            add(&mut sums.nested, direction, event, before);
            for (same_end, before) in sums.same_end.iter_mut().zip(before) {
                same_end[direction] -= W::Wide::of(event.weight) * before.widen();
            }
        }
        for &event in events {
            let (lane, direction) = (&self.lanes[event.lane()], event.side() ^ 1);
            let partners = lane.partners(event, &self.queues);
            checkpoint(partners.len());
            add_to(&mut self.live, direction, lane.wedges(event));
            for start in partners {
                self.starts.add(direction, start.position, start.weight * event.weight);
            }
        }
        for &event in events {
            let after = self.after_partners(event);
            add(&mut self.sums[Self::group(event)].same_end, event.side() ^ 1, event, after);
        }
        for step in 0..STEPS {
            events.iter().for_each(|&event| self.lanes[event.lane()].enter(step, event));
        }
    }

    #[inline(always)]
    fn after_partners(&self, event: Event) -> [W; 2] {
        let mut found = [W::ZERO; 2];
        for partner in self.lanes[event.lane()].partners(event, &self.queues) {
            partner.meet(&mut found, self.starts.after(partner.position));
        }
        found
    }
}

impl<W: Word, const LEVELS: usize, const BY_MIDDLE: bool> Window for Tree<W, LEVELS, BY_MIDDLE> {
    /// An event's lane leads to its partners, and those to their leaves. Each is fetched in turn.
    #[inline(always)]
    fn prefetch(&self, next: &[Event]) {
        if LEVELS > CACHED_LEVELS
            && let Some(next) = next.get(..=3 * PREFETCH_DISTANCE)
        {
            let [near, far, furthest] = [1, 2, 3].map(|step| next[step * PREFETCH_DISTANCE]);
            let partners = |event: Event| self.lanes[event.lane()].partners(event, &self.queues);
            self.lanes[furthest.lane()].prefetch();
            prefetch_index(&self.sums, Self::group(furthest));
            prefetch_index(partners(far), 0);
            for partner in partners(near).iter().take(PREFETCH_DISTANCE) {
                self.starts.prefetch(partner.position);
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, Moment { events, .. }: Moment) {
        if BY_MIDDLE && let Some(seconds) = &mut self.seconds {
            seconds.before_entering((events[0].order - self.first_order) as usize, self.live);
            for &event in events {
                let partners = self.lanes[event.lane()].partners(event, &self.queues);
                let sums = &mut self.sums[event.lane()];
                seconds.count_entering(event, partners, (&self.starts, self.live), sums);
            }
        }
        match *events {
            [event] => self.enter_one(event),
            _ => self.enter_tied(events),
        }
        self.held_bits |= self.live[0] | self.live[1];
    }

    #[inline(always)]
    fn leave(&mut self, Moment { events, .. }: Moment) {
        let Self { lanes, queues, starts, sums, live, .. } = self;
        for step in 0..STEPS {
            events.iter().for_each(|&event| lanes[event.lane()].leave(step, event));
        }
        for &event in events {
            add_to(live, event.side(), lanes[event.lane()].wedges(event).wrapping_neg());
        }
        for &event in events {
            let (lane, direction) = (&lanes[event.lane()], event.side());
            let (sums, partners) = (&mut sums[Self::group(event)], lane.partners(event, queues));
            if events.len() > 1 {
                checkpoint(partners.len());
            }
            add(&mut sums.same_middle, direction, event, lane.starting_at(event));
            let [mut disjoint, mut tied] = [[W::ZERO; 2]; 2];
            for end in partners {
                end.meet(&mut disjoint, starts.after(end.position));
                end.meet(&mut tied, starts.at(end.position));
            }
            let any = [0, 1].map(|d| lane.a[direction ^ 1] * W::of_u64(live[d]) - tied[d]);
            add(&mut sums.disjoint, direction, event, disjoint);
            add(&mut sums.any, direction, event, any);
            if BY_MIDDLE && let Some(seconds) = &self.seconds {
                seconds.count_leaving(event, partners, sums);
            }
        }
        if BY_MIDDLE && let Some(seconds) = &mut self.seconds {
            for &event in events {
                let lane = &lanes[event.lane()];
                seconds.add_left(event, lane.partners(event, queues), lane.wedges(event));
            }
            let spanning = seconds.spanning((events[0].order - self.first_order) as usize);
            self.held_bits |= spanning[0] | spanning[1];
        }
    }
}
