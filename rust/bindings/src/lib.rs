//! `tbfc.fast._native`: converts arguments, releases the GIL, calls the core, wraps the result.
//!
//! Users' arguments were checked in Python. The checks here only keep a wrong call of this private
//! module from becoming a panic.

mod arguments;
mod count;
mod edges;
mod errors;
mod interrupts;
mod links;
mod listing;
mod reading;
mod sampling;
mod stream;
mod tables;
mod text;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arguments::simd_levels,
        count::{count, count_times, reach},
        edges::by_edge,
        links::{best_links, evidence, tally_links},
        listing::Listing,
        reading::{
            Numbering, count_lines, delimited_fields, json_fields, keep_distinct, numbers_of_digits,
        },
        sampling::Sampler,
        stream::Engine,
        tables::{by_pair, by_vertex},
        text::{TextTable, join_lines},
    };
}
