//! Sharing the start vertices among threads, and stopping early.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::priority::{Priority, Vertex};
use crate::{Counts, Error, Graph};

/// Starting a thread costs about as much as counting this many edges of a sparse graph.
const EDGES_PER_THREAD: usize = 2048;

/// A task takes start vertices until their degrees sum to this, so that threads seldom meet at the
/// shared cursor, yet no task is long unless one vertex is.
const EDGES_PER_TASK: usize = 256;

/// How one count is run: on how many threads, and whether it should give up.
#[derive(Debug)]
pub struct Run {
    threads: usize,
    split_finely: bool,
    stopped: AtomicBool,
}

impl Run {
    /// A run on at most `threads` threads, or on every core that the process may use.
    pub fn new(threads: Option<NonZeroUsize>) -> Self {
        let threads = threads.or_else(|| std::thread::available_parallelism().ok());
        Self {
            threads: threads.map_or(1, NonZeroUsize::get),
            split_finely: false,
            stopped: AtomicBool::new(false),
        }
    }

    /// For tests: uses the threads on a graph of any size, with a task for each vertex.
    #[must_use]
    pub fn split_finely(self) -> Self {
        Self { split_finely: true, ..self }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Makes the count return [`Error::Stopped`] soon. Any thread may call this.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.stopped.load(Relaxed) { Err(Error::Stopped) } else { Ok(()) }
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
        let (per_thread, per_task) =
            if self.split_finely { (1, 1) } else { (EDGES_PER_THREAD, EDGES_PER_TASK) };
        let tasks = tasks(&priority.degrees, per_task);
        let next_task = AtomicUsize::new(0);
        let work = || {
            let mut count_from = new_counter();
            let mut total = Counts::default();
            while let Some(task) = tasks.get(next_task.fetch_add(1, Relaxed)) {
                for start in task.clone() {
                    self.check()?;
                    let counts = count_from(start).inspect_err(|_| self.stop())?;
                    let swap = priority.in_lower_layer[start as usize];
                    total += if swap { counts.with_layers_swapped() } else { counts };
                }
            }
            Ok(total)
        };

        let threads = self.threads.min(tasks.len()).min(graph.edge_count() / per_thread);
        if threads <= 1 {
            return work();
        }
        // A pool of our own: rayon's global one has one size, and does not survive a fork.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let mut results = pool.broadcast(|_| work());
        // A thread that fails stops the others: report its error rather than theirs.
        results.sort_by_key(|result| matches!(result, Err(Error::Stopped)));
        let mut total = Counts::default();
        for counts in results {
            total += counts?;
        }
        Ok(total)
    }
}

/// Runs of start vertices, hubs first, so that the longest tasks are not left for last.
fn tasks(degrees: &[u32], edges_per_task: usize) -> Vec<std::ops::Range<Vertex>> {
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
