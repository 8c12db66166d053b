//! From the hits of one partner to the row of its link. `tbfc.reference.coordination.score` has the score.

use super::partners::Hit;
use super::seats::Seat;
use super::times::{Tick, Times};
use crate::model::{Graph, Order};
use crate::runtime::{buffers, checkpoint, sorting};

/// Added to an account's items and edges, so that sharing all of very few counts for little.
const SHRINKAGE: f64 = 5.0;

/// A bound is raised by this factor, which is far more than rounding can take from it.
const MARGIN: f64 = 1.0 + 1e-9;

/// Two accounts that take the same items within the lag of each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The one that is earlier on more items, or else has the smaller id.
    pub first: u32,
    /// The other.
    pub second: u32,
    /// How many items they share.
    pub items: u32,
    /// On how many of them `first` is earlier, at their closest two edges.
    pub led: u32,
    /// On how many it is later.
    pub followed: u32,
    /// The position of their earliest edge that is within the lag of the other's.
    pub start: u32,
    /// That of their latest.
    pub end: u32,
    /// How far `items` is beyond chance, in whole steps.
    pub surprise: u32,
    /// The median gap of their closest edges.
    pub lag: f64,
    /// From 0 to 1.
    pub score: f64,
}

/// All that one account does.
#[derive(Clone, Copy)]
pub(super) struct Activity {
    pub id: u32,
    pub items: u32,
    pub edges: u32,
}

fn shares(shared: [u32; 2], all: [u32; 2]) -> f64 {
    let share = |side: usize| f64::from(shared[side]) / (f64::from(all[side]) + SHRINKAGE);
    share(0) * share(1)
}

fn recurrence(occasions: u32) -> f64 {
    f64::from(occasions) / (f64::from(occasions) + 1.0)
}

/// No link of this `pair` with so many `items` has a higher score.
pub(super) fn score_bound(pair: [Activity; 2], items: u32) -> f64 {
    let of_items = shares([items; 2], pair.map(|one| one.items));
    // Each item that is not shared has an edge that is not.
    let most_edges = pair.map(|one| one.edges - (one.items - items));
    let of_edges = shares(most_edges, pair.map(|one| one.edges));
    (of_items * of_edges).sqrt().sqrt() * recurrence(items) * MARGIN
}

/// Two edges on one item, one of each account. The least are the closest, and then the earliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Meeting<Gap> {
    gap: Gap,
    /// That of the earlier edge.
    order: Order,
    /// Whose edge is earlier: 0 for the account and 1 for its partner. None at equal times.
    leader: Option<usize>,
}

/// With buffers that serve link after link.
pub(super) struct Describer<T: Tick> {
    gaps: Vec<T::Gap>,
    orders: Vec<Order>,
}

impl<T: Tick> Default for Describer<T> {
    fn default() -> Self {
        Self { gaps: Vec::new(), orders: Vec::new() }
    }
}

/// What all links are described from.
pub(super) struct Context<'a, T> {
    pub graph: &'a Graph<'a>,
    pub times: &'a Times<'a, T>,
    pub seats: &'a [Seat],
}

impl<T: Tick> Context<'_, T> {
    fn meeting(&self, seats: [u32; 2]) -> Meeting<T::Gap> {
        let orders =
            seats.map(|seat| self.graph.order[self.seats[seat as usize].position as usize]);
        let [own, other] = orders.map(|order| &self.times.ticks[order as usize]);
        let gap = own.gap(other);
        let leader = (gap > own.gap(own)).then_some(usize::from(seats[1] < seats[0]));
        Meeting { gap, order: orders[0].min(orders[1]), leader }
    }
}

impl<T: Tick> Describer<T> {
    /// `pair` is the account, whose seats are `runs`, and the partner, whose seats are `hits`.
    /// The link's surprise is left at 0.
    pub fn link(
        &mut self,
        context: &Context<T>,
        pair: [Activity; 2],
        runs: &[&[u32]],
        hits: &[Hit],
    ) -> Link {
        self.gaps.clear();
        self.orders.clear();
        let (mut leads, mut own_edges, mut start, mut end) = ([0; 2], 0, u32::MAX, 0);
        for on_item in hits.chunk_by(|a, b| a.run == b.run) {
            let (run, mut counted, mut closest) = (runs[on_item[0].run as usize], 0, None);
            for hit in on_item {
                checkpoint(1);
                let seat = context.seats[hit.seat as usize];
                let [from, after, to] = [seat.from, hit.seat, seat.to]
                    .map(|bound| run.partition_point(|&own| own < bound));
                own_edges += (to - from.max(std::mem::replace(&mut counted, to))) as u32;
                let position = |at: usize| context.seats[run[at] as usize].position;
                start = start.min(position(from)).min(seat.position);
                end = end.max(position(to - 1)).max(seat.position);
                // The closest is the account's last edge before the hit, or its first after.
                let beside = &run[from.max(after.saturating_sub(1))..to.min(after + 1)];
                let meetings = beside.iter().map(|&own| context.meeting([own, hit.seat]));
                closest = meetings.chain(closest).min();
            }
            let Meeting { gap, order, leader } = closest.expect("a hit is near one of its run");
            leader.into_iter().for_each(|side| leads[side] += 1);
            buffers::push(&mut self.gaps, gap);
            buffers::push(&mut self.orders, order);
        }
        let (items, lag) = (self.gaps.len() as u32, context.times.median(&mut self.gaps));
        sorting::sort_unstable_by_key(&mut self.orders, |&order| order);
        let occasions = self.orders.chunk_by(|&a, &b| b <= context.graph.reach[a as usize]).count();

        let of_items = shares([items; 2], pair.map(|one| one.items));
        let of_edges = shares([own_edges, hits.len() as u32], pair.map(|one| one.edges));
        let slowness = if lag > 0.0 { lag / context.times.lag } else { 0.0 };
        let overlap = (of_items * of_edges).sqrt().sqrt();
        let score = overlap * recurrence(occasions as u32) / (1.0 + slowness);

        // The partner has the smaller id.
        let side = usize::from(leads[0] <= leads[1]);
        let (first, second) = (pair[side].id, pair[side ^ 1].id);
        let (led, followed) = (leads[side], leads[side ^ 1]);
        Link { first, second, items, led, followed, start, end, surprise: 0, lag, score }
    }
}
