//! For work on the thread that started it, which has no other to ask the watch for it.

use super::Run;
use crate::Error;

/// A step takes from a nanosecond to a microsecond, and a look at the clock about thirty steps.
const STEPS_PER_POLL: usize = 1 << 14;

/// Counts steps of work, and polls the run now and then.
pub(crate) struct Pulse<'a> {
    run: &'a Run,
    steps: usize,
}

impl<'a> Pulse<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run, steps: 0 }
    }

    #[inline(always)]
    pub fn step(&mut self, steps: usize) -> Result<(), Error> {
        self.steps += steps;
        if self.steps < STEPS_PER_POLL {
            return Ok(());
        }
        self.steps = 0;
        self.run.poll()
    }
}
