//! `Combine`, `Recur` and `SetCross`: the frame that TBC+ and TBC++ share.

use crate::adjacency::{Middle, sum_over_pairs};
use crate::counts::OPPOSITE;
use crate::timeline::Order;
use crate::wedges::{Wedge, WedgeSets, has_wedge};
use crate::{Counts, Error, Graph, Run};

/// The wedges of one subset that `SetCross` has passed: `HP` in TBC+, `TA` and `TS` in TBC++.
pub(crate) trait Visited: Default {
    fn clear(&mut self);
    /// `Delete`: forgets the wedges that end after `bound`.
    fn delete(&mut self, bound: Order);
    /// `Query`: how many wedges are disjoint from, cross, and nest in one that starts before them
    /// all and ends at `t_a`.
    fn query(&self, t_a: Order) -> [usize; 3];
    /// `Insert`: wedges arrive in order of wedge priority.
    fn insert(&mut self, wedge: Wedge);
}

/// TBC+ or TBC++, depending on `V`.
pub(crate) fn count<V: Visited>(graph: &Graph, run: &Run) -> Result<Counts, Error> {
    sum_over_pairs(graph, run, has_wedge, || {
        let mut combiner = Combiner::<V> {
            sets: WedgeSets::default(),
            visited: Default::default(),
            counts: Counts::default(),
            run,
        };
        move |middles: &[Middle]| combiner.combine(middles)
    })
}

/// Where `SetCross` keeps each of its four subsets.
const A_I: usize = 0;
const D_I: usize = 1;
const A_J: usize = 2;
const D_J: usize = 3;

/// For each subset, the other set's subsets of the same and of the opposite direction.
const QUERIED: [[usize; 2]; 4] = [[A_J, D_J], [D_J, A_J], [A_I, D_I], [D_I, A_I]];

struct Combiner<'a, V> {
    sets: WedgeSets,
    visited: [V; 4],
    counts: Counts,
    run: &'a Run,
}

impl<V: Visited> Combiner<'_, V> {
    fn combine(&mut self, middles: &[Middle]) -> Result<Counts, Error> {
        self.sets.fill(middles)?;
        self.recur(0, middles.len())?;
        Ok(std::mem::take(&mut self.counts))
    }

    fn recur(&mut self, p: usize, q: usize) -> Result<(), Error> {
        if p + 1 >= q {
            return Ok(());
        }
        let mid = (p + q) / 2;
        self.recur(p, mid)?;
        self.recur(mid, q)?;
        self.set_cross(p, mid, q)?;
        self.sets.a.merge(p, mid, q);
        self.sets.d.merge(p, mid, q);
        Ok(())
    }

    /// Counts the butterflies with one wedge in sets `p..mid` and the other in sets `mid..q`.
    fn set_cross(&mut self, p: usize, mid: usize, q: usize) -> Result<(), Error> {
        let WedgeSets { a, d } = &self.sets;
        let mut rest = [a.get(p, mid), d.get(p, mid), a.get(mid, q), d.get(mid, q)];
        self.visited.iter_mut().for_each(V::clear);
        // `visited` holds only wedges that start after `maxn`.
        while let Some(&maxn) = rest.iter().filter_map(|b| b.first()).max_by_key(|w| w.t_s) {
            self.run.check()?;
            for visited in &mut self.visited {
                visited.delete(maxn.reach);
            }
            let current = rest.each_mut().map(|b| {
                let size = b.iter().take_while(|wedge| wedge.t_s == maxn.t_s).count();
                let current;
                (current, *b) = b.split_at(size);
                current
            });
            for (wedges, [same, opposite]) in current.into_iter().zip(QUERIED) {
                for wedge in wedges {
                    for (other, direction) in [(same, 0), (opposite, OPPOSITE)] {
                        let found = self.visited[other].query(wedge.t_a);
                        for (coverage, count) in found.into_iter().enumerate() {
                            self.counts.0[direction + coverage] += count as u128;
                        }
                    }
                }
            }
            for (wedges, visited) in current.into_iter().zip(&mut self.visited) {
                wedges.iter().for_each(|&wedge| visited.insert(wedge));
            }
        }
        Ok(())
    }
}
