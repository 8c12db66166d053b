//! Counting.

use std::num::NonZeroUsize;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tbfc_core::sweep::{self, Kernel, SimdLevel, Tuning, Width};
use tbfc_core::{Error, Graph, Order, Run, tbc, tbc_plus, tbc_plus_plus};

use crate::arguments::Forced;
use crate::interruptible::{interruptibly, reporting};

/// For each of the ascending `times`, the position of the last one within `delta` of it.
#[pyfunction]
pub(crate) fn reach<'py>(
    py: Python<'py>,
    times: PyReadonlyArray1<'py, i64>,
    delta: u64,
    threads: Option<NonZeroUsize>,
) -> PyResult<Bound<'py, PyArray1<Order>>> {
    let times = times.as_slice()?;
    let find = |run: &Run| tbfc_core::reach_in_parallel(times, delta, run);
    Ok(interruptibly(py, Run::new(threads), find)?.into_pyarray(py))
}

/// The six counts. With `share=(k, n)`, only the sweep's part from the `k`th of `n` sets of start
/// vertices. The other keyword arguments force one path, for tests.
#[pyfunction]
#[pyo3(signature = (
    upper, lower, order, reach, algorithm, threads, report = None, *,
    share = None, kernel = None, simd = None, min_width = 32, tiny = false,
))]
#[expect(clippy::too_many_arguments, reason = "mirrors the Python signature")]
pub(crate) fn count(
    py: Python<'_>,
    upper: PyReadonlyArray1<'_, u32>,
    lower: PyReadonlyArray1<'_, u32>,
    order: PyReadonlyArray1<'_, Order>,
    reach: PyReadonlyArray1<'_, Order>,
    algorithm: &str,
    threads: Option<NonZeroUsize>,
    report: Option<Py<PyAny>>,
    share: Option<(usize, NonZeroUsize)>,
    kernel: Option<String>,
    simd: Option<String>,
    min_width: u32,
    tiny: bool,
) -> PyResult<[u128; 6]> {
    let forced = Forced { kernel, simd, min_width, tiny };
    let tuning = forced.tuning()?;
    let (upper, lower) = (upper.as_slice()?, lower.as_slice()?);
    let (order, reach) = (order.as_slice()?, reach.as_slice()?);
    let counts = reporting(py, forced.run(threads), report, |run| {
        run.watched(|| {
            let graph = Graph::new(upper, lower, order, reach)?;
            match (algorithm, share) {
                ("tbc", None) => tbc::count(&graph, run),
                ("tbc+", None) => tbc_plus::count(&graph, run),
                ("tbc++", None) => tbc_plus_plus::count(&graph, run),
                ("sweep", None) => sweep::count(&graph, run, tuning),
                ("sweep", Some(share)) => sweep::count_share(&graph, run, tuning, share),
                _ => Err(Error::Invalid("unknown algorithm")),
            }
        })
    })?;
    Ok(counts.0)
}

/// For benchmarks: the six counts, and the share of the sweep's time that `threads` could not share.
#[pyfunction]
pub(crate) fn rehearse(
    py: Python<'_>,
    upper: PyReadonlyArray1<'_, u32>,
    lower: PyReadonlyArray1<'_, u32>,
    order: PyReadonlyArray1<'_, Order>,
    reach: PyReadonlyArray1<'_, Order>,
    threads: NonZeroUsize,
) -> PyResult<([u128; 6], f64)> {
    let (upper, lower) = (upper.as_slice()?, lower.as_slice()?);
    let (order, reach) = (order.as_slice()?, reach.as_slice()?);
    let (counts, share) = interruptibly(py, Run::new(Some(threads)), |run| {
        let graph = Graph::new(upper, lower, order, reach)?;
        run.watched(|| sweep::rehearse(&graph, run, Tuning::default()))
    })?;
    Ok((counts.0, share))
}

/// The instruction sets that the sweep can use on this CPU, the default first.
#[pyfunction]
pub(crate) fn simd_levels() -> Vec<&'static str> {
    SimdLevel::available().map(SimdLevel::name).collect()
}

pub(crate) fn kernel_named(name: &str) -> PyResult<Kernel> {
    match name {
        "all_pairs" => Ok(Kernel::AllPairs),
        "tree" => Ok(Kernel::Tree),
        "prefix" => Ok(Kernel::Prefix),
        _ => Err(PyValueError::new_err("unknown kernel")),
    }
}

pub(crate) fn simd_named(name: &str) -> PyResult<SimdLevel> {
    let level = SimdLevel::available().find(|level| level.name() == name);
    level.ok_or_else(|| PyValueError::new_err("this CPU has no such instruction set"))
}

pub(crate) fn width_of(bits: u32) -> PyResult<Width> {
    match bits {
        32 => Ok(Width::U32),
        64 => Ok(Width::U64),
        128 => Ok(Width::U128),
        _ => Err(PyValueError::new_err("unknown width")),
    }
}
