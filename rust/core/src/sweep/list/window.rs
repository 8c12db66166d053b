//! A pair's edges, and the window of those that follow a first edge within `delta`.

use std::ops::Range;

use crate::Error;
use crate::listing::{Row, Search};
use crate::run::{Meter, blocks, checkpoint_if_long, memory};
use crate::sweep::Start;
use crate::sweep::buckets::Hit;
use crate::timeline::Order;

/// An edge of the pair.
#[derive(Clone, Copy)]
pub(super) struct Event {
    /// Twice its middle's number, plus 1 on the end vertex's side.
    pub slot: usize,
    pub order: Order,
    pub row: Row,
}

/// The events of one slot that are in the window.
#[derive(Clone, Copy)]
pub(super) struct List<'a> {
    pub orders: &'a [Order],
    pub rows: &'a [Row],
}

/// What follows the window as it slides.
pub(super) trait Follower {
    /// `event` is about to enter.
    fn enter(&mut self, window: &Window, event: Event);
    /// An event of `slot` has left.
    fn leave(&mut self, window: &Window, slot: usize);
    /// The window holds what follows `first` within `delta`, and a partner is among that: an event
    /// of the same middle on the other side.
    fn list_from(&mut self, window: &Window, first: Event) -> Result<(), Error>;
}

pub(super) struct Window<'a> {
    search: &'a Search<'a>,
    /// For each edge, the last edge within `delta` of it.
    reach: &'a [Order],
    /// Each event's edge in the high half and its slot in the low, ascending.
    keys: Vec<u64>,
    /// The events again, slot by slot.
    orders: Vec<Order>,
    rows: Vec<Row>,
    /// For each slot, its part of those that is in the window.
    parts: Vec<Range<u32>>,
    /// For each middle, the first spoke that is not yet an event.
    next_spokes: Vec<u32>,
    /// The middles whose `parts` and `next_spokes` are not zero.
    middles: Vec<u32>,
}

impl<'a> Window<'a> {
    pub fn new(search: &'a Search, reach: &'a [Order]) -> Self {
        let (keys, orders, rows) = (vec![], vec![], vec![]);
        Self {
            search,
            reach,
            keys,
            orders,
            rows,
            parts: vec![],
            next_spokes: vec![],
            middles: vec![],
        }
    }

    /// Takes `hits` and their spokes, whose orders are edges' positions.
    #[inline(never)]
    pub fn fill(&mut self, hits: &[Hit], from: &Start) -> Result<(), Error> {
        let (spokes, run) = (from.spokes, self.search.run);
        for middle in self.middles.drain(..).map(|middle| middle as usize) {
            self.parts[2 * middle..][..2].fill(0..0);
            self.next_spokes[middle] = 0;
        }
        if self.next_spokes.len() < spokes.middles.len() {
            memory::ensure(spokes.middles.len() * 4 * size_of::<Range<u32>>())?;
            self.next_spokes.resize(spokes.middles.len(), 0);
            self.parts.resize(2 * spokes.middles.len(), 0..0);
        }
        let key = |edge: Order, slot: usize| (edge as u64) << 32 | slot as u64;
        self.keys.clear();
        for hit in hits {
            let middle = from.segment(hit).middle;
            let (next, slot) = (&mut self.next_spokes[middle as usize], 2 * middle as usize);
            if *next == 0 {
                self.middles.push(middle);
            }
            let new = &spokes.order[from.segment(hit).take_new_spokes(next)];
            run.check()?;
            memory::make_room(&mut self.keys, new.len() + 1);
            self.keys.extend(new.iter().map(|&edge| key(edge, slot)));
            self.keys.push(key(hit.order, slot + 1));
            self.parts[slot].end += new.len() as u32;
            self.parts[slot + 1].end += 1;
        }
        if self.middles.len() < 2 {
            self.keys.clear();
        }
        run.sort_unstable_by_key(&mut self.keys, |&key| key)?;
        self.lay_out_slots()
    }

    /// Fails if the listing has been stopped.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Error> {
        self.search.run.check()
    }

    fn lay_out_slots(&mut self) -> Result<(), Error> {
        let mut size = 0;
        for &middle in &self.middles {
            for part in &mut self.parts[2 * middle as usize..][..2] {
                size += part.end;
                *part = size..size;
            }
        }
        if size as usize > self.orders.capacity() {
            memory::ensure(2 * size as usize * (size_of::<Order>() + size_of::<Row>()))?;
        }
        self.orders.resize(size as usize, 0);
        checkpoint_if_long(size as usize);
        self.rows.resize(size as usize, 0);
        // Filled backwards, which leaves each part empty at its first event.
        for block in blocks(self.keys.len()).rev() {
            for &key in self.keys[block].iter().rev() {
                let Event { slot, order, row } = self.event(key);
                let at = self.parts[slot].start - 1;
                self.parts[slot] = at..at;
                (self.orders[at as usize], self.rows[at as usize]) = (order, row);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn event(&self, key: u64) -> Event {
        let (edge, slot) = ((key >> 32) as usize, key as u32 as usize);
        Event { slot, order: self.search.graph.order[edge], row: self.search.rows[edge] }
    }

    #[inline(always)]
    pub fn list(&self, slot: usize) -> List<'_> {
        let part = self.parts[slot].start as usize..self.parts[slot].end as usize;
        List { orders: &self.orders[part.clone()], rows: &self.rows[part] }
    }

    #[inline(always)]
    pub fn is_empty(&self, slot: usize) -> bool {
        self.parts[slot].is_empty()
    }

    /// Every event enters, is the first, and leaves. Those that tie with a first leave before it.
    #[inline(always)]
    pub fn slide(&mut self, follower: &mut impl Follower, meter: &mut Meter) -> Result<(), Error> {
        let (mut entered, mut left) = (0, 0);
        for at in 0..self.keys.len() {
            let first = self.event(self.keys[at]);
            let last_edge = self.reach[(self.keys[at] >> 32) as usize] as u64;
            while let Some(&key) = self.keys.get(entered).filter(|&key| key >> 32 <= last_edge) {
                let event = self.event(key);
                self.check()?;
                follower.enter(self, event);
                self.parts[event.slot].end += 1;
                entered += 1;
            }
            while let Some(event) = self.keys.get(left).map(|&key| self.event(key))
                && event.order <= first.order
            {
                self.check()?;
                self.parts[event.slot].start += 1;
                follower.leave(self, event.slot);
                left += 1;
            }
            if !self.is_empty(first.slot ^ 1) {
                self.check()?;
                meter.reach(at, self.keys.len());
                follower.list_from(self, first)?;
            }
        }
        Ok(())
    }
}
