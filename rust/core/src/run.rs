//! Sharing work among threads, telling how far it has come, and stopping early.

mod escape;
mod filling;
pub(crate) mod memory;
mod meter;
mod pulse;
mod sorting;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

pub(crate) use self::escape::{blocks, checkpoint_if_long, escape};
pub(crate) use self::meter::Meter;
pub(crate) use self::pulse::Pulse;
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
const WHOLE: u64 = 1 << 52;

/// How one count is run: on how many threads, and whether it should give up.
pub struct Run {
    threads: usize,
    split_finely: bool,
    stopped: Arc<AtomicBool>,
    watch: Option<Watch>,
    /// If anyone wants to know.
    progress: Option<Progress>,
}

struct Watch {
    should_stop: Box<dyn Fn(f64) -> bool + Send + Sync>,
    /// The only thread that may ask.
    thread: ThreadId,
    started: Instant,
    /// When to ask next, in milliseconds from then.
    due: AtomicU64,
}

/// In parts of [`WHOLE`].
struct Progress {
    done: AtomicU64,
    /// The size of the present stage, and where it ends.
    stage: AtomicU64,
    end: AtomicU64,
}

impl Run {
    /// How often a watch is asked. It feels immediate, and is too seldom to cost anything.
    pub const WATCH_INTERVAL: Duration = Duration::from_millis(50);

    /// The steps of a light loop between two checks: a few milliseconds, if each misses the cache.
    pub const LIGHT_STEPS: usize = 1 << 16;

    /// A run on at most `threads` threads, or on every core that the process may use.
    pub fn new(threads: Option<NonZeroUsize>) -> Self {
        let threads = threads.or_else(|| thread::available_parallelism().ok());
        Self {
            threads: threads.map_or(1, NonZeroUsize::get),
            split_finely: false,
            stopped: Arc::default(),
            watch: None,
            progress: None,
        }
    }

    /// For tests: uses the threads on a graph of any size, with a task for each vertex.
    #[must_use]
    pub fn split_finely(self) -> Self {
        Self { split_finely: true, ..self }
    }

    /// Has long work ask `should_stop` now and then, always on this thread.
    ///
    /// It is given the share of the work that is done, which stays 0 unless the run is `measured`.
    #[must_use]
    pub fn with_watch(self, should_stop: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        let watch = Watch {
            should_stop: Box::new(should_stop),
            thread: thread::current().id(),
            started: Instant::now(),
            due: AtomicU64::new(Self::WATCH_INTERVAL.as_millis() as u64),
        };
        Self { watch: Some(watch), ..self }
    }

    /// Has the work tell the watch how far it has come.
    #[must_use]
    pub fn measured(self) -> Self {
        let progress = Progress { done: 0.into(), stage: WHOLE.into(), end: WHOLE.into() };
        Self { progress: Some(progress), ..self }
    }

    /// The share of a `measured` run's work that is done, from 0 to 1.
    pub fn done(&self) -> f64 {
        let done = self.progress.as_ref().map_or(0, |progress| progress.done.load(Relaxed));
        done.min(WHOLE) as f64 / WHOLE as f64
    }

    pub(crate) fn is_measured(&self) -> bool {
        self.progress.is_some()
    }

    /// Notes that another `portion` of the work is done.
    pub(crate) fn advance(&self, portion: f64) {
        if let Some(Progress { done, stage, .. }) = &self.progress {
            done.fetch_add((portion * stage.load(Relaxed) as f64) as u64, Relaxed);
        }
    }

    /// Runs `work`, whose portions add up to 1, as `share` of what is left to do.
    ///
    /// Stages may nest, but not run side by side.
    pub(crate) fn stage<T>(&self, share: f64, work: impl FnOnce() -> T) -> T {
        let Some(Progress { done, stage, end }) = &self.progress else { return work() };
        let (from, outer_end) = (done.load(Relaxed), end.load(Relaxed));
        let size = (outer_end.saturating_sub(from) as f64 * share) as u64;
        stage.store(size, Relaxed);
        end.store(from + size, Relaxed);
        let result = work();
        stage.store(outer_end.saturating_sub(done.load(Relaxed)), Relaxed);
        end.store(outer_end, Relaxed);
        result
    }

    /// Fails if the process cannot have `bytes` more of memory.
    pub fn ensure_memory(bytes: usize) -> Result<(), Error> {
        memory::ensure(bytes)
    }

    /// Moves `work` to another thread, so that this one is free to ask the watch.
    pub fn watched<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if self.own_watch().is_none() {
            return self.catch(work);
        }
        thread::scope(|scope| {
            let (working, finished) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                // Dropped however the work ends, which ends the wait below.
                let _working = working;
                self.catch(work)
            })?;
            while finished.recv_timeout(Self::WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                self.ask_watch();
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            self.check().map(|()| result)
        })
    }

    fn own_watch(&self) -> Option<&Watch> {
        self.watch.as_ref().filter(|watch| watch.thread == thread::current().id())
    }

    /// Does nothing, but on the thread that set the watch.
    pub(crate) fn ask_watch(&self) {
        if let Some(watch) = self.own_watch().filter(|_| self.check().is_ok()) {
            if (watch.should_stop)(self.done()) {
                self.stop();
            }
            let due = watch.started.elapsed() + Self::WATCH_INTERVAL;
            watch.due.store(due.as_millis() as u64, Relaxed);
        }
    }

    /// As [`Run::check`], for work that is not `watched`: first asks the watch, if that is due.
    pub(crate) fn poll(&self) -> Result<(), Error> {
        if let Some(Watch { started, due, .. }) = self.own_watch()
            && started.elapsed().as_millis() as u64 >= due.load(Relaxed)
        {
            self.ask_watch();
        }
        self.check()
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

    /// Fails once the run has been stopped.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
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
        let (a, b) = pool::join(|| self.catch(|| Ok(a())), || self.catch(|| Ok(b())))?;
        Ok((a?, b?))
    }

    /// Runs `work` on each of `shares` at once, the first on this thread.
    pub(crate) fn share<S: Send, T: Send>(
        &self,
        shares: impl IntoIterator<Item = S>,
        work: impl Fn(S) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let work = |share| self.catch(|| work(share)).inspect_err(|_| self.stop());
        let mut results = pool::map(shares, work, || self.ask_watch())?;
        // A thread that fails stops the others: report its error rather than theirs.
        results.sort_by_key(|result| matches!(result, Err(Error::Stopped)));
        let results = results.into_iter().collect::<Result<_, _>>()?;
        self.check().map(|()| results)
    }
}
