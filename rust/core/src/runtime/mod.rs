//! What every algorithm runs on: threads, stopping, progress and memory. It knows no graph.

pub(crate) mod best;
pub(crate) mod buffers;
mod error;
pub mod memory;
pub(crate) mod parallel;
mod pool;
mod progress;
pub(crate) mod random;
mod run;
mod simd;
pub(crate) mod sorting;
mod stop;
mod switches;

pub use error::Error;
pub use progress::Progress;
pub(crate) use progress::ThreadProgress;
pub use run::Run;
pub use simd::SimdLevel;
pub(crate) use simd::with_simd;
pub use stop::{CALLBACK_INTERVAL, STEPS_PER_CHECK, checkpoint};
pub(crate) use stop::{blocks, catch, check_stop, fail};
pub use switches::{Kernel, Switches, Width};
