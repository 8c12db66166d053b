//! TBC+: wedge sets, combined through `HP`.

use std::ops::Range;

use crate::combine::{self, Counting, Visited};
use crate::counts::{CROSSING, DISJOINT, NESTED};
use crate::run::memory;
use crate::timeline::Order;
use crate::wedges::{Edges, Wedge};
use crate::{Counts, Error, Graph, Run};

/// Counts with TBC+. A query visits every live `t_s`, so two hubs take quadratic time.
pub fn count(graph: &Graph, run: &Run) -> Result<Counts, Error> {
    combine::count::<Hp<()>>(graph, run)
}

/// `HP`: for each `t_s`, the ascending `t_a` of its wedges.
///
/// Keys arrive in order and are only ever walked, never looked up, so a list serves for the
/// paper's hash map, and all the arrays share one buffer.
#[derive(Default)]
pub(crate) struct Hp<E> {
    keys: Vec<Key>,
    t_a: Vec<Order>,
    /// Beside `t_a`.
    edges: Vec<E>,
}

struct Key {
    t_s: Order,
    /// This key's part of `Hp::t_a`. Never empty.
    array: Range<usize>,
}

impl<E> Hp<E> {
    /// Each key, with its wedges' `t_a` and edges.
    pub fn arrays(&self) -> impl Iterator<Item = (Order, &[Order], &[E])> {
        let keys = self.keys.iter();
        keys.map(|key| (key.t_s, &self.t_a[key.array.clone()], &self.edges[key.array.clone()]))
    }
}

impl<E: Edges> Visited for Hp<E> {
    type Edges = E;

    fn clear(&mut self) {
        self.keys.clear();
        self.t_a.clear();
        self.edges.clear();
    }

    fn delete(&mut self, bound: Order, _: &Run) {
        self.keys.retain_mut(|Key { array, .. }| {
            while array.end > array.start && self.t_a[array.end - 1] > bound {
                array.end -= 1;
            }
            array.end > array.start
        });
    }

    fn insert(&mut self, wedge: Wedge<E>) {
        let position = self.t_a.len();
        memory::make_room(&mut self.t_a, 1);
        memory::make_room(&mut self.edges, 1);
        self.t_a.push(wedge.t_a);
        self.edges.push(wedge.edges);
        match self.keys.last_mut() {
            Some(key) if key.t_s == wedge.t_s => key.array.end += 1,
            _ => {
                memory::make_room(&mut self.keys, 1);
                self.keys.push(Key { t_s: wedge.t_s, array: position..position + 1 });
            }
        }
    }
}

impl Counting for Hp<()> {
    fn query(&self, t_a: Order) -> [usize; 3] {
        let mut found = [0; 3];
        for (t_s, array, _) in self.arrays() {
            if t_s > t_a {
                found[DISJOINT] += array.len();
            } else if t_s < t_a {
                found[CROSSING] += array.len() - array.partition_point(|&t| t <= t_a);
                found[NESTED] += array.partition_point(|&t| t < t_a);
            }
        }
        found
    }
}
