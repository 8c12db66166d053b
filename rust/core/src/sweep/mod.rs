//! The sweep: our own method, and the default. `docs/design.md` has the reasoning.
//!
//! Time is cut into `slabs`, each with its own `ranking` and `index`. For each start vertex,
//! `gather` scans the windows around its `spokes`, and `buckets` groups the hits into stretches.
//! `plan` then picks a kernel for each: `all_pairs` on its wedges, or `tree` or `prefix` on its
//! `events`.

mod all_pairs;
mod buckets;
mod buffers;
mod events;
mod gather;
mod index;
mod kernels;
mod lanes;
mod list;
mod peel;
mod plan;
mod portions;
mod prefix;
mod radix;
mod ranking;
mod same_middle;
mod simd;
mod slabs;
mod spokes;
mod tree;
mod tuning;
mod wide_tree;
mod word;

use std::num::NonZeroUsize;
use std::ops::Range;

use fearless_simd::Simd;

pub(crate) use self::list::list;
pub use self::simd::SimdLevel;
pub use self::tuning::{Kernel, Tuning, Width};
use self::{
    buckets::{Buckets, Hit},
    gather::{Gather, Segment},
    index::{Builder, Index},
    kernels::Kernels,
    peel::Peel,
    spokes::Spokes,
};
use crate::priority::Vertex;
use crate::team::Team;
use crate::{Counts, Error, Graph, Run};

/// Counts with the sweep.
pub fn count(graph: &Graph, run: &Run, tuning: Tuning) -> Result<Counts, Error> {
    Team::with(run, run.threads_for(graph), |team| Job { graph, team, tuning }.count())
}

/// The part of the count that falls to the `k`th of `n` sets of start vertices, each a fair mix.
///
/// The sets depend on the graph alone, so several machines can take one each.
pub fn count_share(
    graph: &Graph,
    run: &Run,
    tuning: Tuning,
    (k, n): (usize, NonZeroUsize),
) -> Result<Counts, Error> {
    Team::with(run, run.threads_for(graph), |team| {
        let (job, edges) = (Job { graph, team, tuning }, 0..graph.edge_count());
        job.count_among(&mut SlabWorker::default(), edges, n.get() as f64, |start| {
            start as usize % n == k
        })
    })
}

/// Counts on one thread, with the work cut as for all of `run`'s. Also returns the share of the
/// time that no number of threads could shorten.
pub fn rehearse(graph: &Graph, run: &Run, tuning: Tuning) -> Result<(Counts, f64), Error> {
    Team::rehearse(run, run.threads_for(graph), |team| Job { graph, team, tuning }.count())
}

/// What the threads share.
struct Job<'a> {
    graph: &'a Graph<'a>,
    team: &'a Team<'a>,
    tuning: Tuning,
}

/// What the kernels need to know of a start vertex.
struct Start<'a> {
    index: &'a Index,
    spokes: &'a Spokes,
    segments: &'a [Segment],
}

impl Start<'_> {
    #[inline(always)]
    fn segment(&self, hit: &Hit) -> &Segment {
        &self.segments[hit.segment as usize]
    }
}

/// One thread's buffers, reused from one slab to the next.
#[derive(Default)]
struct SlabWorker {
    peel: Peel,
    builder: Builder,
    index: Index,
    starts: StartWorker,
}

/// One thread's buffers, reused from one start vertex to the next.
#[derive(Default)]
struct StartWorker {
    spokes: Spokes,
    gather: Gather,
    buckets: Buckets,
    kernels: Kernels,
}

impl Job<'_> {
    fn count(&self) -> Result<Counts, Error> {
        let slabs = slabs::cut(self.graph, self.tuning);
        let all = slabs.iter().map(|slab| slab.edges.len()).sum::<usize>().max(1) as f64;
        self.team.sum(slabs.len(), &mut SlabWorker::default(), |worker, slab| {
            let (edges, halo) = (slabs[slab].edges.clone(), slabs[slab].halo.clone());
            let portion = edges.len() as f64 / all;
            let in_both = self.count_among(worker, edges, portion, |_| true)?;
            Ok(in_both - self.count_among(worker, halo, 0.0, |_| true)?)
        })
    }

    /// `portion` is how much of the run's work it would be if every start were `wanted`.
    fn count_among(
        &self,
        worker: &mut SlabWorker,
        edges: Range<usize>,
        portion: f64,
        wanted: impl Fn(Vertex) -> bool + Sync,
    ) -> Result<Counts, Error> {
        if edges.len() < 4 {
            return Ok(Counts::default());
        }
        let (SlabWorker { peel, builder, index, starts }, run) = (worker, self.team.run);
        builder.fill(index, &peel.run(self.graph, edges), self.graph.reach, ranking::by_degree);
        let (tasks, portions) =
            (run.tasks(&index.degrees), portions::by_start(index, run, portion));
        self.team.sum(tasks.len(), starts, |worker, task| {
            let (mut total, mut done) = (Counts::default(), 0.0);
            for start in tasks[task].clone().filter(|&start| wanted(start)) {
                done += portions.get(start as usize).unwrap_or(&0.0);
                if index.degrees[start as usize] < 2 {
                    continue;
                }
                let counts = simd::with_simd!(self.tuning.simd, simd => {
                    self.count_from(simd, worker, index, start)?
                });
                if let Some(counts) = counts {
                    total += counts.seen_from(index.in_lower_layer[start as usize]);
                }
            }
            run.advance(done);
            Ok(total)
        })
    }

    /// Counts the butterflies whose vertex of highest priority is `start`, if there can be any.
    fn count_from<S: Simd>(
        &self,
        simd: S,
        worker: &mut StartWorker,
        index: &Index,
        start: Vertex,
    ) -> Result<Option<Counts>, Error> {
        let StartWorker { spokes, gather, buckets, kernels } = worker;
        if !spokes.fill(index, start) {
            return Ok(None);
        }
        gather.run(simd, index, spokes, start);
        if gather.len < 2 {
            return Ok(None);
        }
        buckets.fill(index, gather, start, plan::light_wedges(self.tuning));
        kernels
            .count(simd, self, buckets, &Start { index, spokes, segments: &gather.segments })
            .map(Some)
    }
}
