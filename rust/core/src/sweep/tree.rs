//! Many wedges, few repeats: keep the window's wedges in counting trees, and ask TBC++'s three
//! questions of each wedge as its first event leaves.
//!
//! A wedge's *direction* is the side of its first event. Wedges enter in order of their ends and
//! leave in order of their starts, so neither tree ever needs a deletion.

mod seconds;

use std::ops::Range;

use fearless_simd::{Fallback, Simd};

use super::events::{Events, Moment, Window};
use super::ledger::Shares;
use super::same_middle::{self, SameMiddle};
use super::tuning::{Tuning, Width};
use super::wide_tree::{WideTrees, levels_for};
use super::word::{W32, W64, W128, Word};
use crate::counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};
use crate::run::{checkpoint_if_long, memory};
use crate::{Counts, Error, Run};

/// The tree of the wedges that have entered, by their starts.
const ENTERED: usize = 0;
/// The tree of the wedges that have left, by their ends.
const LEFT: usize = 1;

/// The butterflies whose first event is in the `piece`th of `pieces` parts of `events`.
///
/// Counts by middle take all the events in one piece.
pub(super) fn count<S: Simd>(
    simd: S,
    run: &Run,
    events: &Events,
    (piece, pieces): (usize, usize),
    tuning: Tuning,
) -> Result<Shares<Counts>, Error> {
    let cut = |piece: usize| match (events.all().len() * piece / pieces).checked_sub(1) {
        Some(last) => events.after(events.all()[last].order),
        None => 0,
    };
    let firsts = cut(piece)..cut(piece + 1);
    if firsts.is_empty() {
        return Ok(Shares::default());
    }
    let entering = firsts.start..events.after(events.reach()[firsts.end - 1]);
    let part = Part { run, events, firsts, entering };
    // Each choice of word and levels is another copy of the kernel, so the rare ones share.
    let least_levels = if tuning.tiny_blocks { 3 + piece } else { 0 };
    let levels = levels_for(part.entering.len()).max(least_levels);
    let by_middle = !events.homes().is_empty();
    debug_assert!(!by_middle || pieces == 1);
    let attempt = |width| match (by_middle, width, levels) {
        _ if width < tuning.min_width || run.check().is_err() => None,
        (false, Width::U32, ..=3) => part.count::<S, W32, 3, false>(simd),
        (false, Width::U32, 4) => part.count::<S, W32, 4, false>(simd),
        (false, Width::U32, 5) => part.count::<S, W32, 5, false>(simd),
        (true, Width::U32, ..=4) => part.count::<S, W32, 4, true>(simd),
        (_, Width::U32, _) => None,
        (false, Width::U64, ..=5) => part.count::<S, W64, 5, false>(simd),
        (false, Width::U64, 6) => part.count::<S, W64, 6, false>(simd),
        (false, Width::U64, _) => part.count::<Fallback, W64, 8, false>(Fallback::new()),
        (true, Width::U64, ..=6) => part.count::<S, W64, 6, true>(simd),
        (true, Width::U64, _) => None,
        (false, Width::U128, _) => part.count::<Fallback, W128, 8, false>(Fallback::new()),
        (true, Width::U128, _) => part.count::<Fallback, W128, 8, true>(Fallback::new()),
    };
    let counts = [Width::U32, Width::U64, Width::U128].into_iter().find_map(attempt);
    run.check()?;
    Ok(counts.expect("a billion edges have fewer than 2^64 wedges"))
}

struct Part<'a> {
    run: &'a Run,
    events: &'a Events,
    firsts: Range<usize>,
    /// Those, and the events within their reach.
    entering: Range<usize>,
}

impl Part<'_> {
    /// Gives up as soon as a window has more wedges than half of `W` holds, or the run stops.
    #[inline(never)]
    fn count<S: Simd, W: Word, const LEVELS: usize, const BY_MIDDLE: bool>(
        &self,
        simd: S,
    ) -> Option<Shares<Counts>> {
        let accounts = simd.vectorize(
            #[inline(always)]
            || {
                let entering = self.entering.clone();
                let mut trees = Trees::<W, LEVELS, BY_MIDDLE>::new(self.run, self.events, entering);
                self.events.slide(self.firsts.clone(), &mut trees);
                (!trees.gives_up()).then_some(trees.accounts)
            },
        )?;
        Some(shares_of(&accounts, BY_MIDDLE))
    }
}

