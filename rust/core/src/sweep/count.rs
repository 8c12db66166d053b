//! The sweep's outer loops: over the slabs, and over each slab's start vertices.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::Range;

use super::gather::{Buckets, EdgeNumberBuffers, Gather, Spokes, Start};
use super::index::{
    Builder, Edges, Halos, Index, MANY_EDGES, Peel, Slab, cut_slabs, fractions_by_start,
    rank_by_peak,
};
use super::kernels::{
    ByEdge, EdgeTotals, GroupBy, Grouping, Job, Kernels, Role, VertexTotals, Wanted, light_wedges,
};
use crate::model::{Counts, Graph, Order, Timeline, Vertex, start_tasks};
use crate::runtime::parallel::Merge;
use crate::runtime::{Error, Run, checkpoint, with_simd};

/// Counts with the sweep.
///
/// ```
/// use tbfc_core::{Graph, Run, model::reach, sweep};
///
/// // Upper 1 follows upper 0 on one lower vertex, then on the next: type 0.
/// let run = Run::new(None);
/// let reach = reach(&[10, 20, 30, 40], 30, &run)?;
/// let graph = Graph::new(&[0, 1, 0, 1], &[0, 0, 1, 1], &[0, 1, 2, 3], &reach)?;
/// assert_eq!(sweep::count(&graph, &run)?.0, [1, 0, 0, 0, 0, 0]);
/// # Ok::<(), tbfc_core::Error>(())
/// ```
pub fn count(graph: &Graph, run: &Run) -> Result<Counts, Error> {
    Job::execute(graph, run, count_slabs)
}

/// The same, for the columns of a [`Graph`] with each order's time, ascending, in place of its reach. Only the
/// reaches of one slab on each thread are then in memory.
///
/// ```
/// use tbfc_core::{Run, sweep};
///
/// let (ends, times): ([&[u32]; 2], _) = ([&[0, 1, 0, 1], &[0, 0, 1, 1]], [10, 20, 30, 40]);
/// let count = |delta| sweep::count_times(ends, &[0, 1, 2, 3], &times, delta, &Run::new(None));
/// assert_eq!((count(30)?.total(), count(29)?.total()), (1, 0));
/// assert!(sweep::count_times(ends, &[0, 1, 2, 3], &[4, 3, 2, 1], 9, &Run::new(None)).is_err());
/// # Ok::<(), tbfc_core::Error>(())
/// ```
pub fn count_times(
    ends: [&[u32]; 2],
    order: &[Order],
    times: &[i64],
    delta: u64,
    run: &Run,
) -> Result<Counts, Error> {
    let graph = Graph::without_reaches(ends, order, times.len())?;
    Job::execute_on(&graph, Timeline::of_times(times, delta)?, run, count_slabs)
}

fn count_slabs(job: &Job) -> Counts {
    sum_over_slabs(job, Halos::After, |worker: &mut SlabWorker, slab, fraction| {
        worker.count(job, slab.edges, fraction, |_| true)
            - worker.count(job, slab.halo, 0.0, |_| true)
    })
}

/// The part of the count that falls to the `k`th of `n` sets of start vertices, each a fair mix.
///
/// The sets depend on the graph alone, so several machines can take one each.
pub fn count_part(graph: &Graph, run: &Run, k: usize, n: NonZeroUsize) -> Result<Counts, Error> {
    Job::execute(graph, run, |job| {
        let is_wanted = |start| start as usize % n == k;
        SlabWorker::default().count(job, 0..graph.edge_count(), n.get() as f64, is_wanted)
    })
}

/// `work` is given a thread's buffers, a slab, and the fraction of the run's work that it is.
pub(super) fn sum_over_slabs<B: Default, T: Merge>(
    job: &Job,
    halos: Halos,
    work: impl Fn(&mut B, Slab, f64) -> T + Sync,
) -> T {
    let mut slabs = cut_slabs(job.graph, job.timeline, halos, job.run.switches);
    // So that buffers seldom grow, and no thread is left with a long task at the end.
    slabs.sort_by_key(|slab| Reverse(slab.edges.len()));
    let all = slabs.iter().map(|slab| slab.edges.len()).sum::<usize>().max(1) as f64;
    job.sum(slabs.into_iter(), &mut B::default(), |buffers, slab| {
        let fraction = slab.edges.len() as f64 / all;
        work(buffers, slab, fraction)
    })
}

/// Takes the starts of `index`, which are `fraction` of the run's work, by descending priority.
pub(super) fn sum_over_starts<B: Default, T: Merge>(
    job: &Job,
    index: &Index,
    fraction: f64,
    own: &mut B,
    work: impl Fn(&mut B, Vertex) -> Option<T> + Sync,
) -> T {
    let Run { progress, switches, .. } = job.run;
    let fractions = fractions_by_start(index, progress, fraction);
    job.sum(start_tasks(&index.degrees, *switches).into_iter(), own, |buffers, starts| {
        let mut total = T::default();
        let busy = starts.clone().rev().filter(|&start| index.degrees[start as usize] > 1);
        busy.filter_map(|start| work(buffers, start)).for_each(|found| total.merge(found));
        let done = fractions.get(starts.start as usize..starts.end as usize);
        done.inspect(|done| progress.advance(done.iter().sum()));
        total
    })
}

