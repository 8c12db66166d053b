//! A stretch's edges in time order, and the window that slides over them.

use std::ops::Range;

use crate::model::Order;
use crate::runtime::buffers::{self, grow};
use crate::runtime::checkpoint;

/// An edge from the start or the end vertex to a middle, or a run of such edges.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Event {
    pub order: Order,
    pub slot: u32,
    /// The place of the first event that is more than `delta` later.
    pub beyond: u32,
    /// How many edges it stands for.
    pub weight: u32,
}

impl Event {
    const END: Self = Self { order: Order::MAX, slot: 0, beyond: u32::MAX, weight: 0 };

    /// Stands for the middle. Two middles may have one lane if they are never in one window,
    /// since then no wedge and no butterfly can mix them.
    pub fn lane(self) -> usize {
        (self.slot >> 1) as usize
    }

    pub fn set_lane(&mut self, lane: u32) {
        self.slot = lane << 1 | self.slot & 1;
    }

    /// 0 for the start vertex, 1 for the end vertex.
    pub fn side(self) -> usize {
        (self.slot & 1) as usize
    }

    /// An index for state that is kept by lane and side.
    pub fn slot(self) -> usize {
        self.slot as usize
    }

    /// The slot of the events that make a wedge with this one.
    pub fn partner_slot(self) -> usize {
        self.slot() ^ 1
    }
}

/// The events that have one order, and so tie.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    /// The place of its first event.
    pub rank: usize,
    pub events: &'a [Event],
}

/// How many events ahead to prefetch: enough work to hide a trip to main memory.
pub(super) const PREFETCH_DISTANCE: usize = 6;

/// State that follows the window. Each moment enters once and later leaves, both in time order.
pub(super) trait Window {
    /// Called when the window holds exactly what precedes `moment` within `delta`.
    fn enter(&mut self, moment: Moment);
    /// Called when the window holds `moment` and exactly what follows it within `delta`.
    fn leave(&mut self, moment: Moment);
    /// `next` are about to enter or to leave. State that outgrows the cache can be fetched now.
    #[inline(always)]
    fn prefetch(&self, _next: &[Event]) {}
}

#[derive(Default)]
pub(super) struct Events {
    /// Followed by an [`Event::END`].
    events: Vec<Event>,
    len: usize,
    /// The sum of their weights.
    pub edges: usize,
    pub lanes: usize,
    pub has_ties: bool,
    /// If counts are wanted by middle, the number of middles, and otherwise 0.
    pub middle_count: usize,
    /// Then also each event's middle, once lanes no longer stand for them.
    pub middle_numbers: Vec<u32>,
}

