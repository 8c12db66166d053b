//! Sorts that a run can stop.

use super::{Run, escape, memory};
use crate::Error;

/// Sorting this many items takes a few milliseconds.
const SHORT: usize = 1 << 17;

impl Run {
    /// As `slice::sort_by_key`.
    #[inline]
    pub(crate) fn sort_by_key<T: Send, K: Ord>(
        &self,
        items: &mut [T],
        key: impl Fn(&T) -> K + Sync,
    ) -> Result<(), Error> {
        if items.len() <= SHORT {
            items.sort_by_key(key);
            return Ok(());
        }
        memory::ensure(size_of_val(items) / 2)?;
        self.sort_long(|| items.sort_by(|a, b| self.unless_stopped(key(a).cmp(&key(b)))))
    }

    /// As `slice::sort_unstable_by_key`.
    #[inline]
    pub(crate) fn sort_unstable_by_key<T: Send, K: Ord>(
        &self,
        items: &mut [T],
        key: impl Fn(&T) -> K + Sync,
    ) -> Result<(), Error> {
        if items.len() <= SHORT {
            items.sort_unstable_by_key(key);
            return Ok(());
        }
        self.sort_long(|| items.sort_unstable_by(|a, b| self.unless_stopped(key(a).cmp(&key(b)))))
    }

    #[inline(never)]
    fn sort_long(&self, sort: impl FnOnce() + Send) -> Result<(), Error> {
        self.watched(|| {
            sort();
            Ok(())
        })
    }

    #[inline(always)]
    fn unless_stopped<T>(&self, value: T) -> T {
        self.check().map_or_else(|stopped| escape(stopped), |()| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_sort_is_stable_and_can_be_stopped() {
        let mut items: Vec<_> = (0..2 * SHORT).map(|at| (at * 7919 % 1000, at)).collect();
        let run = Run::new(None);
        run.sort_by_key(&mut items, |item| item.0).unwrap();
        assert!(items.is_sorted());
        let stopped = run.sort_unstable_by_key(&mut items, |item| {
            run.stop();
            item.1
        });
        assert!(matches!(stopped, Err(Error::Stopped)) && !items.is_sorted_by_key(|item| item.1));
    }
}
