//! Each pair's butterflies, from a sweep whose starts and ends are all in one layer.
//!
//! There is one slab, so a pair is complete when its start is done, and only the best need be kept.
//! Starts are ranked by their [`Rank::bound`]. Once `top` pairs are known, the vertices whose
//! bounds cannot beat the last of them are passed over.

use std::num::NonZeroUsize;

use super::activity::{self, Activity};
use super::best::{Pair, Rank};
use crate::model::{Graph, Layer, Reaches, Vertex};
use crate::runtime::best::{Best, Ranking};
use crate::runtime::{Error, Run, buffers, parallel};
use crate::sweep::count::{SlabWorker, StartWorker, sum_over_starts};
use crate::sweep::kernels::{GroupBy, Job, VertexTotals};

/// The ordered pairs of `layer` that have a butterfly, the best first: all, or the `top`.
///
/// ```
/// use tbfc_core::sweep::{Rank, by_pair};
/// use tbfc_core::{Graph, Run, model::Layer};
///
/// // Upper 0 follows upper 1 on two lower vertices.
/// let graph = Graph::new(&[1, 0, 1, 0], &[0, 0, 1, 1], &[0, 1, 2, 3], &[3; 4]).unwrap();
/// let pairs = by_pair(&graph, &Run::new(None), Layer::Upper, Rank::Score, None).unwrap();
/// assert_eq!((pairs[0].first, pairs[0].second, pairs[0].counts.total()), (1, 0, 1));
/// ```
pub fn by_pair(
    graph: &Graph,
    run: &Run,
    layer: Layer,
    rank: Rank,
    top: Option<NonZeroUsize>,
) -> Result<Vec<Pair>, Error> {
    Job::execute(graph, run, |job| best_pairs(job, layer, rank, top))
}

fn best_pairs(job: &Job, layer: Layer, rank: Rank, top: Option<NonZeroUsize>) -> Vec<Pair> {
    let (graph, all_edges) = (job.graph, 0..job.graph.edge_count());
    let reach = Reaches::of_all(graph.reach);
    let SlabWorker { mut peel, mut builder, mut index, .. } = SlabWorker::default();
    let (activities, edges) = parallel::join(
        job.threads,
        || activity::of(graph, layer),
        || peel.run(graph, all_edges, reach, job.run.switches.simd),
    );
    let bound = |id: u32| rank.bound(&activities[id as usize]);
    let is_lower = layer == Layer::Lower;
    let first_id = if is_lower { graph.upper_count as u32 } else { 0 };
    let wanted = first_id..first_id + activities.len() as u32;
    let mut least_start = 0;
    builder.fill(&mut index, &edges, reach, job.threads, |degrees, ranked| {
        let present = || (0..).zip(degrees).filter(|(_, degree)| **degree > 0).map(|(id, _)| id);
        ranked.extend(present().filter(|id| !wanted.contains(id)));
        least_start = ranked.len();
        ranked.extend(present().filter(|id| wanted.contains(id)));
        ranked[least_start..].sort_by_cached_key(|&id| bound(id - first_id).to_bits());
    });
    let ids: Vec<u32> = builder.ids()[least_start..].iter().map(|id| id - first_id).collect();
    let bounds: Vec<f64> = ids.iter().map(|&id| bound(id)).collect();
    drop((peel, builder));

    let best = Best::new(rank, top);
    let own = &mut <(StartWorker, VertexTotals, Vec<Pair>)>::default();
    sum_over_starts(job, &index, 1.0, own, |(worker, totals, pairs), start| {
        let (place, threshold) = ((start as usize).checked_sub(least_start)?, best.threshold());
        let skipped = bounds[..place].partition_point(|end| end * bounds[place] < threshold);
        if skipped == place || bounds[place] == 0.0 {
            return None;
        }
        worker.gather.least_end = (least_start + skipped) as Vertex;
        totals.set_threads(job.threads);
        worker.count(job, &index, start, Some((totals, GroupBy::EndAndLeader)))?;
        totals.drain(|end, leader, counts| {
            let ids = [ids[place], ids[end as usize - least_start]];
            let score = Activity::score(ids.map(|id| &activities[id as usize]), counts);
            let counts = counts.seen_from(is_lower);
            let pair = Pair { first: ids[leader], second: ids[leader ^ 1], counts, score };
            if rank.measure(&pair) >= threshold {
                buffers::push(pairs, pair);
            }
        });
        best.offer(pairs);
        Some(())
    });
    best.finish()
}
