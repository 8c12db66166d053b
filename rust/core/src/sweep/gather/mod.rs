//! From one start vertex to its stretches: its `spokes`, their `hits`, and the hits in `buckets`.

mod buckets;
mod edge_numbers;
mod hits;
mod spokes;

pub(super) use buckets::{Buckets, Hit, Start};
pub(super) use edge_numbers::{EdgeNumberBuffers, EdgeNumbers};
pub(super) use hits::Gather;
pub(super) use spokes::Spokes;
