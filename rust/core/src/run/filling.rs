//! Large vectors. To fill one takes seconds, if the system has gigabytes to hand out.

use super::{Run, memory};
use crate::Error;

impl Run {
    /// As `vec![item; len]`, unless memory is short or the run stops.
    pub(crate) fn filled<T: Clone>(&self, item: T, len: usize) -> Result<Vec<T>, Error> {
        self.collect(std::iter::repeat_n(item, len))
    }

    /// As `items.collect()`, likewise.
    pub(crate) fn collect<T>(
        &self,
        mut items: impl ExactSizeIterator<Item = T>,
    ) -> Result<Vec<T>, Error> {
        memory::ensure(items.len() * size_of::<T>())?;
        let mut all = Vec::with_capacity(items.len());
        while items.len() > Self::LIGHT_STEPS {
            all.extend(items.by_ref().take(Self::LIGHT_STEPS));
            self.poll()?;
        }
        all.extend(items);
        Ok(all)
    }
}
