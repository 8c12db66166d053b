//! STBC+: each edge of a batch counts the butterflies that begin, or end, with it.
//!
//! For an edge `u-v`, the rest of a butterfly is a spoke `s = u-x`, a hit `h = x-w` and a partner
//! `p = v-w`, and the type is their order in time. The paper stores each wedge `(s, h)` in sorted
//! arrays, and asks them about each partner. This asks the partners, which are sorted already,
//! about the wedges, and sums over a hit's spokes as it goes. So it stores no wedge.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::edges::{Edge, Edges, LOWER, UPPER};
use super::keys::{self, ALL_KEYS, Key, Rule};
use super::neighbours::{Neighbourhood, Neighbours};
use super::{Change, Difference};
use crate::run::Pulse;
use crate::{Counts, Error, Run};

/// The edges that are timed when a batch may be too costly. Costs are skewed, so it takes a few.
const PROBES: usize = 16;

/// A batch may cost more than foreseen. If it is not half done at this many times the patience, it
/// is given up.
const OVERRUN: u32 = 3;

/// Waking another thread pays for this much work.
const WORK_PER_THREAD: Duration = Duration::from_micros(100);

/// A thread takes a share of the edges that are left: at most this many, so that it soon looks up.
const MAX_EDGES_PER_TASK: usize = 32;

/// What the last batches took for an edge on one thread, once there has been one.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace(Option<Duration>);

impl Pace {
    /// Moves a quarter of the way, since a few probes vary much more than whole batches do.
    fn learn(&mut self, time: Duration, edges: usize) {
        let new = time / edges.max(1) as u32;
        self.0 = Some(self.0.map_or(new, |old| (3 * old + new) / 4));
    }

    fn of(self, edges: usize) -> Option<Duration> {
        self.0.map(|time| time.saturating_mul(edges as u32))
    }
}

/// The counts that `change` removes and adds, or `None` if that would take longer than `patience`.
///
/// The removed edges are the oldest, and the added ones are the newest and already in `edges`.
pub(super) fn count(
    edges: &Edges,
    rule: Rule,
    change: Change,
    workers: &mut Vec<Worker>,
    pace: &mut Pace,
    run: &Run,
    patience: Duration,
) -> Result<Option<Difference>, Error> {
    let batch = Batch::new(edges, rule, change);
    workers.resize_with(workers.len().max(1), Worker::default);
    let timer = Timer::new(run);
    let is_too_long = |time: Duration| time / run.threads() as u32 > patience;
    if change.len() > PROBES && pace.of(change.len()).is_none_or(is_too_long) {
        let (mut elapsed, mut pulse) = (Duration::ZERO, Pulse::new(run));
        for probe in 0..PROBES {
            let at = probe * change.len() / PROBES;
            batch.count(at, &mut workers[0], &mut Difference::default(), &mut pulse)?;
            elapsed = timer.tick()?;
            if elapsed > patience / 4 {
                break;
            }
        }
        pace.learn(elapsed, PROBES);
        if elapsed > patience / 4 || pace.of(change.len()).is_some_and(is_too_long) {
            return Ok(None);
        }
    }

    let useful = pace.of(change.len()).unwrap_or_default().div_duration_f32(WORK_PER_THREAD);
    let useful = (useful as usize).min(change.len()).clamp(1, run.threads());
    let threads = if run.splits_finely() { run.threads() } else { useful };
    let started = timer.tick()?;
    workers.resize_with(workers.len().max(threads), Worker::default);
    let next = AtomicUsize::new(0);
    let parts = run.share(workers[..threads].iter_mut().enumerate(), |(thread, worker)| {
        let (mut difference, mut pulse) = (Difference::default(), Pulse::new(run));
        loop {
            let left = change.len().saturating_sub(next.load(Relaxed));
            let size = (left / (4 * threads)).clamp(1, MAX_EDGES_PER_TASK);
            let from = next.fetch_add(size, Relaxed);
            if from >= change.len() {
                return Ok(Some(difference));
            }
            let to = change.len().min(from + size);
            for at in from..to {
                batch.count(at, worker, &mut difference, &mut pulse)?;
            }
            run.check()?;
            run.advance((to - from) as f64 / change.len() as f64);
            if thread == 0 && timer.tick()? / OVERRUN > patience && 2 * to < change.len() {
                next.store(change.len(), Relaxed);
                return Ok(None);
            }
        }
    })?;
    let done = parts.into_iter().try_fold(Difference::default(), |mut sum, part| {
        sum.lost += part?.lost;
        sum.gained += part?.gained;
        Some(sum)
    });
    // A batch that was given up would have taken at least twice as long.
    let work = (timer.tick()? - started) * threads as u32 * if done.is_some() { 1 } else { 2 };
    pace.learn(work, change.len());
    Ok(done)
}

/// For the thread that started the work: it asks the watch in time, without a thread to wait on.
#[derive(Clone, Copy)]
pub(super) struct Timer<'a> {
    run: &'a Run,
    started: Instant,
}

impl<'a> Timer<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run, started: Instant::now() }
    }

    /// The time so far, unless the run has been stopped.
    pub fn tick(self) -> Result<Duration, Error> {
        self.run.poll().map(|()| self.started.elapsed())
    }
}

struct Batch<'a> {
    edges: &'a Edges,
    rule: Rule,
    change: Change<'a>,
    /// The edges before the change, and after it. Both are in `edges`, so one pass does for both.
    old: Range<Key>,
    new: Range<Key>,
}

impl<'a> Batch<'a> {
    fn new(edges: &'a Edges, rule: Rule, change: Change<'a>) -> Self {
        let old = ALL_KEYS.start..change.added.first().map_or(ALL_KEYS.end, |edge| edge.key);
        let new = change.removed.last().map_or(ALL_KEYS.start, |edge| edge.key + 1)..ALL_KEYS.end;
        Self { edges, rule, change, old, new }
    }

