//! Inner loops of the reader, which is in Python and can do without them.

pub mod digits;
pub mod fields;
pub mod integers;
pub mod json;
pub mod labels;
pub mod orders;
