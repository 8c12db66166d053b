//! Errors from places that cannot return one, such as a sort's comparison or a buffer's growth.
//!
//! They unwind the stack as a panic does, but silently, and cost nothing until they happen.

use std::cell::RefCell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Error, Run};

thread_local! {
    /// Whether the run that this thread works for has stopped. So passes need not be handed a run.
    static STOPPED: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

impl Run {
    /// Runs `work`, which may [`escape`]. After that, its buffers are fit only to be cleared.
    pub(crate) fn catch<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        let outer = STOPPED.replace(Some(Arc::clone(&self.stopped)));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        STOPPED.set(outer);
        outcome
            .unwrap_or_else(|cause| Err(*cause.downcast().unwrap_or_else(|bug| resume_unwind(bug))))
    }
}

/// Makes the nearest [`Run::catch`] return `error`.
#[cold]
pub(crate) fn escape(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// Escapes if the run has stopped.
#[cold]
pub(crate) fn checkpoint() {
    if STOPPED.with_borrow(|stopped| stopped.as_ref().is_some_and(|flag| flag.load(Relaxed))) {
        escape(Error::Stopped);
    }
}

/// The same, if a pass of so many `steps` is long enough to matter.
#[inline(always)]
pub(crate) fn checkpoint_if_long(steps: usize) {
    if steps >= Run::LIGHT_STEPS {
        checkpoint();
    }
}

/// `0..len` in pieces, with a checkpoint before each long one.
#[inline(always)]
pub(crate) fn blocks(len: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    let block =
        move |number: usize| number * Run::LIGHT_STEPS..len.min((number + 1) * Run::LIGHT_STEPS);
    (0..len.div_ceil(Run::LIGHT_STEPS)).map(block).inspect(|block| checkpoint_if_long(block.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_cover_a_pass_until_its_run_stops() {
        let (run, len) = (Run::new(None), 3 * Run::LIGHT_STEPS + 1);
        assert!(run.catch(|| Ok(blocks(len).flatten().eq(0..len))).unwrap());
        let mut passed = 0;
        let stopped = run.catch(|| {
            for block in blocks(len) {
                passed = block.end;
                run.stop();
            }
            Ok(())
        });
        assert!(matches!(stopped, Err(Error::Stopped)));
        assert_eq!((passed, blocks(len).count()), (Run::LIGHT_STEPS, 4));
    }
}
