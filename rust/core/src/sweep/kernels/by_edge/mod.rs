//! Counts for each edge: the `role` that is wanted, the `totals`, and the kernels that take `runs`.
//! `all_pairs` and `hit_pairs` each have their own part for it.

mod heavy;
mod one_lane;
mod role;
mod rows;
mod runs;
mod totals;
mod tree;

pub use role::Role;
pub(super) use runs::Stretch;
pub use totals::{ByEdge, EdgeTotals};
