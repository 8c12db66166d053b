//! Graphs at the sizes where a kernel's narrow counters run out, with overflow checks on.

mod common;

use std::iter::repeat_n;

use common::{Case, KERNELS, ROLES, switched};
use tbfc_core::model::Order;
use tbfc_core::runtime::{Kernel, Switches, Width};
use tbfc_core::{Counts, sweep};

/// The edges `(upper, lower)` one after another, all within `delta`.
fn in_turn(edges: impl Iterator<Item = (u32, u32)>) -> Case {
    let (upper, lower): (Vec<u32>, Vec<u32>) = edges.unzip();
    let len = upper.len() as Order;
    Case { reach: vec![len - 1; upper.len()], order: (0..len).collect(), upper, lower }
}

/// So many copies of each edge of a butterfly of type 0.
fn repeated(copies: [usize; 4]) -> (Case, Counts) {
    let edges = [(0, 0), (1, 0), (0, 1), (1, 1)].into_iter().zip(copies);
    let count = copies.iter().map(|&copies| copies as u128).product();
    (in_turn(edges.flat_map(|(edge, n)| repeat_n(edge, n))), Counts([count, 0, 0, 0, 0, 0]))
}

fn count(case: &Case, kernel: Kernel) -> Counts {
    let switches = Switches { kernel: Some(kernel), ..Switches::default() };
    sweep::count(&case.graph(), &switched(1, switches)).unwrap()
}

#[test]
fn all_pairs_empties_a_tally_before_it_overflows() {
    for middles in [255, 257, 1_100, 1_500] {
        let case = in_turn((0..2 * middles).map(|edge| (edge % 2, edge / 2)));
        let pairs = u128::from(middles * (middles - 1) / 2);
        for min_width in [Width::U32, Width::U64] {
            let switches =
                Switches { kernel: Some(Kernel::AllPairs), min_width, ..Switches::default() };
            let counts = sweep::count(&case.graph(), &switched(1, switches)).unwrap();
            assert_eq!(counts, Counts([pairs, 0, 0, 0, 0, 0]));
        }
    }
}

#[test]
fn times_that_lie_far_apart_are_not_narrowed() {
    // Around the spans that `all_pairs` holds in 16 bits, and that `sort` holds beside a place.
    for span in [65_533, 65_534, 65_535, 65_536, 65_537, (1 << 24) - 1, 1 << 24] {
        let (upper, lower) = (vec![0, 1, 0, 1], vec![0, 0, 1, 1]);
        let (order, reach) = (vec![0, 1, span - 1, span], vec![span; span as usize + 1]);
        let mut case = Case { upper, lower, order, reach };
        for (first_reach, butterflies) in [(span, 1), (span - 1, 0)] {
            case.reach[0] = first_reach;
            for kernel in [Kernel::AllPairs, Kernel::Tree] {
                assert_eq!(count(&case, kernel), Counts([butterflies, 0, 0, 0, 0, 0]), "{span}");
            }
        }
    }
}

#[test]
fn middles_whose_numbers_lie_far_apart_are_not_narrowed() {
    // Upper 0 meets upper 1 at its first middle and its last, and a new vertex at each other.
    for last in [65_534, 65_535, 65_536] {
        let other = |middle| if middle == 0 || middle == last { 1 } else { 2 + middle / 2 };
        let case = in_turn((0..=last).flat_map(|middle| [(0, middle), (other(middle), middle)]));
        let pairs = 1 + (1..last - 1).filter(|&middle| other(middle) == other(middle + 1)).count();
        assert_eq!(count(&case, Kernel::AllPairs), Counts([pairs as u128, 0, 0, 0, 0, 0]));
    }
}

#[test]
fn snapshots_leave_a_stretch_of_more_pairs_than_32_bits_hold() {
    for copies in [[255, 257, 256, 256], [256; 4], [300; 4]] {
        let (case, expected) = repeated(copies);
        assert_eq!(count(&case, Kernel::Snapshots), expected, "{copies:?}");
    }
}

#[test]
fn mixed_widens_for_more_pairs_than_64_bits_hold() {
    for copies in [[65_535, 65_536, 65_536, 65_536], [65_536; 4], [140_000; 4]] {
        let (case, expected) = repeated(copies);
        assert_eq!(count(&case, Kernel::Split), expected, "{copies:?}");
    }
}

#[test]
fn two_hits_may_have_more_pairs_of_spokes_than_32_bits_hold() {
    let (case, expected) = repeated([70_000, 1, 70_000, 1]);
    assert_eq!(count(&case, Kernel::HitPairs), expected);
}

#[test]
fn tree_widens_for_a_window_of_more_wedges_than_16_bits_hold() {
    // Upper 0 has the most edges, so it is the start: 65,535 wedges, then 65,536, and far more.
    for copies in [[217, 300, 435, 1], [217, 300, 436, 1], [300, 300, 400, 1]] {
        let (case, expected) = repeated(copies);
        assert_eq!(count(&case, Kernel::Tree), expected, "{copies:?}");
    }
}

#[test]
fn prefix_widens_for_a_slot_of_more_events_than_16_bits_hold() {
    for copies in [[1, 1, 65_535, 65_535], [1, 1, 1, 100_000], [1, 1, 65_536, 65_536]] {
        let (case, expected) = repeated(copies);
        assert_eq!(count(&case, Kernel::Prefix), expected, "{copies:?}");
    }
}

/// Each edge of [`repeated`] is in a butterfly with any copies of the other three.
fn assert_by_edge(copies: [usize; 4], kernel: Option<Kernel>) {
    let (case, Counts([all, ..])) = repeated(copies);
    let run = switched(2, Switches { kernel, ..Switches::default() });
    for (role, places) in ROLES.into_iter().zip([0..4, 0..1, 3..4]) {
        let each = |place: usize| u128::from(places.contains(&place)) * all / copies[place] as u128;
        let rows = |place| repeat_n(Counts([each(place), 0, 0, 0, 0, 0]), copies[place]);
        let table = case.by_edge(&run, role);
        assert!(table.into_iter().eq((0..4).flat_map(rows)), "{copies:?}, {kernel:?}, {role:?}");
    }
}

#[test]
fn counts_by_edge_widen_past_16_and_32_bits() {
    // Around the wedges that `tree` holds, and the butterflies that one edge may have.
    for copies in [[217, 300, 435, 1], [217, 300, 436, 1], [1, 1_625, 1_625, 1_626], [1_626; 4]] {
        let is_quick = |kernel: &Option<Kernel>| *kernel != Some(Kernel::HitPairs) || copies[0] > 1;
        KERNELS.into_iter().filter(is_quick).for_each(|kernel| assert_by_edge(copies, kernel));
    }
    assert_by_edge([70_000, 1, 70_000, 1], Some(Kernel::HitPairs));
}

#[test]
fn one_edge_may_have_more_butterflies_than_64_bits_hold() {
    assert_by_edge([1, 2_650_000, 2_650_000, 2_650_000], None);
}
