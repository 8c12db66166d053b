//! Sorts a stretch's events by order.

use super::buffers::grow;
use super::events::Event;
use crate::run::checkpoint_if_long;

/// Up to this many events, comparing them is cheaper than clearing and summing the counters.
const FEW: usize = 48;

/// The counters of a digit this wide stay in L1, with the lines that they write to.
const MOST_DIGIT_BITS: u32 = 10;

#[derive(Default)]
pub(super) struct Radix {
    spare: Vec<Event>,
}

impl Radix {
    /// Sorts `events[..len]`. What follows them is left undefined.
    #[inline(never)]
    pub fn sort(&mut self, events: &mut Vec<Event>, len: usize) {
        if len <= FEW {
            return events[..len].sort_unstable_by_key(|event| event.order);
        }
        let orders = events[..len].iter().map(|event| event.order);
        let (least, most) =
            orders.fold((i32::MAX, 0), |(a, b), order| (a.min(order), b.max(order)));
        let bits = ((most - least) | 1).ilog2() + 1;
        let digits = bits.div_ceil(MOST_DIGIT_BITS.min(len.ilog2() + 1));
        let digit_bits = bits.div_ceil(digits);

        grow(&mut self.spare, len + 1);
        let mut places = [0u32; 1 << MOST_DIGIT_BITS];
        let mask = (1 << digit_bits) - 1;
        for shift in (0..bits).step_by(digit_bits as usize) {
            let digit = |event: &Event| {
                ((event.order - least) as usize >> shift & mask) % (1 << MOST_DIGIT_BITS)
            };
            let (from, to) = (&events[..len], &mut self.spare[..len]);
            checkpoint_if_long(len);
            places[..=mask].fill(0);
            from.iter().for_each(|event| places[digit(event)] += 1);
            places[..=mask].iter_mut().fold(0, |sum, size| sum + std::mem::replace(size, sum));
            for event in from {
                let place = &mut places[digit(event)];
                to[*place as usize] = *event;
                *place += 1;
            }
            std::mem::swap(events, &mut self.spare);
        }
    }
}