/// One thread's buffers, reused from one slab to the next.
#[derive(Default)]
pub(super) struct SlabWorker {
    reaches: Vec<Order>,
    pub peel: Peel,
    pub builder: Builder,
    pub index: Index,
    pub starts: StartWorker,
}

impl SlabWorker {
    /// Peels and indexes `edges`. Returns the builder's first id in the lower layer.
    pub fn fill(&mut self, job: &Job, edges: Range<usize>) -> u32 {
        // For a very large slab, the buffers of one stage make room for those of the next.
        let is_large = edges.len() >= MANY_EDGES;
        if is_large {
            self.starts = StartWorker::default();
        }
        let orders = Edges::of(job.graph, edges.clone()).orders();
        let reach = job.timeline.reaches(orders, &mut self.reaches, job.run);
        let peeled = self.peel.run(job.graph, edges, reach, job.run.switches.simd);
        self.builder.fill(&mut self.index, &peeled, reach, job.threads, |degrees, ranked| {
            rank_by_peak(&peeled, reach, degrees, ranked);
        });
        let first_lower_id = peeled.sizes[0] as u32;
        if is_large {
            self.peel.free_edges();
        }
        first_lower_id
    }

    /// `fraction` is how much of the run's work `edges` would be if every start were wanted.
    fn count(
        &mut self,
        job: &Job,
        edges: Range<usize>,
        fraction: f64,
        is_wanted: impl Fn(Vertex) -> bool + Sync,
    ) -> Counts {
        if edges.len() < 4 {
            return Counts::default();
        }
        self.fill(job, edges);
        let Self { index, starts, .. } = self;
        sum_over_starts(job, index, fraction, starts, |worker, start| {
            let counts = is_wanted(start).then(|| worker.count(job, index, start, None))??;
            Some(counts.seen_from(index.in_lower_layer[start as usize]))
        })
    }
}

/// One thread's buffers, reused from one start vertex to the next.
#[derive(Default)]
pub(super) struct StartWorker {
    spokes: Spokes,
    pub gather: Gather,
    buckets: Buckets,
    kernels: Kernels,
    /// For the tables, each stretch's end vertex.
    ends: Vec<Vertex>,
    edge_numbers: EdgeNumberBuffers,
}

impl StartWorker {
    /// The butterflies whose vertex of highest priority is `start`, if there can be any, with types
    /// named from its side. They are also added to the per-vertex `totals`, if given.
    pub fn count(
        &mut self,
        job: &Job,
        index: &Index,
        start: Vertex,
        totals: Option<(&VertexTotals, GroupBy)>,
    ) -> Option<Counts> {
        self.find_stretches(job, index, start)?;
        let Self { spokes, gather, buckets, kernels, ends, .. } = self;
        let wanted = totals.map_or(Wanted::Total, |(totals, by)| {
            if by == GroupBy::Middle {
                return Wanted::ByVertex(Grouping { totals, by, vertices: &spokes.middles });
            }
            buckets.fill_ends(gather, ends);
            Wanted::ByVertex(Grouping { totals, by, vertices: ends })
        });
        let (from, simd) = (Start::new(spokes, gather), job.run.switches.simd);
        Some(with_simd!(simd, simd => kernels.count(simd, job, buckets, &from, &wanted)))
    }

    /// Adds those butterflies to the `totals` of their edges instead. `index` must number its edges.
    pub fn count_by_edge(
        &mut self,
        job: &Job,
        index: &Index,
        start: Vertex,
        role: Role,
        totals: &EdgeTotals,
    ) -> Option<()> {
        self.find_stretches(job, index, start)?;
        let Self { spokes, gather, buckets, kernels, edge_numbers, .. } = self;
        let numbers =
            (buckets.kept() > 0).then(|| edge_numbers.fill(index, spokes, gather, buckets))?;
        let starts_in_lower_layer = index.in_lower_layer[start as usize];
        let wanted = Wanted::ByEdge(ByEdge { role, totals, numbers, starts_in_lower_layer });
        let (from, simd) = (Start::new(spokes, gather), job.run.switches.simd);
        with_simd!(simd, simd => kernels.count(simd, job, buckets, &from, &wanted));
        Some(())
    }

    /// Fills the buckets, unless `start` clearly has no butterfly.
    #[inline(always)]
    fn find_stretches(&mut self, job: &Job, index: &Index, start: Vertex) -> Option<()> {
        let (Self { spokes, gather, buckets, .. }, switches) = (self, job.run.switches);
        if !with_simd!(switches.simd, simd => spokes.fill(simd, index, start)) {
            return None;
        }
        with_simd!(switches.simd, simd => gather.run(simd, index, spokes, start));
        if gather.len < 2 {
            return None;
        }
        checkpoint(gather.len);
        with_simd!(switches.simd, simd => buckets.fill(simd, index, gather, start, light_wedges(switches)));
        Some(())
    }
}
