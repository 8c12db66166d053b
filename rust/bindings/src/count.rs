//! Counting.

use std::num::NonZeroUsize;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use tbfc_core::model::{self, Order};
use tbfc_core::paper::{tbc, tbc_plus, tbc_plus_plus};
use tbfc_core::{Error, Run, sweep};

use crate::arguments::{GraphColumns, Switches, Threads, new_run};
use crate::interrupts::{Report, interruptibly};

/// For each of the ascending `times`, the position of the last one within `delta` of it.
#[pyfunction]
pub(crate) fn reach<'py>(
    times: PyReadonlyArray1<'py, i64>,
    delta: u64,
    threads: Threads,
) -> PyResult<Bound<'py, PyArray1<Order>>> {
    let (py, times) = (times.py(), times.as_slice()?);
    let reach = interruptibly(py, Run::new(threads), None, |run| model::reach(times, delta, run))?;
    Ok(reach.into_pyarray(py))
}

/// The six counts. With `part=(k, n)`, the sweep takes only the `k`th of `n` sets of starts.
#[pyfunction]
#[pyo3(signature = (graph, algorithm, threads, report, switches, part = None))]
pub(crate) fn count(
    graph: GraphColumns,
    algorithm: &str,
    threads: Threads,
    report: Report,
    switches: Option<Switches>,
    part: Option<(usize, NonZeroUsize)>,
) -> PyResult<[u128; 6]> {
    let counts =
        graph.run(new_run(threads, switches)?, report, |graph, run| match (algorithm, part) {
            ("tbc", None) => tbc::count(graph, run),
            ("tbc+", None) => tbc_plus::count(graph, run),
            ("tbc++", None) => tbc_plus_plus::count(graph, run),
            ("sweep", None) => sweep::count(graph, run),
            ("sweep", Some((k, n))) => sweep::count_part(graph, run, k, n),
            _ => Err(Error::Invalid("unknown algorithm")),
        })?;
    Ok(counts.0)
}

/// The same with the sweep, from each order's time. That spares a table of all the reaches.
#[pyfunction]
pub(crate) fn count_times(
    edges: (PyReadonlyArray1<u32>, PyReadonlyArray1<u32>, PyReadonlyArray1<Order>),
    times: PyReadonlyArray1<i64>,
    delta: u64,
    threads: Threads,
    report: Report,
    switches: Option<Switches>,
) -> PyResult<[u128; 6]> {
    let (ends, order) = ([edges.0.as_slice()?, edges.1.as_slice()?], edges.2.as_slice()?);
    let (py, times) = (times.py(), times.as_slice()?);
    let count = |run: &Run| sweep::count_times(ends, order, times, delta, run);
    Ok(interruptibly(py, new_run(threads, switches)?, report, count)?.0)
}
