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
use crate::model::{Graph, Order};
use crate::runtime::buffers::{grow, refill};
use crate::runtime::{SimdLevel, blocks, with_simd};

/// What a chain has more than one of.
type Variety = u8;
const NEIGHBOURS: Variety = 1;
const ORDERS: Variety = 2;

/// Testing this many edges costs about as much as indexing and scanning one that it could drop.
const TESTS_PER_DROP: usize = 12;

/// After a test of a layer that did not pay, so many times as many edges go untested in it.
const REST: usize = 8;

#[derive(Default)]
pub struct Peel {
    /// The edges that are left, with room to load a vector at any.
    ends: [Vec<u32>; 2],
    order: Vec<Order>,
    len: usize,
    /// For each edge, the one before it in its chain, or itself.
    previous: Vec<u32>,
    /// For each edge, that of its chain.
    varieties: Vec<Variety>,
    /// For each layer.
    numberings: [Numbering; 2],
    resting: [usize; 2],
    is_renumbered: [bool; 2],
}

impl Peel {
    /// A layer with more ids than `range` has edges is numbered anew, to keep later tables small.
    #[inline(never)]
    pub fn run(&mut self, graph: &Graph, range: Range<usize>, simd: SimdLevel) -> Edges<'_> {
        let all = Edges::of(graph, range);
        let mut sizes = all.sizes;
        self.len = all.order.len();
        copy(&mut self.ends[0], all.ends[0]);
        copy(&mut self.ends[1], all.ends[1]);
        copy(&mut self.order, all.order);
        // The layer with more vertices has shorter chains, and leaves less for the other to test.
        for layer in if sizes[0] > sizes[1] { [0, 1] } else { [1, 0] } {
            let tested = self.len;
            if self.resting[layer] > 0 {
                self.resting[layer] = self.resting[layer].saturating_sub(tested);
                continue;
            }
            self.find_varieties(layer, sizes[layer], graph.reach);
            with_simd!(simd, simd => simd.vectorize(#[inline(always)] || self.keep_varied(simd)));
            if tested - self.len < tested / TESTS_PER_DROP {
                self.resting[layer] = tested.saturating_mul(REST);
            }
        }
        self.is_renumbered = sizes.map(|size| size > all.order.len());
        for layer in (0..2).filter(|&layer| self.is_renumbered[layer]) {
            let ids = &mut self.ends[layer][..self.len];
            sizes[layer] = self.numberings[layer].renumber(ids, sizes[layer]);
        }
        let ends = self.ends.each_ref().map(|ids| &ids[..self.len]);
        Edges { ends, order: &self.order[..self.len], sizes }
    }

    /// For each id that the last run gave out in `layer`, the graph's own. `None` if they agree.
    pub fn originals(&self, graph: &Graph, range: Range<usize>, layer: usize) -> Option<Vec<u32>> {
        let ids = &graph.ends()[layer][range];
        self.is_renumbered[layer].then(|| self.numberings[layer].originals(ids))
    }

    #[inline(never)]
    fn find_varieties(&mut self, layer: usize, size: usize, reach: &[Order]) {
        let len = self.len;
        grow(&mut self.previous, len);
        refill(&mut self.varieties, len + PADDING, 0);
        let (previous, varieties) = (&mut self.previous[..len], &mut self.varieties[..len]);
        self.numberings[layer].link(&self.ends[layer][..len], size, previous);
        let (neighbours, orders) = (&self.ends[1 - layer][..len], &self.order[..len]);
        // Forwards, each edge learns the variety of its chain so far.
        for part in blocks(len) {
            for edge in part.start..part.end.min(len) {
                let (order, before) = (orders[edge], (previous[edge] as usize).min(edge));
                let is_near = reach[orders[before] as u32 as usize] >= order;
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
    }

    #[inline(always)]
    fn keep_varied<S: Simd>(&mut self, simd: S) {
        let room = self.len + PADDING;
        let [upper, lower] = self.ends.each_mut().map(|ids| &mut ids[..room]);
        let (order, varieties) = (&mut self.order[..room], &self.varieties[..room]);
        let mut len = 0;
        for part in blocks(self.len) {
            for at in part.step_by(S::i32s::LEN) {
                let (from, to) = (at..at + S::i32s::LEN, len..len + S::i32s::LEN);
                let varieties = &varieties[from.clone()];
                let keep = S::i32s::from_fn(simd, |lane| varieties[lane].into())
                    .simd_eq(i32::from(NEIGHBOURS | ORDERS));
                for ids in [&mut *upper, &mut *lower] {
                    let kept = S::u32s::from_slice(simd, &ids[from.clone()]).compress(keep);
                    kept.store_slice(&mut ids[to.clone()]);
                }
                S::i32s::from_slice(simd, &order[from]).compress(keep).store_slice(&mut order[to]);
                len += keep.to_bitmask().count_ones() as usize;
            }
        }
        self.len = len;
    }
}

fn copy<T: Copy + Default>(buffer: &mut Vec<T>, column: &[T]) {
    grow(buffer, column.len() + PADDING);
    blocks(column.len()).for_each(|part| buffer[part.clone()].copy_from_slice(&column[part]));
}
