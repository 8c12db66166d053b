//! The prefix counts `A`, `B` and `F` at one end of the window.

use crate::runtime::memory;
use crate::sweep::kernels::events::Event;
use crate::sweep::kernels::word::{Word, only};

/// Lanes in one AVX2 vector of 64-bit words.
pub const CHUNK: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Chunk<W>(pub [W; CHUNK]);

/// The prefix counts at one end of the window.
pub(super) struct Prefix<W> {
    /// Each lane's events, with a half of the word for each side.
    pub counts: Box<[Chunk<W>]>,
    /// `F` for each direction and then `A . B`: over each lane, and over all.
    pub of_lanes: Box<[[W; 3]]>,
    of_all: [W; 3],
}

/// The place of `A . B`, which is the same in both directions.
pub(super) const PRODUCT: usize = 2;

impl<W: Word> Prefix<W> {
    #[inline(always)]
    pub fn new(lanes: usize) -> Self {
        let chunks = lanes.div_ceil(CHUNK);
        memory::claim(chunks * 4 * size_of::<Chunk<W>>());
        Self {
            counts: vec![Chunk::default(); chunks].into(),
            of_lanes: vec![[W::ZERO; 3]; CHUNK * chunks].into(),
            of_all: [W::ZERO; 3],
        }
    }

    #[inline(always)]
    pub fn both(&self, lane: usize) -> W {
        self.counts[lane / CHUNK].0[lane % CHUNK]
    }

    #[inline(always)]
    pub fn count(&self, lane: usize, side: usize) -> W {
        self.both(lane).half(side)
    }

    #[inline(always)]
    pub fn advance(&mut self, events: &[Event]) {
        for event in events {
            let new = only(event.side() ^ 1, self.count(event.lane(), event.side() ^ 1));
            for sums in [&mut self.of_lanes[event.lane()], &mut self.of_all] {
                sums[0] += new[0];
                sums[1] += new[1];
            }
        }
        for event in events {
            let new = self.count(event.lane(), event.side() ^ 1);
            self.of_lanes[event.lane()][PRODUCT] += new;
            self.of_all[PRODUCT] += new;
            self.counts[event.lane() / CHUNK].0[event.lane() % CHUNK] += W::UNITS[event.side()];
        }
    }

    /// `F` for each direction and then `A . B`, over the lanes other than `lane`.
    #[inline(always)]
    pub fn outside(&self, lane: usize) -> [W; 3] {
        let (all, own) = (self.of_all, self.of_lanes[lane]);
        [all[0] - own[0], all[1] - own[1], all[PRODUCT] - own[PRODUCT]]
    }
}
