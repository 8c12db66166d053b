//! Time on a stream. No edge has a fixed rank there, so edges are sorted by keys instead of orders.

use std::ops::Range;

/// A time, in the caller's ticks.
pub type Time = i128;

/// Times lie strictly between this and its negative, so that a key has room for a time and a delta.
pub const TIME_LIMIT: Time = 1 << 93;

/// A time, and below it the edge's turn among those of that time. No two edges have one key.
pub(super) type Key = i128;

const TURN_BITS: u32 = 32;

pub(super) const ALL_KEYS: Range<Key> = Key::MIN..Key::MAX;

pub(super) fn key(time: Time, turn: u32) -> Key {
    time << TURN_BITS | Key::from(turn)
}

pub(super) fn time(key: Key) -> Time {
    key >> TURN_BITS
}

pub(super) fn turn(key: Key) -> u32 {
    key as u32
}

/// The keys of one time.
pub(super) fn at(time: Time) -> Range<Key> {
    key(time, 0)..key(time + 1, 0)
}

pub(super) fn overlap(a: Range<Key>, b: &Range<Key>) -> Range<Key> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// `delta` and the tie rule.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    delta: Time,
    /// The bits of a key that do not order it.
    ignored: Key,
}

impl Rule {
    /// With `ties_by_row`, of two edges with one time the first to arrive is the earlier.
    pub fn new(delta: u128, ties_by_row: bool) -> Self {
        let ignored = if ties_by_row { 0 } else { u32::MAX.into() };
        Self { delta: delta.min(2 * TIME_LIMIT as u128) as Time, ignored }
    }

    /// Equal for edges that may not share a butterfly.
    pub(super) fn moment(self, key: Key) -> Key {
        key & !self.ignored
    }

    /// The keys that follow `of` within `delta`.
    pub(super) fn after(self, of: Key) -> Range<Key> {
        (of | self.ignored) + 1..at(time(of) + self.delta).end
    }

    /// The keys that precede `of` within `delta`.
    pub(super) fn before(self, of: Key) -> Range<Key> {
        at(time(of) - self.delta).start..self.moment(of)
    }

    /// The keys within `delta` of any from `first` to `last`.
    pub(super) fn around(self, first: Key, last: Key) -> Range<Key> {
        self.before(first).start..self.after(last).end
    }
}
