//! The edges that have company: another edge on their item within the lag.

use std::ops::Range;

use super::lists::Lists;
use crate::model::{Graph, LOWER, Order, UPPER};
use crate::runtime::{buffers, checkpoint};

/// An edge that has company, without its account: a shuffle may put any there.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub item: u32,
    /// The seats of the item within the lag of this one, itself included, are `from..to`.
    pub from: u32,
    pub to: u32,
    /// The edge's place in time order.
    pub position: u32,
}

impl Seat {
    pub fn window(&self) -> Range<usize> {
        self.from as usize..self.to as usize
    }
}

/// By item, and then by time. So the windows' starts ascend, and so do their ends.
pub(super) struct Seats {
    pub seats: Vec<Seat>,
    /// The real account in each seat.
    pub accounts: Vec<u32>,
    /// For each account, its distinct items, with company or without.
    pub item_counts: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    position: u32,
    account: u32,
    order: Order,
    reach: Order,
}

impl Seats {
    pub fn new(graph: &Graph) -> Self {
        let (ends, sizes) = (graph.ends(), graph.sizes());
        let by_item = Lists::new(sizes[LOWER], ends[LOWER], |edge| {
            let order = graph.order[edge];
            let reach = graph.reach[order as usize];
            Visit { position: edge as u32, account: ends[UPPER][edge], order, reach }
        });
        let item_counts = buffers::filled(0, sizes[UPPER]);
        let mut all = Self { seats: Vec::new(), accounts: Vec::new(), item_counts };
        let mut last_item = buffers::filled(u32::MAX, sizes[UPPER]);
        for (visits, item) in by_item.iter().zip(0..) {
            for visit in visits {
                checkpoint(1);
                let last = std::mem::replace(&mut last_item[visit.account as usize], item);
                all.item_counts[visit.account as usize] += u32::from(last != item);
            }
            let bursts = visits.chunk_by(|earlier, later| later.order <= earlier.reach);
            bursts.filter(|burst| burst.len() > 1).for_each(|burst| all.push_burst(item, burst));
        }
        all
    }

    /// Each of `visits` is within the lag of the next.
    fn push_burst(&mut self, item: u32, visits: &[Visit]) {
        buffers::reserve(&mut self.seats, visits.len());
        buffers::reserve(&mut self.accounts, visits.len());
        let (first, mut from, mut to) = (self.seats.len(), 0, 0);
        for &Visit { position, account, order, reach } in visits {
            checkpoint(1);
            from += visits[from..].iter().take_while(|earlier| earlier.reach < order).count();
            to += visits[to..].iter().take_while(|later| later.order <= reach).count();
            let (from, to) = ((first + from) as u32, (first + to) as u32);
            self.seats.push(Seat { item, from, to, position });
            self.accounts.push(account);
        }
    }
}
