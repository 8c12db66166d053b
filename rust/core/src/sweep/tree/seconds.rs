//! For counts by middle: how many butterflies have each wedge as their *second*.
//!
//! When a wedge enters, the window holds all the first wedges that end before it does. When it
//! leaves, those that cover it have left.

use super::{STEPS_PER_TIE, Trees, add_found};
use crate::counts::{CROSSING, DISJOINT, NESTED};
use crate::run::checkpoint_if_long;
use crate::sweep::events::Moment;
use crate::sweep::word::Word;

impl<W: Word, const LEVELS: usize, const BY_MIDDLE: bool> Trees<'_, W, LEVELS, BY_MIDDLE> {
    /// The wedges that end at `moment` are about to enter.
    #[inline(always)]
    pub(super) fn credit_entering(&mut self, moment: Moment) {
        for (rank, event) in (moment.rank..).zip(moment.events) {
            checkpoint_if_long(moment.events.len() * STEPS_PER_TIE);
            let mut found = [[W::ZERO; 3]; 2];
            for &start in &self.ranks[self.queues[event.partner_slot()].range()] {
                let at_start = self.moments[start as usize];
                let [started, left_before] = self.trees.before(start);
                for (d, found) in found.iter_mut().enumerate() {
                    let disjoint = at_start.ended_before[d] - left_before[d];
                    let crossing = started[d] - self.left[d] - disjoint - at_start.ending[d];
                    found[DISJOINT] += W::of_half(disjoint);
                    found[CROSSING] += W::of_half(crossing);
                }
            }
            add_found(&mut self.account(rank, event.side() ^ 1).pairs, found);
        }
    }

    /// The wedges that start at `moment` are about to leave. Its events have left their queues.
    #[inline(always)]
    pub(super) fn credit_leaving(&mut self, moment: Moment) {
        for (rank, event) in (moment.rank..).zip(moment.events) {
            checkpoint_if_long(moment.events.len() * STEPS_PER_TIE);
            let mut found = [[W::ZERO; 3]; 2];
            let ends = &self.ranks[self.queues[event.partner_slot()].range()];
            for &end in ends {
                let (ended, ending) = (self.ended[end as usize], self.moments[end as usize].ending);
                let [_, left_before] = self.trees.before(end);
                for (d, found) in found.iter_mut().enumerate() {
                    let left_at_end = ended[d] - ending[d];
                    found[NESTED] += W::of_half(self.left[d] - left_before[d] - left_at_end);
                }
            }
            self.spanning += ends.len() as u64;
            add_found(&mut self.account(rank, event.side()).pairs, found);
        }
        let ended = self.ended[moment.rank].map(|count| W::of_half(count).get() as u64);
        self.spanning -= ended[0] + ended[1];
    }
}
