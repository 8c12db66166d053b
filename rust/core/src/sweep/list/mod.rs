//! Listing with the sweep, in memory that follows the edges and time that follows the output.
//!
//! A `window` slides over each pair's edges, and each edge in turn is a butterfly's first. A pair
//! with few repeats is listed `by_wedge`, and any other `by_type`.

mod by_type;
mod by_wedge;
mod window;

use self::{by_type::ByType, by_wedge::ByWedge, window::Window};
use super::buckets::Buckets;
use super::gather::{Gather, Hit};
use super::index::Index;
use super::plan;
use super::simd::with_simd;
use crate::Error;
use crate::listing::{Output, Search};
use crate::timeline::Order;

/// Up to this many wedges for each hit, runs of butterflies are short and wedges are cheap to keep.
/// It decides the order of the output, so the reference has the same number.
const FEW_WEDGES: u64 = 16;

pub(crate) fn list(search: &Search, output: &mut Output) -> Result<(), Error> {
    // With each edge's position for its order, a hit or a spoke says which edge it is.
    let graph = search.graph;
    let positions: Vec<Order> = (0..graph.edge_count() as Order).collect();
    let reach = reach_by_position(graph.order, graph.reach);
    let index = Index::new(&graph.with_timeline(&positions, &reach), &search.priority);
    drop(positions);

    let mut gather = Gather::new(graph.vertex_count);
    let mut buckets = Buckets::new(graph.vertex_count);
    let mut window = Window::new(search, &reach);
    let (mut by_wedge, mut by_type) = (ByWedge::new(search.types), ByType::new(search.types));
    for (start, layer) in search.starts() {
        search.run.check()?;
        let via = match search.via.map(|via| Gather::middle_of(&index, start, via)) {
            Some(None) => continue,
            via => via.flatten(),
        };
        gather.run(&index, start);
        buckets.fill(gather.hits(), 0);
        let mut pairs: Vec<&[Hit]> = buckets.heavy_pairs().collect();
        pairs.sort_unstable_by_key(|hits| hits[0].end);
        for hits in pairs {
            let wedges: u64 = hits.iter().map(|hit| u64::from(hit.wedges)).sum();
            let few_wedges = via.is_none() && wedges <= FEW_WEDGES * hits.len() as u64;
            for stretch in plan::stretches(hits, gather.spokes()) {
                window.fill(stretch, &gather);
                if few_wedges {
                    with_simd!(search.simd, simd => by_wedge.list(simd, &mut window, layer, output))?;
                } else {
                    by_type.list(&mut window, layer, via, output)?;
                }
            }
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
