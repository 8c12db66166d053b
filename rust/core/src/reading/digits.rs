//! Whole numbers from their decimal digits, eight digits at a time.

use std::ops::Range;

/// A 1 in each byte of a word.
const ONES: u64 = u64::MAX / 255;

/// The number in `data[field]`, if that is only digits and fits.
///
/// ```
/// use tbfc_core::reading::digits::number_in;
/// assert_eq!(number_in(b"ann,tea,1700000000", 8..18), Some(1_700_000_000));
/// assert_eq!(number_in(b"ann,tea,1700000000", 7..18), None);
/// ```
#[inline(always)]
pub fn number_in(data: &[u8], field: Range<usize>) -> Option<i64> {
    let Some(last) = data.get(..field.end)?.last_chunk::<16>() else {
        return digit_by_digit(data.get(field)?);
    };
    let both = u128::from_le_bytes(*last);
    let (high, low) = (both as u64, (both >> 64) as u64);
    match field.end.wrapping_sub(field.start) {
        count @ 1..=8 => last_digits(low, count),
        count @ 9..=16 => Some(last_digits(high, count - 8)? * 100_000_000 + last_digits(low, 8)?),
        _ => digit_by_digit(data.get(field)?),
    }
}

/// Writes to `numbers[i]` the number that the text `data[offsets[i]..offsets[i + 1]]` spells.
///
/// Returns whether each text is just as its number prints, so that the number can stand for it.
///
/// ```
/// use tbfc_core::reading::digits::numbers_of;
/// let mut numbers = [0; 2];
/// assert!(numbers_of(&[0, 1, 3], b"012", &mut numbers) && numbers == [0, 12]);
/// assert!(!numbers_of(&[0, 2, 3], b"012", &mut numbers));
/// ```
pub fn numbers_of(offsets: &[i64], data: &[u8], numbers: &mut [i64]) -> bool {
    offsets.len() == numbers.len() + 1
        && offsets.windows(2).zip(numbers).all(|(ends, number)| {
            let (start, end) = (ends[0] as usize, ends[1] as usize);
            let Some(found) = number_in(data, start..end) else { return false };
            *number = found;
            data[start] != b'0' || end == start + 1
        })
}

/// The last `count` bytes of a little-endian word, where `count` is from 1 to 8.
#[inline(always)]
fn last_digits(word: u64, count: usize) -> Option<i64> {
    let digits = (word ^ (ONES * u64::from(b'0'))) & (u64::MAX << (64 - 8 * count));
    // A byte over 9 has its top bit set, or gets it by adding 118.
    if (digits | digits.wrapping_add(ONES * 118)) & (ONES * 128) != 0 {
        return None;
    }
    // Each step joins neighbours, of which the one in the lower bits is the more significant.
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64)
}

fn digit_by_digit(text: &[u8]) -> Option<i64> {
    text.first()?;
    text.iter().try_fold(0_i64, |number, &byte| {
        number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
    })
}
