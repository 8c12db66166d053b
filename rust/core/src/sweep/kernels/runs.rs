//! Merges runs of events into one event with a weight. Logs are bursty, and a run of `k` on each
//! side of a middle then makes one wedge in place of `k * k`.
//!
//! No butterfly has two events of one slot. So two neighbours of one slot can be merged if every
//! other event is before both, after both or tied with both, and within `delta` of both or neither.

use std::hint::select_unpredictable;

use super::events::{Event, Events};
use crate::runtime::buffers::refill;
use crate::runtime::checkpoint;

/// So that the wedges between two runs fit 32 bits.
const MOST_WEIGHT: u32 = u16::MAX as u32;

#[derive(Default)]
pub(super) struct Runs {
    /// Their orders count the moments, from 0.
    pub events: Events,
    /// For each event, first whether some window ends just before it, and then its run.
    places: Vec<u32>,
}

impl Runs {
    #[inline(never)]
    pub fn fill(&mut self, source: &Events) {
        let all = source.all();
        refill(&mut self.places, all.len() + 1, 0);
        let places = &mut self.places[..];
        all.iter().for_each(|event| places[event.beyond as usize] = 1);

        let runs = self.events.room(all.len());
        let mut previous = Event { order: -1, slot: u32::MAX, ..Event::default() };
        let (mut previous_is_alone, mut count, mut moments, mut weight) = (false, 0, 0, 0);
        for ((&event, next), place) in all.iter().zip(source.successors()).zip(&mut *places) {
            let is_tied = event.order == previous.order;
            let is_alone = !is_tied & (event.order != next.order);
            let joins = (event.slot == previous.slot)
                & (event.beyond == previous.beyond)
                & (*place == 0)
                & (weight < MOST_WEIGHT)
                & (is_tied | (is_alone & previous_is_alone));
            count += u32::from(!joins);
            moments += i32::from(!joins & !is_tied);
            weight = select_unpredictable(joins, weight, 0) + 1;
            *place = count - 1;
            runs[*place as usize] = Event { order: moments - 1, weight, ..event };
            (previous, previous_is_alone) = (event, is_alone);
        }
        checkpoint(all.len());
        places[all.len()] = count;
        for run in self.events.finish_from(source, count as usize) {
            run.beyond = places[run.beyond as usize];
        }
        self.events.has_ties = moments < count as i32;
    }
}
