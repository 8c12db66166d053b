//! All the sums of one block of lanes, as the window slides.

use std::ops::Range;

use super::counts::Prefix;
use super::scalars::{self, Scalars};
use super::second_wedges::SecondWedges;
use super::vectors::Vectors;
use crate::runtime::memory;
use crate::sweep::kernels::events::{Events, Moment, Window};
use crate::sweep::kernels::terms::Terms;
use crate::sweep::kernels::word::Word;

/// The middle of a lane that has had no event yet.
const NO_MIDDLE: u32 = u32::MAX;

pub(super) struct Sums<'a, W, const BY_MIDDLE: bool> {
    /// At `R`.
    lead: Prefix<W>,
    /// At `i`.
    trail: Prefix<W>,
    scalars: Scalars<W, BY_MIDDLE>,
    /// Every block has the same scalars, and only the first one's count.
    is_first_block: bool,
    vectors: Vectors<W, BY_MIDDLE>,
    // The rest is kept only `BY_MIDDLE`.
    seconds: SecondWedges<W>,
    middle_numbers: &'a [u32],
    /// The middle of each lane's latest event.
    lane_middles: Box<[u32]>,
    by_middle: Vec<Terms<W>>,
}

impl<'a, W: Word, const BY_MIDDLE: bool> Sums<'a, W, BY_MIDDLE> {
    #[inline(always)]
    pub fn new(events: &'a Events, block: Range<usize>) -> Self {
        let lanes = if BY_MIDDLE { events.lanes } else { 0 };
        memory::claim((4 * lanes + events.middle_count) * 2 * size_of::<Terms<W>>());
        Self {
            lead: Prefix::new(events.lanes),
            trail: Prefix::new(events.lanes),
            scalars: Scalars::new(events.lanes),
            is_first_block: block.start == 0,
            vectors: Vectors::new(events, block),
            seconds: SecondWedges::new(lanes),
            middle_numbers: &events.middle_numbers,
            lane_middles: vec![NO_MIDDLE; lanes].into(),
            by_middle: vec![Terms::default(); events.middle_count],
        }
    }

    /// The terms of each middle if `BY_MIDDLE`, and otherwise of all as one.
    #[inline(always)]
    pub fn finish(mut self) -> Vec<Terms<W>> {
        if !BY_MIDDLE {
            let scalars = *self.scalars.sums(0);
            return vec![self.take_terms(0, &scalars)];
        }
        (0..self.lane_middles.len()).for_each(|lane| self.reassign(lane, NO_MIDDLE));
        self.by_middle
    }

    #[inline(always)]
    fn take_terms(&mut self, lane: usize, scalars: &[scalars::Sums<W>; 2]) -> Terms<W> {
        let mut terms = self.vectors.take_terms(lane);
        if self.is_first_block {
            terms += scalars::terms(scalars);
        }
        terms
    }

    /// Moves the terms of `lane` to the middle that had it, and gives it to `middle`.
    #[inline(never)]
    fn reassign(&mut self, lane: usize, middle: u32) {
        let previous = std::mem::replace(&mut self.lane_middles[lane], middle);
        if previous != NO_MIDDLE {
            let ends = (&self.lead, &self.trail);
            let scalars = self.seconds.take_terms(lane, self.scalars.sums(lane), ends);
            let terms = self.take_terms(lane, &scalars);
            self.by_middle[previous as usize] += terms;
        }
    }

    #[inline(always)]
    fn update_seconds(&mut self, Moment { events, .. }: Moment) {
        for lane in events.iter().map(|event| event.lane()) {
            self.seconds.update(lane, self.scalars.sums(lane), (&self.lead, &self.trail));
        }
    }
}

impl<W: Word, const BY_MIDDLE: bool> Window for Sums<'_, W, BY_MIDDLE> {
    #[inline(always)]
    fn enter(&mut self, moment @ Moment { rank, events }: Moment) {
        if BY_MIDDLE {
            for (event, &middle) in events.iter().zip(&self.middle_numbers[rank..]) {
                if self.lane_middles[event.lane()] != middle {
                    self.reassign(event.lane(), middle);
                }
            }
            self.update_seconds(moment);
            events.iter().for_each(|&event| self.seconds.enter(event, (&self.lead, &self.trail)));
        }
        let Self { lead, trail, scalars, vectors, seconds, .. } = self;
        scalars.enter(events, trail);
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
            self.update_seconds(moment);
        }
        let Self { lead, trail, scalars, vectors, seconds, .. } = self;
        scalars.leave(events, lead);
        vectors.before_moment::<false>(events, trail);
        trail.advance(events);
        vectors.after_moment::<false>(events, trail);
        for &event in events {
            scalars.add_first(event, lead, trail);
            vectors.add_first(event, lead, trail);
            if BY_MIDDLE {
                seconds.leave(event, (lead, trail));
            }
        }
    }
}
