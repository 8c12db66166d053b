//! The sweep: our own method, and the default. `docs/design.md` has the reasoning.
//!
//! For each start vertex, `gather` scans the windows around its edges, and `buckets` groups the
//! hits by end vertex. `plan` then picks a kernel for each stretch of a pair's history:
//! `all_pairs` on its wedges, or `tree` or `prefix` on its `events`.

mod all_pairs;
mod buckets;
mod events;
mod gather;
mod index;
mod list;
mod plan;
mod prefix;
mod same_middle;
mod simd;
mod tree;
mod tuning;
mod wide_tree;
mod word;

use fearless_simd::Simd;

pub(crate) use self::list::list;
pub use self::simd::SimdLevel;
pub use self::tuning::{Kernel, Tuning, Width};
use self::{
    all_pairs::AllPairs, buckets::Buckets, events::Events, gather::Gather, gather::Hit,
    index::Index,
};
use crate::priority::{Priority, Vertex};
use crate::{Counts, Error, Graph, Run};

/// Counts with the sweep.
pub fn count(graph: &Graph, run: &Run, tuning: Tuning) -> Result<Counts, Error> {
    let priority = Priority::new(graph);
    let index = &Index::new(graph, &priority);
    run.sum_over_starts(graph, &priority, || {
        let mut worker = Worker {
            gather: Gather::new(graph.vertex_count),
            buckets: Buckets::new(graph.vertex_count),
            kernels: Kernels { all_pairs: AllPairs::new(tuning), events: Events::default() },
        };
        let job = Job { graph, index, run, tuning };
        move |start| match tuning.simd {
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx2(simd) => worker.count_from(simd, &job, start),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Sse2(simd) => worker.count_from(simd, &job, start),
            #[cfg(target_arch = "aarch64")]
            SimdLevel::Neon(simd) => worker.count_from(simd, &job, start),
            SimdLevel::Portable(simd) => worker.count_from(simd, &job, start),
        }
    })
}

/// What the threads share.
struct Job<'a> {
    graph: &'a Graph<'a>,
    index: &'a Index,
    run: &'a Run,
    tuning: Tuning,
}

/// One thread's buffers, reused from one start vertex to the next.
struct Worker {
    gather: Gather,
    buckets: Buckets,
    kernels: Kernels,
}

struct Kernels {
    all_pairs: AllPairs,
    events: Events,
}

impl Worker {
    /// Counts the butterflies whose vertex of highest priority is `start`.
    fn count_from<S: Simd>(&mut self, simd: S, job: &Job, start: Vertex) -> Result<Counts, Error> {
        let Self { gather, buckets, kernels } = self;
        let mut counts = Counts::default();
        gather.run(job.index, start);
        if gather.hits().len() < 2 {
            return Ok(counts);
        }
        buckets.fill(gather.hits(), plan::light_wedges(job.tuning));
        kernels.all_pairs.add(simd, buckets.light_pairs(), gather.spokes());
        for pair in buckets.heavy_pairs() {
            for stretch in plan::stretches(pair, gather.spokes()) {
                job.run.check()?;
                if plan::suits_all_pairs(stretch, gather.spokes(), job.tuning) {
                    kernels.all_pairs.add(simd, stretch, gather.spokes());
                } else {
                    counts += kernels.count_events(simd, job, stretch, gather);
                }
            }
        }
        counts += kernels.all_pairs.finish(simd);
        Ok(counts)
    }
}

impl Kernels {
    fn count_events<S: Simd>(&mut self, simd: S, job: &Job, hits: &[Hit], from: &Gather) -> Counts {
        self.events.fill(hits, from, job.graph.reach);
        if self.events.lanes() < 2 {
            Counts::default()
        } else if plan::suits_tree(&self.events, job.tuning) {
            tree::count(simd, &self.events, job.tuning)
        } else {
            prefix::count(simd, &self.events, job.tuning)
        }
    }
}
