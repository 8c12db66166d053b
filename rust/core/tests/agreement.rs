//! Every algorithm and kernel against a brute force, with overflow checks on, and on graphs large
//! enough for the deeper trees and the lane blocks.

mod common;

use common::{Case, KERNELS, ROLES, switched, threads};
use tbfc_core::paper::{tbc, tbc_plus, tbc_plus_plus};
use tbfc_core::runtime::{SimdLevel, Switches, Width};
use tbfc_core::{Counts, Error, sweep};

#[test]
fn every_path_equals_the_brute_force() {
    // Mutation testing asks for fewer.
    let seeds = std::env::var("TBFC_TEST_SEEDS").map_or(150, |seeds| seeds.parse().unwrap());
    let mut butterflies = 0;
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let (layers, moments) = ([random.u32(2..5), random.u32(2..9)], random.i32(4..60));
        let case = Case::random(seed, 36, layers, moments, random.u64(3..=moments as u64));
        let (graph, expected) = (case.graph(), case.brute_force());
        let by_edge = case.brute_force_by_edge();
        butterflies += expected.0.iter().sum::<u128>();
        for count in [tbc::count, tbc_plus::count, tbc_plus_plus::count] {
            assert_eq!(count(&graph, &threads(2)).unwrap(), expected, "seed {seed}");
        }
        for (kernel, simd) in KERNELS.into_iter().flat_map(with_each_level) {
            for min_width in [Width::U32, Width::U64, Width::U128] {
                let switches = Switches { kernel, simd, min_width, tiny: random.bool() };
                let run = switched(random.usize(1..4), switches);
                assert_eq!(
                    sweep::count(&graph, &run).unwrap(),
                    expected,
                    "seed {seed}, {switches:?}"
                );
                for (role, expected) in ROLES.into_iter().zip(&by_edge) {
                    assert_eq!(
                        &case.by_edge(&run, role),
                        expected,
                        "seed {seed}, {role:?}, {switches:?}"
                    );
                }
            }
        }
    }
    assert!(butterflies > 60 * u128::from(seeds), "the graphs are too sparse to test anything");
}

fn with_each_level<T: Copy>(value: T) -> impl Iterator<Item = (T, SimdLevel)> {
    SimdLevel::available().map(move |simd| (value, simd))
}

#[test]
fn kernels_agree_on_long_and_on_wide_pairs() {
    let cases = [
        ("three levels", Case::random(1, 3_000, [2, 12], 4_000, 300)),
        ("four levels", Case::random(6, 7_000, [2, 700], 30_000, 5_000)),
        ("slabs", Case::random(2, 90_000, [2, 6], 900_000, 600)),
        ("slabs of few vertices", Case::random(8, 60_000, [30, 20_000], 5_000, 100)),
        ("many lanes", Case::random(3, 5_000, [2, 900], 2_000, 1_500)),
        ("many ties", Case::random(4, 3_000, [5, 9], 40, 6)),
        ("bursts among gaps", Case::random(5, 20_000, [6, 6], 100_000, 150)),
    ];
    for (name, case) in cases {
        let expected = tbc_plus_plus::count(&case.graph(), &threads(1)).unwrap();
        assert!(expected.0.iter().all(|&count| count > 0), "{name}");
        let by_edge = ROLES.map(|role| case.by_edge(&switched(3, Switches::default()), role));
        for (table, edges) in by_edge.iter().zip([4, 1, 1]) {
            let sum: Counts = table.iter().copied().sum();
            assert_eq!(sum.0, expected.0.map(|count| edges * count), "{name}");
        }
        for kernel in KERNELS {
            let switches = Switches { kernel, ..Switches::default() };
            let counts = sweep::count(&case.graph(), &switched(2, switches)).unwrap();
            assert_eq!(counts, expected, "{name}, {kernel:?}");
            for (role, expected) in ROLES.into_iter().zip(&by_edge) {
                let table = case.by_edge(&switched(2, switches), role);
                assert!(table == *expected, "{name}, {kernel:?}, {role:?}");
            }
        }
        let counts = sweep::count(&case.graph(), &switched(64, Switches::default())).unwrap();
        assert_eq!(counts, expected, "{name}");
    }
}

#[test]
fn a_stopped_run_gives_no_counts() {
    let case = Case::random(0, 50, [3, 3], 50, 20);
    for run in [threads(1), threads(3)] {
        run.stop();
        let result = sweep::count(&case.graph(), &run);
        assert!(matches!(result, Err(Error::Stopped)));
    }
}
