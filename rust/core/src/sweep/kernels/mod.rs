//! The kernels, which count the butterflies of a stretch.
//!
//! `dispatch` asks the `plan` which kernel suits each stretch. `all_pairs` works on its wedges, and
//! `hit_pairs` on its hits. For the others, `by_events` has its edges `collect`ed as `events`:
//! `snapshots`, `tree`, `prefix`, or a `split` between the last two with `mixed`. For the tables,
//! all add to `totals`, and `by_edge` has what counts for each edge take.

mod all_pairs;
mod by_edge;
mod by_events;
mod collect;
mod dispatch;
mod events;
mod hit_pairs;
mod job;
mod lanes;
mod mixed;
mod plan;
mod prefix;
mod runs;
mod snapshots;
mod sort;
mod sparse;
mod split;
mod terms;
mod totals;
mod tree;
mod word;

pub use by_edge::Role;
pub(super) use by_edge::{ByEdge, EdgeTotals};
pub(super) use dispatch::Kernels;
pub(super) use job::Job;
pub(super) use plan::light_wedges;
pub(super) use totals::{GroupBy, Grouping, VertexTotals, Wanted};
