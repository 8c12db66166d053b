//! The butterflies with one wedge at a heavy middle and one at a light one, with no wedges at all.
//!
//! One pass is made for each heavy lane. With its prefix counts `A`, `B` and `F` as in `prefix`, a
//! light wedge `(i, j)` is the first wedge to as many of its wedges as the formulas there say. Let
//! `E` be the last time more than `delta` before `j`, and let `G(t)` be the sum of `B` at the reach
//! of each edge that `A(t)` counts. Then `(i, j)` is the second wedge to
//!
//! ```text
//! disjoint:  F(i-) - F(E) - A(E) * (B(i-) - B(E))
//! crossing:  (A(i-) - A(E)) * (B(j-) - B(i))
//! nested:    G(i-) - G(E) - (A(i-) - A(E)) * B(j)
//! ```
//!
//! When `j` enters, the window's ends are at `E` and `j`. When `i` leaves, they are at `i` and `R`.
//! Each term is known at one of the two, but for a factor `A` or `B` at the wedge's other event. So
//! each light slot sums those over its events in the window.

use prefetch_index::prefetch_index;

use super::events::{Event, Events, Moment, PREFETCH_DISTANCE, Window};
use super::split::Split;
use super::terms::Terms;
use super::word::{W64, W128, Word};
use crate::model::Counts;
use crate::runtime::buffers::{filled, grow};
use crate::runtime::{Switches, Width, checkpoint, parallel};

/// The counts by the side of the first event or, if the runs ask for that, by middle. Up to so
/// many `pieces` run at once.
pub(super) fn count(
    runs: &Events,
    split: &Split,
    pieces: usize,
    switches: Switches,
) -> Vec<Counts> {
    let pairs = split.light_wedges.checked_mul(split.heavy_wedges);
    match pairs.is_some() && switches.min_width < Width::U128 {
        true => count_in::<W64>(runs, split, pieces),
        false => count_in::<W128>(runs, split, pieces),
    }
}

fn count_in<W: Word>(runs: &Events, split: &Split, pieces: usize) -> Vec<Counts> {
    let count_share = |slots: &mut Vec<Sums<W>>, share: usize| {
        grow(slots, 2 * runs.lanes);
        let mut terms = filled(Terms::default(), runs.middle_count.max(1));
        for (lane, near) in split.heavy.iter().skip(share).step_by(pieces) {
            let by_middle = &mut terms[..runs.middle_count];
            let (lead, trail, total) = Default::default();
            let mut pass = Pass { lane: *lane, split, slots, lead, trail, total, by_middle };
            runs.slide(near.clone(), near.clone(), &mut pass);
            let total = pass.total;
            terms[if runs.is_by_middle() { *lane } else { 0 }] += total;
        }
        terms
    };
    let shares = 0..pieces.min(split.heavy.len());
    let terms = parallel::sum(pieces, shares, &mut Vec::new(), |_| Vec::new(), count_share);
    Terms::counts(terms, runs.is_by_middle())
}

/// The heavy lane up to one time. Each array is by the side on which its wedges start.
#[derive(Clone, Copy, Default)]
pub(super) struct Prefix<W> {
    pub a: [W; 2],
    f: [W; 2],
    /// Kept only at the trail, where the reaches are known.
    pub g: [W; 2],
}

impl<W: Word> Prefix<W> {
    #[inline(always)]
    pub fn of(&self, d: usize) -> [W; 3] {
        [self.a[d], self.a[d ^ 1], self.f[d]]
    }

    /// Moves past the events of `lane` among `events`, and returns what it was before.
    #[inline(always)]
    fn advance(&mut self, events: &[Event], lane: usize, at_reach: [W; 2]) -> Self {
        let before = *self;
        for &event in events.iter().filter(|event| event.lane() == lane) {
            self.add(event, &before, at_reach);
        }
        before
    }

    /// Moves past `event`, given what it was `before` that moment.
    #[inline(always)]
    pub fn add(&mut self, event: Event, before: &Self, at_reach: [W; 2]) {
        let (side, weight) = (event.side(), W::of(event.weight));
        self.a[side] += weight;
        self.f[side ^ 1] += weight * before.a[side ^ 1];
        self.g[side] += weight * at_reach[side ^ 1];
    }
}

