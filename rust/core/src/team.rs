//! Threads that share nested work: whoever runs out of tasks helps with another thread's.

use std::ops::AddAssign;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::{Error, Run, pool};

/// The threads of one count.
pub(crate) struct Team<'a> {
    pub run: &'a Run,
    /// How many threads work should be cut for.
    pub size: usize,
    /// In a rehearsal, the time so far that other threads could have taken over.
    spared: Option<Mutex<Duration>>,
}

impl<'a> Team<'a> {
    /// Runs `work` with a team of `size`. A team of one is the calling thread.
    pub fn with<T: Send>(
        run: &'a Run,
        size: usize,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let team = Self { run, size, spared: None };
        let work = || run.catch(|| work(&team));
        if size > 1 { pool::install(size, work)? } else { work() }
    }

    /// Runs `work` on this thread, cut as for a team of `size`. Returns the share of its time that
    /// is the longest chain of steps which must follow one another.
    pub fn rehearse<T>(
        run: &'a Run,
        size: usize,
        work: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<(T, f64), Error> {
        let (team, started) = (Self { run, size, spared: Some(Mutex::default()) }, Instant::now());
        let result = work(&team)?;
        let spared = team.spare(Duration::ZERO).div_duration_f64(started.elapsed());
        Ok((result, 1.0 - spared))
    }

    /// Sums `work` over `0..tasks`, taken in order by this thread and by any that are idle.
    ///
    /// This thread works with the buffers `own`. A helper makes its own when it has got a task.
    pub fn sum<B: Default, T: Default + AddAssign + Send>(
        &self,
        tasks: usize,
        own: &mut B,
        work: impl Fn(&mut B, usize) -> Result<T, Error> + Sync,
    ) -> Result<T, Error> {
        if self.size == 1 || tasks < 2 {
            return self.sum_alone(0..tasks, own, &work);
        }
        if self.spared.is_some() {
            return self.rehearse_sum(tasks, own, &work);
        }
        let next = AtomicUsize::new(1);
        let take = || Some(next.fetch_add(1, Relaxed)).filter(|&task| task < tasks);
        // A thread that fails leaves no task for the others.
        let sum_from = |first: usize, buffers: &mut B| {
            let rest = [first].into_iter().chain(std::iter::from_fn(take));
            let sum = self.run.catch(|| self.sum_alone(rest, buffers, &work));
            sum.inspect_err(|_| next.store(tasks, Relaxed))
        };
        let mut helped: Vec<_> = (1..self.size.min(tasks)).map(|_| Ok(T::default())).collect();
        let mut total = rayon::in_place_scope(|scope| {
            for result in &mut helped {
                scope.spawn(|_| {
                    if let Some(first) = take() {
                        *result = sum_from(first, &mut B::default());
                    }
                });
            }
            sum_from(0, own)
        })?;
        for part in helped {
            total += part?;
        }
        Ok(total)
    }

    /// As [`Team::sum`], for work that is too small to be worth waking a thread.
    pub fn sum_alone<B, T: Default + AddAssign>(
        &self,
        tasks: impl Iterator<Item = usize>,
        buffers: &mut B,
        work: &dyn Fn(&mut B, usize) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut total = T::default();
        for task in tasks {
            self.run.check()?;
            total += work(buffers, task)?;
        }
        Ok(total)
    }

    /// With enough threads, tasks that run at once take as long as the longest.
    fn rehearse_sum<B, T: Default + AddAssign>(
        &self,
        tasks: usize,
        buffers: &mut B,
        work: &dyn Fn(&mut B, usize) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (mut total, mut all, mut longest) = (T::default(), Duration::ZERO, Duration::ZERO);
        for task in 0..tasks {
            let (started, spared) = (Instant::now(), self.spare(Duration::ZERO));
            total += self.sum_alone(task..task + 1, buffers, work)?;
            let chain = started.elapsed().saturating_sub(self.spare(Duration::ZERO) - spared);
            (all, longest) = (all + chain, longest.max(chain));
        }
        self.spare(all - longest);
        Ok(total)
    }

    /// Adds to the time spared, and returns it.
    fn spare(&self, more: Duration) -> Duration {
        let spared = self.spared.as_ref().and_then(|spared| spared.lock().ok());
        spared.map_or(Duration::ZERO, |mut spared| {
            *spared += more;
            *spared
        })
    }
}
