//! Gives middles the same lane when they are never in one window together: interval colouring.

use super::events::Events;
use crate::runtime::buffers::{grow, refill};
use crate::runtime::checkpoint;

/// A middle's lane.
#[derive(Clone, Copy, Default)]
struct Assignment {
    lane: u32,
    /// The `beyond` of the middle's latest event.
    free_from: u32,
}

#[derive(Default)]
pub(super) struct Lanes {
    of_middles: Vec<Assignment>,
    /// For each lane, the `beyond` of its latest event.
    free_from: Vec<u32>,
    of_events: Vec<u32>,
}

impl Lanes {
    /// Finds the fewest lanes that can hold `events`. Returns false if that is more than `most`.
    #[inline(never)]
    pub fn pack(&mut self, events: &Events, most: usize) -> bool {
        refill(&mut self.of_middles, events.lanes, Assignment::default());
        self.free_from.clear();
        grow(&mut self.of_events, events.len());
        for ((place, event), lane) in (0..).zip(events.all()).zip(&mut self.of_events) {
            let own = &mut self.of_middles[event.lane()];
            if own.free_from <= place {
                checkpoint(1 + self.free_from.len());
                let free = self.free_from.iter().position(|&from| from <= place);
                own.lane = free.unwrap_or(self.free_from.len()) as u32;
                match free {
                    None if self.free_from.len() == most => return false,
                    None => self.free_from.push(event.beyond),
                    Some(_) => {}
                }
            }
            (own.free_from, *lane) = (event.beyond, own.lane);
            self.free_from[own.lane as usize] = event.beyond;
        }
        true
    }

    pub fn count(&self) -> usize {
        self.free_from.len()
    }

    /// The lane of each of the `len` events that were packed.
    pub fn of_events(&self, len: usize) -> impl Iterator<Item = u32> {
        self.of_events[..len].iter().copied()
    }

    /// The lane of each edge of the `events` that were packed.
    pub fn of_edges(&self, events: &Events) -> impl Iterator<Item = u32> {
        let lanes = events.all().iter().zip(&self.of_events);
        lanes.flat_map(|(event, &lane)| std::iter::repeat_n(lane, event.weight as usize))
    }
}
