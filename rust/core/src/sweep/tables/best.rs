//! What makes one pair better than another.

use std::cmp::Reverse;

use super::activity::Activity;
use crate::model::Counts;
use crate::runtime::best::Ranking;

/// Norms are raised by this factor, which is far more than rounding can take from them.
const MARGIN: f64 = 1.0 + 1e-9;

/// Two vertices of one layer, with the butterflies whose earliest edge is at the `first`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    /// Its id.
    pub first: u32,
    /// The other's.
    pub second: u32,
    /// Named from the upper layer's side.
    pub counts: Counts,
    /// Their total, corrected for how busy the two are.
    pub score: f64,
}

/// What makes one pair better than another. Ties go to the larger total, then to smaller ids.
#[derive(Clone, Copy, Debug)]
pub enum Rank {
    /// The sum of the chosen types.
    Types([bool; 6]),
    /// [`Pair::score`].
    Score,
}

impl Rank {
    /// No pair's [`Ranking::measure`] is above the product of this for its two vertices.
    pub(super) fn bound(self, activity: &Activity) -> f64 {
        match self {
            Self::Score if activity.norm > 0.0 => activity.norm / activity.weight * MARGIN,
            _ => activity.norm * MARGIN,
        }
    }
}

impl Ranking<Pair> for Rank {
    type Key = (Reverse<(u128, u128)>, u32, u32);

    fn measure(self, pair: &Pair) -> f64 {
        match self {
            Self::Types(types) => sum_of(types, pair) as f64,
            Self::Score => pair.score,
        }
    }

    /// Positive floats are in the order of their bits.
    fn key(self, pair: &Pair) -> Self::Key {
        let exact = match self {
            Self::Types(types) => sum_of(types, pair),
            Self::Score => pair.score.to_bits().into(),
        };
        (Reverse((exact, pair.counts.total())), pair.first, pair.second)
    }
}

fn sum_of(types: [bool; 6], pair: &Pair) -> u128 {
    types.iter().zip(pair.counts.0).map(|(&chosen, count)| if chosen { count } else { 0 }).sum()
}
