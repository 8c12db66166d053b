//! Lines of text from ready-made cells: the inner loop of `tbfc list`, which writes gigabytes.

use crate::Error;

/// Short texts are copied as one block of this size, which beats a call to `memcpy`.
const BLOCK: usize = 16;

/// One field of every line: a constant prefix, and then a cell from a table of texts.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// What comes before the cell, such as a comma.
    pub prefix: &'a [u8],
    /// Cell `i` is `data[offsets[i]..offsets[i + 1]]`, as in Arrow.
    pub offsets: &'a [i64],
    /// The cells, end to end.
    pub data: &'a [u8],
    /// For each line, its cell.
    pub cells: &'a [i32],
}

/// Each line's fields, then `ending`.
pub fn join_lines(fields: &[Field], ending: &[u8]) -> Result<Vec<u8>, Error> {
    let lines = fields.first().map_or(0, |field| field.cells.len());
    let padded = |text: &[u8]| ([text, &[0; BLOCK]].concat(), text.len());
    let prefixes: Vec<_> = fields.iter().map(|field| padded(field.prefix)).collect();
    let (ending, ending_len) = padded(ending);
    let mut text = Vec::new();
    let wrong = || Error::Invalid("a cell is outside its table");
    for line in 0..lines {
        for (field, (prefix, prefix_len)) in fields.iter().zip(&prefixes) {
            let cell = *field.cells.get(line).ok_or_else(wrong)? as u32 as usize;
            let &[from, to, ..] = field.offsets.get(cell..).ok_or_else(wrong)? else {
                return Err(wrong());
            };
            let len = field.data.get(from as usize..to as usize).ok_or_else(wrong)?.len();
            append(&mut text, prefix, *prefix_len);
            append(&mut text, &field.data[from as usize..], len);
        }
        append(&mut text, &ending, ending_len);
        if line == 0 {
            // Lines are much alike. If the guess is too large to have, the text grows as needed.
            let _ = text.try_reserve(text.len() * lines * 5 / 4);
        }
    }
    Ok(text)
}

/// Appends the first `len` bytes of `source`.
#[inline(always)]
fn append(text: &mut Vec<u8>, source: &[u8], len: usize) {
    match source.first_chunk::<BLOCK>() {
        Some(block) if len <= BLOCK => {
            let end = text.len() + len;
            text.extend_from_slice(block);
            text.truncate(end);
        }
        _ => text.extend_from_slice(&source[..len]),
    }
}
