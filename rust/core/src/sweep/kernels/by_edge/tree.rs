//! `tree` by edge: each wedge's butterflies go to its own two events.
//!
//! Let `W(a, b)` be the wedges that start after `a` and end by `b`, which the tree gives while the
//! window's lead is at `b`. With `R` and `E` as in `mixed`, a wedge `(i, j)` has
//!
//! ```text
//!            as the first                       as the second
//! disjoint:  W(j, R)                            W(E, i-)
//! crossing:  W(i, R) - W(j-, R) - W(i, j)       W(E, j-) - W(i-, j-) - W(E, i)
//! nested:    W(i, j-)                           started by i-, less ended by j, plus W(i-, j)
//! ```
//!
//! Pairs of wedges in one lane are counted too.

use fearless_simd::Simd;

use super::role::{Found, ROLES, Role, Tip};
use super::rows::{Row, add};
use crate::runtime::buffers::filled;
use crate::runtime::checkpoint;
use crate::sweep::kernels::events::{Event, Events, Moment, Window};
use crate::sweep::kernels::tree::Fenwick;
use crate::sweep::kernels::word::Word;

/// Adds to the `rows` of `runs`, whose orders count their moments. Half of `W` must hold the wedges.
#[inline(never)]
pub(super) fn count<S: Simd, W: Word, const LEVELS: usize, const ROLE: usize>(
    simd: S,
    runs: &Events,
    rows: &mut [Row<W>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let (queues, slots) = lay_out(runs, ROLES[ROLE] != Role::First);
            let (starts, none) = (Fenwick::new(positions(runs)), [W::ZERO; 2]);
            let mut tree = Tree::<W, LEVELS, ROLE> {
                queues: &queues,
                slots: slots.into(),
                starts,
                started: none,
                ended: none,
                left: 0,
                rows,
            };
            runs.slide(0..runs.len(), 0..runs.len(), &mut tree);
        },
    );
}

/// A moment's position in the tree is one more than its order, and 0 is before all.
pub(super) fn positions(runs: &Events) -> usize {
    runs.all().last().map_or(1, |last| last.order as usize + 2)
}

/// An event as one end of a wedge.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Partner {
    /// Among the events.
    place: u32,
    position: u32,
    /// The position of its `E`.
    expired: u32,
    weight: u32,
}

/// The part of the queues that is in the window.
#[derive(Clone, Copy, Default)]
struct Slot {
    head: u32,
    tail: u32,
}

/// The events slot by slot, each slot's followed by one that no window reaches.
#[inline(always)]
fn lay_out(runs: &Events, with_expired: bool) -> (Vec<Partner>, Vec<Slot>) {
    let mut slots = filled(Slot::default(), 2 * runs.lanes);
    runs.all().iter().for_each(|event| slots[event.slot()].tail += 1);
    let len = slots
        .iter_mut()
        .fold(0, |head, slot| head + 1 + std::mem::replace(slot, Slot { head, tail: head }).tail);
    let end = Partner { place: u32::MAX, position: u32::MAX, expired: 0, weight: 0 };
    let mut queues = filled(end, len as usize);
    // For each place, the position of the last event whose window ends there.
    let (mut ending, mut expired) = (filled(0, if with_expired { runs.len() + 1 } else { 0 }), 0);
    for (event, place) in runs.all().iter().zip(0..) {
        let (position, tail) = (event.order as u32 + 1, &mut slots[event.slot()].tail);
        if with_expired {
            ending[event.beyond as usize] = position;
            expired = expired.max(ending[place as usize]);
        }
        queues[*tail as usize] = Partner { place, position, expired, weight: event.weight };
        *tail += 1;
    }
    checkpoint(runs.len());
    slots.iter_mut().for_each(|slot| slot.tail = slot.head);
    (queues, slots)
}

struct Tree<'a, W: Word, const LEVELS: usize, const ROLE: usize> {
    queues: &'a [Partner],
    slots: Box<[Slot]>,
    /// The wedges that have entered, by their starts.
    starts: Fenwick<W, LEVELS>,
    /// By direction, the wedges whose start has left, and those whose end has entered.
    started: [W; 2],
    ended: [W; 2],
    /// The position of the last moment to leave.
    left: u32,
    rows: &'a mut [Row<W>],
}

/// Where the tree is asked about a wedge: at which of its events, and when.
#[derive(Clone, Copy)]
enum Question {
    BeforeEarlyEnters,
    AfterEarlyEnters,
    BeforeLateEnters,
    AfterLateEnters,
    AsEarlyLeaves,
}

