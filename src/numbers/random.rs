//! Seeded choices. The generator is ours, because a release must repeat its own answers.

/// Steele, Lea and Flood's SplitMix64.
pub(crate) struct Random(u64);

impl Random {
    pub fn new() -> Self {
        Self(0)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    /// Uniform in [−1, 1].
    pub fn signed(&mut self) -> f64 {
        self.next() as i64 as f64 / i64::MAX as f64
    }

    /// The numbers below `count` in a random order. Only those that are taken cost memory.
    pub fn shuffled(&mut self, count: usize) -> impl Iterator<Item = usize> {
        let mut moved = rustc_hash::FxHashMap::default();
        (0..count).map(move |i| {
            let (j, displaced) = (i + self.below(count - i), moved.remove(&i).unwrap_or(i));
            if j == i { displaced } else { moved.insert(j, displaced).unwrap_or(j) }
        })
    }
}
