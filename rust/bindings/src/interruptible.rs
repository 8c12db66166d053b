//! Native work that Ctrl-C can stop.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use tbfc_core::Run;

/// Feels immediate, and takes the GIL too seldom for other Python threads to notice.
pub(crate) const SIGNAL_CHECK_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `work` without the GIL. If a signal handler raises, stops `run` and passes the error on.
///
/// Python handles signals only on its main thread, so the caller's thread waits and the work goes
/// to another.
pub(crate) fn interruptibly<T: Send>(
    py: Python<'_>,
    run: &Run,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    py.detach(|| {
        thread::scope(|scope| {
            let (working, finished) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                // Dropped however the work ends, which ends the wait below.
                let _working = working;
                work()
            })?;
            while finished.recv_timeout(SIGNAL_CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // Fails to attach only while the interpreter shuts down.
                let signals = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
                signals.inspect_err(|_| run.stop())?;
            }
            Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}
