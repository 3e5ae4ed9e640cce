//! A fuzzer's input as a stream of choices.

pub struct Bytes<'a>(pub &'a [u8]);

impl Bytes<'_> {
    /// Below `count`, and 0 once the input is used up.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.split_off_first().map_or(0, |&byte| usize::from(byte) % count)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}
