//! What the tables take from Python: a graph's columns, and the switches that tests force.

use std::num::NonZeroUsize;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use tbfc_core::sweep::Tuning;
use tbfc_core::{Error, Graph, Order, Run};

use crate::count::{kernel_named, simd_named, width_of};

/// Each edge's upper id, lower id and order, and each order's reach.
#[derive(FromPyObject)]
pub(crate) struct GraphColumns<'py>(
    PyReadonlyArray1<'py, u32>,
    PyReadonlyArray1<'py, u32>,
    PyReadonlyArray1<'py, Order>,
    PyReadonlyArray1<'py, Order>,
);

/// The same, in a form that other threads may use.
pub(crate) struct GraphSlices<'a>(&'a [u32], &'a [u32], &'a [Order], &'a [Order]);

impl GraphColumns<'_> {
    pub fn slices(&self) -> PyResult<GraphSlices<'_>> {
        let Self(upper, lower, order, reach) = self;
        Ok(GraphSlices(upper.as_slice()?, lower.as_slice()?, order.as_slice()?, reach.as_slice()?))
    }
}

impl<'a> GraphSlices<'a> {
    pub fn check(&self) -> Result<Graph<'a>, Error> {
        Graph::new(self.0, self.1, self.2, self.3)
    }
}

/// An object whose attributes force one path through the sweep.
#[derive(FromPyObject)]
pub(crate) struct Forced {
    pub kernel: Option<String>,
    pub simd: Option<String>,
    pub min_width: u32,
    pub tiny: bool,
}

impl Forced {
    pub fn tuning(&self) -> PyResult<Tuning> {
        Ok(Tuning {
            kernel: self.kernel.as_deref().map(kernel_named).transpose()?,
            simd: self.simd.as_deref().map(simd_named).transpose()?.unwrap_or_default(),
            min_width: width_of(self.min_width)?,
            tiny_blocks: self.tiny,
        })
    }

    pub fn run(&self, threads: Option<NonZeroUsize>) -> Run {
        if self.tiny { Run::new(threads).split_finely() } else { Run::new(threads) }
    }
}
