//! A copy of a batch in 16 bits, so that a vector compares twice as many wedges.
//!
//! Only the order of a column's values matters. So each is counted from its least, where they lie
//! close enough together.

use fearless_simd::prelude::*;

use super::batch::{Batch, CAPACITY, PADDING};
use super::tally::{Columns, backward};

pub(super) type NarrowBatch = Columns<[i16; CAPACITY + PADDING]>;

/// The lowest value is kept for the padding, and for a wedge that reaches nothing.
const LOWEST: i32 = i16::MIN as i32 + 1;

/// What to subtract from the values in `columns`, if they will then fit.
#[inline(always)]
fn offset(columns: &[&[i32]]) -> Option<i32> {
    let (mut least, mut most) = (i32::MAX, 0);
    for column in columns {
        for &value in *column {
            (least, most) = (least.min(value), most.max(value));
        }
    }
    (most - least <= i32::from(i16::MAX) - LOWEST).then(|| least - LOWEST)
}

impl NarrowBatch {
    /// Becomes the first `len` wedges of `wide`, unless they do not fit.
    #[inline(always)]
    pub fn copy<S: Simd>(&mut self, simd: S, wide: &Batch, len: usize) -> Option<()> {
        let time = offset(&[&wide.key[..len], &wide.first[..len], &wide.last[..len]])?;
        let (stretch, middle) = (offset(&[&wide.stretch[..len]])?, offset(&[&wide.middle[..len]])?);
        for (to, from, offset) in [
            (&mut self.stretch, &wide.stretch, stretch),
            (&mut self.key, &wide.key, time),
            (&mut self.first, &wide.first, time),
            (&mut self.last, &wide.last, time),
            (&mut self.reach, &wide.reach, time),
            (&mut self.middle, &wide.middle, middle),
            (&mut self.direction, &wide.direction, 0),
        ] {
            let blocks = from[..len.next_multiple_of(S::i16s::LEN)].chunks_exact(S::i16s::LEN);
            for (from, to) in blocks.zip(to.chunks_exact_mut(S::i16s::LEN)) {
                let (low, high) = from.split_at(S::i32s::LEN);
                let low = S::i32s::from_slice(simd, low) - offset;
                low.saturating_narrow(S::i32s::from_slice(simd, high) - offset).store_slice(to);
            }
        }
        self.direction[..len].iter_mut().for_each(|direction| *direction &= backward(8) as i16);
        self.stretch[len..len + PADDING].fill(i16::MIN);
        self.reach[len..len + PADDING].fill(i16::MIN);
        self.key[len..len + PADDING].fill(i16::MAX);
        Some(())
    }
}
