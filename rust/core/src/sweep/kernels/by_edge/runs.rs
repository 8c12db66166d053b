//! Counts a stretch by edge from its runs, with the kernels that a plan picks.
//!
//! The edges of a run have the same counts. Those of a heavy lane come from `heavy`. A light lane's
//! come from `tree`, and from `one_lane` for each heavy one. `one_lane` also subtracts the pairs of
//! wedges in one lane, which the other two count.

use std::ops::Range;
use std::sync::Mutex;

use fearless_simd::{Fallback, Simd};

use super::role::{Role, with_role};
use super::rows::{Row, add_to_totals};
use super::totals::ByEdge;
use super::{heavy, one_lane, tree};
use crate::runtime::buffers::{self, filled};
use crate::runtime::parallel::{self, lock};
use crate::runtime::{Switches, Width};
use crate::sweep::kernels::events::Events;
use crate::sweep::kernels::lanes::Lanes;
use crate::sweep::kernels::plan::Plan;
use crate::sweep::kernels::tree::levels_for;
use crate::sweep::kernels::word::{W32, W64, W128, Word};

pub struct Stretch<'a> {
    runs: &'a Events,
    plan: Plan,
    /// If there are heavy lanes, each run's column in `heavy`, and how many columns there are.
    columns: Vec<u32>,
    width: usize,
    /// For each lane, whether it has two runs on each side.
    have_repeats: Vec<bool>,
    /// How wide a word must be: it holds any edge's counts, and half of it the wedges in `tree`.
    bits: u32,
}

/// A part of the work, which adds to the rows whatever the others have.
enum Task {
    Tree,
    Heavy { columns: Range<usize> },
    LightWithHeavy { heavy: usize },
    SubtractOwn,
}

impl<'a> Stretch<'a> {
    /// The `runs` have at most so many `wedges`, and `lanes` is as the `plan` left it.
    pub fn new(runs: &'a mut Events, wedges: u64, plan: Plan, lanes: &mut Lanes) -> Self {
        let (in_tree, columns, heavy_lanes) = match &plan {
            Plan::Tree => (wedges, Vec::new(), 0),
            Plan::Split(split) => {
                let heavy = runs.select(|lane| split.is_heavy[lane]);
                lanes.pack(&heavy, usize::MAX);
                let mut packed = lanes.of_events(heavy.len());
                let columns = runs.all().iter().map(|run| match split.is_heavy[run.lane()] {
                    true => 2 * packed.next().expect("one for each") + run.side() as u32,
                    false => heavy::NO_COLUMN,
                });
                (split.light_wedges, buffers::collect(columns), lanes.count())
            }
            Plan::Prefix { .. } | Plan::Snapshots => {
                if let Plan::Prefix { is_packed: true } = plan {
                    runs.relabel(lanes.of_events(runs.len()), lanes.count());
                }
                (0, buffers::collect(runs.all().iter().map(|run| run.slot)), runs.lanes)
            }
        };
        let mut sizes = filled([SlotSize::default(); 2], runs.lanes);
        for run in runs.all() {
            let size = &mut sizes[run.lane()][run.side()];
            *size = SlotSize { runs: size.runs + 1, edges: size.edges + run.weight };
        }
        let have_repeats = buffers::collect(sizes.iter().map(|[a, b]| a.runs.min(b.runs) > 1));
        // An edge has one butterfly at most for each of its partners and each wedge.
        let partners = sizes.as_flattened().iter().map(|size| size.edges).max().unwrap_or(0);
        let most = (u128::from(partners) * u128::from(wedges)).max(u128::from(in_tree).pow(2));
        let bits = u128::BITS - most.leading_zeros();
        Self { runs, plan, columns, width: 2 * heavy_lanes, have_repeats, bits }
    }

