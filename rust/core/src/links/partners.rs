//! One account's partners: the accounts with smaller ids that take its items within the lag.
//!
//! Memory follows the accounts, however many pairs there are.

use std::ops::Range;

use super::lists::Lists;
use super::seats::Seat;
use crate::runtime::parallel::{self, Merge};
use crate::runtime::{Run, buffers, checkpoint};

/// Each pass is cut into about this many tasks, so that threads end together.
const TASKS: usize = 512;

/// Looking a partner up in a crowd costs about as much as scanning this many seats.
const LOOKUP_COST: usize = 16;

/// Seats are filtered this many at a time, so that the loop over them has no branch.
const BLOCK: usize = 256;

/// The seats with an account in each: the real log, or a shuffle.
pub(super) struct Log<'a> {
    pub seats: &'a [Seat],
    accounts: &'a [u32],
    /// Each account's seats, ascending.
    by_account: Lists<u32>,
}

impl<'a> Log<'a> {
    pub fn new(seats: &'a [Seat], accounts: &'a [u32], account_count: usize) -> Self {
        Self { seats, accounts, by_account: Lists::new(account_count, accounts, |at| at as u32) }
    }

    /// Sums `work` over the accounts that may have a link, once their [`Partners`] are found.
    /// That is `share` of the run's progress.
    pub fn sum_over_accounts<B: Default, T: Merge>(
        &self,
        (run, threads, share): (&Run, usize, f64),
        min_items: usize,
        work: impl Fn(&mut Partners, &mut B, &mut T) + Sync,
    ) -> T {
        let count = self.by_account.count();
        let step = count.div_ceil(TASKS).max(1);
        // The largest ids have the most partners, so they go first.
        let tasks = (0..count).step_by(step).rev().map(|from| from..count.min(from + step));
        let new_buffers = |_| (Partners::new(self, min_items, run.switches.tiny), B::default());
        parallel::sum(threads, tasks, &mut new_buffers(0), new_buffers, |buffers, accounts| {
            let ((partners, own), mut total) = (buffers, T::default());
            let seats = self.by_account.start(accounts.end) - self.by_account.start(accounts.start);
            for account in accounts {
                if partners.find(account as u32) {
                    work(partners, own, &mut total);
                }
            }
            run.progress.advance(share * seats as f64 / self.seats.len().max(1) as f64);
            total
        })
    }

    /// The seats within the lag of any of `run`, as ascending ranges that do not overlap.
    fn windows(&self, run: &[u32]) -> impl Iterator<Item = Range<usize>> {
        let mut scanned = 0;
        run.iter().map(move |&own| {
            let window = self.seats[own as usize].window();
            window.start.max(std::mem::replace(&mut scanned, window.end))..window.end
        })
    }

    /// Those of `account`'s seats that are within the lag of any of `run`.
    fn seats_near(&self, account: u32, run: &[u32]) -> impl Iterator<Item = u32> {
        let window_of = |seat: u32| self.seats[seat as usize];
        let (from, to) = (window_of(run[0]).from, window_of(run[run.len() - 1]).to);
        let all = &self.by_account[account as usize];
        let later = all[all.partition_point(|&seat| seat < from)..].iter().copied();
        later.take_while(move |&seat| seat < to).filter(move |&seat| {
            checkpoint(1);
            let window = window_of(seat);
            run.get(run.partition_point(|&own| own < window.from)).is_some_and(|&at| at < window.to)
        })
    }
}

/// A partner's seat within the lag of one of the account's.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub partner: u32,
    pub seat: u32,
    /// Which of [`Partners::runs`] is on the same item.
    pub run: u32,
}

#[derive(Clone, Copy, Default)]
struct Seen {
    /// On how many items.
    items: u32,
    /// The last run that it was seen in, from 1.
    run: u32,
}

pub(super) struct Partners<'a> {
    log: &'a Log<'a>,
    min_items: usize,
    lookup_cost: usize,
    pub account: u32,
    /// The account's seats, a run for each item.
    pub runs: Vec<&'a [u32]>,
    /// The run whose crowd was not scanned, if it is the last of `runs`.
    crowded: Option<&'a [u32]>,
    /// By account. All but those in `found` are zero.
    seen: Vec<Seen>,
    found: Vec<u32>,
    block: [u32; BLOCK],
}

