//! Group a start vertex's hits into *stretches*, with a stable counting sort.
//!
//! A stretch is the hits of one end vertex, up to a gap that no butterfly spans. One with a single
//! middle has no butterfly, and is dropped. A *light* stretch has few wedges, a *heavy* one more.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{prelude::*, u32x8, u32x16};
use prefetch_index::prefetch_index;

use super::hits::{Gather, Segment};
use super::spokes::Spokes;
use crate::model::{Order, Vertex};
use crate::runtime::buffers::{grow, push, refill};
use crate::runtime::{blocks, checkpoint};
use crate::sweep::index::{Index, Near};

/// An edge from a middle to an end vertex, within `delta` of one or more spokes to that middle.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct Hit {
    /// It says which spokes.
    pub segment: u32,
    pub order: Order,
    pub reach: Order,
    pub stretch: u32,
}

/// What it takes to make sense of a start vertex's hits.
pub struct Start<'a> {
    pub spokes: &'a Spokes,
    pub segments: &'a [Segment],
}

impl<'a> Start<'a> {
    pub fn new(spokes: &'a Spokes, gather: &'a Gather) -> Self {
        Self { spokes, segments: &gather.segments }
    }

    /// How many orders lie between the first spoke and the last.
    pub fn span(&self) -> Order {
        let Spokes { by_time, len, order, .. } = self.spokes;
        order[by_time[len - 1].place as usize] - order[by_time[0].place as usize]
    }

    /// No fewer than the wedges of `hits`: it includes those whose edges tie.
    pub fn wedges(&self, hits: &[Hit]) -> u64 {
        hits.iter().map(|hit| u64::from(self.segment(hit).wedges)).sum()
    }

    #[inline(always)]
    pub fn segment(&self, hit: &Hit) -> &Segment {
        &self.segments[hit.segment as usize]
    }
}

/// An end vertex's latest stretch.
#[derive(Clone, Copy, Default)]
struct Open {
    /// A hit continues it if its key is below this.
    beyond: Order,
    stretch: u32,
}

/// A stretch's hits; its wedges, which mean something only while the hits are few; and the bits that
/// are set in any of its middles' numbers, and that are clear in any. An array, so that vectors can
/// load it.
type Tally = [u32; 4];

/// A hit adds no more than this to the wedges of its tally, so that few hits cannot overflow it.
const MOST_WEDGES: u32 = 1 << 12;

const VECTOR_LEN: usize = 8;

/// How many hits ahead to prefetch a reach: enough work to hide a trip to the L3 cache.
const PREFETCH_DISTANCE: usize = 24;

/// Clearing this many of `Buckets::open` in a row costs as much as clearing one for a hit.
const CLEARED_PER_HIT: usize = 8;

#[derive(Default)]
pub struct Buckets {
    /// For each vertex. All zero between fills.
    open: Vec<Open>,
    /// For each hit of the gather, its stretch and its place in that.
    stretches: Vec<u32>,
    places: Vec<u32>,
    /// For each of `count` stretches, its tally and the place of its first hit.
    tallies: Vec<Tally>,
    firsts: Vec<u32>,
    count: usize,
    /// The light stretches, then a gap, then the heavy ones.
    sorted: Vec<Hit>,
    light: usize,
    heavy: Vec<Range<usize>>,
}

impl Buckets {
    /// The hits of every light stretch, one stretch after another.
    pub fn light(&self) -> &[Hit] {
        &self.sorted[..self.light]
    }

    pub fn heavy_count(&self) -> usize {
        self.heavy.len()
    }

    /// The hits of one of the other stretches.
    pub fn heavy(&self, number: usize) -> &[Hit] {
        &self.sorted[self.heavy[number].clone()]
    }

    /// The number of hits in all stretches.
    pub fn kept(&self) -> usize {
        let ends = self.heavy.first().zip(self.heavy.last());
        self.light + ends.map_or(0, |(first, last)| first.end - last.start)
    }

    /// Writes the end vertex of each stretch.
    pub fn fill_ends(&self, gather: &Gather, ends: &mut Vec<Vertex>) {
        grow(ends, self.count);
        for (&stretch, &end) in self.stretches.iter().zip(&gather.end[..gather.len]) {
            ends[stretch as usize] = end as Vertex;
        }
    }

    /// Sorts a `column` of the gather as its hits were, and returns those.
    pub fn sort_beside(&self, column: &[u32], sorted: &mut Vec<u32>) -> &[Hit] {
        grow(sorted, column.len() + 1);
        let (sorted, firsts) = (&mut sorted[..=column.len()], &self.firsts[..]);
        for ((&value, &stretch), &place) in column.iter().zip(&self.stretches).zip(&self.places) {
            sorted[((firsts[stretch as usize] + place) as usize).min(column.len())] = value;
        }
        checkpoint(column.len());
        &self.sorted
    }

