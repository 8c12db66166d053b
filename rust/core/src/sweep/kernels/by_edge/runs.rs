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
use crate::sweep::kernels::split::Split;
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
enum Task<'a> {
    Tree,
    LightTree(&'a Split),
    Heavy { columns: Range<usize> },
    LightWithHeavy { split: &'a Split, heavy: usize },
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

    /// `heavy` takes a `block` of columns at a time.
    fn tasks(&self, block: usize) -> impl Iterator<Item = Task<'_>> {
        let (tree, split) = match &self.plan {
            Plan::Tree => (Some(Task::Tree), None),
            Plan::Split(split) => (Some(Task::LightTree(split)), Some(split)),
            Plan::Prefix { .. } | Plan::Snapshots => (None, None),
        };
        let width = self.width;
        let heavy = (0..width)
            .step_by(block)
            .map(move |at| Task::Heavy { columns: at..width.min(at + block) });
        let own = self.have_repeats.contains(&true).then_some(Task::SubtractOwn);
        let mixed = split.into_iter().flat_map(|split| {
            (0..split.heavy.len()).map(move |heavy| Task::LightWithHeavy { split, heavy })
        });
        tree.into_iter().chain(heavy).chain(own).chain(mixed)
    }

    fn rows<S: Simd, W: Word, const LEVELS: usize, const ROLE: usize>(
        &self,
        simd: S,
        pieces: usize,
        is_tiny: bool,
    ) -> Vec<Row<W>> {
        let block = heavy::block_width::<W, ROLE>(self.runs, self.width.div_ceil(pieces), is_tiny);
        let (pieces, tasks) =
            (self.tasks(block).take(pieces).count(), Mutex::new(self.tasks(block)));
        let take_tasks = |(): &mut (), _| {
            let (mut rows, mut slots) = (Vec::new(), Vec::new());
            for task in std::iter::from_fn(|| lock(&tasks).next()) {
                if rows.is_empty() {
                    rows = filled(Row::default(), self.runs.len());
                }
                self.run::<S, W, LEVELS, ROLE>(simd, task, &mut slots, &mut rows);
            }
            rows
        };
        parallel::sum(pieces, 0..pieces, &mut (), |_| (), take_tasks)
    }

    fn run<S: Simd, W: Word, const LEVELS: usize, const ROLE: usize>(
        &self,
        simd: S,
        task: Task,
        slots: &mut Vec<one_lane::Slot<W>>,
        rows: &mut [Row<W>],
    ) {
        let runs = self.runs;
        match task {
            Task::Tree => tree::count::<S, W, LEVELS, ROLE>(simd, runs, rows),
            Task::LightTree(Split { is_heavy, .. }) => {
                let light = runs.select(|lane| !is_heavy[lane]);
                let mut found = filled(Row::default(), light.len());
                tree::count::<S, W, LEVELS, ROLE>(simd, &light, &mut found);
                let own = rows.iter_mut().zip(runs.all()).filter(|(_, run)| !is_heavy[run.lane()]);
                own.zip(found).for_each(|((row, _), found)| *row += found);
            }
            Task::Heavy { columns } => {
                heavy::count::<S, W, ROLE>(simd, runs, &self.columns, columns, rows)
            }
            Task::LightWithHeavy { split, heavy } => {
                one_lane::add_heavy::<W, ROLE>(runs, split, heavy, slots, rows)
            }
            Task::SubtractOwn => {
                one_lane::subtract_own::<W, ROLE>(runs, &self.have_repeats, slots, rows)
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct SlotSize {
    runs: u32,
    edges: u32,
}
