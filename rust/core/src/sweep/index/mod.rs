//! From a graph to the lists that the sweep scans: cut `slabs`, `peel` each, rank its vertices,
//! and build its `lists`.

mod lists;
mod numbering;
mod peel;
mod progress;
mod ranking;
mod slabs;

pub(super) use lists::{Builder, Edges, Entry, Index, Near, PADDING};
pub(super) use peel::Peel;
pub(super) use progress::fractions_by_start;
pub(super) use ranking::rank_by_peak;
pub(super) use slabs::{Halos, MANY_EDGES, Slab, cut_slabs};
