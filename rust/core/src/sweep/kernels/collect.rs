//! From a stretch's hits to its events: add their spokes, sort, and find where each window ends.

use std::hint::select_unpredictable;

use fearless_simd::{i32x8, prelude::*};

use super::events::{Event, Events};
use crate::model::Order;
use crate::runtime::buffers::grow;
use crate::runtime::checkpoint;
use crate::runtime::sorting::radix_sort_by_key;
use crate::sweep::gather::{Hit, Start};

const VECTOR_LEN: usize = 8;

/// This many spokes are written whether they are new or not, which spares most hits a branch.
const SPOKES: usize = 4;

#[derive(Clone, Copy, Default)]
struct MiddleState {
    /// The first spoke that is not yet an event. Zero between fills.
    next_spoke: u32,
    lane: u32,
}

#[derive(Default)]
pub(super) struct Collector {
    states: Vec<MiddleState>,
    /// The middle in each lane.
    pub middles: Vec<u32>,
}

impl Collector {
    /// Makes `events` those of `hits` and of their spokes, with a lane for each middle.
    #[inline(never)]
    pub fn fill<S: Simd>(&mut self, simd: S, events: &mut Events, hits: &[Hit], from: &Start) {
        let room = events.room(hits.len() + from.spokes.len);
        let (len, lanes) = self.collect(room, hits, from);
        radix_sort_by_key(&mut room[..len], |event| event.order as u32);
        let padded = events.finish(len);
        simd.vectorize(
            #[inline(always)]
            || find_window_ends(simd, padded, len),
        );
        checkpoint(len);
        events.has_ties = events.all().windows(2).any(|pair| pair[0].order == pair[1].order);
        (events.lanes, events.middle_count) = (lanes, 0);
    }

    /// Returns the number of events and of lanes. Leaves each event's reach in its `beyond`.
    #[inline(never)]
    fn collect(&mut self, events: &mut [Event], hits: &[Hit], from: &Start) -> (usize, usize) {
        let spokes = from.spokes;
        grow(&mut self.states, spokes.middles.len());
        grow(&mut self.middles, hits.len());
        let (states, middles) = (&mut self.states[..], &mut self.middles[..]);
        let event = |order, reach, slot| Event { order, slot, beyond: reach as u32, weight: 1 };
        let (mut len, mut lanes) = (0, 0);
        for hit in hits {
            let segment = from.segment(hit);
            let state = &mut states[segment.middle as usize];
            let lane = select_unpredictable(state.next_spoke == 0, lanes, state.lane);
            middles[lanes as usize] = segment.middle;
            lanes += u32::from(state.next_spoke == 0);
            state.lane = lane;
            events[len] = event(hit.order, hit.reach, lane << 1 | 1);
            let new = segment.take_new_spokes(&mut state.next_spoke);
            let mut done = 0;
            loop {
                let at = new.start + done..new.start + done + SPOKES;
                let times = spokes.order[at.clone()].iter().zip(&spokes.reach[at]);
                for (out, (&order, &reach)) in
                    events[len + 1 + done..][..SPOKES].iter_mut().zip(times)
                {
                    *out = event(order, reach, lane << 1);
                }
                done += SPOKES;
                if done >= new.len() {
                    break;
                }
            }
            len += 1 + new.len();
        }
        middles[..lanes as usize].iter().for_each(|&middle| states[middle as usize].next_spoke = 0);
        (len, lanes as usize)
    }
}

/// Turns the reach in each `beyond` into the number of events up to it, for eight events at once.
#[inline(always)]
fn find_window_ends<S: Simd>(simd: S, padded: &mut [Event], len: usize) {
    // All the events before `next` are within the reach of the block's first.
    let mut next = 0;
    for block in (0..len).step_by(VECTOR_LEN) {
        let firsts = &padded[block..block + VECTOR_LEN];
        // The padding's is -1, which no order is within.
        let reaches = i32x8::from_fn(simd, |at| firsts[at].beyond as Order);
        let last = VECTOR_LEN.min(len - block) - 1;
        let (furthest, mut ends) = (firsts[last].beyond as Order, i32x8::splat(simd, next as i32));
        loop {
            let later = &padded[next..next + VECTOR_LEN];
            ends += VECTOR_LEN as i32;
            for event in later {
                ends += i32x8::splat(simd, event.order).simd_gt(reaches).to_vector();
            }
            if later[VECTOR_LEN - 1].order > furthest {
                break;
            }
            next += VECTOR_LEN;
        }
        let ends = ends.to_array();
        next = ends[last] as usize;
        for (event, end) in padded[block..=block + last].iter_mut().zip(ends) {
            event.beyond = end as u32;
        }
    }
}
