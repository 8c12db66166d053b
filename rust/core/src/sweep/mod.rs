//! The sweep: our own method, and the default. `docs/design.md` has the reasoning, and
//! `docs/algorithms.md` the glossary.
//!
//! Its parts, each of which uses only those before it:
//!
//! 1. `index` cuts time into slabs, and lists each vertex's edges in a slab.
//! 2. `gather` finds a start vertex's spokes and hits, and groups the hits into stretches.
//! 3. `kernels` count the butterflies of a stretch, each in its own way.
//! 4. `count` loops over the slabs and the starts, on all threads.
//! 5. `tables` keep a total for each edge, vertex or pair, and `list` gives the butterflies themselves.

mod count;
mod gather;
mod index;
mod kernels;
mod list;
mod tables;

pub use count::{count, count_part, count_times};
pub use kernels::Role;
pub(crate) use list::list;
pub use tables::{Pair, Rank, by_edge, by_pair, by_vertex};
