//! A random permutation that is computed, not stored.

use crate::graph::hash::mix;

/// Four Feistel rounds make a permutation that looks random; each turn here is two.
const TURNS: u64 = 2;

/// A seeded permutation of the numbers below `len`.
#[derive(Clone, Copy)]
pub struct Permutation {
    len: u64,
    bits: u32,
    salt: u64,
}

impl Permutation {
    pub fn new(len: u64, salt: u64) -> Self {
        Self { len, bits: len.next_power_of_two().ilog2(), salt }
    }

    /// Permutes the enclosing power of two, and follows the cycle until it is back in range: under two steps on average.
    pub fn at(self, mut index: u64) -> u64 {
        let low_bits = self.bits / 2;
        let low_mask = (1 << low_bits) - 1;
        let high_mask = (1 << (self.bits - low_bits)) - 1;
        loop {
            let mut low = index & low_mask;
            let mut high = index >> low_bits;
            for turn in 0..TURNS {
                low ^= mix(self.salt ^ (2 * turn), high) & low_mask;
                high ^= mix(self.salt ^ (2 * turn + 1), low) & high_mask;
            }
            index = high << low_bits | low;
            if index < self.len {
                return index;
            }
        }
    }
}
