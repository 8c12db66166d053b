//! Takes columns out of delimited lines that hold no quote and no escape.
//!
//! One pass finds the end of every field, with no branch on a single byte. Each wanted column is
//! then a loop of its own over those ends. Whatever is unusual is declined, and left to Arrow.

use std::ops::Range;

use super::digits::number_in;

/// Most fields are no longer, and a copy of a fixed size takes no call and no branch.
const SHORT: usize = 16;

/// Lines of equally many fields.
///
/// ```
/// use tbfc_core::reading::fields::Fields;
/// let fields = Fields::of(b"ann,7\nbo,12\n", b',', 2).unwrap();
/// assert_eq!(fields.texts(0), Some((vec![0, 3, 5], b"annbo".to_vec())));
/// assert_eq!((fields.integers(0), fields.integers(1)), (None, Some(vec![7, 12])));
/// ```
#[derive(Debug)]
pub struct Fields<'a> {
    data: &'a [u8],
    width: usize,
    /// Where each field starts, and then the end of the data. One byte lies between two fields.
    starts: Vec<u32>,
}

impl<'a> Fields<'a> {
    /// `None` unless each line has `width` fields, which are at least two, and ends in a line feed.
    ///
    /// Among spaces no field may be empty, since a run of them is one delimiter.
    pub fn of(data: &'a [u8], delimiter: u8, width: usize) -> Option<Self> {
        let count = count_lines(data).checked_mul(width).filter(|&count| count <= data.len())?;
        if width < 2 || data.last() != Some(&b'\n') || data.len() > i32::MAX as usize {
            return None;
        }
        let mut starts = Vec::new();
        starts.try_reserve_exact(count + 1 + 64).ok()?;
        starts.push(0);
        let (whole, rest) = data.as_chunks::<64>();
        // Filled up with a byte that ends no field.
        let mut last = [u8::from(delimiter == 0); 64];
        last[..rest.len()].copy_from_slice(rest);
        let mut follows_end = 1;
        for (first, bytes) in (1..).step_by(64).zip(whole.iter().chain([&last])) {
            let mut ends = ends_among(bytes, delimiter);
            if delimiter == b' ' && ends & (ends << 1 | follows_end) != 0 {
                return None;
            }
            follows_end = ends >> 63;
            while ends != 0 {
                starts.push(first + ends.trailing_zeros());
                ends &= ends - 1;
            }
            if starts.len() > count + 1 {
                return None;
            }
        }
        // If every `width`th field ends a line, then no line feed is left for another place.
        let mut line_starts = starts.iter().step_by(width).skip(1);
        let is_regular = starts.len() == count + 1
            && line_starts.all(|&start| data[start as usize - 1] == b'\n');
        is_regular.then_some(Self { data, width, starts })
    }

    /// The column at `position`, if each of its fields is only digits.
    pub fn integers(&self, position: usize) -> Option<Vec<i64>> {
        let fields = self.column(position)?;
        let mut numbers = filled(fields.len())?;
        for (number, field) in numbers.iter_mut().zip(fields) {
            *number = number_in(self.data, field)?;
        }
        Some(numbers)
    }

    /// The column at `position` as Arrow's offsets and data, if each of its fields is UTF-8.
    pub fn texts(&self, position: usize) -> Option<(Vec<i32>, Vec<u8>)> {
        let fields = self.column(position)?;
        let size: usize = fields.clone().map(|field| field.len()).sum();
        let (mut offsets, mut text) = (filled(fields.len() + 1)?, filled(size + SHORT)?);
        let mut end = 0;
        for (offset, field) in offsets[1..].iter_mut().zip(fields) {
            let length = field.len();
            match self.data[field.start..].first_chunk::<SHORT>() {
                Some(bytes) if length <= SHORT => text[end..end + SHORT].copy_from_slice(bytes),
                _ => text[end..end + length].copy_from_slice(&self.data[field]),
            }
            end += length;
            *offset = end as i32;
        }
        text.truncate(size);
        let is_utf8 = text.is_ascii()
            || str::from_utf8(&text)
                .is_ok_and(|all| offsets.iter().all(|&at| all.is_char_boundary(at as usize)));
        is_utf8.then_some((offsets, text))
    }

    fn column(
        &self,
        position: usize,
    ) -> Option<impl ExactSizeIterator<Item = Range<usize>> + Clone> {
        let starts = self.starts.get(position..).filter(|_| position < self.width)?;
        Some(starts.windows(2).step_by(self.width).map(|at| at[0] as usize..at[1] as usize - 1))
    }
}

/// The number of line feeds.
pub fn count_lines(data: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', data).count()
}

/// A bit for each byte that ends a field. The compiler makes vector code of the comparisons.
#[inline(always)]
fn ends_among(bytes: &[u8; 64], delimiter: u8) -> u64 {
    let mut flags = [0; 64];
    for at in 0..64 {
        flags[at] = u8::from((bytes[at] == delimiter) | (bytes[at] == b'\n'));
    }
    // The product gathers the lowest bits of eight bytes in its top byte.
    let mut ends = 0;
    for eight in flags.as_chunks::<8>().0 {
        ends =
            ends >> 8 | u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) & 0xff << 56;
    }
    ends
}

/// Zeros, if there is memory for them.
fn filled<T: Clone + Default>(count: usize) -> Option<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).ok()?;
    values.resize(count, T::default());
    Some(values)
}
