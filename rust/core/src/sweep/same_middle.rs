//! The pairs of wedges that share their middle, which `tree` and `prefix` count and must take back.
//!
//! Such a pair is four events of one lane, two on each side. Writing `a` for the first event's side
//! and `b` for the other, each way to order them splits into two wedges in two ways:
//! `abab` into T0 or T5, `aabb` into T1 or T2, and `abba` into T3 or T4.

use super::events::{Moment, Window};
use super::word::Word;
use crate::Counts;

/// How often each sequence of sides occurs in the window among one lane's events, in strictly
/// ascending time.
#[derive(Clone, Copy, Default)]
struct Sequences<W> {
    one: [W; 2],
    two: [[W; 2]; 2],
    three: [[[W; 2]; 2]; 2],
}

/// `W` must hold the pairs of wedges that start at one event.
pub(super) struct SameMiddle<W> {
    lanes: Vec<Sequences<W>>,
    abab: u128,
    aabb: u128,
    abba: u128,
}

impl<W: Word> SameMiddle<W> {
    pub fn new(lanes: usize) -> Self {
        Self { lanes: vec![Sequences::default(); lanes], abab: 0, aabb: 0, abba: 0 }
    }

    /// The butterflies among `pairs` of wedges that were counted whatever their middles.
    pub fn subtract_from(&self, pairs: Counts) -> Counts {
        pairs - Counts([self.abab, self.aabb, self.aabb, self.abba, self.abba, self.abab])
    }
}

// One pass for each length keeps the events of a moment from extending each other.
impl<W: Word> Window for SameMiddle<W> {
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        for event in moment.events {
            let lane = &mut self.lanes[event.lane()];
            for (x, y) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                lane.three[x][y][event.side()] += lane.two[x][y];
            }
        }
        for event in moment.events {
            let lane = &mut self.lanes[event.lane()];
            for x in 0..2 {
                lane.two[x][event.side()] += lane.one[x];
            }
        }
        for event in moment.events {
            self.lanes[event.lane()].one[event.side()] += W::ONE;
        }
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        for event in moment.events {
            self.lanes[event.lane()].one[event.side()] -= W::ONE;
        }
        for event in moment.events {
            let lane = &mut self.lanes[event.lane()];
            for y in 0..2 {
                lane.two[event.side()][y] -= lane.one[y];
            }
        }
        for event in moment.events {
            let lane = &mut self.lanes[event.lane()];
            for (y, z) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                lane.three[event.side()][y][z] -= lane.two[y][z];
            }
        }
        for event in moment.events {
            let three = &self.lanes[event.lane()].three;
            let (a, b) = (event.side(), event.side() ^ 1);
            self.abab += three[b][a][b].get();
            self.aabb += three[a][b][b].get();
            self.abba += three[b][b][a].get();
        }
    }
}
