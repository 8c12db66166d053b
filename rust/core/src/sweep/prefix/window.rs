//! All the sums of one block of lanes, as the window slides.

use std::ops::Range;

use super::scalars::{self, Scalars};
use super::seconds::Seconds;
use super::vectors::Vectors;
use super::{Prefix, Terms};
use crate::Run;
use crate::run::{checkpoint_if_long, memory};
use crate::sweep::events::{Events, Moment, Window};
use crate::sweep::ledger::Shares;
use crate::sweep::word::Word;

/// An event passes over a block of lanes, which is up to about this many steps.
const STEPS_PER_EVENT: usize = 1024;

/// The home of a lane that has had no event yet.
const VACANT: u32 = u32::MAX;

pub(super) struct Sums<'a, W, const BY_MIDDLE: bool> {
    run: &'a Run,
    /// At `R`.
    lead: Prefix<W>,
    /// At `i`.
    trail: Prefix<W>,
    scalars: Scalars<W, BY_MIDDLE>,
    /// Every block has the same scalars, and only the first one's count.
    is_first_block: bool,
    vectors: Vectors<W, BY_MIDDLE>,
    // The rest is kept only `BY_MIDDLE`.
    seconds: Seconds<W>,
    homes: &'a [u32],
    /// The home of each lane's latest event.
    tenants: Box<[u32]>,
    by_home: Vec<Terms<W>>,
}

impl<'a, W: Word, const BY_MIDDLE: bool> Sums<'a, W, BY_MIDDLE> {
    #[inline(always)]
    pub fn new(run: &'a Run, events: &'a Events, block: Range<usize>) -> Self {
        let credited = if BY_MIDDLE { events.lanes } else { 0 };
        memory::claim((4 * credited + events.middles_by_home().len()) * 2 * size_of::<Terms<W>>());
        Self {
            run,
            lead: Prefix::new(events.lanes),
            trail: Prefix::new(events.lanes),
            scalars: Scalars::new(events.lanes),
            is_first_block: block.start == 0,
            vectors: Vectors::new(events, block),
            seconds: Seconds::new(credited),
            homes: events.homes(),
            tenants: vec![VACANT; credited].into(),
            by_home: vec![Terms::default(); events.middles_by_home().len()],
        }
    }

    /// The terms of each home if `BY_MIDDLE`, and otherwise of all as one.
    #[inline(always)]
    pub fn finish(mut self) -> Shares<Terms<W>> {
        if !BY_MIDDLE {
            let scalars = *self.scalars.sums(0);
            return Shares(vec![self.take_terms(0, &scalars)]);
        }
        (0..self.tenants.len()).for_each(|lane| self.hand_over(lane, VACANT));
        Shares(self.by_home)
    }

    #[inline(always)]
    fn take_terms(&mut self, lane: usize, scalars: &[scalars::Sums<W>; 2]) -> Terms<W> {
        let mut terms = self.vectors.take_terms(lane);
        if self.is_first_block {
            terms += scalars::terms(scalars);
        }
        terms
    }

    /// Credits the middle that had `lane`, and gives the lane to `home`.
    #[inline(never)]
    fn hand_over(&mut self, lane: usize, home: u32) {
        let tenant = std::mem::replace(&mut self.tenants[lane], home);
        if tenant != VACANT {
            let ends = (&self.lead, &self.trail);
            let scalars = self.seconds.vacate(lane, self.scalars.sums(lane), ends);
            let terms = self.take_terms(lane, &scalars);
            self.by_home[tenant as usize] += terms;
        }
    }

    #[inline(always)]
    fn settle(&mut self, Moment { events, .. }: Moment) {
        for lane in events.iter().map(|event| event.lane()) {
            self.seconds.settle(lane, self.scalars.sums(lane), (&self.lead, &self.trail));
        }
    }
}

impl<W: Word, const BY_MIDDLE: bool> Window for Sums<'_, W, BY_MIDDLE> {
    #[inline(always)]
    fn gives_up(&self) -> bool {
        self.run.check().is_err()
    }

    #[inline(always)]
    fn enter(&mut self, moment @ Moment { rank, events }: Moment) {
        if BY_MIDDLE {
            for (event, &home) in events.iter().zip(&self.homes[rank..]) {
                if self.tenants[event.lane()] != home {
                    self.hand_over(event.lane(), home);
                }
            }
            self.settle(moment);
            events.iter().for_each(|&event| self.seconds.enter(event, (&self.lead, &self.trail)));
        }
        let Self { lead, trail, scalars, vectors, seconds, .. } = self;
        scalars.lead_meets(events, trail);
        vectors.before_moment::<true>(events, lead);
        scalars.add_partners(events, lead, trail);
        vectors.after_moment::<true>(events, lead);
        if BY_MIDDLE && events.len() > 1 {
            for lane in events.iter().map(|event| event.lane()) {
                seconds.add_tied(lane, scalars.sums(lane), lead);
            }
        }
    }

    #[inline(always)]
    fn leave(&mut self, moment @ Moment { events, .. }: Moment) {
        if BY_MIDDLE {
            self.settle(moment);
        }
        let Self { lead, trail, scalars, vectors, seconds, .. } = self;
        scalars.trail_meets(events, lead);
        vectors.before_moment::<false>(events, trail);
        trail.advance(events);
        vectors.after_moment::<false>(events, trail);
        for &event in events {
            checkpoint_if_long(events.len() * STEPS_PER_EVENT);
            scalars.add_first(event, lead, trail);
            vectors.add_first(event, lead, trail);
            if BY_MIDDLE {
                seconds.leave(event, (lead, trail));
            }
        }
    }
}
