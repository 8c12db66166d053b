//! Each edge's butterflies, from the same sweep as the count.
//!
//! A slice's edges are complete in a slab that has all the edges within `delta` of them: after them
//! for the first edge, before them for the last, and on both sides for any. So nothing is subtracted.

use std::ops::Range;
use std::sync::Mutex;

use crate::model::{Counts, Graph};
use crate::runtime::parallel::lock;
use crate::runtime::{Error, Run};
use crate::sweep::count::{SlabWorker, sum_over_slabs, sum_over_starts};
use crate::sweep::index::Halos;
use crate::sweep::kernels::{EdgeTotals, Job, Role};

/// Calls `add` with an edge's position and the butterflies in which it has the `role`, in one part
/// or more. Edges without any may be left out.
///
/// ```
/// use tbfc_core::sweep::{Role, by_edge};
/// use tbfc_core::{Graph, Run};
///
/// // Upper 1 takes lower 1 twice, and each time completes a butterfly.
/// let graph = Graph::new(&[0, 1, 0, 1, 1], &[0, 0, 1, 1, 1], &[0, 1, 2, 3, 4], &[4; 5])?;
/// let mut totals = [0; 5];
/// by_edge(&graph, &Run::new(None), Role::Last, |edge, counts| totals[edge] += counts.total())?;
/// assert_eq!(totals, [0, 0, 0, 1, 1]);
/// # Ok::<(), tbfc_core::Error>(())
/// ```
pub fn by_edge(
    graph: &Graph,
    run: &Run,
    role: Role,
    add: impl FnMut(usize, Counts) + Send,
) -> Result<(), Error> {
    let add = Mutex::new(add);
    Job::execute(graph, run, |job| {
        let halos = if role == Role::First { Halos::After } else { Halos::BeforeAndAfter };
        sum_over_slabs(
            job,
            halos,
            |(worker, totals): &mut (SlabWorker, EdgeTotals), slab, fraction| {
                let slice = slab.edges.start..slab.halo.start;
                let first = slice.start - slab.edges_before;
                let edges = first..if role == Role::Last { slice.end } else { slab.edges.end };
                if edges.len() < 4 {
                    return;
                }
                count_slab(job, worker, edges, fraction, role, totals);
                let (places, mut add) = (worker.peel.places(), lock(&add));
                totals.drain(|edge, counts| {
                    let position = first + places[edge] as usize;
                    if slice.contains(&position) {
                        add(position, counts);
                    }
                });
            },
        );
    })
}

/// Not generic, so that the kernels are compiled once, in this crate.
fn count_slab(
    job: &Job,
    worker: &mut SlabWorker,
    edges: Range<usize>,
    fraction: f64,
    role: Role,
    totals: &mut EdgeTotals,
) {
    (worker.peel.keeps_places, worker.index.numbers_edges) = (true, true);
    worker.fill(job, edges);
    let SlabWorker { index, starts, .. } = worker;
    totals.begin(index.edge_count, job.threads, job.run.switches);
    sum_over_starts(job, index, fraction, starts, |worker, start| {
        worker.count_by_edge(job, index, start, role, totals)
    });
}
