//! Time as the algorithms see it: integer orders, each with a reach.

/// An edge's rank in time, from 0. Edges that may not share a butterfly have the same order.
///
/// Signed because SSE2 and AVX2 compare only signed lanes, and so that -1 can stand for "never".
pub type Order = i32;

/// For each of the ascending `times`, the position of the last one within `delta` of it.
pub fn reach(times: &[i64], delta: u64) -> Vec<Order> {
    let mut reach = vec![0; times.len()];
    let (mut first, mut next) = (0, 0);
    // Each step moves one of the two cursors, by arithmetic: a branch here is a coin toss.
    while first < times.len() && next < times.len() {
        let within = times[next] <= times[first].saturating_add_unsigned(delta);
        reach[first] = next as Order - 1;
        next += usize::from(within);
        first += usize::from(!within);
    }
    reach[first..].fill(times.len() as Order - 1);
    reach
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
    use super::reach;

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