impl<'a> Partners<'a> {
    fn new(log: &'a Log, min_items: usize, is_tiny: bool) -> Self {
        let (runs, mut seen, found) = (Vec::new(), Vec::new(), Vec::new());
        buffers::grow(&mut seen, log.by_account.count());
        let (lookup_cost, block) = (if is_tiny { 0 } else { LOOKUP_COST }, [0; BLOCK]);
        Self { log, min_items, lookup_cost, account: 0, runs, crowded: None, seen, found, block }
    }

    /// Each linked partner, with the number of shared items.
    pub fn links(&self) -> impl Iterator<Item = (u32, u32)> {
        self.found.iter().map(|&partner| (partner, self.seen[partner as usize].items))
    }

    /// Forgets the partners for which `is_wanted(partner, items)` is false.
    pub fn retain(&mut self, mut is_wanted: impl FnMut(u32, u32) -> bool) {
        checkpoint(self.found.len());
        self.found.retain(|&partner| {
            let seen = &mut self.seen[partner as usize];
            is_wanted(partner, seen.items) || {
                *seen = Seen::default();
                false
            }
        });
    }

    /// Counts the items that `account` shares with each partner. Returns whether it has a link.
    ///
    /// A link needs a second item, so the most crowded item need not be scanned: the partners from
    /// the others can be looked up in it. One item that everybody takes then costs next to nothing.
    fn find(&mut self, account: u32) -> bool {
        self.retain(|_, _| false);
        let (log, min_items) = (self.log, self.min_items);
        let own = &log.by_account[account as usize];
        checkpoint(1 + own.len());
        if own.len() < min_items {
            return false;
        }
        self.runs.clear();
        buffers::reserve(&mut self.runs, own.len());
        let item = |&seat: &u32| log.seats[seat as usize].item;
        self.runs.extend(own.chunk_by(|a, b| item(a) == item(b)));
        if self.runs.len() < min_items {
            return false;
        }
        let crowd = |run: &[u32]| log.windows(run).map(|window| window.len()).sum::<usize>();
        let crowds = self.runs.iter().map(|run| crowd(run)).zip(0..);
        let ((largest, at), last) = (crowds.max().unwrap_or_default(), self.runs.len() - 1);
        self.runs.swap(at, last);
        (self.account, self.crowded) = (account, None);
        (0..last).for_each(|run| self.scan(run));
        if min_items > 1 && self.found.len() * self.lookup_cost < largest {
            self.look_up(self.runs[last]);
        } else {
            self.scan(last);
        }
        self.retain(|_, items| items as usize >= min_items);
        !self.found.is_empty()
    }

    #[inline]
    fn scan(&mut self, run: usize) {
        let (log, account, stamp) = (self.log, self.account, run as u32 + 1);
        for window in log.windows(self.runs[run]) {
            for accounts in log.accounts[window].chunks(BLOCK) {
                checkpoint(accounts.len());
                let mut smaller = 0;
                for &other in accounts {
                    self.block[smaller % BLOCK] = other;
                    smaller += usize::from(other < account);
                }
                // The new ones move to the front of the block.
                let mut new = 0;
                for at in 0..smaller {
                    let partner = self.block[at];
                    let seen = &mut self.seen[partner as usize];
                    self.block[new % BLOCK] = partner;
                    new += usize::from(seen.items == 0);
                    *seen = Seen { items: seen.items + u32::from(seen.run != stamp), run: stamp };
                }
                buffers::reserve(&mut self.found, new);
                self.found.extend_from_slice(&self.block[..new]);
            }
        }
    }

    fn look_up(&mut self, run: &'a [u32]) {
        self.crowded = Some(run);
        for &partner in &self.found {
            checkpoint(1);
            let is_near = self.log.seats_near(partner, run).next().is_some();
            self.seen[partner as usize].items += u32::from(is_near);
        }
    }

    /// Replaces `hits` with those of the linked partners, by run, and each partner's by seat.
    pub fn gather(&self, hits: &mut Vec<Hit>) {
        hits.clear();
        if self.found.is_empty() {
            return;
        }
        let scanned = self.runs.len() - usize::from(self.crowded.is_some());
        for (own, run) in self.runs[..scanned].iter().zip(0..) {
            for window in self.log.windows(own) {
                checkpoint(window.len());
                for (&partner, seat) in self.log.accounts[window.clone()].iter().zip(window) {
                    if self.seen[partner as usize].items > 0 {
                        buffers::push(hits, Hit { partner, seat: seat as u32, run });
                    }
                }
            }
        }
        let Some(own) = self.crowded else { return };
        for &partner in &self.found {
            for seat in self.log.seats_near(partner, own) {
                buffers::push(hits, Hit { partner, seat, run: scanned as u32 });
            }
        }
    }
}
