//! Numbers integers in order of first appearance, as Arrow's `dictionary_encode` does.
//!
//! Ids are most often counted up from 0 or 1, so a table with a place for each needs no hash and is
//! smaller than a map. It grows only while it stays small beside the number of distinct values.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use prefetch_index::prefetch_index;

use super::labels::reserve;
use crate::runtime::{Error, memory};

/// The table may have so many places for each distinct value, which is about the size of a map.
const PLACES_PER_VALUE: usize = 16;
/// And so many more, which take no time to clear.
const FREE_PLACES: usize = 1 << 14;
/// How many rows ahead a place is prefetched.
const AHEAD: usize = 32;
const UNSEEN: i32 = -1;

/// The distinct integers so far. One that has a place in `table` is never in `others`.
#[derive(Debug, Default)]
pub struct Integers {
    /// By their numbers.
    pub values: Vec<i64>,
    /// The number of each value from 0 up, or `UNSEEN`.
    table: Vec<i32>,
    others: HashMap<i64, i32, RandomState>,
}

impl Integers {
    /// Writes to `ids[i]` the number of `values[i]`.
    ///
    /// ```
    /// use tbfc_core::reading::integers::Integers;
    /// let (mut integers, mut ids) = (Integers::default(), [0; 4]);
    /// integers.number(&[7, -1, 7, 3], &mut ids).unwrap();
    /// assert_eq!((ids, integers.values), ([0, 1, 0, 2], vec![7, -1, 3]));
    /// ```
    pub fn number(&mut self, values: &[i64], ids: &mut [i32]) -> Result<(), Error> {
        if values.len() != ids.len() || self.values.len() + ids.len() > i32::MAX as usize {
            return Err(Error::Invalid("each integer needs one id, of 31 bits"));
        }
        reserve(&mut self.values, values.len())?;
        for (row, (id, &value)) in ids.iter_mut().zip(values).enumerate() {
            if let Some(&later) = values.get(row + AHEAD) {
                prefetch_index(&self.table, place_of(later));
            }
            *id = match self.table.get_mut(place_of(value)) {
                Some(known) => {
                    if *known == UNSEEN {
                        *known = self.values.len() as i32;
                        self.values.push(value);
                    }
                    *known
                }
                None => match self.others.get(&value) {
                    Some(&known) => known,
                    None => self.add_beyond_table(value)?,
                },
            };
        }
        Ok(())
    }

    fn add_beyond_table(&mut self, value: i64) -> Result<i32, Error> {
        let id = self.values.len() as i32;
        self.values.push(value);
        if self.others.len() == self.others.capacity() {
            let bytes = 3 * self.others.len() * size_of::<(i64, i32)>();
            memory::ensure(bytes)?;
            self.others.try_reserve(1).map_err(|_| Error::OutOfMemory(bytes))?;
        }
        self.others.insert(value, id);
        let most = self.values.len().saturating_mul(PLACES_PER_VALUE).saturating_add(FREE_PLACES);
        let size = place_of(value).saturating_add(1).checked_next_power_of_two();
        if let Some(size) = size.filter(|&size| size <= most) {
            let more = size - self.table.len();
            reserve(&mut self.table, more)?;
            self.table.resize(size, UNSEEN);
            for (value, id) in self.others.extract_if(|&value, _| place_of(value) < size) {
                self.table[place_of(value)] = id;
            }
        }
        Ok(id)
    }
}

/// No table reaches the place of a negative value.
fn place_of(value: i64) -> usize {
    usize::try_from(value).unwrap_or(usize::MAX)
}
