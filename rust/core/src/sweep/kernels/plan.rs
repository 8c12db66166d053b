//! Which kernel counts what. Costs are in rough CPU cycles, and only their ratios matter.

use super::events::Events;
use super::lanes::Lanes;
use super::prefix::{self, CHUNK};
use super::snapshots;
use super::split::{self, LaneSize, Split};
use super::totals::Wanted;
use crate::runtime::{Kernel, Switches};
use crate::sweep::gather::{Hit, Start};

/// In `all_pairs`: comparing two wedges in 32 bits and in 16, and making one.
const COMPARISON: f64 = 1.6;
const NARROW_COMPARISON: f64 = 0.5;
const EXPAND_WEDGE: f64 = 8.0;
/// In `hit_pairs`: a dozen binary searches for two hits, and a row of a table.
const HIT_PAIR: f64 = 700.0;
const TABLE_ROW: f64 = 100.0;
/// Collecting an edge and sorting it, for the kernels that take events.
const SORT_EVENT: f64 = 50.0;
/// What each event, wedge, or chunk of lanes for an event costs in `tree` and `prefix`.
const TREE_EVENT: f64 = 130.0;
const TREE_WEDGE: f64 = 50.0;
const PREFIX_EVENT: f64 = 130.0;
const PREFIX_CHUNK: f64 = 8.0;
/// How many times as much a chunk costs with ties, and in 128-bit words.
const PREFIX_TIES: f64 = 1.8;
const PREFIX_WIDE: f64 = 6.0;
/// What each run and each lane cost in one pass of `snapshots`.
const SNAPSHOT: f64 = 45.0;
const SNAPSHOT_LANE: f64 = 60.0;
/// What each light run costs in one pass of `mixed`.
const MIXED_RUN: f64 = 200.0;
/// Planning, and clearing the state of a kernel that takes events.
const SET_UP: f64 = 1500.0;
/// Indexing an edge and scanning its window: the least that an edge costs.
const EDGE: f64 = 100.0;
/// Handing a task to another thread costs a hundredth of this.
const LEAST_PIECE: f64 = 1e6;

/// Comparing every two of this many wedges costs less than any other kernel's set-up.
const LIGHT_WEDGES: u32 = 64;

/// With more wedges than this to an event, each lane is measured, for a thirtieth of `tree`'s cost.
const MANY_WEDGES: u64 = 32;

/// The number of comparisons is estimated from one hit in this many.
const SAMPLE_STEP: usize = 8;

/// The events in a window are estimated at this many places.
const WINDOW_SAMPLES: usize = 4;

/// Stretches with no more wedges than this go to `all_pairs` without a look.
pub fn light_wedges(switches: Switches) -> u32 {
    match switches.kernel {
        Some(_) => 0,
        None if switches.tiny => 3,
        None => LIGHT_WEDGES,
    }
}

/// Whether comparing wedges beats sorting events for the other kernels.
#[inline(never)]
pub(super) fn suits_all_pairs(
    hits: &[Hit],
    wedges: u64,
    from: &Start,
    wanted: &Wanted,
    switches: Switches,
) -> bool {
    if let Some(kernel) = switches.kernel {
        return kernel == Kernel::AllPairs;
    }
    let (count, wedges) = (hits.len() as f64, wedges as f64);
    // As if each middle had as many hits as spokes, and so as many as a hit has wedges.
    let (events, lanes) = (2.0 * count, count / (wedges / count));
    let tree = events * TREE_EVENT + wedges * TREE_WEDGE;
    let prefix = events * (PREFIX_EVENT + lanes / CHUNK as f64 * PREFIX_CHUNK);
    let cheapest = tree.min(prefix).min(snapshots_cost(events, lanes));
    let budget = SET_UP + events * SORT_EVENT + cheapest - wedges * EXPAND_WEDGE;
    let is_narrow = matches!(wanted, Wanted::Total) && from.span() <= u16::MAX.into();
    let budget = budget / if is_narrow { NARROW_COMPARISON } else { COMPARISON };
    if wedges * wedges / 2.0 <= budget {
        return true;
    }

    // `near` is the number of wedges in `samples[0]..hits[beyond]`.
    let key = |hit: &Hit| from.segment(hit).key;
    let (mut comparisons, mut near, mut beyond) = (0.0, 0, 0);
    for samples in hits.chunks(SAMPLE_STEP) {
        let reach = samples[0].reach.min(from.segment(&samples[0]).reach);
        let own: i64 = samples.iter().map(|hit| i64::from(from.segment(hit).wedges)).sum();
        while let Some(hit) = hits.get(beyond).filter(|hit| key(hit) <= reach) {
            near += i64::from(from.segment(hit).wedges);
            beyond += 1;
        }
        comparisons += own as f64 * (near - own / 2).max(own / SAMPLE_STEP as i64) as f64;
        if comparisons > budget {
            return false;
        }
        near -= own;
    }
    true
}

