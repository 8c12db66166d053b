//! Lines of text from ready-made cells: the inner loop of `tbfc list`, which writes gigabytes.
//!
//! Short texts are copied as blocks of a fixed size, which beats a call to `memcpy`. What is copied
//! beyond a text's end is overwritten by the next.

use crate::runtime::{Error, memory};

const PREFIX_BLOCK: usize = 16;
const CELL_BLOCK: usize = 32;
const MAX_FIELDS: usize = 20;

/// Holds a line whose cells are all short. A power of two, so that a mask checks the bounds.
const LINE: usize = ((MAX_FIELDS + 1) * (PREFIX_BLOCK + CELL_BLOCK)).next_power_of_two();

/// Texts by number.
#[derive(Debug)]
pub struct Table {
    /// A slot of `stride` bytes for each text: the text itself, or else its place in `long`.
    slots: Vec<u8>,
    stride: usize,
    /// For each text, its size, or `u8::MAX` if it is in `long`.
    sizes: Vec<u8>,
    long: Vec<Box<[u8]>>,
}

impl Table {
    /// Text `i` is `data[offsets[i]..offsets[i + 1]]`, as in Arrow.
    pub fn new(offsets: &[i64], data: &[u8]) -> Result<Self, Error> {
        let texts = || offsets.windows(2).map(|ends| data.get(ends[0] as usize..ends[1] as usize));
        let longest = texts().try_fold(0, |longest, text| Some(text?.len().max(longest)));
        let longest = longest.ok_or(Error::Invalid("a text is outside its buffer"))?;
        let stride = longest.clamp(1, CELL_BLOCK);
        let long_bytes = if longest > stride { data.len() } else { 0 };
        memory::ensure(offsets.len() * (stride + 1) + long_bytes)?;
        let mut slots = vec![0; offsets.len() * stride + CELL_BLOCK];
        let (mut sizes, mut long) = (Vec::with_capacity(offsets.len()), Vec::new());
        for (text, slot) in texts().flatten().zip(slots.chunks_mut(stride)) {
            if text.len() <= stride {
                slot[..text.len()].copy_from_slice(text);
                sizes.push(text.len() as u8);
            } else {
                slot[..size_of::<usize>()].copy_from_slice(&long.len().to_ne_bytes());
                sizes.push(u8::MAX);
                long.push(text.into());
            }
        }
        Ok(Self { slots, stride, sizes, long })
    }

    fn text(&self, cell: usize) -> Option<&[u8]> {
        let (&size, slot) = (self.sizes.get(cell)?, self.slots.get(cell * self.stride..)?);
        match size {
            u8::MAX => Some(self.long.get(usize::from_ne_bytes(*slot.first_chunk()?))?),
            _ => slot.get(..size.into()),
        }
    }
}

/// One field of every line: a constant prefix, and then a cell from a table.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// What comes before the cell, such as a comma. At most 16 bytes.
    pub prefix: &'a [u8],
    /// The cells.
    pub table: &'a Table,
    /// For each line, its cell.
    pub cells: &'a [i32],
}

/// Each line's fields, of which there are at most 20, then `ending`, of at most 16 bytes.
pub fn join_lines(fields: &[Field], ending: &[u8]) -> Result<Vec<u8>, Error> {
    join(fields, ending).ok_or(Error::Invalid("a field does not fit its table"))
}

fn padded(text: &[u8]) -> Option<[u8; PREFIX_BLOCK]> {
    let mut block = [0; PREFIX_BLOCK];
    block.get_mut(..text.len())?.copy_from_slice(text);
    Some(block)
}

fn join(fields: &[Field], ending: &[u8]) -> Option<Vec<u8>> {
    let lines = fields.first().filter(|_| fields.len() <= MAX_FIELDS)?.cells.len();
    let blocks = fields.iter().map(|field| {
        let Table { slots, stride, sizes, .. } = field.table;
        let prefix = padded(field.prefix)?;
        Some((prefix, field.prefix.len(), field.cells, &slots[..], *stride, &sizes[..]))
    });
    let (blocks, ending_block) = (blocks.collect::<Option<Vec<_>>>()?, padded(ending)?);
    let mut text = Vec::new();
    let mut buffer = [0; LINE + CELL_BLOCK];
    for line in 0..lines {
        let (mut len, mut largest) = (0, 0);
        for &(prefix, prefix_len, cells, slots, stride, sizes) in &blocks {
            let cell = *cells.get(line)? as u32 as usize;
            let size = *sizes.get(cell)?;
            *buffer[len % LINE..].first_chunk_mut()? = prefix;
            len += prefix_len;
            let slot: &[u8; CELL_BLOCK] =
                slots.get(cell * stride..cell * stride + CELL_BLOCK)?.first_chunk()?;
            *buffer[len % LINE..].first_chunk_mut()? = *slot;
            len += usize::from(size);
            largest |= size;
        }
        if largest == u8::MAX {
            for field in fields {
                text.extend_from_slice(field.prefix);
                text.extend_from_slice(field.table.text(field.cells[line] as usize)?);
            }
            text.extend_from_slice(ending);
        } else {
            *buffer[len..].first_chunk_mut()? = ending_block;
            text.extend_from_slice(&buffer[..len + ending.len()]);
        }
        if line == 0 {
            // Lines are much alike. If the guess is short, the text grows as any vector does.
            text.reserve(text.len().min(LINE) * lines * 5 / 4);
        }
    }
    Some(text)
}
