//! Listing with the sweep, in memory that follows the edges and time that follows the output.
//!
//! A `window` slides over each pair's edges, and each edge in turn is a butterfly's first. A pair
//! with few repeats is listed `by_wedge`, and any other `by_type`.

mod by_type;
mod by_wedge;
mod window;

use self::{by_type::ByType, by_wedge::ByWedge, window::Window};
use super::gather::{Buckets, Gather, Hit, Spokes, Start};
use super::index::{Builder, Edges, Index, fractions_by_start};
use crate::model::{Order, Output, Reaches, Search, reaches_of};
use crate::runtime::{ThreadProgress, buffers, checkpoint, memory, sorting, with_simd};

/// Up to this many wedges for each hit, runs of butterflies are short and wedges are cheap to keep.
/// It decides the order of the output, so the reference has the same number.
const FEW_WEDGES: u64 = 16;

pub(crate) fn list(search: &Search, output: &mut Output) {
    // With each edge's position for its order, a hit or a spoke says which edge it is.
    let Search { graph, run, types, .. } = *search;
    let positions = buffers::collect(0..graph.edge_count() as Order);
    let reach = buffers::collect(reaches_of(graph.order, |order| graph.reach[order as usize]));
    let by_position = graph.with_timeline(&positions, &reach);
    let mut index = Index::default();
    let edges = Edges::of(&by_position, 0..positions.len());
    Builder::default().fill(&mut index, &edges, Reaches::of_all(&reach), 1, |degrees, ranked| {
        ranked.resize(degrees.len(), 0);
        (0..).zip(&search.priority.of).for_each(|(id, &vertex)| ranked[vertex as usize] = id);
    });
    drop(positions);
    let fractions = fractions_by_start(&index, &run.progress, 1.0);
    let (progress, simd) = (&mut ThreadProgress::new(&run.progress), run.switches.simd);

    let (mut spokes, mut gather, mut buckets) = <(Spokes, Gather, Buckets)>::default();
    let window = &mut Window::new(search, &reach);
    let (mut by_wedge, live) = (ByWedge::new(types), &mut Vec::new());
    for (start, layer) in search.starts() {
        let fraction = search.fraction(start, &fractions);
        let has_two_middles = with_simd!(simd, simd => spokes.fill(simd, &index, start));
        let via = search.via.map(|via| spokes.middles.iter().position(|&id| id == via));
        if !has_two_middles || via == Some(None) {
            progress.begin(fraction);
            continue;
        }
        let via = via.flatten();
        with_simd!(simd, simd => gather.run(simd, &index, &spokes, start));
        checkpoint(gather.len);
        with_simd!(simd, simd => buckets.fill(simd, &index, &gather, start, 0));
        let stretches = stretches_by_pair(&buckets, &gather);
        // A butterfly is two wedges, so the output grows with the square of the hits.
        let weight = |hits: &[Hit]| (hits.len() as f64).powi(2);
        let all: f64 = stretches.iter().map(|(_, hits)| weight(hits)).sum();
        if stretches.is_empty() {
            progress.begin(fraction);
        }
        for (pair, stretch) in stretches {
            progress.begin(fraction * weight(stretch) / all);
            window.fill(stretch, &Start::new(&spokes, &gather));
            if via.is_none() && pair.wedges <= FEW_WEDGES * pair.hits {
                with_simd!(simd, simd => by_wedge.list(simd, window, layer, output, progress));
            } else {
                ByType { types, layer, via, live, output }.list(window, progress);
            }
        }
    }
}

/// The size of a pair's whole history.
#[derive(Clone, Copy, Default)]
struct Pair {
    hits: u64,
    wedges: u64,
}

/// The stretches, by end vertex and then by time.
fn stretches_by_pair<'a>(buckets: &'a Buckets, gather: &Gather) -> Vec<(Pair, &'a [Hit])> {
    memory::claim(buckets.heavy_count() * 4 * size_of::<(Pair, &[Hit])>());
    let mut stretches: Vec<_> = (0..buckets.heavy_count()).map(|at| buckets.heavy(at)).collect();
    let mut ends = Vec::new();
    buckets.fill_ends(gather, &mut ends);
    let end = |hits: &[Hit]| ends[hits[0].stretch as usize];
    sorting::sort_by_key(&mut stretches, |hits| end(hits));
    let mut kept: Vec<_> = stretches.iter().map(|hits| end(hits)).collect();
    kept.dedup();
    // Hits that stand alone belong to their pair too.
    let mut pairs = vec![Pair::default(); kept.len()];
    for (end, &segment) in gather.end[..gather.len].iter().zip(&gather.segment) {
        checkpoint(1);
        if let Ok(pair) = kept.binary_search(&(*end as u32)) {
            pairs[pair].hits += 1;
            pairs[pair].wedges += u64::from(gather.segments[segment as usize].wedges);
        }
    }
    let by_pair = stretches.chunk_by(|a, b| end(a) == end(b)).zip(pairs);
    by_pair.flat_map(|(some, pair)| some.iter().map(move |&hits| (pair, hits))).collect()
}