/// A light slot's edges in the window, and the sums of `Prefix::a` just before them and at them.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Sums<W> {
    edges: W,
    before: [W; 2],
    at: [W; 2],
}

struct Pass<'a, W> {
    lane: usize,
    split: &'a Split,
    /// All zero before and after.
    slots: &'a mut [Sums<W>],
    lead: Prefix<W>,
    trail: Prefix<W>,
    total: Terms<W>,
    by_middle: &'a mut [Terms<W>],
}

impl<W: Word> Pass<'_, W> {
    /// `sign` is 1 for an event that enters, and -1 for one that leaves.
    #[inline(always)]
    fn update_slot(&mut self, event: Event, sign: W, before: &Prefix<W>, at: &Prefix<W>) {
        let (sums, weight) = (&mut self.slots[event.slot()], sign * W::of(event.weight));
        sums.edges += weight;
        for side in 0..2 {
            sums.before[side] += weight * before.a[side];
            sums.at[side] += weight * at.a[side];
        }
    }

    /// For light wedges in `direction` and heavy ones in `d`: with the light first, and second.
    #[inline(always)]
    fn add(&mut self, event: Event, direction: usize, d: usize, found: [[W; 3]; 2]) {
        let found = found.map(|terms| terms.map(|term| term * W::of(event.weight)));
        for terms in std::iter::once(&mut self.total).chain(self.by_middle.get_mut(event.lane())) {
            terms.add(direction, d, found[0]);
            terms.add(d, direction, found[1]);
        }
    }
}

impl<W: Word> Window for Pass<'_, W> {
    #[inline(always)]
    fn prefetch(&self, next: &[Event]) {
        if let Some(event) = next.get(2 * PREFETCH_DISTANCE) {
            prefetch_index(&*self.slots, event.slot());
            prefetch_index(&*self.slots, event.partner_slot());
            prefetch_index(&*self.by_middle, event.lane());
        }
    }

    #[inline(always)]
    fn enter(&mut self, Moment { events, .. }: Moment) {
        checkpoint(events.len());
        let before = self.lead.advance(events, self.lane, [W::ZERO; 2]);
        let (at, split) = (self.lead, self.split);
        let light = events.iter().copied().filter(|event| !split.is_heavy[event.lane()]);
        for event in light.clone() {
            let firsts @ Sums { edges: n, .. } = self.slots[event.partner_slot()];
            for d in 0..2 {
                let ([a_j, b_j, f_j], [a_pre, b_pre, f_pre]) = (at.of(d), before.of(d));
                let ([a_e, b_e, f_e], g_e) = (self.trail.of(d), self.trail.g[d]);
                let first = [n * (a_j * b_j - f_j), W::ZERO - n * a_pre * b_j, n * f_pre];
                let second = [
                    a_e * (n * b_e - firsts.before[d ^ 1]) - n * f_e,
                    a_e * (firsts.at[d ^ 1] - n * b_pre),
                    n * (a_e * b_j - g_e),
                ];
                self.add(event, event.side() ^ 1, d, [first, second]);
            }
        }
        light.for_each(|event| self.update_slot(event, W::of(1), &before, &at));
    }

    #[inline(always)]
    fn leave(&mut self, Moment { events, .. }: Moment) {
        checkpoint(events.len());
        let before = self.trail.advance(events, self.lane, self.lead.a);
        let (at, split) = (self.trail, self.split);
        let light = events.iter().copied().filter(|event| !split.is_heavy[event.lane()]);
        light.clone().for_each(|event| self.update_slot(event, W::ZERO - W::of(1), &before, &at));
        for event in light {
            let lasts @ Sums { edges: n, .. } = self.slots[event.partner_slot()];
            for d in 0..2 {
                let ([a_i, b_i, f_i], [a_pre, _, f_pre]) = (at.of(d), before.of(d));
                let [_, b_r, f_r] = self.lead.of(d);
                let between = lasts.before[d ^ 1] - n * b_i;
                let first = [
                    n * f_r - lasts.at[d] * b_r,
                    lasts.before[d] * b_r + a_i * (lasts.at[d ^ 1] - n * b_r),
                    W::ZERO - n * f_i - a_i * between,
                ];
                let second =
                    [n * f_pre, a_pre * between, n * before.g[d] - a_pre * lasts.at[d ^ 1]];
                self.add(event, event.side(), d, [first, second]);
            }
        }
    }
}
