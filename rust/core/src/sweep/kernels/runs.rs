//! Merges runs of edges into one event with a weight. Logs are bursty, and a run of `k` on each
//! side of a middle then makes one wedge in place of `k * k`.
//!
//! No butterfly has two edges of one slot. So two neighbours of one slot can be merged if every
//! other edge is before both, after both or tied with both, and within `delta` of both or neither.

use super::events::{Event, Events};
use crate::runtime::buffers::{grow, refill};
use crate::runtime::checkpoint;

/// So that the wedges between two runs fit 32 bits.
const MOST_WEIGHT: usize = u16::MAX as usize;

#[derive(Default)]
pub(super) struct Merger {
    /// For each edge, first 1 if a run starts there, and then the number of runs before it.
    places: Vec<u32>,
    /// Each run's first edge.
    firsts: Vec<u32>,
}

impl Merger {
    /// Makes `runs` those of some edges in time order, whose `orders` have one more that is later
    /// than any. The runs' orders count the moments, from 0.
    #[inline(always)]
    pub fn fill(&mut self, runs: &mut Events, [orders, slots, beyond]: [&[i32]; 3]) {
        self.mark_starts(orders, slots, beyond);
        let len = slots.len();
        grow(&mut self.firsts, len + 1);
        let (places, firsts) = (&mut self.places[..=len], &mut self.firsts[..=len]);
        let mut count = 0;
        for (place, at) in places[..len].iter_mut().zip(0..) {
            firsts[count as usize] = at;
            count += std::mem::replace(place, count);
        }
        (firsts[count as usize], places[len]) = (len as u32, count);
        checkpoint(len);

        let (mut order, mut moment) = (-1, -1);
        let room = runs.room(count as usize);
        for (run, bounds) in room.iter_mut().zip(firsts[..=count as usize].windows(2)) {
            let (first, weight) = (bounds[0] as usize, bounds[1] - bounds[0]);
            let (slot, beyond) = (slots[first] as u32, places[beyond[first] as usize]);
            moment += i32::from(std::mem::replace(&mut order, orders[first]) != orders[first]);
            *run = Event { order: moment, slot, beyond, weight };
        }
        runs.finish(count as usize);
        (runs.edges, runs.has_ties) = (len, moment + 1 < count as i32);
    }

    /// A run also ends where a window does, and on either side of a moment with several edges.
    #[inline(always)]
    fn mark_starts(&mut self, orders: &[i32], slots: &[i32], beyond: &[i32]) {
        let len = slots.len();
        refill(&mut self.places, len + 1, 0);
        let (starts, orders, beyond) = (&mut self.places[..=len], &orders[..=len], &beyond[..len]);
        for at in 2..len {
            let is_other = (slots[at] != slots[at - 1]) | (beyond[at] != beyond[at - 1]);
            let is_near_tie = (orders[at - 2] == orders[at - 1]) | (orders[at] == orders[at + 1]);
            starts[at] = u32::from(is_other | (is_near_tie & (orders[at] != orders[at - 1])));
        }
        // The second edge has too few before it for that test.
        starts[1] = 1;
        beyond.iter().for_each(|&end| starts[end as usize] = 1);
        starts.iter_mut().step_by(MOST_WEIGHT).for_each(|start| *start = 1);
    }
}
