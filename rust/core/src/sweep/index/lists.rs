//! The sweep's view of a slab: each vertex's edges, in time order.

use std::mem::take;
use std::ops::Range;

use prefetch_index::prefetch_index;

use crate::model::{Graph, Order, Reaches, Vertex};
use crate::runtime::buffers::{grow, refill};
use crate::runtime::{blocks, memory, parallel};

/// How many entries a scan reads at once, and so how far it may read past either end of a list.
pub const PADDING: usize = 8;

/// The places of this many edges are found and prefetched before any is written.
const BATCH: usize = 32;

/// Filling `Index::near` for this many orders takes several times as long as waking a thread.
const ORDERS_FOR_THREADS: usize = 1 << 15;

/// Some of a graph's edges, in time order.
pub struct Edges<'a> {
    /// Their ids in each layer, which are below `sizes`.
    pub ends: [&'a [u32]; 2],
    pub order: &'a [Order],
    pub sizes: [usize; 2],
}

impl<'a> Edges<'a> {
    pub fn of(graph: &Graph<'a>, range: Range<usize>) -> Self {
        let ends = graph.ends().map(|ids| &ids[range.clone()]);
        Self { ends, order: &graph.order[range], sizes: graph.sizes() }
    }

    /// From the first edge's order to the last one's.
    pub fn orders(&self) -> Range<Order> {
        self.order.first().zip(self.order.last()).map_or(0..0, |(&first, &last)| first..last + 1)
    }

    pub(super) fn ends_in(&self, part: Range<usize>) -> impl Iterator<Item = (&u32, &u32)> {
        self.ends[0][part.clone()].iter().zip(&self.ends[1][part])
    }
}

/// An edge in a vertex's list: its other end and its order. An array, so that vectors can load it.
pub type Entry = [i32; 2];

/// Stands before and after each list.
const END: Entry = [i32::MAX, Order::MAX];

/// The first and the last order within `delta` of one.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub struct Near {
    pub earliest: Order,
    pub reach: Order,
}

/// The lists of one slab. Its orders count from that of the slab's first edge.
#[derive(Default)]
pub struct Index {
    /// The lists, by ascending priority.
    pub entries: Vec<Entry>,
    /// For the later of an edge's two entries, the place of the earlier, which saves a search.
    pub twins: Vec<u32>,
    /// If it `numbers_edges`, each entry's place among the edges that it was filled with.
    pub edges: Vec<u32>,
    pub numbers_edges: bool,
    pub edge_count: usize,
    /// For each order.
    pub near: Vec<Near>,
    /// For each vertex.
    pub degrees: Vec<u32>,
    pub in_lower_layer: Vec<bool>,
    list_starts: Vec<u32>,
}

/// What it takes to build an [`Index`]. Here the lower layer's ids run on from the upper layer's.
///
/// No loop stores to a place that it has read from a counter. The CPU could not tell whether the
/// next counter is that place, and would take the edges one at a time.
#[derive(Default)]
pub struct Builder {
    /// For each id, its degree, and then the place of its next entry.
    counters: Vec<u32>,
    /// For each id.
    vertices: Vec<Vertex>,
    ranked: Vec<u32>,
}

/// One end of an edge.
#[derive(Clone, Copy, Default)]
struct Location {
    vertex: Vertex,
    place: u32,
}

impl Builder {
    /// `rank` is given each id's degree, and lists the ids by ascending priority.
    pub fn fill(
        &mut self,
        index: &mut Index,
        edges: &Edges,
        reach: Reaches,
        threads: usize,
        rank: impl FnOnce(&[u32], &mut Vec<u32>),
    ) {
        index.edge_count = edges.order.len();
        let orders = edges.orders();
        let first = orders.start;
        let (reach, mut near) = (reach.of_each(orders), take(&mut index.near));
        let fill_lists = || {
            self.count_degrees(edges);
            // For the ranking, and the tables by vertex.
            memory::claim(self.counters.len() * 5 * size_of::<u32>());
            rank(&self.counters, &mut self.ranked);
            self.lay_out(index, edges.sizes[0]);
            self.place(index, edges, first);
        };
        let threads = if reach.len() < ORDERS_FOR_THREADS { 1 } else { threads };
        parallel::join(threads, fill_lists, || fill_near(&mut near, reach, first));
        index.near = near;
    }

