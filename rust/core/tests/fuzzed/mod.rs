//! The bodies of the Rust targets in `fuzz/`. Each takes any bytes, and panics at a finding.
#![allow(dead_code, reason = "each fuzz target uses one")]

pub mod kernels;
pub mod stream;

/// Bytes read as choices. When they run out, each choice is the first.
struct Choices<'a>(&'a [u8]);

impl Choices<'_> {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn below(&mut self, limit: usize) -> usize {
        usize::from(self.byte()) % limit
    }

    fn flag(&mut self) -> bool {
        self.below(2) == 1
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Mostly one, since waking threads takes longer than a tiny count.
    fn threads(&mut self) -> usize {
        self.pick(&[1, 1, 1, 1, 1, 1, 1, 4])
    }
}
