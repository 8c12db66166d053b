//! Sharing work among threads, telling how far it has come, and stopping early.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::priority::{Priority, Vertex};
use crate::{Counts, Error, Graph, pool};

/// Starting threads costs about as much as counting this many edges of a sparse graph.
const EDGES_FOR_THREADS: usize = 4096;

/// Waking a thread costs about as much as one light pass over this many edges.
const EDGES_PER_JOIN: usize = 16_384;

/// A task takes start vertices until their degrees sum to this, so that threads seldom meet at the
/// shared cursor, yet no task is long unless one vertex is.
const EDGES_PER_TASK: usize = 256;

/// The whole of a run's work, in the units that its progress is summed in.
const WHOLE: f64 = (1u64 << 52) as f64;

/// How one count is run: on how many threads, and whether it should give up.
pub struct Run {
    threads: usize,
    split_finely: bool,
    stopped: AtomicBool,
    should_stop: Option<Box<dyn Fn(f64) -> bool + Send + Sync>>,
    /// How much of [`WHOLE`] is done, if anyone wants to know.
    done: Option<AtomicU64>,
}

impl Run {
    /// How often a watch is asked. It feels immediate, and is too seldom to cost anything.
    pub const WATCH_INTERVAL: Duration = Duration::from_millis(50);

    /// A run on at most `threads` threads, or on every core that the process may use.
    pub fn new(threads: Option<NonZeroUsize>) -> Self {
        let threads = threads.or_else(|| thread::available_parallelism().ok());
        Self {
            threads: threads.map_or(1, NonZeroUsize::get),
            split_finely: false,
            stopped: AtomicBool::new(false),
            should_stop: None,
            done: None,
        }
    }

    /// For tests: uses the threads on a graph of any size, with a task for each vertex.
    #[must_use]
    pub fn split_finely(self) -> Self {
        Self { split_finely: true, ..self }
    }

    /// Has long work ask `should_stop` now and then, always on the thread that started the work.
    ///
    /// It is given the share of the work that is done, which stays 0 unless the run is `measured`.
    #[must_use]
    pub fn with_watch(self, should_stop: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        Self { should_stop: Some(Box::new(should_stop)), ..self }
    }

    /// Has the work tell the watch how far it has come.
    #[must_use]
    pub fn measured(self) -> Self {
        Self { done: Some(AtomicU64::new(0)), ..self }
    }

    /// The share of a `measured` run's work that is done, from 0 to 1.
    pub fn done(&self) -> f64 {
        self.done.as_ref().map_or(0.0, |done| (done.load(Relaxed) as f64 / WHOLE).min(1.0))
    }

    pub(crate) fn is_measured(&self) -> bool {
        self.done.is_some()
    }

    /// Notes that another `portion` of the work is done.
    pub(crate) fn advance(&self, portion: f64) {
        if let Some(done) = &self.done {
            done.fetch_add((portion * WHOLE) as u64, Relaxed);
        }
    }

    /// Moves `work` to another thread, so that this one is free to ask the watch.
    pub fn watched<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if self.should_stop.is_none() {
            return work();
        }
        thread::scope(|scope| {
            let (working, finished) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                // Dropped however the work ends, which ends the wait below.
                let _working = working;
                work()
            })?;
            while finished.recv_timeout(Self::WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                self.ask_watch();
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            self.check().map(|()| result)
        })
    }

    /// Only for the thread that started the work.
    pub(crate) fn ask_watch(&self) {
        if self.check().is_ok() && self.should_stop.as_ref().is_some_and(|ask| ask(self.done())) {
            self.stop();
        }
    }

    pub(crate) fn splits_finely(&self) -> bool {
        self.split_finely
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Makes the count return [`Error::Stopped`] soon. Any thread may call this.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.stopped.load(Relaxed) { Err(Error::Stopped) } else { Ok(()) }
    }

    /// How many threads are worth waking for `graph`: one, or all.
    pub(crate) fn threads_for(&self, graph: &Graph) -> usize {
        if graph.edge_count() >= EDGES_FOR_THREADS || self.split_finely { self.threads } else { 1 }
    }

    /// Runs of start vertices, hubs first, so that the longest tasks are not left for last.
    pub(crate) fn tasks(&self, degrees: &[u32]) -> Vec<Range<Vertex>> {
        let edges_per_task = if self.split_finely { 1 } else { EDGES_PER_TASK };
        let mut tasks = Vec::new();
        let (mut end, mut edges) = (degrees.len() as Vertex, 0);
        for vertex in (0..end).rev() {
            edges += degrees[vertex as usize] as usize;
            if edges >= edges_per_task || vertex == 0 {
                tasks.push(vertex..end);
                (end, edges) = (vertex, 0);
            }
        }
        tasks
    }

    /// Sums a count over every start vertex.
    ///
    /// `new_counter` is called once on each thread, so what it returns can own buffers. A counter
    /// names types as if its start vertex were in the upper layer; they are converted here.
    pub(crate) fn sum_over_starts<C: FnMut(Vertex) -> Result<Counts, Error>>(
        &self,
        graph: &Graph,
        priority: &Priority,
        new_counter: impl Fn() -> C + Sync,
    ) -> Result<Counts, Error> {
        let (tasks, next_task) = (self.tasks(&priority.degrees), AtomicUsize::new(0));
        let threads = self.threads_for(graph).min(tasks.len());
        let totals = self.share(0..threads.max(1), |_| {
            let mut count_from = new_counter();
            let mut total = Counts::default();
            while let Some(task) = tasks.get(next_task.fetch_add(1, Relaxed)) {
                for start in task.clone() {
                    self.check()?;
                    total += count_from(start)?.seen_from(priority.in_lower_layer[start as usize]);
                }
            }
            Ok(total)
        })?;
        Ok(totals.into_iter().sum())
    }

    /// Runs two passes over `graph`: at once, if it is large enough for two threads.
    pub(crate) fn join<A: Send, B: Send>(
        &self,
        graph: &Graph,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> Result<(A, B), Error> {
        self.check()?;
        if self.threads < 2 || (graph.edge_count() < EDGES_PER_JOIN && !self.split_finely) {
            return Ok((a(), b()));
        }
        pool::join(a, b)
    }

    /// Runs `work` on each of `shares` at once, the first on this thread.
    pub(crate) fn share<S: Send, T: Send>(
        &self,
        shares: impl IntoIterator<Item = S>,
        work: impl Fn(S) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut results = pool::map(shares, |share| work(share).inspect_err(|_| self.stop()))?;
        // A thread that fails stops the others: report its error rather than theirs.
        results.sort_by_key(|result| matches!(result, Err(Error::Stopped)));
        results.into_iter().collect()
    }
}
