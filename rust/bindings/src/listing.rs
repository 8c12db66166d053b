//! Listing.

use std::num::NonZeroUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tbfc_core::listing::{self, Algorithm, Next, Request, Row, Selection};
use tbfc_core::{Order, Run};

use crate::count::simd_named;
use crate::interruptible::collect;
use crate::to_python;

/// A batch of this many butterflies takes 285 MB.
const MAX_BATCH_SIZE: usize = 1 << 24;

type Columns<'py> = (Bound<'py, PyArray1<i8>>, Bound<'py, PyArray1<Row>>);

/// An iterator of `(types, rows)`, where `rows` is four columns end to end.
#[pyclass(frozen, module = "tbfc.fast._native")]
pub(crate) struct Listing(Mutex<listing::Listing>);

#[pymethods]
impl Listing {
    #[new]
    #[pyo3(signature = (
        upper, lower, order, reach, rows, algorithm, threads, types, vertices, batch_sizes, limit,
        simd, measured = false,
    ))]
    #[expect(clippy::too_many_arguments, reason = "mirrors the Python signature")]
    fn new(
        upper: PyReadonlyArray1<'_, u32>,
        lower: PyReadonlyArray1<'_, u32>,
        order: PyReadonlyArray1<'_, Order>,
        reach: PyReadonlyArray1<'_, Order>,
        rows: PyReadonlyArray1<'_, Row>,
        algorithm: &str,
        threads: Option<NonZeroUsize>,
        types: [bool; 6],
        vertices: (Option<u32>, Option<u32>),
        batch_sizes: (NonZeroUsize, NonZeroUsize),
        limit: Option<u64>,
        simd: Option<&str>,
        measured: bool,
    ) -> PyResult<Self> {
        let request = Request {
            upper: copy(&upper)?,
            lower: copy(&lower)?,
            order: copy(&order)?,
            reach: copy(&reach)?,
            rows: copy(&rows)?,
            selection: Selection { types, upper: vertices.0, lower: vertices.1 },
            algorithm: match algorithm {
                "tbe" => Algorithm::Tbe,
                "tbe+" => Algorithm::TbePlus,
                "sweep" => Algorithm::Sweep,
                _ => return Err(PyValueError::new_err("unknown algorithm")),
            },
            first_batch_size: batch_sizes.0.get(),
            batch_size: batch_sizes.1.get().min(MAX_BATCH_SIZE),
            simd: simd.map(simd_named).transpose()?.unwrap_or_default(),
            limit: limit.unwrap_or(u64::MAX),
        };
        let run = if measured { Run::new(threads).measured() } else { Run::new(threads) };
        Ok(Self(Mutex::new(listing::Listing::new(request, run).map_err(to_python)?)))
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Columns<'py>>> {
        self.take(py, None)
    }

    /// The next batch, if any. `report` is told how far a `measured` search is, also while this
    /// waits.
    fn take<'py>(
        &self,
        py: Python<'py>,
        report: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Option<Columns<'py>>> {
        loop {
            let (next, done) = py.detach(|| {
                let mut listing = self.lock();
                (listing.next(Run::WATCH_INTERVAL), listing.done())
            });
            let tell = || report.as_ref().map_or(Ok(()), |report| report.call1((done,)).map(drop));
            py.check_signals().and_then(|()| tell())?;
            match next.map_err(to_python)? {
                Next::Batch(batch) => {
                    return Ok(Some((batch.types.into_pyarray(py), batch.rows.into_pyarray(py))));
                }
                Next::NotYet => {}
                Next::End => return Ok(None),
            }
        }
    }

    /// Ends the search.
    fn close(&self, py: Python<'_>) {
        py.detach(|| self.lock().stop());
    }
}

impl Listing {
    /// Only without the GIL, since another thread may hold the lock for a while.
    fn lock(&self) -> MutexGuard<'_, listing::Listing> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn copy<T: Element + Copy>(column: &PyReadonlyArray1<'_, T>) -> PyResult<Vec<T>> {
    collect(column.py(), column.as_slice()?.iter().copied().map(Ok))
}
