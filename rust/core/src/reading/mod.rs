//! Two inner loops of the reader, which is in Python and can do both without these.

pub mod json;
pub mod labels;
