//! Few wedges: compare each with those that lie near it in time, a vector at once.
//!
//! The wedges of many stretches go into one batch, and a vector holds neighbouring wedges
//! whatever their stretch. So a stretch of two or three wedges costs no set-up of its own.

mod batch;
mod by_edge;
mod by_wedge;
mod grouped;
mod narrow;
mod tally;

use fearless_simd::{i32x4, prelude::*};

use self::batch::{Batch, CAPACITY, PADDING, SPOKES};
use self::by_edge::WedgeEdges;
use self::grouped::Grouped;
use self::narrow::NarrowBatch;
use self::tally::{Columns, backward};
use super::totals::{Grouping, Wanted};
use crate::model::{Counts, Order};
use crate::runtime::{Switches, Width, checkpoint};
use crate::sweep::gather::{Hit, Start};

/// A batch is counted when it has this many new wedges, so that its columns stay in L1.
const BATCH_WEDGES: usize = 768;

/// A stretch with no more wedges than this always fits, beside what is left of earlier ones.
pub(super) const ALWAYS_FITS: usize = CAPACITY / 2 - PADDING;

/// Whether the wedges of a stretch that lie near each other are always few enough to fit.
pub(super) fn fits(hits: &[Hit], from: &Start) -> bool {
    // `near` is the number of wedges from `hits[first]` on.
    let (mut near, mut first) = (0, 0);
    hits.iter().all(|hit| {
        let segment = from.segment(hit);
        near += segment.wedges as usize;
        while hits[first].reach.min(from.segment(&hits[first]).reach) < segment.key {
            near -= from.segment(&hits[first]).wedges as usize;
            first += 1;
        }
        near <= ALWAYS_FITS
    })
}

pub(super) struct AllPairs {
    batch: Box<Batch>,
    narrow: Box<NarrowBatch>,
    /// Tests switch that copy off.
    may_narrow: bool,
    len: usize,
    counts: Counts,
    /// In place of `counts`, for the tables.
    grouped: Option<Grouped>,
    wedge_edges: Option<Box<WedgeEdges>>,
}

impl Default for AllPairs {
    fn default() -> Self {
        Self {
            batch: Batch::new(),
            narrow: NarrowBatch::new(),
            may_narrow: true,
            len: 0,
            counts: Counts::default(),
            grouped: None,
            wedge_edges: None,
        }
    }
}

impl AllPairs {
    /// Says how `finish` groups its counts. Buffers that have had a grouping always have one.
    pub fn begin(&mut self, wanted: &Wanted, switches: Switches) {
        self.may_narrow = switches.min_width == Width::U32;
        match *wanted {
            Wanted::Total => {}
            Wanted::ByVertex(Grouping { by, .. }) => {
                self.grouped.get_or_insert_with(|| Grouped::new(by)).by = by;
            }
            Wanted::ByEdge(_) => _ = self.wedge_edges.get_or_insert_with(WedgeEdges::new),
        }
    }

