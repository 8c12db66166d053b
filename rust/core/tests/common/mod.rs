//! Graphs to test with, and their butterflies by the definition.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::num::NonZeroUsize;

use tbfc_core::model::{self, Order};
use tbfc_core::runtime::{Kernel, Switches};
use tbfc_core::stream::{Algorithm, Row};
use tbfc_core::sweep::{self, Role};
use tbfc_core::{Counts, Graph, Run};

pub const KERNELS: [Option<Kernel>; 7] = [
    None,
    Some(Kernel::AllPairs),
    Some(Kernel::HitPairs),
    Some(Kernel::Tree),
    Some(Kernel::Prefix),
    Some(Kernel::Snapshots),
    Some(Kernel::Split),
];

pub const ROLES: [Role; 3] = [Role::Any, Role::First, Role::Last];

pub const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Stbc, Algorithm::StbcPlus, Algorithm::Sweep];

/// A run that uses its threads on the smallest graph.
pub fn threads(count: usize) -> Run {
    switched(count, Switches { tiny: true, ..Switches::default() })
}

pub fn switched(threads: usize, switches: Switches) -> Run {
    Run::new(NonZeroUsize::new(threads)).with_switches(switches)
}

pub fn reach(times: &[i64], delta: u64) -> Vec<Order> {
    model::reach(times, delta, &threads(1)).unwrap()
}

/// The columns of a [`Graph`].
#[derive(Debug, Default)]
pub struct Case {
    pub upper: Vec<u32>,
    pub lower: Vec<u32>,
    pub order: Vec<Order>,
    pub reach: Vec<Order>,
}

/// Four edges in time order, by their places in a [`Case`].
pub struct Butterfly {
    pub kind: usize,
    pub edges: [usize; 4],
    /// How many butterflies it stands for, since copies that follow an edge are not tried apart.
    pub copies: u128,
}

impl Case {
    pub fn random(seed: u64, edges: usize, layers: [u32; 2], moments: Order, delta: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let [upper, lower] = layers.map(|size| (0..edges).map(|_| random.u32(..size)).collect());
        let mut order: Vec<Order> = (0..edges).map(|_| random.i32(0..moments)).collect();
        order.sort_unstable();
        let times: Vec<i64> = (0..moments.into()).collect();
        Self { upper, lower, order, reach: reach(&times, delta) }
    }

    /// The edges of a stream, given by position.
    pub fn of_rows(rows: &[Row], delta: i128, ties_by_row: bool) -> Self {
        let up_to = |time: i128| rows.partition_point(|row| row.1 <= time) as Order;
        let order_of = |(at, row): (Order, &Row)| if ties_by_row { at } else { up_to(row.1 - 1) };
        let [upper, lower] = [0, 1].map(|layer| {
            let first_with = |row: &Row| rows.iter().position(|to| to.0[layer] == row.0[layer]);
            rows.iter().flat_map(first_with).map(|id| id as u32).collect()
        });
        let reach = rows.iter().map(|row| up_to(row.1.saturating_add(delta)) - 1).collect();
        Self { upper, lower, order: (0..).zip(rows).map(order_of).collect(), reach }
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph::new(&self.upper, &self.lower, &self.order, &self.reach).unwrap()
    }

    pub fn brute_force(&self) -> Counts {
        let mut counts = Counts::default();
        self.for_each_butterfly(|found| counts.0[found.kind] += found.copies);
        counts
    }

    pub fn by_edge(&self, run: &Run, role: Role) -> Vec<Counts> {
        let mut table = vec![Counts::default(); self.order.len()];
        sweep::by_edge(&self.graph(), run, role, |edge, counts| table[edge] += counts).unwrap();
        table
    }

    /// For each of the [`ROLES`].
    pub fn brute_force_by_edge(&self) -> [Vec<Counts>; 3] {
        let edge = |at: usize| (self.upper[at], self.lower[at], self.order[at]);
        let mut tables = ROLES.map(|_| vec![Counts::default(); self.order.len()]);
        self.for_each_butterfly(|Butterfly { kind, edges, copies }| {
            for (table, edges) in tables.iter_mut().zip([&edges[..], &edges[..1], &edges[3..]]) {
                for &first in edges {
                    let same =
                        (first..table.len()).take_while(|&at| edge(at) == edge(first)).count();
                    let rows = &mut table[first..first + same];
                    rows.iter_mut().for_each(|row| row.0[kind] += copies / same as u128);
                }
            }
        });
        tables
    }

    /// Extends each first edge by every three later ones, and looks their order up.
    pub fn for_each_butterfly(&self, mut visit: impl FnMut(Butterfly)) {
        // Each later edge as (other upper vertex?, other lower vertex?).
        let (ux, wv, wx) = ((false, true), (true, false), (true, true));
        let types =
            [[wv, ux, wx], [ux, wv, wx], [ux, wx, wv], [wv, wx, ux], [wx, wv, ux], [wx, ux, wv]];
        let ends = |edge: usize| (self.upper[edge], self.lower[edge]);
        let all: Vec<usize> = (0..self.order.len()).collect();
        let same = |&a: &usize, &b: &usize| (ends(a), self.order[a]) == (ends(b), self.order[b]);
        let runs: Vec<&[usize]> = all.chunk_by(same).collect();

        // The runs that may follow `taken`: later, within `delta`, and a new side of its rectangle.
        let after = |taken: &[&[usize]]| -> Vec<&[usize]> {
            let (first, latest) = (taken[0][0], taken[taken.len() - 1][0]);
            let span = self.order[latest] + 1..=self.reach[self.order[first] as usize];
            let fits = |next: usize| {
                let edges = || taken.iter().map(|run| run[0]);
                let has_one_other = |ids: &[u32]| {
                    ids[next] == ids[first]
                        || edges().all(|edge| ids[edge] == ids[first] || ids[edge] == ids[next])
                };
                span.contains(&self.order[next])
                    && has_one_other(&self.upper)
                    && has_one_other(&self.lower)
                    && edges().all(|edge| ends(edge) != ends(next))
            };
            runs.iter().copied().filter(|run| fits(run[0])).collect()
        };
        for &a in &runs {
            for b in after(&[a]) {
                for c in after(&[a, b]) {
                    for d in after(&[a, b, c]) {
                        let (u, v) = ends(a[0]);
                        let names = [b, c, d].map(|run| (ends(run[0]).0 != u, ends(run[0]).1 != v));
                        visit(Butterfly {
                            kind: types.iter().position(|&order| order == names).unwrap(),
                            edges: [a, b, c, d].map(|run| run[0]),
                            copies: [a, b, c, d].iter().map(|run| run.len() as u128).product(),
                        });
                    }
                }
            }
        }
    }
}
