//! The null model, and how surprising a link is under it. `tbfc.reference.coordination.chance` explains.

use super::lists::Lists;
use super::seats::Seat;
use crate::model::{Graph, UPPER};
use crate::runtime::random::splitmix64;
use crate::runtime::{Error, blocks, buffers, checkpoint, sorting};

/// Surprise is counted in whole steps, this many to a factor of e in the chance.
const STEPS: f64 = 4.0;
const MOST_SURPRISE: f64 = 4095.0;

/// Rates are kept for each two periods.
const MOST_PERIODS: usize = 256;

/// An account's edges in one period, less those that it can expect to fall on one burst.
#[derive(Clone, Copy, Default)]
struct Presence {
    period: u32,
    edges: f64,
}

/// What no shuffle changes.
pub(super) struct Chance {
    /// For each two periods, how often an edge of one is near an edge of the other on one item.
    rates: Vec<Vec<f64>>,
    /// By account, and then by period.
    presences: Lists<Presence>,
}

/// The positions at which the periods start, and the last one ends.
pub(super) fn check_periods(graph: &Graph, bounds: &[u32]) -> Result<(), Error> {
    let ends = [bounds.first(), bounds.last()].map(|end| end.map(|&end| end as usize));
    if ends == [Some(0), Some(graph.edge_count())]
        && bounds.is_sorted()
        && bounds.len() <= MOST_PERIODS
    {
        Ok(())
    } else {
        Err(Error::Invalid("the periods must be few, and cover the edges"))
    }
}

impl Chance {
    pub fn new(graph: &Graph, seats: &[Seat], bounds: &[u32]) -> Self {
        let rates = rates(seats, bounds);
        Self { presences: presences(graph, bounds, &rates), rates }
    }

    /// Makes `meetings` say, for each period, how many meetings with `account` an edge expects.
    pub fn expect(&self, account: u32, meetings: &mut Vec<f64>) {
        meetings.clear();
        meetings.resize(self.rates.len(), 0.0);
        for &Presence { period, edges } in &self.presences[account as usize] {
            let terms = meetings.iter_mut().zip(&self.rates[period as usize]);
            terms.for_each(|(sum, rate)| *sum += edges * rate);
        }
    }

    /// Of sharing so many `items` with the account that `meetings` are [expected](Self::expect) of.
    pub fn surprise(&self, meetings: &[f64], partner: u32, items: u32) -> usize {
        let term = |at: &Presence| at.edges * meetings[at.period as usize];
        let expected: f64 = self.presences[partner as usize].iter().map(term).sum();
        let items = f64::from(items);
        if items <= expected {
            return 0;
        }
        (STEPS * (items * (items / expected).ln() - items + expected)).min(MOST_SURPRISE) as usize
    }
}

fn rates(seats: &[Seat], bounds: &[u32]) -> Vec<Vec<f64>> {
    let periods = bounds.len() - 1;
    let period_of = |seat: &Seat| bounds.partition_point(|&bound| bound <= seat.position) - 1;
    let mut pairs = vec![vec![0u64; periods]; periods];
    for (at, seat) in seats.iter().enumerate() {
        checkpoint(1);
        let (period, mut later) = (period_of(seat), &seats[at + 1..seat.to as usize]);
        for other in period..periods {
            let Some(last) = later.last() else { break };
            let is_inside = |seat: &Seat| seat.position < bounds[other + 1];
            let inside =
                if is_inside(last) { later.len() } else { later.partition_point(is_inside) };
            pairs[period][other] += inside as u64;
            pairs[other][period] += inside as u64;
            later = &later[inside..];
        }
    }
    let size = |period: usize| u64::from(bounds[period + 1] - bounds[period]);
    let rate = |a: usize, b: usize| match pairs[a][b] {
        0 => 0.0,
        near => near as f64 / (size(a) * (size(b) - u64::from(a == b))) as f64,
    };
    (0..periods).map(|a| (0..periods).map(|b| rate(a, b)).collect()).collect()
}

fn presences(graph: &Graph, bounds: &[u32], rates: &[Vec<f64>]) -> Lists<Presence> {
    let (accounts, account_count) = (graph.ends()[UPPER], graph.sizes()[UPPER]);
    let (mut counts, mut ids, mut all) = (buffers::filled(0, account_count), vec![], vec![]);
    for (ends, period) in bounds.windows(2).zip(0..) {
        let (first, rate) = (ids.len(), rates[period as usize][period as usize]);
        for &account in &accounts[ends[0] as usize..ends[1] as usize] {
            checkpoint(1);
            if counts[account as usize] == 0 {
                buffers::push(&mut ids, account);
            }
            counts[account as usize] += 1;
        }
        for &account in &ids[first..] {
            let edges = f64::from(std::mem::take(&mut counts[account as usize]));
            let edges = if rate > 0.0 { -(-edges * rate).exp_m1() / rate } else { edges };
            buffers::push(&mut all, Presence { period, edges });
        }
    }
    Lists::new(account_count, &ids, |at| all[at])
}

/// Deals the accounts of each period's edges anew to that period's seats.
pub(super) struct Dealer<'a> {
    /// Of all edges, in time order.
    accounts: &'a [u32],
    bounds: &'a [u32],
    /// Each seat's position and number, in time order.
    by_time: Vec<(u32, u32)>,
}

impl<'a> Dealer<'a> {
    pub fn new(graph: &Graph<'a>, seats: &[Seat], bounds: &'a [u32]) -> Self {
        let numbered = seats.iter().enumerate().map(|(at, seat)| (seat.position, at as u32));
        let mut by_time = buffers::collect(numbered);
        sorting::radix_sort_by_key(&mut by_time, |seat| seat.0);
        Self { accounts: graph.ends()[UPPER], bounds, by_time }
    }

    /// An account for each seat. It is Fisher and Yates' shuffle, stopped when the seats are full.
    pub fn deal(&self, seed: u64) -> Vec<u32> {
        let (mut dealt, mut deck) = (buffers::filled(0, self.by_time.len()), Vec::new());
        let mut later = &self.by_time[..];
        for ends in self.bounds.windows(2) {
            let inside;
            (inside, later) = later.split_at(later.partition_point(|seat| seat.0 < ends[1]));
            let accounts = &self.accounts[ends[0] as usize..ends[1] as usize];
            deck.clear();
            buffers::reserve(&mut deck, accounts.len());
            deck.extend_from_slice(accounts);
            for drawn in blocks(inside.len()).flatten() {
                let ((position, seat), left) = (inside[drawn], (deck.len() - drawn) as u128);
                let pick = (u128::from(splitmix64(seed, position.into())) * left) >> 64;
                deck.swap(drawn, drawn + pick as usize);
                dealt[seat as usize] = deck[drawn];
            }
        }
        dealt
    }
}
