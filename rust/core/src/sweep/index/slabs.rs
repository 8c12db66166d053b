//! Cuts time into slabs, whose indexes fit in a cache and can be built at once.
//!
//! A slab is a slice of the edges and its *halo*, the later edges within `delta` of the slice. The
//! butterflies that start in the slice are those of the slab, less those of the halo alone.

use std::ops::Range;

use crate::model::{Graph, Timeline};
use crate::runtime::Switches;

/// The index of this many edges fills half of an L2 cache.
const LEAST_EDGES: usize = 16_384;

/// A halo is counted three times, which wastes up to two parts in this many.
const EDGES_PER_HALO_EDGE: usize = 12;

/// Each thread needs some 60 bytes for each edge of its slab. From this many on, memory counts for
/// more than that waste, and a slice need only be [`LEAST_PER_HALO_EDGE`] halos long.
pub const MANY_EDGES: usize = 1 << 21;
const LEAST_PER_HALO_EDGE: usize = 3;

pub struct Slab {
    pub edges: Range<usize>,
    /// The last part of `edges`.
    pub halo: Range<usize>,
    /// If it was asked for, how many edges lie within `delta` before `edges`.
    pub edges_before: usize,
}

/// On which sides of a cut the edges within `delta` must be few.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halos {
    After,
    BeforeAndAfter,
}

pub fn cut_slabs(graph: &Graph, timeline: Timeline, halos: Halos, switches: Switches) -> Vec<Slab> {
    let (least, per_halo_edge) =
        if switches.tiny { (6, 1) } else { (LEAST_EDGES, EDGES_PER_HALO_EDGE) };
    let (order, len) = (graph.order, graph.edge_count());
    let (mut slabs, mut start, mut size, mut edges_before) = (Vec::new(), 0, least, 0);
    // A slice is cut off only if half as many edges are left after it.
    while size.saturating_add(size / 2) <= len - start {
        let end = start + size;
        let reach = timeline.reach(order[end - 1]);
        let halo = end..end + order[end..].partition_point(|&order| order <= reach);
        let before_end = match halos {
            Halos::After => 0,
            Halos::BeforeAndAfter => {
                end - order[..end].partition_point(|&earlier| timeline.reach(earlier) < order[end])
            }
        };
        let per_edge = if size < MANY_EDGES { per_halo_edge } else { LEAST_PER_HALO_EDGE };
        if halo.len().max(before_end) <= size / per_edge {
            slabs.push(Slab { edges: start..halo.end, halo, edges_before });
            (start, size, edges_before) = (end, least, before_end);
        } else {
            size += size.div_ceil(8);
        }
    }
    slabs.push(Slab { edges: start..len, halo: len..len, edges_before });
    slabs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_large_slice_may_have_a_longer_halo() {
        let order = Vec::from_iter(0..2 * MANY_EDGES as i32);
        let ids = vec![0; order.len()];
        let slab_count = |halo: usize| {
            let reach = order.iter().map(|&at| (at + halo as i32).min(order.len() as i32 - 1));
            let reach: Vec<_> = reach.collect();
            let graph = Graph::new(&ids, &ids, &order, &reach).unwrap();
            cut_slabs(&graph, Timeline::Known(&reach), Halos::After, Switches::default()).len()
        };
        assert_eq!((slab_count(MANY_EDGES / 4), slab_count(MANY_EDGES / 2)), (2, 1));
    }

    #[test]
    fn a_burst_is_not_looked_back_on_by_several_slices() {
        let (burst, order) = (330_000, Vec::from_iter(0..660_000));
        let (ids, reach) =
            (vec![0; order.len()], Vec::from_iter(order.iter().map(|&at| at.max(burst))));
        let graph = Graph::new(&ids, &ids, &order, &reach).unwrap();
        let slabs =
            cut_slabs(&graph, Timeline::Known(&reach), Halos::BeforeAndAfter, Switches::default());
        assert!(slabs.len() > 2 && slabs.iter().all(|slab| slab.edges_before == 0));
    }
}