impl<'a, W: Word, const LEVELS: usize, const ROLE: usize> Tree<'a, W, LEVELS, ROLE> {
    #[inline(always)]
    fn in_window(&self, slot: usize) -> &'a [Partner] {
        let Slot { head, tail } = self.slots[slot];
        &self.queues[head as usize..tail as usize]
    }

    /// Those that make wedges with `event`, which is entering, and come after it.
    #[inline(always)]
    fn to_come(&self, event: Event) -> &'a [Partner] {
        let rest = &self.queues[self.slots[event.partner_slot()].tail as usize..];
        let tied = rest.iter().take_while(|partner| partner.position == event.order as u32 + 1);
        &rest[tied.count()..]
    }

    /// Adds the terms that `question` gives for each wedge of the `moment`.
    #[inline(always)]
    fn ask(&mut self, Moment { rank, events }: Moment, question: Question) {
        use Question::*;
        let (role, zero) = (ROLES[ROLE], W::ZERO);
        let (tip, live) = match question {
            BeforeEarlyEnters | AfterEarlyEnters => (Tip::Early, [zero; 2]),
            BeforeLateEnters => (Tip::Late, self.starts.after(self.left)),
            AfterLateEnters => (Tip::Late, [zero; 2]),
            AsEarlyLeaves => (Tip::Early, self.starts.after(self.left)),
        };
        let is_ahead = matches!(question, BeforeEarlyEnters | AfterEarlyEnters);
        for (&event, place) in events.iter().zip(rank..) {
            let partners =
                if is_ahead { self.to_come(event) } else { self.in_window(event.partner_slot()) };
            let (direction, mut own) =
                (event.side() ^ usize::from(tip == Tip::Late), [[zero; 3]; 2]);
            let mut wedges = 0;
            for partner in partners {
                if is_ahead && partner.place >= event.beyond {
                    break;
                }
                wedges += 1;
                let asked = if is_ahead { partner.expired } else { partner.position };
                let (after, at) = (self.starts.after(asked), self.starts.at(asked));
                let Row(row) = &mut self.rows[partner.place as usize];
                for d in 0..2 {
                    let (after, from) = (after[d], after[d] + at[d]);
                    let (first, second) = match question {
                        BeforeEarlyEnters => ([zero; 3], [after, zero, zero]),
                        AfterEarlyEnters => ([zero; 3], [zero, zero - after, zero]),
                        BeforeLateEnters => ([zero, zero, after], [zero, live[d] - from, zero]),
                        AfterLateEnters => {
                            ([zero, zero - after, zero], [zero, zero, from - self.ended[d]])
                        }
                        AsEarlyLeaves => {
                            ([after, live[d] - from, zero], [zero, zero, self.started[d]])
                        }
                    };
                    let found = Found { first, second };
                    add(&mut own[d], W::of(partner.weight), role.select(tip, found));
                    add(
                        &mut row[d ^ direction],
                        W::of(event.weight),
                        role.select(tip.other(), found),
                    );
                }
            }
            // Each wedge is asked about here before it enters, and at most once more at either event.
            if matches!(question, BeforeEarlyEnters | BeforeLateEnters | AsEarlyLeaves) {
                checkpoint(1 + wedges);
            }
            (0..2).for_each(|d| add(&mut self.rows[place].0[d ^ direction], W::of(1), own[d]));
        }
    }
}

impl<W: Word, const LEVELS: usize, const ROLE: usize> Window for Tree<'_, W, LEVELS, ROLE> {
    #[inline(always)]
    fn enter(&mut self, moment @ Moment { events, .. }: Moment) {
        let role = ROLES[ROLE];
        if role != Role::First {
            self.ask(moment, Question::BeforeEarlyEnters);
        }
        self.ask(moment, Question::BeforeLateEnters);
        for event in events {
            let (partners, direction) = (self.in_window(event.partner_slot()), event.side() ^ 1);
            for start in partners {
                self.starts.add(direction, start.position, start.weight * event.weight);
                self.ended[direction] += W::of(start.weight * event.weight);
            }
        }
        if role != Role::Last {
            self.ask(moment, Question::AfterLateEnters);
        }
        if role != Role::First {
            self.ask(moment, Question::AfterEarlyEnters);
        }
        events.iter().for_each(|event| self.slots[event.slot()].tail += 1);
    }

    #[inline(always)]
    fn leave(&mut self, moment @ Moment { events, .. }: Moment) {
        events.iter().for_each(|event| self.slots[event.slot()].head += 1);
        self.left = events[0].order as u32 + 1;
        if ROLES[ROLE] != Role::Last {
            self.ask(moment, Question::AsEarlyLeaves);
            let new = self.starts.at(self.left);
            self.started = [self.started[0] + new[0], self.started[1] + new[1]];
        }
    }
}