    /// A stretch is light with at most `light_wedges` wedges, which is below [`MOST_WEDGES`].
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        index: &Index,
        gather: &Gather,
        start: Vertex,
        light_wedges: u32,
    ) {
        debug_assert!(light_wedges < MOST_WEDGES);
        let len = gather.len;
        grow(&mut self.open, start as usize);
        for column in [&mut self.stretches, &mut self.places, &mut self.firsts] {
            grow(column, len + VECTOR_LEN);
        }
        let (ends, of_hits, segments) =
            (&gather.end[..len], &gather.segment[..len], &gather.segments);
        let open = &mut self.open[..start as usize];
        self.count = find_stretches(ends, of_hits, segments, open, &mut self.stretches);
        checkpoint(len);
        refill(&mut self.tallies, self.count.next_multiple_of(VECTOR_LEN), Tally::default());
        tally(&self.stretches, of_hits, segments, &mut self.tallies, &mut self.places);
        checkpoint(len);
        simd.vectorize(
            #[inline(always)]
            || self.lay_out(simd, len as u32, light_wedges),
        );
        grow(&mut self.sorted, len + 1);
        let places = (&self.stretches[..len], &self.places[..len]);
        scatter(gather, places, &self.firsts, &index.near, &mut self.sorted);
    }

    /// Light stretches fill the buffer from the front, and heavy ones from the back. Those
    /// that are dropped all go to the place after that.
    #[inline(always)]
    fn lay_out<S: Simd>(&mut self, simd: S, len: u32, light_wedges: u32) {
        let (mut front, mut back, zero) = (0, len as usize, u32x8::splat(simd, 0));
        self.heavy.clear();
        let tallies = self.tallies.chunks_exact(VECTOR_LEN);
        for (tallies, firsts) in tallies.zip(self.firsts.chunks_exact_mut(VECTOR_LEN)) {
            let (low, high) = tallies.as_flattened().split_at(2 * VECTOR_LEN);
            let (even, odd) =
                u32x16::from_slice(simd, low).deinterleave(u32x16::from_slice(simd, high));
            let (even, odd) = (even.split(), odd.split());
            let ((hits, set), (wedges, clear)) =
                (even.0.deinterleave(even.1), odd.0.deinterleave(odd.1));
            let is_kept = (set & clear).simd_ne(0);
            let is_heavy = is_kept & hits.max(wedges).simd_gt(light_wedges);
            let sizes = (is_kept & !is_heavy).select(hits, zero);
            let mut ends = sizes + sizes.shift_elements_right::<1>(0);
            ends += ends.shift_elements_right::<2>(0);
            ends += ends.shift_elements_right::<4>(0);
            is_kept.select(ends - sizes + front, u32x8::splat(simd, len)).store_slice(firsts);
            front += ends[VECTOR_LEN - 1];
            let mut heavy = is_heavy.to_bitmask();
            while heavy != 0 {
                let at = heavy.trailing_zeros() as usize % VECTOR_LEN;
                let first = back - tallies[at][0] as usize;
                push(&mut self.heavy, first..back);
                (firsts[at], back) = (first as u32, first);
                heavy &= heavy - 1;
            }
        }
        self.light = front as usize;
    }
}

// Three loops rather than one, for the reason given at `index::Builder`.

/// Numbers the stretches in the order of their first hits, and returns how many there are.
#[inline(never)]
fn find_stretches(
    ends: &[i32],
    of_hits: &[u32],
    segments: &[Segment],
    open: &mut [Open],
    stretches: &mut [u32],
) -> usize {
    let mut count = 0;
    for ((&end, &segment), stretch) in ends.iter().zip(of_hits).zip(stretches) {
        let (open, segment) = (&mut open[end as u32 as usize], &segments[segment as usize]);
        let is_new = segment.key >= open.beyond;
        *stretch = select_unpredictable(is_new, count, open.stretch);
        count += u32::from(is_new);
        *open = Open { beyond: open.beyond.max(segment.reach + 1), stretch: *stretch };
    }
    if open.len() <= CLEARED_PER_HIT * ends.len() {
        open.fill(Open::default());
    } else {
        ends.iter().for_each(|&end| open[end as usize] = Open::default());
    }
    count as usize
}

#[inline(never)]
fn tally(
    stretches: &[u32],
    of_hits: &[u32],
    segments: &[Segment],
    tallies: &mut [Tally],
    places: &mut [u32],
) {
    for ((&stretch, &segment), place) in stretches.iter().zip(of_hits).zip(places) {
        let Segment { wedges: new, middle, .. } = segments[segment as usize];
        let [hits, wedges, set, clear] = &mut tallies[stretch as usize];
        *place = std::mem::replace(hits, *hits + 1);
        *wedges = wedges.wrapping_add(new.min(MOST_WEDGES));
        (*set, *clear) = (*set | middle, *clear | !middle);
    }
}

/// Hits come roughly in time order, so this is where their reaches are cheapest to look up.
#[inline(never)]
fn scatter(
    gather: &Gather,
    (stretches, places): (&[u32], &[u32]),
    firsts: &[u32],
    near: &[Near],
    sorted: &mut [Hit],
) {
    let (last, sorted) = (stretches.len(), &mut sorted[..=stretches.len()]);
    for part in blocks(stretches.len()) {
        let hits = gather.order[part.clone()].iter().zip(&gather.segment[part.clone()]);
        let places = stretches[part.clone()].iter().zip(&places[part.clone()]);
        for (at, ((&order, &segment), (&stretch, &place))) in part.zip(hits.zip(places)) {
            if let Some(&ahead) = gather.order.get(at + PREFETCH_DISTANCE) {
                prefetch_index(near, ahead as usize);
            }
            let reach = near[order as u32 as usize].reach;
            let place = (firsts[stretch as usize] + place) as usize;
            sorted[place.min(last)] = Hit { segment, order, reach, stretch };
        }
    }
}
