//! The checked input of every algorithm.

use super::checks::{ascends, require, vectorized};
use super::{Order, Stamp};
use crate::runtime::Error;

/// The most edges in a graph. Indexes hold each edge twice and each vertex once, and address them
/// with 32 bits.
pub const MAX_EDGES: usize = 1_000_000_000;

/// One of a graph's two sets of vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// Who.
    Upper,
    /// What.
    Lower,
}

/// The layers as indexes.
pub(crate) const UPPER: usize = Layer::Upper as usize;
pub(crate) const LOWER: usize = Layer::Lower as usize;

/// A temporal bipartite graph and a `delta`, as borrowed columns in time order.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    upper: &'a [u32],
    lower: &'a [u32],
    pub(crate) order: &'a [Order],
    pub(crate) reach: &'a [Order],
    pub(crate) upper_count: usize,
    pub(crate) vertex_count: usize,
}

/// An edge, with the lower layer's ids numbered on from the upper layer's.
pub(crate) struct Edge {
    pub upper: usize,
    pub lower: usize,
    pub stamp: Stamp,
}

impl<'a> Graph<'a> {
    /// Checks the columns, so that no algorithm has to.
    ///
    /// Edge `e` joins `upper[e]` to `lower[e]` at `order[e]`. Each layer has its own dense ids.
    /// `reach[o]` is the last order within `delta` of order `o`.
    pub fn new(
        upper: &'a [u32],
        lower: &'a [u32],
        order: &'a [Order],
        reach: &'a [Order],
    ) -> Result<Self, Error> {
        let graph = Self::without_reaches([upper, lower], order, reach.len())?;
        require(
            vectorized(
                #[inline(always)]
                || ascends(reach),
            ),
            "orders and reaches must ascend",
        )?;
        require(
            reach.last().is_none_or(|&last| (last as usize) < reach.len()),
            "an order has no reach",
        )?;
        let is_ahead = vectorized(
            #[inline(always)]
            || reach.iter().zip(0..).fold(true, |all, (&to, from)| all & (to >= from)),
        );
        require(is_ahead, "a reach is in the past")?;
        Ok(Self { reach, ..graph })
    }

    /// A graph of so many `orders`, for an algorithm that gets its reaches from elsewhere.
    pub(crate) fn without_reaches(
        [upper, lower]: [&'a [u32]; 2],
        order: &'a [Order],
        orders: usize,
    ) -> Result<Self, Error> {
        let edges = order.len();
        require(upper.len() == edges && lower.len() == edges, "the columns differ in length")?;
        require(edges.max(orders) <= MAX_EDGES, "too many edges")?;
        let (is_sorted, upper_count, lower_count) = vectorized(
            #[inline(always)]
            || (ascends(order), layer_size(upper), layer_size(lower)),
        );
        require(is_sorted, "orders and reaches must ascend")?;
        let mut extremes = [order.first(), order.last()].into_iter().flatten();
        require(extremes.all(|&order| (order as usize) < orders), "an order has no reach")?;
        require(upper_count.max(lower_count) <= edges, "vertex ids must be dense")?;
        let vertex_count = upper_count + lower_count;
        Ok(Self { upper, lower, order, reach: &[], upper_count, vertex_count })
    }

    /// The same edges on another timeline, which must obey the rules of [`Graph::new`].
    pub(crate) fn with_timeline(&self, order: &'a [Order], reach: &'a [Order]) -> Self {
        Self { order, reach, ..*self }
    }

    /// Each edge's upper id, and each edge's lower id.
    pub(crate) fn ends(&self) -> [&'a [u32]; 2] {
        [self.upper, self.lower]
    }

    /// The number of ids in each layer.
    pub(crate) fn sizes(&self) -> [usize; 2] {
        [self.upper_count, self.vertex_count - self.upper_count]
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.order.len()
    }

    /// The edges in time order.
    pub(crate) fn edges(&self) -> impl DoubleEndedIterator<Item = Edge> + ExactSizeIterator {
        let ends = self.upper.iter().zip(self.lower);
        ends.zip(self.order).map(|((&upper, &lower), &order)| Edge {
            upper: upper as usize,
            lower: self.upper_count + lower as usize,
            stamp: Stamp { order, reach: self.reach[order as usize] },
        })
    }
}

#[inline(always)]
fn layer_size(ids: &[u32]) -> usize {
    ids.iter().fold(0, |most, &id| id.max(most)) as usize + usize::from(!ids.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn broken_columns_are_refused_with_the_rule() {
        let refusal =
            |upper, order, reach| Graph::new(upper, &[0, 0], order, reach).unwrap_err().to_string();
        assert_eq!(refusal(&[0], &[0, 1], &[1, 1]), "the columns differ in length");
        assert_eq!(refusal(&[0, 1], &[1, 0], &[1, 1]), "orders and reaches must ascend");
        assert_eq!(refusal(&[0, 1], &[-1, 0], &[1, 1]), "an order has no reach");
        assert_eq!(refusal(&[0, 1], &[0, 2], &[1, 1]), "an order has no reach");
        assert_eq!(refusal(&[0, 1], &[0, 1], &[1, 2]), "an order has no reach");
        assert_eq!(refusal(&[0, 1], &[0, 1], &[0, 0]), "a reach is in the past");
        assert_eq!(refusal(&[0, 2], &[0, 1], &[1, 1]), "vertex ids must be dense");
    }
}