    /// `edges` has the number of each edge of the runs, in order. Up to so many `pieces` run at once.
    pub fn count<S: Simd>(
        &self,
        simd: S,
        edges: &[u32],
        by_edge: &ByEdge,
        pieces: usize,
        switches: Switches,
    ) {
        let has_tree = matches!(self.plan, Plan::Tree | Plan::Split(_));
        let levels = if has_tree { levels_for(tree::positions(self.runs)) } else { 0 };
        let (is_tiny, portable) = (switches.tiny, Fallback::new());
        with_role!(by_edge.role, ROLE => match (switches.min_width, self.bits, levels) {
            (Width::U32, ..=32, ..=4) => {
                let rows = self.rows::<S, W32, 4, ROLE>(simd, pieces, is_tiny);
                add_to_totals(simd, self.runs, &rows, edges, by_edge);
            }
            (Width::U32 | Width::U64, ..=64, ..=6) => {
                let rows = self.rows::<S, W64, 6, ROLE>(simd, pieces, is_tiny);
                add_to_totals(simd, self.runs, &rows, edges, by_edge);
            }
            _ => {
                let rows = self.rows::<_, W128, 8, ROLE>(portable, pieces, is_tiny);
                add_to_totals(portable, self.runs, &rows, edges, by_edge);
            }
        });
    }

    fn rows<S: Simd, W: Word, const LEVELS: usize, const ROLE: usize>(
        &self,
        simd: S,
        pieces: usize,
        is_tiny: bool,
    ) -> Vec<Row<W>> {
        let Self { runs, plan, width, .. } = self;
        let split = if let Plan::Split(split) = plan { Some(split) } else { None };
        let block = heavy::block_width::<W, ROLE>(runs, width.div_ceil(pieces), is_tiny);
        let tasks = (matches!(plan, Plan::Tree | Plan::Split(_)).then_some(Task::Tree).into_iter())
            .chain(
                (0..*width)
                    .step_by(block)
                    .map(|at| Task::Heavy { columns: at..(at + block).min(*width) }),
            )
            .chain(self.have_repeats.contains(&true).then_some(Task::SubtractOwn))
            .chain(
                (0..split.map_or(0, |split| split.heavy.len()))
                    .map(|heavy| Task::LightWithHeavy { heavy }),
            );
        let (pieces, tasks) = (pieces.min(tasks.size_hint().0), Mutex::new(tasks));
        parallel::sum(
            pieces,
            0..pieces,
            &mut (),
            |_| (),
            |(), _| {
                let (mut rows, slots) = (Vec::new(), &mut Vec::new());
                for task in std::iter::from_fn(|| lock(&tasks).next()) {
                    if rows.is_empty() {
                        rows = filled(Row::default(), runs.len());
                    }
                    match (task, split) {
                        (Task::Tree, None) => {
                            tree::count::<S, W, LEVELS, ROLE>(simd, runs, &mut rows)
                        }
                        (Task::Tree, Some(split)) => {
                            let light = runs.select(|lane| !split.is_heavy[lane]);
                            let mut found = filled(Row::default(), light.len());
                            tree::count::<S, W, LEVELS, ROLE>(simd, &light, &mut found);
                            let own = rows
                                .iter_mut()
                                .zip(runs.all())
                                .filter(|(_, run)| !split.is_heavy[run.lane()]);
                            own.zip(found).for_each(|((row, _), found)| *row += found);
                        }
                        (Task::Heavy { columns }, _) => {
                            heavy::count::<S, W, ROLE>(
                                simd,
                                runs,
                                &self.columns,
                                columns,
                                &mut rows,
                            );
                        }
                        (Task::LightWithHeavy { heavy }, split) => {
                            let split = split.expect("only a split has both");
                            one_lane::add_heavy::<W, ROLE>(runs, split, heavy, slots, &mut rows);
                        }
                        (Task::SubtractOwn, _) => {
                            one_lane::subtract_own::<W, ROLE>(
                                runs,
                                &self.have_repeats,
                                slots,
                                &mut rows,
                            );
                        }
                    }
                }
                rows
            },
        )
    }
}

#[derive(Clone, Copy, Default)]
struct SlotSize {
    runs: u32,
    edges: u32,
}