    /// Counts on one of the removed edges or, past those, of the added ones.
    fn count(
        &self,
        at: usize,
        worker: &mut Worker,
        difference: &mut Difference,
        pulse: &mut Pulse,
    ) -> Result<(), Error> {
        if let Some(&edge) = self.change.removed.get(at) {
            let keys = keys::overlap(self.rule.after(edge.key), &self.old);
            difference.lost += worker.count(self, edge, &keys, End::First, pulse)?;
        } else {
            let edge = self.change.added[at - self.change.removed.len()];
            let keys = keys::overlap(self.rule.before(edge.key), &self.new);
            difference.gained += worker.count(self, edge, &keys, End::Last, pulse)?;
        }
        Ok(())
    }
}

/// Where an edge stands in the butterflies that are counted on it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}

/// One thread's buffers, on cache lines of their own.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Worker {
    neighbourhood: Neighbourhood,
    hits: Vec<Hit>,
    sums: Sums,
}

#[derive(Clone, Copy, Default)]
struct Hit {
    moment: Key,
    /// The number of `w` among the partners.
    end: u32,
}

impl Worker {
    /// The butterflies of `edge` whose other edges are within `keys`, all on one side of it.
    fn count(
        &mut self,
        batch: &Batch,
        edge: Edge,
        keys: &Range<Key>,
        end: End,
        pulse: &mut Pulse,
    ) -> Result<Counts, Error> {
        let degree = |layer: usize| batch.edges.degree(layer, edge.ends[layer]);
        pulse.step(degree(UPPER) + degree(LOWER))?;
        let Some(view) = self.neighbourhood.view(batch.edges, batch.rule, edge, keys) else {
            return Ok(Counts::default());
        };
        let (mut forward, mut backward) = ([0; 3], [0; 3]);
        for (x, spokes) in view.spokes.iter() {
            self.hits.clear();
            let links = batch.edges.links(view.layer ^ 1, x, keys);
            pulse.step(links.len())?;
            links.for_each(|link| {
                if let Some(end) = view.partners.number_of(link.to) {
                    self.hits.push(Hit { moment: batch.rule.moment(link.key), end });
                }
            });
            if !self.hits.is_empty() {
                self.sums.pass::<true>(spokes, &self.hits, view.partners, &mut forward, pulse)?;
                self.sums.pass::<false>(spokes, &self.hits, view.partners, &mut backward, pulse)?;
            }
        }
        let ([psh, sph, shp], [hsp, hps, phs]) = (forward, backward);
        let mut counts = Counts([psh, sph, shp, phs, hps, hsp]);
        // A butterfly keeps its type when time runs backwards, and that reverses each order.
        if end == End::Last {
            counts.0.reverse();
        }
        Ok(counts.seen_from(view.layer == LOWER))
    }
}

/// For one `w`, sums over the spokes that have been passed.
#[derive(Clone, Copy, Default)]
struct SpokeSums {
    /// The pass that they belong to. They are zero in any other.
    pass: u64,
    spokes: usize,
    /// The partners before the spoke.
    before: u64,
    /// The partners before it or tied with it.
    up_to: u64,
}

#[derive(Default)]
struct Sums {
    by_end: Vec<SpokeSums>,
    passes: u64,
}

impl Sums {
    /// Adds the butterflies of one `x` in the orders `psh`, `sph` and `shp`: in time as it runs if
    /// `FORWARD`, and else in reverse.
    fn pass<const FORWARD: bool>(
        &mut self,
        spokes: &[Key],
        hits: &[Hit],
        partners: &Neighbours,
        orders: &mut [u128; 3],
        pulse: &mut Pulse,
    ) -> Result<(), Error> {
        let nth = |n: usize, len: usize| if FORWARD { n } else { len - 1 - n };
        let precedes = |a: Key, b: Key| if FORWARD { a < b } else { a > b };
        // How many of `moments` precede `t`, and how many do not follow it.
        let rank = |moments: &[Key], t: Key| {
            let below = moments.partition_point(|&moment| moment < t);
            let mut up_to = below;
            if moments.get(below) == Some(&t) {
                up_to += moments[below..].partition_point(|&moment| moment == t);
            }
            let ranks = [moments.len() - up_to, moments.len() - below];
            if FORWARD { [below, up_to] } else { ranks }.map(|rank| rank as u64)
        };

        self.passes += 1;
        self.by_end.resize(self.by_end.len().max(partners.len()), SpokeSums::default());
        let mut passed = 0;
        for hit in (0..hits.len()).map(|n| hits[nth(n, hits.len())]) {
            while passed < spokes.len() && precedes(spokes[nth(passed, spokes.len())], hit.moment) {
                passed += 1;
            }
            if passed == 0 {
                continue;
            }
            let moments = partners.moments(hit.end as usize);
            let sums = &mut self.by_end[hit.end as usize];
            if sums.pass != self.passes {
                *sums = SpokeSums { pass: self.passes, ..SpokeSums::default() };
            }
            pulse.step(passed - sums.spokes)?;
            for n in std::mem::replace(&mut sums.spokes, passed)..passed {
                let [before, up_to] = rank(moments, spokes[nth(n, spokes.len())]);
                sums.before += before;
                sums.up_to += up_to;
            }
            let ([before, up_to], wedges) = (rank(moments, hit.moment), passed as u64);
            orders[0] += u128::from(sums.before);
            orders[1] += u128::from(wedges * before - sums.up_to);
            orders[2] += u128::from(wedges * (moments.len() as u64 - up_to));
        }
        Ok(())
    }
}
