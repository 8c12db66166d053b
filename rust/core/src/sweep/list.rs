//! Listing with the sweep, in memory that follows the edges and time that follows the output.
//!
//! Given a first edge `u-v` and the other two vertices, the rest of a butterfly is one edge from
//! each of three sorted lists, `w-v`, `u-x` and `w-x`. A type is an order of those lists, so its
//! butterflies are the ascending triples, and no candidate is ever tested and thrown away.

use std::ops::Range;

use super::buckets::Buckets;
use super::gather::{Gather, Hit};
use super::index::Index;
use super::plan;
use crate::Error;
use crate::listing::{Output, Row, Search};
use crate::timeline::Order;

const WV: usize = 0;
const UX: usize = 1;
const WX: usize = 2;

/// For each type, the lists of its second, third and fourth edge.
const ORDERS: [[usize; 3]; 6] =
    [[WV, UX, WX], [UX, WV, WX], [UX, WX, WV], [WV, WX, UX], [WX, WV, UX], [WX, UX, WV]];

pub(crate) fn list(search: &Search, output: &mut Output) -> Result<(), Error> {
    // With each edge's position for its order, a hit or a spoke says which edge it is.
    let graph = search.graph;
    let positions: Vec<Order> = (0..graph.edge_count() as Order).collect();
    let reach = reach_by_position(graph.order, graph.reach);
    let index = Index::new(&graph.with_timeline(&positions, &reach), &search.priority);
    drop(positions);

    let mut gather = Gather::new(graph.vertex_count);
    let mut buckets = Buckets::new(graph.vertex_count);
    let mut pair = Pair::default();
    for (start, layer) in search.starts() {
        search.run.check()?;
        gather.run(&index, start);
        let via = match search.via.map(|via| Gather::middle_of(&index, start, via)) {
            Some(None) => continue,
            via => via.flatten(),
        };
        buckets.fill(gather.hits(), 0);
        let mut pairs: Vec<&[Hit]> = buckets.heavy_pairs().collect();
        pairs.sort_unstable_by_key(|hits| hits[0].end);
        for hits in pairs.into_iter().flat_map(|hits| plan::stretches(hits, gather.spokes())) {
            pair.fill(hits, &gather, search);
            pair.list(&Context { search, reach: &reach, layer, via }, output)?;
        }
    }
    Ok(())
}

/// For each edge, the last edge within `delta` of it.
fn reach_by_position(order: &[Order], reach: &[Order]) -> Vec<Order> {
    let mut beyond = 0;
    let last_within = |&from: &Order| {
        while order.get(beyond).is_some_and(|&next| next <= reach[from as usize]) {
            beyond += 1;
        }
        beyond as Order - 1
    };
    order.iter().map(last_within).collect()
}

struct Context<'a> {
    search: &'a Search<'a>,
    /// By position.
    reach: &'a [Order],
    layer: usize,
    /// The number of the middle that each butterfly must have.
    via: Option<u32>,
}

/// An edge of the pair. Its slot is twice its middle's number, plus 1 on the end vertex's side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event(u64);

impl Event {
    fn new(edge: Order, middle: u32, side: u32) -> Self {
        Self((edge as u64) << 32 | u64::from(middle << 1 | side))
    }

    fn edge(self) -> usize {
        (self.0 >> 32) as usize
    }

    fn slot(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Edges between the same two vertices, in time order.
#[derive(Clone, Copy)]
struct List<'a> {
    orders: &'a [Order],
    rows: &'a [Row],
}

#[derive(Default)]
struct Pair {
    events: Vec<Event>,
    /// The events again, slot by slot.
    orders: Vec<Order>,
    rows: Vec<Row>,
    /// For each slot, its part of those that is in the window. All `0..0` between pairs.
    windows: Vec<Range<u32>>,
    /// For each middle, the first spoke that is not yet an event. All zero between pairs.
    next_spokes: Vec<u32>,
    middles: Vec<u32>,
    /// The middles with both sides in the window, ascending.
    live: Vec<u32>,
}

impl Pair {
    fn fill(&mut self, hits: &[Hit], gather: &Gather, search: &Search) {
        for middle in self.middles.drain(..).map(|middle| middle as usize) {
            self.windows[2 * middle..][..2].fill(0..0);
            self.next_spokes[middle] = 0;
        }
        if self.next_spokes.len() < gather.middle_count() {
            self.next_spokes.resize(gather.middle_count(), 0);
            self.windows.resize(2 * gather.middle_count(), 0..0);
        }
        self.events.clear();
        for hit in hits {
            let middle = gather.spokes()[hit.first_spoke as usize].middle;
            let next = &mut self.next_spokes[middle as usize];
            if *next == 0 {
                self.middles.push(middle);
            }
            let spokes = &gather.spokes()[hit.take_new_spokes(next)];
            self.events.push(Event::new(hit.stamp.order, middle, 1));
            self.events.extend(spokes.iter().map(|spoke| Event::new(spoke.stamp.order, middle, 0)));
            self.windows[2 * middle as usize].end += spokes.len() as u32;
            self.windows[2 * middle as usize + 1].end += 1;
        }
        if self.middles.len() < 2 {
            self.events.clear();
            return;
        }
        self.events.sort_unstable();

        let mut size = 0;
        for &middle in &self.middles {
            for window in &mut self.windows[2 * middle as usize..][..2] {
                size += window.end;
                *window = size..size;
            }
        }
        self.orders.resize(size as usize, 0);
        self.rows.resize(size as usize, 0);
        // Filled backwards, which leaves each window empty at its first event.
        for event in self.events.iter().rev() {
            let at = self.windows[event.slot()].start - 1;
            self.windows[event.slot()] = at..at;
            self.orders[at as usize] = search.graph.order[event.edge()];
            self.rows[at as usize] = search.rows[event.edge()];
        }
    }

