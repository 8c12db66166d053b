//! Native work that Ctrl-C can stop.

use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use tbfc_core::{Error, Run};

use crate::to_python;

/// Runs `work` without the GIL. If a signal handler raises, stops the run and passes the error on.
///
/// Python handles signals only on its main thread, which is why the watch is asked on the caller's.
pub(crate) fn interruptibly<T: Send>(
    py: Python<'_>,
    run: Run,
    work: impl FnOnce(&Run) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let raised = Arc::new(OnceLock::new());
    let slot = Arc::clone(&raised);
    let run = run.with_watch(move || {
        // Fails to attach only while the interpreter shuts down.
        let signals = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
        signals.map_err(|error| slot.set(error)).is_err()
    });
    let result = py.detach(|| work(&run));
    match raised.get() {
        Some(error) => Err(error.clone_ref(py)),
        None => result.map_err(to_python),
    }
}
