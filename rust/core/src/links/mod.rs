//! Links: pairs of accounts that take the same items within a lag of each other.
//!
//! `tbfc.reference.coordination` specifies them. Here a graph's upper vertices are the accounts, its lower
//! vertices the items, and its `delta` is the lag.
//!
//! Which edges lie near each other on an item does not depend on whose they are. So the `seats` are
//! laid out once, and a shuffle only deals new accounts to them.

mod best_links;
mod chance;
mod describe;
mod evidence;
mod lists;
mod partners;
mod seats;
mod tally;
mod times;

pub use best_links::{Wanted, best_links};
pub use describe::Link;
pub use evidence::evidence;
pub use tally::tally;
pub use times::{Tick, Times};
