//! Hands a start vertex's stretches to the kernels, and to other threads if they are many.

use fearless_simd::Simd;

use super::all_pairs::{ALWAYS_FITS, AllPairs};
use super::collect::Collector;
use super::events::Events;
use super::lanes::Lanes;
use super::plan::Plan;
use super::snapshots::Snapshots;
use super::totals::{GroupBy, Grouping};
use super::{mixed, plan, prefix, tree};
use crate::model::{Counts, Graph};
use crate::runtime::parallel::{self, Merge};
use crate::runtime::{Error, Run, checkpoint};
use crate::sweep::gather::{Buckets, Hit, Start};

/// A task of this many hits takes a hundred times as long as handing it over.
const HITS_PER_TASK: usize = 4096;

/// What the threads of one sweep have in common.
pub struct Job<'a> {
    pub graph: &'a Graph<'a>,
    pub run: &'a Run,
    /// How many there are.
    pub threads: usize,
}

impl<'a> Job<'a> {
    /// Runs `work` on as many threads as `graph` is worth.
    pub fn execute<T: Send>(
        graph: &'a Graph,
        run: &'a Run,
        work: impl FnOnce(&Self) -> T + Send,
    ) -> Result<T, Error> {
        let job = Self { graph, run, threads: run.threads_for(graph.edge_count()) };
        run.execute(|| parallel::in_pool(job.threads, || work(&job)))
    }

    /// [`parallel::sum`] on those threads, with default buffers for each but this one.
    pub fn sum<Task, B: Default, T: Merge>(
        &self,
        tasks: impl Iterator<Item = Task> + Send,
        own: &mut B,
        work: impl Fn(&mut B, Task) -> T + Sync,
    ) -> T {
        parallel::sum(self.threads, tasks, own, |_| B::default(), work)
    }
}

/// One thread's buffers, reused from one stretch to the next.
#[derive(Default)]
pub struct Kernels {
    all_pairs: AllPairs,
    collector: Collector,
    runs: Events,
    /// For `prefix`, which takes no runs.
    edges: Events,
    lanes: Lanes,
    snapshots: Snapshots,
}

/// Some light stretches and some heavy ones.
struct Task<'a> {
    light: &'a [Hit],
    heavy: std::ops::Range<usize>,
}

impl Kernels {
    /// The butterflies from one start. With a `grouping` by middle, each counts twice.
    pub fn count<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        buckets: &Buckets,
        from: &Start,
        grouping: Option<&Grouping>,
    ) -> Counts {
        let size = if job.run.switches.tiny { 1 } else { HITS_PER_TASK };
        if job.threads == 1 || buckets.kept() < 2 * size {
            let all = Task { light: buckets.light(), heavy: 0..buckets.heavy_count() };
            return self.run(simd, job, &all, buckets, from, grouping);
        }
        job.sum(tasks(buckets, size).iter(), self, |own, task| {
            own.run(simd, job, task, buckets, from, grouping)
        })
    }

    fn run<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        task: &Task,
        buckets: &Buckets,
        from: &Start,
        grouping: Option<&Grouping>,
    ) -> Counts {
        let (mut counts, switches) = (Counts::default(), job.run.switches);
        self.all_pairs.begin(grouping, switches);
        let fitted = self.all_pairs.add(simd, task.light, from, switches);
        assert!(fitted, "a light stretch has few wedges");
        for hits in task.heavy.clone().map(|stretch| buckets.heavy(stretch)) {
            checkpoint(hits.len());
            let wedges = hits.iter().map(|hit| u64::from(from.segment(hit).wedges)).sum();
            if plan::suits_all_pairs(hits, wedges, from, switches) {
                if wedges > ALWAYS_FITS as u64 {
                    counts += self.all_pairs.finish(simd, grouping);
                }
                if self.all_pairs.add(simd, hits, from, switches) {
                    continue;
                }
            }
            self.collector.fill(simd, &mut self.runs, hits, from);
            if grouping.is_some_and(|grouping| grouping.by == GroupBy::Middle) {
                self.runs.middle_count = self.runs.lanes;
            }
            let parts = self.count_events(simd, job, wedges);
            counts += parts.iter().copied().sum();
            if let Some(grouping) = grouping {
                self.add_to_totals(grouping, hits[0].stretch, parts);
            }
        }
        counts += self.all_pairs.finish(simd, grouping);
        counts
    }

    fn add_to_totals(&self, grouping: &Grouping, stretch: u32, parts: Vec<Counts>) {
        let (mut totals, middles) = (grouping.totals.of_this_thread(), &self.collector.middles);
        for (at, part) in parts.into_iter().enumerate() {
            match grouping.by {
                _ if part == Counts::default() => {}
                GroupBy::Middle => grouping.add(&mut totals, middles[at], 0, part),
                GroupBy::End | GroupBy::EndAndLeader => {
                    grouping.add(&mut totals, stretch, at, part)
                }
            }
        }
    }

    /// The counts by the side of the first event or, if the events ask for that, by middle.
    fn count_events<S: Simd>(&mut self, simd: S, job: &Job, wedges: u64) -> Vec<Counts> {
        let (Self { runs, edges, lanes, snapshots, .. }, switches) = (self, job.run.switches);
        let (plan, cost) = plan::choose(runs, wedges, lanes, switches);
        let pieces = plan::pieces(cost, job.graph.edge_count(), job.threads, switches);
        let tree = |runs: &Events| tree::count(simd, runs, pieces, job.threads, switches);
        let prefix = |edges: &mut Events, wedges| {
            edges.note_middles();
            prefix::count(simd, edges, wedges, pieces, job.threads, switches)
        };
        match plan {
            Plan::Tree => tree(runs),
            Plan::Snapshots => snapshots.count(simd, runs),
            Plan::Prefix { is_packed } => {
                edges.unmerge(runs);
                if is_packed {
                    edges.relabel(lanes.of_edges(runs), lanes.count());
                }
                prefix(edges, wedges)
            }
            Plan::Split(split) => {
                let mut counts = mixed::count(runs, &split, pieces, switches);
                counts.merge(tree(&runs.select(|lane| !split.is_heavy[lane])));
                if split.heavy.len() > 1 {
                    let heavy = runs.select(|lane| split.is_heavy[lane]);
                    lanes.pack(&heavy, usize::MAX);
                    edges.unmerge(&heavy);
                    edges.relabel(lanes.of_edges(&heavy), lanes.count());
                    counts.merge(prefix(edges, split.wedges[1]));
                }
                counts
            }
        }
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