/// Pairs of wedges, one of which has a given direction and, if that is asked for, a given middle.
///
/// Under a billion events each start at most `HALF_MAX` wedges, which each meet a few times as many.
#[derive(Clone, Copy, Default)]
struct Account<W> {
    /// Whatever their middles, by the other wedge's direction and by coverage.
    pairs: [[W; 3]; 2],
    /// See [`SameMiddle::starting_at`].
    same_middle: [W; 3],
}

#[inline(always)]
fn add_found<W: Word>(pairs: &mut [[W::Wide; 3]; 2], found: [[W; 3]; 2]) {
    let sums = pairs.as_flattened_mut().iter_mut();
    sums.zip(found.as_flattened()).for_each(|(sum, &count)| *sum += count.widen());
}

fn shares_of<W: Word>(accounts: &[Account<W>], by_middle: bool) -> Shares<Counts> {
    // A pair within one middle has been credited to it as a first wedge, and as a second.
    let (accounts_per_share, times) = if by_middle { (2, W::of(2)) } else { (1, W::of(1)) };
    let mut shares = vec![[W::ZERO; 6]; accounts.len() / accounts_per_share];
    for (number, account) in accounts.iter().enumerate() {
        let same_middle = same_middle::by_type(account.same_middle);
        for (kind, sum) in shares[number / accounts_per_share].iter_mut().enumerate() {
            let direction = (number % 2) ^ (kind / OPPOSITE);
            *sum += account.pairs[direction][kind % OPPOSITE] - times * same_middle[kind];
        }
    }
    Shares(shares.into_iter().map(|share| Counts(share.map(W::get))).collect())
}

/// An event may have millions of partners, so a moment of more than a few must be able to stop.
const STEPS_PER_TIE: usize = Run::LIGHT_STEPS / 8;

/// Wedges of each direction, by one moment.
#[derive(Clone, Copy, Default)]
struct AtMoment<H> {
    /// Have entered, and start here.
    starting: [H; 2],
    /// Have entered, and end before here.
    ended_before: [H; 2],
    /// Are in the window, and end here.
    ending: [H; 2],
}

/// The part of `Trees::ranks` that is in the window.
#[derive(Clone, Copy, Default)]
struct Queue {
    head: u32,
    tail: u32,
}

impl Queue {
    fn range(self) -> Range<usize> {
        self.head as usize..self.tail as usize
    }
}

struct Trees<'a, W: Word, const LEVELS: usize, const BY_MIDDLE: bool> {
    run: &'a Run,
    /// The moments of the events, slot by slot.
    ranks: Vec<u32>,
    queues: Vec<Queue>,
    trees: WideTrees<W, LEVELS>,
    moments: Vec<AtMoment<W::Half>>,
    entered: [W::Half; 2],
    left: [W::Half; 2],
    /// The wedges in the window.
    live: u64,
    /// By the first wedge's direction or, `BY_MIDDLE`, by home and direction.
    accounts: Box<[Account<W::Wide>]>,
    same_middle: SameMiddle<W>,
    // The rest is kept only `BY_MIDDLE`.
    homes: &'a [u32],
    /// For each moment and direction, all the wedges that end there.
    ended: Vec<[W::Half; 2]>,
    /// The wedges that have left, and end in the window.
    spanning: u64,
}

impl<'a, W: Word, const LEVELS: usize, const BY_MIDDLE: bool> Trees<'a, W, LEVELS, BY_MIDDLE> {
    #[inline(always)]
    fn new(run: &'a Run, events: &'a Events, entering: Range<usize>) -> Self {
        let per_event = size_of::<u32>() + size_of::<AtMoment<W::Half>>() + 2 * size_of::<W>();
        let per_home = 2 * size_of::<Account<W::Wide>>() + 2 * size_of::<Counts>();
        let by_home = events.middles_by_home().len() * per_home;
        memory::claim(entering.len() * per_event + events.lanes * 3 * size_of::<Queue>() + by_home);
        let mut queues = vec![Queue::default(); 2 * events.lanes];
        for event in &events.all()[entering.clone()] {
            queues[event.slot()].tail += 1;
        }
        let same_middle =
            SameMiddle::new(queues.chunks(2).map(|lane| [lane[0].tail, lane[1].tail]));
        let mut offset = 0;
        for queue in &mut queues {
            let size = queue.tail;
            *queue = Queue { head: offset, tail: offset };
            offset += size;
        }
        Self {
            run,
            ranks: vec![0; entering.len()],
            queues,
            trees: WideTrees::new(entering.len()),
            moments: vec![AtMoment::default(); entering.len()],
            entered: Default::default(),
            left: Default::default(),
            live: 0,
            accounts: vec![Account::default(); 2 * events.middles_by_home().len().max(1)].into(),
            same_middle,
            homes: events.homes(),
            ended: vec![Default::default(); events.homes().len()],
            spanning: 0,
        }
    }

