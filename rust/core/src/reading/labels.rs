//! Numbers texts in order of first appearance, as Arrow's `dictionary_encode` does.
//!
//! With many distinct texts, each lookup waits for main memory three times: for its slot, its place
//! and its bytes. So those are prefetched for a batch of texts, which no general hash map allows.

use std::hash::{BuildHasher, Hasher};
use std::mem;

use foldhash::quality::RandomState;
use prefetch_index::prefetch_index;

use crate::runtime::{Error, memory};

/// Enough lookups to keep the memory busy, and few enough that they stay in the cache.
const BATCH: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// The text's place in `ends`, or 0 if the slot is free.
    end: u32,
}

/// The distinct texts so far. Text `i` is `text[ends[i]..ends[i + 1]]`, as in Arrow.
#[derive(Debug)]
pub struct Labels {
    /// Starts with 0.
    pub ends: Vec<i64>,
    /// The texts, one after another.
    pub text: Vec<u8>,
    /// Probed linearly. Their number is a power of two, and at least half are free.
    slots: Vec<Slot>,
    hasher: RandomState,
}

impl Default for Labels {
    fn default() -> Self {
        Self { ends: vec![0], text: Vec::new(), slots: Vec::new(), hasher: RandomState::default() }
    }
}

impl Labels {
    /// Writes to `ids[i]` the number of the text `data[offsets[i]..offsets[i + 1]]`.
    ///
    /// ```
    /// use tbfc_core::reading::labels::Labels;
    /// let (mut labels, mut ids) = (Labels::default(), [0; 3]);
    /// labels.number(&[0, 3, 6, 9], b"teajamtea", &mut ids).unwrap();
    /// assert_eq!((ids, &labels.text[..]), ([0, 1, 0], &b"teajam"[..]));
    /// ```
    pub fn number(&mut self, offsets: &[i64], data: &[u8], ids: &mut [i32]) -> Result<(), Error> {
        if offsets.len() != ids.len() + 1 || self.ends.len() + ids.len() > i32::MAX as usize {
            return Err(Error::Invalid("each text needs one id, of 31 bits"));
        }
        let mut batch = Vec::with_capacity(BATCH);
        for (first, ids) in (0..).step_by(BATCH).zip(ids.chunks_mut(BATCH)) {
            batch.clear();
            for ends in offsets[first..=first + ids.len()].windows(2) {
                let text = data.get(ends[0] as usize..ends[1] as usize);
                let text = text.ok_or(Error::Invalid("a text is outside its buffer"))?;
                let mut hasher = self.hasher.build_hasher();
                hasher.write(text);
                batch.push((text, hasher.finish() as u32));
            }
            self.make_room(batch.iter().map(|(text, _)| text.len()).sum())?;
            self.prefetch(&batch);
            for (id, &(text, hash)) in ids.iter_mut().zip(&batch) {
                *id = self.find_or_add(text, hash) as i32 - 1;
            }
        }
        Ok(())
    }

    fn home(&self, hash: u32) -> usize {
        hash as usize & (self.slots.len() - 1)
    }

    fn prefetch(&self, batch: &[(&[u8], u32)]) {
        let homes = || batch.iter().map(|&(_, hash)| self.home(hash));
        let ends = || homes().map(|at| self.slots[at].end as usize);
        homes().for_each(|at| prefetch_index(&self.slots, at));
        ends().for_each(|end| prefetch_index(&self.ends, end));
        ends()
            .for_each(|end| prefetch_index(&self.text, self.ends[end.saturating_sub(1)] as usize));
    }

    /// Returns the text's place in `ends`.
    fn find_or_add(&mut self, text: &[u8], hash: u32) -> u32 {
        let mut at = self.home(hash);
        while let slot @ Slot { end: 1.., .. } = self.slots[at] {
            let end = slot.end as usize;
            if slot.hash == hash
                && self.text[self.ends[end - 1] as usize..self.ends[end] as usize] == *text
            {
                return slot.end;
            }
            at = self.home((at + 1) as u32);
        }
        self.slots[at] = Slot { hash, end: self.ends.len() as u32 };
        self.text.extend_from_slice(text);
        self.ends.push(self.text.len() as i64);
        self.slots[at].end
    }

    /// For a batch of new texts, of so many `bytes`.
    fn make_room(&mut self, bytes: usize) -> Result<(), Error> {
        reserve(&mut self.text, bytes)?;
        reserve(&mut self.ends, BATCH)?;
        let size = (2 * (self.ends.len() + BATCH)).next_power_of_two();
        if size > self.slots.len() {
            let mut slots = Vec::new();
            reserve(&mut slots, size)?;
            slots.resize(size, Slot::default());
            for slot in mem::replace(&mut self.slots, slots).into_iter().filter(|s| s.end > 0) {
                let mut at = self.home(slot.hash);
                while self.slots[at].end > 0 {
                    at = self.home((at + 1) as u32);
                }
                self.slots[at] = slot;
            }
        }
        Ok(())
    }
}

pub(super) fn reserve<T>(values: &mut Vec<T>, more: usize) -> Result<(), Error> {
    if values.capacity() - values.len() >= more {
        return Ok(());
    }
    let bytes = values.len().max(more) * size_of::<T>();
    memory::ensure(bytes)?;
    values.try_reserve(more).map_err(|_| Error::OutOfMemory(bytes))
}
