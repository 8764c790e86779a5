//! Randomness by hashing, so that a draw depends on its subject and not on which worker makes it, or when.

use super::Vertex;

/// A well-mixed hash of `value` under `salt` (the SplitMix64 finaliser).
#[inline]
pub const fn mix(salt: u64, value: u64) -> u64 {
    let mut x = salt.wrapping_add(value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// A hash of the pair that is the same from both ends.
#[inline]
pub fn mix_pair(salt: u64, u: Vertex, v: Vertex) -> u64 {
    mix(salt, u64::from(u.min(v)) << 32 | u64::from(u.max(v)))
}
