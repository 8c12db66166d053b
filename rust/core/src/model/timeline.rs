//! Time as the algorithms see it: integer orders, each with a reach.

use std::ops::Range;

use fearless_simd::{i64x8, prelude::*};

use super::checks::{ascends, require, vectorized};
use crate::runtime::{Error, Run, buffers, memory, parallel, with_simd};

/// An edge's rank in time, from 0. Edges that may not be in one butterfly have the same order.
///
/// Signed because SSE2 and AVX2 compare only signed lanes, and so that -1 can stand for "never".
pub type Order = i32;

/// Finding this many reaches takes ten times as long as starting a thread.
const ORDERS_PER_TASK: usize = 1 << 18;

/// Reaches are found for this many times at once.
const BLOCK: usize = 8;

/// For each of the ascending `times`, the position of the last one within `delta` of it.
///
/// ```
/// use tbfc_core::{Run, model::reach};
///
/// assert_eq!(reach(&[0, 0, 3, 4, 9], 3, &Run::new(None)).unwrap(), [2, 2, 3, 3, 4]);
/// ```
pub fn reach(times: &[i64], delta: u64, run: &Run) -> Result<Vec<Order>, Error> {
    memory::ensure(times.len() * size_of::<Order>())?;
    let mut reach = vec![0; times.len()];
    run.execute(|| fill_in_parallel(times, delta, 0, &mut reach, run))?;
    Ok(reach)
}

/// Where an algorithm gets its reaches.
#[derive(Clone, Copy)]
pub(crate) enum Timeline<'a> {
    /// One for each order.
    Known(&'a [Order]),
    /// From each order's time and a `delta`, as they are needed.
    Times(&'a [i64], u64),
}

/// The reaches of some orders in a row, by order.
#[derive(Clone, Copy)]
pub(crate) struct Reaches<'a> {
    first: Order,
    values: &'a [Order],
}

impl<'a> Reaches<'a> {
    pub fn of_all(values: &'a [Order]) -> Self {
        Self { first: 0, values }
    }

    #[inline(always)]
    pub fn of(self, order: Order) -> Order {
        self.values[(order - self.first) as u32 as usize]
    }

    pub fn of_each(self, orders: Range<Order>) -> &'a [Order] {
        if orders.is_empty() {
            &[]
        } else {
            &self.values[(orders.start - self.first) as usize..][..orders.len()]
        }
    }
}

impl<'a> Timeline<'a> {
    pub fn of_times(times: &'a [i64], delta: u64) -> Result<Self, Error> {
        require(
            vectorized(
                #[inline(always)]
                || ascends(times),
            ),
            "times must ascend",
        )?;
        Ok(Self::Times(times, delta))
    }

    pub fn reach(self, order: Order) -> Order {
        match self {
            Self::Known(reach) => reach[order as usize],
            Self::Times(times, delta) => last_within(times, delta, times[order as usize]),
        }
    }

    /// Those of `orders`, which it may write to `buffer`.
    pub fn reaches(
        self,
        orders: Range<Order>,
        buffer: &'a mut Vec<Order>,
        run: &Run,
    ) -> Reaches<'a> {
        match self {
            Self::Known(reach) => Reaches::of_all(reach),
            Self::Times(times, delta) => {
                buffers::grow(buffer, orders.len());
                let values = &mut buffer[..orders.len()];
                fill_in_parallel(times, delta, orders.start as usize, values, run);
                Reaches { first: orders.start, values }
            }
        }
    }
}

fn last_within(times: &[i64], delta: u64, first: i64) -> Order {
    times.partition_point(|&time| time <= first.saturating_add_unsigned(delta)) as Order - 1
}

