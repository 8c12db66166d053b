//! A Fenwick tree with sixteen children to a node, so that an update is one vector add per level.

use super::word::Word;

const DIGIT_BITS: usize = 4;
const FAN_OUT: usize = 1 << DIGIT_BITS;

/// For each direction and child, the items under the children before it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Node<W>([[W; FAN_OUT]; 2]);

/// Counts wedges of each direction by a position below `16^LEVELS`.
pub(super) struct WideTree<W, const LEVELS: usize> {
    nodes: Vec<Node<W>>,
    /// Where each level starts, the leaves first.
    offsets: [usize; LEVELS],
    /// Sixteen zeros, then sixteen ones: every mask that an update needs is a slice of it.
    steps: [W; 2 * FAN_OUT],
}

impl<W: Word, const LEVELS: usize> WideTree<W, LEVELS> {
    pub const CAPACITY: u64 = 1 << (DIGIT_BITS * LEVELS);

    pub fn new(positions: usize) -> Self {
        debug_assert!(positions as u64 <= Self::CAPACITY);
        let mut size = 0;
        let offsets = std::array::from_fn(|level| {
            let offset = size;
            size += Self::locate(positions, level).0 + 1;
            offset
        });
        let steps = std::array::from_fn(|at| if at < FAN_OUT { W::ZERO } else { W::ONE });
        Self { nodes: vec![Node::default(); size], offsets, steps }
    }

    /// The node within `level`, and the child within that node.
    #[inline(always)]
    fn locate(position: usize, level: usize) -> (usize, usize) {
        let child = position >> (DIGIT_BITS * level);
        (child / FAN_OUT, child % FAN_OUT)
    }

    #[inline(always)]
    pub fn add(&mut self, direction: usize, position: usize) {
        for level in 0..LEVELS {
            let (node, child) = Self::locate(position, level);
            let counts = &mut self.nodes[self.offsets[level] + node].0[direction];
            let later_children = &self.steps[FAN_OUT - 1 - child..][..FAN_OUT];
            *counts = std::array::from_fn(|at| counts[at] + later_children[at]);
        }
    }

    /// How many of each direction have been added before `position`.
    #[inline(always)]
    pub fn before(&self, position: usize) -> [W; 2] {
        let mut sums = [W::ZERO; 2];
        for level in 0..LEVELS {
            let (node, child) = Self::locate(position, level);
            let node = &self.nodes[self.offsets[level] + node];
            sums = [sums[0] + node.0[0][child], sums[1] + node.0[1][child]];
        }
        sums
    }
}
