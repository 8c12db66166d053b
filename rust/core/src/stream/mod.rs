//! Counts that stay exact while edges come and go.
//!
//! An edge's *position* is its place among the live edges, by time and then by arrival.

mod edges;
mod keys;
mod lists;
mod neighbours;
mod queues;
mod recount;
mod stbc;
mod stbc_plus;

use std::time::{Duration, Instant};

use self::edges::{Edge, Edges, LOWER, UPPER, without};
pub use self::keys::{Rule, TIME_LIMIT, Time};
use crate::run::{Pulse, memory};
use crate::{Counts, Error, MAX_EDGES, Run};

/// Below what the sweep takes for an edge of any graph, so that it is tried before it is judged.
const LEAST_SECONDS_PER_SWEPT_EDGE: f64 = 5e-8;

/// Graphs change, so the sweep is tried again after other methods have run for this many times what
/// it last took. That bounds the time that such trials waste.
const RETRY_RATIO: f64 = 32.0;

/// How a stream counts a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Whichever of the others is quickest, going by the clock.
    Auto,
    /// Any edges, one at a time.
    Stbc,
    /// The oldest edges out and the newest in, on all threads.
    StbcPlus,
    /// The sweep, on the edges near the change.
    Sweep,
}

/// An edge as callers give it: its upper and its lower id, and its time. Ids should be dense.
pub type Row = ([u32; 2], Time);

/// Edges that go, and edges that then come, both ascending.
#[derive(Clone, Copy)]
struct Change<'a> {
    removed: &'a [Edge],
    added: &'a [Edge],
}

impl Change<'_> {
    fn len(&self) -> usize {
        self.removed.len() + self.added.len()
    }
}

#[derive(Clone, Copy, Default)]
struct Difference {
    lost: Counts,
    gained: Counts,
}

#[derive(Default)]
struct Buffers {
    stbc: stbc::Buffers,
    workers: Vec<stbc_plus::Worker>,
    columns: recount::Columns,
    /// The most edges that they may have been sized for.
    peak: usize,
}

/// A set of edges and its counts. A call that fails changes nothing.
pub struct Stream {
    rule: Rule,
    algorithm: Algorithm,
    edges: Edges,
    counts: Counts,
    /// No edge's turn is later.
    last_turn: u32,
    seconds_per_swept_edge: f64,
    pace: stbc_plus::Pace,
    buffers: Buffers,
}

impl Stream {
    /// An empty stream.
    pub fn new(rule: Rule, algorithm: Algorithm) -> Self {
        Self {
            rule,
            algorithm,
            edges: Edges::default(),
            counts: Counts::default(),
            last_turn: 0,
            seconds_per_swept_edge: LEAST_SECONDS_PER_SWEPT_EDGE,
            pace: stbc_plus::Pace::default(),
            buffers: Buffers::default(),
        }
    }

    /// A stream like this one that holds `rows`, which are trusted to have `counts` under `rule`.
    pub fn with_edges(
        &self,
        rule: Rule,
        rows: Vec<Row>,
        counts: Counts,
        run: &Run,
    ) -> Result<Self, Error> {
        let mut stream = Self::new(rule, self.algorithm);
        let edges = stream.give_keys(rows, run)?;
        stream.edges.make_room(&edges, run)?;
        stream.edges.link_all(&edges, run);
        run.check()?;
        Ok(Self {
            counts,
            seconds_per_swept_edge: self.seconds_per_swept_edge,
            pace: self.pace,
            ..stream
        })
    }

