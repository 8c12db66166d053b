//! Each pair's butterflies, from a sweep whose starts and ends are all in one layer.
//!
//! There is one slab, so a pair is complete when its start is done, and only the best need be kept.
//! Starts are ranked by their ceilings. Once `top` pairs are known, the vertices whose ceilings
//! cannot beat the last of them are passed over.

use std::num::NonZeroUsize;

use super::activity::{self, Activity};
use super::best::{Best, Pair, Rank};
use super::ledger::{Grain, Ledger};
use super::{Job, Layer, SlabWorker, StartWorker, Tuning};
use crate::priority::Vertex;
use crate::run::memory;
use crate::team::Team;
use crate::{Error, Graph, Run};

/// The ordered pairs of `layer` that have a butterfly, the best first: all, or the `top`.
pub fn by_pair(
    graph: &Graph,
    run: &Run,
    tuning: Tuning,
    layer: Layer,
    (rank, top): (Rank, Option<NonZeroUsize>),
) -> Result<Vec<Pair>, Error> {
    let SlabWorker { mut peel, mut builder, mut index, .. } = SlabWorker::default();
    let (activities, edges) =
        run.join(graph, || activity::of(graph, layer), || peel.run(graph, 0..graph.edge_count()))?;
    run.check()?;
    let ceiling = |id: u32| rank.ceiling(&activities[id as usize]);
    let is_lower = layer == Layer::Lower;
    let first_id = if is_lower { graph.upper_count as u32 } else { 0 };
    let wanted = first_id..first_id + activities.len() as u32;
    let mut least_start = 0;
    builder.fill(&mut index, &edges, graph.reach, |degrees, ranked| {
        let present = || (0..).zip(degrees).filter(|(_, degree)| **degree > 0).map(|(id, _)| id);
        ranked.extend(present().filter(|id| !wanted.contains(id)));
        least_start = ranked.len();
        ranked.extend(present().filter(|id| wanted.contains(id)));
        ranked[least_start..].sort_by_cached_key(|&id| ceiling(id - first_id).to_bits());
    });
    let ids: Vec<u32> = builder.ids()[least_start..].iter().map(|id| id - first_id).collect();
    let ceilings: Vec<f64> = ids.iter().map(|&id| ceiling(id)).collect();
    drop((peel, builder));

    let best = Best::new(rank, top);
    Team::with(run, run.threads_for(graph), |team| {
        let job = Job { graph, team, tuning };
        let buffers = &mut <(StartWorker, Ledger, Vec<Pair>)>::default();
        job.sum_over_starts(&index, 1.0, buffers, |(worker, ledger, pairs), start| {
            let Some(place) = (start as usize).checked_sub(least_start) else { return Ok(None) };
            let bar = best.bar();
            let hopeless = ceilings[..place].partition_point(|end| end * ceilings[place] < bar);
            if hopeless == place || ceilings[place] == 0.0 {
                return Ok(None);
            }
            worker.gather.least_end = (least_start + hopeless) as Vertex;
            ledger.open(team.size);
            worker.count(&job, &index, start, Some((ledger, Grain::Leader)))?;
            ledger.drain(|end, leader, counts| {
                let ids = [ids[place], ids[end as usize - least_start]];
                let activities = ids.map(|id| &activities[id as usize]);
                let (counts, score) =
                    (counts.seen_from(is_lower), Activity::score(activities, counts));
                let pair = Pair { first: ids[leader], second: ids[leader ^ 1], counts, score };
                if rank.measure(&pair) >= bar {
                    memory::make_room(pairs, 1);
                    pairs.push(pair);
                }
            });
            best.offer(pairs);
            Ok(None)
        })
    })?;
    best.finish(run)
}