/// Whether taking every two of so many `hits` beats even sorting all the stretch's `edges`.
pub(super) fn suits_hit_pairs(hits: usize, edges: usize, switches: Switches) -> bool {
    let pairs = hits as f64 * (hits - 1) as f64 / 2.0;
    let pair_cost = if switches.tiny { SORT_EVENT } else { HIT_PAIR };
    let is_cheaper = pairs * pair_cost < edges as f64 * SORT_EVENT;
    switches.kernel.map_or(is_cheaper, |kernel| kernel == Kernel::HitPairs)
}

/// Whether it still does with tables of so many `rows`, which few of its stretches may share.
pub(super) fn tables_pay(rows: usize, edges: usize, switches: Switches) -> bool {
    let most = if switches.tiny { 0.5 } else { (SORT_EVENT + TREE_EVENT) / TABLE_ROW };
    switches.kernel.is_some() || (rows as f64) < edges as f64 * most
}

/// How to count a stretch from its events.
pub enum Plan {
    Tree,
    /// With the lanes that [`Lanes`] has found, or with one for each middle.
    Prefix {
        is_packed: bool,
    },
    Snapshots,
    Split(Split),
}

/// The cheapest plan, and its cost.
#[inline(never)]
pub(super) fn choose(
    runs: &Events,
    wedges: u64,
    lanes: &mut Lanes,
    switches: Switches,
) -> (Plan, f64) {
    let (mut plan, mut cost) = tree_or_split(runs, wedges, switches);
    if snapshots::can_count(runs, wedges) {
        let snapshots = snapshots_cost(runs.len() as f64, runs.lanes as f64);
        if switches.kernel.map_or(snapshots < cost, |kernel| kernel == Kernel::Snapshots) {
            (plan, cost) = (Plan::Snapshots, snapshots);
        }
    }
    let ties = if runs.has_ties { PREFIX_TIES } else { 1.0 };
    let most_lanes = match switches.kernel {
        Some(Kernel::Prefix) => usize::MAX,
        Some(_) => 0,
        None => {
            CHUNK * ((cost / runs.edges as f64 - PREFIX_EVENT) / (PREFIX_CHUNK * ties)) as usize
        }
    };
    // No fewer lanes are live, on average, than a window's share of the middles.
    let least_lanes = (runs.lanes as f64 * window_share(runs)) as usize;
    let is_worth_packing = least_lanes + 2 * CHUNK < runs.lanes || switches.tiny;
    let is_packed = least_lanes < most_lanes && is_worth_packing && lanes.pack(runs, most_lanes);
    let lanes = if is_packed { lanes.count() } else { runs.lanes };
    if lanes > most_lanes {
        return (plan, cost);
    }
    let prefix = prefix_cost(runs, runs.edges, lanes, prefix::fits_64_bits(runs, wedges));
    let is_better = prefix < cost || switches.kernel.is_some();
    if is_better { (Plan::Prefix { is_packed }, prefix) } else { (plan, cost) }
}

