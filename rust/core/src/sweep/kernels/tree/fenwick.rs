//! A Fenwick tree with sixteen children to a node, so that an update is one vector add per level.

use prefetch_index::prefetch_index;

use crate::runtime::buffers::filled;
use crate::sweep::kernels::word::Word;

const DIGIT_BITS: usize = 4;
const FAN_OUT: usize = 1 << DIGIT_BITS;

/// A count for each direction and child.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Node<H>([[H; FAN_OUT]; 2]);

/// Counts wedges by a position. Each node has, for each child, those under the children after it.
pub struct Fenwick<W: Word, const LEVELS: usize> {
    /// Each with a second node, for the wedges at each child itself.
    leaves: Box<[[Node<W::Half>; 2]]>,
    /// The levels between, if there are more than three.
    middle: Box<[Node<W::Half>]>,
    level_starts: [usize; LEVELS],
    top: Box<Top<W::Half>>,
}

/// The two levels of a fixed size, which need no test of bounds.
struct Top<H> {
    root: Node<H>,
    below_root: [Node<H>; FAN_OUT],
    /// For each child, every bit set at those before it.
    steps: [[H; FAN_OUT]; FAN_OUT],
}

/// The fewest levels that hold this many positions.
pub fn levels_for(positions: usize) -> usize {
    (positions.saturating_sub(1) | 1).ilog2() as usize / DIGIT_BITS + 1
}

/// The node within `level`, and the child within that node.
#[inline(always)]
fn locate(position: u32, level: usize) -> (usize, usize) {
    let child = position as usize >> (DIGIT_BITS * level);
    (child / FAN_OUT, child % FAN_OUT)
}

impl<W: Word, const LEVELS: usize> Fenwick<W, LEVELS> {
    #[inline(always)]
    pub fn new(positions: usize) -> Self {
        debug_assert!(levels_for(positions) <= LEVELS);
        let (nodes, mut count) = (|level| locate(positions as u32, level).0 + 1, 0);
        let level_starts = std::array::from_fn(|level| {
            let start = count;
            count += if (1..LEVELS - 2).contains(&level) { nodes(level) } else { 0 };
            start
        });
        let step =
            |child| std::array::from_fn(|other| W::half_of(if other < child { !0 } else { 0 }));
        let (root, below_root) = Default::default();
        Self {
            leaves: filled(Default::default(), nodes(0)).into(),
            middle: filled(Node::default(), count).into(),
            level_starts,
            top: Box::new(Top { root, below_root, steps: std::array::from_fn(step) }),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, position: u32) {
        let (leaf, _) = locate(position, 0);
        for Node(counts) in &self.leaves[leaf] {
            (0..2).for_each(|direction| prefetch_index(counts, direction));
        }
    }

    /// For each direction, what has been added at `position`.
    #[inline(always)]
    pub fn at(&self, position: u32) -> [W; 2] {
        let (leaf, child) = locate(position, 0);
        self.leaves[leaf][1].0.each_ref().map(|counts| W::of_half(counts[child]))
    }

    /// The same, after `position`.
    #[inline(always)]
    pub fn after(&self, position: u32) -> [W; 2] {
        let mut sums = [W::Half::default(); 2];
        for level in 0..LEVELS {
            let (node, child) = locate(position, level);
            let Node(counts) = match level {
                0 => &self.leaves[node][0],
                _ if level + 1 == LEVELS => &self.top.root,
                _ if level + 2 == LEVELS => &self.top.below_root[node % FAN_OUT],
                1 => &self.middle[node],
                _ => &self.middle[self.level_starts[level] + node],
            };
            sums = [sums[0] + counts[0][child], sums[1] + counts[1][child]];
        }
        sums.map(W::of_half)
    }

    #[inline(always)]
    pub fn add(&mut self, direction: usize, position: u32, wedges: u32) {
        let ((leaf, child), wedges) = (locate(position, 0), W::half_of(wedges.into()));
        self.leaves[leaf][1].0[direction][child] += wedges;
        for level in 0..LEVELS {
            let (node, child) = locate(position, level);
            let is_earlier = self.top.steps[child];
            let Node(counts) = match level {
                0 => &mut self.leaves[node][0],
                _ if level + 1 == LEVELS => &mut self.top.root,
                _ if level + 2 == LEVELS => &mut self.top.below_root[node % FAN_OUT],
                1 => &mut self.middle[node],
                _ => &mut self.middle[self.level_starts[level] + node],
            };
            let mut sums = counts[direction];
            for other in 0..FAN_OUT {
                sums[other] += is_earlier[other] & wedges;
            }
            counts[direction] = sums;
        }
    }
}
