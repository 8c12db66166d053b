//! Counts a stretch from its events, with the kernels that the plan picks.

use fearless_simd::Simd;

use super::by_edge::Stretch;
use super::collect::Collector;
use super::events::Events;
use super::job::Job;
use super::lanes::Lanes;
use super::plan::{self, Plan};
use super::snapshots::Snapshots;
use super::totals::{GroupBy, Wanted};
use super::{mixed, prefix, tree};
use crate::model::Counts;
use crate::runtime::parallel::Merge;
use crate::sweep::gather::{Hit, Start};

#[derive(Default)]
pub(super) struct ByEvents {
    collector: Collector,
    runs: Events,
    /// For `prefix`, which takes no runs.
    edges: Events,
    lanes: Lanes,
    snapshots: Snapshots,
}

impl ByEvents {
    /// Returns the number of `hits` and of their spokes, in time that follows the hits alone.
    pub fn begin(&mut self, hits: &[Hit], from: &Start) -> usize {
        self.collector.find_spokes(hits, from)
    }

    /// The butterflies of the `hits` that it has begun, which have so many `wedges`.
    pub fn count<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        hits: &[Hit],
        wedges: u64,
        from: &Start,
        wanted: &Wanted,
    ) -> Counts {
        self.collector.fill(simd, &mut self.runs, hits, from);
        let (Self { collector, runs, lanes, .. }, switches) = (&mut *self, job.run.switches);
        let grouping = wanted.grouping();
        let by_middle = grouping.is_some_and(|grouping| grouping.by == GroupBy::Middle);
        runs.middle_count = if by_middle { runs.lanes } else { 0 };
        let (plan, cost) = plan::choose(runs, wedges, lanes, switches);
        let pieces = plan::pieces(cost, job.graph.edge_count(), job.threads, switches);
        if let Some(by_edge) = wanted.by_edge() {
            let edges = collector.edge_numbers(hits, by_edge.numbers);
            Stretch::new(runs, wedges, plan, lanes).count(simd, edges, by_edge, pieces, switches);
            return Counts::default();
        }
        let parts = self.count_runs(simd, job, wedges, plan, pieces);
        if let Some(grouping) = grouping {
            let mut totals = grouping.totals.of_this_thread();
            for (at, &part) in parts.iter().enumerate() {
                match by_middle {
                    _ if part == Counts::default() => {}
                    true => grouping.add(&mut totals, self.collector.middles[at], 0, part),
                    false => grouping.add(&mut totals, hits[0].stretch, at, part),
                }
            }
        }
        parts.into_iter().sum()
    }

    /// The counts by the side of the first event or, if the runs ask for that, by middle.
    fn count_runs<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        wedges: u64,
        plan: Plan,
        pieces: usize,
    ) -> Vec<Counts> {
        let (Self { runs, edges, lanes, snapshots, .. }, switches) = (self, job.run.switches);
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
                    counts.merge(prefix(edges, split.heavy_wedges));
                }
                counts
            }
        }
    }
}
