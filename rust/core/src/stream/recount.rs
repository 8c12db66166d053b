//! A change that is large for its window is cheapest to count with the sweep.
//!
//! The butterflies of a batch lie within `delta` of it. So they are what the sweep finds in that
//! slice of time, less what it finds there without the batch. Where such slices are most of the
//! window, one sweep of the new window is cheaper still.

use std::ops::Range;

use super::edges::{Edge, Edges, LOWER, UPPER, without};
use super::keys::{ALL_KEYS, Key, Rule};
use super::{Change, Difference};
use crate::run::{Pulse, memory};
use crate::sweep::{self, Tuning};
use crate::timeline::Order;
use crate::{Counts, Error, Graph, Run};

/// A sweep of no more edges ends too soon to be worth watching, whatever their shape.
const SHORT_SWEEP: usize = 2048;

/// How a change would be swept.
pub(super) struct Plan {
    /// For the removed edges and the added ones, or `None` to sweep the whole window.
    slices: Option<[Range<Key>; 2]>,
    /// How many edges that sweeps in all.
    pub size: usize,
}

impl Plan {
    /// `edges` are those before the change.
    pub fn new(edges: &Edges, rule: Rule, change: Change) -> Self {
        let slices = [change.removed, change.added].map(|batch| {
            batch.first().zip(batch.last()).map_or(0..0, |(a, b)| rule.around(a.key, b.key))
        });
        let sliced: usize = slices.iter().map(|keys| 2 * edges.within(keys).len()).sum();
        let sliced = sliced + change.added.len() - change.removed.len();
        let whole = edges.all().len() + change.added.len() - change.removed.len();
        if sliced < whole {
            Self { slices: Some(slices), size: sliced }
        } else {
            Self { slices: None, size: whole }
        }
    }

    /// `edges` hold the removed edges and the added ones. `old` are the counts before the change.
    pub fn count(
        &self,
        edges: &Edges,
        rule: Rule,
        change: Change,
        old: Counts,
        columns: &mut Columns,
        run: &Run,
    ) -> Result<Difference, Error> {
        let Change { removed, added } = change;
        let mut left = self.size;
        let mut count = |keys: &Range<Key>, a: &[Edge], b: &[Edge]| {
            columns.ensure_room(edges.within(keys).len())?;
            columns.fill(edges, rule, without(without(edges.within(keys), a), b), run)?;
            let share = (columns.order.len() as f64 / left.max(1) as f64).min(1.0);
            left = left.saturating_sub(columns.order.len());
            run.stage(share, || columns.count(run))
        };
        let mut work = || match &self.slices {
            None => Ok(Difference { lost: old, gained: count(&ALL_KEYS, removed, &[])? }),
            Some([older, newer]) => Ok(Difference {
                lost: count(older, added, &[])? - count(older, added, removed)?,
                gained: count(newer, removed, &[])? - count(newer, removed, added)?,
            }),
        };
        if self.size > SHORT_SWEEP { run.watched(work) } else { work() }
    }
}

/// Some of a stream's edges as a [`Graph`] takes them.
#[derive(Default)]
pub(super) struct Columns {
    /// For each layer and id, one more than its dense id. All zero between fills.
    numbers: [Vec<u32>; 2],
    ends: [Vec<u32>; 2],
    order: Vec<Order>,
    reach: Vec<Order>,
}

impl Columns {
    /// For a fill with up to so many `edges`.
    fn ensure_room(&self, edges: usize) -> Result<(), Error> {
        let new = edges.saturating_sub(self.order.capacity());
        // Vectors double as they grow.
        memory::ensure(2 * (edges * size_of::<Key>() + new * 4 * size_of::<Order>()))
    }

    fn fill<'a>(
        &mut self,
        all: &Edges,
        rule: Rule,
        edges: impl Iterator<Item = &'a Edge>,
        run: &Run,
    ) -> Result<(), Error> {
        let (mut seen, mut moments) = ([Vec::new(), Vec::new()], Vec::new());
        for layer in [UPPER, LOWER] {
            self.numbers[layer].resize(all.id_limit(layer), 0);
            self.ends[layer].clear();
        }
        self.order.clear();
        let mut pulse = Pulse::new(run);
        for edge in edges.take_while(|_| pulse.step(1).is_ok()) {
            for (layer, vertex) in edge.ends.into_iter().enumerate() {
                let number = &mut self.numbers[layer][vertex as usize];
                if *number == 0 {
                    seen[layer].push(vertex);
                    *number = seen[layer].len() as u32;
                }
                self.ends[layer].push(*number - 1);
            }
            if moments.last() != Some(&rule.moment(edge.key)) {
                moments.push(rule.moment(edge.key));
            }
            self.order.push(moments.len() as Order - 1);
        }
        for (numbers, seen) in self.numbers.iter_mut().zip(seen) {
            seen.into_iter().for_each(|vertex| numbers[vertex as usize] = 0);
        }
        run.check()?;
        let mut beyond = 0;
        self.reach.clear();
        let unstopped = moments.iter().take_while(|_| pulse.step(1).is_ok());
        self.reach.extend(unstopped.map(|&moment| {
            let end = rule.after(moment).end;
            beyond += moments[beyond..].iter().take_while(|&&later| later < end).count();
            beyond as Order - 1
        }));
        run.check()
    }

    fn count(&self, run: &Run) -> Result<Counts, Error> {
        let graph = Graph::new(&self.ends[UPPER], &self.ends[LOWER], &self.order, &self.reach)?;
        sweep::count(&graph, run, Tuning::default())
    }
}