fn fill_in_parallel(times: &[i64], delta: u64, from: usize, reach: &mut [Order], run: &Run) {
    let tasks = (from..).step_by(ORDERS_PER_TASK).zip(reach.chunks_mut(ORDERS_PER_TASK));
    let fill = |(): &mut (), (from, part)| {
        with_simd!(run.switches.simd, simd => {
            simd.vectorize(#[inline(always)] || fill_reach(simd, times, delta, from, part));
        });
    };
    parallel::sum(run.threads, tasks, &mut (), |_| (), fill);
}

/// The reaches of the times from the position `from` on.
#[inline(always)]
fn fill_reach<S: Simd>(simd: S, times: &[i64], delta: u64, from: usize, reach: &mut [Order]) {
    let limit = |time: i64| time.saturating_add_unsigned(delta);
    let last_within = |first: i64| last_within(times, delta, first);
    let (firsts, last_firsts) = times[from..from + reach.len()].as_chunks::<BLOCK>();
    let (reaches, last_reaches) = reach.as_chunks_mut::<BLOCK>();
    last_reaches.iter_mut().zip(last_firsts).for_each(|(to, &first)| *to = last_within(first));
    let highest_first = i64x8::splat(simd, i64::MAX.saturating_sub_unsigned(delta));
    // All the times before `next` are within `delta` of the block's first.
    let mut next = (last_within(times[from]) + 1) as usize;
    for (firsts, reach) in firsts.iter().zip(reaches) {
        let limits = i64x8::from_slice(simd, firsts).min(highest_first) + delta as i64;
        let mut lasts = i64x8::splat(simd, next as i64 - 1);
        let furthest = i64x8::splat(simd, limit(firsts[BLOCK - 1]));
        // A block moves `next` on by its own length on average, so one round is nearly always enough.
        loop {
            let Some(later) = times[next..].first_chunk::<{ 2 * BLOCK }>() else {
                lasts += count_within(simd, &times[next..], limits);
                next = (lasts[BLOCK - 1] + 1) as usize;
                break;
            };
            lasts += count_within(simd, later, limits);
            // The last lane says so too, but the next block would have to wait for it.
            let mut passed = 0;
            for half in later.chunks_exact(BLOCK) {
                passed += i64x8::from_slice(simd, half).simd_le(furthest).to_bitmask().count_ones();
            }
            next += passed as usize;
            if (passed as usize) < later.len() {
                break;
            }
        }
        *reach = lasts.to_array().map(|last| last as Order);
    }
}

/// For each of `limits`, how many `times` are at most that.
#[inline(always)]
fn count_within<S: Simd>(simd: S, times: &[i64], limits: i64x8<S>) -> i64x8<S> {
    let mut count = i64x8::splat(simd, times.len() as i64);
    for &time in times {
        count += i64x8::splat(simd, time).simd_gt(limits).to_vector();
    }
    count
}

/// As [`reach`], for `times` of any type. `limit` gives the last time within `delta` of one.
pub(crate) fn reaches_of<T: Copy + Ord>(
    times: &[T],
    limit: impl Fn(T) -> T,
) -> impl ExactSizeIterator<Item = Order> {
    let mut beyond = 0;
    times.iter().map(move |&time| {
        let limit = limit(time);
        beyond += times[beyond..].iter().take_while(|&&later| later <= limit).count();
        beyond as Order - 1
    })
}

/// An order with its reach, so that a span can be tested without a table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stamp {
    pub order: Order,
    /// The last order within `delta` of this one.
    pub reach: Order,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{SimdLevel, Switches};

    fn reach(times: &[i64], delta: u64) -> Vec<Order> {
        super::reach(times, delta, &Run::new(std::num::NonZeroUsize::new(3))).unwrap()
    }

    #[test]
    fn threads_find_the_same_reaches() {
        let times: Vec<i64> = (0..3 * ORDERS_PER_TASK as i64 + 5).map(|at| at * at / 9).collect();
        let last_within = |&time: &i64| times.partition_point(|&t| t <= time + 70_000) as Order - 1;
        let expected: Vec<Order> = times.iter().map(last_within).collect();
        assert_eq!(reach(&times, 70_000), expected);
    }

    #[test]
    fn blocks_agree_with_one_cursor_at_every_length_and_across_bursts() {
        let mut random = fastrand::Rng::with_seed(1);
        for (len, simd) in
            (0..100).flat_map(|len| SimdLevel::available().map(move |simd| (len, simd)))
        {
            let run = Run::new(None).with_switches(Switches { simd, ..Switches::default() });
            let mut times: Vec<i64> =
                (0..len).map(|_| random.i64(..) >> random.u32(..64)).collect();
            times.sort_unstable();
            for delta in [0, 5, 1 << 40, 1 << 63, u64::MAX] {
                let expected = reaches_of(&times, |time| time.saturating_add_unsigned(delta));
                assert_eq!(
                    super::reach(&times, delta, &run).unwrap(),
                    expected.collect::<Vec<_>>()
                );
            }
        }
    }

    #[test]
    fn reach_includes_a_span_of_exactly_delta() {
        assert_eq!(reach(&[0, 0, 3, 4, 9], 3), [2, 2, 3, 3, 4]);
        assert_eq!(reach(&[0, 0, 3], 0), [1, 1, 2]);
        assert_eq!(reach(&[], 7), [0; 0]);
    }

    #[test]
    fn reach_spans_the_whole_range_of_times() {
        let times = [i64::MIN, 0, i64::MAX];
        assert_eq!(reach(&times, u64::MAX), [2, 2, 2]);
        assert_eq!(reach(&times, u64::MAX - 1), [1, 2, 2]);
    }
}
