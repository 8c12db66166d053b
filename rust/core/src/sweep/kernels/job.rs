//! What the threads of one sweep have in common.

use crate::model::{Graph, Timeline};
use crate::runtime::parallel::{self, Merge};
use crate::runtime::{Error, Run};

pub struct Job<'a> {
    pub graph: &'a Graph<'a>,
    pub timeline: Timeline<'a>,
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
        Self::execute_on(graph, Timeline::Known(graph.reach), run, work)
    }

    /// The same, with the reaches of `timeline`.
    pub fn execute_on<T: Send>(
        graph: &'a Graph,
        timeline: Timeline<'a>,
        run: &'a Run,
        work: impl FnOnce(&Self) -> T + Send,
    ) -> Result<T, Error> {
        let job = Self { graph, timeline, run, threads: run.threads_for(graph.edge_count()) };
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
