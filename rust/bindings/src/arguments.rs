//! What most calls take from Python: a graph's columns, threads, and the switches for tests.

use std::num::NonZeroUsize;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tbfc_core::model::Order;
use tbfc_core::runtime::{self, Kernel, SimdLevel, Width};
use tbfc_core::{Error, Graph, Run};

use crate::interrupts::{Report, interruptibly};

/// The most threads to use, or `None` for every core.
pub(crate) type Threads = Option<NonZeroUsize>;

/// Each edge's upper id, lower id and order, and each order's reach.
#[derive(FromPyObject)]
pub(crate) struct GraphColumns<'py>(
    pub PyReadonlyArray1<'py, u32>,
    pub PyReadonlyArray1<'py, u32>,
    pub PyReadonlyArray1<'py, Order>,
    pub PyReadonlyArray1<'py, Order>,
);

impl GraphColumns<'_> {
    /// Checks the graph and does `work` on it, [`interruptibly`].
    pub fn run<T: Send>(
        &self,
        run: Run,
        report: Report,
        work: impl FnOnce(&Graph, &Run) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let (upper, lower) = (self.0.as_slice()?, self.1.as_slice()?);
        let (order, reach) = (self.2.as_slice()?, self.3.as_slice()?);
        interruptibly(self.0.py(), run, report, |run| {
            work(&Graph::new(upper, lower, order, reach)?, run)
        })
    }
}

/// `tbfc.fast._arguments.Switches`.
#[derive(FromPyObject)]
pub(crate) struct Switches {
    kernel: Option<String>,
    simd: Option<String>,
    min_width: u32,
    tiny: bool,
}

/// A run on `threads` with `switches`, if there are any.
pub(crate) fn new_run(threads: Threads, switches: Option<Switches>) -> PyResult<Run> {
    let Some(Switches { kernel, simd, min_width, tiny }) = switches else {
        return Ok(Run::new(threads));
    };
    let kernel = match kernel.as_deref() {
        None => None,
        Some("all_pairs") => Some(Kernel::AllPairs),
        Some("hit_pairs") => Some(Kernel::HitPairs),
        Some("tree") => Some(Kernel::Tree),
        Some("prefix") => Some(Kernel::Prefix),
        Some("snapshots") => Some(Kernel::Snapshots),
        Some("split") => Some(Kernel::Split),
        Some(_) => return Err(PyValueError::new_err("unknown kernel")),
    };
    let min_width = match min_width {
        32 => Width::U32,
        64 => Width::U64,
        128 => Width::U128,
        _ => return Err(PyValueError::new_err("unknown width")),
    };
    let simd = SimdLevel::available()
        .find(|level| simd.as_deref().is_none_or(|name| name == level.name()))
        .ok_or_else(|| PyValueError::new_err("this CPU has no such instruction set"))?;
    Ok(Run::new(threads).with_switches(runtime::Switches { kernel, simd, min_width, tiny }))
}

/// The instruction sets that the sweep can use on this CPU, the default first.
#[pyfunction]
pub(crate) fn simd_levels() -> Vec<&'static str> {
    SimdLevel::available().map(SimdLevel::name).collect()
}
