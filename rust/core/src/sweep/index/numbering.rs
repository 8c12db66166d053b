//! A table by id that serves one slab after another, and need not be cleared between them.

use std::hint::select_unpredictable;

use crate::runtime::{blocks, buffers, memory};

/// Numbers run on from pass to pass, so those of earlier passes are told by being too small.
#[derive(Default)]
pub struct Numbering {
    /// For each id, the latest number that it was given, or 0.
    numbers: Vec<u32>,
    /// The last number that was given before the latest pass, and the last of all.
    before: u32,
    given: u32,
}

impl Numbering {
    /// Begins a pass over `len` ids, which are below `size`.
    fn begin(&mut self, len: usize, size: usize) {
        if self.numbers.len() < size || self.given.checked_add(len as u32).is_none() {
            memory::claim(size * size_of::<u32>());
            (self.numbers, self.given) = (vec![0; size], 0);
        }
        self.before = self.given;
    }

    /// Writes for each of `ids` the position of the same id before it, or else one beyond them all.
    #[inline(never)]
    pub fn link(&mut self, ids: &[u32], size: usize, previous: &mut [u32]) {
        self.begin(ids.len(), size);
        let (numbers, before, mut given) = (&mut self.numbers[..], self.before, self.given);
        for part in blocks(ids.len()) {
            for (&id, previous) in ids[part.clone()].iter().zip(&mut previous[part]) {
                given += 1;
                let number = std::mem::replace(&mut numbers[id as usize], given);
                *previous = number.wrapping_sub(before + 1);
            }
        }
        self.given = given;
    }

    /// Makes `ids` dense. Returns how many there are.
    #[inline(never)]
    pub fn renumber(&mut self, ids: &mut [u32], size: usize) -> usize {
        self.begin(ids.len(), size);
        let (numbers, before, mut given) = (&mut self.numbers[..], self.before, self.given);
        for part in blocks(ids.len()) {
            for id in &mut ids[part] {
                let number = &mut numbers[*id as usize];
                given += u32::from(*number <= before);
                *number = select_unpredictable(*number <= before, given, *number);
                *id = *number - before - 1;
            }
        }
        self.given = given;
        (given - before) as usize
    }

    /// What each id was before [`Self::renumber`], the latest pass. All of those are among `ids`.
    pub fn originals(&self, ids: &[u32]) -> Vec<u32> {
        let mut originals = buffers::filled(0, (self.given - self.before) as usize + 1);
        for &id in ids {
            originals[self.numbers[id as usize].saturating_sub(self.before) as usize] = id;
        }
        // It took the ids that were not renumbered.
        originals.remove(0);
        originals
    }
}

#[cfg(test)]
mod tests {
    use super::Numbering;

    #[test]
    fn passes_forget_each_other_also_when_numbers_would_overflow() {
        for given in (u32::MAX - 12..=u32::MAX).chain([0]) {
            let mut numbering = Numbering { numbers: vec![given; 9], before: 0, given };
            for _ in 0..3 {
                let (mut ids, mut previous) = ([8, 3, 8, 5], [0; 4]);
                numbering.link(&ids, 9, &mut previous);
                assert_eq!(previous.map(|at| at.min(4)), [4, 4, 0, 4]);
                assert_eq!((numbering.renumber(&mut ids, 9), ids), (3, [0, 1, 0, 2]));
                assert_eq!(numbering.originals(&[3, 5, 8, 7]), [8, 3, 5]);
            }
        }
    }
}
