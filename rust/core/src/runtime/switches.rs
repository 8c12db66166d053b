//! Switches that force the work down one path, so that tiny graphs can test every path.

use super::SimdLevel;

/// A way to count the butterflies of one pair of vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Compares the wedges that lie near each other.
    AllPairs,
    /// Takes every two hits, and searches for their spokes.
    HitPairs,
    /// Keeps the wedges of a sliding window in counting trees.
    Tree,
    /// Uses prefix counts for each middle vertex, and builds no wedge.
    Prefix,
    /// The same from a table of those counts, for short stretches without ties.
    Snapshots,
    /// Gives some middles to `Tree` and some to `Prefix`, and counts the mixed pairs apart.
    Split,
}

/// The size of the integers in a kernel's lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// 32 bits.
    #[default]
    U32,
    /// 64 bits.
    U64,
    /// 128 bits.
    U128,
}

/// Overrides of the algorithms' own choices. No setting changes a result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches {
    /// Use this kernel for every pair.
    pub kernel: Option<Kernel>,
    /// Use this instruction set.
    pub simd: SimdLevel,
    /// Use lanes at least this wide. From 64 bits on, `AllPairs` compares no times in 16.
    pub min_width: Width,
    /// Use all the threads on any input, and shrink every task, batch and block as far as it goes.
    pub tiny: bool,
}
