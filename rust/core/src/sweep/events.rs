//! A pair's edges in time order, and the window that slides over them.

use super::gather::{Gather, Hit};
use super::tuning::Width;
use crate::timeline::Order;

/// An edge from the start or the end vertex to a middle.
#[derive(Clone, Copy, Default)]
pub(super) struct Event(u32);

impl Event {
    fn new(lane: u32, side: u32) -> Self {
        Self(lane << 1 | side)
    }

    /// Stands for the middle. Middles share a lane when they are never in one window together,
    /// since then no wedge and no butterfly can mix them.
    pub fn lane(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// 0 for the start vertex, 1 for the end vertex.
    pub fn side(self) -> usize {
        (self.0 & 1) as usize
    }

    /// An index for state that is kept by lane and side.
    pub fn slot(self) -> usize {
        self.0 as usize
    }

    /// The slot of the events that make a wedge with this one.
    pub fn partner_slot(self) -> usize {
        self.slot() ^ 1
    }
}

/// The events of one order.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    /// The moment's position among the pair's.
    pub rank: usize,
    pub events: &'a [Event],
}

/// State that follows the window. Each moment enters once and later leaves, both in time order.
pub(super) trait Window {
    fn enter(&mut self, moment: Moment);
    /// Called when the window holds `moment` and exactly what follows it within `delta`.
    fn leave(&mut self, moment: Moment);
}

impl<A: Window, B: Window> Window for (A, B) {
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        self.0.enter(moment);
        self.1.enter(moment);
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        self.0.leave(moment);
        self.1.leave(moment);
    }
}

#[derive(Clone, Copy, Default)]
struct MomentStart {
    order: Order,
    event: u32,
    /// The first moment beyond this one's reach.
    beyond: u32,
}

#[derive(Clone, Copy, Default)]
struct MiddleState {
    /// The first spoke that is not yet an event. Zero between fills.
    next_spoke: u32,
    lane: u32,
    /// Events in the window, by side.
    live: [u32; 2],
}

/// Sizes that decide the kernel and the width of its lanes.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub lanes: usize,
    /// Pairs of events that make a wedge, tied ones included.
    pub wedges: u64,
    /// The most of those in one window.
    pub live_wedges: u64,
    /// The most events of one slot in one window.
    pub live_repeats: u32,
}

impl Shape {
    /// Holds the pairs of wedges that start at one event: each of its partners with each wedge.
    pub fn width(&self) -> Width {
        Width::holding(u128::from(self.live_repeats) * u128::from(self.live_wedges))
    }
}

#[derive(Default)]
pub(super) struct Events {
    events: Vec<Event>,
    /// One more than there are moments.
    moments: Vec<MomentStart>,
    pub shape: Shape,
    /// Order in the high half; middle and side in the low.
    keys: Vec<u64>,
    middles: Vec<MiddleState>,
    free_lanes: Vec<u32>,
}

impl Events {
    pub fn all(&self) -> &[Event] {
        &self.events
    }

    pub fn lanes(&self) -> usize {
        self.shape.lanes
    }

    pub fn moment_count(&self) -> usize {
        self.moments.len() - 1
    }

    #[inline(always)]
    fn moment(&self, rank: usize) -> Moment<'_> {
        let (from, to) = (self.moments[rank].event, self.moments[rank + 1].event);
        Moment { rank, events: &self.events[from as usize..to as usize] }
    }

    /// Slides the window from the first moment to the last.
    #[inline(always)]
    pub fn slide(&self, window: &mut impl Window) {
        let mut lead = 0;
        for trail in 0..self.moment_count() {
            while lead < self.moments[trail].beyond as usize {
                window.enter(self.moment(lead));
                lead += 1;
            }
            window.leave(self.moment(trail));
        }
    }

    /// Becomes the events of `hits` and of their spokes.
    #[inline(never)]
    pub fn fill(&mut self, hits: &[Hit], gather: &Gather, reach: &[Order]) {
        self.collect(hits, gather);
        self.sort();
        self.find_moments(reach);
        self.assign_lanes();
    }

    #[inline(never)]
    fn sort(&mut self) {
        self.keys.sort_unstable();
    }

    #[inline(never)]
    fn collect(&mut self, hits: &[Hit], gather: &Gather) {
        let spokes = gather.spokes();
        if self.middles.len() < gather.middle_count() {
            self.middles.resize(gather.middle_count(), MiddleState::default());
        }
        let key = |order: Order, event: Event| (order as u64) << 32 | u64::from(event.0);
        self.keys.clear();
        for hit in hits {
            let middle = spokes[hit.first_spoke as usize].middle;
            self.keys.push(key(hit.stamp.order, Event::new(middle, 1)));
            let next = &mut self.middles[middle as usize].next_spoke;
            for spoke in &spokes[hit.take_new_spokes(next)] {
                self.keys.push(key(spoke.stamp.order, Event::new(middle, 0)));
            }
        }
    }

    #[inline(never)]
    fn find_moments(&mut self, reach: &[Order]) {
        self.events.clear();
        self.events.extend(self.keys.iter().map(|&key| Event(key as u32)));
        self.moments.resize(self.keys.len() + 1, MomentStart::default());
        let (mut count, mut previous) = (0, -1);
        for (event, &key) in self.keys.iter().enumerate() {
            let order = (key >> 32) as Order;
            let beyond = reach[order as usize] as u32;
            self.moments[count] = MomentStart { order, event: event as u32, beyond };
            count += usize::from(order != previous);
            previous = order;
        }
        self.moments[count] =
            MomentStart { order: Order::MAX, event: self.keys.len() as u32, beyond: 0 };
        self.moments.truncate(count + 1);
    }

    /// Gives a middle a lane when it enters the window, and takes it back when it has left.
    #[inline(never)]
    fn assign_lanes(&mut self) {
        let mut shape = Shape::default();
        let (mut lead, mut live_wedges) = (0, 0);
        self.free_lanes.clear();
        for trail in 0..self.moment_count() {
            let reach = self.moments[trail].beyond as Order;
            let from = self.moments[lead].event as usize;
            while self.moments[lead].order <= reach {
                lead += 1;
            }
            self.moments[trail].beyond = lead as u32;
            for event in &mut self.events[from..self.moments[lead].event as usize] {
                let (middle, side) = (&mut self.middles[event.lane()], event.side());
                if middle.live == [0, 0] {
                    middle.lane = self.free_lanes.pop().unwrap_or_else(|| {
                        shape.lanes += 1;
                        shape.lanes as u32 - 1
                    });
                }
                middle.next_spoke = 0;
                middle.live[side] += 1;
                shape.wedges += u64::from(middle.live[side ^ 1]);
                live_wedges += u64::from(middle.live[side ^ 1]);
                shape.live_repeats = shape.live_repeats.max(middle.live[side]);
                *event = Event::new(middle.lane, side as u32);
            }
            shape.live_wedges = shape.live_wedges.max(live_wedges);
            let leaving =
                self.moments[trail].event as usize..self.moments[trail + 1].event as usize;
            for &key in &self.keys[leaving] {
                let event = Event(key as u32);
                let (middle, side) = (&mut self.middles[event.lane()], event.side());
                middle.live[side] -= 1;
                live_wedges -= u64::from(middle.live[side ^ 1]);
                if middle.live == [0, 0] {
                    self.free_lanes.push(middle.lane);
                }
            }
        }
        self.shape = shape;
    }
}
