//! For counts by middle: each butterfly is also counted at its *second* wedge `(i, j)`.
//!
//! Just before `j` enters, the window holds all the first wedges that end before it does. When `i`
//! leaves, those that cover it have left. So a second tree holds the wedges that have left, by
//! their ends.

use super::fenwick::Fenwick;
use super::slots::Partner;
use super::sums::{PairSums, add, add_to};
use crate::runtime::buffers::filled;
use crate::sweep::kernels::events::Event;
use crate::sweep::kernels::word::Word;

pub(super) struct SecondWedges<W: Word, const LEVELS: usize> {
    ends: Fenwick<W, LEVELS>,
    /// By direction, the wedges that have left.
    left: [u64; 2],
    /// For each moment that has entered, and by direction, the wedges that end before it.
    ended_before: Box<[[u64; 2]]>,
}

impl<W: Word, const LEVELS: usize> SecondWedges<W, LEVELS> {
    #[inline(always)]
    pub fn new(moments: usize) -> Self {
        Self {
            ends: Fenwick::new(moments),
            left: [0; 2],
            ended_before: filled([0; 2], moments).into(),
        }
    }

    /// The moment at `position` is about to enter a window with so many `live` wedges.
    #[inline(always)]
    pub fn before_entering(&mut self, position: usize, live: [u64; 2]) {
        self.ended_before[position] = [self.left[0] + live[0], self.left[1] + live[1]];
    }

    /// Counts the first wedges that are disjoint from those that end at `event`, or cross them.
    #[inline(always)]
    pub fn count_entering(
        &self,
        event: Event,
        partners: &[Partner],
        (starts, live): (&Fenwick<W, LEVELS>, [u64; 2]),
        sums: &mut PairSums<W::Wide>,
    ) {
        let [mut disjoint, mut crossing] = [[W::ZERO; 2]; 2];
        for partner @ &Partner { position: i, .. } in partners {
            let (left_later, left_at) = (self.ends.after(i), self.ends.at(i));
            let (start_later, start_at) = (starts.after(i), starts.at(i));
            let ended = &self.ended_before[i as usize..i as usize + 2];
            // Those in the window that end before a moment have ended, and have not left.
            let live_ended = |by: usize, d: usize| {
                W::of_u64(ended[by][d]) - W::of_u64(self.left[d]) + left_later[d]
            };
            let start_before = |d: usize| W::of_u64(live[d]) - start_later[d] - start_at[d];
            partner.meet(&mut disjoint, [0, 1].map(|d| live_ended(0, d) + left_at[d]));
            partner.meet(&mut crossing, [0, 1].map(|d| start_before(d) - live_ended(1, d)));
        }
        add(&mut sums.disjoint, event.side() ^ 1, event, disjoint);
        add(&mut sums.any, event.side() ^ 1, event, [0, 1].map(|d| disjoint[d] + crossing[d]));
    }

    /// Counts the first wedges that cover those that start at `event`, before its moment is added.
    #[inline(always)]
    pub fn count_leaving(&self, event: Event, partners: &[Partner], sums: &mut PairSums<W::Wide>) {
        let mut nested = [W::ZERO; 2];
        partners.iter().for_each(|end| end.meet(&mut nested, self.ends.after(end.position)));
        add(&mut sums.nested, event.side(), event, nested);
        add(&mut sums.any, event.side(), event, nested);
    }

    /// Adds the `wedges` that start at `event`.
    #[inline(always)]
    pub fn add_left(&mut self, event: Event, partners: &[Partner], wedges: u64) {
        for end in partners {
            self.ends.add(event.side(), end.position, end.weight * event.weight);
        }
        add_to(&mut self.left, event.side(), wedges);
    }

    /// By direction, the wedges that have left, and end at `position` or later. The tree's counters
    /// must hold them.
    #[inline(always)]
    pub fn spanning(&self, position: usize) -> [u64; 2] {
        [0, 1].map(|d| self.left[d] - self.ended_before[position][d])
    }
}