impl Events {
    pub fn all(&self) -> &[Event] {
        &self.events[..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_by_middle(&self) -> bool {
        self.middle_count > 0
    }

    /// Room to write at least `len` events in, with [`Events::finish`] to follow.
    pub fn room(&mut self, len: usize) -> &mut [Event] {
        grow(&mut self.events, len + 1);
        &mut self.events
    }

    /// Takes the first `len` events of the room.
    pub fn finish(&mut self, len: usize) {
        (self.len, self.events[len]) = (len, Event::END);
        self.middle_numbers.clear();
    }

    /// The same, for events that were made from those of `source`, and have so many `edges`.
    fn finish_from(&mut self, source: &Self, len: usize, edges: usize) {
        (self.lanes, self.has_ties, self.edges) = (source.lanes, source.has_ties, edges);
        self.middle_count = source.middle_count;
        self.finish(len);
    }

    /// Becomes `runs` with an event for each edge.
    pub fn unmerge(&mut self, runs: &Self) {
        let mut firsts = buffers::filled(0, runs.len + 1);
        runs.all()
            .iter()
            .enumerate()
            .for_each(|(at, run)| firsts[at + 1] = firsts[at] + run.weight);
        let (room, mut moment) = (self.room(runs.edges), (-1, 0));
        for (pair, &first) in runs.events[..=runs.len].windows(2).zip(&firsts) {
            let (run, next) = (pair[0], pair[1]);
            // A run that is alone in its moment may have any times, and is quickest with no ties.
            let step = i32::from(run.order != moment.0 && run.order != next.order);
            moment = if run.order == moment.0 { moment } else { (run.order, first as Order) };
            let beyond = firsts[run.beyond as usize];
            for (event, at) in room[first as usize..][..run.weight as usize].iter_mut().zip(0..) {
                *event = Event { order: moment.1 + at * step, slot: run.slot, beyond, weight: 1 };
            }
        }
        checkpoint(runs.edges);
        self.finish_from(runs, runs.edges, runs.edges);
    }

    /// Gives the events these `lanes`, all of which are below `count`.
    pub fn relabel(&mut self, lanes: impl Iterator<Item = u32>, count: usize) {
        self.note_middles();
        self.events[..self.len].iter_mut().zip(lanes).for_each(|(event, to)| event.set_lane(to));
        self.lanes = count;
    }

    /// Fills `middle_numbers` from the lanes, if they are wanted and still missing.
    pub fn note_middles(&mut self) {
        if self.is_by_middle() && self.middle_numbers.is_empty() {
            buffers::reserve(&mut self.middle_numbers, self.len);
            self.middle_numbers.extend(self.events[..self.len].iter().map(|event| event.slot >> 1));
        }
    }

    /// The events of the lanes that are `wanted`. Their orders count their own moments.
    pub fn select(&self, wanted: impl Fn(usize) -> bool) -> Self {
        let (mut selected, mut places) = (Self::default(), buffers::filled(0, self.len + 1));
        let (room, mut len) = (selected.room(self.len), 0);
        for (&event, place) in self.all().iter().zip(&mut places[1..]) {
            room[len as usize] = event;
            len += u32::from(wanted(event.lane()));
            *place = len;
        }
        checkpoint(self.len);
        let room = &mut room[..len as usize];
        let (mut order, mut moment) = (-1, -1);
        for event in &mut *room {
            moment += i32::from(std::mem::replace(&mut order, event.order) != event.order);
            (event.order, event.beyond) = (moment, places[event.beyond as usize]);
        }
        let edges = room.iter().map(|event| event.weight as usize).sum();
        selected.finish_from(self, len as usize, edges);
        selected
    }

    /// That of the event at `place`, which may be the end.
    pub fn beyond(&self, place: usize) -> usize {
        self.events[place].beyond as usize
    }

    /// How many events must have left before the one at `place` enters.
    pub fn left_before(&self, place: usize) -> usize {
        self.all().partition_point(|event| event.beyond as usize <= place)
    }

    /// The place after the last event that ties with the one at `place`.
    pub fn end_of_moment(&self, place: usize) -> usize {
        let order = self.events[place].order;
        place + self.events[place..].iter().take_while(|event| event.order == order).count()
    }

    /// Slides the window, which holds `leaving.start..entering.start`, until all of `entering` have
    /// entered and all of `leaving` have left. Both are whole moments.
    ///
    /// Most moments are one event. They get a call of their own, in which every loop folds away.
    #[inline(always)]
    pub fn slide(&self, entering: Range<usize>, leaving: Range<usize>, window: &mut impl Window) {
        let events = &self.events[..=self.len];
        let moment = |rank: usize| {
            let tied = events[rank..].iter().take_while(|event| event.order == events[rank].order);
            Moment { rank, events: &events[rank..rank + tied.count()] }
        };
        // The window is `trail..lead`. Every event has a next, if only the end.
        let (mut lead, mut trail) = (entering.start, leaving.start);
        loop {
            while lead < entering.end.min(events[trail].beyond as usize) {
                window.prefetch(&events[lead..]);
                if let [event, next, ..] = events[lead..]
                    && event.order < next.order
                {
                    window.enter(Moment { rank: lead, events: &[event] });
                    lead += 1;
                } else {
                    let moment = moment(lead);
                    window.enter(moment);
                    lead += moment.events.len();
                }
            }
            if trail >= leaving.end {
                return;
            }
            window.prefetch(&events[trail..]);
            if let [event, next, ..] = events[trail..]
                && event.order < next.order
            {
                window.leave(Moment { rank: trail, events: &[event] });
                trail += 1;
            } else {
                let moment = moment(trail);
                window.leave(moment);
                trail += moment.events.len();
            }
        }
    }
}
