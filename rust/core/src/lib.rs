//! Exact counting of temporal butterflies: the algorithms behind `tbfc.fast`.
//!
//! This crate knows no Python, no label and no unit of time. Its modules are named like those of
//! `tbfc.reference`, which specifies them. `docs/design.md` explains [`sweep`].
//!
//! ```
//! use tbfc_core::{Graph, Run, reach, sweep};
//!
//! // Upper 1 follows upper 0 on one lower vertex, then on the next: type 0.
//! let reach = reach(&[10, 20, 30, 40], 30);
//! let graph = Graph::new(&[0, 1, 0, 1], &[0, 0, 1, 1], &[0, 1, 2, 3], &reach)?;
//! let counts = sweep::count(&graph, &Run::new(None), sweep::Tuning::default())?;
//! assert_eq!(counts.0, [1, 0, 0, 0, 0, 0]);
//! # Ok::<(), tbfc_core::Error>(())
//! ```

mod adjacency;
mod combine;
mod counts;
mod error;
mod graph;
pub mod listing;
pub mod paths;
mod pool;
mod priority;
mod run;
pub mod stream;
pub mod sweep;
pub mod tbc;
pub mod tbc_plus;
pub mod tbc_plus_plus;
mod tbe;
mod tbe_plus;
mod team;
pub mod text;
mod timeline;
mod wedges;

pub use counts::Counts;
pub use error::Error;
pub use graph::{Graph, MAX_EDGES};
pub use run::Run;
pub use timeline::{Order, reach, reach_in_parallel};
