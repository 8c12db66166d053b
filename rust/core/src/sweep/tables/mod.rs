//! Counts for each edge, for each vertex and for each pair of vertices.

mod activity;
mod best;
mod by_edge;
mod by_pair;
mod by_vertex;

pub use best::{Pair, Rank};
pub use by_edge::by_edge;
pub use by_pair::by_pair;
pub use by_vertex::by_vertex;
