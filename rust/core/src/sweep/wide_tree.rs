//! Fenwick trees with sixteen children to a node, so that an update is one vector add per level.

use super::word::Word;

const DIGIT_BITS: usize = 4;
const FAN_OUT: usize = 1 << DIGIT_BITS;

/// For each tree and child, the items under the children before it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Node<W>([[W; FAN_OUT]; 2]);

/// Two trees over the same positions, which are often asked together. Each counts wedges of one
/// direction in the low half of a word, and of the other in the high.
pub(super) struct WideTrees<W, const LEVELS: usize> {
    /// The leaves first.
    levels: [Box<[Node<W>]>; LEVELS],
    /// For each direction, sixteen zeros and sixteen units. Every update is a slice of it.
    steps: Box<[[W; 2 * FAN_OUT]; 2]>,
}

/// The fewest levels that hold this many positions.
pub(super) fn levels_for(positions: usize) -> usize {
    (positions.saturating_sub(1) | 1).ilog2() as usize / DIGIT_BITS + 1
}

/// The node within `level`, and the child within that node.
#[inline(always)]
fn locate<const LEVELS: usize>(position: u32, level: usize) -> (usize, usize) {
    let child = position as usize >> (DIGIT_BITS * level);
    (if level + 1 == LEVELS { 0 } else { child / FAN_OUT }, child % FAN_OUT)
}

impl<W: Word, const LEVELS: usize> WideTrees<W, LEVELS> {
    pub fn new(positions: usize) -> Self {
        debug_assert!(levels_for(positions) <= LEVELS);
        let nodes = |level| locate::<LEVELS>(positions as u32, level).0 + 1;
        let step = |unit| std::array::from_fn(|at| if at < FAN_OUT { W::ZERO } else { unit });
        Self {
            levels: std::array::from_fn(|level| vec![Node::default(); nodes(level)].into()),
            steps: Box::new(W::UNITS.map(step)),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, tree: usize, direction: usize, position: u32) {
        for level in 0..LEVELS {
            let (node, child) = locate::<LEVELS>(position, level);
            let counts = &mut self.levels[level][node].0[tree];
            let later_children = &self.steps[direction][FAN_OUT - 1 - child..][..FAN_OUT];
            let mut sums = *counts;
            for at in 0..FAN_OUT {
                sums[at] += later_children[at];
            }
            *counts = sums;
        }
    }

    /// For each tree, what has been added before `position`.
    #[inline(always)]
    pub fn before(&self, position: u32) -> [W; 2] {
        let mut sums = [W::ZERO; 2];
        for level in 0..LEVELS {
            let (node, child) = locate::<LEVELS>(position, level);
            let node = &self.levels[level][node];
            sums = [sums[0] + node.0[0][child], sums[1] + node.0[1][child]];
        }
        sums
    }
}
