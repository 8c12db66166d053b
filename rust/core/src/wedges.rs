//! Wedges, wedge priority, and the wedge sets `(A, D)`.

use std::cmp::Reverse;

use crate::Error;
use crate::adjacency::{Link, Middle};
use crate::timeline::{Order, Stamp};

/// What a wedge remembers of its two edges: nothing for counting, and which they are for listing.
pub(crate) trait Edges: Copy + Default + Ord {
    fn of(earlier: &Link, later: &Link) -> Self;
}

impl Edges for () {
    fn of(_: &Link, _: &Link) {}
}

impl Edges for [u32; 2] {
    fn of(earlier: &Link, later: &Link) -> Self {
        [earlier.edge, later.edge]
    }
}

/// The two times of a wedge, swapped if need be so that `t_s` is the earlier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge<E = ()> {
    pub t_s: Order,
    pub t_a: Order,
    /// The paper's `t_s + delta`.
    pub reach: Order,
    pub edges: E,
}

impl<E: Edges> Wedge<E> {
    pub fn new(earlier: Stamp, later: Stamp) -> Self {
        Self { t_s: earlier.order, t_a: later.order, reach: earlier.reach, edges: E::default() }
    }

    /// Wedge priority `P_W`, as a sort key: the latest `t_s` first, then the earliest `t_a`.
    pub fn priority(&self) -> (Reverse<Order>, Order, E) {
        (Reverse(self.t_s), self.t_a, self.edges)
    }
}

/// More than memory holds, and few enough to share 64 bits with an order.
pub(crate) const MAX_WEDGES: u64 = 1 << 34;

/// Empties `buffer` and makes room for `wedges`, or fails rather than abort the process.
pub(crate) fn reserve<T>(buffer: &mut Vec<T>, wedges: usize) -> Result<(), Error> {
    buffer.clear();
    let fits = wedges as u64 <= MAX_WEDGES && buffer.try_reserve(wedges).is_ok();
    if fits { Ok(()) } else { Err(Error::TooManyWedges(wedges)) }
}

/// For each of `earlier`, the latest first, the edges of `later` that follow it within `delta`.
fn followers<'a>(
    earlier: &'a [Link],
    later: &'a [Link],
) -> impl Iterator<Item = (&'a Link, &'a [Link])> {
    let (mut from, mut to) = (later.len(), later.len());
    earlier.iter().rev().map(move |link @ Link { stamp, .. }| {
        while from > 0 && later[from - 1].stamp.order > stamp.order {
            from -= 1;
        }
        while to > from && later[to - 1].stamp.order > stamp.reach {
            to -= 1;
        }
        (link, &later[from..to])
    })
}

/// Whether any wedge through `middle` survives the pruning of TBC+.
pub(crate) fn has_wedge(middle: &Middle) -> bool {
    let any = |earlier, later| followers(earlier, later).any(|(_, edges)| !edges.is_empty());
    any(middle.from_start, middle.to_end) || any(middle.to_end, middle.from_start)
}

/// One subset, `A` or `D`, of each wedge set of a pair. They lie end to end, so that merging two
/// neighbours needs no new allocation.
#[derive(Default)]
pub(crate) struct Subsets<E> {
    wedges: Vec<Wedge<E>>,
    /// Set `i` starts at `bounds[i]`.
    bounds: Vec<usize>,
    spare: Vec<Wedge<E>>,
}

impl<E: Edges> Subsets<E> {
    /// Builds a subset from each `(earlier, later)` pair of edge lists, sorted by wedge priority.
    fn fill<'a>(
        &mut self,
        sides: impl Iterator<Item = (&'a [Link], &'a [Link])> + Clone,
    ) -> Result<(), Error> {
        let runs = sides.clone().flat_map(|(earlier, later)| followers(earlier, later));
        let size = runs.map(|(_, edges)| edges.len()).sum();
        reserve(&mut self.wedges, size)?;
        reserve(&mut self.spare, size)?;
        self.bounds.clear();
        self.bounds.push(0);
        for (earlier, later) in sides {
            let start = self.wedges.len();
            for (first, seconds) in followers(earlier, later) {
                self.wedges.extend(seconds.iter().map(|second| Wedge {
                    edges: E::of(first, second),
                    ..Wedge::new(first.stamp, second.stamp)
                }));
            }
            self.wedges[start..].sort_unstable_by_key(Wedge::priority);
            self.bounds.push(self.wedges.len());
        }
        Ok(())
    }

    /// The subset of sets `p..q`, which have been merged into one.
    pub fn get(&self, p: usize, q: usize) -> &[Wedge<E>] {
        &self.wedges[self.bounds[p]..self.bounds[q]]
    }

    /// `Merge`: joins the subset of sets `p..mid` to that of sets `mid..q`, as merge sort does.
    pub fn merge(&mut self, p: usize, mid: usize, q: usize) {
        let (mut out, mut right, end) = (self.bounds[p], self.bounds[mid], self.bounds[q]);
        self.spare.clear();
        self.spare.extend_from_slice(&self.wedges[out..right]);
        for &left in &self.spare {
            while right < end && self.wedges[right].priority() < left.priority() {
                self.wedges[out] = self.wedges[right];
                (out, right) = (out + 1, right + 1);
            }
            self.wedges[out] = left;
            out += 1;
        }
    }
}

/// The paper's `H[w]`: a wedge set for each middle vertex of one pair.
#[derive(Default)]
pub(crate) struct WedgeSets<E> {
    /// Forward wedges: the start vertex's edge comes first.
    pub a: Subsets<E>,
    /// Backward wedges, with their times swapped.
    pub d: Subsets<E>,
}

impl<E: Edges> WedgeSets<E> {
    pub fn fill(&mut self, middles: &[Middle]) -> Result<(), Error> {
        self.a.fill(middles.iter().map(|middle| (middle.from_start, middle.to_end)))?;
        self.d.fill(middles.iter().map(|middle| (middle.to_end, middle.from_start)))
    }
}
