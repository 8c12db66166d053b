//! Which kernel counts what. Costs are in rough CPU cycles, and only their ratios matter.

use super::events::Events;
use super::gather::{Hit, Spoke};
use super::prefix::CHUNK;
use super::tuning::{Kernel, Tuning, Width};
use crate::timeline::Order;

const COMPARISON: f64 = 1.6;
const EXPAND_WEDGE: f64 = 12.0;
const SORT_EVENT: f64 = 90.0;
const TREE_EVENT: f64 = 100.0;
const TREE_WEDGE: f64 = 60.0;
const PREFIX_EVENT: f64 = 200.0;
const PREFIX_CHUNK: f64 = 16.0;

/// Comparing every two of this many wedges costs less than any other kernel's set-up.
const LIGHT_WEDGES: u32 = 128;

/// `all_pairs` stores its wedges and counts in 32-bit lanes, so it never takes more at once.
const MAX_STORED_WEDGES: u64 = 1 << 30;

/// The number of comparisons is estimated from one hit in this many.
const SAMPLE_STEP: usize = 8;

/// Pairs with no more wedges than this go to `all_pairs` without a look.
pub(super) fn light_wedges(tuning: Tuning) -> u32 {
    if tuning.kernel.is_some() || tuning.tiny_blocks { 0 } else { LIGHT_WEDGES }
}

fn key(hit: &Hit, spokes: &[Spoke]) -> Order {
    spokes[hit.first_spoke as usize].stamp.order
}

/// Cuts a pair's hits where no butterfly can span the gap, and skips the hits that stand alone.
pub(super) fn stretches<'a>(hits: &'a [Hit], spokes: &[Spoke]) -> impl Iterator<Item = &'a [Hit]> {
    let mut reach = -1;
    let continues = move |last: &Hit, next: &Hit| {
        reach = last.stamp.reach.max(reach);
        key(next, spokes) <= reach
    };
    hits.chunk_by(continues).filter(|stretch| stretch.len() > 1)
}

/// Whether comparing wedges beats sorting events for the other two kernels.
#[inline(never)]
pub(super) fn suits_all_pairs(hits: &[Hit], spokes: &[Spoke], tuning: Tuning) -> bool {
    let wedges: u64 = hits.iter().map(|hit| u64::from(hit.wedges)).sum();
    if wedges > MAX_STORED_WEDGES {
        return false;
    }
    if let Some(kernel) = tuning.kernel {
        return kernel == Kernel::AllPairs;
    }
    if wedges <= LIGHT_WEDGES.into() {
        return true;
    }
    let events = 2.0 * hits.len() as f64;
    let budget = events * (SORT_EVENT + TREE_EVENT) + wedges as f64 * (TREE_WEDGE - EXPAND_WEDGE);
    let budget = (budget / COMPARISON / SAMPLE_STEP as f64) as u64;

    // `near` is the number of wedges in `samples[0]..hits[beyond]`.
    let (mut comparisons, mut near, mut beyond) = (0u64, 0, 0);
    for samples in hits.chunks(SAMPLE_STEP) {
        let reach = samples[0].stamp.reach.min(spokes[samples[0].first_spoke as usize].stamp.reach);
        let own: u64 = samples.iter().map(|hit| u64::from(hit.wedges)).sum();
        while let Some(hit) = hits.get(beyond).filter(|hit| key(hit, spokes) <= reach) {
            near += i64::from(hit.wedges);
            beyond += 1;
        }
        comparisons += own * near.max(0) as u64 / SAMPLE_STEP as u64;
        if comparisons > budget {
            return false;
        }
        near -= own as i64;
    }
    true
}

/// Whether the tree beats prefix counts.
pub(super) fn suits_tree(events: &Events, tuning: Tuning) -> bool {
    if let Some(kernel) = tuning.kernel {
        return kernel == Kernel::Tree;
    }
    let (count, shape) = (events.all().len() as f64, events.shape);
    let slowdown = match shape.width() {
        Width::U32 => 1.0,
        Width::U64 => 3.0,
        Width::U128 => 16.0,
    };
    let chunks = shape.lanes.div_ceil(CHUNK) as f64;
    count * TREE_EVENT + shape.wedges as f64 * TREE_WEDGE
        < count * (PREFIX_EVENT + chunks * PREFIX_CHUNK * slowdown)
}
