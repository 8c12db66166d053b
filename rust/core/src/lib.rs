//! Exact counting of temporal butterflies: the algorithms behind `tbfc.fast`.
//!
//! This crate knows no Python, and its algorithms no label and no unit of time. `tbfc.reference`
//! specifies them. Each layer uses only those before it:
//!
//! 1. [`runtime`]: threads, stopping, progress and memory.
//! 2. [`model`]: graphs, counts, and what a listing searches for.
//! 3. [`paper`]: the algorithms of Cai et al.
//! 4. [`sweep`]: our own method, which `docs/design.md` explains. Start at [`sweep::count`].
//! 5. [`listing`], [`stream`], [`sampling`], [`links`], [`text`] and [`reading`], side by side.

pub mod links;
pub mod listing;
pub mod model;
pub mod paper;
pub mod reading;
pub mod runtime;
pub mod sampling;
pub mod stream;
pub mod sweep;
pub mod text;

pub use model::{Counts, Graph};
pub use runtime::{Error, Run};
