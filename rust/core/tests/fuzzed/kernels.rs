//! Every way to count a graph, against the brute force.

use std::collections::BTreeMap;
use std::iter::repeat_n;
use std::num::NonZeroUsize;

use tbfc_core::model::{Counts, Layer, Order};
use tbfc_core::paper::{tbc, tbc_plus, tbc_plus_plus};
use tbfc_core::runtime::{Run, SimdLevel, Switches, Width};
use tbfc_core::sweep::{self, Rank};

use super::Choices;
use crate::common::{Case, KERNELS, ROLES, reach, switched};

/// The brute force takes time in the fourth power of this.
const MOST_DISTINCT_EDGES: usize = 48;

/// Enough for a window to outgrow the batch of `all_pairs`, and the 16-bit counters of `tree`.
const MOST_COPIES: usize = 640;

/// TBC takes time in the square of the wedges, which copies multiply.
const MOST_EDGES_FOR_THE_PAPER: usize = 64;

/// To fuzz another function, add a check here.
const CHECKS: [fn(&Trial); 5] = [each_kernel, parts_add_up, tables, by_edge, the_papers_algorithms];

/// What the bytes stand for.
struct Trial {
    case: Case,
    switches: Switches,
    run: Run,
    expected: Counts,
}

pub fn check(data: &[u8]) {
    let mut choices = Choices(data);
    let levels: Vec<SimdLevel> = SimdLevel::available().collect();
    let switches = Switches {
        kernel: choices.pick(&KERNELS),
        simd: choices.pick(&levels),
        min_width: choices.pick(&[Width::U32, Width::U64, Width::U128]),
        tiny: choices.flag(),
    };
    let run = switched(choices.threads(), switches);
    let case = case(choices);
    let trial = Trial { expected: case.brute_force(), case, switches, run };
    CHECKS.iter().for_each(|check| check(&trial));
}

/// Two bytes make an edge: its ends, then the time since the last and how many copies it has.
fn case(mut choices: Choices) -> Case {
    let delta = choices.byte().into();
    let layers = choices.pick(&[[2, 2], [2, 4], [4, 2], [4, 4], [2, 16], [3, 32], [16, 16]]);
    let mut spare_copies = choices.pick(&[0, 0, 0, 0, 0, 16, 96, MOST_COPIES]);
    let (mut case, mut times) = (Case::default(), vec![0]);
    for _ in 0..MOST_DISTINCT_EDGES {
        if choices.is_empty() {
            break;
        }
        let (ends, timing) = (u32::from(choices.byte()), usize::from(choices.byte()));
        let gap = [0, 0, 1, 1, 1, 2, 9, 100][timing % 8];
        let copies = [0, 0, 0, 0, 1, 2, 20, 270][timing / 8 % 8].min(spare_copies);
        spare_copies -= copies;
        if gap > 0 {
            times.push(times[times.len() - 1] + gap);
        }
        case.upper.extend(repeat_n(ends % layers[0], 1 + copies));
        case.lower.extend(repeat_n(ends / layers[0] % layers[1], 1 + copies));
        case.order.extend(repeat_n(times.len() as Order - 1, 1 + copies));
    }
    let edges = case.order.len() as u32;
    case.upper.iter_mut().chain(&mut case.lower).for_each(|id| *id %= edges);
    Case { reach: reach(&times, delta), ..case }
}

fn each_kernel(Trial { case, switches, run, expected }: &Trial) {
    for kernel in KERNELS {
        let switches = Switches { kernel, ..*switches };
        let counts = sweep::count(&case.graph(), &run.clone().with_switches(switches)).unwrap();
        assert_eq!(counts, *expected, "{switches:?}, {case:?}");
    }
}

fn parts_add_up(Trial { case, switches, run, expected }: &Trial) {
    let parts = NonZeroUsize::new(2).unwrap();
    let count_part = |part| sweep::count_part(&case.graph(), run, part, parts).unwrap();
    assert_eq!(
        (0..parts.get()).map(count_part).sum::<Counts>(),
        *expected,
        "{switches:?}, {case:?}"
    );
}

fn tables(Trial { case, switches, run, .. }: &Trial) {
    let mut found = Vec::new();
    case.for_each_butterfly(|butterfly| found.push(butterfly));
    for (layer, ids) in [(Layer::Upper, &case.upper), (Layer::Lower, &case.lower)] {
        let size = ids.iter().max().map_or(0, |&id| id as usize + 1);
        let (mut vertices, mut pairs) = (vec![Counts::default(); size], BTreeMap::new());
        for butterfly in &found {
            let ends = butterfly.edges.map(|edge| ids[edge]);
            let pair = [ends[0], ends.into_iter().find(|&id| id != ends[0]).unwrap()];
            pairs.entry(pair).or_insert(Counts::default()).0[butterfly.kind] += butterfly.copies;
            for id in pair {
                vertices[id as usize].0[butterfly.kind] += butterfly.copies;
            }
        }
        let by_vertex = sweep::by_vertex(&case.graph(), run, layer).unwrap();
        assert_eq!(by_vertex, vertices, "{layer:?}, {switches:?}, {case:?}");

        let rank = if case.order.len() % 2 == 0 { Rank::Score } else { Rank::Types([true; 6]) };
        let by_pair = |top| sweep::by_pair(&case.graph(), run, layer, rank, top).unwrap();
        let (all, best) = (by_pair(None), by_pair(NonZeroUsize::new(2)));
        let by_ids = all.iter().map(|pair| ([pair.first, pair.second], pair.counts));
        assert_eq!(by_ids.collect::<BTreeMap<_, _>>(), pairs, "{layer:?}, {switches:?}, {case:?}");
        assert_eq!(best, all[..pairs.len().min(2)], "{layer:?}, {rank:?}, {case:?}");
    }
}

fn by_edge(Trial { case, switches, run, .. }: &Trial) {
    for (role, expected) in ROLES.into_iter().zip(case.brute_force_by_edge()) {
        assert_eq!(case.by_edge(run, role), expected, "{role:?}, {switches:?}, {case:?}");
    }
}

fn the_papers_algorithms(Trial { case, run, expected, .. }: &Trial) {
    if case.order.len() <= MOST_EDGES_FOR_THE_PAPER {
        let counts = [tbc::count, tbc_plus::count, tbc_plus_plus::count]
            .map(|count| count(&case.graph(), run).unwrap());
        assert_eq!(counts, [*expected; 3], "{case:?}");
    }
}