/// A lane is heavy if a pass of `mixed` costs less than its wedges would in `tree`.
fn tree_or_split(runs: &Events, wedges: u64, switches: Switches) -> (Plan, f64) {
    let tree_cost = |runs: usize, wedges: f64| runs as f64 * TREE_EVENT + wedges * TREE_WEDGE;
    match switches.kernel {
        Some(Kernel::Split) => {
            return (Plan::Split(Split::new(&split::measure(runs), |lane, _| lane % 2 == 0)), 0.0);
        }
        None if wedges > MANY_WEDGES * runs.edges as u64 => {
            // With few lanes and few edges merged, neither can be much cheaper than `prefix`.
            let tree = tree_cost(runs.len(), (MANY_WEDGES * runs.edges as u64) as f64);
            let prefix = prefix_cost(runs, runs.edges, runs.lanes, wedges <= u32::MAX.into());
            if prefix < tree && 2 * runs.len() > runs.edges {
                return (Plan::Tree, tree_cost(runs.len(), wedges as f64));
            }
        }
        _ => {
            // As if all the middles' events had been merged alike.
            let share = runs.len() as f64 / runs.edges as f64;
            return (Plan::Tree, tree_cost(runs.len(), wedges as f64 * share * share));
        }
    }
    let lanes = split::measure(runs);
    let in_tree = |lane: &LaneSize| lane.run_wedges as f64 * TREE_WEDGE;
    let in_mixed = |lane: &LaneSize| lane.near.len() as f64 * MIXED_RUN;
    let tree = tree_cost(runs.len(), 0.0) + lanes.iter().map(in_tree).sum::<f64>();
    let split = Split::new(&lanes, |_, lane| in_mixed(lane) < in_tree(lane));
    let heavy = || split.heavy.iter().map(|&(number, _)| &lanes[number]);
    let saved: f64 = heavy().map(|lane| in_tree(lane) - in_mixed(lane)).sum();
    let heavy_edges = heavy().map(|lane| lane.edges as usize).sum();
    let is_narrow = split.heavy_wedges <= u32::MAX.into();
    // Heavy middles that lie apart share lanes: about twice as many as are live on average.
    let live = heavy().map(|lane| lane.near.len()).sum::<usize>().div_ceil(runs.len());
    let added = SET_UP + prefix_cost(runs, heavy_edges, split.heavy.len().min(2 * live), is_narrow);
    if added < saved { (Plan::Split(split), tree - saved + added) } else { (Plan::Tree, tree) }
}

fn snapshots_cost(runs: f64, lanes: f64) -> f64 {
    (lanes / snapshots::BLOCK as f64).ceil() * (runs * SNAPSHOT + lanes * SNAPSHOT_LANE)
}

/// For `count` of `events`, in so many `lanes`.
fn prefix_cost(events: &Events, count: usize, lanes: usize, is_narrow: bool) -> f64 {
    let (bytes, width) = if is_narrow { (8, 1.0) } else { (16, PREFIX_WIDE) };
    let ties = if events.has_ties { PREFIX_TIES } else { 1.0 };
    let chunks = lanes.div_ceil(CHUNK);
    let blocks = chunks.div_ceil(prefix::chunks_in_cache(lanes, events.has_ties, bytes)) as f64;
    count as f64 * (blocks * PREFIX_EVENT + chunks as f64 * PREFIX_CHUNK * ties * width)
}

/// About the largest share of the events that one window holds.
fn window_share(events: &Events) -> f64 {
    let samples = (0..WINDOW_SAMPLES).map(|sample| sample * events.len() / WINDOW_SAMPLES);
    let most = samples.map(|first| events.all()[first].beyond as usize - first).max();
    most.unwrap_or(0) as f64 / events.len() as f64
}

/// Into how many tasks to cut a stretch of this `cost`, in a graph of `edges`.
///
/// Pieces repeat some of each other's work, so a stretch is cut only if it might be more than one
/// thread's share of the whole count.
pub(super) fn pieces(cost: f64, edges: usize, threads: usize, switches: Switches) -> usize {
    let per_thread = (edges as f64 * EDGE / threads as f64).max(LEAST_PIECE);
    if switches.tiny { threads } else { ((cost / per_thread).ceil() as usize).clamp(1, threads) }
}
