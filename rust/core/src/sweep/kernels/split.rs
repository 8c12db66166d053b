//! Splits a stretch by middle, when a few middles have most of its wedges.
//!
//! Those middles are *heavy*, and go to `prefix`. The *light* ones go to `tree`, and `mixed` counts
//! the butterflies with one of each. A middle is heavy if it has a few times more wedges than there
//! are events near it. One with `k` events then costs at most the least of `k * k` and the `n`
//! events of the stretch, which is `sqrt(n)` for each of its own.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::events::{Event, Events, Moment, PREFETCH_DISTANCE, Window};
use crate::runtime::buffers::{self, filled};
use crate::runtime::checkpoint;

/// What a lane has in all, and what each of its sides has in the window.
#[derive(Clone, Default)]
pub(super) struct LaneSize {
    /// The wedges between its runs, and between its edges. Both include ties.
    pub run_wedges: u64,
    wedges: u64,
    pub edges: u32,
    /// The runs within `delta` of any of its own, and those between them.
    pub near: Range<u32>,
    live_runs: [u32; 2],
    live_edges: [u32; 2],
}

struct Measuring {
    lanes: Vec<LaneSize>,
    trail: usize,
}

impl Window for Measuring {
    #[inline(always)]
    fn prefetch(&self, next: &[Event]) {
        next.get(4 * PREFETCH_DISTANCE).inspect(|event| prefetch_index(&self.lanes, event.lane()));
    }

    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        checkpoint(moment.events.len());
        for event in moment.events {
            let (lane, side) = (&mut self.lanes[event.lane()], event.side());
            lane.run_wedges += u64::from(lane.live_runs[side ^ 1]);
            lane.wedges += u64::from(lane.live_edges[side ^ 1]) * u64::from(event.weight);
            lane.near =
                if lane.edges == 0 { self.trail as u32 } else { lane.near.start }..event.beyond;
            lane.edges += event.weight;
            lane.live_runs[side] += 1;
            lane.live_edges[side] += event.weight;
        }
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        checkpoint(moment.events.len());
        for event in moment.events {
            let lane = &mut self.lanes[event.lane()];
            lane.live_runs[event.side()] -= 1;
            lane.live_edges[event.side()] -= event.weight;
        }
        self.trail += moment.events.len();
    }
}

#[inline(never)]
pub(super) fn measure(runs: &Events) -> Vec<LaneSize> {
    let mut measuring = Measuring { lanes: filled(LaneSize::default(), runs.lanes), trail: 0 };
    runs.slide(0..runs.len(), 0..runs.len(), &mut measuring);
    measuring.lanes
}

pub(super) struct Split {
    /// For each lane.
    pub is_heavy: Vec<bool>,
    /// Each heavy lane, with its [`LaneSize::near`].
    pub heavy: Vec<(usize, Range<usize>)>,
    /// Both include ties.
    pub light_wedges: u64,
    pub heavy_wedges: u64,
}

impl Split {
    pub fn new(lanes: &[LaneSize], is_heavy: impl Fn(usize, &LaneSize) -> bool) -> Self {
        let is_heavy = buffers::collect(lanes.iter().enumerate().map(|(at, of)| is_heavy(at, of)));
        let (mut heavy, mut wedges) = (Vec::new(), [0; 2]);
        for (number, lane) in lanes.iter().enumerate() {
            wedges[usize::from(is_heavy[number])] += lane.wedges;
            if is_heavy[number] {
                heavy.push((number, lane.near.start as usize..lane.near.end as usize));
            }
        }
        Self { is_heavy, heavy, light_wedges: wedges[0], heavy_wedges: wedges[1] }
    }
}
