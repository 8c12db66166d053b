//! A Fenwick tree with sixteen children to a node, so that an update is one vector add per level.
//!
//! A word has a half for each direction. A count that may still be asked for is of wedges in the
//! window, so it fits its half. Older ones may overflow, and are never read.

use crate::runtime::buffers::filled;
use crate::sweep::kernels::word::Word;

const DIGIT_BITS: usize = 4;
const FAN_OUT: usize = 1 << DIGIT_BITS;

/// A word for each child.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Node<W>([W; FAN_OUT]);

/// Counts wedges by a position. Each node has, for each child, those under the children after it.
pub(super) struct Fenwick<W, const LEVELS: usize> {
    /// Each with a second node, for the wedges at each child itself.
    leaves: Vec<[Node<W>; 2]>,
    /// The levels between, if there are more than three.
    middle: Vec<Node<W>>,
    level_starts: [usize; LEVELS],
    below_root: [Node<W>; FAN_OUT],
    root: Node<W>,
}

/// The fewest levels that hold this many positions.
pub(super) fn levels_for(positions: usize) -> usize {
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
        Self {
            leaves: filled(Default::default(), nodes(0)),
            middle: filled(Node::default(), count),
            level_starts,
            below_root: Default::default(),
            root: Node::default(),
        }
    }

    /// For each of `positions` in turn: adds its addend there, and calls `found` with its number
    /// and what there was after it and at it.
    #[inline(always)]
    pub fn ask_and_add(
        &mut self,
        positions: &[u32],
        addends: &[W],
        mut found: impl FnMut(usize, [W; 2]),
    ) {
        let (leaves, middle) = (&mut self.leaves[..], &mut self.middle[..]);
        // The compiler would fold what it knows of the table into worse code.
        let steps = std::hint::black_box(W::STEPS);
        for (number, (&position, &addend)) in positions.iter().zip(addends).enumerate() {
            let (leaf, child) = locate(position, 0);
            let (own, mut after) = (&mut leaves[leaf][1].0[child], W::ZERO);
            let at = std::mem::replace(own, *own + addend);
            for level in 0..LEVELS {
                let (node, child) = locate(position, level);
                let Node(counts) = match level {
                    0 => &mut leaves[node][0],
                    _ if level + 1 == LEVELS => &mut self.root,
                    _ if level + 2 == LEVELS => &mut self.below_root[node % FAN_OUT],
                    1 => &mut middle[node],
                    _ => &mut middle[self.level_starts[level] + node],
                };
                after += counts[child];
                let (is_earlier, mut sums) = (&steps[child], *counts);
                for other in 0..FAN_OUT {
                    sums[other] += is_earlier[other] & addend;
                }
                *counts = sums;
            }
            found(number, [after, at]);
        }
    }
}