    /// The id of each vertex of the index that was last filled.
    pub fn ids(&self) -> &[u32] {
        &self.ranked
    }

    #[inline(never)]
    fn count_degrees(&mut self, edges: &Edges) {
        refill(&mut self.counters, edges.sizes[0] + edges.sizes[1], 0);
        let (uppers, lowers) = self.counters.split_at_mut(edges.sizes[0]);
        for part in blocks(edges.order.len()) {
            for (&upper, &lower) in edges.ends_in(part) {
                uppers[upper as usize] += 1;
                lowers[lower as usize] += 1;
            }
        }
    }

    #[inline(never)]
    fn lay_out(&mut self, index: &mut Index, upper_count: usize) {
        let Index { entries, twins, degrees, in_lower_layer, list_starts, edge_count, .. } = index;
        let size = 2 * (*edge_count + PADDING) + self.ranked.len();
        grow(entries, size);
        grow(twins, size);
        grow(&mut self.vertices, self.counters.len());
        memory::claim(self.ranked.len() * 3 * size_of::<u32>());
        degrees.clear();
        degrees.extend(self.ranked.iter().map(|&id| self.counters[id as usize]));
        in_lower_layer.clear();
        in_lower_layer.extend(self.ranked.iter().map(|&id| id as usize >= upper_count));
        list_starts.resize(degrees.len(), 0);
        entries[PADDING - 1] = END;
        let mut next = PADDING as u32;
        blocks(degrees.len()).flatten().for_each(|vertex| {
            let id = self.ranked[vertex] as usize;
            (self.vertices[id], self.counters[id]) = (vertex as Vertex, next);
            list_starts[vertex] = next;
            entries[(next + degrees[vertex]) as usize] = END;
            next += degrees[vertex] + 1;
        });
    }

    #[inline(never)]
    fn place(&mut self, index: &mut Index, edges: &Edges, first: Order) {
        let (counters, first_lower) = (&mut self.counters[..], edges.sizes[0]);
        let vertices = &self.vertices[..counters.len()];
        let size = index.entries.len().min(index.twins.len());
        let (entries, twins) = (&mut index.entries[..size], &mut index.twins[..size]);
        grow(&mut index.edges, if index.numbers_edges { size } else { 0 });
        let len = edges.order.len();
        let mut batch = [[Location::default(); 2]; BATCH];
        for from in blocks(len).flat_map(|part| part.step_by(BATCH)) {
            let part = from..len.min(from + BATCH);
            for ((&upper, &lower), ends) in edges.ends_in(part.clone()).zip(&mut batch) {
                *ends = [upper as usize, first_lower + lower as usize].map(|id| {
                    let place = counters[id];
                    counters[id] += 1;
                    prefetch_index(&*entries, place as usize);
                    Location { vertex: vertices[id], place }
                });
            }
            if index.numbers_edges {
                for (edge, ends) in part.clone().zip(&batch) {
                    ends.iter().for_each(|end| index.edges[end.place as usize] = edge as u32);
                }
            }
            for (&order, [a, b]) in edges.order[part].iter().zip(&batch) {
                entries[a.place as usize] = [b.vertex as i32, order - first];
                entries[b.place as usize] = [a.vertex as i32, order - first];
                twins[a.place.max(b.place) as usize] = a.place.min(b.place);
            }
        }
    }
}

/// `reach` is that of the orders from `first` on.
#[inline(never)]
fn fill_near(near: &mut Vec<Near>, reach: &[Order], first: Order) {
    refill(near, reach.len(), Near::default());
    let (near, last) = (&mut near[..], reach.len() as Order - 1);
    // An order's earliest is the number of orders whose reach ends before it.
    for &to in reach {
        let Some(after) = near.get_mut((to - first + 1) as usize) else { break };
        after.earliest += 1;
    }
    let mut earliest = 0;
    for part in blocks(reach.len()) {
        for (near, &to) in near[part.clone()].iter_mut().zip(&reach[part]) {
            earliest += near.earliest;
            *near = Near { earliest, reach: last.min(to - first) };
        }
    }
}

impl Index {
    /// The place of a vertex's list in `entries`.
    pub fn list(&self, vertex: Vertex) -> Range<usize> {
        let start = self.list_starts[vertex as usize] as usize;
        start..start + self.degrees[vertex as usize] as usize
    }
}
