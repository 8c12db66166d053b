//! Few hits among many spokes: take every two hits, and count their spokes by binary search.
//!
//! A busy start meets thousands of quiet ends at the same few middles. The other kernels would go
//! through all its spokes to those middles for each end.
//!
//! Two hits part their window into *before*, *between* and *after*. For a spoke of each, the two
//! parts name the type, but for the spokes' order if they are in one part. And one before and one
//! after may be more than `delta` apart. Both depend on the two middles alone. So the pairs of hits
//! of many stretches are sorted by their middles, and one `table` serves all of a kind.

mod by_edge;
mod pairs;
mod table;

pub(super) use by_edge::count_by_edge;
pub(super) use pairs::HitPairs;
