//! The butterflies of each event `h` of a heavy lane, with no wedges at all.
//!
//! Let `P(t)` count the partners' slot up to time `t`. A wedge `(i, j)` that lies after `h`, around
//! it or before it leaves four gaps for the partner, and each gap is a type:
//!
//! ```text
//! after h:   E(j) .. h,  h .. i,  i .. j,  j .. R(h)
//! around h:  E(j) .. i,  i .. h,  h .. j,  j .. R(i)
//! before h:  E(h) .. i,  i .. j,  j .. h,  h .. R(i)
//! ```
//!
//! So it takes only sums of `P` at `i-`, `i`, `R(i)`, `j-`, `j` and `E(j)` over those three sets of
//! wedges. Each set is a difference of two running ones: the wedges that have ended, and those that
//! have started. Sums are kept for all heavy slots at once, a *column* for each.
//!
//! Pairs of wedges in one lane are counted too.

use std::ops::Range;

use fearless_simd::Simd;

use super::role::{ROLES, Role, Tip};
use super::rows::Row;
use crate::model::{CROSSING, DISJOINT, NESTED};
use crate::runtime::buffers::filled;
use crate::runtime::checkpoint;
use crate::sweep::kernels::events::{Event, Events, Moment, Window};
use crate::sweep::kernels::word::{Word, one_chunk_at_a_time};

/// Columns in one AVX2 vector of 32-bit words.
const CHUNK: usize = 8;

/// The slots' sums take a few words for each column. Past about an L2 cache, the columns are taken
/// a block at a time, but a pass over fewer chunks than this would be mostly sliding the window.
const BLOCK_BYTES: usize = 1 << 20;
const LEAST_CHUNKS: usize = 4;

/// Where the counts near an event are: just before it, at it, and at the far end of its window.
const BEFORE: usize = 0;
const AT: usize = 1;
const FAR: usize = 2;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Chunk<W>([W; CHUNK]);

impl<W: Word> Chunk<W> {
    #[inline(always)]
    fn add(&mut self, times: W, &Self(other): &Self) {
        let mut sums = self.0;
        for column in 0..CHUNK {
            sums[column] += times * other[column];
        }
        self.0 = sums;
    }
}

/// The column of a light lane's events.
pub(super) const NO_COLUMN: u32 = u32::MAX;

/// How many columns to take at once, if no more than about `most`.
pub(super) fn block_width<W: Word, const ROLE: usize>(
    runs: &Events,
    most: usize,
    is_tiny: bool,
) -> usize {
    let chunk_bytes = 2 * runs.lanes * Sums::<W, ROLE>::KEPT * size_of::<Chunk<W>>();
    let least = if chunk_bytes > LEAST_CHUNKS * BLOCK_BYTES { 1 } else { LEAST_CHUNKS };
    let chunks = if is_tiny { 1 } else { (BLOCK_BYTES / chunk_bytes).max(least) };
    CHUNK * most.div_ceil(CHUNK).clamp(1, chunks)
}

/// Adds to the `rows` of the events whose `columns` are in `block`. A column is twice a lane, plus
/// the side. These lanes may be packed, whether those of `runs` are or not.
#[inline(never)]
pub(super) fn count<S: Simd, W: Word, const ROLE: usize>(
    simd: S,
    runs: &Events,
    columns: &[u32],
    block: Range<usize>,
    rows: &mut [Row<W>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut sums = Sums::<W, ROLE>::new(runs, columns, block, rows);
            runs.slide(0..runs.len(), 0..runs.len(), &mut sums);
        },
    );
}

/// For one chunk of columns.
#[derive(Clone, Copy, Default)]
struct Columns<W> {
    /// By [`Tip`], `P` near the moment that is leaving, and near that which is entering: `BEFORE`,
    /// `AT`, at `R` and at `E`.
    near: [[Chunk<W>; 4]; 2],
    /// For the wedges that have started and those that have ended, by direction and by [`Tip`]: the
    /// sums of `P` near that edge.
    wedges: [[[[Chunk<W>; 3]; 2]; 2]; 2],
}

