//! Sorts a stretch's orders. There are millions of short stretches, on which a general radix sort
//! spends most of its time on counters and copies.

use crate::runtime::blocks;
use crate::runtime::buffers::{grow, refill};
use crate::runtime::sorting::sizes_to_starts;

/// A key, and where it stood.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub(super) struct Keyed {
    pub key: i32,
    pub place: u32,
}

/// A stable sort for many short columns, whose digits suit their length and the range of their keys.
#[derive(Default)]
pub(super) struct RadixSort {
    items: [Vec<Keyed>; 2],
    places: Vec<u32>,
    starts: Vec<u32>,
}

impl RadixSort {
    /// The counters of a longer digit, and the lines that it writes to, would not fit the L1 cache.
    const MOST_DIGIT_BITS: u32 = 11;

    /// Up to this many keys, comparing every two with vectors is cheaper than three passes.
    const FEW: usize = 96;

    /// `keys` are not negative.
    #[inline(always)]
    pub fn run(&mut self, keys: &[i32]) -> &[Keyed] {
        let len = keys.len();
        self.items.iter_mut().for_each(|items| grow(items, len));
        let [mut from, mut to] = self.items.each_mut().map(|items| &mut items[..len]);
        let (least, most) =
            keys.iter().fold((i32::MAX, 0), |(a, b), &key| (a.min(key), b.max(key)));
        let bits = (most.wrapping_sub(least) as u32 | 1).ilog2() + 1;
        if len <= Self::FEW && bits < 24 {
            let mut unique = [i32::MAX; Self::FEW];
            for ((unique, key), place) in unique.iter_mut().zip(keys).zip(0..) {
                *unique = (key - least) << 7 | place;
            }
            let mut ranks = [0; Self::FEW];
            for (ranks, own) in ranks
                .as_chunks_mut::<16>()
                .0
                .iter_mut()
                .zip(unique.as_chunks::<16>().0)
                .take(len.div_ceil(16))
            {
                let mut sums = [0u32; 16];
                for &other in &unique[..len] {
                    for at in 0..16 {
                        sums[at] += u32::from(other < own[at]);
                    }
                    std::hint::black_box(());
                }
                *ranks = sums;
            }
            for ((&key, rank), place) in keys.iter().zip(ranks).zip(0..) {
                to[rank as usize] = Keyed { key, place };
            }
            return to;
        }
        for ((item, &key), place) in from.iter_mut().zip(keys).zip(0..) {
            *item = Keyed { key, place };
        }
        // A pass costs about as much for each counter as for each key.
        let passes = bits.div_ceil((len.ilog2() + 1).clamp(4, Self::MOST_DIGIT_BITS));
        let digit_bits = bits.div_ceil(passes);
        grow(&mut self.places, len);
        for pass in 0..passes {
            let mask = (1 << digit_bits) - 1;
            let digit = |item: &Keyed| ((item.key - least) as usize >> (pass * digit_bits)) & mask;
            refill(&mut self.starts, mask + 1, 0);
            let (starts, places) = (&mut self.starts[..=mask], &mut self.places[..len]);
            for part in blocks(len) {
                for (item, place) in from[part.clone()].iter().zip(&mut places[part]) {
                    *place = starts[digit(item)];
                    starts[digit(item)] += 1;
                }
            }
            sizes_to_starts(starts, 0);
            for part in blocks(len) {
                for (item, &place) in from[part.clone()].iter().zip(&places[part]) {
                    to[(starts[digit(item)] + place) as usize] = *item;
                }
            }
            std::mem::swap(&mut from, &mut to);
        }
        from
    }
}
