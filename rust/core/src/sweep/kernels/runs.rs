//! Merges runs of events into one event with a weight. Logs are bursty, and a run of `k` on each
//! side of a middle then makes one wedge in place of `k * k`.
//!
//! No butterfly has two events of one slot. So two neighbours of one slot can be merged if every
//! other event is before both, after both or tied with both, and within `delta` of both or neither.

use super::events::{Event, Events};
use crate::runtime::buffers::{grow, refill};
use crate::runtime::checkpoint;

/// So that the wedges between two runs fit 32 bits.
const MOST_WEIGHT: usize = u16::MAX as usize;

#[derive(Default)]
pub(super) struct Runs {
    /// Their orders count the moments, from 0.
    pub events: Events,
    /// For each event, first 1 if a run must start there, and then the number of runs before it.
    places: Vec<u32>,
    /// Each run's first event.
    firsts: Vec<u32>,
}

impl Runs {
    #[inline(never)]
    pub fn fill(&mut self, source: &Events) {
        let all = source.all();
        self.mark_cuts(source);
        grow(&mut self.firsts, all.len() + 1);
        let (places, firsts) = (&mut self.places[..=all.len()], &mut self.firsts[..=all.len()]);
        let (mut previous, mut count) = (0, 0);
        for ((event, place), at) in all.iter().zip(&mut *places).zip(0..) {
            let kind = u64::from(event.beyond) << 32 | u64::from(event.slot);
            let starts_a_run = *place | u32::from(kind != previous);
            (firsts[count as usize], *place, previous) = (at, count, kind);
            count += starts_a_run;
        }
        (firsts[count as usize], places[all.len()]) = (all.len() as u32, count);
        checkpoint(all.len());

        let (runs, mut order, mut moment) = (self.events.room(count as usize), -1, -1);
        for (run, bounds) in runs.iter_mut().zip(firsts[..=count as usize].windows(2)) {
            let first = all[bounds[0] as usize];
            moment += i32::from(std::mem::replace(&mut order, first.order) != first.order);
            let (beyond, weight) = (places[first.beyond as usize], bounds[1] - bounds[0]);
            *run = Event { order: moment, slot: first.slot, beyond, weight };
        }
        self.events.finish_from(source, count as usize);
        self.events.has_ties = moment + 1 < count as i32;
    }

    /// A run ends where a window does, and on either side of a moment with several events.
    fn mark_cuts(&mut self, source: &Events) {
        let all = source.all();
        refill(&mut self.places, all.len() + 1, 0);
        let cuts = &mut self.places[..];
        all.iter().for_each(|event| cuts[event.beyond as usize] = 1);
        cuts.iter_mut().step_by(MOST_WEIGHT).for_each(|cut| *cut = 1);
        if source.has_ties {
            let (mut tied_before, mut tied) = (false, false);
            for ((event, next), cut) in all.iter().zip(source.successors()).zip(cuts) {
                let tied_after = event.order == next.order;
                *cut |= u32::from(!tied & (tied_before | tied_after));
                (tied_before, tied) = (tied, tied_after);
            }
        }
    }
}
