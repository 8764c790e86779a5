//! The random numbers that a seed stands for, and the weights made of them.

use crate::graph::hash::mix;

/// Integer weights run from 1 to this.
pub const HEAVIEST: u64 = 1_000_000;

/// The independent things that are drawn. Their order is part of what a seed means.
#[derive(Clone, Copy)]
pub enum Draw {
    Pairs,
    Weights,
    Strengths,
    Order,
    Labels,
}

impl Draw {
    /// What to hash with for this draw.
    pub fn salt(self, seed: u64) -> u64 {
        mix(mix(0, seed), self as u64)
    }
}

/// A hash as a number from 0 up to 1.
pub fn fraction(hash: u64) -> f64 {
    (hash >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64 / (1u64 << f64::MANTISSA_DIGITS) as f64
}

/// The integer weight that is `share` of the heaviest.
pub fn whole_weight(share: f64) -> f64 {
    ((share * HEAVIEST as f64) as u64 + 1).min(HEAVIEST) as f64
}
