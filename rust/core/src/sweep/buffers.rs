//! Buffers that are reused.

use crate::run::{checkpoint_if_long, memory};

/// Makes `buffer` hold `len` of `item`.
#[inline(always)]
pub(super) fn refill<T: Clone>(buffer: &mut Vec<T>, len: usize, item: T) {
    buffer.clear();
    memory::make_room(buffer, len);
    checkpoint_if_long(len);
    buffer.resize(len, item);
}

/// Makes `buffer` hold at least `len` items. If it must grow, all of them become the default.
///
/// Integers come zeroed from the system, so the part that is never written costs nothing.
#[inline(always)]
pub(super) fn grow<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) {
    #[cold]
    fn replace<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) {
        let len = len.max(buffer.len() + buffer.len() / 2);
        *buffer = Vec::new();
        memory::claim(len * size_of::<T>());
        checkpoint_if_long(len);
        *buffer = vec![T::default(); len];
    }
    if buffer.len() < len {
        replace(buffer, len);
    }
}