    #[inline(always)]
    fn window(&self, slot: usize) -> List<'_> {
        let range = self.windows[slot].start as usize..self.windows[slot].end as usize;
        List { orders: &self.orders[range.clone()], rows: &self.rows[range] }
    }

    /// Lists by first edge. The window holds the events after its time and within its reach.
    fn list(&mut self, context: &Context, output: &mut Output) -> Result<(), Error> {
        let order = context.search.graph.order;
        let (mut entered, mut left) = (0, 0);
        for at in 0..self.events.len() {
            let first = self.events[at];
            let last_edge = context.reach[first.edge()] as usize;
            while let Some(event) = self.events.get(entered).filter(|e| e.edge() <= last_edge) {
                self.enter(event.slot());
                entered += 1;
            }
            while let Some(event) = self.events.get(left)
                && order[event.edge()] <= order[first.edge()]
            {
                self.leave(event.slot());
                left += 1;
            }
            if !self.windows[first.slot() ^ 1].is_empty() {
                context.search.run.check()?;
                self.list_from(first, context, output)?;
            }
        }
        Ok(())
    }

    /// Where the middle of `slot` stands in `live`, if that hangs on `slot`, which is empty.
    fn place_if_decisive(&self, slot: usize) -> Option<usize> {
        let decisive = self.windows[slot].is_empty() && !self.windows[slot ^ 1].is_empty();
        decisive.then(|| self.live.partition_point(|&middle| (middle as usize) < slot / 2))
    }

    fn enter(&mut self, slot: usize) {
        if let Some(place) = self.place_if_decisive(slot) {
            self.live.insert(place, slot as u32 / 2);
        }
        self.windows[slot].end += 1;
    }

    fn leave(&mut self, slot: usize) {
        self.windows[slot].start += 1;
        if let Some(place) = self.place_if_decisive(slot) {
            self.live.remove(place);
        }
    }

    fn list_from(&self, first: Event, context: &Context, output: &mut Output) -> Result<(), Error> {
        let (own, side) = (first.slot() as u32 / 2, first.slot() % 2);
        let others = match &context.via {
            Some(via) if *via != own => {
                self.live.binary_search(via).map_or(&[][..], |at| &self.live[at..=at])
            }
            _ => &self.live,
        };
        let (row, types) = (context.search.rows[first.edge()], context.search.types);
        let partners = self.window(first.slot() ^ 1);
        for &middle in others.iter().filter(|&&middle| middle != own) {
            let slot = 2 * middle as usize + side;
            let mut lists = [partners, self.window(slot), self.window(slot ^ 1)];
            if context.layer == 1 {
                lists.swap(WV, UX);
            }
            list_triples(row, lists, types, output)?;
        }
        Ok(())
    }
}

/// The butterflies that complete the edge `first` from three lists, none of them empty.
#[inline(always)]
fn list_triples(
    first: Row,
    lists: [List; 3],
    types: [bool; 6],
    output: &mut Output,
) -> Result<(), Error> {
    let earliest = lists.map(|list| list.orders[0]);
    let latest = lists.map(|list| list.orders[list.orders.len() - 1]);
    // Most types fail this cheap test, which is done for all six without a branch.
    let mut possible = 0u32;
    for (kind, [p, q, r]) in ORDERS.into_iter().enumerate() {
        let fits = (earliest[p] < latest[q]) & (earliest[q] < latest[r]);
        possible |= u32::from(fits & types[kind]) << kind;
    }
    while possible != 0 {
        let kind = possible.trailing_zeros() as usize;
        possible &= possible - 1;
        let [p, q, r] = ORDERS[kind];
        let (after_p, before_r) = (earliest[p], latest[r]);
        let (p, q, r) = (&lists[p], &lists[q], &lists[r]);
        let (mut before, mut after) = (0, 0);
        for at in count_up_to(q.orders, after_p)..q.orders.len() {
            let order = q.orders[at];
            if order >= before_r {
                break;
            }
            before += count_up_to(&p.orders[before..], order - 1);
            after += count_up_to(&r.orders[after..], order);
            for &second in &p.rows[..before] {
                output.push_run(kind, [first, second, q.rows[at]], &r.rows[after..])?;
            }
        }
    }
    Ok(())
}

/// How many of the ascending `orders` are at most `bound`. Usually none or all.
#[inline(always)]
fn count_up_to(orders: &[Order], bound: Order) -> usize {
    match orders {
        [first, ..] if *first > bound => 0,
        [.., last] if *last <= bound => orders.len(),
        _ => orders.partition_point(|&order| order <= bound),
    }
}
