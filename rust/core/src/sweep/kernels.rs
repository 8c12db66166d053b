//! Hands a start vertex's stretches to the kernels, and to other threads if they are many.

use fearless_simd::Simd;

use super::all_pairs::{AllPairs, SURE_WEDGES};
use super::buckets::{Buckets, Hit};
use super::events::Events;
use super::lanes::Lanes;
use super::ledger::{Grain, Payees, Shares};
use super::tuning::Kernel;
use super::{Job, Start, plan, prefix, tree};
use crate::{Counts, Error};

/// A task of this many hits takes a hundred times as long as handing it over.
const HITS_PER_TASK: usize = 4096;

/// One thread's buffers, reused from one stretch to the next.
#[derive(Default)]
pub(super) struct Kernels {
    all_pairs: AllPairs,
    events: Events,
    lanes: Lanes,
}

/// Some light stretches and some heavy ones.
struct Task<'a> {
    light: &'a [Hit],
    heavy: std::ops::Range<usize>,
}

impl Kernels {
    /// The butterflies from one start. With `payees` of [`Grain::Middle`], each counts twice.
    pub fn count<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        buckets: &Buckets,
        from: &Start,
        payees: Option<&Payees>,
    ) -> Result<Counts, Error> {
        let size = if job.tuning.tiny_blocks { 1 } else { HITS_PER_TASK };
        if job.team.size == 1 || buckets.kept() < 2 * size {
            let all = Task { light: buckets.light(), heavy: 0..buckets.heavy_count() };
            return self.run(simd, job, &all, buckets, from, payees);
        }
        let tasks = tasks(buckets, size);
        job.team.sum(tasks.len(), self, |own, task| {
            own.run(simd, job, &tasks[task], buckets, from, payees)
        })
    }

    fn run<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        task: &Task,
        buckets: &Buckets,
        from: &Start,
        payees: Option<&Payees>,
    ) -> Result<Counts, Error> {
        let mut counts = Counts::default();
        self.all_pairs.begin(payees);
        let fitted = self.all_pairs.add(simd, task.light, from, job.tuning);
        assert!(fitted, "a light stretch has few wedges");
        for hits in task.heavy.clone().map(|stretch| buckets.heavy(stretch)) {
            job.team.run.check()?;
            if hits.iter().all(|hit| from.segment(hit).middle == from.segment(&hits[0]).middle) {
                continue;
            }
            let wedges = hits.iter().map(|hit| u64::from(from.segment(hit).wedges)).sum();
            if plan::suits_all_pairs(hits, wedges, from, job.tuning) {
                if wedges > SURE_WEDGES as u64 {
                    counts += self.all_pairs.finish(simd, payees);
                }
                if self.all_pairs.add(simd, hits, from, job.tuning) {
                    continue;
                }
            }
            self.events.fill(hits, wedges, from);
            if payees.is_some_and(|payees| payees.grain == Grain::Middle) {
                self.events.note_homes();
            }
            let Shares(shares) = self.count_events(simd, job, wedges)?;
            counts += shares.iter().copied().sum();
            if let Some(payees) = payees {
                self.pay(payees, hits[0].stretch, shares);
            }
        }
        counts += self.all_pairs.finish(simd, payees);
        Ok(counts)
    }

    fn pay(&self, payees: &Payees, stretch: u32, shares: Vec<Counts>) {
        let (mut page, middles) = (payees.ledger.page(), self.events.middles_by_home());
        for (at, share) in shares.into_iter().enumerate() {
            match payees.grain {
                _ if share == Counts::default() => {}
                Grain::Middle => payees.pay(&mut page, middles[at], 0, share),
                Grain::End | Grain::Leader => payees.pay(&mut page, stretch, at, share),
            }
        }
    }

    fn count_events<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        wedges: u64,
    ) -> Result<Shares<Counts>, Error> {
        let Job { graph, team, tuning } = *job;
        let (kernel, cost) = plan::choose(&mut self.events, wedges, &mut self.lanes, tuning);
        let (events, pieces) =
            (&self.events, plan::pieces(cost, graph.edge_count(), team.size, tuning));
        if kernel == Kernel::Prefix {
            return prefix::count(simd, team, events, (wedges, pieces), tuning);
        }
        let pieces = if events.homes().is_empty() { pieces } else { 1 };
        team.sum(pieces, &mut (), |(), piece| {
            tree::count(simd, team.run, events, (piece, pieces), tuning)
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
