//! How busy each vertex of a layer is. `tbfc.reference.activity` has the reasoning.

use crate::model::{Counts, Graph, Layer, Stamp};
use crate::runtime::sorting::sizes_to_starts;
use crate::runtime::{blocks, checkpoint, memory};

/// A vertex with this many neighbours besides its first has its scores halved.
const SHRINKAGE: f64 = 5.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Activity {
    /// No pair has more butterflies than the product of its two norms.
    pub norm: f64,
    /// What a score is divided by.
    pub weight: f64,
}

impl Activity {
    pub fn score([a, b]: [&Self; 2], counts: Counts) -> f64 {
        counts.total() as f64 / (a.weight * b.weight)
    }
}

#[derive(Clone, Copy, Default)]
struct Visit {
    neighbour: u32,
    stamp: Stamp,
}

/// For each id in `layer`.
pub(super) fn of(graph: &Graph, layer: Layer) -> Vec<Activity> {
    let (layer, other) = (layer as usize, layer as usize ^ 1);
    let sizes = graph.sizes();
    let (vertices, neighbours) = (graph.ends()[layer], graph.ends()[other]);
    let per_vertex = size_of::<u32>() + size_of::<Activity>();
    memory::claim(vertices.len() * size_of::<Visit>() + graph.vertex_count * per_vertex);
    // A counting sort by vertex, which leaves each `ends[vertex]` at the end of its visits.
    let mut ends = vec![0u32; sizes[layer]];
    vertices.iter().for_each(|&vertex| ends[vertex as usize] += 1);
    sizes_to_starts(&mut ends, 0);
    let mut visits = vec![Visit::default(); vertices.len()];
    for part in blocks(vertices.len()) {
        let ends_of_edges = vertices[part.clone()].iter().zip(&neighbours[part.clone()]);
        for ((&vertex, &neighbour), &order) in ends_of_edges.zip(&graph.order[part]) {
            let stamp = Stamp { order, reach: graph.reach[order as usize] };
            visits[ends[vertex as usize] as usize] = Visit { neighbour, stamp };
            ends[vertex as usize] += 1;
        }
    }
    let (mut repeats, mut start) = (vec![0; sizes[other]], 0);
    let of_vertex = |&end: &u32| {
        checkpoint(1 + end as usize - start);
        of_visits(&visits[std::mem::replace(&mut start, end as usize)..end as usize], &mut repeats)
    };
    ends.iter().map(of_vertex).collect()
}

/// `repeats` is all zero, before and after.
fn squared_norm(visits: &[Visit], repeats: &mut [u32]) -> u128 {
    // `visits[first..end]` are those within `delta` of the current one. `repeats` counts them by
    // neighbour, and `squares` is the sum of the squares of those counts.
    let (mut first, mut end, mut squares, mut total) = (0, 0, 0u64, 0u128);
    for visit in visits {
        while end < visits.len() && visits[end].stamp.order <= visit.stamp.reach {
            let count = &mut repeats[visits[end].neighbour as usize];
            squares += 2 * u64::from(*count) + 1;
            *count += 1;
            end += 1;
        }
        while visits[first].stamp.reach < visit.stamp.order {
            let count = &mut repeats[visits[first].neighbour as usize];
            *count -= 1;
            squares -= 2 * u64::from(*count) + 1;
            first += 1;
        }
        let own = u64::from(repeats[visit.neighbour as usize]);
        total += u128::from(own) * u128::from(squares - own * own);
    }
    visits[first..].iter().for_each(|visit| repeats[visit.neighbour as usize] = 0);
    total
}

/// `repeats` is all zero, before and after.
fn of_visits(visits: &[Visit], repeats: &mut [u32]) -> Activity {
    let copies = squared_norm(visits, repeats);
    if copies == 0 {
        return Activity::default();
    }
    visits.iter().for_each(|visit| repeats[visit.neighbour as usize] = 1);
    let first_visit = |visit: &Visit| std::mem::take(&mut repeats[visit.neighbour as usize]);
    let others = f64::from(visits.iter().map(first_visit).sum::<u32>() - 1);
    let copies = copies as f64;
    Activity { norm: copies.sqrt(), weight: (copies * (others + SHRINKAGE) / others).sqrt() }
}
