//! The terms of the formulas that are dot products of a sum over `j` with counts at `i` or `R`.

use std::mem::take;
use std::ops::Range;

use super::counts::{CHUNK, Chunk, Prefix};
use crate::runtime::{checkpoint, memory};
use crate::sweep::kernels::events::{Event, Events};
use crate::sweep::kernels::terms::Terms;
use crate::sweep::kernels::word::{Word, one_chunk_at_a_time};

/// In a moment of up to this many events, each is added to each other's row by itself.
const FEW_TIED: usize = 4;

/// For each slot, a vector that is summed over the slot's events in the window. As in
/// [`Prefix::counts`], a word has a half for each side.
struct Rows<W, const BY_MIDDLE: bool> {
    chunks: Box<[Chunk<W>]>,
    /// By the side of the first event, and not yet summed over a chunk's lanes. `BY_MIDDLE`, each
    /// lane has its own, for its first wedges.
    firsts: Box<[[Products<W>; 2]]>,
    /// `BY_MIDDLE`, the same for each chunk, for its lanes' second wedges.
    seconds: Box<[[Products<W>; 2]]>,
}

/// By direction, with `A` and `B` taken from a row: `A . B(R)` and `A(i) . B`.
#[derive(Clone, Copy, Default)]
struct Products<W> {
    with_r: [Chunk<W>; 2],
    with_i: [Chunk<W>; 2],
}

impl<W: Word> Products<W> {
    #[inline(always)]
    fn plus(mut self, other: &Self) -> Self {
        for d in 0..2 {
            for x in 0..CHUNK {
                self.with_r[d].0[x] += other.with_r[d].0[x];
                self.with_i[d].0[x] += other.with_i[d].0[x];
            }
        }
        self
    }
}

pub(super) struct Vectors<W, const BY_MIDDLE: bool> {
    /// The chunks of lanes that the second wedge may be in.
    block: Range<usize>,
    /// Of the counts at `j`.
    sums: Rows<W, BY_MIDDLE>,
    /// Of the counts at `j`, less those at `j-`. Outside its own lane, only a tie adds to that.
    ties: Rows<W, BY_MIDDLE>,
    /// The moments in the window that have several events. Without any, `ties` is all zero.
    tied: usize,
}

impl<W: Word, const BY_MIDDLE: bool> Vectors<W, BY_MIDDLE> {
    #[inline(always)]
    pub fn new(events: &Events, block: Range<usize>) -> Self {
        let (firsts, seconds) = if BY_MIDDLE { (events.lanes, block.len()) } else { (1, 0) };
        let rows = |slots: usize| Rows {
            chunks: vec![Chunk::default(); slots * block.len()].into(),
            firsts: vec![Default::default(); firsts].into(),
            seconds: vec![Default::default(); seconds].into(),
        };
        let slots = 2 * events.lanes;
        let copies = 1 + usize::from(events.has_ties);
        memory::claim(slots * copies * block.len() * size_of::<Chunk<W>>());
        let (sums, ties) = (rows(slots), rows(if events.has_ties { slots } else { 0 }));
        Self { block, sums, ties, tied: 0 }
    }

    /// `prefix` is about to move past `events`, which enter the window or leave it.
    #[inline(always)]
    pub fn before_moment<const ENTER: bool>(&mut self, events: &[Event], prefix: &Prefix<W>) {
        if events.len() > FEW_TIED {
            self.ties.add(!ENTER, events, prefix, &self.block);
        }
    }

    #[inline(always)]
    pub fn after_moment<const ENTER: bool>(&mut self, events: &[Event], prefix: &Prefix<W>) {
        self.sums.add(ENTER, events, prefix, &self.block);
        match events.len() {
            1 => return,
            ..=FEW_TIED => self.ties.add_each_other(ENTER, events, &self.block),
            _ => self.ties.add(ENTER, events, prefix, &self.block),
        }
        self.tied = if ENTER { self.tied + 1 } else { self.tied - 1 };
    }

    /// `event` has just left, and is the `i` of some wedges.
    #[inline(always)]
    pub fn add_first(&mut self, event: Event, lead: &Prefix<W>, trail: &Prefix<W>) {
        let (lead, trail) = (&lead.counts[self.block.clone()], &trail.counts[self.block.clone()]);
        checkpoint(lead.len());
        self.sums.multiply(event, lead, trail);
        if self.tied > 0 {
            self.ties.multiply(event, lead, trail);
        }
    }

