//! Vertex priority within one slab. Any order is right, so it need only be about the cheapest.
//!
//! An edge costs as much as its lower-ranked end has edges near it in time. So vertices are ranked
//! by their *peaks*, the most edges that they have in one window of `delta`, rather than by degree.

use std::hint::select_unpredictable;

use super::Edges;
use crate::model::{Order, Reaches};
use crate::runtime::blocks;
use crate::runtime::buffers::filled;
use crate::runtime::sorting::sizes_to_starts;

/// Peaks are told apart by this many bits after their first, so to within an eighth.
const PRECISION: u32 = 3;
const CLASSES: usize = 32 << PRECISION;

/// In a slab of up to this many windows, degrees are too near the peaks to be worth another pass.
const FEW_WINDOWS: usize = 4;

/// A vertex's latest window. The next begins at its first edge beyond that.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Window {
    beyond: Order,
    edges: u32,
    peak: u32,
}

/// Fills `ranked` with the ids that have edges, by about their peaks.
#[inline(never)]
pub fn rank_by_peak(edges: &Edges, reach: Reaches, degrees: &[u32], ranked: &mut Vec<u32>) {
    let Some((&first, &last)) = edges.order.first().zip(edges.order.last()) else {
        return ranked.clear();
    };
    if (0..FEW_WINDOWS).fold(first, |order, _| reach.of(order).min(last)) >= last {
        return sort_by_class(degrees, |&degree| degree, ranked);
    }
    let mut windows = filled(Window::default(), degrees.len());
    for part in blocks(edges.order.len()) {
        for ((&upper, &lower), &order) in edges.ends_in(part.clone()).zip(&edges.order[part]) {
            let beyond = reach.of(order) + 1;
            for id in [upper as usize, edges.sizes[0] + lower as usize] {
                let window = &mut windows[id];
                let is_over = order >= window.beyond;
                window.beyond = select_unpredictable(is_over, beyond, window.beyond);
                window.edges = select_unpredictable(is_over, 0, window.edges) + 1;
                window.peak = window.peak.max(window.edges);
            }
        }
    }
    sort_by_class(&windows, |window| window.peak, ranked);
}

/// A counting sort of the ids whose `size` is not zero.
fn sort_by_class<T>(by_id: &[T], size: impl Fn(&T) -> u32, ranked: &mut Vec<u32>) {
    let mut present = vec![0; by_id.len() + 1];
    let mut count = 0;
    for (id, item) in (0..).zip(by_id) {
        present[count] = id;
        count += usize::from(size(item) > 0);
    }
    let mut next = [0u32; CLASSES];
    present[..count].iter().for_each(|&id| next[class(size(&by_id[id as usize]))] += 1);
    sizes_to_starts(&mut next, 0);
    ranked.resize(count, 0);
    for &id in &present[..count] {
        let place = &mut next[class(size(&by_id[id as usize]))];
        ranked[*place as usize] = id;
        *place += 1;
    }
}

/// The exponent of `size` as a float, and the first bits of its mantissa.
fn class(size: u32) -> usize {
    let bits = (size as f32).to_bits() - 1f32.to_bits();
    (bits >> (f32::MANTISSA_DIGITS - 1 - PRECISION)) as usize % CLASSES
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_outranks_more_edges_that_are_far_apart() {
        // Upper 0 has three edges in one window, upper 1 none, and upper 2 one in each of twelve.
        let order: Vec<Order> = [0, 0, 0].into_iter().chain(0..12).collect();
        let (upper, lower) = ([&[0; 3][..], &[2; 12]].concat(), [0; 15]);
        let edges = Edges { ends: [&upper, &lower], order: &order, sizes: [3, 1] };
        let mut ranked = Vec::new();
        rank_by_peak(&edges, Reaches::of_all(&Vec::from_iter(0..12)), &[3, 0, 12, 15], &mut ranked);
        assert_eq!(ranked, [2, 0, 3]);
        rank_by_peak(&edges, Reaches::of_all(&[11; 12]), &[3, 0, 12, 15], &mut ranked);
        assert_eq!(ranked, [0, 2, 3]);
    }
}
