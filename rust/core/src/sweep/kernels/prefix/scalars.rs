//! The terms of the formulas that cost no pass over the lanes.

use super::counts::{PRODUCT, Prefix};
use crate::sweep::kernels::events::Event;
use crate::sweep::kernels::terms::Terms;
use crate::sweep::kernels::word::{Word, only};

/// Sums over the wedges `i`, `j` whose first event is on one side.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums<W> {
    /// [`Prefix::outside`] at `j`.
    pub at_j: [W; 3],
    /// The same, less its value at `j-`.
    pub tied_with_j: [W; 3],
    /// By direction: `F(R)`, `A(i) . B(i) - F(i)` and `A(i) . B(R)`.
    pub at_r: [W; 2],
    pub at_i: [W; 2],
    pub across: [W; 2],
}

pub(super) struct Scalars<W, const BY_MIDDLE: bool> {
    /// For each lane if `BY_MIDDLE`, and otherwise for all together.
    sums: Box<[[Sums<W>; 2]]>,
    /// `A(i) . B(R)` over all lanes, by direction.
    across: [W; 2],
    /// For each event of a moment: its first events, and [`Prefix::outside`] at `j-`.
    #[expect(clippy::box_collection, reason = "lets the rest of the state stay in registers")]
    before: Box<Vec<(W, [W; 3])>>,
}

/// The events in the window that make a wedge with `event`, or tie with it.
#[inline(always)]
pub(super) fn partners<W: Word>(event: Event, lead: &Prefix<W>, trail: &Prefix<W>) -> W {
    (lead.both(event.lane()) - trail.both(event.lane())).half(event.side() ^ 1)
}

impl<W: Word, const BY_MIDDLE: bool> Scalars<W, BY_MIDDLE> {
    #[inline(always)]
    pub fn new(lanes: usize) -> Self {
        let sums = vec![Default::default(); if BY_MIDDLE { lanes } else { 1 }].into();
        Self { sums, across: [W::ZERO; 2], before: Box::default() }
    }

    #[inline(always)]
    pub fn sums(&mut self, lane: usize) -> &mut [Sums<W>; 2] {
        &mut self.sums[if BY_MIDDLE { lane } else { 0 }]
    }

    /// Updates `across` for `events` that are about to enter.
    #[inline(always)]
    pub fn enter(&mut self, events: &[Event], trail: &Prefix<W>) {
        for event in events {
            self.add_across(only(event.side() ^ 1, trail.count(event.lane(), event.side() ^ 1)));
        }
    }

    /// The same, for those about to leave.
    #[inline(always)]
    pub fn leave(&mut self, events: &[Event], lead: &Prefix<W>) {
        for event in events {
            self.add_across(only(event.side(), lead.count(event.lane(), event.side() ^ 1)));
        }
    }

    #[inline(always)]
    fn add_across(&mut self, new: [W; 2]) {
        self.across = [self.across[0] + new[0], self.across[1] + new[1]];
    }

    /// Moves `lead` past `events`, each of which is the `j` of some wedges.
    #[inline(always)]
    pub fn add_partners(&mut self, events: &[Event], lead: &mut Prefix<W>, trail: &Prefix<W>) {
        if let [event] = *events {
            let sums = &mut self.sums(event.lane())[event.side() ^ 1];
            add(&mut sums.at_j, partners(event, lead, trail), lead.outside(event.lane()));
            return lead.advance(events);
        }
        // Until `lead` has moved, the partners in the window are the first events.
        let before = &mut *self.before;
        before.clear();
        for &event in events {
            before.push((partners(event, lead, trail), lead.outside(event.lane())));
        }
        lead.advance(events);
        for (at, event) in events.iter().enumerate() {
            let ((firsts, before), after) = (self.before[at], lead.outside(event.lane()));
            let sums = &mut self.sums(event.lane())[event.side() ^ 1];
            add(&mut sums.at_j, firsts, after);
            add(&mut sums.tied_with_j, firsts, [0, 1, 2].map(|term| after[term] - before[term]));
        }
    }

    /// `event` has just left, and is the `i` of some wedges.
    #[inline(always)]
    pub fn add_first(&mut self, event: Event, lead: &Prefix<W>, trail: &Prefix<W>) {
        let (lane, count) = (event.lane(), partners(event, lead, trail));
        let (at_r, at_i) = (lead.outside(lane), trail.outside(lane));
        let across = self.across;
        let sums = &mut self.sums(lane)[event.side()];
        for d in 0..2 {
            sums.at_r[d] += count * at_r[d];
            sums.at_i[d] += count * (at_i[PRODUCT] - at_i[d]);
            sums.across[d] += count * (across[d] - trail.count(lane, d) * lead.count(lane, d ^ 1));
        }
    }
}

#[inline(always)]
pub(super) fn terms<W: Word>(sums: &[Sums<W>; 2]) -> Terms<W> {
    Terms::sum(|side, d| {
        let Sums { at_j, tied_with_j: tied, at_r, at_i, across } = sums[side];
        // `A(j-) . B(j)` is the product at `j-`, and the wedges that end at `j`.
        let crossing = W::ZERO - across[d] - (at_j[PRODUCT] - tied[PRODUCT]) - tied[d];
        [at_r[d] - at_j[d] + at_j[PRODUCT], crossing, at_j[d] - tied[d] + at_i[d]]
    })
}

#[inline(always)]
pub(super) fn add<W: Word>(sums: &mut [W; 3], count: W, terms: [W; 3]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += count * term);
}
