//! Sampling, for `estimate`.

use std::num::NonZeroUsize;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use tbfc_core::paths::{self, Sums};
use tbfc_core::{Graph, Order, Run};

use crate::interruptible::{interruptibly, reporting};

/// `tbfc._estimating.sampling.Sampler` says what each method does.
#[pyclass(frozen, module = "tbfc.fast._native")]
pub(crate) struct Sampler {
    paths: paths::Sampler,
    threads: Option<NonZeroUsize>,
}

#[pymethods]
impl Sampler {
    #[new]
    #[pyo3(signature = (upper, lower, order, reach, threads, report = None))]
    fn new(
        py: Python<'_>,
        upper: PyReadonlyArray1<'_, u32>,
        lower: PyReadonlyArray1<'_, u32>,
        order: PyReadonlyArray1<'_, Order>,
        reach: PyReadonlyArray1<'_, Order>,
        threads: Option<NonZeroUsize>,
        report: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let (upper, lower) = (upper.as_slice()?, lower.as_slice()?);
        let (order, reach) = (order.as_slice()?, reach.as_slice()?);
        let paths = reporting(py, Run::new(threads), report, |run| {
            run.watched(|| paths::Sampler::new(&Graph::new(upper, lower, order, reach)?, run))
        })?;
        Ok(Self { paths, threads })
    }

    fn weight(&self) -> f64 {
        self.paths.weight()
    }

    fn hits(&self) -> u64 {
        self.paths.hits()
    }

    fn draw(&self, py: Python<'_>, seed: u64, draws: usize) -> PyResult<Sums> {
        interruptibly(py, Run::new(self.threads), |run| self.paths.draw(seed, draws, run))
    }
}