    /// Takes whole stretches, and keeps only the wedges that later ones may still meet.
    ///
    /// Returns false if too many of those lie near each other. Then all since `finish` is lost.
    /// Counts by edge cannot be taken back, so they must ask first whether a stretch [`fits`].
    #[inline(never)]
    #[must_use]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        mut hits: &[Hit],
        from: &Start,
        wanted: &Wanted,
        switches: Switches,
    ) -> bool {
        let least = if switches.tiny { 3 } else { BATCH_WEDGES };
        while let Some(hit) = hits.first() {
            let needed = self.len + from.segment(hit).wedges as usize;
            let room = needed.max(2 * self.len).max(least);
            if room > CAPACITY {
                (self.len, self.counts) = (0, Counts::default());
                self.grouped.as_mut().map(Grouped::clear);
                return false;
            }
            let before = self.len;
            let taken = simd.vectorize(
                #[inline(always)]
                || self.expand(simd, hits, from, room),
            );
            if let Some((edges, by_edge)) = self.wedge_edges.as_mut().zip(wanted.by_edge()) {
                edges.expand(before, &hits[..taken], from, by_edge);
            }
            hits = &hits[taken..];
            if !hits.is_empty() || self.len >= least {
                self.count_batch(
                    simd,
                    hits.first().map(|hit| (hit.stretch, from.segment(hit).key)),
                    wanted,
                );
            }
        }
        true
    }

    /// The butterflies among all that was added since the last call.
    pub fn finish<S: Simd>(&mut self, simd: S, wanted: &Wanted) -> Counts {
        if self.len > 0 {
            self.count_batch(simd, None, wanted);
        }
        match self.grouped.as_mut().zip(wanted.grouping()) {
            Some((grouped, grouping)) => grouped.add_to_totals(grouping),
            None => std::mem::take(&mut self.counts),
        }
    }

    /// Makes the wedges of as many hits as there is `room` for, and returns how many that is.
    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, hits: &[Hit], from: &Start, room: usize) -> usize {
        let (out, spokes, segments) = (&mut *self.batch, from.spokes, from.segments);
        let (orders, reaches) = (&spokes.order[..spokes.room()], &spokes.reach[..spokes.room()]);
        let (mut len, room, mut rest) = (self.len as u32, room.min(CAPACITY) as u32, hits);
        while let [hit, later @ ..] = rest {
            let segment = &segments[hit.segment as usize];
            let (mut spoke, end) = (segment.first_spoke, len + segment.wedges);
            if end > room {
                break;
            }
            let (other, other_reach) =
                (i32x4::splat(simd, hit.order), i32x4::splat(simd, hit.reach));
            while len < end {
                let (from, to) = (spoke as usize, len as usize);
                let own = i32x4::from_slice(simd, &orders[from..from + SPOKES]);
                let reach = i32x4::from_slice(simd, &reaches[from..from + SPOKES]);
                let wedges = Columns {
                    stretch: i32x4::splat(simd, hit.stretch as i32),
                    key: i32x4::splat(simd, segment.key),
                    first: own.min(other),
                    last: own.max(other),
                    reach: reach.min(other_reach) | own.simd_eq(other).to_vector(),
                    middle: i32x4::splat(simd, segment.middle as i32),
                    direction: own.simd_gt(other).to_vector() & backward(16),
                };
                wedges.stretch.store_slice(&mut out.stretch[to..to + SPOKES]);
                wedges.key.store_slice(&mut out.key[to..to + SPOKES]);
                wedges.first.store_slice(&mut out.first[to..to + SPOKES]);
                wedges.last.store_slice(&mut out.last[to..to + SPOKES]);
                wedges.reach.store_slice(&mut out.reach[to..to + SPOKES]);
                wedges.middle.store_slice(&mut out.middle[to..to + SPOKES]);
                wedges.direction.store_slice(&mut out.direction[to..to + SPOKES]);
                (spoke, len) = (spoke + SPOKES as u32, len + SPOKES as u32);
            }
            (len, rest) = (end, later);
        }
        self.len = len as usize;
        hits.len() - rest.len()
    }

    /// Counts and drops the wedges that cannot meet the `next`, given by its stretch and key.
    #[inline(never)]
    fn count_batch<S: Simd>(&mut self, simd: S, next: Option<(u32, Order)>, wanted: &Wanted) {
        let (batch, len) = (&mut *self.batch, self.len);
        checkpoint(len);
        // Padding that reaches nothing, and that nothing reaches.
        batch.key[len..len + PADDING].fill(Order::MAX);
        batch.reach[len..len + PADDING].fill(-1);
        let open = next.and_then(|(stretch, key)| {
            let same = batch.stretch[..len].iter().rev().take_while(|&&id| id == stretch as i32);
            (len - same.count()..len).find(|&at| batch.reach[at] >= key)
        });
        let done = open.map_or(len, |open| open - open % S::i16s::LEN);
        if let Some(grouped) = &mut self.grouped {
            grouped.count(simd, batch, done, len);
        } else if let Some((edges, by_edge)) = self.wedge_edges.as_mut().zip(wanted.by_edge()) {
            edges.count(simd, batch, [done, len], by_edge);
            edges.move_to_front(done..len);
        } else {
            let (narrow, may_narrow) = (&mut *self.narrow, self.may_narrow);
            self.counts += simd.vectorize(
                #[inline(always)]
                || match may_narrow && narrow.copy(simd, batch, len).is_some() {
                    true => narrow.count::<S, S::i16s>(simd, done),
                    false => batch.count::<S, S::i32s>(simd, done),
                },
            );
        }
        if done < len {
            batch.move_to_front(done..len);
        }
        self.len = len - done;
    }
}
