//! TBC++: wedge sets, combined through the trees `TA` and `TS`.

use indexset::BTreeSet;

use crate::combine::{self, Visited};
use crate::timeline::Order;
use crate::wedges::Wedge;
use crate::{Counts, Error, Graph, Run};

/// Counts with TBC++, whose every step on a wedge is logarithmic.
pub fn count(graph: &Graph, run: &Run) -> Result<Counts, Error> {
    combine::count::<Trees>(graph, run)
}

/// `TA` and `TS`: the same wedges, by `t_a` and by `t_s`.
///
/// The paper's are red-black trees that know each key's rank; these are B-trees that do. A serial
/// number keeps equal times apart.
#[derive(Default)]
struct Trees {
    ta: BTreeSet<(Order, usize)>,
    ts: BTreeSet<(Order, usize)>,
    /// The `t_s` of each serial number.
    t_s: Vec<Order>,
}

/// `count(< t)`.
fn before(tree: &BTreeSet<(Order, usize)>, t: Order) -> usize {
    tree.rank(&(t, 0))
}

/// `count(> t)`.
fn after(tree: &BTreeSet<(Order, usize)>, t: Order) -> usize {
    tree.len() - before(tree, t + 1)
}

impl Visited for Trees {
    fn clear(&mut self) {
        // `BTreeSet::clear` allocates, which costs more than removing a few wedges.
        self.delete(-1);
        self.t_s.clear();
    }

    fn delete(&mut self, bound: Order) {
        while let Some(&(_, serial)) = self.ta.last().filter(|&&(t_a, _)| t_a > bound) {
            self.ta.pop_last();
            self.ts.remove(&(self.t_s[serial], serial));
        }
    }

    fn query(&self, t_a: Order) -> [usize; 3] {
        if self.ta.is_empty() {
            return [0; 3];
        }
        let disjoint = after(&self.ts, t_a);
        let crossing = after(&self.ta, t_a) - after(&self.ts, t_a - 1);
        [disjoint, crossing, before(&self.ta, t_a)]
    }

    fn insert(&mut self, wedge: Wedge) {
        let serial = self.t_s.len();
        self.t_s.push(wedge.t_s);
        self.ta.insert((wedge.t_a, serial));
        self.ts.insert((wedge.t_s, serial));
    }
}
