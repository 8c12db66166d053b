//! The kernels, which count the butterflies of a stretch.
//!
//! `dispatch` asks the `plan` which kernel suits each stretch. `all_pairs` works on its wedges;
//! `tree` and `prefix` slide a window over its `events`. For the tables, all add to `totals`.

mod all_pairs;
mod collect;
mod dispatch;
mod events;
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

pub(super) use dispatch::{Job, Kernels};
pub(super) use plan::light_wedges;
pub(super) use totals::{GroupBy, Grouping, VertexTotals};