struct Sums<'a, W, const ROLE: usize> {
    events: &'a [Event],
    columns: &'a [u32],
    block: Range<usize>,
    /// Then one that takes the counts of the columns outside the block.
    chunks: Box<[Columns<W>]>,
    /// The number of wedges in [`Columns::wedges`].
    wedges: [[W; 2]; 2],
    /// For each slot, its edges in the window, and for each chunk the sums of their `near`.
    edges: Box<[W]>,
    slots: Box<[Chunk<W>]>,
    /// The events up to `E` of the one that left last, and up to `R` of the one that entered last.
    behind: usize,
    ahead: usize,
    rows: &'a mut [Row<W>],
}

impl<'a, W: Word, const ROLE: usize> Sums<'a, W, ROLE> {
    /// How many of [`Columns::near`] a slot keeps. The first and the last edge need no far end.
    const KEPT: usize = if matches!(ROLES[ROLE], Role::Any) { 4 } else { 2 };

    #[inline(always)]
    fn new(
        runs: &'a Events,
        columns: &'a [u32],
        block: Range<usize>,
        rows: &'a mut [Row<W>],
    ) -> Self {
        let (chunks, slots) = (block.len().div_ceil(CHUNK), 2 * runs.lanes);
        Self {
            events: runs.all(),
            columns,
            block,
            chunks: filled(Columns::default(), chunks + 1).into(),
            wedges: Default::default(),
            edges: filled(W::ZERO, slots).into(),
            slots: filled(Chunk::default(), slots * chunks * Self::KEPT).into(),
            behind: 0,
            ahead: 0,
            rows,
        }
    }

    /// Adds the event at `place` to one of [`Columns::near`].
    #[inline(always)]
    fn pass(&mut self, place: usize, tip: Tip, which: usize) {
        let column = (self.columns[place] as usize).wrapping_sub(self.block.start);
        let chunk = &mut self.chunks[(column / CHUNK).min(self.block.len().div_ceil(CHUNK))];
        chunk.near[tip as usize][which].0[column % CHUNK] += W::of(self.events[place].weight);
    }

    /// Adds the wedges in which `event` is the `tip` to those that have started, or have ended.
    #[inline(always)]
    fn add_wedges(&mut self, event: Event, tip: Tip) {
        let (own, other, direction) =
            (tip as usize, tip.other() as usize, event.side() ^ tip as usize);
        let (weight, chunks) = (W::of(event.weight), self.chunks.len() - 1);
        let wedges = weight * self.edges[event.partner_slot()];
        self.wedges[own][direction] += wedges;
        let partners =
            self.slots[event.partner_slot() * chunks * Self::KEPT..].chunks_exact(Self::KEPT);
        for (chunk, partners) in self.chunks[..chunks].iter_mut().zip(partners) {
            let (near, sums) = (&chunk.near[own], &mut chunk.wedges[own][direction]);
            for which in [BEFORE, AT] {
                sums[own][which].add(wedges, &near[which]);
                sums[other][which].add(weight, &partners[which]);
            }
            if ROLES[ROLE] == Role::Any {
                sums[own][FAR].add(wedges, &near[FAR + own]);
                sums[other][FAR].add(weight, &partners[FAR + other]);
            }
            one_chunk_at_a_time();
        }
    }

    /// Adds `event` to its slot as it enters, or subtracts it as it leaves.
    #[inline(always)]
    fn update_slot(&mut self, event: Event, tip: Tip) {
        let (weight, chunks) = (W::of(event.weight), self.chunks.len() - 1);
        let change = if tip == Tip::Late { weight } else { W::ZERO - weight };
        checkpoint(chunks);
        self.edges[event.slot()] += change;
        let slot = self.slots[event.slot() * chunks * Self::KEPT..].chunks_exact_mut(Self::KEPT);
        for (chunk, sums) in self.chunks[..chunks].iter().zip(slot) {
            for (sum, near) in sums.iter_mut().zip(&chunk.near[tip as usize]) {
                sum.add(change, near);
            }
            one_chunk_at_a_time();
        }
    }

