//! TBC+: wedge sets, combined through `HP`.

use std::ops::Range;

use crate::combine::{self, Visited};
use crate::counts::{CROSSING, DISJOINT, NESTED};
use crate::timeline::Order;
use crate::wedges::Wedge;
use crate::{Counts, Error, Graph, Run};

/// Counts with TBC+. A query visits every live `t_s`, so two hubs take quadratic time.
pub fn count(graph: &Graph, run: &Run) -> Result<Counts, Error> {
    combine::count::<Hp>(graph, run)
}

/// `HP`: for each `t_s`, the ascending `t_a` of its wedges.
///
/// Keys arrive in order and are only ever walked, never looked up, so a list serves for the
/// paper's hash map, and all the arrays share one buffer.
#[derive(Default)]
struct Hp {
    keys: Vec<Key>,
    t_a: Vec<Order>,
}

struct Key {
    t_s: Order,
    /// This key's part of `Hp::t_a`. Never empty.
    array: Range<usize>,
}

impl Visited for Hp {
    fn clear(&mut self) {
        self.keys.clear();
        self.t_a.clear();
    }

    fn delete(&mut self, bound: Order) {
        self.keys.retain_mut(|Key { array, .. }| {
            while array.end > array.start && self.t_a[array.end - 1] > bound {
                array.end -= 1;
            }
            array.end > array.start
        });
    }

    fn query(&self, t_a: Order) -> [usize; 3] {
        let mut found = [0; 3];
        for key in &self.keys {
            let array = &self.t_a[key.array.clone()];
            if key.t_s > t_a {
                found[DISJOINT] += array.len();
            } else if key.t_s < t_a {
                found[CROSSING] += array.len() - array.partition_point(|&t| t <= t_a);
                found[NESTED] += array.partition_point(|&t| t < t_a);
            }
        }
        found
    }

    fn insert(&mut self, wedge: Wedge) {
        let position = self.t_a.len();
        self.t_a.push(wedge.t_a);
        match self.keys.last_mut() {
            Some(key) if key.t_s == wedge.t_s => key.array.end += 1,
            _ => self.keys.push(Key { t_s: wedge.t_s, array: position..position + 1 }),
        }
    }
}
