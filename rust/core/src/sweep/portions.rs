//! How much of a count each start vertex stands for, so that progress follows the work.

use super::index::Index;
use crate::Run;
use crate::priority::Vertex;
use crate::run::{checkpoint_if_long, memory};

/// A smaller portion of the run is not split further: no bar would show the difference.
pub(super) const VISIBLE: f64 = 0.005;

/// Splits `portion` among the start vertices, by the lengths of the lists that they scan.
///
/// If that is not worth a pass over the index, `portion` is reported done and the result is empty.
pub(super) fn by_start(index: &Index, run: &Run, portion: f64) -> Vec<f64> {
    if !run.is_measured() || portion < VISIBLE {
        run.advance(portion);
        return Vec::new();
    }
    let work = |start: Vertex| {
        checkpoint_if_long(index.edge_count);
        let neighbours = index.entries[index.list(start)].iter().map(|entry| entry[0] as Vertex);
        let middles = neighbours.filter(|&middle| middle < start);
        middles.map(|middle| u64::from(index.degrees[middle as usize])).sum::<u64>() as f64
    };
    memory::claim(index.degrees.len() * size_of::<f64>());
    let mut portions: Vec<f64> = (0..index.degrees.len() as Vertex).map(work).collect();
    let scale = portion / portions.iter().sum::<f64>().max(1.0);
    portions.iter_mut().for_each(|work| *work *= scale);
    portions
}