    /// Takes the terms of `lane`: all of them, unless `BY_MIDDLE`.
    #[inline(always)]
    pub fn take_terms(&mut self, lane: usize) -> Terms<W> {
        let [all, tied] = [&mut self.sums, &mut self.ties].map(|rows| rows.take(lane, &self.block));
        Terms::sum(|side, d| {
            let ([with_r, with_i], [tied_with_r, tied_with_i]) = (all[side][d], tied[side][d]);
            [W::ZERO - with_r, with_r - tied_with_r + with_i, tied_with_i - with_i]
        })
    }
}

impl<W: Word, const BY_MIDDLE: bool> Rows<W, BY_MIDDLE> {
    /// Adds the counts of `prefix` to the row of each event, or subtracts them.
    #[inline(always)]
    fn add(&mut self, plus: bool, events: &[Event], prefix: &Prefix<W>, block: &Range<usize>) {
        let counts = &prefix.counts[block.clone()];
        for event in events {
            checkpoint(counts.len());
            let row = &mut self.chunks[event.slot() * counts.len()..][..counts.len()];
            for (sums, &Chunk(counts)) in row.iter_mut().zip(counts) {
                let mut new = sums.0;
                for x in 0..CHUNK {
                    new[x] = if plus { new[x] + counts[x] } else { new[x] - counts[x] };
                }
                sums.0 = new;
                one_chunk_at_a_time();
            }
            if let Some(sums) = row.get_mut((event.lane() / CHUNK).wrapping_sub(block.start)) {
                sums.0[event.lane() % CHUNK] = W::ZERO;
            }
        }
    }

    /// Adds each event to the rows of those in other lanes, or subtracts it.
    #[inline(always)]
    fn add_each_other(&mut self, plus: bool, events: &[Event], block: &Range<usize>) {
        for added in events.iter().filter(|added| block.contains(&(added.lane() / CHUNK))) {
            let (chunk, unit) = (added.lane() / CHUNK - block.start, W::UNITS[added.side()]);
            for event in events.iter().filter(|event| event.lane() != added.lane()) {
                let sum =
                    &mut self.chunks[event.slot() * block.len() + chunk].0[added.lane() % CHUNK];
                *sum = if plus { *sum + unit } else { *sum - unit };
            }
        }
    }

    #[inline(always)]
    fn multiply(&mut self, event: Event, lead: &[Chunk<W>], trail: &[Chunk<W>]) {
        let row = &self.chunks[event.partner_slot() * lead.len()..][..lead.len()];
        let own = &mut self.firsts[if BY_MIDDLE { event.lane() } else { 0 }][event.side()];
        let mut firsts = *own;
        let chunks = row.iter().zip(lead).zip(trail).enumerate();
        for (chunk, ((&Chunk(sums), &Chunk(lead)), &Chunk(trail))) in chunks {
            let mut new = Products::<W>::default();
            for d in 0..2 {
                for x in 0..CHUNK {
                    new.with_r[d].0[x] = sums[x].half(d) * lead[x].half(d ^ 1);
                    new.with_i[d].0[x] = trail[x].half(d) * sums[x].half(d ^ 1);
                }
            }
            firsts = firsts.plus(&new);
            if BY_MIDDLE {
                let seconds = &mut self.seconds[chunk][event.side()];
                *seconds = seconds.plus(&new);
            }
            one_chunk_at_a_time();
        }
        *own = firsts;
    }

    /// The two products of `lane`, by side and direction. Leaves them zero.
    #[inline(always)]
    fn take(&mut self, lane: usize, block: &Range<usize>) -> [[[W; 2]; 2]; 2] {
        let sum = |chunk: Chunk<W>| chunk.0.into_iter().fold(W::ZERO, |sum, lane| sum + lane);
        let by_direction = |of: Products<W>| [0, 1].map(|d| [of.with_r[d], of.with_i[d]].map(sum));
        let mut taken = take(&mut self.firsts[lane]).map(by_direction);
        if let Some(seconds) = self.seconds.get_mut((lane / CHUNK).wrapping_sub(block.start)) {
            for (side, d) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                taken[side][d][0] += take(&mut seconds[side].with_r[d].0[lane % CHUNK]);
                taken[side][d][1] += take(&mut seconds[side].with_i[d].0[lane % CHUNK]);
            }
        }
        taken
    }
}
