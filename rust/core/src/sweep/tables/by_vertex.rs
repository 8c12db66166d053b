//! Each vertex's butterflies, from the same sweep as the count.
//!
//! From a start in the wanted layer, a butterfly goes to the start and to its end. From a start in
//! the other layer, it goes to its two middles.

use std::ops::Range;
use std::sync::Mutex;

use crate::model::{Counts, Graph, Layer};
use crate::runtime::parallel::lock;
use crate::runtime::{Error, Run, buffers};
use crate::sweep::count::{SlabWorker, sum_over_slabs, sum_over_starts};
use crate::sweep::index::Halos;
use crate::sweep::kernels::{GroupBy, Job, VertexTotals};

/// For each id in `layer`, the butterflies that have that vertex.
///
/// ```
/// use tbfc_core::{Counts, Graph, Run, model::Layer, sweep};
///
/// let graph = Graph::new(&[0, 1, 0, 1, 2], &[0, 0, 1, 1, 1], &[0, 1, 2, 3, 4], &[4; 5]).unwrap();
/// let table = sweep::by_vertex(&graph, &Run::new(None), Layer::Upper).unwrap();
/// assert!(table.iter().map(Counts::total).eq([1, 1, 0]));
/// ```
pub fn by_vertex(graph: &Graph, run: &Run, layer: Layer) -> Result<Vec<Counts>, Error> {
    Job::execute(graph, run, |job| {
        let rows = buffers::filled(Counts::default(), graph.sizes()[layer as usize]);
        let table = Table { job, layer, rows: Mutex::new(rows) };
        sum_over_slabs(job, Halos::After, |worker, slab, fraction| {
            table.update(worker, slab.edges, fraction, |row, more| *row += more);
            table.update(worker, slab.halo, 0.0, |row, less| *row = *row - less);
        });
        std::mem::take(&mut *lock(&table.rows))
    })
}

struct Table<'a> {
    job: &'a Job<'a>,
    layer: Layer,
    rows: Mutex<Vec<Counts>>,
}

impl Table<'_> {
    /// Applies each vertex's butterflies among `edges` to its row.
    fn update(
        &self,
        (worker, totals): &mut (SlabWorker, VertexTotals),
        edges: Range<usize>,
        fraction: f64,
        apply: fn(&mut Counts, Counts),
    ) {
        if edges.len() < 4 {
            return;
        }
        let (job, is_lower) = (self.job, self.layer == Layer::Lower);
        let first_lower_id = worker.fill(job, edges.clone());
        let first_id = if is_lower { first_lower_id } else { 0 };
        let SlabWorker { peel, builder, index, starts, .. } = worker;
        totals.set_threads(job.threads);
        sum_over_starts(job, index, fraction, starts, |worker, start| {
            let is_wanted = index.in_lower_layer[start as usize] == is_lower;
            let by = if is_wanted { GroupBy::End } else { GroupBy::Middle };
            let counts = worker.count(job, index, start, Some((totals, by)))?;
            is_wanted.then(|| totals.of_this_thread().add(start, 0, counts))
        });

        let originals = peel.originals(job.graph, edges, self.layer as usize);
        let mut rows = lock(&self.rows);
        totals.drain(|vertex, total, counts| {
            let id = builder.ids()[vertex as usize] - first_id;
            let id = originals.as_ref().map_or(id, |originals| originals[id as usize]);
            // A middle's total was named from the other layer.
            apply(&mut rows[id as usize], counts.seen_from(is_lower ^ (total == 1)));
        });
    }
}
