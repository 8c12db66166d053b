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
    reporting(py, run, None, work)
}

/// The same, and calls `report` with the share of the work that is done. It too may raise.
pub(crate) fn reporting<T: Send>(
    py: Python<'_>,
    run: Run,
    report: Option<Py<PyAny>>,
    work: impl FnOnce(&Run) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let run = if report.is_some() { run.measured() } else { run };
    let raised = Arc::new(OnceLock::new());
    let slot = Arc::clone(&raised);
    let run = run.with_watch(move |done| {
        let ask = |py: Python<'_>| {
            py.check_signals()?;
            report.as_ref().map_or(Ok(()), |report| report.call1(py, (done,)).map(drop))
        };
        // Fails to attach only while the interpreter shuts down.
        Python::try_attach(ask).unwrap_or(Ok(())).map_err(|error| slot.set(error)).is_err()
    });
    let result = py.detach(|| work(&run));
    match raised.get() {
        Some(error) => Err(error.clone_ref(py)),
        None => result.map_err(to_python),
    }
}
