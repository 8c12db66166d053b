//! A slab's edges, less those that clearly are in no butterfly.
//!
//! A vertex's edges fall into *chains*, which end at each gap of more than `delta`. A butterfly's
//! two edges at a vertex are in one chain, and differ both in neighbour and in order. So a chain
//! with one neighbour, or with one order, can be dropped whole.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::numbering::Numbering;
use super::{Edges, PADDING};
use crate::model::{Graph, Order, Reaches};
use crate::runtime::buffers::{grow, refill};
use crate::runtime::{SimdLevel, blocks, with_simd};

/// What a chain has more than one of.
type Variety = u8;
const NEIGHBOURS: Variety = 1;
const ORDERS: Variety = 2;

/// Testing this many edges costs about as much as indexing and scanning one that it could drop.
const TESTS_PER_DROP: usize = 12;

/// After a test of the second layer that did not pay, so many times as many edges go without.
const REST: usize = 8;

#[derive(Default)]
pub struct Peel {
    /// Whether [`Peel::places`] is wanted.
    pub keeps_places: bool,
    places: Vec<u32>,
    kept: Kept,
    chains: Chains,
    /// How many more edges go without a test of the second layer.
    resting: usize,
    /// For each layer.
    numberings: [Numbering; 2],
    is_renumbered: [bool; 2],
}

impl Peel {
    /// Unless `range` is the whole graph, a layer with more ids than there are edges left is
    /// numbered anew, so that all later tables are small.
    #[inline(never)]
    pub fn run(
        &mut self,
        graph: &Graph,
        range: Range<usize>,
        reach: Reaches,
        simd: SimdLevel,
    ) -> Edges<'_> {
        let Self { keeps_places, places, kept, chains, resting, numberings, is_renumbered } = self;
        let all = Edges::of(graph, range);
        let mut sizes = all.sizes;
        // The layer with more vertices has shorter chains, and leaves less for the other to test.
        let (first, second) = if sizes[0] > sizes[1] { (0, 1) } else { (1, 0) };
        let varieties = chains.varieties(&all, first, &mut numberings[first], reach);
        with_simd!(simd, simd => kept.keep_varied(simd, Some(&all), varieties));
        if *keeps_places {
            grow(places, kept.len + 1);
            keep_places(places, varieties, |_, edge| edge as u32);
        }
        let tested = kept.len;
        if *resting > 0 {
            *resting = resting.saturating_sub(tested);
        } else {
            let (edges, numbering) = (kept.edges(sizes), &mut numberings[second]);
            let varieties = chains.varieties(&edges, second, numbering, reach);
            with_simd!(simd, simd => kept.keep_varied(simd, None, varieties));
            if *keeps_places {
                keep_places(places, varieties, |places, edge| places[edge]);
            }
            if tested - kept.len < tested / TESTS_PER_DROP {
                *resting = tested.saturating_mul(REST);
            }
        }
        *is_renumbered = sizes.map(|size| size > kept.len && all.order.len() < graph.edge_count());
        for layer in (0..2).filter(|&layer| is_renumbered[layer]) {
            let ids = &mut kept.ends[layer][..kept.len];
            sizes[layer] = numberings[layer].renumber(ids, sizes[layer]);
        }
        kept.edges(sizes)
    }

    /// For each edge that the last run kept, its place in the range.
    pub fn places(&self) -> &[u32] {
        &self.places
    }

    /// Frees the buffers that follow the number of edges.
    pub fn free_edges(&mut self) {
        (self.kept, self.chains) = Default::default();
    }

    /// For each id that the last run gave out in `layer`, the graph's own. `None` if they agree.
    pub fn originals(&self, graph: &Graph, range: Range<usize>, layer: usize) -> Option<Vec<u32>> {
        let ids = &graph.ends()[layer][range];
        self.is_renumbered[layer].then(|| self.numberings[layer].originals(ids))
    }
}

/// Writes the `place` of each edge whose chain has both varieties, and perhaps of one more.
#[inline(never)]
fn keep_places(places: &mut [u32], varieties: &[Variety], place: impl Fn(&[u32], usize) -> u32) {
    let mut len = 0;
    for part in blocks(varieties.len() - PADDING) {
        for (edge, &variety) in part.clone().zip(&varieties[part]) {
            places[len] = place(places, edge);
            len += usize::from(variety == NEIGHBOURS | ORDERS);
        }
    }
}

#[derive(Default)]
struct Chains {
    /// For each edge, the one before it in its chain, or itself.
    previous: Vec<u32>,
    varieties: Vec<Variety>,
}

