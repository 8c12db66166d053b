//! From each edge's time to its place among the distinct times, with no second copy of them.

/// Moves the distinct ones of the ascending `ticks` to the front, and returns how many they are.
/// Writes to `orders` the place that each tick's value then has.
///
/// ```
/// let (mut ticks, mut orders) = ([5, 5, 8, 9, 9], [0; 5]);
/// let count = tbfc_core::reading::orders::keep_distinct(&mut ticks, &mut orders);
/// assert_eq!((&ticks[..count], orders), (&[5, 8, 9][..], [0, 0, 1, 2, 2]));
/// ```
pub fn keep_distinct(ticks: &mut [i64], orders: &mut [i32]) -> usize {
    let Some(mut previous) = ticks.first().copied() else { return 0 };
    let mut place = 0;
    // `place` never passes `at`, so no tick is overwritten before it is read.
    for (at, order) in (0..ticks.len()).zip(orders) {
        let tick = ticks[at];
        place += usize::from(tick != previous);
        (ticks[place], *order, previous) = (tick, place as i32, tick);
    }
    place + 1
}
