//! What the algorithms take and give: graphs, counts, and a listing's search and output.

mod checks;
mod counts;
mod graph;
mod output;
mod priority;
mod search;
mod timeline;

pub use counts::Counts;
pub(crate) use counts::{CROSSING, DISJOINT, NESTED, OPPOSITE};
pub use graph::{Graph, Layer, MAX_EDGES};
pub(crate) use graph::{LOWER, UPPER};
pub(crate) use output::Output;
pub use output::{Batch, BatchSizes, Row};
pub(crate) use priority::{Priority, Vertex, start_tasks};
pub(crate) use search::Search;
pub use search::Selection;
pub use timeline::{Order, reach};
pub(crate) use timeline::{Reaches, Stamp, Timeline, reaches_of};