    /// That of a wedge with the event at `rank`.
    #[inline(always)]
    fn account(&mut self, rank: usize, direction: usize) -> &mut Account<W::Wide> {
        let home = if BY_MIDDLE { self.homes[rank] as usize } else { 0 };
        &mut self.accounts[2 * home + direction]
    }
}

impl<W: Word, const LEVELS: usize, const BY_MIDDLE: bool> Window
    for Trees<'_, W, LEVELS, BY_MIDDLE>
{
    #[inline(always)]
    fn enter(&mut self, moment: Moment) {
        if BY_MIDDLE {
            self.credit_entering(moment);
        }
        let ended_before = self.entered;
        for event in moment.events {
            checkpoint_if_long(moment.events.len() * STEPS_PER_TIE);
            let direction = event.side() ^ 1;
            let starts = &self.ranks[self.queues[event.partner_slot()].range()];
            for &start in starts {
                self.trees.add(ENTERED, direction, start);
                self.moments[start as usize].starting[direction] += W::HALF_ONE;
            }
            add_to::<W>(&mut self.entered, direction, starts.len());
            self.live += starts.len() as u64;
        }
        let ending = [self.entered[0] - ended_before[0], self.entered[1] - ended_before[1]];
        self.moments[moment.rank] = AtMoment { starting: Default::default(), ended_before, ending };
        if BY_MIDDLE {
            self.ended[moment.rank] = ending;
        }
        for event in moment.events {
            let queue = &mut self.queues[event.slot()];
            self.ranks[queue.tail as usize] = moment.rank as u32;
            queue.tail += 1;
        }
        self.same_middle.enter(moment);
    }

    #[inline(always)]
    fn leave(&mut self, moment: Moment) {
        self.same_middle.leave(moment);
        for event in moment.events {
            self.queues[event.slot()].head += 1;
        }
        if BY_MIDDLE {
            self.credit_leaving(moment);
        }
        for event in moment.events {
            checkpoint_if_long(moment.events.len() * STEPS_PER_TIE);
            let ends = &self.ranks[self.queues[event.partner_slot()].range()];
            for &end in ends {
                self.trees.add(LEFT, event.side(), end);
                self.moments[end as usize].ending[event.side()] -= W::HALF_ONE;
            }
            add_to::<W>(&mut self.left, event.side(), ends.len());
            self.live -= ends.len() as u64;
        }
        // Now the wedges that have entered and not left are exactly those that start after this
        // moment and end within its reach.
        for (rank, &event) in (moment.rank..).zip(moment.events) {
            checkpoint_if_long(moment.events.len() * STEPS_PER_TIE);
            // No more than `HALF_MAX` partners each meet no more than that many wedges.
            let mut found = [[W::ZERO; 3]; 2];
            for &end in &self.ranks[self.queues[event.partner_slot()].range()] {
                let at_end = self.moments[end as usize];
                let [started, left_before] = self.trees.before(end);
                for (d, found) in found.iter_mut().enumerate() {
                    let disjoint = self.entered[d] - started[d] - at_end.starting[d];
                    let nested = at_end.ended_before[d] - left_before[d];
                    let crossing = started[d] - self.left[d] - nested - at_end.ending[d];
                    found[DISJOINT] += W::of_half(disjoint);
                    found[CROSSING] += W::of_half(crossing);
                    found[NESTED] += W::of_half(nested);
                }
            }
            let same_middle = self.same_middle.starting_at(event);
            let account = self.account(rank, event.side());
            add_found(&mut account.pairs, found);
            if let Some(found) = same_middle {
                account.same_middle.iter_mut().zip(found).for_each(|(sum, n)| *sum += n.widen());
            }
        }
    }

    #[inline(always)]
    fn gives_up(&self) -> bool {
        self.live > W::HALF_MAX
            || (BY_MIDDLE && self.spanning > W::HALF_MAX)
            || self.run.check().is_err()
    }
}

/// Adds to one direction without an index, so that both can stay in registers.
#[inline(always)]
fn add_to<W: Word>(totals: &mut [W::Half; 2], direction: usize, count: usize) {
    totals[0] += W::half_of(count * (direction ^ 1));
    totals[1] += W::half_of(count * direction);
}