    /// The butterflies among the live edges.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The live edges, by position.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> {
        self.edges.all().iter().map(|edge| (edge.ends, keys::time(edge.key)))
    }

    /// How many vertices have a live edge. After a call that failed, only roughly.
    pub fn vertex_count(&self) -> usize {
        self.edges.vertex_count()
    }

    /// The time of the edge at `position`, if there is one.
    pub fn time_at(&self, position: usize) -> Option<Time> {
        self.edges.all().get(position).map(|edge| keys::time(edge.key))
    }

    /// How many edges are earlier than `time`.
    pub fn count_before(&self, time: Time) -> usize {
        self.edges.position(keys::at(time.clamp(-TIME_LIMIT, TIME_LIMIT)).start)
    }

    /// The positions of a vertex's edges. Layer 0 is the upper.
    pub fn positions_of(&self, layer: usize, vertex: u32) -> Vec<usize> {
        if self.edges.is_stale() {
            let edges = self.edges.all().iter().enumerate();
            return edges.filter(|(_, e)| e.ends[layer % 2] == vertex).map(|(at, _)| at).collect();
        }
        let links = self.edges.links(layer % 2, vertex, &keys::ALL_KEYS);
        links.map(|link| self.edges.position(link.key)).collect()
    }

    /// A position for each of `rows` that is live. Equal rows get equal edges, the earliest first.
    pub fn find(&mut self, rows: &[Row], run: &Run) -> Result<Vec<Option<usize>>, Error> {
        self.edges.mend(run)?;
        let mut sorted = run.collect(0..rows.len())?;
        run.sort_by_key(&mut sorted, |&row| rows[row])?;
        let mut positions = run.filled(None, rows.len())?;
        for equal in sorted.chunk_by(|&a, &b| rows[a] == rows[b]) {
            let (ends, time) = rows[equal[0]];
            let copies = self.edges.copies(ends, time.clamp(-TIME_LIMIT, TIME_LIMIT));
            run.poll()?;
            for (&row, key) in equal.iter().zip(copies) {
                positions[row] = Some(self.edges.position(key));
            }
        }
        Ok(positions)
    }

    /// Removes the edges at the ascending `positions`.
    pub fn remove(&mut self, positions: &[usize], run: &Run) -> Result<(), Error> {
        self.edges.mend(run)?;
        let live = self.edges.all();
        if !positions.is_sorted_by(|a, b| a < b) || positions.last() >= Some(&live.len()) {
            return Err(Error::Invalid("positions must ascend, and be those of live edges"));
        }
        let removed = run.collect(positions.iter().map(|&position| live[position]))?;
        self.apply(Change { removed: &removed, added: &[] }, run)
    }

    /// Removes the `expired` oldest edges, and then adds `rows`.
    pub fn slide(&mut self, expired: usize, rows: Vec<Row>, run: &Run) -> Result<(), Error> {
        if self.last_turn as usize + rows.len() >= u32::MAX as usize {
            *self = self.with_edges(self.rule, run.collect(self.rows())?, self.counts, run)?;
        }
        self.edges.mend(run)?;
        let added = self.give_keys(rows, run)?;
        let removed = run.collect(self.edges.all().iter().take(expired).copied())?;
        self.edges.make_room(&added, run)?;

        // A few late edges should not keep the newest from the method that suits them.
        let newest = self.edges.all().back().map_or(keys::ALL_KEYS.start, |edge| edge.key);
        let (late, rest) = added.split_at(added.partition_point(|edge| edge.key < newest));
        if self.algorithm != Algorithm::Auto || late.is_empty() || rest.is_empty() {
            return self.apply(Change { removed: &removed, added: &added }, run);
        }
        let counts = self.counts;
        let first = Change { removed: &removed, added: late };
        let share = first.len() as f64 / (first.len() + rest.len()) as f64;
        run.stage(share, || self.apply(first, run))?;
        self.apply(Change { removed: &[], added: rest }, run).inspect_err(|_| {
            self.edges.unlink_all(late, run);
            self.edges.link_all(&removed, run);
            self.counts = counts;
        })
    }

    /// `rows` as ascending edges, each after the live edges of its time.
    fn give_keys(&mut self, mut rows: Vec<Row>, run: &Run) -> Result<Vec<Edge>, Error> {
        if self.edges.all().len() + rows.len() > MAX_EDGES {
            return Err(Error::Invalid("too many edges"));
        }
        if rows.iter().any(|(_, time)| time.unsigned_abs() >= TIME_LIMIT as u128) {
            return Err(Error::Invalid("a time is out of range"));
        }
        run.sort_by_key(&mut rows, |&(_, time)| time)?;
        memory::ensure(rows.len() * size_of::<Edge>())?;
        let (mut edges, mut pulse) = (Vec::with_capacity(rows.len()), Pulse::new(run));
        for tied in rows.chunk_by(|a, b| a.1 == b.1) {
            let last = self.edges.within(&keys::at(tied[0].1)).next_back();
            let first = last.map_or(0, |edge| keys::turn(edge.key) + 1);
            for (turn, &(ends, time)) in (first..).zip(tied) {
                pulse.step(1)?;
                edges.push(Edge { key: keys::key(time, turn), ends });
                self.last_turn = self.last_turn.max(turn);
            }
        }
        Ok(edges)
    }

    fn apply(&mut self, change: Change, run: &Run) -> Result<(), Error> {
        let Difference { lost, gained } = match self.algorithm {
            Algorithm::Auto => self.by_quickest(change, run)?,
            Algorithm::Sweep => {
                let plan = recount::Plan::new(&self.edges, self.rule, change);
                self.with_both(change, run, |stream| stream.sweep(&plan, change, run))?
            }
            Algorithm::Stbc => self.by_stbc(change, run, Duration::MAX)?.ok_or(Error::Stopped)?,
            Algorithm::StbcPlus if self.is_at_the_ends(change) => {
                self.with_both(change, run, |stream| {
                    stream.stbc_plus(change, run, Duration::MAX)?.ok_or(Error::Stopped)
                })?
            }
            Algorithm::StbcPlus => return Err(Error::Invalid("STBC+ cannot count this change")),
        };
        self.counts = self.counts - lost;
        self.counts += gained;

        self.edges.shrink();
        let size = self.edges.all().len();
        self.buffers.peak = self.buffers.peak.max(size);
        // Some buffers are as long as there are ids, and are not worth making again for a few edges.
        let ids = self.edges.id_limit(UPPER) + self.edges.id_limit(LOWER);
        if size * 4 < self.buffers.peak && ids < self.buffers.peak * 8 {
            self.buffers = Buffers::default();
        }
        Ok(())
    }

    /// Whether no edge that stays is earlier than a removed one, and none later than an added one.
    fn is_at_the_ends(&self, change: Change) -> bool {
        let moment = |edge: &Edge| self.rule.moment(edge.key);
        let in_order = |a: Option<&Edge>, b: Option<&Edge>| {
            a.zip(b).is_none_or(|(a, b)| moment(a) <= moment(b))
        };
        let first_kept = without(self.edges.all().iter(), change.removed).next();
        in_order(change.removed.last(), first_kept)
            && in_order(self.edges.all().back(), change.added.first())
    }

    /// Starts edge by edge, and turns to the sweep if that looks like taking longer than it would.
    fn by_quickest(&mut self, change: Change, run: &Run) -> Result<Difference, Error> {
        let plan = recount::Plan::new(&self.edges, self.rule, change);
        let size = plan.size.max(1) as f64;
        let patience = Duration::from_secs_f64(self.seconds_per_swept_edge * size);
        let started = Instant::now();
        let mut swept = None;
        let mut sweep = |stream: &mut Self| {
            let started = Instant::now();
            let difference = stream.sweep(&plan, change, run);
            swept = Some(started.elapsed());
            difference
        };
        let difference = if self.is_at_the_ends(change) {
            self.with_both(change, run, |stream| {
                stream.stbc_plus(change, run, patience)?.map_or_else(|| sweep(stream), Ok)
            })
        } else {
            self.by_stbc(change, run, patience)?
                .map_or_else(|| self.with_both(change, run, sweep), Ok)
        }?;
        let seconds = match swept {
            Some(time) => time.as_secs_f64(),
            None => patience.as_secs_f64() - started.elapsed().as_secs_f64() / RETRY_RATIO,
        };
        self.seconds_per_swept_edge = (seconds / size).max(LEAST_SECONDS_PER_SWEPT_EDGE);
        Ok(difference)
    }

    /// Makes `change`, and calls `count` while the removed and the added edges are both linked.
    fn with_both(
        &mut self,
        change: Change,
        run: &Run,
        count: impl FnOnce(&mut Self) -> Result<Difference, Error>,
    ) -> Result<Difference, Error> {
        self.edges.link_all(change.added, run);
        // Lists go stale only in a stopped run, so each check also stands for that.
        let counted = run.check().and_then(|()| run.catch(|| count(self)));
        let difference = counted.and_then(|difference| {
            self.edges.unlink_all(change.removed, run);
            run.poll().inspect_err(|_| self.edges.link_all(change.removed, run))?;
            Ok(difference)
        });
        difference.inspect_err(|_| self.edges.unlink_all(change.added, run))
    }

    fn by_stbc(
        &mut self,
        change: Change,
        run: &Run,
        patience: Duration,
    ) -> Result<Option<Difference>, Error> {
        let Self { edges, rule, buffers, .. } = self;
        run.stage(1.0, || stbc::apply(edges, *rule, change, &mut buffers.stbc, run, patience))
    }

    fn stbc_plus(
        &mut self,
        change: Change,
        run: &Run,
        patience: Duration,
    ) -> Result<Option<Difference>, Error> {
        let Self { edges, rule, buffers, pace, .. } = self;
        let workers = &mut buffers.workers;
        run.stage(1.0, || stbc_plus::count(edges, *rule, change, workers, pace, run, patience))
    }

    fn sweep(
        &mut self,
        plan: &recount::Plan,
        change: Change,
        run: &Run,
    ) -> Result<Difference, Error> {
        plan.count(&self.edges, self.rule, change, self.counts, &mut self.buffers.columns, run)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_change_that_is_stopped_leaves_a_stream_that_mends_itself() {
        let rows = |times: std::ops::Range<u32>| -> Vec<Row> {
            times.map(|time| ([time % 2, time / 2 % 2], time.into())).collect()
        };
        let (run, stopped) = (Run::new(None), Run::new(None));
        stopped.stop();
        let mut stream = Stream::new(Rule::new(3, false), Algorithm::Sweep);
        stream.slide(0, rows(0..9000), &run).unwrap();
        let (counts, positions) = (stream.counts(), stream.positions_of(LOWER, 1));

        // The first try stops as it makes room, and the second as it links.
        for _ in 0..2 {
            let outcome = stream.slide(5000, rows(4000..12_000), &stopped);
            assert!(matches!(outcome, Err(Error::Stopped)));
        }
        assert!(stream.edges.is_stale());
        assert_eq!((stream.rows().collect(), stream.counts()), (rows(0..9000), counts));
        assert_eq!(stream.positions_of(LOWER, 1), positions);
        assert!(stream.find(&rows(7..8), &stopped).is_err());
        assert_eq!(stream.find(&rows(7..8), &run).unwrap(), [Some(7)]);
        stream.slide(400, rows(9000..9400), &run).unwrap();
        assert_eq!((stream.counts(), stream.vertex_count()), (counts, 4));
    }

    #[test]
    fn turns_start_again_before_they_overflow() {
        let mut stream = Stream::new(Rule::new(0, true), Algorithm::StbcPlus);
        stream.last_turn = u32::MAX - 1;
        stream.edges.link(Edge { key: keys::key(7, stream.last_turn), ends: [0, 0] });
        stream.slide(0, vec![([1, 0], 7), ([0, 1], 7), ([1, 1], 7)], &Run::new(None)).unwrap();
        assert_eq!((stream.counts().0, stream.last_turn), ([1, 0, 0, 0, 0, 0], 3));
    }
}
