//! Each vertex's butterflies, from the same sweep as the count.
//!
//! A start in the wanted layer is credited together with its ends. From a start in the other
//! layer, the wanted vertices are the middles.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::ledger::{Grain, Ledger};
use super::{Job, Layer, SlabWorker, Tuning, ranking};
use crate::team::Team;
use crate::{Counts, Error, Graph, Run};

/// For each id in `layer`, the butterflies that have that vertex.
pub fn by_vertex(
    graph: &Graph,
    run: &Run,
    tuning: Tuning,
    layer: Layer,
) -> Result<Vec<Counts>, Error> {
    let size = [graph.upper_count, graph.vertex_count - graph.upper_count][layer as usize];
    let table = Table { layer, counts: Mutex::new(run.filled(Counts::default(), size)?) };
    Team::with(run, run.threads_for(graph), |team| {
        let job = Job { graph, team, tuning };
        job.sum_over_slabs(|worker, slab, portion| {
            table.credit(&job, worker, slab.edges.clone(), portion, |sum, more| *sum += more)?;
            table.credit(&job, worker, slab.halo.clone(), 0.0, |sum, less| *sum = *sum - less)
        })
    })?;
    Ok(table.counts.into_inner().unwrap_or_else(PoisonError::into_inner))
}

struct Table {
    layer: Layer,
    counts: Mutex<Vec<Counts>>,
}

impl Table {
    /// Applies each vertex's butterflies among `edges` to its row. Returns nothing to sum.
    fn credit(
        &self,
        job: &Job,
        (worker, ledger): &mut (SlabWorker, Ledger),
        edges: Range<usize>,
        portion: f64,
        apply: fn(&mut Counts, Counts),
    ) -> Result<Counts, Error> {
        if edges.len() < 4 {
            return Ok(Counts::default());
        }
        let SlabWorker { peel, builder, index, starts } = worker;
        let peeled = peel.run(job.graph, edges.clone());
        let is_lower = self.layer == Layer::Lower;
        let first_id = if is_lower { peeled.sizes[0] as u32 } else { 0 };
        builder.fill(index, &peeled, job.graph.reach, ranking::by_degree);
        ledger.open(job.team.size);
        job.sum_over_starts(index, portion, starts, |worker, start| {
            let is_wanted = index.in_lower_layer[start as usize] == is_lower;
            let grain = if is_wanted { Grain::End } else { Grain::Middle };
            let found = worker.count(job, index, start, Some((ledger, grain)))?;
            if let Some(counts) = found.filter(|_| is_wanted) {
                ledger.page().credit(start, 0, counts);
            }
            Ok(None)
        })?;

        let originals = peel.originals(job.graph, edges, self.layer as usize);
        let mut table = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        ledger.drain(|vertex, account, counts| {
            let id = builder.ids()[vertex as usize] - first_id;
            let id = originals.as_ref().map_or(id, |originals| originals[id as usize]);
            apply(&mut table[id as usize], counts.seen_from(is_lower ^ (account == 1)));
        });
        Ok(Counts::default())
    }
}
