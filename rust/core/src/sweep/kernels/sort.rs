//! Sorts a stretch's edges by their orders. There are millions of short stretches, on which a
//! general radix sort spends most of its time on counters and copies.

use fearless_simd::{i32x16, prelude::*};

use crate::model::Order;
use crate::runtime::blocks;
use crate::runtime::buffers::{grow, refill};
use crate::runtime::sorting::sizes_to_starts;

/// The counters of a longer digit, and the lines that it writes to, would not fit the L1 cache.
const MOST_DIGIT_BITS: u32 = 11;

/// With so many bits for a place, comparing every two orders is cheaper than three passes.
const FEW_BITS: u32 = 7;
const FEW: usize = 1 << FEW_BITS;

const VECTOR_LEN: usize = 16;

#[derive(Default)]
pub(super) struct Sort {
    places: [Vec<u32>; 2],
    counters: Vec<u32>,
}

impl Sort {
    /// The places of `orders`, from that of the earliest. Ties keep their order.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, orders: &[Order]) -> &[u32] {
        self.places.iter_mut().for_each(|places| grow(places, orders.len().max(FEW)));
        let bounds = |(least, most): (Order, Order), &order| (least.min(order), most.max(order));
        let (least, most) = orders.iter().fold((Order::MAX, 0), bounds);
        let bits = ((most - least) | 1).ilog2() + 1;
        if orders.len() <= FEW && bits + FEW_BITS < Order::BITS {
            self.by_comparing(simd, orders, least);
        } else {
            self.by_digits(orders, least, bits);
        }
        &self.places[0][..orders.len()]
    }

    /// Begins with the last result.
    pub fn places(&self) -> &[u32] {
        &self.places[0]
    }

    #[inline(always)]
    fn by_comparing<S: Simd>(&mut self, simd: S, orders: &[Order], least: Order) {
        let mut keys = [0; FEW];
        for ((key, order), place) in keys.iter_mut().zip(orders).zip(0..) {
            *key = (order - least) << FEW_BITS | place;
        }
        let (keys, padded) = (&keys[..orders.len()], keys.chunks_exact(VECTOR_LEN));
        let mut ranks = [0; FEW];
        let blocks = padded.zip(ranks.chunks_exact_mut(VECTOR_LEN));
        for (own, ranks) in blocks.take(keys.len().div_ceil(VECTOR_LEN)) {
            let (own, mut earlier) = (i32x16::from_slice(simd, own), i32x16::splat(simd, 0));
            for &other in keys {
                earlier -= own.simd_gt(other).to_vector();
            }
            earlier.store_slice(ranks);
        }
        let places = &mut self.places[0][..FEW];
        (0..)
            .zip(&ranks[..keys.len()])
            .for_each(|(place, &rank)| places[rank as usize % FEW] = place);
    }

    /// The lowest digit first.
    #[inline(never)]
    fn by_digits(&mut self, orders: &[Order], least: Order, bits: u32) {
        // A pass costs about as much for each counter as for each order.
        let passes = bits.div_ceil((orders.len().ilog2() + 1).clamp(4, MOST_DIGIT_BITS));
        let digit_bits = bits.div_ceil(passes);
        let (len, mask) = (orders.len(), (1 << digit_bits) - 1);
        let digit =
            |order: Order, pass: u32| ((order - least) as usize >> (pass * digit_bits)) & mask;
        for pass in 0..passes {
            refill(&mut self.counters, mask + 1, 0);
            let starts = &mut self.counters[..=mask];
            orders.iter().for_each(|&order| starts[digit(order, pass)] += 1);
            sizes_to_starts(starts, 0);
            self.places.swap(0, 1);
            let [to, from] = self.places.each_mut().map(|places| &mut places[..len]);
            let mut put = |place: u32, order| {
                let start = &mut starts[digit(order, pass)];
                to[*start as usize] = place;
                *start += 1;
            };
            for part in blocks(len) {
                match pass {
                    0 => (part.start as u32..)
                        .zip(&orders[part])
                        .for_each(|(at, &order)| put(at, order)),
                    _ => from[part].iter().for_each(|&place| put(place, orders[place as usize])),
                }
            }
        }
    }
}
