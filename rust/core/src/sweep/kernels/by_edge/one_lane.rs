//! Each event's butterflies whose other wedge is in one given lane, with no wedges at all.
//!
//! The formulas are those of `prefix` and `mixed`. For a wedge `(i, j)`, each term is known when `i`
//! leaves, or when `j` enters, or is a product of a count `A` near `i` and one near `j`. So each slot
//! sums those over its events, and an event takes all its wedges at once from its partners' slot.
//!
//! An event's later partners are those that enter while it is in the window, and its earlier ones
//! those that leave meanwhile. So what is known only once for an event is summed for good, and read
//! twice: subtracted when a partner enters, and added when that leaves.

use super::role::{Found, ROLES, Tip};
use super::rows::{Row, add};
use crate::runtime::buffers::{filled, grow};
use crate::runtime::checkpoint;
use crate::sweep::kernels::events::{Event, Events, Moment, Window};
use crate::sweep::kernels::mixed::Prefix;
use crate::sweep::kernels::split::Split;
use crate::sweep::kernels::word::Word;

/// For the events of light lanes, adds the butterflies with a wedge in one of the split's `heavy`.
#[inline(never)]
pub(super) fn add_heavy<W: Word, const ROLE: usize>(
    runs: &Events,
    split: &Split,
    heavy: usize,
    slots: &mut Vec<Slot<W>>,
    rows: &mut [Row<W>],
) {
    grow(slots, 2 * runs.lanes);
    let (lane, near) = split.heavy[heavy].clone();
    let other = Heavy { lane, is_heavy: &split.is_heavy, counts: Ends::default() };
    runs.slide(near.clone(), near, &mut Pass::<W, _, ROLE> { other, slots, rows });
}

/// Subtracts the pairs of wedges in one lane, which are no butterflies. Only the lanes that
/// `have_repeats` on both sides can have any.
#[inline(never)]
pub(super) fn subtract_own<W: Word, const ROLE: usize>(
    runs: &Events,
    have_repeats: &[bool],
    slots: &mut Vec<Slot<W>>,
    rows: &mut [Row<W>],
) {
    grow(slots, 2 * runs.lanes);
    let other = Own { have_repeats, counts: filled(Ends::default(), runs.lanes) };
    runs.slide(0..runs.len(), 0..runs.len(), &mut Pass::<W, _, ROLE> { other, slots, rows });
}

/// A lane's prefix counts at the window's ends, and before the moment that is entering or leaving.
#[derive(Clone, Copy, Default)]
struct Ends<W> {
    lead: Prefix<W>,
    trail: Prefix<W>,
    before: Prefix<W>,
}

/// Where the other wedge is.
trait OtherLane<W> {
    const IS_SUBTRACTED: bool;
    /// Whether `event` is in it, and whether `event` is counted for.
    fn has(&self, event: Event) -> bool;
    fn meets(&self, event: Event) -> bool;
    fn counts(&mut self, event: Event) -> &mut Ends<W>;
}

struct Heavy<'a, W> {
    lane: usize,
    is_heavy: &'a [bool],
    counts: Ends<W>,
}

impl<W> OtherLane<W> for Heavy<'_, W> {
    const IS_SUBTRACTED: bool = false;
    fn has(&self, event: Event) -> bool {
        event.lane() == self.lane
    }
    fn meets(&self, event: Event) -> bool {
        !self.is_heavy[event.lane()]
    }
    fn counts(&mut self, _: Event) -> &mut Ends<W> {
        &mut self.counts
    }
}

struct Own<'a, W> {
    have_repeats: &'a [bool],
    counts: Vec<Ends<W>>,
}

impl<W> OtherLane<W> for Own<'_, W> {
    const IS_SUBTRACTED: bool = true;
    fn has(&self, event: Event) -> bool {
        self.have_repeats[event.lane()]
    }
    fn meets(&self, event: Event) -> bool {
        self.has(event)
    }
    fn counts(&mut self, event: Event) -> &mut Ends<W> {
        &mut self.counts[event.lane()]
    }
}

/// By side, `A` just before an event, at it, and at the far end of its window: `R` for the early
/// edge of a wedge, and `E` for the late one. Or sums of those.
#[derive(Clone, Copy, Default)]
struct Near<W> {
    before: [W; 2],
    at: [W; 2],
    far: [W; 2],
}

/// A pass leaves its window empty, so the next can go on from its sums.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot<W> {
    /// Summed over its edges in the window.
    edges: W,
    before: [W; 2],
    at: [W; 2],
    /// By [`Tip`], summed over all its edges that have left and that have entered: `Near::far`,
    /// and by direction the terms that depend on that edge alone.
    far: [[W; 2]; 2],
    alone: [[[W; 3]; 2]; 2],
}

/// For other wedges that start on side `d`, the terms of a wedge's `tip` alone, with these `counts`.
#[inline(always)]
fn alone<W: Word>(tip: Tip, counts: &Ends<W>, d: usize) -> Found<W> {
    let (zero, [a_pre, b_pre, f_pre]) = (W::ZERO, counts.before.of(d));
    let ([a_lead, b_lead, f_lead], [a, b, f]) = (counts.lead.of(d), counts.trail.of(d));
    match tip {
        Tip::Early => Found {
            first: [f_lead, zero - a * b_lead, a * b - f],
            second: [f_pre, zero - a_pre * b, counts.before.g[d]],
        },
        Tip::Late => Found {
            first: [a_lead * b_lead - f_lead, zero - a_pre * b_lead, f_pre],
            second: [a * b - f, zero - a * b_pre, a * b_lead - counts.trail.g[d]],
        },
    }
}

