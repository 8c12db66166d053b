//! One thread's progress, through pieces of work that may be tiny or take hours.

use super::Run;

/// Threads share the run's total, so they add to it no more often than a bar could show.
const LEAST_STEP: f64 = 1e-4;

/// All its numbers are portions of the run. Dropping it ends its last piece.
pub(crate) struct Meter<'a> {
    run: &'a Run,
    /// What the run has been told of.
    told: f64,
    /// The sum of the earlier pieces, and the size of the present one.
    before: f64,
    size: f64,
}

impl<'a> Meter<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run, told: 0.0, before: 0.0, size: 0.0 }
    }

    /// Ends the present piece, and begins one of `size`.
    #[inline]
    pub fn begin(&mut self, size: f64) {
        self.before += std::mem::replace(&mut self.size, size);
        self.tell(self.before);
    }

    /// Notes that `done` of the present piece's `steps` are done.
    #[inline]
    pub fn reach(&mut self, done: usize, steps: usize) {
        if self.size >= LEAST_STEP {
            self.tell(self.before + self.size * (done as f64 / steps as f64).min(1.0));
        }
    }

    #[inline]
    fn tell(&mut self, total: f64) {
        if total - self.told >= LEAST_STEP {
            self.run.advance(total - std::mem::replace(&mut self.told, total));
        }
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.run.advance(self.before + self.size - self.told);
    }
}
