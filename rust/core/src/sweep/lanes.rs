//! Lets middles share a lane when they are never in one window together: interval colouring.

use super::events::Events;
use crate::run::{checkpoint_if_long, memory};
use crate::timeline::Order;

#[derive(Clone, Copy)]
struct Stay {
    lane: u32,
    /// The reach of the middle's latest event.
    until: Order,
}

#[derive(Default)]
pub(super) struct Lanes {
    stays: Vec<Stay>,
    /// For each lane, the reach of its latest event.
    busy_until: Vec<Order>,
    of_events: Vec<u32>,
}

impl Lanes {
    /// Moves `events` into as few lanes as can hold them, unless that is more than `most`.
    #[inline(never)]
    pub fn share(&mut self, events: &mut Events, most: usize) {
        memory::claim(events.lanes * size_of::<Stay>() + events.all().len() * size_of::<u32>());
        self.stays.clear();
        self.stays.resize(events.lanes, Stay { lane: 0, until: -1 });
        self.busy_until.clear();
        self.of_events.resize(events.all().len(), 0);
        let outputs = events.reach().iter().zip(&mut self.of_events);
        for (event, (&reach, lane)) in events.all().iter().zip(outputs) {
            let stay = &mut self.stays[event.lane()];
            if stay.until < event.order {
                checkpoint_if_long(events.all().len());
                let free = self.busy_until.iter().position(|&until| until < event.order);
                stay.lane = free.unwrap_or(self.busy_until.len()) as u32;
                match free {
                    None if self.busy_until.len() == most => return,
                    None => self.busy_until.push(reach),
                    Some(_) => {}
                }
            }
            (stay.until, *lane) = (reach, stay.lane);
            self.busy_until[stay.lane as usize] = reach;
        }
        events.relabel(&self.of_events, self.busy_until.len());
    }
}
