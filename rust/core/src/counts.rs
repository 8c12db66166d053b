//! The six totals, and how two wedges name a type.

use std::ops::AddAssign;

/// Offset of the types whose wedges do not overlap in time.
pub(crate) const DISJOINT: usize = 0;
/// Offset of the types whose wedges overlap in part.
pub(crate) const CROSSING: usize = 1;
/// Offset of the types where one wedge covers the other.
pub(crate) const NESTED: usize = 2;
/// Added to the offset when one wedge is forward and the other backward.
pub(crate) const OPPOSITE: usize = 3;

/// The number of butterflies of each type, T0 to T5.
///
/// [`MAX_EDGES`](crate::MAX_EDGES) to the fourth power is below `2^120`, so no total overflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts(pub [u128; 6]);

impl Counts {
    /// The same butterflies seen from the other layer: the paper's type conversion, `type ^ 1`.
    pub(crate) fn with_layers_swapped(self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind ^ 1]))
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        for (sum, count) in self.0.iter_mut().zip(other.0) {
            *sum += count;
        }
    }
}
