//! `tbfc.fast._native`: converts arguments, releases the GIL, calls the core, wraps the result.
//!
//! Users' arguments were checked in Python. The checks here only keep a wrong call of this private
//! module from becoming a panic.

mod arguments;
mod count;
mod interruptible;
mod listing;
mod paths;
mod stream;
mod tables;
mod text;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use tbfc_core::Error;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        count::{count, reach, rehearse, simd_levels},
        listing::Listing,
        paths::Sampler,
        stream::Engine,
        tables::{by_pair, by_vertex},
        text::{TextTable, join_lines},
    };
}

fn to_python(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Invalid(_) => PyValueError::new_err(message),
        Error::TooManyWedges(_) | Error::OutOfMemory(_) => PyMemoryError::new_err(message),
        Error::Threads(_) | Error::Thread(_) | Error::Stopped => PyOSError::new_err(message),
    }
}
