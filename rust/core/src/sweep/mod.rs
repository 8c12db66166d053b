//! The sweep: our own method, and the default. `docs/design.md` has the reasoning.
//!
//! Time is cut into `slabs`, each with its own `ranking` and `index`. For each start vertex,
//! `gather` scans the windows around its `spokes`, and `buckets` groups the hits into stretches.
//! `plan` then picks a kernel for each: `all_pairs` on its wedges, or `tree` or `prefix` on its
//! `events`. For the tables `by_vertex` and `by_pair`, the kernels also write in a `ledger`.

mod activity;
mod all_pairs;
mod best;
mod buckets;
mod buffers;
mod by_pair;
mod by_vertex;
mod events;
mod gather;
mod index;
mod kernels;
mod lanes;
mod ledger;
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
mod sparse;
mod spokes;
mod start;
mod tree;
mod tuning;
mod wide_tree;
mod word;

use std::num::NonZeroUsize;
use std::ops::Range;

pub use self::best::{Pair, Rank};
pub(crate) use self::list::list;
pub use self::simd::SimdLevel;
pub use self::tuning::{Kernel, Tuning, Width};
pub use self::{by_pair::by_pair, by_vertex::by_vertex};
use self::{
    index::{Builder, Index},
    peel::Peel,
    slabs::Slab,
    start::{Start, StartWorker},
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

/// One of a graph's two sets of vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// Who.
    Upper,
    /// What.
    Lower,
}

/// What the threads share.
struct Job<'a> {
    graph: &'a Graph<'a>,
    team: &'a Team<'a>,
    tuning: Tuning,
}

/// One thread's buffers, reused from one slab to the next.
#[derive(Default)]
struct SlabWorker {
    peel: Peel,
    builder: Builder,
    index: Index,
    starts: StartWorker,
}

impl Job<'_> {
    fn count(&self) -> Result<Counts, Error> {
        self.sum_over_slabs(|worker, slab, portion| {
            let in_both = self.count_among(worker, slab.edges.clone(), portion, |_| true)?;
            Ok(in_both - self.count_among(worker, slab.halo.clone(), 0.0, |_| true)?)
        })
    }

    /// `work` is given a thread's buffers, a slab, and how much of the run's work that is.
    fn sum_over_slabs<B: Default>(
        &self,
        work: impl Fn(&mut B, &Slab, f64) -> Result<Counts, Error> + Sync,
    ) -> Result<Counts, Error> {
        let slabs = slabs::cut(self.graph, self.tuning);
        let all = slabs.iter().map(|slab| slab.edges.len()).sum::<usize>().max(1) as f64;
        self.team.sum(slabs.len(), &mut B::default(), |buffers, slab| {
            work(buffers, &slabs[slab], slabs[slab].edges.len() as f64 / all)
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
        let SlabWorker { peel, builder, index, starts } = worker;
        builder.fill(index, &peel.run(self.graph, edges), self.graph.reach, ranking::by_degree);
        self.sum_over_starts(index, portion, starts, |worker, start| {
            if wanted(start) { worker.count(self, index, start, None) } else { Ok(None) }
        })
    }

    /// Takes the starts by descending priority. `work` names types from the start's side.
    fn sum_over_starts<B: Default>(
        &self,
        index: &Index,
        portion: f64,
        own: &mut B,
        work: impl Fn(&mut B, Vertex) -> Result<Option<Counts>, Error> + Sync,
    ) -> Result<Counts, Error> {
        let run = self.team.run;
        let (tasks, portions) =
            (run.tasks(&index.degrees), portions::by_start(index, run, portion));
        self.team.sum(tasks.len(), own, |buffers, task| {
            let (starts, mut total) = (tasks[task].clone(), Counts::default());
            for start in starts.clone().rev().filter(|&start| index.degrees[start as usize] > 1) {
                if let Some(counts) = work(buffers, start)? {
                    total += counts.seen_from(index.in_lower_layer[start as usize]);
                }
            }
            let done = portions.get(starts.start as usize..starts.end as usize);
            done.inspect(|done| run.advance(done.iter().sum()));
            Ok(total)
        })
    }
}
