//! Each slot's events in the window, and the pairs of wedges through one middle, which `tree`
//! counts and must subtract.
//!
//! Such a pair is four events of one lane, two on each side. Writing `a` for the first event's side
//! and `b` for the other, each way to order them splits into two wedges in two ways:
//! `abab` into T0 or T5, `aabb` into T1 or T2, and `abba` into T3 or T4.

use prefetch_index::prefetch_index;

use crate::runtime::buffers::filled;
use crate::sweep::kernels::events::Event;
use crate::sweep::kernels::word::Word;

/// An event as one end of a wedge.
#[derive(Clone, Copy, Default)]
pub(super) struct Partner {
    /// Its moment, counted from where the window set out.
    pub position: u32,
    pub weight: u32,
}

impl Partner {
    /// Adds the wedges that each of its edges meets, by their direction, to `sums`.
    ///
    /// No more than `HALF_MAX` edges each meet no more than that many, so a word holds the sum.
    #[inline(always)]
    pub fn meet<W: Word>(&self, sums: &mut [W; 2], wedges: [W; 2]) {
        sums[0] += W::of(self.weight) * wedges[0];
        sums[1] += W::of(self.weight) * wedges[1];
    }
}

/// How often each sequence of sides occurs in the window among one lane's edges, in strictly
/// ascending time. Each array is indexed by the side `a`.
///
/// Half of `W` must hold the wedges of a window. Then `W` holds the triples with both sides.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Lane<W> {
    /// The part of the queues that is in the window.
    head: [u32; 2],
    tail: [u32; 2],
    pub a: [W; 2],
    pub aa: [W; 2],
    ab: [W; 2],
    aab: [W; 2],
    aba: [W; 2],
    abb: [W; 2],
}

/// The state of each lane, and the queues of all the slots, for a window that `events` will enter.
#[inline(always)]
pub(super) fn lay_out<W: Word>(events: &[Event], lanes: usize) -> (Vec<Lane<W>>, Vec<Partner>) {
    let mut lanes = filled(Lane::default(), lanes);
    events.iter().for_each(|event| lanes[event.lane()].tail[event.side()] += 1);
    lanes.iter_mut().fold(0, |start, lane| {
        lane.tail = [start + lane.tail[0], start + lane.tail[0] + lane.tail[1]];
        lane.tail[1]
    });
    let mut queues = filled(Partner::default(), events.len());
    for event in events.iter().rev() {
        let place = &mut lanes[event.lane()].tail[event.side()];
        *place -= 1;
        let position = (event.order - events[0].order) as u32;
        queues[*place as usize] = Partner { position, weight: event.weight };
    }
    lanes.iter_mut().for_each(|lane| lane.head = lane.tail);
    (lanes, queues)
}

/// An event enters or leaves its lane in this many steps. All the events of a moment take each step
/// before the next, which keeps them from extending each other.
pub(super) const STEPS: usize = 3;

impl<W: Word> Lane<W> {
    /// The events in the window that make wedges with `event`.
    #[inline(always)]
    pub fn partners<'a>(&self, event: Event, queues: &'a [Partner]) -> &'a [Partner] {
        &queues[self.head[event.side() ^ 1] as usize..self.tail[event.side() ^ 1] as usize]
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch_index(&self.head[..], 0);
        prefetch_index(&self.abb[..], 0);
    }

    /// How many wedges `event` makes with the window.
    #[inline(always)]
    pub fn wedges(&self, event: Event) -> u64 {
        self.a[event.side() ^ 1].get() as u64 * u64::from(event.weight)
    }

    #[inline(always)]
    pub fn enter(&mut self, step: usize, event: Event) {
        let (a, b, weight) = (event.side(), event.side() ^ 1, W::of(event.weight));
        match step {
            0 => {
                self.aba[a] += weight * self.ab[a];
                self.aab[b] += weight * self.aa[b];
                self.abb[b] += weight * self.ab[b];
            }
            1 => {
                self.aa[a] += weight * self.a[a];
                self.ab[b] += weight * self.a[b];
            }
            _ => {
                self.a[a] += weight;
                self.tail[a] += 1;
            }
        }
    }

    #[inline(always)]
    pub fn leave(&mut self, step: usize, event: Event) {
        let (a, b, weight) = (event.side(), event.side() ^ 1, W::of(event.weight));
        match step {
            0 => {
                self.a[a] -= weight;
                self.head[a] += 1;
            }
            1 => {
                self.aa[a] -= weight * self.a[a];
                self.ab[a] -= weight * self.a[b];
            }
            _ => {
                self.aab[a] -= weight * self.ab[a];
                self.aba[a] -= weight * self.ab[b];
                self.abb[a] -= weight * self.aa[b];
            }
        }
    }

    /// How often `abab`, `aabb` and `abba` start at one edge of `event`, which has just left.
    #[inline(always)]
    pub fn starting_at(&self, event: Event) -> [W; 3] {
        let (a, b) = (event.side(), event.side() ^ 1);
        [self.aba[b], self.abb[a], self.aab[b]]
    }
}

/// The pairs of wedges of each type among such sequences.
pub(super) fn by_type<W: Word>([abab, aabb, abba]: [W; 3]) -> [W; 6] {
    [abab, aabb, aabb, abba, abba, abab]
}