/// The other terms, from the counts near `own`, which is the wedge's `tip`, and near its partner.
#[inline(always)]
fn products<W: Word>(tip: Tip, own: &Near<W>, partner: &Near<W>, d: usize) -> Found<W> {
    let ((i, j), b) = (if tip == Tip::Early { (own, partner) } else { (partner, own) }, d ^ 1);
    let minus = |a: W, b: W| W::ZERO - a * b;
    let crossing = [
        j.before[d] * i.far[b] + i.at[d] * j.at[b],
        i.before[d] * j.before[b] + j.far[d] * i.at[b],
    ];
    Found {
        first: [minus(j.at[d], i.far[b]), crossing[0], minus(i.at[d], j.before[b])],
        second: [minus(j.far[d], i.before[b]), crossing[1], minus(i.before[d], j.at[b])],
    }
}

struct Pass<'a, W, Other, const ROLE: usize> {
    other: Other,
    slots: &'a mut [Slot<W>],
    rows: &'a mut [Row<W>],
}

impl<W: Word, Other: OtherLane<W>, const ROLE: usize> Pass<'_, W, Other, ROLE> {
    /// A moment enters as the late edges of wedges, and leaves as the early ones: `known` says which.
    #[inline(always)]
    fn step(&mut self, moment @ Moment { events, .. }: Moment, known: Tip) {
        checkpoint(4 * events.len());
        for &event in events {
            if self.other.has(event) || self.other.meets(event) {
                let counts = self.other.counts(event);
                counts.before = if known == Tip::Late { counts.lead } else { counts.trail };
            }
        }
        for &event in events {
            if self.other.has(event) {
                let Ends { lead, trail, before } = self.other.counts(event);
                match known {
                    Tip::Late => lead.add(event, before, [W::ZERO; 2]),
                    Tip::Early => trail.add(event, before, lead.a),
                }
            }
        }
        // Edges of one moment are no partners: the late tip is read before the slots have it.
        self.read(moment, Tip::Late, known);
        for &event in events {
            if self.other.meets(event) {
                self.update_slot(event, known);
            }
        }
        self.read(moment, Tip::Early, known);
    }

    #[inline(always)]
    fn near(counts: &Ends<W>, known: Tip) -> Near<W> {
        let (lead, trail) = (counts.lead.a, counts.trail.a);
        let (at, far) = if known == Tip::Late { (lead, trail) } else { (trail, lead) };
        Near { before: counts.before.a, at, far }
    }

    #[inline(always)]
    fn update_slot(&mut self, event: Event, known: Tip) {
        let (role, counts) = (ROLES[ROLE], &*self.other.counts(event));
        let (slot, near) = (&mut self.slots[event.slot()], Self::near(counts, known));
        let weight = W::of(event.weight);
        let change = if known == Tip::Late { weight } else { W::ZERO - weight };
        slot.edges += change;
        for d in 0..2 {
            slot.before[d] += change * near.before[d];
            slot.at[d] += change * near.at[d];
            if role.counts_for(known.other()) {
                slot.far[known as usize][d] += weight * near.far[d];
                let terms = role.select(known.other(), alone(known, counts, d));
                add(&mut slot.alone[known as usize][d], weight, terms);
            }
        }
    }

    /// Adds to the rows of the `moment`, for the wedges in which its events are the `tip`.
    #[inline(always)]
    fn read(&mut self, Moment { rank, events }: Moment, tip: Tip, known: Tip) {
        let (role, none, one) = (ROLES[ROLE], [W::ZERO; 2], W::of(1));
        if !role.counts_for(tip) {
            return;
        }
        let sign = if known == Tip::Late { W::ZERO - one } else { one };
        for (&event, place) in events.iter().zip(rank..) {
            if !self.other.meets(event) {
                continue;
            }
            let (counts, slot) = (&*self.other.counts(event), &self.slots[event.partner_slot()]);
            let (mut own, direction) = (Self::near(counts, known), event.side() ^ tip as usize);
            let far = slot.far[tip.other() as usize].map(|sum| sign * sum);
            let mut partners = Near { before: slot.before, at: slot.at, far };
            // No term has both far ends, and the window has the partners only when `tip` is known.
            if tip != known {
                (own.far, partners.before, partners.at) = (none, none, none);
            }
            for d in 0..2 {
                let mut terms = role.select(tip, products(tip, &own, &partners, d));
                add(&mut terms, sign, slot.alone[tip.other() as usize][d]);
                if tip == known {
                    add(&mut terms, slot.edges, role.select(tip, alone(tip, counts, d)));
                }
                let times = if Other::IS_SUBTRACTED { W::ZERO - one } else { one };
                add(&mut self.rows[place].0[d ^ direction], times, terms);
            }
        }
    }
}

impl<W: Word, Other: OtherLane<W>, const ROLE: usize> Window for Pass<'_, W, Other, ROLE> {
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        self.step(moment, Tip::Late);
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        self.step(moment, Tip::Early);
    }
}
