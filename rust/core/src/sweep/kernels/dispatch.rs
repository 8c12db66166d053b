//! Hands a start vertex's stretches to the kernels, and to other threads if they are many.

use fearless_simd::Simd;

use super::all_pairs::{self, ALWAYS_FITS, AllPairs};
use super::by_events::ByEvents;
use super::hit_pairs::{self, HitPairs};
use super::job::Job;
use super::plan;
use super::totals::Wanted;
use crate::model::Counts;
use crate::runtime::parallel::Merge;
use crate::runtime::{buffers, checkpoint};
use crate::sweep::gather::{Buckets, Hit, Start};

/// A task of this many hits takes a hundred times as long as handing it over.
const HITS_PER_TASK: usize = 4096;

/// Each batch of `hit_pairs` builds its tables anew. With this many pairs, it takes as much memory
/// as the start's spokes would as events.
const PAIRS_PER_SPOKE: usize = 4;

/// One thread's buffers, reused from one stretch to the next.
#[derive(Default)]
pub struct Kernels {
    all_pairs: AllPairs,
    by_events: ByEvents,
}

/// Some light stretches and some heavy ones.
struct Task<'a> {
    light: &'a [Hit],
    heavy: std::ops::Range<usize>,
}

/// A stretch that waits for `hit_pairs`.
struct Waiting<'a> {
    hits: &'a [Hit],
    /// With its spokes.
    edges: usize,
}

#[derive(Default)]
struct Found<'a> {
    counts: Counts,
    waiting: Vec<Waiting<'a>>,
}

impl Merge for Found<'_> {
    fn merge(&mut self, other: Self) {
        self.counts += other.counts;
        buffers::reserve(&mut self.waiting, other.waiting.len());
        self.waiting.extend(other.waiting);
    }
}

impl Kernels {
    /// The butterflies from one start. Grouped by middle, each counts twice.
    pub fn count<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        buckets: &Buckets,
        from: &Start,
        wanted: &Wanted,
    ) -> Counts {
        let size = if job.run.switches.tiny { 1 } else { HITS_PER_TASK };
        let Found { mut counts, waiting } = if job.threads == 1 || buckets.kept() < 2 * size {
            let all = Task { light: buckets.light(), heavy: 0..buckets.heavy_count() };
            self.run(simd, job, &all, buckets, from, wanted)
        } else {
            job.sum(tasks(buckets, size).iter(), self, |own, task| {
                own.run(simd, job, task, buckets, from, wanted)
            })
        };
        let mut rest = &waiting[..];
        while !rest.is_empty() {
            counts += self.count_some_waiting(simd, job, &mut rest, from, wanted);
        }
        counts
    }

    fn run<'a, S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        task: &Task,
        buckets: &'a Buckets,
        from: &Start,
        wanted: &Wanted,
    ) -> Found<'a> {
        let (mut found, switches) = (Found::default(), job.run.switches);
        self.all_pairs.begin(wanted, switches);
        let fitted = self.all_pairs.add(simd, task.light, from, wanted, switches);
        assert!(fitted, "a light stretch has few wedges");
        for hits in task.heavy.clone().map(|stretch| buckets.heavy(stretch)) {
            checkpoint(hits.len());
            let wedges = from.wedges(hits);
            if plan::suits_all_pairs(hits, wedges, from, wanted, switches)
                && (wanted.by_edge().is_none()
                    || wedges <= ALWAYS_FITS as u64
                    || all_pairs::fits(hits, from))
            {
                if wedges > ALWAYS_FITS as u64 {
                    found.counts += self.all_pairs.finish(simd, wanted);
                }
                if self.all_pairs.add(simd, hits, from, wanted, switches) {
                    continue;
                }
                assert!(wanted.by_edge().is_none(), "the stretch was known to fit");
            }
            let edges = self.by_events.begin(hits, from);
            if plan::suits_hit_pairs(hits.len(), edges, switches) {
                buffers::push(&mut found.waiting, Waiting { hits, edges });
            } else {
                found.counts += self.by_events.count(simd, job, hits, wedges, from, wanted);
            }
        }
        found.counts += self.all_pairs.finish(simd, wanted);
        found
    }

    /// Takes as many stretches off `rest` as make one batch of `hit_pairs`.
    fn count_some_waiting<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        rest: &mut &[Waiting],
        from: &Start,
        wanted: &Wanted,
    ) -> Counts {
        let (mut pairs, mut taken) = (HitPairs::default(), 0);
        while taken < rest.len() && pairs.len() < PAIRS_PER_SPOKE * from.spokes.len {
            pairs.add(rest[taken].hits, from);
            taken += 1;
        }
        let (some, groups) = (&rest[..taken], pairs.groups(from));
        *rest = &rest[taken..];
        let rows = groups.iter().map(|group| group.rows()).sum();
        let edges = some.iter().map(|stretch| stretch.edges).sum();
        if plan::tables_pay(rows, edges, job.run.switches) {
            if let Some(by_edge) = wanted.by_edge() {
                hit_pairs::count_by_edge(&groups, from, by_edge);
                return Counts::default();
            }
            let grouping = wanted.grouping();
            return job.sum(groups.iter(), &mut (), |(), group| group.count(job, from, grouping));
        }
        job.sum(some.iter(), &mut self.by_events, |by_events, &Waiting { hits, .. }| {
            by_events.begin(hits, from);
            by_events.count(simd, job, hits, from.wedges(hits), from, wanted)
        })
    }
}

/// Runs of stretches with at least `size` hits, the heavy ones first.
fn tasks(buckets: &Buckets, size: usize) -> Vec<Task<'_>> {
    let (mut tasks, mut first, mut hits) = (Vec::new(), 0, 0);
    for stretch in 0..buckets.heavy_count() {
        hits += buckets.heavy(stretch).len();
        if hits >= size || stretch + 1 == buckets.heavy_count() {
            tasks.push(Task { light: &[], heavy: first..stretch + 1 });
            (first, hits) = (stretch + 1, 0);
        }
    }
    let mut rest = buckets.light();
    while !rest.is_empty() {
        let end = (size..rest.len()).find(|&at| rest[at].stretch != rest[at - 1].stretch);
        let (light, later) = rest.split_at(end.unwrap_or(rest.len()));
        tasks.push(Task { light, heavy: 0..0 });
        rest = later;
    }
    tasks
}