    /// Adds to the rows of the moment that is entering or leaving, as `known` says, from some `wedges`.
    #[inline(always)]
    fn read(&mut self, Moment { rank, events }: Moment, known: Tip, wedges: Wedges) {
        let (role, zero) = (ROLES[ROLE], W::ZERO);
        for (event, place) in events.iter().zip(rank..) {
            if !self.block.contains(&(self.columns[place] as usize)) {
                continue;
            }
            let column = (self.columns[place] as usize - self.block.start) ^ 1;
            let (chunk, column) = (&self.chunks[column / CHUNK], column % CHUNK);
            let [before, at, reach, expired] =
                chunk.near[known as usize].each_ref().map(|near| near.0[column]);
            for d in 0..2 {
                let over = |started: W, ended: W| match (wedges, known) {
                    (Wedges::Around, Tip::Early) => started,
                    (Wedges::Around, Tip::Late) => zero - ended,
                    _ => ended - started,
                };
                let n = over(self.wedges[0][d], self.wedges[1][d]);
                let sum = |tip: Tip, which: usize| {
                    let of = |set: usize| chunk.wedges[set][d][tip as usize][which].0[column];
                    over(of(0), of(1))
                };
                let [i_pre, i, r] = [BEFORE, AT, FAR].map(|which| sum(Tip::Early, which));
                let [j_pre, j, e] = [BEFORE, AT, FAR].map(|which| sum(Tip::Late, which));
                // Each gap: the coverage, the place of `h` in the butterfly, and its edge in its wedge.
                let (early, late) = (Tip::Early, Tip::Late);
                let gaps = match wedges {
                    Wedges::After => [
                        (n * before - e, DISJOINT, 1, late),
                        (i_pre - n * at, DISJOINT, 0, early),
                        (j_pre - i, CROSSING, 0, early),
                        (n * reach - j, NESTED, 0, early),
                    ],
                    Wedges::Around => [
                        (i_pre - e, CROSSING, 2, late),
                        (n * before - i, NESTED, 2, late),
                        (j_pre - n * at, NESTED, 1, early),
                        (r - j, CROSSING, 1, early),
                    ],
                    Wedges::Before => [
                        (i_pre - n * expired, NESTED, 3, late),
                        (j_pre - i, CROSSING, 3, late),
                        (n * before - j, DISJOINT, 3, late),
                        (r - n * at, DISJOINT, 2, early),
                    ],
                };
                for (count, coverage, edge, tip) in gaps {
                    if role.has_place(edge) {
                        self.rows[place].0[d ^ event.side() ^ tip as usize][coverage] += count;
                    }
                }
            }
        }
    }
}

/// The wedges within `delta` of an event, by where they lie.
#[derive(Clone, Copy)]
enum Wedges {
    Before,
    Around,
    After,
}

impl<W: Word, const ROLE: usize> Window for Sums<'_, W, ROLE> {
    #[inline(always)]
    fn enter(&mut self, moment @ Moment { rank, events }: Moment) {
        let (role, tip) = (ROLES[ROLE], Tip::Late);
        for place in rank..rank + events.len() {
            self.pass(place, tip, AT);
            self.pass(place, Tip::Early, FAR);
        }
        while role == Role::Any && self.ahead < events[0].beyond as usize {
            self.pass(self.ahead, tip, FAR);
            self.ahead += 1;
        }
        if role != Role::First {
            self.read(moment, tip, Wedges::Before);
        }
        for &event in events {
            self.add_wedges(event, tip);
        }
        if role == Role::Any {
            self.read(moment, tip, Wedges::Around);
        }
        for &event in events {
            self.update_slot(event, tip);
        }
        for place in rank..rank + events.len() {
            self.pass(place, tip, BEFORE);
        }
    }

    #[inline(always)]
    fn leave(&mut self, moment @ Moment { rank, events }: Moment) {
        let (role, tip) = (ROLES[ROLE], Tip::Early);
        for place in rank..rank + events.len() {
            self.pass(place, tip, AT);
            self.pass(place, Tip::Late, FAR + 1);
        }
        while role == Role::Any && self.events[self.behind].beyond as usize <= rank {
            self.pass(self.behind, tip, FAR + 1);
            self.behind += 1;
        }
        for &event in events {
            self.update_slot(event, tip);
        }
        if role == Role::Any {
            self.read(moment, tip, Wedges::Around);
        }
        for &event in events {
            self.add_wedges(event, tip);
        }
        if role != Role::Last {
            self.read(moment, tip, Wedges::After);
        }
        for place in rank..rank + events.len() {
            self.pass(place, tip, BEFORE);
        }
    }
}