impl Chains {
    /// For each edge, that of its chain in `layer`. Then [`PADDING`] zeros.
    #[inline(never)]
    fn varieties(
        &mut self,
        edges: &Edges,
        layer: usize,
        numbering: &mut Numbering,
        reach: Reaches,
    ) -> &[Variety] {
        let (orders, len) = (edges.order, edges.order.len());
        grow(&mut self.previous, len);
        refill(&mut self.varieties, len + PADDING, 0);
        let (previous, varieties) = (&mut self.previous[..len], &mut self.varieties[..len]);
        numbering.link(edges.ends[layer], edges.sizes[layer], previous);
        let neighbours = &edges.ends[1 - layer][..len];
        // Forwards, each edge learns the variety of its chain so far.
        for part in blocks(len) {
            for edge in part.start..part.end.min(len) {
                let (order, before) = (orders[edge], (previous[edge] as usize).min(edge));
                let is_near = reach.of(orders[before]) >= order;
                let variety = varieties[before]
                    | (Variety::from(neighbours[before] != neighbours[edge]) * NEIGHBOURS)
                    | (Variety::from(orders[before] != order) * ORDERS);
                varieties[edge] = select_unpredictable(is_near, variety, 0);
                previous[edge] = select_unpredictable(is_near, before, edge) as u32;
            }
        }
        // The last edge knows that of the whole chain, and hands it back.
        for part in blocks(len).rev() {
            for edge in (part.start..part.end.min(len)).rev() {
                varieties[previous[edge] as usize] = varieties[edge];
            }
        }
        &self.varieties
    }
}

/// The edges that are left, with room to load a vector at any.
#[derive(Default)]
struct Kept {
    ends: [Vec<u32>; 2],
    order: Vec<Order>,
    len: usize,
}

impl Kept {
    fn edges(&self, sizes: [usize; 2]) -> Edges<'_> {
        let ends = self.ends.each_ref().map(|ids| &ids[..self.len]);
        Edges { ends, order: &self.order[..self.len], sizes }
    }

    /// Keeps some of the `new` edges, or else of its own. New ones are copied in a block at a time,
    /// so that no more memory is touched than those that are kept need.
    #[inline(never)]
    fn keep_varied<S: Simd>(&mut self, simd: S, new: Option<&Edges>, varieties: &[Variety]) {
        self.ends.iter_mut().for_each(|ids| grow(ids, varieties.len()));
        grow(&mut self.order, varieties.len());
        self.len = 0;
        for part in blocks(varieties.len() - PADDING) {
            let from = if new.is_some() { self.len } else { part.start };
            if let Some(new) = new {
                for (ids, new) in self.ends.iter_mut().zip(new.ends) {
                    ids[from..][..part.len()].copy_from_slice(&new[part.clone()]);
                }
                self.order[from..][..part.len()].copy_from_slice(&new.order[part.clone()]);
            }
            let varieties = &varieties[part.start..][..part.len().next_multiple_of(S::i32s::LEN)];
            simd.vectorize(
                #[inline(always)]
                || self.move_varied(simd, from, varieties),
            );
        }
    }

    /// Appends those edges from `from` on whose chains have both varieties.
    #[inline(always)]
    fn move_varied<S: Simd>(&mut self, simd: S, from: usize, varieties: &[Variety]) {
        let room = from + varieties.len();
        let [upper, lower] = self.ends.each_mut().map(|ids| &mut ids[..room]);
        let (order, mut len) = (&mut self.order[..room], self.len);
        for (number, varieties) in varieties.chunks_exact(S::i32s::LEN).enumerate() {
            let at = from + number * S::i32s::LEN;
            let (from, to) = (at..at + S::i32s::LEN, len..len + S::i32s::LEN);
            let keep = S::i32s::from_fn(simd, |lane| varieties[lane].into())
                .simd_eq(i32::from(NEIGHBOURS | ORDERS));
            for ids in [&mut *upper, &mut *lower] {
                let kept = S::u32s::from_slice(simd, &ids[from.clone()]).compress(keep);
                kept.store_slice(&mut ids[to.clone()]);
            }
            S::i32s::from_slice(simd, &order[from]).compress(keep).store_slice(&mut order[to]);
            len += keep.to_bitmask().count_ones() as usize;
        }
        self.len = len;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::STEPS_PER_CHECK;

    /// Each group of ten edges, far from the next, has one butterfly and six edges to drop.
    #[test]
    fn only_varied_chains_are_kept_whatever_the_length() {
        let butterfly = [(0, 0, 0), (0, 1, 1), (1, 0, 2), (1, 1, 3)];
        let (one_neighbour, one_order) = ([(0, 2, 4), (0, 2, 5)], [(0, 3, 6), (1, 3, 6)]);
        let one_order_above = [(2, 0, 7), (2, 1, 7)];
        let group = [&butterfly[..], &one_neighbour, &one_order, &one_order_above].concat();
        for groups in [1, 2, 8, STEPS_PER_CHECK / 4 + 1] {
            let edges = || {
                (0..groups as Order)
                    .flat_map(|n| group.iter().map(move |e| (e.0, e.1, 8 * n + e.2)))
            };
            let (upper, lower, order): (Vec<_>, Vec<_>, Vec<_>) = edges().collect();
            let reach: Vec<_> = (0..8 * groups as Order).map(|order| order | 7).collect();
            let graph = Graph::new(&upper, &lower, &order, &reach).unwrap();
            let expected: (Vec<_>, Vec<_>, Vec<_>) = edges().filter(|e| e.2 % 8 < 4).collect();
            let mut peel = Peel::default();
            for simd in SimdLevel::available() {
                let Edges { ends, order: kept, .. } =
                    peel.run(&graph, 0..order.len(), Reaches::of_all(&reach), simd);
                assert_eq!((ends[0].to_vec(), ends[1].to_vec(), kept.to_vec()), expected);
                assert!(peel.run(&graph, 4..6, Reaches::of_all(&reach), simd).order.is_empty());
            }
        }
    }
}
